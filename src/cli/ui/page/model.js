// The user's problem, as the texts that were typed. Each outcome, action, scenario, type, verdict,
// period and list of payments has an identity, such as `o3`. A text's key says what it is and whose:
// `reward o3`, `count a1 o3`. So nothing is matched by its place, and a move or a new name changes no
// other text. A key with no space is a control's, such as `margin`. `docs/formats.md` lists the keys,
// since saved work has them.

/**
 * @typedef {keyof typeof LETTERS} List
 * @typedef {"one" | "range" | "scenarios" | "stored"} CostForm
 *
 * @typedef {object} Model
 * @property {Record<List, string[]>} lists Identities, in order.
 * @property {CostForm} costs
 * @property {Record<string, string>} texts
 * @property {number} next The number in the next identity.
 *
 * @typedef {"type" | "action" | "outcome" | "cost" | "low" | "high" | "scenario" | "weight"} Kind
 * @typedef {{kind: Kind, id?: string}} Column
 * @typedef {{kind: "reward" | "weight" | "action", type?: string, action?: string}} Row
 */

/** What each list's identities begin with. */
const LETTERS = {
  outcomes: "o",
  actions: "a",
  types: "t",
  scenarios: "s",
  verdicts: "v",
  periods: "p",
  vectors: "c",
};
export const LISTS = /** @type {List[]} */ (Object.keys(LETTERS));

/** @type {Record<string, string>} */
export const DEFAULTS = {
  "uncertainty": "table",
  "spread": "20%",
  "scaled-low": "0.5",
  "scaled-high": "2",
  "class": "deterministic",
  "objective": "regret",
};

/** @returns {Model} */
export function emptyModel(next = 1) {
  const lists = { outcomes: [], actions: [], types: [], scenarios: [] };
  const more = { verdicts: [], periods: [], vectors: [] };
  return { lists: { ...lists, ...more }, costs: "one", texts: {}, next };
}

/**
 * A reward that was never typed is its example.
 * @param {Model} model
 * @param {string} key
 */
export function textOf({ texts }, key) {
  const example = key.startsWith("reward ") ? texts[key.replace("reward", "example")] : undefined;
  return texts[key] ?? example ?? DEFAULTS[key] ?? "";
}

/** Whether an outcome's reward is still the one that papu put in. */
export const isExample = (/** @type {Model} */ { texts }, /** @type {string} */ outcome) =>
  `example ${outcome}` in texts && !(`reward ${outcome}` in texts);

/** The identities in a key. */
export const ownersOf = (/** @type {string} */ key) =>
  key.split(" ").filter((word) => /^[a-z]\d+$/.test(word));

/**
 * The name of an identity, or of a case: a verdict and an outcome.
 * @param {Model} model
 * @param {string} ids
 */
export const nameOf = (model, ids) =>
  ids.split(" ").map((id) => textOf(model, `name ${id}`)).join(" / ");

/**
 * Puts a new identity at the end of a list.
 * @param {Model} model
 * @param {List} list
 */
export function add(model, list) {
  const id = LETTERS[list] + model.next++;
  model.lists[list].push(id);
  return id;
}

export const hasJudge = (/** @type {Model} */ model) => textOf(model, "has-judge") !== "";

/**
 * What a list of payments has a text for, in papu's order: the outcomes or, with a judge, each
 * verdict alone and then with each outcome that an audit may find.
 * @param {Model} model
 */
export function slotsOf(model, isJudged = hasJudge(model)) {
  const { outcomes, verdicts } = model.lists;
  if (!isJudged) return outcomes;
  return verdicts.flatMap((verdict) => [verdict, ...outcomes.map((one) => `${verdict} ${one}`)]);
}

/**
 * The grid's columns, and its rows below the header.
 * @param {Model} model
 * @returns {{columns: Column[], rows: Row[]}}
 */
export function layoutOf(model) {
  const { outcomes, actions, types, scenarios } = model.lists;
  const [hasTypes, isWeighted] = [types.length > 0, textOf(model, "has-weights") !== ""];
  /** @type {(kind: Kind, ids: (string | undefined)[]) => Column[]} */
  const each = (kind, ids) => ids.map((id) => ({ kind, id }));
  const one = (/** @type {Kind} */ kind, is = true) => each(kind, is ? [undefined] : []);
  const costs = {
    one: one("cost"),
    range: [...one("low"), ...one("high")],
    scenarios: each("scenario", scenarios),
    stored: [],
  }[model.costs];
  const names = [...one("type", hasTypes), ...one("action")];
  /** @type {Row[]} */
  const rows = [{ kind: "reward" }];
  if (isWeighted && model.costs === "scenarios") rows.push({ kind: "weight" });
  for (const type of hasTypes ? types : [undefined]) {
    for (const action of actions) rows.push({ kind: "action", type, action });
  }
  const weights = one("weight", hasTypes && isWeighted);
  return { columns: [...names, ...each("outcome", outcomes), ...costs, ...weights], rows };
}

/**
 * The key of a cell, or null if it holds nothing. With no row, it is in the header.
 * @param {Row | undefined} row
 * @param {Column} column
 */
export function keyAt(row, { kind, id }) {
  if (!row) return id ? `name ${id}` : null;
  if (row.kind === "reward") return kind === "outcome" ? `reward ${id}` : null;
  if (row.kind === "weight") return kind === "scenario" ? `weight ${id}` : null;
  const whose = row.type ? `${row.type} ${row.action}` : row.action;
  switch (kind) {
    case "type":
    case "action":
      return `name ${row[kind]}`;
    case "weight":
      return `weight ${row.type}`;
    case "outcome":
      return `count ${whose} ${id}`;
    case "scenario":
      return `cost ${whose} ${id}`;
    default:
      return `${kind} ${whose}`;
  }
}

/** Whether a key is of a cell of costs. */
export const isCost = (/** @type {string} */ key) => /^(cost|low|high) /.test(key);

/** Whose matrices the judge has: "" for the shared one, and then an action's identity and a space. */
export const matricesOf = (/** @type {Model} */ model) => [
  "",
  ...model.lists.actions.filter((id) => textOf(model, `own-judge ${id}`)).map((id) => `${id} `),
];
