// The user's own contract, beside the recommended one.

import { news, run } from "./answer.js";
import { Latest, listen, TYPING } from "./api.js";
import { byId, cellInput, make, navigate, redraw, setHtml, table } from "./dom.js";
import { clearFaults, explain, markField } from "./messages.js";
import { changed, onChange, outcomes, remember, work } from "./state.js";

/** @import { Fault } from "./api.js" */
/** @import { Vector } from "./state.js" */

const frame = byId("own"), verdict = byId("verdict"), searches = new Latest();
const copy = /** @type {HTMLButtonElement} */ (byId("copy-recommended"));

/** @returns {Vector[]} */
export function blankContract(/** @type {number} */ count) {
  return [{ item: 1, chance: "1", payments: Array(count).fill("") }];
}

const isBlank = () => work().own.every(({ payments }) => payments.every((text) => !text.trim()));

/**
 * @param {Vector} vector
 * @param {number} at
 * @param {Vector[]} all
 */
function heading(vector, at, all) {
  const isMenu = all.some(({ item }) => item !== vector.item);
  const title = isMenu ? `Your item ${vector.item}` : "You pay";
  if (all.length === new Set(all.map(({ item }) => item)).size && vector.chance === "1") {
    return make("th", { scope: "col" }, title);
  }
  const input = cellInput(`chance-${at}`, `Chance of draw ${at + 1}`, vector.chance, (text) => {
    vector.chance = text;
    changed("own");
  });
  const label = make(
    "div",
    { className: "group" },
    isMenu ? `item ${vector.item}, chance` : "chance",
  );
  return make("th", { scope: "col" }, label, make("div", { className: "cell" }, input));
}

function draw() {
  const { own } = work();
  const rows = outcomes().map((name, w) => {
    const cells = own.map((vector, v) => {
      const label = `Your payment for ${name}${own.length > 1 ? `, column ${v + 1}` : ""}`;
      const input = cellInput(`pay-${v}-${w}`, label, vector.payments[w] ?? "", (text) => {
        vector.payments[w] = text;
        changed("own");
      });
      input.placeholder = "0";
      return make("td", {}, make("div", { className: "cell" }, input));
    });
    const title = make("th", { scope: "row", className: "text" }, name);
    return make("tr", {}, title, make("td", { className: "recommended" }), ...cells);
  });
  const head = [
    make("th", { scope: "col", className: "text" }, "Outcome"),
    make("th", { scope: "col", className: "recommended" }, "Recommended"),
    ...own.map(heading),
  ];
  redraw(frame, table([head], rows));
  showRecommended();
}

/** A single contract stands beside the user's. The payments of any other are further down. */
function showRecommended() {
  const vectors = run.result?.vectors, names = outcomes();
  copy.disabled = !vectors;
  frame.querySelectorAll("tbody th").forEach((cell, w) => cell.textContent = names[w]);
  frame.querySelectorAll(".recommended").forEach((cell, row) => {
    cell.classList.toggle("stale", !vectors);
    if (vectors) cell.toggleAttribute("hidden", vectors.length > 1);
    if (vectors && row > 0) cell.textContent = vectors[0].payments[row - 1];
  });
}

/** An error of the problem's own is shown at the problem. */
function showFault(/** @type {Fault} */ { message, place, field }) {
  clearFaults(frame);
  verdict.replaceChildren();
  verdict.classList.remove("stale");
  if (field) markField(frame, field, message);
  else if (!place && message !== run.fault?.message) {
    verdict.append(make("p", { className: "fault" }, ...explain(message, byId("controls"))));
  }
}

/** @param {number} pause */
function evaluate(pause) {
  byId("clear-own").hidden = isBlank();
  if (isBlank()) return endTrial();
  verdict.classList.add("stale");
  if (!verdict.hasChildNodes()) verdict.append(make("p", {}, "Working it out…"));
  const take = (/** @type {{verdict?: string}} */ line) => {
    if (!line.verdict) return;
    clearFaults(frame);
    const isFirst = verdict.childElementCount < 2;
    setHtml(verdict, line.verdict);
    if (isFirst && frame.contains(document.activeElement)) {
      verdict.children[1]?.scrollIntoView({ block: "nearest", behavior: "smooth" });
    }
    verdict.classList.remove("stale");
  };
  const body = { draft: work().draft, vectors: work().own };
  searches.run(pause, (signal) => listen("evaluate", body, signal, take), showFault);
}

export function startTrial() {
  endTrial();
  evaluate(0);
}

export function endTrial() {
  searches.cancel();
  clearFaults(frame);
  verdict.replaceChildren();
}

/**
 * @param {Vector[]} vectors
 * @param {string} what Follows "Undo".
 */
export function replaceOwn(vectors, what) {
  if (!isBlank()) remember(what);
  work().own = structuredClone(vectors);
  draw();
  changed("own");
  /** @type {HTMLElement | null} */ (frame.querySelector("tbody input"))?.focus();
}

navigate(frame, () => copy.disabled ? byId("save-report") : copy);
copy.onclick = () => run.result && replaceOwn(run.result.vectors, "copying the contract");
byId("clear-own").onclick = () =>
  replaceOwn(blankContract(outcomes().length), "clearing your contract");
news.addEventListener("update", showRecommended);
onChange("shape", draw);
onChange("value", () => evaluate(TYPING));
onChange("own", () => evaluate(TYPING));
