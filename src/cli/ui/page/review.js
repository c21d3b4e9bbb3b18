// The review of a period, from its log or its counts, and the renewal that follows.

import { news, paid, run } from "./answer.js";
import { Latest, listen, TYPING } from "./api.js";
import { byId, headings, make, redraw, renew, setHtml, showSections, table } from "./dom.js";
import { onClick } from "./downloads.js";
import { addPeriod, setTexts, textsOf, vectorsOf } from "./draft.js";
import { asSheet, cellOf, fieldFor, name, rowTitle } from "./fields.js";
import { download } from "./files.js";
import { showLog } from "./log.js";
import { clearFaults, explain, markField, warningsIn } from "./messages.js";
import { hasJudge, slotsOf, textOf } from "./model.js";
import { hasOwn } from "./own.js";
import { changed, draft, onChange, state, work } from "./state.js";
import { edit } from "./undo.js";
import { go } from "./views.js";

/** @import { Diagnostic, Fault } from "./api.js" */
/** @import { Period, Vector } from "./draft.js" */

/**
 * @typedef {{summary: string, sections: [string, string][], report: string}} Shown
 * @typedef {{diagnostics: Diagnostic[]}} Warned
 * @typedef {object} Line
 * @property {import("./log.js").Counted} [log]
 * @property {Shown & {period: Period, read: Warned}} [review]
 * @property {{brief: string, read: Warned}} [renewal]
 */

/** The most lists of payments that are offered to fill in. */
const OFFERED = 50;

const frame = byId("signed"), scope = byId("work"), searches = new Latest();
const sources = /** @type {HTMLSelectElement} */ (byId("signed-from"));
/** What the review is for, in JSON. */
let asked = "";
/** @type {Line["review"]} */
let found;

const texts = (/** @type {string} */ word) => textsOf(work(), word, slotsOf(work()));
const has = (/** @type {string} */ word) => texts(word).some((text) => text.trim());
const isDeclined = () => textOf(work(), "seen declined") !== "";
const isSeen = () => work().log !== null || has("seen") || isDeclined();

function draw() {
  const slots = slotsOf(work()), isCounted = work().log !== null;
  const rows = paid().map((slot) => {
    const at = slots.indexOf(slot);
    const price = fieldFor(
      `signed ${slot}`,
      `signed-${at}`,
      () => `Signed payment for ${name(slot)}`,
    );
    const count = fieldFor(`seen ${slot}`, `seen-${at}`, () => `Tasks that were ${name(slot)}`);
    const seen = isCounted ? make("td", { className: "counted" }) : cellOf(count);
    seen.dataset.slot = String(at);
    return make("tr", {}, rowTitle(slot), cellOf(price), seen);
  });
  const head = headings(hasJudge(work()) ? "Case" : "Outcome", "You pay", "Tasks");
  redraw(frame, table([head], rows));
  showCounts();
}

function showCounts() {
  for (const cell of frame.querySelectorAll(".counted")) {
    cell.textContent = found?.period.counts[Number(cell.getAttribute("data-slot"))] ?? "";
  }
}

/** Lists the payments that may have been signed. Until some are, the recommended ones show. */
function offerPayments() {
  const recommended = run.result?.vectors ?? [], slots = slotsOf(work());
  const listed = (/** @type {string} */ title, /** @type {Vector[]} */ vectors) =>
    vectors.slice(0, OFFERED).map(({ payments }, at) => {
      const number = vectors.length > 1
        ? `, list ${at + 1}: ${payments.filter(Boolean).join(", ")}`
        : "";
      return new Option(title + number, JSON.stringify(payments));
    });
  sources.replaceChildren(
    new Option("choose…", ""),
    ...listed("the recommended contract", recommended),
    ...listed("your own contract", hasOwn() ? vectorsOf(work()) : []),
  );
  // A user who has asked for a trial offer may have signed that instead.
  const mayBeTrial = textOf(work(), "pilot trials") !== "" && work().lists.periods.length === 0;
  const isOffered = !has("signed") && recommended.length === 1 && !mayBeTrial;
  byId("unsigned").hidden = has("signed") || !isSeen() || isOffered || !run.result;
  frame.querySelectorAll("[name^=signed]").forEach((input, row) =>
    input.setAttribute(
      "placeholder",
      isOffered ? recommended[0].payments[slots.indexOf(paid()[row])] : "0",
    )
  );
  // What was seen is of these payments, so they are fixed now, and no later edit moves them.
  if (isOffered && isSeen() && !frame.querySelector("[name^=signed]:focus")) {
    setTexts(work(), "signed", slots, recommended[0].payments);
    for (const input of frame.querySelectorAll("[name^=signed]")) {
      Reflect.set(input, "value", input.getAttribute("placeholder"));
    }
    changed("value");
  }
}

/** @param {string[]} payments One for each slot. */
export function sign(payments) {
  edit("the signed payments", (work) => setTexts(work, "signed", slotsOf(work), payments));
}

function clear() {
  found = undefined;
  clearFaults(byId("period"));
  for (const id of ["review-fault", "review", "review-sections", "renewal"]) renew(id);
  byId("reviewed").hidden = true;
  byId("unreviewed").hidden = false;
  showCounts();
}

function take(/** @type {Line} */ { log, review, renewal }) {
  if (log) showLog(log);
  if (review) {
    clear();
    found = review;
    [byId("reviewed").hidden, byId("unreviewed").hidden] = [false, true];
    setHtml(byId("review"), review.summary);
    byId("review").append(...warningsIn(review.read.diagnostics, byId("period")));
    byId("renewal").append(make("p", {}, "Working it out…"));
    showSections(byId("review-sections"), review.sections);
    showCounts();
  }
  if (renewal) {
    setHtml(byId("renewal"), renewal.brief);
    byId("renewal").prepend(...warningsIn(renewal.read.diagnostics, scope));
  }
}

function showFault(/** @type {Fault} */ { parts, place, field }) {
  if (found) return renew("renewal", make("p", { className: "fault" }, ...explain(parts, scope)));
  clear();
  const isOwn = !place && (!field || /^(signed-|seen-|log$)/.test(field));
  if (field && isOwn) markField(frame, field, parts);
  const message = isOwn ? parts : ["the problem itself has a fault; mend it under “The contract”"];
  renew("review-fault", ...explain(message, byId("period")));
  byId("unreviewed").hidden = true;
}

function update() {
  if (state.view === "after") offerPayments();
  const body = state.view === "after" && isSeen() && has("signed") && {
    draft: draft(),
    payments: texts("signed"),
    counts: texts("seen"),
    declined: isDeclined(),
    log: work().log,
    labels: textsOf(work(), "label", work().lists.outcomes),
  };
  if (JSON.stringify(body) === asked) return;
  asked = JSON.stringify(body);
  searches.cancel();
  if (!body) return clear();
  found = undefined;
  for (const id of ["review", "renewal", "review-sections"]) byId(id).classList.add("stale");
  searches.run(TYPING, (signal) => listen("review", body, signal, take), showFault);
}

function renewContract() {
  const period = found?.period;
  if (!period) return;
  edit("the renewal", (work) => {
    addPeriod(work, period);
    // The next period starts afresh, so that this one cannot be added twice.
    const isSpent = (/** @type {string} */ key) => /^(signed|seen) /.test(key);
    for (const key of Object.keys(work.texts).filter(isSpent)) delete work.texts[key];
    work.log = null;
  });
  go("work");
}

asSheet(frame);
sources.onchange = () => sources.value && sign(JSON.parse(sources.value));
byId("renew").onclick = renewContract;
onClick("save-review", () => found ? download("review.html", found.report) : "");
news.addEventListener("update", update);
onChange("shape", draw);
onChange("cases", draw);
onChange("value", update);
onChange("view", update);
