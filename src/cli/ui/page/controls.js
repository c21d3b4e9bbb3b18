// The controls of the problem and the search. Each one's text goes to papu under its name. They are
// folded away, and each fold says what is set within it.

import { byId, make, named } from "./dom.js";
import { fill } from "./fields.js";
import { explain } from "./messages.js";
import { DEFAULTS, textOf } from "./model.js";
import { onChange, state, work } from "./state.js";

/** @import { Control } from "./dom.js" */
/** @import { Choice } from "./state.js" */

const all = byId("work");
const controls = /** @type {Control[]} */ ([
  ...all.querySelectorAll("#controls [name], [data-key]"),
]);
for (const control of controls) control.dataset.key ??= control.name;

/** What each value of a list means, by the list's name. */
const meanings = /** @type {Map<string, Choice[]>} */ (new Map());

/**
 * @param {string} name
 * @param {Choice[]} choices
 */
export function fillList(name, choices) {
  meanings.set(name, choices);
  named(all, name)?.append(...choices.map(({ label, value }) => new Option(label, value)));
}

/** A control in a few words, unless it is as it began. */
function setting(/** @type {Control} */ control) {
  const key = control.dataset.key ?? "", text = textOf(work(), key).trim();
  const label = control.closest("label")?.querySelector("span")?.textContent?.toLowerCase();
  if (!text || text === DEFAULTS[key] || !label) return [];
  if (control instanceof HTMLSelectElement) return [control.selectedOptions[0]?.text.toLowerCase()];
  return [control.type === "checkbox" ? label : `${label} ${text}`];
}

function uncertainty() {
  const [spread, low, high] = ["spread", "scaled-low", "scaled-high"].map((key) =>
    textOf(work(), key)
  );
  const table = work().costs === "one" && work().lists.types.length === 0
    ? "known exactly"
    : "as in the table";
  const words = {
    spread: `each may be off by ${spread}`,
    scaled: `all from ${low} to ${high} times`,
  };
  const own = Reflect.get(words, textOf(work(), "uncertainty"));
  return own ? own + (work().costs === "one" ? "" : ", in place of the table's own spread") : table;
}

function describe() {
  for (const [name, choices] of meanings) {
    const hint = named(all, name)?.nextElementSibling, value = textOf(work(), name);
    if (hint) hint.textContent = choices.find((choice) => choice.value === value)?.hint ?? "";
  }
  byId("around").hidden = textOf(work(), "uncertainty") === "table" || work().costs === "one";
  for (const mark of all.querySelectorAll("summary .set")) {
    const fold = mark.closest("details"), own = controls.filter((one) => fold?.contains(one));
    const cells = /** @type {NodeListOf<Control>} */ (fold?.querySelectorAll(".by-outcome input"));
    const more = [...cells].some((cell) => cell.value.trim()) ? ["figures by outcome"] : [];
    const texts = fold?.id === "certainty" ? [uncertainty()] : [...own.flatMap(setting), ...more];
    mark.textContent = texts.join(", ");
  }
}

function drawNotes() {
  const { notes, source } = work(), fold = byId("file-notes");
  const items = notes.map((note) => make("li", {}, ...explain(note.parts, byId("top"))));
  fold.querySelector("ul")?.replaceChildren(...items);
  fold.hidden = items.length === 0;
  // The picker has shown those of a foreign table, but rows that are gone bear saying twice.
  const isUrgent = !source?.choices.shape || notes.some((note) => note.kind === "left-out");
  if (fold.dataset.notes !== JSON.stringify(notes)) fold.toggleAttribute("open", isUrgent);
  fold.dataset.notes = JSON.stringify(notes);
}

byId("controls").addEventListener("submit", (event) => event.preventDefault());
onChange("shape", () => {
  controls.forEach(fill);
  drawNotes();
  // The tables in the folds are drawn by then.
  queueMicrotask(describe);
});
onChange("value", describe);
// A note may point to a button that is there only in this view.
onChange("view", () => state.view === "work" && drawNotes());
