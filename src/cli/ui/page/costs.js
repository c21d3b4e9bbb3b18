// The form of the costs in the grid: one for each action, a range, or scenarios.

import { ask, Fault } from "./api.js";
import { byId } from "./dom.js";
import { addScenario, reformCosts } from "./edits.js";
import { name } from "./fields.js";
import { goTo } from "./grid.js";
import { mayLose } from "./losses.js";
import { notify } from "./messages.js";
import { keyAt, layoutOf, textOf } from "./model.js";
import { draft, onChange, work } from "./state.js";
import { edit } from "./undo.js";

/** @import { CostForm } from "./model.js" */

/** Each action's cells of costs. */
function cells() {
  const { columns, rows } = layoutOf(work());
  const costs = columns.filter(({ kind }) => kind !== "action" && kind !== "outcome");
  return rows.filter((row) => row.action)
    .map((row) => costs.map((column) => textOf(work(), keyAt(row, column) ?? "")));
}

/** What the costs say now, and would not in another form. */
function lostIn(/** @type {CostForm} */ form) {
  const { costs, lists } = work(), uncertainty = textOf(work(), "uncertainty");
  const isBox = uncertainty === "spread" || (uncertainty === "table" && costs === "range");
  const lost = costs === "scenarios"
    ? lists.scenarios.map((id) => `the scenario “${name(id)}”`)
    : [];
  if (costs === "range" && form === "one") lost.push("each range, of which the middle stays");
  if (form === "scenarios" && isBox) {
    lost.push("that one cost may be low while another is high; add a scenario for each such case");
  }
  if (form === "range" && uncertainty === "scaled") lost.push("that the costs all move together");
  return lost;
}

/**
 * @param {CostForm} form
 * @param {string} what Follows "Undo".
 */
async function reform(form, what) {
  const rows = cells(), before = JSON.stringify(draft());
  try {
    /** @type {(string[] | null)[]} */
    const found = await ask("costs", { rows, fields: draft().fields });
    if (!await mayLose("In that form, the costs lose:", lostIn(form), "Change them")) return;
    if (JSON.stringify(draft()) !== before) return;
    // A cell that has no number yet goes along as it is.
    const ends = rows.map((own, at) => found[at] ?? [own[0], own[0], own[own.length - 1]]);
    edit(what, (work) => reformCosts(work, form, ends));
    const { columns, rows: lines } = layoutOf(work());
    goTo(keyAt(lines[1], columns[columns.length - 1]) ?? "");
  } catch (error) {
    notify(...Fault.from(error).parts);
  }
}

function draw() {
  const { costs, lists } = work(), isFixed = costs === "stored" || lists.types.length > 0;
  byId("one-cost").hidden = isFixed || costs === "one";
  byId("add-range").hidden = isFixed || costs === "range";
  byId("add-scenario").hidden = isFixed;
  byId("weigh").hidden = costs !== "scenarios" && lists.types.length === 0;
  const verb = textOf(work(), "has-weights") ? "Leave out the weights of" : "Weigh";
  byId("weigh").textContent = `${verb} the ${lists.types.length > 0 ? "types" : "scenarios"}`;
}

byId("one-cost").onclick = () => reform("one", "the single costs");
byId("add-range").onclick = () => reform("range", "the ranges");
byId("add-scenario").onclick = () =>
  work().costs === "scenarios"
    ? goTo(`name ${edit("the scenario", addScenario)}`)
    : reform("scenarios", "the scenarios");
byId("weigh").onclick = () =>
  edit("the weights", ({ texts, lists }) => {
    texts["has-weights"] = texts["has-weights"] ? "" : "on";
    for (const id of [...lists.types, ...lists.scenarios]) texts[`weight ${id}`] ??= "1";
  });
onChange("shape", draw);
