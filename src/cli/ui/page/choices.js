// The form in which the columns of a foreign table are picked.

import { byId, fillColumns, make, named, redraw, roundButton, unfold } from "./dom.js";
import { clearPreview } from "./preview.js";
import { state } from "./state.js";

/** @import { Control } from "./dom.js" */
/** @import { Picking } from "./picker.js" */
/** @import { Source } from "./state.js" */

/** The title of the list of outcomes, and its hint, by what a row is. */
const OUTCOMES = {
  totals: [
    "Outcomes",
    "Columns that count how often each came, or give its share. If they do not add up, what is " +
    "left becomes one more outcome, “other”. Use “minus” where one column includes another.",
  ],
  trials: ["Outcome", "The column that says how the trial went: a word, or a score."],
  tasks: ["Actions", "The columns that say how each action did on the task."],
};
/** The controls that hold one of the choices as it is. */
const PLAIN = [
  ...["sheet", "shape", "percent", "bins", "cost", "cost_high", "cost_factor", "header", "sum"],
  ...["filter", "skip_missing", "decimal_mark", "encoding", "verdict", "count", "task"],
  ...["skip_zero_costs", "on", "join_on", "join_sheet"],
];
/** Those after which it is another table, whose columns are guessed anew. */
const PLACES = ["sheet", "header"];
/** How many columns are suggested as a factor of the cost. */
const SUGGESTED = 200;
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

export const source = () => /** @type {Source} */ (state.entry?.picking);
export const control = (/** @type {string} */ name) => /** @type {Control} */ (named(form, name));
const titles = () => seen?.preview?.titles ?? [];

function drawOutcomes() {
  const { choices } = source(), { outcomes, shape } = choices;
  if (outcomes.length === 0) outcomes.push({ column: "", less: "" });
  const items = (shape === "trials" ? outcomes.slice(0, 1) : outcomes).map((pick, at, all) => {
    const list = (/** @type {"column" | "less"} */ key, /** @type {string} */ none) => {
      const ariaLabel = `${key === "less" ? "Column to take from outcome" : "Outcome"} ${at + 1}`;
      const made = make("select", { name: `${key}-${at}`, ariaLabel });
      made.oninput = () => {
        pick[key] = made.value;
        // What held for the last column need not hold for this one.
        if (key === "column") Object.assign(choices, { bins: "", percent: false, order: [] });
        drawForm();
        request("preview");
      };
      return fillColumns(made, titles(), none, pick[key]);
    };
    const parts = make("div", {}, list("column", "pick a column"));
    if (shape === "totals") parts.append("minus", list("less", "nothing"));
    const remove = () => {
      outcomes.splice(at, 1);
      drawOutcomes();
      control("column-0").focus();
      request("preview");
    };
    const button = Object.assign(roundButton("×", `Remove outcome ${at + 1}`, remove), {
      tabIndex: 0,
    });
    if (all.length > 1) parts.append(button);
    return make("li", {}, parts);
  });
  redraw(byId("outcomes"), ...items);
}

/** A name may have several parts. There is always a list for one more. */
function drawNames() {
  const { names, shape } = source().choices;
  const lists = [...names, ""].map((part, at) => {
    const first = shape === "totals" ? "let papu find them" : "pick a column";
    const list = make("select", { name: `names-${at}`, ariaLabel: `Part ${at + 1} of the names` });
    list.oninput = () => setNames([...names, ""].with(at, list.value));
    return fillColumns(list, titles(), at > 0 ? "and no other column" : first, part);
  });
  redraw(byId("names"), ...lists);
}

function setNames(/** @type {string[]} */ parts) {
  source().choices.names = parts.filter(Boolean);
  drawNames();
  request("preview");
}

function drawPrices() {
  const { choices, prices } = source(), list = seen?.price_list, tables = list?.tables ?? [];
  const value = (/** @type {string} */ name) => Reflect.get(choices, name);
  byId("priced").hidden = byId("remove-prices").hidden = !prices;
  byId("prices-name").textContent = prices?.name ?? "";
  fillColumns(control("on"), titles(), "pick a column", value("on"));
  fillColumns(control("join_on"), list?.titles ?? [], "pick a column", value("join_on"));
  fillColumns(control("join_sheet"), tables, "let papu find it", value("join_sheet"));
  byId("join-sheet").hidden = tables.length < 2;
}

export function drawForm(found = seen) {
  seen = found;
  const { choices } = source(), shape = choices.shape ?? "totals", tables = seen?.tables ?? [];
  for (const part of form.querySelectorAll("[data-shapes]")) {
    part.toggleAttribute("hidden", !part.getAttribute("data-shapes")?.includes(shape));
  }
  fillColumns(control("sheet"), tables, "let papu find it", choices.sheet);
  byId("sheet-field").hidden = tables.length < 2;
  const costs = seen?.preview?.has_titled_costs
    ? "the scenarios' columns"
    : "none: I will type them";
  for (const name of ["cost", "cost_high", "verdict", "count", "task"]) {
    fillColumns(
      control(name),
      titles(),
      name === "cost" ? costs : "none",
      Reflect.get(choices, name),
    );
  }
  // A price list's columns come last, and are the likeliest factors.
  byId("titles").replaceChildren(...titles().slice(-SUGGESTED).map((title) => new Option(title)));
  drawPrices();
  for (const name of PLAIN) {
    const value = Reflect.get(choices, name);
    Object.assign(control(name), typeof value === "boolean" ? { checked: value } : { value });
    if (value) unfold(control(name));
  }
  control("path").value = tables.includes(choices.sheet) ? "" : choices.sheet;
  control("formula").value = titles().includes(choices.cost) ? "" : choices.cost;
  for (const radio of byId("basis").querySelectorAll("input")) {
    radio.checked = radio.value === choices.cost_basis;
  }
  control("shape").value = shape;
  const isNumber = choices.trials !== "" && !titles().includes(choices.trials);
  fillColumns(control("trials"), titles(), "no column", isNumber ? "" : choices.trials)
    .append(new Option("the same in every row…", ONE_NUMBER, false, isNumber));
  control("trial-count").value = isNumber ? choices.trials : "";
  byId("trial-count").hidden ||= !isNumber;
  [byId("outcomes-title").textContent, byId("outcomes-hint").textContent] = OUTCOMES[shape];
  drawNames();
  drawOutcomes();
}

/**
 * @param {string} name
 * @param {string | boolean} value
 */
function choose(name, value) {
  const { choices } = source();
  Reflect.set(choices, name, value);
  if (PLACES.includes(name)) Object.assign(choices, { shape: null, corrections: [] });
  if (name === "sheet") control("header").value = choices.header = "";
  // What one column's costs are for says nothing of another's.
  if (name === "cost") {
    choices.cost_basis = null;
    byId("basis").querySelectorAll("input").forEach((one) => one.checked = false);
  }
  if (name === "encoding" || name === "decimal_mark") clearPreview();
  request(PLACES.includes(name) || name === "shape" ? "guess" : "preview");
}

for (const name of PLAIN) {
  const field = control(name), isBox = field.type === "checkbox";
  field.oninput = () => {
    if (name === "cost") control("formula").value = "";
    choose(name, isBox ? Reflect.get(field, "checked") : field.value);
  };
}
control("path").oninput = () => choose("sheet", control("path").value);
control("formula").oninput = () => {
  fillColumns(control("cost"), titles(), "none: I will type them", control("formula").value);
  choose("cost", control("formula").value);
};
byId("basis").oninput = ({ target }) => choose("cost_basis", /** @type {Control} */ (target).value);
byId("names").addEventListener(
  "advice",
  (event) => setNames(/** @type {CustomEvent} */ (event).detail),
);
control("trials").oninput = control("trial-count").oninput = () => {
  const isNumber = control("trials").value === ONE_NUMBER;
  byId("trial-count").hidden = !isNumber;
  choose("trials", control(isNumber ? "trial-count" : "trials").value);
};
byId("add-pick").onclick = () => {
  const count = source().choices.outcomes.push({ column: "", less: "" });
  drawOutcomes();
  control(`column-${count - 1}`).focus();
};
