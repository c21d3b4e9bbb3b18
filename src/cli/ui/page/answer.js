// The search for the best contract, and its answer. A change of the problem cancels the last search.

import { ask, Latest, listen, TYPING } from "./api.js";
import { byId, make, renew, setHtml, unfold } from "./dom.js";
import { describePlace, markPlace } from "./grid.js";
import { clearFaults, explain, markField, warningsIn, withoutPlace } from "./messages.js";
import { hasJudge, slotsOf } from "./model.js";
import { changed, draft, isAtWork, onChange, work } from "./state.js";

/** @import { Diagnostic, Fault } from "./api.js" */
/** @import { Vector } from "./draft.js" */

/**
 * @typedef {object} Answer
 * @property {string} headline
 * @property {[string, string]} score A title and a figure.
 * @property {string} brief
 * @property {string} assured
 * @property {string} proof
 * @property {[string, string][]} sections Titles and HTML.
 * @property {string[]} names Those of the sections.
 * @property {number | null} least_assured
 * @property {[string, string[]] | null} best_audit
 * @property {string | null} report It comes last.
 *
 * @typedef {object} Run What one search has sent so far, by the keys of its lines.
 * @property {string} request The draft, in JSON.
 * @property {string} question The part of it that the contract depends on.
 * @property {string} [id]
 * @property {{diagnostics: Diagnostic[], command: string, slots: number[]}} [read]
 * @property {{text: string, plot: string, seconds: number}} [progress]
 * @property {{file: string, vectors: Vector[], status: string}} [result]
 * @property {Answer} [answer]
 * @property {boolean} [isStopped]
 * @property {Fault} [fault]
 */

/** The controls that change how an answer is worded, and not its contract. */
const WORDING = ["title", "unit", "volume", "invoice", "today-payments"];
/** The parts of the page that show a piece of the answer, by that piece's key. */
const PARTS = /** @type {const} */ ({ brief: "summary", assured: "assured", proof: "proof" });
/** The sections that stand beside their controls, by their names. */
const PLACED = ["assurance", "audits"];

const searches = new Latest();
/** Has an event `update` whenever `run` changes. */
export const news = new EventTarget();
/** @type {Run} */
export let run = { request: "", question: "" };
/** Whether the last search ended before it showed any bounds. The next then waits for no more keys. */
let isQuick = true;
/** With a judge, the cases that occurred when papu last said, and all the slots at that time. */
let cases = { occurring: [""], slots: "" };

/** What a contract pays by, in order: the outcomes, or the cases that occur. */
export function paid() {
  const slots = slotsOf(work());
  return hasJudge(work()) && String(slots) === cases.slots ? cases.occurring : slots;
}

const pieces = () => [...byId("answer").querySelectorAll(".piece"), ...byId("sections").children];

/** Fades all that belongs to the last answer. */
function fade() {
  for (const part of [...pieces(), byId("warnings")]) part.classList.add("stale");
}

function questionOf() {
  const { sheet, costs, terms, judge, history, fields } = draft();
  const own = Object.entries(fields).filter(([name]) => !WORDING.includes(name));
  return JSON.stringify([sheet, costs, terms, judge, history, own]);
}

function showStanding() {
  const { progress, result, answer, fault } = run;
  const isStopped = run.isStopped || result?.status === "interrupted";
  const hasEnded = Boolean(answer?.report || fault);
  let text = "";
  if (isStopped) text = hasEnded ? "Stopped. This is what was found by then." : "Stopping…";
  else if (hasEnded) text = "";
  else if (result) text = "Working out the comparisons…";
  else if (progress) text = `${Math.floor(progress.seconds)} s, ${progress.text}`;
  byId("standing").textContent = text;
  const hadFocus = document.activeElement === byId("stop");
  byId("stop").hidden = hasEnded || !(progress || result);
  const mayPass = fault
    ? !fault.place && !fault.field
    : isStopped || result?.status === "time-limit";
  byId("again").hidden = !(hasEnded && mayPass);
  if (hadFocus && byId("stop").hidden) {
    byId(byId("again").hidden ? "answer-title" : "again").focus();
  }
  byId("answer").ariaBusy = String(!answer && !fault);
  news.dispatchEvent(new Event("update"));
}

/** A section of an earlier answer stays, faded, until this one has it or has ended. */
function showAnswer(/** @type {Answer} */ answer) {
  const { headline, sections, names, report } = answer, all = byId("sections");
  for (const id of ["headline", "slid"]) renew(id, headline);
  for (const [key, id] of Object.entries(PARTS)) {
    renew(id);
    setHtml(byId(id), Reflect.get(answer, key));
  }
  sections.forEach(([title, html], at) => {
    const section = all.children[at] ??
      all.appendChild(make("section", { hidden: true }, make("h2", {}, title), make("div")));
    const isPlaced = PLACED.includes(names[at]), part = isPlaced ? byId(names[at]) : section;
    if (!html && !report) return;
    setHtml(isPlaced ? part : section.children[1], html);
    part.toggleAttribute("hidden", !html);
    part.classList.remove("stale");
  });
}

function clearRefusal() {
  byId("refusal").replaceChildren();
  for (const id of ["design", "periods", "assuring"]) clearFaults(byId(id));
}

function showReading(/** @type {NonNullable<Run["read"]>} */ { diagnostics, command, slots }) {
  clearRefusal();
  renew("command", command);
  renew("warnings", ...warningsIn(diagnostics, byId("work")));
  const [before, all] = [String(paid()), slotsOf(work())];
  cases = { occurring: slots.map((slot) => all[slot]), slots: String(all) };
  if (String(paid()) !== before) changed("cases");
}

/** @param {Fault} fault */
function showFault(fault) {
  run.fault = fault;
  clearRefusal();
  const { parts, place, field } = fault, scope = byId("work");
  const control = field ? markField(scope, field, parts) : null;
  const find = place ? markPlace(place, parts) : () => control;
  const label = control?.name !== field ? null : control.ariaLabel ??
    (control.hasAttribute("type")
      ? null
      : control.closest("label")?.firstElementChild?.textContent);
  const where = place ? describePlace(place) : label;
  fade();
  renew("refusal", ...explain(where ? [`${where}: `, ...withoutPlace(parts)] : parts, scope));
  renew("headline", byId("refusal").textContent ?? "");
  if (place || control) {
    const onclick = () => {
      const found = find();
      if (found) unfold(found, true);
      found?.focus();
    };
    byId("refusal").append(
      " ",
      make("button", { type: "button", className: "link", onclick }, "Show me"),
    );
  }
  for (const id of ["bounds", "command", "warnings"]) renew(id);
  showStanding();
}

/** @param {Partial<Run>} line */
function take(line) {
  Object.assign(run, line);
  const { read, progress, result, answer } = line;
  if (read) showReading(read);
  if (progress || result) setHtml(byId("bounds"), progress?.plot ?? "");
  if (progress || result) isQuick = !run.progress;
  if (progress) renew("headline", "Searching…");
  if (answer) showAnswer(answer);
  showStanding();
  // Its wording may have been changed while it ran.
  if (result && run.progress) update();
}

/** @param {boolean} reuse Whether papu may give what it found for the same question before. */
function solve(reuse) {
  const question = questionOf(), body = { ...draft(), reuse };
  if (question !== run.question || !reuse) fade();
  run = { request: JSON.stringify(draft()), question };
  byId("bounds").replaceChildren();
  showStanding();
  searches.run(isQuick ? 0 : TYPING, (signal) => listen("solve", body, signal, take), showFault);
}

function update() {
  if (!isAtWork() || JSON.stringify(draft()) === run.request) return;
  const isUnderWay = run.progress && !run.result && !run.fault;
  if (!isUnderWay || questionOf() !== run.question) solve(true);
}

/** Cancels the search, and takes its answer off the page. */
function end() {
  searches.cancel();
  run = { request: "", question: "" };
  for (const part of [...pieces(), byId("sections"), byId("warnings")]) part.replaceChildren();
}

byId("stop").onclick = () => {
  run.isStopped = true;
  showStanding();
  ask("stop", run.id).catch(() => {/* The search's own request fails too, and says why. */});
};
byId("again").onclick = () => {
  solve(false);
  byId("answer-title").focus();
};
onChange("value", update);
onChange("entry", end);
onChange("view", () => isAtWork() ? update() : end());
// Drawing the tables again takes the mark of a fault off them.
onChange(
  "shape",
  () =>
    queueMicrotask(() =>
      run.fault && run.request === JSON.stringify(draft()) && showFault(run.fault)
    ),
);
