// The controls of the problem and the search. Each one's text goes to papu under its name.

import { byId, cellInput, make, named, navigate, redraw, table, unfold } from "./dom.js";
import { columnOf } from "./sheet.js";
import { changed, onChange, outcomes, work } from "./state.js";

/** @import { Control } from "./dom.js" */
/** @import { Choice } from "./state.js" */

const form = /** @type {HTMLFormElement} */ (byId("controls"));
const controls = /** @type {Control[]} */ ([...form.querySelectorAll("input, select")]);

/** What each value of a list means, by the list's name. */
const meanings = /** @type {Map<string, Choice[]>} */ (new Map());

/**
 * @param {string} name
 * @param {Choice[]} choices
 */
export function fillList(name, choices) {
  meanings.set(name, choices);
  named(form, name)?.append(...choices.map(({ label, value }) => new Option(label, value)));
}

/** Every control's text before the user has changed any. */
export function defaultFields() {
  form.reset();
  const fields = Object.fromEntries(controls.map(({ name }) => [name, ""]));
  for (const control of controls.filter((one) => isOn(one) !== false)) {
    fields[control.name] = control.value;
  }
  return fields;
}

/** Whether a box or a radio button is checked. Other controls are neither. */
function isOn(/** @type {Control} */ control) {
  const isBox = control instanceof HTMLInputElement && control.hasAttribute("type");
  return isBox ? control.checked : undefined;
}

function describe() {
  const { fields } = work().draft;
  for (const [name, choices] of meanings) {
    const hint = named(form, name)?.nextElementSibling;
    if (hint) hint.textContent = choices.find(({ value }) => value === fields[name])?.hint ?? "";
  }
  byId("around").hidden = fields.uncertainty === "table" || columnOf("cost") >= 0;
  // The outcomes' names may have been edited.
  const names = outcomes();
  byId("terms").querySelectorAll("tbody th").forEach((cell, at) => cell.textContent = names[at]);
}

function drawTerms() {
  const titles = { floor: "Least payment", cap: "Greatest payment", tier: "Tier" };
  const keys = /** @type {const} */ (["floor", "cap", "tier"]);
  const rows = outcomes().map((name, at) => {
    const own = work().draft.terms[at];
    const cells = keys.map((key) => {
      const input = cellInput(`${key}-${at}`, `${titles[key]} for ${name}`, own[key], (text) => {
        own[key] = text;
        changed("value");
      });
      if (own[key]) unfold(byId("terms"));
      return make("td", {}, make("div", { className: "cell" }, input));
    });
    return make("tr", {}, make("th", { scope: "row", className: "text" }, name), ...cells);
  });
  const head = ["Outcome", ...Object.values(titles)].map((title, at) =>
    make("th", { scope: "col", className: at === 0 ? "text" : "" }, title)
  );
  redraw(byId("terms"), table([head], rows));
}

/** Nothing that bears on the answer stays folded away. */
function draw() {
  const { fields } = work().draft;
  for (const control of controls) {
    const text = fields[control.name] ?? "";
    if (isOn(control) === undefined) control.value = text;
    else Object.assign(control, { checked: text === control.value });
    if (text) unfold(control);
  }
  drawTerms();
  describe();
}

for (const control of controls) {
  control.oninput = () => {
    const { fields } = work().draft;
    fields[control.name] = isOn(control) === false ? "" : control.value;
    // Typing in the sentence of a radio button chooses it.
    const radio = control.closest(".option")?.querySelector("input");
    if (radio) {
      radio.checked = true;
      fields[radio.name] = radio.value;
    }
    changed("value");
  };
}
form.addEventListener("submit", (event) => event.preventDefault());
navigate(byId("terms"), () => form.querySelector(":scope > details > summary"));
onChange("shape", draw);
onChange("value", describe);
