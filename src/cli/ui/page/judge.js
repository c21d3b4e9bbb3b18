// The judge's tables: how often each outcome gets each verdict, and how often that is audited.

import { byId, make, named, redraw, roundButton, table } from "./dom.js";
import { setTexts, textsOf } from "./draft.js";
import { addNamed } from "./edits.js";
import { asSheet, cellOf, fieldFor, live, name, remover, rowTitle } from "./fields.js";
import { add, hasJudge, matricesOf } from "./model.js";
import { onChange, work } from "./state.js";
import { edit } from "./undo.js";

const frame = byId("judge");
const others = /** @type {HTMLSelectElement} */ (byId("own-judge"));

/**
 * A row with a field for each verdict.
 * @param {Node} title
 * @param {string} key What each one's key begins with.
 * @param {string} field The same for its name.
 * @param {() => string} label The same for its label.
 */
function line(title, key, field, label, placeholder = "") {
  const cells = work().lists.verdicts.map((id, v) =>
    cellOf(fieldFor(`${key} ${id}`, `${field}-${v}`, () => `${label()} ${name(id)}`, placeholder))
  );
  return make("tr", {}, title, ...cells);
}

const plainTitle = (/** @type {string} */ text) =>
  make("th", { scope: "row", className: "text" }, text);

/**
 * @param {string} whose As `matricesOf` has it.
 * @param {number} m
 */
function matrix(whose, m) {
  const action = whose.trim(), { outcomes, verdicts } = work().lists;
  const rows = outcomes.map((id, w) => {
    const label = () => `${action ? `${name(action)}: ` : ""}${name(id)}, judged`;
    return line(rowTitle(id), `judge ${whose}${id}`, `judge-${m}-${w}`, label);
  });
  if (!action) {
    return [
      ...rows,
      line(plainTitle("audit rate"), "audit", "audit", () => "Audit rate of", "0%"),
    ];
  }
  if (textsOf(work(), `checked ${action}`, verdicts).some(Boolean)) {
    const label = () => `${name(action)}: checked of`;
    rows.push(line(plainTitle("trials checked"), `checked ${action}`, `checked-${m}`, label));
  }
  const title = live(make("span"), (own) => own.textContent = `with “${name(action)}”`);
  const drop = roundButton(
    "×",
    "Judge this action as the others",
    () => edit("the action's own judge", ({ texts }) => delete texts[`own-judge ${action}`]),
  );
  const about = { className: "group", colSpan: verdicts.length + 1 };
  return [make("tr", {}, Object.assign(cellOf(title, drop), about)), ...rows];
}

function draw() {
  const { verdicts, actions } = work().lists, isOn = hasJudge(work());
  Object.assign(byId("has-judge"), { checked: isOn });
  byId("judged").hidden = !isOn;
  byId("judge-set").textContent = isOn ? "a judge grades the work" : "";
  if (!isOn) return frame.replaceChildren();
  const titles = verdicts.map((id, v) => {
    const input = fieldFor(`name ${id}`, `verdict-${v}`, () => `Name of verdict ${v + 1}`);
    const tools = verdicts.length > 2
      ? [remover(id, "verdict", /^(name|judge|checked|audit) /)]
      : [];
    return make("th", { scope: "col" }, make("div", { className: "cell" }, input, ...tools));
  });
  const corner = make("th", { scope: "col", className: "text" }, "Truly \\ judged");
  redraw(frame, table([[corner, ...titles]], matricesOf(work()).flatMap(matrix)));
  const free = actions.filter((id) => !work().texts[`own-judge ${id}`]);
  const option = (/** @type {string} */ id) =>
    live(new Option("", id), (own) => own.text = name(id));
  others.replaceChildren(new Option("pick an action", ""), ...free.map(option));
}

byId("has-judge").onchange = () =>
  edit("the judge", (work) => {
    work.texts["has-judge"] = hasJudge(work) ? "" : "on";
    if (work.lists.verdicts.length > 0) return;
    const taken = work.lists.outcomes.map((id) => name(id).toLowerCase());
    const names = ["rejected", "accepted"], prefix = names.some((one) => taken.includes(one));
    const ids = names.map(() => add(work, "verdicts"));
    setTexts(work, "name", ids, names.map((one) => prefix ? `judged ${one}` : one));
  });
byId("add-verdict").onclick = () => {
  edit("adding a verdict", (work) => addNamed(work, "verdicts"));
  named(frame, `verdict-${work().lists.verdicts.length - 1}`)?.focus();
};
others.onchange = () => {
  const action = others.value, { outcomes, verdicts } = work().lists;
  edit("the action's own judge", (work) => {
    work.texts[`own-judge ${action}`] = "on";
    for (const id of outcomes) {
      setTexts(work, `judge ${action} ${id}`, verdicts, textsOf(work, `judge ${id}`, verdicts));
    }
  });
};
asSheet(frame);
onChange("shape", draw);
