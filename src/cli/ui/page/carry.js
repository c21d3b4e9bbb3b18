// Carries the user's edits over when a table is read again with other choices. It is a three-way
// merge of what was read then, what the user made of it, and what is read now. Where both changed a
// text, the table wins, and the user's is named as lost.

import { neverHappens } from "./edits.js";
import { isCost, LISTS, nameOf, ownersOf, textOf } from "./model.js";

/** @import { List, Model } from "./model.js" */
/** @import { Choices } from "./state.js" */

/** The lists that come from a table. */
const READ = /** @type {List[]} */ (["outcomes", "actions", "types", "scenarios"]);
/** The keys of what was seen of one agent, which say nothing of another table's. */
const EVIDENCE = /^(today|signed|seen)/;

/**
 * Notes where in its table each identity comes from, so that it is known when that is read again.
 * @param {Model} model
 * @param {Choices} choices
 */
export function noteOrigins(model, { sheet, shape, outcomes }) {
  const picked = outcomes.map(({ column }) => column);
  for (const list of [...READ, /** @type {List} */ ("verdicts")]) {
    for (const id of model.lists[list]) {
      const name = nameOf(model, id);
      let origin = list === "verdicts" ? [] : [sheet];
      if (list === "outcomes") {
        // "true" in another column is another outcome, and so is what other columns leave over.
        const isRest = shape === "totals" && name === "other" && !picked.includes(name);
        origin = shape === "trials" ? [picked[0]] : isRest ? picked.toSorted() : [];
      }
      model.texts[`origin ${id}`] = JSON.stringify([name, ...origin]);
    }
  }
}

/**
 * For each identity that is read now, the one that it had then, if it had one.
 * @param {Model} base
 * @param {Model} fresh
 * @param {boolean} isRenamed Whether other columns name the same rows.
 */
function recognize(base, fresh, isRenamed) {
  /** @type {Map<string, string>} */
  const known = new Map();
  /** @type {(list: List, mark: (model: Model, id: string) => string) => void} */
  const pair = (list, mark) => {
    const taken = new Set(known.values());
    const [olds, news] = [base, fresh].map((model) => {
      const free = model.lists[list].filter((id) => !taken.has(id) && !known.has(id));
      return Map.groupBy(free, (id) => mark(model, id));
    });
    for (const [key, ids] of news) {
      const same = olds.get(key);
      if (key && ids.length === 1 && same?.length === 1) known.set(ids[0], same[0]);
    }
  };
  const origin = (/** @type {Model} */ model, /** @type {string} */ id) =>
    textOf(model, `origin ${id}`);
  for (const list of LISTS.filter((list) => list !== "actions")) pair(list, origin);
  const shared = fresh.lists.outcomes.filter((id) => known.has(id));
  const counts = (/** @type {Model} */ model, /** @type {string} */ action) =>
    shared.map((id) => textOf(model, `count ${action} ${model === base ? known.get(id) : id}`))
      .join(" ").trim();
  if (isRenamed) pair("actions", counts);
  pair("actions", origin);
  return known;
}

/**
 * @param {Model} model
 * @param {Map<string, string>} known
 * @returns {Model}
 */
function relabelled(model, known) {
  const label = (/** @type {string} */ id) => known.get(id) ?? id, lists = { ...model.lists };
  for (const list of LISTS) lists[list] = lists[list].map(label);
  const entries = Object.entries(model.texts)
    .map(([key, text]) => [key.split(" ").map(label).join(" "), text]);
  return { ...model, lists, texts: Object.fromEntries(entries) };
}

/**
 * One list. What the user added stays, and what the user removed stays away. The user's order holds
 * unless the table's has changed.
 * @param {string[]} old
 * @param {string[]} mine
 * @param {string[]} theirs
 */
function mergedList(old, mine, theirs) {
  const [was, has, gets] = [old, mine, theirs].map((ids) => new Set(ids));
  const isReordered = String(old.filter((id) => gets.has(id))) !==
    String(theirs.filter((id) => was.has(id)));
  const added = mine.filter((id) => !was.has(id));
  if (isReordered) return [...theirs.filter((id) => has.has(id) || !was.has(id)), ...added];
  const merged = mine.filter((id) => gets.has(id) || !was.has(id));
  let after = -1;
  for (const id of theirs) {
    if (!was.has(id)) merged.splice(++after, 0, id);
    else if (has.has(id)) after = merged.indexOf(id);
  }
  return merged;
}

/**
 * Whether the table still has the same costs, for each action that it still has.
 * @param {Model} base
 * @param {Model} fresh
 */
function hasSameCosts(base, fresh) {
  const known = new Set(base.lists.actions);
  const isKnown = (/** @type {string} */ key) => ownersOf(key).some((id) => known.has(id));
  return base.costs === fresh.costs && Object.keys(fresh.texts).filter(isCost).filter(isKnown)
    .every((key) => fresh.texts[key] === base.texts[key]);
}

/**
 * Gives the merged model, the base for the next time, and the keys of the user's texts that are lost.
 * @param {Model} base As it was read then.
 * @param {Model} edited
 * @param {Model} read As it is read now, with new identities.
 * @param {{isSameTable: boolean, isRenamed: boolean}} change
 */
export function carryOver(base, edited, read, { isSameTable, isRenamed }) {
  const fresh = relabelled(read, recognize(base, read, isSameTable && isRenamed));
  const lists = { ...fresh.lists, vectors: edited.lists.vectors };
  for (const list of LISTS.filter((list) => list !== "vectors")) {
    const merged = mergedList(base.lists[list], edited.lists[list], fresh.lists[list]);
    if (isSameTable || list === "verdicts") lists[list] = merged;
    if (lists[list].length === 0 && list !== "periods") lists[list] = fresh.lists[list];
  }
  // Costs that were put into another form are kept or replaced as a whole.
  const isReformed = edited.costs !== base.costs || edited.costs !== fresh.costs;
  const keepsForm = isSameTable && hasSameCosts(base, fresh);
  if (isReformed) lists.scenarios = (keepsForm ? edited : fresh).lists.scenarios;
  const isOfForm = (/** @type {string} */ key) =>
    isCost(key) || key === "uncertainty" || key === "has-weights" || /^(name|weight) s/.test(key);

  const alive = new Set(Object.values(lists).flat());
  /** @type {Model} */
  const model = { lists, costs: (keepsForm ? edited : fresh).costs, texts: {}, next: fresh.next };
  const lost = [];
  for (const key of new Set([...Object.keys(edited.texts), ...Object.keys(fresh.texts)])) {
    const [old, mine, theirs] = [base, edited, fresh].map(({ texts }) => texts[key] ?? "");
    const owners = ownersOf(key), isEdited = mine !== old;
    // Another table's own figure wins, even if the first table had the same.
    const isFree = isSameTable || key.startsWith("name ") || owners.length === 0 || theirs === "";
    let text = isEdited && theirs === old && isFree ? mine : theirs;
    if (isReformed && isOfForm(key)) text = keepsForm ? mine : theirs;
    if (!owners.every((id) => alive.has(id)) || (!isSameTable && EVIDENCE.test(key))) text = "";
    if (text) model.texts[key] = text;
    if (isEdited && mine && text !== mine && !key.startsWith("example ")) lost.push(key);
  }
  const added = lists.outcomes.filter((id) => !fresh.lists.outcomes.includes(id));
  for (const id of added) neverHappens(model, id);
  return { model, base: fresh, lost };
}
