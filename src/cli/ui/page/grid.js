// The problem as a grid that can be edited.

import { blockIn, navigate } from "./cells.js";
import { byId, make, named, redraw, roundButton, table } from "./dom.js";
import { addNamed, addOutcome, makeRoom, move } from "./edits.js";
import { cellOf, fieldFor, live, name, pasteBlock, remover } from "./fields.js";
import { explain, markCell, notify, scrollToFault, withoutPlace } from "./messages.js";
import { isExample, keyAt, layoutOf, textOf } from "./model.js";
import { onChange, work } from "./state.js";
import { edit } from "./undo.js";

/** @import { Place } from "./api.js" */
/** @import { Column, Kind, Row } from "./model.js" */

/** About how many cells are on the page at once. Other rows are on further pages. */
const CELLS = 2000;
/** Messages count rows from 1, and the header is the first. */
const FIRST_ROW = 2;
/** The keys of the cells that the grid shows. */
const SHOWN = /^(name|reward|example|count|cost|low|high|weight) /;
/** papu's limit, once it has said it. */
export const limits = { actions: Infinity };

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
/** @type {ReturnType<typeof layoutOf>} */
let layout = { columns: [], rows: [] };

const perPage = () => Math.max(5, Math.floor(CELLS / layout.columns.length));
const titleOf = (/** @type {Column} */ { kind, id }) => id ? name(id) : KINDS[kind].title;
const isText = (/** @type {Column} */ { kind }) => kind === "type" || kind === "action";
/** The name of a cell's field. The header is row -1. */
const fieldAt = (/** @type {number} */ row, /** @type {number} */ column) =>
  `cell ${row} ${column}`;

/**
 * The buttons that move an identity within its list, and remove it.
 * @param {string} id
 * @param {"outcome" | "scenario" | "action"} noun
 */
function tools(id, noun) {
  const list = work().lists[`${noun}s`], isRow = noun === "action";
  if (list.length < 2 || work().costs === "stored") return [];
  /** @type {(by: -1 | 1, sign: string, way: string) => HTMLElement} */
  const mover = (by, sign, way) => {
    const button = roundButton(sign, "", () => {
      edit(`moving “${name(id)}”`, (work) => move(work, id, by));
      if (!frame.contains(document.activeElement)) goTo(`name ${id}`);
    });
    Object.assign(button, { name: `move ${id} ${by}`, disabled: !list[list.indexOf(id) + by] });
    return live(button, () => button.title = button.ariaLabel = `Move ${name(id)} ${way}`);
  };
  const neighbor = list[list.indexOf(id) + 1] ?? list.at(-2);
  const movers = isRow ? [mover(-1, "↑", "up")] : [mover(-1, "←", "left"), mover(1, "→", "right")];
  // The focus goes to a cell but selects nothing, so that a stray key replaces no name.
  return [...movers, remover(id, noun, SHOWN, () => goTo(`name ${neighbor}`, false))];
}

/** What kind of column it is, above its title. */
function group(/** @type {Column} */ { kind, id }) {
  const buttons = id && (kind === "outcome" || kind === "scenario") ? tools(id, kind) : [];
  const word = make("span", {}, KINDS[kind].group);
  return Object.assign(cellOf(word, ...buttons), { className: "group" });
}

/**
 * @param {Column} column
 * @param {number} at
 */
function heading(column, at) {
  const about = { scope: "col", className: isText(column) ? "text" : "" };
  if (!column.id) return make("th", about, titleOf(column));
  const number = at + 1 - layout.columns.findIndex(({ kind }) => kind === column.kind);
  const label = () => `Name of ${column.kind} ${number}`;
  const input = fieldFor(`name ${column.id}`, fieldAt(-1, at), label);
  return make("th", about, make("div", { className: "cell" }, input));
}

/**
 * @param {Row} row
 * @param {number} place
 */
function line(row, place) {
  const whose = () => [row.type && name(row.type), row.action ? name(row.action) : row.kind];
  const cells = layout.columns.map((column, at) => {
    const className = isText(column) ? "text" : "", key = keyAt(row, column);
    if (!key) {
      return column.kind === "action"
        ? make("th", { scope: "row", className }, row.kind)
        : make("td");
    }
    const label = () =>
      isText(column)
        ? `Name of the ${column.kind} in row ${place + FIRST_ROW}`
        : `${whose().join(" ").trim()}, ${titleOf(column)}`;
    return Object.assign(cellOf(fieldFor(key, fieldAt(place, at), label)), { className });
  });
  const last = cellOf(...row.action ? tools(row.action, "action") : []);
  const number = make("td", { className: "number" }, String(place + FIRST_ROW));
  const made = make(
    "tr",
    { className: row.kind === "reward" ? "reward" : "" },
    number,
    ...cells,
    last,
  );
  made.dataset.row = String(place);
  return made;
}

function drawGrid() {
  const { columns, rows } = layout = layoutOf(work());
  const size = perPage(), count = Math.ceil(rows.length / size);
  page = Math.min(page, count - 1);
  const lines = rows.slice(page * size, (page + 1) * size)
    .map((row, at) => line(row, page * size + at));
  const titles = [make("td", { className: "number" }, "1"), ...columns.map(heading), make("td")];
  redraw(frame, table([[make("td"), ...columns.map(group), make("td")], titles], lines));

  const span = (/** @type {number} */ at) =>
    `${at * size + FIRST_ROW} to ${Math.min(rows.length, (at + 1) * size) + FIRST_ROW - 1}`;
  pages.replaceChildren(...Array.from({ length: count }, (_, at) => new Option(span(at))));
  pages.selectedIndex = page;
  const isStored = work().costs === "stored";
  byId("pages").hidden = count < 2;
  byId("stored-costs").hidden = !isStored;
  byId("add-action").hidden = byId("add-outcome").hidden = isStored;
  markExamples();
}

const examples = () => work().lists.outcomes.filter((id) => isExample(work(), id));

function markExamples() {
  const left = examples();
  for (const input of frame.querySelectorAll(".reward input")) {
    const isOne = left.some((id) => input.getAttribute("data-key") === `reward ${id}`);
    input.closest("td")?.classList.toggle("example", isOne);
  }
  byId("example-rewards").hidden = left.length === 0;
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
  return /** @type {HTMLInputElement | null} */ (named(frame, fieldAt(row, column ?? -1)) ??
    first());
}

/** Goes to the first cell that has this key. */
export function goTo(/** @type {string} */ key, selects = true) {
  const columnIn = (/** @type {Row | undefined} */ row) =>
    layout.columns.findIndex((column) => keyAt(row, column) === key);
  const row = [undefined, ...layout.rows].findIndex((row) => columnIn(row) >= 0) - 1;
  const input = reveal(row, columnIn(layout.rows[row]));
  input?.focus();
  if (selects) input?.select();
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
    const input = column === null ? null : named(frame, fieldAt(at, column));
    const title = input && at >= 0 ? `“${titleOf(layout.columns[column ?? 0])}”: ` : "";
    markCell(found, input, explain([title, ...withoutPlace(message)], byId("work")));
    scrollToFault(frame, found, input);
  };
  mark();
  return () => {
    const input = reveal(at, column);
    mark();
    return input;
  };
}

/** Such as `Row 4, “late”`. */
export function describePlace(/** @type {Place} */ { row, column }) {
  const title = row !== 1 && row !== null && layout.columns[column ?? -1];
  return `Row ${row ?? 1}${title ? `, “${titleOf(title)}”` : ""}`;
}

navigate(frame);
frame.addEventListener("paste", (event) => {
  const block = blockIn(event);
  if (!block || !(event.target instanceof HTMLInputElement)) return;
  const [row, column] = event.target.name.split(" ").slice(1).map(Number);
  if (block.length > Math.max(limits.actions + 1, layout.rows.length) + 1) {
    return notify(
      `a problem has at most ${limits.actions} actions; paste a log under “Open another”`,
    );
  }
  pasteBlock(block, (work) => makeRoom(work, block, row, column), /^(reward|weight|)$/i);
});
pages.onchange = () => {
  page = pages.selectedIndex;
  drawGrid();
};
byId("add-action").onclick = () =>
  goTo(`name ${edit("adding an action", (work) => addNamed(work, "actions"))}`);
byId("add-outcome").onclick = () => goTo(`name ${edit("adding an outcome", addOutcome)}`);
byId("keep-rewards").onclick = () => {
  const keys = examples().map((id) => `reward ${id}`);
  edit("keeping the rewards", (work) => keys.forEach((key) => work.texts[key] = textOf(work, key)));
  goTo(keys[0], false);
};
onChange("shape", drawGrid);
onChange("value", markExamples);
onChange("entry", () => page = 0);
