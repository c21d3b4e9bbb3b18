// Between the model and a draft, which is what papu's routes take and give. A draft has the same
// texts in lists, by their places.

import { add, DEFAULTS, emptyModel, hasJudge, isExample, keyAt, layoutOf } from "./model.js";
import { matricesOf, slotsOf, textOf } from "./model.js";

/** @import { Kind, List, Model, Row } from "./model.js" */

/**
 * @typedef {{floor: string, cap: string, tier: string}} Terms
 * @typedef {{item: number, chance: string, payments: string[]}} Vector
 * @typedef {{action: number | null, rows: string[][], checked: string[]}} Matrix
 * @typedef {{verdicts: string[], rates: string[], matrices: Matrix[], terms: Terms[]}} Judge
 * @typedef {{kind: Kind, name: string}[]} Columns
 *
 * @typedef {object} Period
 * @property {string} name
 * @property {string[]} payments
 * @property {string[]} counts
 * @property {boolean} declined
 * @property {string[]} rates
 *
 * @typedef {object} Draft
 * @property {{columns: Columns, rows: {kind: Row["kind"], cells: string[]}[]}} sheet
 * @property {string | null} costs The key of the costs that papu holds, if the grid has none.
 * @property {boolean} lacks_rewards Whether all are papu's examples, unless `examples` says which.
 * @property {number[]} examples
 * @property {boolean} has_deal
 * @property {Record<string, string>} fields
 * @property {Terms[]} terms
 * @property {{payment: string, count: string}[]} today
 * @property {Judge | null} judge
 * @property {Period[]} history
 */

export const TERMS = /** @type {const} */ (["floor", "cap", "tier"]);

/**
 * The texts whose keys are a word and each of some identities.
 * @param {Model} model
 * @param {string} word
 * @param {string[]} ids
 */
export const textsOf = (model, word, ids) => ids.map((id) => textOf(model, `${word} ${id}`));

/**
 * The other way round. An empty text takes no room.
 * @param {Model} model
 * @param {string} word
 * @param {string[]} ids
 * @param {string[]} texts
 */
export function setTexts(model, word, ids, texts) {
  ids.forEach((id, at) => {
    if (texts[at]) model.texts[`${word} ${id}`] = texts[at];
    else delete model.texts[`${word} ${id}`];
  });
}

/**
 * @param {Model & {stored: string | null}} model
 * @returns {Draft}
 */
export function draftOf(model) {
  const text = (/** @type {string | null} */ key) => key === null ? "" : textOf(model, key);
  const { columns, rows } = layoutOf(model), { outcomes, actions, verdicts, periods } = model.lists;
  const cell = (/** @type {Row} */ row, /** @type {(typeof columns)[0]} */ column) =>
    row.kind !== "action" && column.kind === "action" ? row.kind : text(keyAt(row, column));
  const terms = (/** @type {string} */ id) => {
    const [floor, cap, tier] = TERMS.map((word) => text(`${word} ${id}`));
    return { floor, cap, tier };
  };
  const matrix = (/** @type {string} */ whose) => ({
    action: whose ? actions.indexOf(whose.trim()) : null,
    rows: outcomes.map((outcome) => textsOf(model, `judge ${whose}${outcome}`, verdicts)),
    checked: whose ? textsOf(model, `checked ${whose.trim()}`, verdicts) : [],
  });
  const period = (/** @type {string} */ id) => {
    const isJudged = text(`judged ${id}`) !== "", slots = slotsOf(model, isJudged);
    return {
      name: text(`name ${id}`),
      payments: textsOf(model, `paid ${id}`, slots),
      counts: textsOf(model, `came ${id}`, slots),
      declined: text(`declined ${id}`) !== "",
      rates: isJudged ? textsOf(model, `rate ${id}`, verdicts) : [],
    };
  };
  const controls = Object.keys(model.texts).filter((key) => !key.includes(" ") && text(key) !== "");
  const fields = [...new Set([...Object.keys(DEFAULTS), ...controls])].sort();
  const examples = outcomes.flatMap((id, at) => isExample(model, id) ? [at] : []);
  return {
    sheet: {
      columns: columns.map((column) => ({
        kind: column.kind,
        name: text(keyAt(undefined, column)),
      })),
      rows: rows.map((row) => ({ kind: row.kind, cells: columns.map((one) => cell(row, one)) })),
    },
    costs: model.stored,
    lacks_rewards: false,
    examples,
    has_deal: true,
    fields: Object.fromEntries(fields.map((key) => [key, text(key)])),
    terms: outcomes.map(terms),
    today: outcomes.map((id) => ({
      payment: text(`today ${id}`),
      count: text(`today-count ${id}`),
    })),
    judge: !hasJudge(model) ? null : {
      verdicts: textsOf(model, "name", verdicts),
      rates: textsOf(model, "audit", verdicts),
      matrices: matricesOf(model).map(matrix),
      terms: slotsOf(model).map(terms),
    },
    history: periods.map(period),
  };
}

/**
 * @param {Draft} draft
 * @param {number} next The number in the first identity.
 */
export function modelOf(draft, next = 1) {
  const model = emptyModel(next), { lists, texts } = model, { judge } = draft;
  readSheet(model, draft.sheet);
  const { outcomes, verdicts, actions } = lists;
  for (const [at, id] of outcomes.entries()) {
    if (!(draft.examples.length > 0 ? draft.examples.includes(at) : draft.lacks_rewards)) continue;
    texts[`example ${id}`] = texts[`reward ${id}`];
    delete texts[`reward ${id}`];
  }
  Object.assign(texts, Object.fromEntries(Object.entries(draft.fields).filter(([, text]) => text)));
  setTexts(model, "today", outcomes, draft.today.map((own) => own.payment));
  setTexts(model, "today-count", outcomes, draft.today.map((own) => own.count));
  for (const word of TERMS) setTexts(model, word, outcomes, draft.terms.map((own) => own[word]));
  if (judge) {
    texts["has-judge"] = "on";
    setTexts(model, "name", judge.verdicts.map(() => add(model, "verdicts")), judge.verdicts);
    setTexts(model, "audit", verdicts, judge.rates);
    for (const word of TERMS) {
      setTexts(
        model,
        word,
        slotsOf(model),
        judge.terms.map((t) => t[word]),
      );
    }
    for (const { action, rows, checked } of judge.matrices) {
      const whose = action === null ? "" : `${actions[action]} `;
      rows.forEach((row, w) => setTexts(model, `judge ${whose}${outcomes[w]}`, verdicts, row));
      if (action === null) continue;
      texts[`own-judge ${actions[action]}`] = "on";
      setTexts(model, `checked ${actions[action]}`, verdicts, checked);
    }
  }
  for (const period of draft.history) addPeriod(model, period);
  add(model, "vectors");
  return model;
}

/**
 * @param {Model} model
 * @param {Draft["sheet"]} sheet
 */
function readSheet(model, { columns, rows }) {
  const placeOf = (/** @type {Kind} */ kind) => columns.findIndex((one) => one.kind === kind);
  const has = (/** @type {Kind} */ kind) => placeOf(kind) >= 0;
  const name = (/** @type {List} */ list, /** @type {string[]} */ names) =>
    setTexts(model, "name", names.map(() => add(model, list)), names);
  const titles = (/** @type {Kind} */ kind) =>
    columns.filter((one) => one.kind === kind).map((one) => one.name);
  const body = rows.filter((row) => row.kind === "action");
  const labels = (/** @type {Kind} */ kind) => body.map((row) => row.cells[placeOf(kind)]);
  name("outcomes", titles("outcome"));
  name("scenarios", titles("scenario"));
  name("types", has("type") ? [...new Set(labels("type"))] : []);
  name("actions", labels("action").slice(0, body.length / (model.lists.types.length || 1)));
  model.costs = has("cost")
    ? "one"
    : has("low")
    ? "range"
    : has("scenario")
    ? "scenarios"
    : "stored";
  if (has("weight") || rows[1].kind === "weight") model.texts["has-weights"] = "on";
  const layout = layoutOf(model);
  layout.rows.forEach((row, r) =>
    layout.columns.forEach((column, c) => {
      const key = keyAt(row, column);
      if (key && rows[r].cells[c]) model.texts[key] = rows[r].cells[c];
    })
  );
}

/**
 * @param {Model} model
 * @param {Period} period
 */
export function addPeriod(model, { name, payments, counts, declined, rates }) {
  const id = add(model, "periods"), slots = slotsOf(model);
  setTexts(model, "name", [id], [name]);
  setTexts(model, "declined", [id], [declined ? "on" : ""]);
  setTexts(model, "judged", [id], [hasJudge(model) ? "on" : ""]);
  setTexts(model, `paid ${id}`, slots, payments);
  setTexts(model, `came ${id}`, slots, counts);
  setTexts(model, `rate ${id}`, model.lists.verdicts, rates);
}

/**
 * The user's own contract.
 * @param {Model} model
 * @returns {Vector[]}
 */
export const vectorsOf = (model) =>
  model.lists.vectors.map((id) => ({
    item: Number(textOf(model, `item ${id}`) || 1),
    chance: model.texts[`chance ${id}`] ?? "1",
    payments: textsOf(model, `pay ${id}`, slotsOf(model)),
  }));
