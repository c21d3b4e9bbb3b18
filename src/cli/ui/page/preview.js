// The first rows of a foreign table, with what each column was picked for. A cell can be corrected.

import { blockIn, navigate, placesFrom } from "./cells.js";
import { byId, cellInput, make, named, redraw, table } from "./dom.js";
import { clearFaults, explain, markCell, notify, scrollToFault, withoutPlace } from "./messages.js";

/** @import { Part, Place } from "./api.js" */
/** @import { Choices } from "./state.js" */

/**
 * @typedef {object} Preview
 * @property {[number, string][]} columns Each one's index and title.
 * @property {[number, string[]][]} rows Each one's number and cells.
 * @property {number} count
 * @property {string[]} titles Of all the columns, of which only the first may be shown.
 * @property {boolean} asks_cost_basis
 * @property {boolean} has_titled_costs
 * @property {Place | null} place Where the error is.
 */

const frame = byId("preview");
/** What is drawn. While that stays the same, so do the fields, in which the user may be typing. */
let drawn = "";

/**
 * @param {Choices} choices
 * @param {string} title
 */
function roleOf(choices, title) {
  const { shape, names, outcomes, trials } = choices, isTotals = shape === "totals";
  const costs = [choices.cost, isTotals && choices.cost_high];
  const picks = shape === "trials" ? outcomes.slice(0, 1) : outcomes;
  if (!title) return "";
  if (picks.some(({ column, less }) => column === title || (isTotals && less === title))) {
    return shape === "tasks" ? "action" : "outcome";
  }
  if (shape === "tasks") return "";
  if (names.includes(title)) return "names";
  return costs.includes(title) ? "cost" : isTotals && trials === title ? "trials" : "";
}

/**
 * @param {Preview} preview
 * @param {(row: number, column: number, text: string) => void} correct
 */
function draw({ columns, rows }, correct) {
  const lines = rows.map(([row, texts]) => {
    const cells = columns.map(([column, title], at) => {
      const input = cellInput(`${row} ${column}`, `Row ${row}, ${title}`, texts[at]);
      input.oninput = () => correct(row, column, input.value);
      // The table is one stop for the Tab key, on the way to the choices. Arrows move within it.
      if (row !== rows[0][0] || at > 0) input.tabIndex = -1;
      return make("td", { className: "text" }, make("div", { className: "cell" }, input));
    });
    const line = make("tr", {}, make("td", { className: "number" }, String(row)), ...cells);
    line.dataset.row = String(row);
    return line;
  });
  const roles = columns.map(() => make("td", { className: "group" }));
  const titles = columns.map(([, title]) => make("th", { scope: "col", className: "text" }, title));
  redraw(frame, table([[make("td"), ...roles], [make("td"), ...titles]], lines));
}

export function clearPreview() {
  drawn = "";
  frame.replaceChildren();
  byId("preview-count").replaceChildren();
}

/**
 * @param {Preview} preview
 * @param {Choices} choices
 * @param {Part[]} message The error, if there is one.
 * @param {(row: number, column: number, text: string) => void} correct
 */
export function showPreview(preview, choices, message, correct) {
  const { columns, rows, count, place } = preview;
  const layout = JSON.stringify([columns, rows.map(([row]) => row)]);
  if (layout !== drawn) draw(preview, correct);
  drawn = layout;
  clearFaults(frame);
  const roles = columns.map(([, title]) => roleOf(choices, title));
  frame.querySelectorAll("tr").forEach((line, at) =>
    roles.forEach((role, column) => {
      line.cells[column + 1].classList.toggle("picked", role !== "");
      if (at === 0) line.cells[column + 1].textContent = role;
    })
  );
  const some = rows.length < count ? `${rows.length} of ` : "";
  byId("preview-count").textContent = `Showing ${some}${count} row${count === 1 ? "" : "s"}. ` +
    "You can correct a cell here, and the file stays as it is.";
  const line = frame.querySelector(`[data-row="${place?.row}"]`);
  if (!(line instanceof HTMLTableRowElement)) return;
  const input = named(frame, `${place?.row} ${place?.column}`);
  markCell(line, input, explain(withoutPlace(message), byId("choices")));
  if (input) input.tabIndex = 0;
  scrollToFault(frame, line, input);
}

navigate(frame);
frame.addEventListener("paste", (event) => {
  const block = blockIn(event);
  if (!block || !(event.target instanceof HTMLInputElement)) return;
  const places = placesFrom(event.target);
  const cells = block.flatMap((line, r) =>
    line.map((text, c) => ({ text, input: places[r]?.[c] }))
  );
  if (cells.some(({ input }) => !input)) return notify("those cells do not fit from there");
  for (const { text, input } of cells) {
    if (input) Object.assign(input, { value: text }).dispatchEvent(new Event("input"));
  }
});
