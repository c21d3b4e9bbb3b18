// From what papu has read to the work that is open.

import { paid } from "./answer.js";
import { Fault } from "./api.js";
import { carryOver, noteOrigins } from "./carry.js";
import { modelOf, textsOf } from "./draft.js";
import { reformCosts } from "./edits.js";
import { name } from "./fields.js";
import { describe, mayLose } from "./losses.js";
import { hasJudge, slotsOf, textOf } from "./model.js";
import { replaceOwn } from "./own.js";
import { expect } from "./picker.js";
import { sign } from "./review.js";
import { newId, save } from "./saving.js";
import { isAtWork, state, work } from "./state.js";
import { remember } from "./undo.js";
import { go } from "./views.js";

/** @import { Diagnostic } from "./api.js" */
/** @import { Draft, Vector } from "./draft.js" */
/** @import { Model } from "./model.js" */
/** @import { Picking } from "./picker.js" */
/** @import { Choices, Entry, Source, Work } from "./state.js" */

/**
 * @typedef {object} Drafted
 * @property {Draft} draft
 * @property {Diagnostic[]} diagnostics
 * @property {{file: string, choices: Choices, tables: string[]} | null} source
 *
 * @typedef {object} Opened It has one of these, but for the cases of a contract.
 * @property {Drafted} [problem]
 * @property {Picking} [table]
 * @property {Entry} [work]
 * @property {string} [file]
 * @property {Vector[]} [contract]
 * @property {string[]} [cases]
 */

/**
 * Opens new work.
 * @param {string} name
 * @param {Pick<Entry, "work" | "picking">} content
 */
function begin(name, { work, picking }) {
  go("work", { id: newId(), name, revision: null, work, picking });
  save();
}

/** @returns {Work} */
const bare = (/** @type {Model} */ model) => ({
  ...model,
  ...{ source: null, base: null, stored: null, log: null, notes: [] },
});

export const beginWith = (/** @type {string} */ name, /** @type {Model} */ model) =>
  begin(name, { work: bare(model), picking: null });

/**
 * @param {Drafted} problem
 * @param {Source | null} source
 * @param {number} [next] The number in its first identity.
 * @returns {Work}
 */
function workOf({ draft, diagnostics }, source, next) {
  const model = modelOf(draft, next),
    notes = diagnostics.map(({ kind, parts }) => ({ kind, parts }));
  // A log whose costs never vary gives ranges with no width, and the spread would overrule them.
  if (model.costs === "range" && textOf(model, "uncertainty") === "spread") {
    const costs = textsOf(model, "low", model.lists.actions);
    reformCosts(model, "one", costs.map((cost) => [cost, cost, cost]));
  }
  if (source) noteOrigins(model, source.choices);
  if (source && draft.lacks_rewards) {
    const example = (/** @type {string} */ id) => Number(textOf(model, `reward ${id}`));
    model.lists.outcomes.sort((one, other) => example(one) - example(other));
  }
  const base = source && structuredClone(model);
  return { ...bare(model), source, base, stored: draft.costs, notes };
}

/**
 * Takes the problem that the picked columns give. If they were picked before, the user's edits are
 * carried over, and any that cannot be are named first.
 * @param {Drafted} problem
 * @param {Source} source
 * @param {boolean} keepsEdits
 */
export async function accept(problem, source, keepsEdits) {
  const { entry } = state, earlier = entry?.work;
  if (!entry) return;
  const later = workOf(problem, source, earlier?.next);
  if (earlier?.base && earlier.source) {
    const [before, now] = [earlier.source.choices, source.choices];
    const isSameTable = keepsEdits && before.sheet === now.sheet;
    const isRenamed = String(before.names) !== String(now.names);
    const { model, base, lost } = carryOver(earlier.base, earlier, later, {
      isSameTable,
      isRenamed,
    });
    const log = earlier.log && !isSameTable ? [`the log “${earlier.log.name}”`] : [];
    const lead = "What you typed here does not carry over:";
    if (!await mayLose(lead, [...describe(earlier, lost), ...log], "Use the columns")) return;
    const { lists, costs, texts, next } = base;
    Object.assign(later, model, { base: structuredClone({ lists, costs, texts, next }) });
    if (isSameTable) later.log = earlier.log;
    remember("picking other columns");
  }
  Object.assign(entry, { work: later, picking: null });
  go("work");
  save();
}

/**
 * A contract is tried beside the recommended one or, after signing, is what was signed.
 * @param {Vector[]} vectors
 * @param {string[]} cases
 * @param {string} title
 */
function useContract(vectors, cases, title) {
  const refuse = (/** @type {string} */ message) => new Fault({ message });
  if (!state.entry?.work) {
    throw refuse("it holds a contract; open its problem first, and then drop it");
  }
  if (!isAtWork()) go("work");
  const slots = paid(), odd = vectors.find(({ payments }) => payments.length !== slots.length);
  if (odd) {
    const noun = hasJudge(work()) ? "cases" : "outcomes";
    throw refuse(
      `its contract is for another number of ${noun}: ${odd.payments.length}, and not ${slots.length}`,
    );
  }
  if (cases.length > 0 && String(cases) !== String(slots.map(name))) {
    throw refuse(`its payments are for other cases: ${cases.join(", ")}`);
  }
  if (state.view !== "after") return replaceOwn(`opening “${title}”`, vectors, slots);
  if (vectors.length > 1) {
    throw refuse("it has several lists of payments; type the one that applied");
  }
  sign(slotsOf(work()).map((slot) => vectors[0].payments[slots.indexOf(slot)] ?? ""));
}

/**
 * @param {Opened} opened
 * @param {string} name
 */
export function show({ problem, table, work, contract, cases }, name) {
  if (contract) useContract(contract, cases ?? [], name);
  if (work) begin(work.name, work);
  if (problem) {
    const { source: from } = problem;
    const source = from && { file: from.file, choices: from.choices, prices: null };
    const work = workOf(problem, source), way = { options: [{ name: "sheet", form: "bare" }] };
    const others = { kind: "input", parts: [way, " leads to the file's other tables"] };
    if (from && from.tables.length > 1) work.notes.push(others);
    begin(name, { work, picking: null });
  }
  if (table) {
    expect(table);
    begin(name, {
      work: null,
      picking: { file: table.file, choices: table.choices, prices: null },
    });
  }
}
