// The user's work. It is saved in the tab's own storage at every change, so a reload loses nothing,
// and it ends with the tab. Keys with underscores are those of papu's requests.

/**
 * @typedef {"type" | "action" | "outcome" | "cost" | "low" | "high" | "scenario" | "weight"} Kind
 * @typedef {{kind: Kind, name: string}} Column
 * @typedef {{kind: "reward" | "weight" | "action", cells: string[]}} Row
 * @typedef {{floor: string, cap: string, tier: string}} OutcomeTerms
 * @typedef {{item: number, chance: string, payments: string[]}} Vector
 * @typedef {{column: string, less: string}} Pick
 * @typedef {{row: number, column: number, text: string}} Correction
 * @typedef {{value: string, label: string, hint: string}} Choice
 *
 * @typedef {object} Draft
 * @property {{columns: Column[], rows: Row[]}} sheet
 * @property {string | null} costs The key of the costs that papu holds, if the grid has none.
 * @property {boolean} lacks_rewards Whether they are still papu's examples.
 * @property {Record<string, string>} fields
 * @property {OutcomeTerms[]} terms
 * @property {object} [deal] The file's deal, which only papu reads.
 *
 * @typedef {object} Choices
 * @property {"totals" | "trials" | "tasks" | null} shape
 * @property {string[]} names
 * @property {Pick[]} outcomes
 * @property {Correction[]} corrections
 * @property {boolean} percent
 * @property {boolean | null} rest_is_best
 * @property {string} trials
 * @property {string} bins
 * @property {string} sheet
 * @property {string} cost
 * @property {string} cost_high
 *
 * @typedef {{name: string, file: string, choices: Choices}} Source
 *
 * @typedef {object} Work
 * @property {string} name
 * @property {number} opened When that was, which tells it from other work.
 * @property {Draft} draft
 * @property {import("./api.js").Diagnostic[]} notes What reading the file had to say.
 * @property {string[]} titles The outcomes' names as they were read.
 * @property {Source | null} source The table that its columns were picked from.
 * @property {Vector[]} own The user's own contract.
 *
 * @typedef {object} State
 * @property {string} token That of the run of papu which the tab last spoke to.
 * @property {"start" | "picker" | "work"} view
 * @property {string} pasted
 * @property {Source | null} picking
 * @property {Work | null} work
 */

const KEY = "papu-work/2";

/** @type {State} */
export const state = {
  ...{ token: "", view: "start", pasted: "", picking: null, work: null },
  ...recall(KEY),
};

/**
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

let isSaved = true;

/** If room is short, the last answer and the steps to undo give way to the work. */
export function save() {
  isSaved = keep(KEY, state);
  if (isSaved) return;
  try {
    sessionStorage.clear();
  } catch {
    return;
  }
  isSaved = keep(KEY, state);
}

// If the browser would not keep the work, it asks before the page is left.
addEventListener("beforeunload", (event) => {
  if (!isSaved) event.preventDefault();
});

/**
 * What has changed: the `view` or the whole work, the `shape` of the grid, a `value` of the problem
 * or the search, or the user's `own` contract.
 * @typedef {"view" | "shape" | "value" | "own"} Change
 */
const changes = new EventTarget();

/** @param {Change[]} kinds */
export function changed(...kinds) {
  save();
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
  if (!state.work) throw new Error("no problem is open");
  return state.work;
}

/** The outcomes' names, in order. */
export function outcomes() {
  const { columns } = work().draft.sheet;
  return columns.filter((column) => column.kind === "outcome").map((column) => column.name);
}
