// The user's own contract, beside the recommended one.

import { news, run } from "./answer.js";
import { Latest, listen, TYPING } from "./api.js";
import { byId, cellInput, make, navigate, redraw, renew, setHtml, table } from "./dom.js";
import { clearFaults, explain, markField } from "./messages.js";
import { changed, onChange, outcomes, work } from "./state.js";
import { remember } from "./undo.js";

/** @import { Fault } from "./api.js" */
/** @import { Vector } from "./state.js" */

/** About how many payments are shown of a long menu or lottery. The others stay as they are. */
const PAYMENTS = 2000;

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
 */
function heading(vector, at) {
  const { own } = work(), isMenu = own[0].item !== own[own.length - 1].item;
  const isAlone = [own[at - 1], own[at + 1]].every((other) => other?.item !== vector.item);
  if (isAlone && vector.chance === "1") {
    return make("th", { scope: "col" }, isMenu ? `Your item ${vector.item}` : "You pay");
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
  const all = work().own, own = all.slice(0, Math.ceil(PAYMENTS / outcomes().length));
  byId("own-count").hidden = own.length === all.length;
  byId("own-count").textContent = `The first ${own.length} of ${all.length} price lists are shown.`;
  const rows = outcomes().map((name, w) => {
    const cells = own.map((vector, v) => {
      const label = `Your payment for ${name}${own.length > 1 ? `, column ${v + 1}` : ""}`;
      const input = cellInput(`pay-${v}-${w}`, label, vector.payments[w], (text) => {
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
  const made = table([head], rows);
  made.createTFoot().insertRow().append(
    make("th", { id: "score", scope: "row", className: "text" }),
    make("td", { className: "recommended" }),
    make("td", { id: "own-score", colSpan: own.length, className: own.length > 1 ? "text" : "" }),
  );
  redraw(frame, made);
  if (run.request === JSON.stringify(work().draft)) showRecommended();
}

/** A single contract stands beside the user's. The payments of any other are further down. */
function showRecommended() {
  const vectors = run.result?.vectors, names = outcomes();
  copy.disabled = !vectors;
  frame.querySelectorAll("tbody th").forEach((cell, w) => cell.textContent = names[w]);
  const [title, figure] = run.answer?.score ?? [];
  const texts = ["Recommended", ...names.map((_, w) => vectors?.[0].payments[w]), figure];
  frame.querySelectorAll(".recommended").forEach((cell, row) => {
    const isList = row > 0 && row <= names.length && vectors && vectors.length > 1;
    const text = isList ? "several" : run.fault ? (row === 0 ? texts[0] : "") : texts[row];
    cell.classList.toggle("stale", text === undefined);
    if (text !== undefined) cell.textContent = text;
  });
  if (title) byId("score").textContent = title;
}

/** @param {string} figure */
function showScore(figure) {
  const cell = frame.querySelector("#own-score");
  cell?.replaceChildren(figure);
  cell?.classList.remove("stale");
}

/** An error of the problem's own is shown at the problem. */
function showFault(/** @type {Fault} */ { message, parts, place, field }) {
  clearFaults(frame);
  renew("verdict");
  showScore("");
  if (field) markField(frame, field, parts);
  else if (!place && message !== run.fault?.message) {
    verdict.append(make("p", { className: "fault" }, ...explain(parts, byId("controls"))));
  }
}

/** @param {number} pause */
function evaluate(pause) {
  byId("clear-own").hidden = isBlank();
  if (isBlank()) return endTrial();
  for (const part of [verdict, byId("own-score")]) part.classList.add("stale");
  if (!verdict.hasChildNodes()) verdict.append(make("p", {}, "Working it out…"));
  const take = (/** @type {{verdict?: {score: [string, string], html: string}}} */ line) => {
    if (!line.verdict) return;
    clearFaults(frame);
    setHtml(verdict, line.verdict.html);
    byId("score").textContent = line.verdict.score[0];
    showScore(line.verdict.score[1]);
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
  showScore("");
}

/**
 * @param {Vector[]} vectors
 * @param {string} what Follows "Undo".
 */
export function replaceOwn(vectors, what) {
  remember(what);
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
