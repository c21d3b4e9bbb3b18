// Picking the columns of a foreign table. At every change, papu says what the choices give.

import { ask, Latest, TYPING } from "./api.js";
import { control, drawForm, form, onChoice, source } from "./choices.js";
import { byId, make, renew } from "./dom.js";
import { explain, warningsIn } from "./messages.js";
import { clearPreview, showPreview } from "./preview.js";
import { save, state } from "./state.js";

/** @import { Diagnostic } from "./api.js" */
/** @import { Preview } from "./preview.js" */
/** @import { Choices, Draft, Source, Vector } from "./state.js" */

/**
 * @typedef {object} Picking
 * @property {string} file
 * @property {Choices} choices
 * @property {string[]} tables
 * @property {Preview | null} preview
 * @property {string | null} understood
 * @property {Diagnostic | null} fault
 * @property {Diagnostic[]} diagnostics
 *
 * @typedef {{draft: Draft, diagnostics: Diagnostic[]}} OpenedProblem
 * @typedef {{problem?: OpenedProblem, table?: Picking, contract?: Vector[]}} Opened
 */

const requests = new Latest();
/** @type {Picking | null} */
let seen = null;
/** Whether the choices are still those of another sheet or shape. */
let awaitsGuess = false;

/** @param {Diagnostic} fault */
function showFault({ parts }) {
  renew("understood", make("p", { className: "fault" }, ...explain(parts, form)));
}

/**
 * @param {Picking} found
 * @param {boolean} isNew Whether the choices are papu's, and not those that the form has.
 */
function show(found, isNew) {
  const isOtherTable = JSON.stringify(found.preview?.columns) !==
    JSON.stringify(seen?.preview?.columns);
  [seen, awaitsGuess] = [found, false];
  if (isNew) source().choices = found.choices;
  const { choices } = source();
  // A score with no bins gets some.
  if (!choices.bins && document.activeElement !== control("bins")) {
    choices.bins = control("bins").value = found.choices.bins;
  }
  save();
  if (isNew || isOtherTable) drawForm(found);
  if (isNew || !found.preview) clearPreview();
  if (found.preview) showPreview(found.preview, choices, found.fault?.parts ?? [], correct);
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
  save();
  awaitsGuess ||= wanted === "guess";
  const step = awaitsGuess ? "guess" : "preview";
  byId("understood").classList.add("stale");
  requests.run(pause, async (signal) => {
    const { table } = /** @type {Opened} */ (await ask("pick", { ...source(), step }, signal));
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

/** Shows the table that is being picked from, with what papu said of it, or else asks that. */
export function startPicker(/** @type {Picking | null} */ found) {
  [seen, awaitsGuess] = [null, false];
  byId("replaces").hidden = state.work?.source?.file !== source().file;
  clearPreview();
  byId("understood").replaceChildren();
  if (found) return show(found, true);
  drawForm(null);
  request("preview", 0);
}

export function endPicker() {
  requests.cancel();
}

/** @param {(problem: OpenedProblem, from: Source) => void} accepted */
export function onAccept(accepted) {
  form.onsubmit = (event) => {
    event.preventDefault();
    if (awaitsGuess) return request("guess", 0);
    requests.run(0, async (signal) => {
      const body = { ...source(), step: "accept" };
      const { problem } = /** @type {Opened} */ (await ask("pick", body, signal));
      if (problem) accepted(problem, source());
    }, showFault);
  };
}

onChoice(request);
