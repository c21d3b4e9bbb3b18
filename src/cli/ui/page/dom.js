// Small helpers for the document. Text goes in as text, and only `setHtml` takes markup.

/** @typedef {HTMLInputElement | HTMLSelectElement} Control */

/** @type {{createHTML(html: string): string} | undefined} */
const policy = Reflect.get(globalThis, "trustedTypes")?.createPolicy("papu", {
  createHTML: (/** @type {string} */ html) => html,
});

/**
 * Shows markup that papu made, in which it has escaped the user's text.
 * @param {Element} element
 * @param {string} html
 */
export function setHtml(element, html) {
  element.innerHTML = policy?.createHTML(html) ?? html;
}

/** @param {string} id */
export function byId(id) {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no element ${id}`);
  return found;
}

/**
 * @param {ParentNode} scope
 * @param {string} name
 * @returns {Control | null}
 */
export function named(scope, name) {
  return scope.querySelector(`[name="${CSS.escape(name)}"]`);
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/**
 * The field of one cell.
 * @param {string} name
 * @param {string} label
 * @param {string} value
 * @param {(text: string) => void} typed
 */
export function cellInput(name, label, value, typed) {
  const input = make("input", { name, value, ariaLabel: label, autocomplete: "off" });
  input.spellcheck = false;
  // A long text is cut short in its cell.
  input.onpointerenter = () =>
    input.title = input.scrollWidth > input.clientWidth ? input.value : "";
  input.oninput = () => typed(input.value);
  return input;
}

/**
 * @param {string} label
 * @param {() => void} onclick
 */
export function removeButton(label, onclick) {
  const about = { className: "remove", title: label, ariaLabel: label };
  return make("button", { type: "button", onclick, ...about }, "×");
}

/**
 * @param {Node[][]} head
 * @param {HTMLTableRowElement[]} rows
 */
export function table(head, rows) {
  const top = head.map((cells) => make("tr", {}, ...cells));
  return make("table", {}, make("thead", {}, ...top), make("tbody", {}, ...rows));
}

/**
 * Replaces an element's children, and keeps the focus in the control of the same name.
 * @param {Element} element
 * @param {Node[]} children
 */
export function redraw(element, ...children) {
  const active = document.activeElement;
  const name = element.contains(active) ? active?.getAttribute("name") : null;
  const { scrollTop, scrollLeft } = element;
  element.replaceChildren(...children);
  element.scrollTo(scrollLeft, scrollTop);
  if (name) named(element, name)?.focus();
}

/**
 * Fills a part of the page that may have been faded as out of date.
 * @param {string} id
 * @param {(Node | string)[]} children
 */
export function renew(id, ...children) {
  byId(id).replaceChildren(...children);
  byId(id).classList.remove("stale");
}

/**
 * Opens whatever folds an element away.
 * @param {Element} element
 */
export function unfold(element) {
  element.closest("details")?.setAttribute("open", "");
}

/**
 * Lets the arrows and Enter move among the fields of a frame's table, as in a spreadsheet. Esc
 * leaves it, which with Tab alone may take hundreds of presses.
 * @param {HTMLElement} frame
 * @param {() => HTMLElement | null} after What Esc goes to.
 */
export function navigate(frame, after) {
  frame.addEventListener("keydown", (event) => {
    const from = event.target;
    if (event.key === "Escape") return after()?.focus();
    if (!(from instanceof HTMLInputElement) || event.isComposing) return;
    const to = neighbor(frame, from, event);
    if (!to) return;
    event.preventDefault();
    to.focus();
    to.select();
  });
}

/**
 * @param {HTMLElement} frame
 * @param {HTMLInputElement} from
 * @param {KeyboardEvent} event
 */
function neighbor(frame, from, { key, shiftKey, altKey, ctrlKey, metaKey }) {
  if (altKey || ctrlKey || metaKey || (shiftKey && key !== "Enter")) return undefined;
  const isVertical = ["ArrowUp", "ArrowDown", "Enter"].includes(key);
  const leaves = (key === "ArrowLeft" && from.selectionStart === 0) ||
    (key === "ArrowRight" && from.selectionEnd === from.value.length);
  if (!isVertical && !leaves) return undefined;
  const cellOf = (
    /** @type {Element} */ input,
  ) => /** @type {HTMLTableCellElement} */ (input.closest("td, th"));
  const line = isVertical
    ? [...frame.querySelectorAll("input")].filter((input) =>
      cellOf(input).cellIndex === cellOf(from).cellIndex
    )
    : [...from.closest("tr")?.querySelectorAll("input") ?? []];
  const isBack = key === "ArrowUp" || key === "ArrowLeft" || shiftKey;
  return line[line.indexOf(from) + (isBack ? -1 : 1)];
}
