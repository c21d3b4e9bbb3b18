// The log of the period under review, and which of its columns hold what.

import { byId, fillColumns, make, named, redraw } from "./dom.js";
import { fieldFor, live, name } from "./fields.js";
import { hasJudge, nameOf } from "./model.js";
import { changed, onChange, work } from "./state.js";
import { edit, remember } from "./undo.js";

/** @import { Control } from "./dom.js" */
/** @import { Attachment, Log } from "./state.js" */

/**
 * @typedef {object} Counted What papu says of a log.
 * @property {Log["choices"]} choices
 * @property {string[]} tables
 * @property {string[]} titles
 * @property {string[]} values Those in its column of outcomes.
 */

const form = byId("log-choices");
const controls = /** @type {Control[]} */ ([...form.querySelectorAll("[name]")]);
/** What no column means, by the name of each list of columns. */
const NONE = { outcome: "pick a column", verdict: "none", date: "none", sheet: "let papu find it" };
let seen = { tables: [""], titles: [""] };

function draw() {
  const { log } = work();
  form.hidden = log === null;
  byId("log-drop").hidden = log !== null;
  if (!log) return;
  byId("log-name").textContent = log.name;
  byId("log-verdict").hidden = !hasJudge(work());
  byId("log-sheet").hidden = seen.tables.length < 2;
  for (const control of controls) {
    const value = log.choices[control.name] ?? "", none = Reflect.get(NONE, control.name);
    const titles = control.name === "sheet" ? seen.tables : seen.titles;
    if (none) fillColumns(control, titles, none, String(value));
    else if (control.type === "checkbox") Object.assign(control, { checked: Boolean(value) });
    else if (control.value !== value) control.value = String(value);
  }
}

function drawLabels() {
  const fields = work().lists.outcomes.map((id, at) => {
    const input = fieldFor(
      `label ${id}`,
      `label-${at}`,
      () => `The log's word for ${name(id)}`,
      name(id),
    );
    input.setAttribute("list", "log-values");
    return make("label", {}, live(make("span"), (own) => own.textContent = name(id)), input);
  });
  redraw(byId("labels"), ...fields);
}

/** Shows the columns that papu has guessed, and what the problem's own table says of them. */
export function showLog(/** @type {Counted} */ { choices, tables, titles, values }) {
  const { log, source, base, texts, lists } = work();
  if (!log) return;
  seen = { tables, titles };
  byId("log-values").replaceChildren(...values.map((value) => new Option(value)));
  const before = JSON.stringify([log, texts]), first = source?.choices;
  if (!("outcome" in log.choices)) {
    log.choices = choices;
    // A problem that was made from a log is reviewed as that was read.
    if (first?.shape === "trials" && titles.includes(first.outcomes[0].column)) {
      Object.assign(choices, { outcome: first.outcomes[0].column, bins: first.bins });
    }
  }
  for (const id of base ? lists.outcomes : []) {
    const old = nameOf(base ?? work(), id);
    if (values.includes(old) && !values.includes(name(id))) texts[`label ${id}`] ??= old;
  }
  if (JSON.stringify([log, texts]) === before) draw();
  else changed("shape", "value");
}

export function setLog(/** @type {Attachment | null} */ file) {
  edit(file ? `opening “${file.name}”` : "removing the log", (work) => {
    work.log = file && { ...file, choices: {} };
    delete work.texts["seen declined"];
  });
}

for (const control of controls) {
  control.oninput = () => {
    const { log } = work(),
      isBox = control instanceof HTMLInputElement && control.type === "checkbox";
    if (!log) return;
    remember("the last edit", `log ${control.name}`);
    log.choices[control.name] = isBox ? control.checked : control.value;
    if (control === named(form, "sheet")) log.choices = { sheet: control.value };
    changed("value");
  };
}
form.addEventListener("submit", (event) => event.preventDefault());
byId("remove-log").onclick = () => setLog(null);
onChange("shape", draw);
onChange("shape", drawLabels);
