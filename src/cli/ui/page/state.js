// The work that is open, and who hears of its changes. Keys with underscores are those of papu's
// requests.

import { draftOf } from "./draft.js";

/** @import { Draft } from "./draft.js" */
/** @import { Model } from "./model.js" */

/**
 * @typedef {{column: string, less: string}} Pick
 * @typedef {{row: number, column: number, text: string}} Correction
 * @typedef {{value: string, label: string, hint: string}} Choice
 *
 * @typedef {object} Choices Those that the script looks at. Others go by their controls' names.
 * @property {"totals" | "trials" | "tasks" | null} shape
 * @property {string[]} names
 * @property {Pick[]} outcomes
 * @property {Correction[]} corrections
 * @property {string[]} order
 * @property {"one" | "all" | null} cost_basis
 * @property {boolean} percent
 * @property {string} trials
 * @property {string} bins
 * @property {string} sheet
 * @property {string} header
 * @property {string} cost
 * @property {string} cost_high
 * @property {string} verdict
 *
 * @typedef {{name: string, file: string}} Attachment The file is a key of papu's.
 * @typedef {{file: string, choices: Choices, prices: Attachment | null}} Source
 * @typedef {Attachment & {choices: Record<string, string | boolean>}} Log
 *
 * @typedef {object} Extras
 * @property {Source | null} source The table that it was read from.
 * @property {Model | null} base What that gave, before any edit.
 * @property {string | null} stored The key of the costs, if no grid holds them.
 * @property {Log | null} log That of the period under review.
 * @property {import("./api.js").Diagnostic[]} notes What reading the table had to say.
 *
 * @typedef {Model & Extras} Work
 * @typedef {{writer: string, number: number}} Revision
 *
 * @typedef {object} Entry One piece of work, as it is saved.
 * @property {string} id
 * @property {string} name
 * @property {Revision | null} revision That which was opened.
 * @property {Work | null} work
 * @property {Source | null} picking
 *
 * @typedef {"start" | "picker" | "work" | "after"} View
 */

/** @type {{view: View, entry: Entry | null}} */
export const state = { view: "start", entry: null };

/**
 * What has changed: the `view`, the `entry` as a whole, the `shape` of its tables, a `name`, or any
 * `value`. `picking` is for its choices of columns, and `cases` for those that a contract pays by.
 * @typedef {"view" | "entry" | "shape" | "name" | "value" | "picking" | "cases"} Change
 */
const changes = new EventTarget();
/** @type {Draft | null} */
let latest = null;

/** @param {Change[]} kinds */
export function changed(...kinds) {
  latest = null;
  for (const kind of kinds) changes.dispatchEvent(new Event(kind));
}

/**
 * @param {Change} kind
 * @param {() => void} react
 */
export function onChange(kind, react) {
  changes.addEventListener(kind, react);
}

export function work() {
  if (!state.entry?.work) throw new Error("no problem is open");
  return state.entry.work;
}

/** The work as it goes to papu. */
export const draft = () => latest ??= draftOf(work());

/** Whether the work is in view. */
export const isAtWork = () => state.view === "work" || state.view === "after";

/**
 * Something that the tab has kept for itself over a reload.
 * @template Value
 * @param {string} key
 * @returns {Value | null}
 */
export function recall(key) {
  try {
    return JSON.parse(sessionStorage.getItem(key) ?? "null");
  } catch {
    return null;
  }
}

/**
 * Whether the browser had room for the value. If not, it forgets any earlier one.
 * @param {string} key
 * @param {unknown} value
 */
export function keep(key, value) {
  try {
    sessionStorage.removeItem(key);
    sessionStorage.setItem(key, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}
