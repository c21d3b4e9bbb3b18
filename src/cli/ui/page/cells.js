// What makes a table of fields behave as a spreadsheet does: the arrows, and copied cells.

/**
 * A cell as spreadsheets copy it, and what ends it. Excel puts one with a line break in quotes, and
 * doubles its own. LibreOffice adds no quotes, so any others are part of the text.
 */
const CELL = /(?:"(?=[^"\t]*(?:[\r\n]|""))((?:[^"\t]|"")*)"|([^\t\r\n]*))(\t|\r\n?|\n|$)/g;

/**
 * The cells that are being pasted, in place of what the browser would do. A plain text is left to it.
 * @param {ClipboardEvent} event
 */
export function blockIn(event) {
  const text = event.clipboardData?.getData("text/plain") ?? "";
  if (!/[\t\r\n]/.test(text)) return null;
  event.preventDefault();
  /** @type {string[][]} */
  const block = [[]];
  for (const [, quoted, bare, end] of text.replace(/[\r\n]+$/, "").matchAll(CELL)) {
    block.at(-1)?.push(
      (quoted?.replaceAll('""', '"') ?? bare).replace(/\s*[\t\r\n]\s*/g, " ").trim(),
    );
    if (end === "") break;
    if (end !== "\t") block.push([]);
  }
  return block;
}

const cellAround = (
  /** @type {Element} */ inner,
) => /** @type {HTMLTableCellElement} */ (inner.closest("td, th"));

/** The fields of a table from this one on, down and to the right. */
export function placesFrom(/** @type {HTMLInputElement} */ input) {
  const rows = [...input.closest("table")?.rows ?? []].filter((row) => row.className !== "message");
  const first = cellAround(input);
  return rows.slice(rows.findIndex((row) => row.contains(first)))
    .map((row) => [...row.cells].slice(first.cellIndex).map((cell) => cell.querySelector("input")));
}

/**
 * Lets the arrows and Enter move within a frame's table. Its buttons are reached in that way alone,
 * so that Tab goes from cell to cell. Esc leaves it, which with Tab may take hundreds of presses.
 * @param {HTMLElement} frame
 */
export function navigate(frame) {
  frame.addEventListener("keydown", (event) => {
    const from = /** @type {HTMLElement} */ (event.target);
    if (event.key === "Escape") return controlAfter(frame)?.focus();
    const to = event.isComposing || !from.closest("td, th") ? null : neighbor(from, event);
    if (!to) return;
    event.preventDefault();
    to.focus();
    if (to instanceof HTMLInputElement) to.select();
  });
}

function controlAfter(/** @type {HTMLElement} */ frame) {
  const all = /** @type {NodeListOf<HTMLElement>} */ (
    document.querySelectorAll("input, select, summary, button:enabled")
  );
  return [...all].find((one) =>
    frame.compareDocumentPosition(one) === Node.DOCUMENT_POSITION_FOLLOWING && one.checkVisibility()
  );
}

/**
 * @param {HTMLElement} from
 * @param {KeyboardEvent} event
 */
function neighbor(from, { key, shiftKey, altKey, ctrlKey, metaKey }) {
  const input = from instanceof HTMLInputElement ? from : null, isEnter = key === "Enter";
  if (altKey || ctrlKey || metaKey || (shiftKey && !isEnter) || (isEnter && !input)) return null;
  const isVertical = key === "ArrowUp" || key === "ArrowDown" || isEnter;
  const leaves = (key === "ArrowLeft" && !input?.selectionStart) ||
    (key === "ArrowRight" && (!input || input.selectionEnd === input.value.length));
  if (!isVertical && !leaves) return null;
  const within = from.closest(isVertical ? "table" : "tr");
  const all = /** @type {HTMLElement[]} */ ([
    ...within?.querySelectorAll(isEnter ? "input" : "input, button.round:enabled") ?? [],
  ]);
  const isAcross = (/** @type {HTMLElement} */ one) =>
    cellAround(one).cellIndex === cellAround(from).cellIndex &&
    cellAround(one) !== cellAround(from);
  const line = isVertical ? all.filter((one) => one === from || isAcross(one)) : all;
  const isBack = key === "ArrowUp" || key === "ArrowLeft" || shiftKey;
  return line[line.indexOf(from) + (isBack ? -1 : 1)];
}
