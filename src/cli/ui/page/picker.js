// Picking the columns of a foreign table. At every change, papu says what the choices give.

import { ask, Latest, TYPING } from "./api.js";
import { control, drawForm, form, onChoice, source } from "./choices.js";
import { byId, make, redraw, renew, roundButton } from "./dom.js";
import { explain, warningsIn } from "./messages.js";
import { clearPreview, showPreview } from "./preview.js";
import { changed, onChange, state } from "./state.js";

/** @import { Diagnostic } from "./api.js" */
/** @import { Drafted, Opened } from "./opening.js" */
/** @import { Preview } from "./preview.js" */
/** @import { Attachment, Choices, Source } from "./state.js" */

/**
 * @typedef {object} Picking
 * @property {string} file
 * @property {Choices} choices
 * @property {string[]} tables
 * @property {Preview | null} preview
 * @property {{titles: string[], tables: string[]} | null} price_list
 * @property {string | null} understood
 * @property {string[]} ranked
 * @property {Diagnostic | null} fault
 * @property {Diagnostic[]} diagnostics
 */

/** With more outcomes than this, their order is left to the grid. */
const RANKED = 12;

const requests = new Latest();
const keepsEdits = /** @type {HTMLInputElement} */ (byId("keeps-edits"));
/** @type {Picking | null} */
let seen = null;
/**
 * What papu said of a table that has just been opened, until it is shown.
 * @type {Picking | null}
 */
let expected = null;
/** Whether the choices are still those of another sheet or shape. */
let awaitsGuess = false;

const bodyFor = (/** @type {string} */ step) => {
  const { file, choices, prices } = source();
  return { file, choices, join: prices?.file, step };
};

/** @param {Diagnostic} fault */
function showFault({ parts }) {
  renew("understood", make("p", { className: "fault" }, ...explain(parts, form)));
}

/** The outcomes from worst to best, each of which can be moved. */
function drawRanks(/** @type {string[]} */ ranked) {
  const reorder = (/** @type {string[]} */ order) => {
    source().choices.order = order;
    drawRanks(order);
    request("preview", 0);
  };
  const items = ranked.map((name, at) => {
    const mover = (
      /** @type {number} */ to,
      /** @type {string} */ sign,
      /** @type {string} */ way,
    ) => {
      const swap = () => reorder(ranked.with(at, ranked[to]).with(to, name));
      const about = { name: `${way} ${name}`, disabled: !(to in ranked), tabIndex: 0 };
      return Object.assign(roundButton(sign, `Rank ${name} ${way}`, swap), about);
    };
    const parts = [
      make("span", {}, name),
      mover(at - 1, "↑", "worse"),
      mover(at + 1, "↓", "better"),
    ];
    return make("li", {}, make("div", {}, ...parts));
  });
  redraw(byId("ranks"), ...ranked.length > RANKED ? [] : items);
  byId("ranking").hidden = ranked.length < 2;
  byId("reverse").onclick = () => reorder(ranked.toReversed());
}

/**
 * @param {Picking} found
 * @param {boolean} isNew Whether the choices are papu's, and not those that the form has.
 */
function show(found, isNew) {
  const lists = (/** @type {Picking | null} */ one) =>
    JSON.stringify([one?.preview?.titles, one?.tables, one?.price_list]);
  const isOtherTable = lists(found) !== lists(seen);
  [seen, awaitsGuess] = [found, false];
  if (isNew) source().choices = found.choices;
  // papu fills in what was left open, such as the cuts of a score.
  for (const name of ["bins", "on", "join_on"]) {
    const { choices } = source(), own = Reflect.get(found.choices, name);
    if (Reflect.get(choices, name) || document.activeElement === control(name)) continue;
    Reflect.set(choices, name, control(name).value = own);
  }
  const { choices } = source();
  changed("picking");
  if (isNew || isOtherTable) drawForm(found);
  if (isNew || !found.preview) clearPreview();
  if (found.preview) showPreview(found.preview, choices, found.fault?.parts ?? [], correct);
  byId("basis").hidden = !found.preview?.asks_cost_basis;
  byId("basis-column").textContent = choices.cost;
  drawRanks(found.ranked);
  if (found.fault) return showFault(found.fault);
  const understood = make("p", {}, found.understood ?? "");
  const warnings = found.diagnostics.filter(({ kind }) => kind !== "ignored-columns");
  renew("understood", understood, ...warningsIn(warnings, form));
}

/**
 * Has papu read the table again. A guess that is under way is not lost to a later change.
 * @param {"guess" | "preview"} wanted
 */
function request(wanted, pause = TYPING) {
  changed("picking");
  awaitsGuess ||= wanted === "guess" || source().choices.shape === null;
  const step = awaitsGuess ? "guess" : "preview";
  byId("understood").classList.add("stale");
  byId("basis").classList.remove("unanswered");
  requests.run(pause, async (signal) => {
    const { table } = /** @type {Opened} */ (await ask("pick", bodyFor(step), signal));
    if (table) show(table, step === "guess");
  }, showFault);
}

/**
 * @param {number} row
 * @param {number} column
 * @param {string} text
 */
function correct(row, column, text) {
  const { choices } = source();
  const others = choices.corrections.filter((one) => one.row !== row || one.column !== column);
  choices.corrections = [...others, { row, column, text }];
  request("preview");
}

export function setPrices(/** @type {Attachment | null} */ prices) {
  source().prices = prices;
  Object.assign(source().choices, { on: "", join_on: "", join_sheet: "" });
  drawForm();
  request("preview", 0);
}

export function expect(/** @type {Picking} */ table) {
  expected = table;
}

/** Shows the table that is being picked from, with what papu said of it, or else asks that. */
function start() {
  const found = expected;
  [seen, expected, awaitsGuess] = [null, null, false];
  requests.cancel();
  if (state.view !== "picker") return;
  byId("edits").hidden = !state.entry?.work;
  keepsEdits.checked = true;
  clearPreview();
  byId("understood").replaceChildren();
  byId("basis").classList.remove("unanswered");
  if (found) return show(found, true);
  drawForm(null);
  request("preview", 0);
}

/** @param {(problem: Drafted, from: Source, keepsEdits: boolean) => Promise<void>} accepted */
export function onAccept(accepted) {
  form.onsubmit = (event) => {
    event.preventDefault();
    if (awaitsGuess) return request("guess", 0);
    requests.run(0, async (signal) => {
      // What the last change led to may include a question.
      const { table } = /** @type {Opened} */ (await ask("pick", bodyFor("preview"), signal));
      if (table) show(table, false);
      if (table?.fault) return;
      if (table?.preview?.asks_cost_basis && !source().choices.cost_basis) {
        byId("basis").classList.add("unanswered");
        return control("cost_basis").focus();
      }
      const { problem } = /** @type {Opened} */ (await ask("pick", bodyFor("accept"), signal));
      if (problem) await accepted(problem, source(), keepsEdits.checked);
    }, showFault);
  };
}

byId("remove-prices").onclick = () => setPrices(null);
onChoice(request);
onChange("view", start);
