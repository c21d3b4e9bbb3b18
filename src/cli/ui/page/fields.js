// Fields that show a text of the work, and change it. Each has its key in `data-key`.

import { blockIn, navigate, placesFrom } from "./cells.js";
import { byId, cellInput, make, roundButton } from "./dom.js";
import { keysOf, remove } from "./edits.js";
import { describe, mayLose } from "./losses.js";
import { notify } from "./messages.js";
import { nameOf, textOf } from "./model.js";
import { changed, onChange, work } from "./state.js";
import { edit, remember } from "./undo.js";

/** @import { Control } from "./dom.js" */

/**
 * What brings each element that has a name in it up to date.
 * @type {WeakMap<Element, () => void>}
 */
const refreshers = new WeakMap();

/**
 * Runs `refresh` now, and whenever a name changes.
 * @template {Element} Live
 * @param {Live} element
 * @param {(element: Live) => void} refresh
 */
export function live(element, refresh) {
  element.classList.add("live");
  refreshers.set(element, () => refresh(element));
  refresh(element);
  return element;
}

/** The name of an identity or a case, as it is now. */
export const name = (/** @type {string} */ ids) => nameOf(work(), ids);

/** A row's heading, with such a name. */
export const rowTitle = (/** @type {string} */ ids) =>
  live(make("th", { scope: "row", className: "text" }), (cell) => cell.textContent = name(ids));

/**
 * The field of a cell.
 * @param {string} key
 * @param {string} field What papu's faults call it.
 * @param {() => string} label
 */
export function fieldFor(key, field, label, placeholder = "") {
  const input = cellInput(field, "", textOf(work(), key));
  Object.assign(input, { placeholder }).dataset.key = key;
  return live(input, () => input.ariaLabel = label());
}

/** A cell with a field. */
export const cellOf = (/** @type {Node[]} */ ...parts) =>
  make("td", {}, make("div", { className: "cell" }, ...parts));

/**
 * The button that removes an identity. It asks first if more would go than its own row or column.
 * @param {string} id
 * @param {string} noun
 * @param {RegExp} shown The keys of that row or column.
 * @param {() => void} then
 */
export function remover(id, noun, shown, then = () => {}) {
  const button = roundButton("×", "", async () => {
    const unseen = describe(work(), keysOf(work(), id).filter((key) => !shown.test(key)));
    const what = name(id) ? `“${name(id)}”` : `the ${noun}`;
    if (!await mayLose(`With ${what}, these go too:`, unseen, "Remove")) return;
    edit(`removing ${what}`, (work) => remove(work, [id]));
    then();
  });
  return live(
    button,
    () => button.title = button.ariaLabel = `Remove the ${noun} ${name(id)}`.trim(),
  );
}

/** Shows a key's text in a control. */
export function fill(/** @type {Control} */ control) {
  const text = textOf(work(), control.dataset.key ?? "");
  if (control instanceof HTMLInputElement && control.type !== "text") {
    control.checked = text === control.value;
  } else if (control.value !== text) control.value = text;
}

/**
 * Sets a text, as one of a run of keystrokes.
 * @param {string} key
 * @param {string} text
 * @param {Control} [from] The control that has it already.
 */
export function type(key, text, from) {
  remember("the last edit", key);
  work().texts[key] = text;
  // Typing in the sentence of a radio button chooses it.
  const radio = from?.closest(".option")?.querySelector("input");
  if (radio) work().texts[radio.name] = radio.value;
  for (const shown of [key, radio?.name ?? key]) {
    const all = byId("work").querySelectorAll(`[data-key="${CSS.escape(shown)}"]`);
    for (const other of all) if (other !== from) fill(/** @type {Control} */ (other));
  }
  if (key.startsWith("name ")) changed("name");
  changed("value");
}

/**
 * Puts a block of cells at their keys, in one step. Null stands for a cell that holds nothing.
 * @param {string[][]} block
 * @param {(model: import("./state.js").Work) => (string | null | undefined)[][]} keysIn
 * @param {RegExp} labels The texts that may fall on no cell.
 */
export function pasteBlock(block, keysIn, labels = /^$/) {
  const keys = keysIn(structuredClone(work()));
  if (!block.every((line, r) => line.every((text, c) => keys[r]?.[c] || labels.test(text)))) {
    notify(
      "those cells do not fit from there; to read a whole table, paste it under “Open another”",
    );
    return;
  }
  notify();
  edit("the paste", (work) =>
    keysIn(work).forEach((line, r) =>
      line.forEach((key, c) => {
        if (key && c < block[r]?.length) work.texts[key] = block[r][c];
      })
    ));
}

/**
 * Lets a frame's table be used as a spreadsheet: with the arrows, and with pasted blocks.
 * @param {HTMLElement} frame
 */
export function asSheet(frame) {
  navigate(frame);
  frame.addEventListener("paste", (event) => {
    const block = blockIn(event);
    if (!block || !(event.target instanceof HTMLInputElement)) return;
    const keys = placesFrom(event.target).map((line) => line.map((input) => input?.dataset.key));
    pasteBlock(block, () => keys);
  });
}

byId("work").addEventListener("input", ({ target }) => {
  const control = /** @type {Control} */ (target), { key } = control.dataset;
  const isOff = control instanceof HTMLInputElement && control.type === "checkbox" &&
    !control.checked;
  if (key) type(key, isOff ? "" : control.value, control);
});
onChange("name", () => {
  for (const element of byId("work").querySelectorAll(".live")) refreshers.get(element)?.();
});
