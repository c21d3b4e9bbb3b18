// The search for the best contract, and its answer. Every change cancels the last search.

import { ask, Latest, listen, TYPING } from "./api.js";
import { byId, make, renew, setHtml } from "./dom.js";
import { describePlace, markPlace } from "./grid.js";
import { clearFaults, explain, markField, warningsIn, withoutPlace } from "./messages.js";
import { changed, keep, onChange, recall, work } from "./state.js";

/** @import { Diagnostic, Fault } from "./api.js" */
/** @import { Vector } from "./state.js" */

/**
 * @typedef {object} Answer
 * @property {string} headline
 * @property {[string, string]} score A title and a figure.
 * @property {string} summary
 * @property {[string, string][]} sections Titles and HTML.
 * @property {string | null} report It comes last.
 *
 * @typedef {object} Run What one search has sent so far, by the keys of its lines.
 * @property {string} request
 * @property {string} [id]
 * @property {{diagnostics: Diagnostic[], command: string}} [read]
 * @property {{text: string, plot: string, seconds: number}} [progress]
 * @property {{file: string, vectors: Vector[]}} [result]
 * @property {Answer} [answer]
 * @property {boolean} [isStopped]
 * @property {Fault} [fault]
 */

const KEY = "papu-answer/2";
/** A first answer waits this many milliseconds for the fuller one, so that the text jumps once. */
const SETTLING = 250;

const searches = new Latest();
/** Has an event `update` whenever `run` changes. */
export const news = new EventTarget();
/** @type {Run} */
export let run = { request: "" };
let settling = 0;

/** Fades all that belongs to the last answer. */
function fade() {
  const parts = ["summary", "headline", "command", "warnings", "refusal"].map(byId);
  for (const part of [...parts, ...byId("sections").children]) part.classList.add("stale");
}

/** The draft as it goes to papu, which is what an answer belongs to. */
const request = () => JSON.stringify(work().draft);

function showStanding() {
  const { progress, result, answer, isStopped, fault } = run;
  const hasEnded = Boolean(answer?.report || fault);
  let text = "";
  if (isStopped) text = hasEnded ? "Stopped. This is what was found by then." : "Stopping…";
  else if (hasEnded) text = "";
  else if (result) text = "Working out the comparisons…";
  else if (progress) text = `${Math.floor(progress.seconds)} s, ${progress.text}`;
  byId("standing").textContent = text;
  const hadFocus = document.activeElement === byId("stop");
  byId("stop").hidden = hasEnded || !(progress || result);
  const mayPass = fault ? !fault.place && !fault.field : isStopped;
  byId("again").hidden = !(hasEnded && mayPass);
  if (hadFocus && byId("stop").hidden) {
    byId(byId("again").hidden ? "answer-title" : "again").focus();
  }
  byId("answer").ariaBusy = String(!answer && !fault);
  news.dispatchEvent(new Event("update"));
}

/** A section of an earlier answer stays, faded, until this one has it or has ended. */
function showAnswer(/** @type {Answer} */ { headline, summary, sections, report }) {
  clearTimeout(settling);
  renew("headline", headline);
  setHtml(byId("summary"), summary);
  byId("summary").classList.remove("stale");
  const all = byId("sections");
  sections.forEach(([title, html], at) => {
    const section = all.children[at] ??
      all.appendChild(make("section", { hidden: true }, make("h2", {}, title), make("div")));
    if (!html && !report) return;
    setHtml(section.children[1], html);
    section.toggleAttribute("hidden", !html);
    section.classList.remove("stale");
  });
}

function clearRefusal() {
  byId("refusal").replaceChildren();
  clearFaults(byId("grid"));
  clearFaults(byId("controls"));
}

function showReading(/** @type {NonNullable<Run["read"]>} */ { diagnostics, command }) {
  clearRefusal();
  renew("command", command);
  renew("warnings", ...warningsIn(diagnostics, byId("controls")));
}

/** @param {Fault} fault */
function showFault(fault) {
  run.fault = fault;
  clearTimeout(settling);
  clearRefusal();
  const { parts, place, field } = fault, form = byId("controls");
  const control = field ? markField(form, field, parts) : null;
  const onclick = place ? markPlace(place, parts) : () => control?.focus();
  const label = control?.ariaLabel ??
    (control?.hasAttribute("type")
      ? null
      : control?.closest("label")?.firstElementChild?.textContent);
  const where = place ? describePlace(place) : field !== "terms" && label;
  const text = explain(where ? [`${where}: `, ...withoutPlace(parts)] : parts, form);
  fade();
  renew("refusal", ...text);
  renew("headline", byId("refusal").textContent ?? "");
  if (place || control) {
    const link = make("button", { type: "button", className: "link", onclick }, "Show me");
    byId("refusal").append(" ", link);
  }
  for (const id of ["bounds", "command", "warnings"]) renew(id);
  showStanding();
}

/** @param {Partial<Run>} line */
function take(line) {
  const isFirst = !run.answer;
  Object.assign(run, line);
  const { read, progress, result, answer } = line;
  if (read) showReading(read);
  if (progress || result) setHtml(byId("bounds"), progress?.plot ?? "");
  if (progress) renew("headline", "Searching…");
  if (answer) {
    if (isFirst) settling = setTimeout(() => showAnswer(answer), run.progress ? 0 : SETTLING);
    else showAnswer(answer);
    keep(KEY, { ...run, progress: undefined });
  }
  showStanding();
}

/** @param {number} pause */
function solve(pause) {
  clearTimeout(settling);
  run = { request: request() };
  fade();
  byId("bounds").replaceChildren();
  showStanding();
  searches.run(pause, (signal) => listen("solve", work().draft, signal, take), showFault);
}

/** Shows the answer for work that has come into view: the one that was kept, if it is for this. */
export function startAnswer() {
  endAnswer();
  const kept = /** @type {Run | null} */ (recall(KEY));
  if (kept?.request !== request() || !kept.read || !kept.answer) return solve(0);
  // One that had not ended is shown while it is worked out again.
  if (kept.answer.report) run = kept;
  else solve(0);
  showReading(kept.read);
  showAnswer(kept.answer);
  showStanding();
}

/** Cancels the search, and takes its answer off the page. */
export function endAnswer() {
  searches.cancel();
  run = { request: "" };
  clearTimeout(settling);
  const parts = ["summary", "sections", "bounds", "refusal", "warnings", "command", "headline"];
  for (const id of parts) byId(id).replaceChildren();
}

byId("stop").onclick = () => {
  run.isStopped = true;
  showStanding();
  ask("stop", run.id).catch(() => {/* The search's own request fails too, and says why. */});
};
byId("again").onclick = () => {
  changed("value");
  byId("answer-title").focus();
};
onChange("value", () => solve(TYPING));
