// The problem as a grid that can be edited.

import { byId, cellInput, make, named, navigate, redraw, removeButton, table } from "./dom.js";
import { explain, markCell, notify, scrollToFault, withoutPlace } from "./messages.js";
import * as sheet from "./sheet.js";
import { changed, onChange, work } from "./state.js";
import { remember } from "./undo.js";

/** @import { Place } from "./api.js" */
/** @import { Column, Kind, Row } from "./state.js" */

/** About how many cells are on the page at once. Other rows are on further pages. */
const CELLS = 2000;
/** Messages count rows from 1, and the header is the first. */
const FIRST_ROW = 2;

/** @type {Record<Kind, {title: string, group: string}>} */
const KINDS = {
  type: { title: "type", group: "" },
  action: { title: "action", group: "" },
  outcome: { title: "", group: "outcome" },
  cost: { title: "cost", group: "agent's" },
  low: { title: "low", group: "cost" },
  high: { title: "high", group: "cost" },
  scenario: { title: "", group: "cost if" },
  weight: { title: "weight", group: "type's" },
};

const frame = byId("grid");
const pages = /** @type {HTMLSelectElement} */ (byId("page"));
let page = 0;

const perPage = () => Math.max(5, Math.floor(CELLS / work().draft.sheet.columns.length));
const titleOf = (/** @type {Column} */ { kind, name }) => KINDS[kind].title || name;
const isText = (/** @type {Column} */ { kind }) => kind === "type" || kind === "action";
/** The name of a cell's field. The header is row -1. */
const nameOf = (/** @type {number} */ row, /** @type {number} */ column) => `cell ${row} ${column}`;

/**
 * What kind of column it is, above its title. One of several outcomes or scenarios can be removed.
 * @param {Column} column
 * @param {number} at
 * @param {Column[]} all
 */
function group(column, at, all) {
  const parts = make("div", { className: "cell" }, KINDS[column.kind].group);
  const hasPeers = [all[at - 1], all[at + 1]].some((other) => other?.kind === column.kind);
  if (hasPeers && work().draft.costs === null) {
    parts.append(removeButton(`Remove the ${column.kind} ${column.name}`, () => {
      sheet.removeColumn(at);
      reshaped(-1, sheet.columnOf(column.kind));
    }));
  }
  return make("td", { className: "group" }, parts);
}

/**
 * @param {Column} column
 * @param {number} at
 */
function heading(column, at) {
  const about = { scope: "col", className: isText(column) ? "text" : "" };
  if (KINDS[column.kind].title) return make("th", about, titleOf(column));
  const label = `Name of ${column.kind} ${at + 1 - sheet.columnOf(column.kind)}`;
  const input = cellInput(nameOf(-1, at), label, column.name, (text) => {
    column.name = text;
    changed("value");
  });
  return make("th", about, make("div", { className: "cell" }, input));
}

/**
 * @param {Row} row
 * @param {number} place
 * @param {boolean} canGo
 */
function line(row, place, canGo) {
  const { columns } = work().draft.sheet, names = sheet.columnOf("action");
  const cells = columns.map((column, at) => {
    const className = isText(column) ? "text" : "";
    if (!sheet.isFilled(row, column)) {
      return at === names ? make("th", { scope: "row", className }, row.kind) : make("td");
    }
    const label = at === names
      ? `Name of the action in row ${place + FIRST_ROW}`
      : `${row.cells.slice(0, names + 1).join(" ").trim()}, ${titleOf(column)}`;
    const input = cellInput(nameOf(place, at), label, row.cells[at], (text) => {
      row.cells[at] = text;
      if (row.kind === "reward") keepRewards();
      changed("value");
    });
    return make("td", { className }, make("div", { className: "cell" }, input));
  });
  const last = make("td");
  if (canGo && row.kind === "action") {
    last.append(removeButton(`Remove the action ${row.cells[names]}`, () => {
      sheet.removeAction(row);
      reshaped(Math.min(place, work().draft.sheet.rows.length - 1), names);
    }));
  }
  const number = make("td", { className: "number" }, String(place + FIRST_ROW));
  const className = row.kind === "reward"
    ? `reward${work().draft.lacks_rewards ? " example" : ""}`
    : "";
  const made = make("tr", { className }, number, ...cells, last);
  made.dataset.row = String(place);
  return made;
}

function drawGrid() {
  const { draft: { sheet: { columns, rows }, costs, lacks_rewards } } = work();
  const size = perPage(), count = Math.ceil(rows.length / size), names = sheet.columnOf("action");
  page = Math.min(page, count - 1);
  const actions = rows.filter((row) => row.kind === "action");
  const hasTypes = sheet.columnOf("type") >= 0;
  const left = hasTypes ? new Set(actions.map((row) => row.cells[names])).size : actions.length;
  const lines = rows.slice(page * size, (page + 1) * size)
    .map((row, at) => line(row, page * size + at, costs === null && left > 1));
  const titles = [make("td", { className: "number" }, "1"), ...columns.map(heading), make("td")];
  const groups = [make("td"), ...columns.map(group), make("td")];
  redraw(frame, table([groups, titles], lines));

  const span = (/** @type {number} */ at) =>
    `${at * size + FIRST_ROW} to ${Math.min(rows.length, (at + 1) * size) + FIRST_ROW - 1}`;
  pages.replaceChildren(...Array.from({ length: count }, (_, at) => new Option(span(at))));
  pages.selectedIndex = page;
  const hasOneCost = sheet.columnOf("cost") >= 0 && !hasTypes;
  byId("pages").hidden = count < 2;
  byId("example-rewards").hidden = !lacks_rewards;
  byId("stored-costs").hidden = costs === null;
  byId("add-action").hidden = byId("add-outcome").hidden = costs !== null;
  byId("add-range").hidden = !hasOneCost;
  byId("add-scenario").hidden = !hasOneCost && sheet.columnOf("scenario") < 0;
}

/**
 * Turns to a row's page, and gives the field of the cell, or else the first of its row.
 * @param {number} row
 * @param {number | null} column
 */
function reveal(row, column) {
  const wanted = row < 0 ? page : Math.floor(row / perPage());
  if (wanted !== page) {
    page = wanted;
    drawGrid();
  }
  const first = () => frame.querySelector(`[data-row="${row}"] input`);
  return /** @type {HTMLInputElement | null} */ (named(frame, nameOf(row, column ?? -1)) ??
    first());
}

/**
 * Shows the grid after a change of its shape, and goes to a cell.
 * @param {number} row
 * @param {number} column
 */
function reshaped(row, column) {
  changed("shape", "value");
  const input = reveal(row, column);
  input?.focus();
  input?.select();
}

function keepRewards() {
  work().draft.lacks_rewards = false;
  frame.querySelector(".example")?.classList.remove("example");
  // The note keeps its room until the grid is drawn again, so that the cells stay under the cursor.
  byId("example-rewards").style.visibility = "hidden";
}

/**
 * Shows a message at its cell, if that is on this page. Gives a function that goes there.
 * @param {Place} place
 * @param {import("./api.js").Part[]} message
 */
export function markPlace({ row, column }, message) {
  const at = (row ?? 1) - FIRST_ROW;
  const mark = () => {
    const found = frame.querySelector(at < 0 ? "thead tr:last-child" : `[data-row="${at}"]`);
    if (!(found instanceof HTMLTableRowElement) || frame.querySelector("tr.message")) return;
    const input = column === null ? null : named(frame, nameOf(at, column));
    const title = input && at >= 0 ? `“${titleOf(work().draft.sheet.columns[column ?? 0])}”: ` : "";
    markCell(found, input, explain([title, ...withoutPlace(message)], byId("controls")));
    scrollToFault(frame, found, input);
  };
  mark();
  return () => {
    const input = reveal(at, column);
    mark();
    input?.focus();
  };
}

/** Such as `Row 4, “late”`. */
export function describePlace(/** @type {Place} */ { row, column }) {
  const title = row !== 1 && row !== null && work().draft.sheet.columns[column ?? -1];
  return `Row ${row ?? 1}${title ? `, “${titleOf(title)}”` : ""}`;
}

/** Spreads several cells from a spreadsheet over the grid, from the one that has the focus. */
function paste(/** @type {ClipboardEvent} */ event) {
  const text = event.clipboardData?.getData("text/plain").replace(/[\r\n]+$/, "") ?? "";
  if (!(event.target instanceof HTMLInputElement) || !/[\t\r\n]/.test(text)) return;
  event.preventDefault();
  const [row, column] = event.target.name.split(" ").slice(1).map(Number);
  const block = text.split(/\r\n?|\n/).map((cells) => cells.split("\t"));
  const refusal = sheet.pasteBlock(block, row, column);
  notify(refusal);
  if (refusal) return;
  if (row <= 0 && row + block.length > 0) work().draft.lacks_rewards = false;
  reshaped(row, column);
}

navigate(frame, () => byId("work").querySelector("#grid-tools button:not([hidden]), :checked"));
frame.addEventListener("paste", paste);
pages.onchange = () => {
  page = pages.selectedIndex;
  drawGrid();
};
byId("add-action").onclick = () => reshaped(sheet.addAction(), sheet.columnOf("action"));
byId("add-outcome").onclick = () => reshaped(-1, sheet.addOutcome());
byId("add-range").onclick = () => reshaped(1, sheet.addRange());
byId("add-scenario").onclick = () => reshaped(-1, sheet.addScenario());
byId("keep-rewards").onclick = () => {
  remember("keeping the rewards");
  work().draft.lacks_rewards = false;
  reshaped(0, sheet.columnOf("outcome"));
};
onChange("shape", () => {
  byId("example-rewards").style.visibility = "";
  drawGrid();
});
onChange("view", () => page = 0);
