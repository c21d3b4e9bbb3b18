// Files on their way to papu and to the user. The tab keeps a copy of those that the work needs, so
// that it can be downloaded whole while papu is down.

import { ask, Fault } from "./api.js";
import { make } from "./dom.js";

/** @import { Entry } from "./state.js" */
/** @typedef {{name: string, base64: string}} Encoded */

/** papu's limits in bytes, once it has said them, and what to say past the first. */
export const limits = { files: Infinity, work: Infinity, refusal: "" };
/** How long the browser gets to start saving a download, in milliseconds. */
const SAVING = 60_000;
/** How downloaded work ends its name. */
export const WORK_ENDING = ".papu.json";

/** @type {Map<string, Promise<Encoded[] | null>>} */
const copies = new Map();

/** @returns {Promise<Encoded>} */
function encoded(/** @type {File} */ file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => {
      const url = String(reader.result), start = url.indexOf(",");
      resolve({ name: file.name, base64: start < 0 ? "" : url.slice(start + 1) });
    };
    // A folder, or a file that has gone, fails here and not as if papu had.
    reader.onerror = () => reject(new Fault({ message: "the browser cannot read it" }));
    reader.readAsDataURL(new Blob([file]));
  });
}

/**
 * Sends files to a route.
 * @template Reply
 * @param {"files" | "attach"} route
 * @param {File[]} files
 * @param {AbortSignal} [signal]
 * @returns {Promise<Reply>}
 */
export async function upload(route, files, signal) {
  const most = files[0].name.endsWith(WORK_ENDING) ? limits.work : limits.files;
  if (files.reduce((sum, file) => sum + file.size, 0) > most) {
    throw new Fault({ message: limits.refusal });
  }
  return ask(route, await Promise.all(files.map(encoded)), signal);
}

/** What to call some files together. */
export const titleOf = (/** @type {File[]} */ [first, ...others]) =>
  others.length > 0 ? `${first.name} and ${others.length} more` : first.name;

/** The keys of the files that work needs. */
function keysOf(/** @type {Entry} */ { work, picking }) {
  const tables = [work?.source, picking].flatMap((own) => [own?.file, own?.prices?.file]);
  return [...tables, work?.stored, work?.log?.file].flatMap((key) => key ? [key] : []);
}

/** Fetches those of which the tab has no copy yet. */
export function copyFiles(/** @type {Entry} */ entry) {
  for (const key of keysOf(entry).filter((key) => !copies.has(key))) {
    copies.set(key, ask("attached", key).catch(() => null));
  }
}

export function forgetFiles() {
  copies.clear();
}

/** The copies that it has, by their keys, and whether that is all of them. */
export async function filesOf(/** @type {Entry} */ entry) {
  const all = await Promise.all(keysOf(entry).map(async (key) => [key, await copies.get(key)]));
  const found = all.filter(([, files]) => files);
  return { attached: Object.fromEntries(found), isWhole: found.length === all.length };
}

/**
 * @param {string} name
 * @param {string} text
 */
export function download(name, text) {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), SAVING);
  return `Downloaded ${name}.`;
}
