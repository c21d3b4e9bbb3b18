// Undo and redo. Each step is the whole work as it was, and typing in one field is one step.

import { byId } from "./dom.js";
import { changed, isAtWork, keep, onChange, recall, state, work } from "./state.js";

/** @import { Work } from "./state.js" */
/** @typedef {{what: string, work: string}} Step The work is in JSON. */
/** @typedef {{id?: string, undo: Step[], redo: Step[]}} Steps */

const KEY = "papu-steps/3";
const STEPS = 50;

/** @type {Steps} */
let steps = recall(KEY) ?? { undo: [], redo: [] };
/** The key whose typing is the last step. */
let typedIn = "";

function drawButtons() {
  for (const way of /** @type {const} */ (["undo", "redo"])) {
    const button = /** @type {HTMLButtonElement} */ (byId(way)), list = steps[way];
    button.disabled = list.length === 0;
    button.title = button.ariaLabel = `${button.textContent} ${list.at(-1)?.what ?? ""}`.trim();
  }
}

/**
 * Lets the user undo what is about to be done.
 * @param {string} what Follows "Undo".
 * @param {string} key That of the text, if one is being typed.
 */
export function remember(what, key = "") {
  if (key && key === typedIn) return;
  typedIn = key;
  steps.undo = [...steps.undo.slice(1 - STEPS), { what, work: JSON.stringify(work()) }];
  steps.redo = [];
  drawButtons();
}

/**
 * Changes the work in one step, and draws it again.
 * @template Result
 * @param {string} what Follows "Undo".
 * @param {(work: Work) => Result} change
 */
export function edit(what, change) {
  remember(what);
  const result = change(work());
  changed("shape", "value");
  return result;
}

/** @param {"undo" | "redo"} way */
function take(way) {
  const step = steps[way].pop();
  if (!step || !state.entry) return;
  steps[way === "undo" ? "redo" : "undo"].push({ what: step.what, work: JSON.stringify(work()) });
  state.entry.work = JSON.parse(step.work);
  typedIn = "";
  drawButtons();
  changed("shape", "value");
}

addEventListener("keydown", (event) => {
  const key = event.key?.toLowerCase();
  if (!isAtWork() || event.altKey || !(event.ctrlKey || event.metaKey)) return;
  if ((key !== "z" && key !== "y") || document.querySelector("dialog[open]")) return;
  event.preventDefault();
  take(key === "z" && !event.shiftKey ? "undo" : "redo");
});

// The steps may be large, so the tab keeps them only as it is left: as many as there is room for.
addEventListener("pagehide", () => {
  const id = state.entry?.id;
  for (let count = STEPS; count >= 1; count = Math.floor(count / 2)) {
    if (keep(KEY, { id, undo: steps.undo.slice(-count), redo: steps.redo.slice(-count) })) return;
  }
});

byId("undo").onclick = () => take("undo");
byId("redo").onclick = () => take("redo");
onChange("entry", () => {
  steps = steps.id && steps.id === state.entry?.id
    ? { undo: steps.undo, redo: steps.redo }
    : { undo: [], redo: [] };
  typedIn = "";
  drawButtons();
});
