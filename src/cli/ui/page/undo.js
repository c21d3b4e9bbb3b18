// Undo and redo. Each step is the whole work as it was, and typing in one field is one step.

import { byId } from "./dom.js";
import { changed, keep, recall, state } from "./state.js";

/** @import { Work } from "./state.js" */
/** @typedef {{what: string, work: string}} Step The work is in JSON. */

const KEY = "papu-steps/2";
const STEPS = 50;

/** @type {Record<"undo" | "redo", Step[]>} */
const steps = recall(KEY) ?? { undo: [], redo: [] };
/**
 * The field whose typing is the last step.
 * @type {EventTarget | null}
 */
let typedIn = null;

function drawButtons() {
  for (const [way, list] of Object.entries(steps)) {
    const button = /** @type {HTMLButtonElement} */ (byId(way));
    button.disabled = list.length === 0;
    button.title = button.ariaLabel = `${button.textContent} ${list.at(-1)?.what ?? ""}`.trim();
  }
}

/**
 * Lets the user undo what is about to be done.
 * @param {string} what Follows "Undo".
 */
export function remember(what) {
  typedIn = null;
  if (!state.work) return;
  steps.undo = [...steps.undo.slice(1 - STEPS), { what, work: JSON.stringify(state.work) }];
  steps.redo = [];
  drawButtons();
}

/** @param {"undo" | "redo"} way */
function take(way) {
  const step = steps[way].pop(), before = state.work;
  if (!step) return;
  steps[way === "undo" ? "redo" : "undo"].push({ what: step.what, work: JSON.stringify(before) });
  const after = state.work = /** @type {Work} */ (JSON.parse(step.work));
  typedIn = null;
  drawButtons();
  if (after.opened === before?.opened) changed("shape", "value");
  else changed("view");
}

// This hears of an input before the field does, so the work is still as it was.
byId("work").addEventListener("input", ({ target }) => {
  if (target === typedIn || target === byId("page")) return;
  remember("the last edit");
  typedIn = target;
}, { capture: true });

addEventListener("keydown", (event) => {
  const key = event.key?.toLowerCase();
  if (state.view !== "work" || event.altKey || !(event.ctrlKey || event.metaKey)) return;
  if (key !== "z" && key !== "y") return;
  event.preventDefault();
  take(key === "z" && !event.shiftKey ? "undo" : "redo");
});

// The steps may be large, so they are saved only as the page is left: as many as there is room for.
addEventListener("pagehide", () => {
  for (let count = STEPS; count >= 1; count = Math.floor(count / 2)) {
    if (keep(KEY, { undo: steps.undo.slice(-count), redo: steps.redo.slice(-count) })) return;
  }
});

byId("undo").onclick = () => take("undo");
byId("redo").onclick = () => take("redo");
drawButtons();
