// The form in which the columns of a foreign table are picked.

import { byId, make, named, redraw, removeButton, unfold } from "./dom.js";
import { clearPreview } from "./preview.js";
import { state } from "./state.js";

/** @import { Control } from "./dom.js" */
/** @import { Picking } from "./picker.js" */
/** @import { Source } from "./state.js" */

/** The title of the list of outcomes, and its hint, by what a row is. */
const OUTCOMES = {
  totals: [
    "Outcomes, from worst to best",
    "Columns that count how often each came, or give its share. If they do not add up, what is " +
    "left becomes one more outcome, “other”. Use “minus” where one column includes another.",
  ],
  trials: ["Outcome", "The column that says how the trial went: a word, or a score."],
  tasks: ["Actions", "The columns that say how each action did on the task."],
};
/** The controls that hold one of the choices as it is. */
const PLAIN = [
  ...["sheet", "shape", "percent", "bins", "cost", "cost_high", "cost_factor"],
  ...["filter", "skip_missing", "decimal_mark", "encoding"],
];
/** In the list of columns for the trials, it stands for one number. No title ends with a space. */
const ONE_NUMBER = "one number ";

export const form = /** @type {HTMLFormElement} */ (byId("choices"));
/**
 * What papu last said of the table.
 * @type {Picking | null}
 */
let seen = null;
/** @type {(wanted: "guess" | "preview") => void} */
let request = () => {};

/** Says what to do once a choice has changed: to guess the others anew, or only to read. */
export function onChoice(/** @type {typeof request} */ listener) {
  request = listener;
}

export const source = () => /** @type {Source} */ (state.picking);
export const control = (/** @type {string} */ name) => /** @type {Control} */ (named(form, name));
const titles = () => [...new Set(seen?.preview?.columns.map(([, title]) => title))].filter(Boolean);

/**
 * Fills a list of columns. A guess may be a formula, which is then listed too.
 * @param {Control} list
 * @param {string} none What no column means.
 * @param {string} value
 */
function fillColumns(list, none, value) {
  const all = [...new Set([...titles(), value])].filter(Boolean);
  list.replaceChildren(new Option(none, ""), ...all.map((title) => new Option(title, title)));
  list.value = value;
  return list;
}

function drawOutcomes() {
  const { choices } = source(), { outcomes, shape } = choices;
  if (outcomes.length === 0) outcomes.push({ column: "", less: "" });
  const items = (shape === "trials" ? outcomes.slice(0, 1) : outcomes).map((pick, at, all) => {
    const list = (/** @type {"column" | "less"} */ key, /** @type {string} */ none) => {
      const ariaLabel = `${key === "less" ? "Column to take from outcome" : "Outcome"} ${at + 1}`;
      const made = fillColumns(
        make("select", { name: `${key}-${at}`, ariaLabel }),
        none,
        pick[key],
      );
      made.oninput = () => {
        pick[key] = made.value;
        // What held for the last column need not hold for this one.
        if (key === "column") Object.assign(choices, { bins: "", percent: false });
        drawForm();
        request("preview");
      };
      return made;
    };
    const parts = make("div", {}, list("column", "pick a column"));
    if (shape === "totals") parts.append("minus", list("less", "nothing"));
    if (all.length > 1) {
      parts.append(removeButton(`Remove outcome ${at + 1}`, () => {
        outcomes.splice(at, 1);
        drawOutcomes();
        control("column-0").focus();
        request("preview");
      }));
    }
    return make("li", {}, parts);
  });
  redraw(byId("outcomes"), ...items);
  byId("reverse").hidden = shape !== "totals" || outcomes.length < 2;
}

export function drawForm(found = seen) {
  seen = found;
  const { choices } = source(), shape = choices.shape ?? "totals";
  for (const part of form.querySelectorAll("[data-shapes]")) {
    part.toggleAttribute("hidden", !part.getAttribute("data-shapes")?.includes(shape));
  }
  const tables = seen?.tables ?? [];
  const sheets = tables.map((name) => new Option(name, name));
  control("sheet").replaceChildren(new Option("let papu find it", ""), ...sheets);
  byId("sheet-field").hidden = tables.length < 2;
  const costs = seen?.preview?.has_titled_costs
    ? "the scenarios' columns"
    : "none: I will type them";
  fillColumns(control("cost"), costs, choices.cost);
  fillColumns(control("cost_high"), "none", choices.cost_high);
  for (const name of PLAIN) {
    const value = Reflect.get(choices, name);
    Object.assign(control(name), typeof value === "boolean" ? { checked: value } : { value });
    if (value) unfold(control(name));
  }
  for (const at of [0, 1, 2]) {
    const none = at > 0 ? "none" : shape === "totals" ? "let papu find them" : "pick a column";
    const list = fillColumns(control(`names-${at}`), none, choices.names[at] ?? "");
    if (list.value) unfold(list);
  }
  byId("third-name").hidden ||= choices.names.length < 3;
  control("shape").value = shape;
  control("rest").value = String(choices.rest_is_best ?? "");
  const isNumber = choices.trials !== "" && !titles().includes(choices.trials);
  fillColumns(control("trials"), "no column", isNumber ? "" : choices.trials)
    .append(new Option("the same in every row…", ONE_NUMBER, false, isNumber));
  control("trial-count").value = isNumber ? choices.trials : "";
  byId("trial-count").hidden ||= !isNumber;
  [byId("outcomes-title").textContent, byId("outcomes-hint").textContent] = OUTCOMES[shape];
  drawOutcomes();
}

for (const name of PLAIN) {
  const field = control(name);
  field.oninput = () => {
    const isBox = field instanceof HTMLInputElement && field.type === "checkbox";
    Reflect.set(source().choices, name, isBox ? field.checked : field.value);
    if (name === "sheet") Object.assign(source().choices, { shape: null, corrections: [] });
    if (name === "encoding" || name === "decimal_mark") clearPreview();
    request(name === "sheet" || name === "shape" ? "guess" : "preview");
  };
}
for (const at of [0, 1, 2]) {
  control(`names-${at}`).oninput = () => {
    source().choices.names = [0, 1, 2].map((part) => control(`names-${part}`).value);
    while (source().choices.names.at(-1) === "") source().choices.names.pop();
    request("preview");
  };
}
control("trials").oninput = control("trial-count").oninput = () => {
  const isNumber = control("trials").value === ONE_NUMBER;
  byId("trial-count").hidden = !isNumber;
  source().choices.trials = control(isNumber ? "trial-count" : "trials").value;
  request("preview");
};
control("rest").oninput = () => {
  source().choices.rest_is_best = JSON.parse(control("rest").value || "null");
  request("preview");
};
byId("reverse").onclick = () => {
  source().choices.outcomes.reverse();
  drawOutcomes();
  request("preview");
};
byId("add-pick").onclick = () => {
  const count = source().choices.outcomes.push({ column: "", less: "" });
  drawOutcomes();
  control(`column-${count - 1}`).focus();
};
