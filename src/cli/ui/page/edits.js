// Changes to the shape of a model.

import { setTexts } from "./draft.js";
import { add, emptyModel, isCost, keyAt, layoutOf, LISTS, nameOf, ownersOf } from "./model.js";
import { slotsOf, textOf } from "./model.js";

/** @import { Vector } from "./draft.js" */
/** @import { CostForm, List, Model } from "./model.js" */

/**
 * Adds an identity with the first name that is free, such as "outcome 3".
 * @param {Model} model
 * @param {List} list
 */
export function addNamed(model, list) {
  const taken = model.lists[list].map((id) => nameOf(model, id)), word = list.slice(0, -1);
  let number = taken.length + 1;
  while (taken.includes(`${word} ${number}`)) number++;
  const id = add(model, list);
  model.texts[`name ${id}`] = `${word} ${number}`;
  return id;
}

/** Adds an outcome that never happens. */
export function addOutcome(/** @type {Model} */ model) {
  const id = addNamed(model, "outcomes");
  model.texts[`example ${id}`] = "0";
  neverHappens(model, id);
  return id;
}

/**
 * Puts 0 into an outcome's cells that have no text.
 * @param {Model} model
 * @param {string} id
 */
export function neverHappens(model, id) {
  for (const row of layoutOf(model).rows.filter(({ kind }) => kind === "action")) {
    model.texts[keyAt(row, { kind: "outcome", id }) ?? ""] ??= "0";
  }
}

/** Adds a copy of the last scenario. */
export function addScenario(/** @type {Model} */ model) {
  const last = model.lists.scenarios.at(-1), id = addNamed(model, "scenarios");
  for (const word of ["weight", ...model.lists.actions.map((action) => `cost ${action}`)]) {
    setTexts(model, word, [id], [textOf(model, `${word} ${last}`)]);
  }
  return id;
}

/** Two outcomes and two actions, with no numbers. */
export function blankModel() {
  const model = emptyModel();
  setTexts(model, "name", [add(model, "outcomes"), add(model, "outcomes")], ["failure", "success"]);
  addNamed(model, "actions");
  addNamed(model, "actions");
  add(model, "vectors");
  model.texts.uncertainty = "spread";
  return model;
}

/** The keys of all that is said of an identity. */
export const keysOf = (/** @type {Model} */ model, /** @type {string} */ id) =>
  Object.keys(model.texts).filter((key) => key.split(" ").includes(id));

/**
 * Removes identities, with all that is said of them.
 * @param {Model} model
 * @param {string[]} ids
 */
export function remove(model, ids) {
  const gone = new Set(ids);
  for (const list of LISTS) model.lists[list] = model.lists[list].filter((id) => !gone.has(id));
  for (const key of Object.keys(model.texts)) {
    if (ownersOf(key).some((id) => gone.has(id))) delete model.texts[key];
  }
}

/**
 * @param {Model} model
 * @param {string} id
 * @param {-1 | 1} by
 */
export function move(model, id, by) {
  const list = Object.values(model.lists).find((ids) => ids.includes(id)) ?? [];
  const at = list.indexOf(id);
  if (list[at + by]) [list[at], list[at + by]] = [list[at + by], list[at]];
}

/**
 * Gives the costs another form, which then holds all their uncertainty unless it is one figure.
 * @param {Model} model
 * @param {CostForm} form
 * @param {string[][]} ends Each action's least cost, its middle and its most.
 */
export function reformCosts(model, form, ends) {
  const { actions, scenarios } = model.lists, { texts } = model;
  remove(model, scenarios);
  for (const key of Object.keys(texts).filter(isCost)) delete texts[key];
  delete texts["has-weights"];
  const [low, middle, high] = [0, 1, 2].map((at) => ends.map((own) => own[at]));
  model.costs = form;
  if (form === "one") {
    if (textOf(model, "uncertainty") === "table") texts.uncertainty = "spread";
    return setTexts(model, "cost", actions, middle);
  }
  texts.uncertainty = "table";
  if (form === "range") {
    setTexts(model, "low", actions, low);
    return setTexts(model, "high", actions, high);
  }
  const columns = String(low) === String(high)
    ? { "scenario 1": low, "scenario 2": low }
    : { "all low": low, "all middling": middle, "all high": high };
  for (const [name, costs] of Object.entries(columns)) {
    const id = add(model, "scenarios");
    texts[`name ${id}`] = name;
    setTexts(model, "cost", actions.map((action) => `${action} ${id}`), costs);
  }
}

/**
 * Replaces the user's own contract.
 * @param {Model} model
 * @param {Vector[]} vectors
 * @param {string[]} slots What their payments are for.
 */
export function setVectors(model, vectors, slots = slotsOf(model)) {
  remove(model, model.lists.vectors);
  for (const { item, chance, payments } of vectors) {
    const id = add(model, "vectors");
    setTexts(model, "item", [id], [item > 1 ? String(item) : ""]);
    setTexts(model, "chance", [id], [chance === "1" ? "" : chance]);
    setTexts(model, `pay ${id}`, slots, payments);
  }
}

/**
 * The keys for a block of cells in the grid, with more actions if it needs them. Null stands for a
 * cell that holds nothing.
 * @param {Model} model
 * @param {string[][]} block
 * @param {number} top The row, which is -1 for the header.
 * @param {number} left
 */
export function makeRoom(model, block, top, left) {
  const canGrow = model.costs !== "stored" && model.lists.types.length === 0;
  const missing = canGrow ? top + block.length - layoutOf(model).rows.length : 0;
  for (let count = 0; count < missing; count++) addNamed(model, "actions");
  const { columns, rows } = layoutOf(model);
  return block.map((line, r) =>
    line.map((_, c) => {
      const [row, column] = [rows[top + r], columns[left + c]];
      return column && (row || top + r < 0) ? keyAt(row, column) : null;
    })
  );
}
