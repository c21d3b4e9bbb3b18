// The user's own contract, beside the recommended one.

import { news, paid, run } from "./answer.js";
import { Latest, listen, TYPING } from "./api.js";
import { byId, make, redraw, renew, setHtml, table, unfold } from "./dom.js";
import { vectorsOf } from "./draft.js";
import { setVectors } from "./edits.js";
import { asSheet, cellOf, fieldFor, name, rowTitle } from "./fields.js";
import { clearFaults, explain, markField, warningsIn } from "./messages.js";
import { slotsOf } from "./model.js";
import { draft, onChange, state, work } from "./state.js";
import { edit } from "./undo.js";

/** @import { Diagnostic, Fault } from "./api.js" */
/** @import { Vector } from "./draft.js" */

/**
 * @typedef {object} Line
 * @property {{score: [string, string], rival: [string, string] | null, html: string}} [verdict]
 * @property {{diagnostics: Diagnostic[]}} breach
 */

/** About how many payments are shown of a long menu or lottery. The others stay as they are. */
const PAYMENTS = 2000;
const BLANK = [{ item: 1, chance: "1", payments: [] }];

const frame = byId("own"), verdict = byId("verdict"), searches = new Latest();
const copy = /** @type {HTMLButtonElement} */ (byId("copy-recommended"));
/** What the verdict is for, in JSON. */
let asked = "";
/**
 * The two figures at the foot of the table. The rival's is there if it is not the answer's own.
 * @type {{own: string, rival?: string, title?: string}}
 */
let scores = { own: "" };

export const hasOwn = () =>
  vectorsOf(work()).some(({ payments }) => payments.some((text) => text.trim()));

/**
 * @param {Vector[]} all
 * @param {number} at
 */
function heading(all, at) {
  const { item, chance } = all[at], isMenu = all[0].item !== all[all.length - 1].item;
  if ([all[at - 1], all[at + 1]].every((other) => other?.item !== item) && chance === "1") {
    return make("th", { scope: "col" }, isMenu ? `Your item ${item}` : "You pay");
  }
  const key = `chance ${work().lists.vectors[at]}`;
  const input = fieldFor(key, `chance-${at}`, () => `Chance of draw ${at + 1}`, "1");
  const label = make("div", { className: "group" }, isMenu ? `item ${item}, chance` : "chance");
  return make("th", { scope: "col" }, label, make("div", { className: "cell" }, input));
}

function draw() {
  const all = vectorsOf(work()), slots = slotsOf(work());
  const shown = work().lists.vectors.slice(0, Math.ceil(PAYMENTS / slots.length));
  byId("own-count").hidden = shown.length === all.length;
  byId("own-count").textContent =
    `The first ${shown.length} of ${all.length} price lists are shown.`;
  const rows = paid().map((slot) => {
    const cells = shown.map((id, v) => {
      const label = () =>
        `Your payment for ${name(slot)}${shown.length > 1 ? `, column ${v + 1}` : ""}`;
      return cellOf(fieldFor(`pay ${id} ${slot}`, `pay-${v}-${slots.indexOf(slot)}`, label, "0"));
    });
    return make("tr", {}, rowTitle(slot), make("td", { className: "recommended" }), ...cells);
  });
  const head = [
    make("th", { scope: "col", className: "text" }, "Outcome"),
    make("th", { scope: "col" }, "Recommended"),
    ...shown.map((_, at) => heading(all, at)),
  ];
  const made = table([head], rows), isWide = shown.length > 1;
  made.createTFoot().insertRow().append(
    make("th", { id: "score", scope: "row", className: "text" }),
    make("td", { className: "recommended" }),
    make("td", { id: "own-score", colSpan: shown.length, className: isWide ? "text" : "" }),
  );
  redraw(frame, made);
  if (run.request === JSON.stringify(draft())) showFigures();
}

/** A single contract stands beside the user's. The payments of any other are in the answer. */
function showFigures() {
  const vectors = run.result?.vectors, slots = slotsOf(work());
  const [title, figure] = run.answer?.score ?? [];
  copy.disabled = !vectors;
  const payment = (/** @type {string} */ slot) =>
    vectors && vectors.length > 1 ? "several" : vectors?.[0].payments[slots.indexOf(slot)];
  const texts = [...paid().map(payment), scores.rival ?? figure];
  frame.querySelectorAll(".recommended").forEach((cell, row) => {
    const text = run.fault ? "" : texts[row];
    cell.classList.toggle("stale", text === undefined);
    if (text !== undefined) cell.textContent = text;
  });
  byId("score").textContent = scores.title ?? title ?? byId("score").textContent;
  byId("own-score").textContent = scores.own;
}

/** An error of the problem's own is shown at the problem. */
function showFault(/** @type {Fault} */ { message, parts, place, field }) {
  clear();
  if (field && /^(pay|chance)-/.test(field)) markField(frame, field, parts);
  else if (!field && !place && message !== run.fault?.message) {
    verdict.append(make("p", { className: "fault" }, ...explain(parts, byId("work"))));
  }
}

function take(/** @type {Line} */ line) {
  if (!line.verdict) return;
  const { html, score: [title, own], rival } = line.verdict;
  clear();
  setHtml(verdict, html);
  verdict.prepend(...warningsIn(line.breach.diagnostics, byId("work")));
  scores = { own, title, rival: rival?.[1] };
  showFigures();
}

function clear() {
  clearFaults(frame);
  renew("verdict");
  scores = { own: "" };
  if (!frame.hasChildNodes()) return;
  renew("own-score");
}

function evaluate() {
  const isWanted = state.view === "work" && hasOwn();
  const body = isWanted &&
    { draft: draft(), vectors: vectorsOf(work()), rival: run.result?.vectors };
  if (JSON.stringify(body) === asked) return;
  asked = JSON.stringify(body);
  byId("clear-own").hidden = !isWanted;
  searches.cancel();
  if (!isWanted) return clear();
  for (const part of [verdict, byId("own-score")]) part.classList.add("stale");
  if (!verdict.hasChildNodes()) verdict.append(make("p", {}, "Working it out…"));
  searches.run(TYPING, (signal) => listen("evaluate", body, signal, take), showFault);
}

/**
 * @param {string} what Follows "Undo".
 * @param {Vector[]} vectors
 * @param {string[]} [slots] What their payments are for.
 */
export function replaceOwn(what, vectors, slots) {
  edit(what, (work) => setVectors(work, vectors, slots));
  unfold(frame, true);
  /** @type {HTMLElement | null} */ (frame.querySelector("tbody input"))?.focus();
}

asSheet(frame);
copy.onclick = () => run.result && replaceOwn("copying the contract", run.result.vectors);
byId("clear-own").onclick = () => replaceOwn("clearing your contract", BLANK);
news.addEventListener("update", () => {
  showFigures();
  evaluate();
});
onChange("shape", draw);
onChange("cases", draw);
onChange("value", evaluate);
onChange("view", evaluate);
