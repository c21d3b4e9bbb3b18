// Changes to the shape of the grid. They keep each outcome's terms and payments in step with it.

import { outcomes, work } from "./state.js";
import { remember } from "./undo.js";

/** @import { Column, Kind, Row } from "./state.js" */

/** papu's limit, once it has said it. */
export const limits = { actions: Infinity };

/** @param {Kind} kind */
export function columnOf(kind) {
  return work().draft.sheet.columns.findIndex((column) => column.kind === kind);
}

/** Whether a cell holds a value, unlike the cost of the rewards. */
export function isFilled(/** @type {Row} */ row, /** @type {Column} */ column) {
  if (row.kind === "action") return true;
  return column.kind === (row.kind === "reward" ? "outcome" : "scenario");
}

/**
 * The first name such as "outcome 3" that is free.
 * @param {string} word
 * @param {string[]} taken
 */
function freshName(word, taken) {
  let number = taken.length + 1;
  while (taken.includes(`${word} ${number}`)) number++;
  return `${word} ${number}`;
}

/**
 * @param {number} at
 * @param {Column} column
 * @param {(row: Row) => string} cell
 */
function insertColumn(at, column, cell) {
  const { columns, rows } = work().draft.sheet;
  columns.splice(at, 0, column);
  for (const row of rows) row.cells.splice(at, 0, isFilled(row, column) ? cell(row) : "");
}

/** Adds a row with empty numbers, or one for each type. Gives the place of the first. */
export function addAction() {
  remember("adding an action");
  const { columns, rows } = work().draft.sheet;
  const [names, types] = [columnOf("action"), columnOf("type")];
  const actions = rows.filter((row) => row.kind === "action");
  const name = freshName("action", [...new Set(actions.map((row) => row.cells[names]))]);
  const lasts = new Map(actions.map((row) => [row.cells[types], row]));
  const added = [...lasts.values()].map((last) => {
    const cells = columns.map(({ kind }, at) =>
      kind === "action" ? name : kind === "type" || kind === "weight" ? last.cells[at] : ""
    );
    rows.splice(rows.indexOf(last) + 1, 0, { kind: "action", cells });
    return rows[rows.indexOf(last) + 1];
  });
  return rows.indexOf(added[0]);
}

/** Removes an action, from every type. */
export function removeAction(/** @type {Row} */ row) {
  const { sheet } = work().draft, names = columnOf("action"), hasTypes = columnOf("type") >= 0;
  remember(`removing “${row.cells[names]}”`);
  const isSame = (/** @type {Row} */ other) =>
    hasTypes && other.kind === "action" && other.cells[names] === row.cells[names];
  sheet.rows = sheet.rows.filter((other) => other !== row && !isSame(other));
}

/** Adds an outcome that never happens, and gives its column. */
export function addOutcome() {
  remember("adding an outcome");
  const { draft, own } = work(), at = columnOf("outcome") + outcomes().length;
  insertColumn(at, { kind: "outcome", name: freshName("outcome", outcomes()) }, () => "0");
  draft.terms.push({ floor: "", cap: "", tier: "" });
  for (const vector of own) vector.payments.push("");
  return at;
}

/** Removes an outcome or a scenario. */
export function removeColumn(/** @type {number} */ at) {
  const { draft: { sheet, terms }, own } = work(), outcome = at - columnOf("outcome");
  remember(`removing “${sheet.columns[at].name}”`);
  if (sheet.columns[at].kind === "outcome") {
    terms.splice(outcome, 1);
    for (const vector of own) vector.payments.splice(outcome, 1);
  }
  sheet.columns.splice(at, 1);
  for (const row of sheet.rows) row.cells.splice(at, 1);
}

/** Makes the one column of costs the two ends of a range, and gives the second. */
export function addRange() {
  const { sheet, fields } = work().draft, at = columnOf("cost");
  remember("the ranges");
  sheet.columns[at].kind = "low";
  insertColumn(at + 1, { kind: "high", name: "" }, (row) => row.cells[at]);
  fields.uncertainty = "table";
  return at + 1;
}

/** Adds a copy of the last column of costs, and gives its place. */
export function addScenario() {
  const { sheet: { columns }, fields } = work().draft, last = columns.length - 1;
  remember("the scenario");
  if (columns[last].kind === "cost") columns[last] = { kind: "scenario", name: "scenario 1" };
  const names = columns.filter(({ kind }) => kind === "scenario").map(({ name }) => name);
  const name = freshName("scenario", names);
  insertColumn(last + 1, { kind: "scenario", name }, (row) => row.cells[last]);
  fields.uncertainty = "table";
  return last + 1;
}

/**
 * Puts a block of cells into the grid, with more rows if it needs them. If the block does not fit,
 * nothing changes, and it gives the reason.
 * @param {string[][]} block
 * @param {number} top The row, which is -1 for the header.
 * @param {number} left
 */
export function pasteBlock(block, top, left) {
  const { sheet: { columns, rows }, costs } = work().draft;
  const advice = "to read them as a table of their own, paste them under “Open another”";
  const canGrow = costs === null && columnOf("type") < 0;
  const fits = (/** @type {string} */ text, /** @type {number} */ r, /** @type {number} */ c) => {
    const [row, column] = [rows[top + r], columns[left + c]];
    if (text.trim() === "") return true;
    if (!column) return false;
    if (top + r < 0) return column.kind === "outcome" || column.kind === "scenario";
    return row ? isFilled(row, column) || text.trim().toLowerCase() === row.kind : canGrow;
  };
  if (canGrow && block.length > limits.actions + 1) {
    return `a problem has at most ${limits.actions} actions; ${advice}`;
  }
  if (!block.every((line, r) => line.every((text, c) => fits(text, r, c)))) {
    return `those cells do not fit the grid from there; ${advice}`;
  }
  remember("the paste");
  while (canGrow && rows.length < top + block.length) {
    rows.push({ kind: "action", cells: columns.map(() => "") });
  }
  block.forEach((line, r) =>
    line.forEach((text, c) => {
      const [row, column] = [rows[top + r], columns[left + c]];
      if (column && top + r < 0) column.name = text.trim();
      else if (column && row && isFilled(row, column)) row.cells[left + c] = text.trim();
    })
  );
  return undefined;
}
