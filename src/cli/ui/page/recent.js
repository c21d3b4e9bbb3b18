// The list of saved work, on the first screen.

import { ask, Fault } from "./api.js";
import { byId, make, renew } from "./dom.js";
import { mayLose } from "./losses.js";
import { notify } from "./messages.js";
import { abandon, flush } from "./saving.js";
import { onChange, state } from "./state.js";
import { go, reopen } from "./views.js";

/** @typedef {{id: string, name: string, time: number, fault: string | null}} Recent */

/** How many are listed before the rest are folded away. */
const SHOWN = 5;

/** @returns {Promise<Recent[]>} */
const list = () => ask("recent");
const when = (/** @type {number} */ time) =>
  new Date(time).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
const report = (/** @type {unknown} */ error) => notify(...Fault.from(error).parts);

async function remove(/** @type {Recent} */ { id, name }) {
  const things = [`“${name}”, with papu's copies of its files`];
  if (!await mayLose("This is deleted for good:", things, "Delete")) return;
  await abandon(id);
  await ask("delete", id);
  if (state.entry?.id === id) go("start", null, false);
  await draw();
}

function line(/** @type {Recent} */ one) {
  const { id, name, time, fault } = one, type = /** @type {const} */ ("button");
  const open = make("button", { type, className: "link", onclick: () => reopen(id, "work") }, name);
  const onclick = () => remove(one).catch(report);
  const bin = make("button", { type, onclick, ariaLabel: `Delete ${name}` }, "Delete");
  return make("li", {}, fault ? name : open, make("small", {}, fault ?? when(time)), bin);
}

async function draw() {
  await flush();
  const all = await list();
  byId("recent").hidden = all.length === 0;
  byId("older").hidden = all.length <= SHOWN;
  renew("recent-list", ...all.slice(0, SHOWN).map(line));
  renew("older-list", ...all.slice(SHOWN).map(line));
}

/** Points to earlier work on a file that has just been opened anew. */
export async function mentionEarlier() {
  const { id, name } = state.entry ?? {};
  const earlier = (await list()).find((one) => one.name === name && one.id !== id);
  if (!earlier || state.entry?.id !== id) return;
  const onclick = () => reopen(earlier.id, "work");
  const link = make("button", { type: "button", className: "link", onclick }, "Go on with that");
  renew("tip", `You also have work on “${name}” from ${when(earlier.time)}. `, link);
}

onChange("view", () => state.view === "start" && draw().catch(report));
onChange("entry", () => renew("tip"));
