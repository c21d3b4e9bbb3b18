// Has papu save the work at every change. If that fails, the page says so and tries again.

import { ask, Fault, send } from "./api.js";
import { byId } from "./dom.js";
import { copyFiles, download, filesOf, forgetFiles, WORK_ENDING } from "./files.js";
import { notify } from "./messages.js";
import { changed, keep, onChange, recall, state } from "./state.js";

/** @import { Entry } from "./state.js" */

const FORMAT = "papu-work/1";
/** Where the tab keeps the requests that were under way as it was left. */
const UNSENT = "papu-unsent";
/** The milliseconds until a failed save is tried again. */
const RETRY = 2000;
/** A browser finishes a request for a page that has closed only if it has fewer bytes than this. */
const LAST_WORDS = 60_000;

export function newId() {
  const bytes = [...crypto.getRandomValues(new Uint8Array(16))];
  return bytes.map((byte) => byte.toString(16).padStart(2, "0")).join("");
}

const revision = { writer: newId(), number: 0 };
/**
 * The work that has changes to save, each with the number of its last.
 * @type {Map<Entry, number>}
 */
const unsaved = new Map();
/** @type {Promise<void> | null} */
let sending = null;
let hasFailed = false;
/** Whether papu writes to the disk. */
export const place = { isOnDisk: true };

function requestFor(/** @type {Entry} */ entry) {
  const { id, name, work, picking, revision: base } = entry;
  return { id, base, saved: { format: FORMAT, name, revision, work, picking } };
}

/** @param {Fault | null} fault */
function showStanding(fault) {
  hasFailed = fault !== null;
  const done = place.isOnDisk ? "Saved" : "Kept until papu ends";
  byId("saving").textContent = hasFailed ? "Not saved" : unsaved.size > 0 ? "Saving…" : done;
  byId("unsaved").hidden = !hasFailed;
  if (fault) {
    byId("unsaved-cause").textContent = `Your last edits are only in this tab: ${fault.message}.`;
  }
}

async function sendAll() {
  try {
    for (let next; (next = unsaved.entries().next().value);) {
      const [entry, number] = next;
      const reply = /** @type {{is_saved: boolean}} */ (await ask("save", requestFor(entry)));
      if (!reply.is_saved) fork(entry);
      else if (unsaved.get(entry) === number) unsaved.delete(entry);
    }
    showStanding(null);
  } catch (error) {
    showStanding(Fault.from(error));
    setTimeout(flush, RETRY);
  }
  sending = null;
}

/** Waits until all is saved, or has failed to be. */
export const flush = () => unsaved.size > 0 ? sending ??= sendAll() : sending;

/** Another tab has saved the same work, and neither may replace the other's. */
function fork(/** @type {Entry} */ entry) {
  Object.assign(entry, { id: newId(), name: `${entry.name} (copy)`, revision: null });
  if (entry !== state.entry) return;
  changed("view");
  notify("this work was changed in another tab, so what you do here is saved as a copy");
}

export function save() {
  if (!state.entry) return;
  unsaved.set(state.entry, ++revision.number);
  if (!hasFailed) {
    showStanding(null);
    flush();
  }
  copyFiles(state.entry);
}

/** Stops saving some work, which is about to be deleted. */
export async function abandon(/** @type {string} */ id) {
  for (const entry of unsaved.keys()) if (entry.id === id) unsaved.delete(entry);
  await sending;
}

/** Sends again what may not have arrived before a reload. */
export async function resend() {
  for (const request of /** @type {unknown[] | null} */ (recall(UNSENT)) ?? []) {
    await ask("save", request).catch(() => {/* The next edit says what is wrong. */});
  }
  keep(UNSENT, null);
}

/** This needs no papu. */
export async function downloadWork() {
  if (!state.entry) return "";
  const { name, work, picking } = state.entry, { attached, isWhole } = await filesOf(state.entry);
  const text = JSON.stringify({ format: FORMAT, name, work, picking, attached });
  const done = download(name.replace(/\.\w+$/, "") + WORK_ENDING, text + "\n");
  return isWhole ? done : `${done} It lacks a file that it was read from.`;
}

const lastRequests = () => [...unsaved.keys()].map(requestFor);
addEventListener("beforeunload", (event) => {
  if (hasFailed || new Blob([JSON.stringify(lastRequests())]).size > LAST_WORDS) {
    event.preventDefault();
  }
});
addEventListener("pagehide", () => {
  keep(UNSENT, lastRequests());
  for (const request of lastRequests()) send("save", request, { keepalive: true }).catch(() => {});
});
byId("rescue").onclick = downloadWork;
onChange("value", save);
onChange("picking", save);
onChange("entry", () => {
  forgetFiles();
  if (state.entry) copyFiles(state.entry);
  if (!hasFailed) showStanding(null);
});
