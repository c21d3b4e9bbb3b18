// Starts the page. Each module sets up its own part when it is imported, and they hear of a change in
// this order, so the tables are drawn before an answer marks them.

import "./views.js";
import { limits as gridLimits } from "./grid.js";
import "./costs.js";
import "./terms.js";
import "./judge.js";
import "./periods.js";
import { fillList } from "./controls.js";
import "./answer.js";
import "./guards.js";
import "./downloads.js";
import "./pilot.js";
import { ask, Fault } from "./api.js";
import { byId } from "./dom.js";
import { limits } from "./files.js";
import { notify } from "./messages.js";
import { accept } from "./opening.js";
import { onAccept } from "./picker.js";
import { mentionEarlier } from "./recent.js";
import { place, resend } from "./saving.js";
import { offerExamples, open } from "./start.js";
import { state } from "./state.js";
import { go, restore } from "./views.js";

/** @import { Choice } from "./state.js" */

/**
 * @typedef {object} Start What papu says of itself.
 * @property {string | null} given The name of the file on the command line.
 * @property {string | null} folder Where it saves work, unless that is turned off.
 * @property {[Choice[], Choice[]]} examples
 * @property {Choice[]} classes
 * @property {Choice[]} objectives
 * @property {number} most_actions
 * @property {number} largest_file In bytes, as is the next.
 * @property {number} largest_work
 * @property {string} too_large What to say of a larger one.
 */

async function main() {
  const start = /** @type {Start} */ (await ask("start"));
  fillList("class", start.classes);
  fillList("objective", start.objectives);
  offerExamples(start.examples);
  onAccept(accept);
  gridLimits.actions = start.most_actions;
  Object.assign(limits, { files: start.largest_file, work: start.largest_work });
  limits.refusal = start.too_large;
  place.isOnDisk = start.folder !== null;
  byId("place").textContent = start.folder === null
    ? "Saving is turned off, so this ends with papu. Download what you want to keep."
    : `It is saved as you go, in ${start.folder}, which only you can read.`;
  await resend();
  if (await restore()) return;
  go("start", null, false);
  if (start.given === null) return;
  await open(start.given, (signal) => ask("given", {}, signal));
  if (state.entry) await mentionEarlier();
}

main().catch((error) => notify(...Fault.from(error).parts));
