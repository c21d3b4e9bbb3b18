// The past periods, which narrow the costs. Each can be corrected or removed.

import { byId, headings, make, redraw, table } from "./dom.js";
import { asSheet, cellOf, fieldFor, name, remover, rowTitle } from "./fields.js";
import { slotsOf, textOf } from "./model.js";
import { onChange, work } from "./state.js";

const frame = byId("history");

/**
 * @param {string} id
 * @param {number} p
 */
function linesOf(id, p) {
  const has = (/** @type {string} */ key) => textOf(work(), key) !== "";
  const isJudged = has(`judged ${id}`), slots = slotsOf(work(), isJudged);
  const label = `Period ${p + 1}`, blank = () => make("td");
  const title = fieldFor(`name ${id}`, `period-${p}`, () => label, label);
  const tools = cellOf(remover(id, "period", /./));
  const top = Object.assign(cellOf(title), { className: "text" });
  // A case that did not occur has no payment. Nor has one of an outcome or a verdict that is new.
  const isPaid = (/** @type {string} */ slot) => has(`paid ${id} ${slot}`);
  const isShown = (/** @type {string} */ slot) => {
    const [verdict, found] = slot.split(" "),
      own = slots.filter((one) => one.split(" ")[0] === verdict);
    return !isJudged || isPaid(slot) || (found ? own.slice(1).some(isPaid) : !own.some(isPaid));
  };
  const rows = slots.filter(isShown).map((slot) => {
    const field = (/** @type {string} */ word, /** @type {string} */ noun) => {
      const own = () => `${label}, ${noun} ${name(slot)}`;
      return cellOf(fieldFor(`${word} ${id} ${slot}`, `${word}-${p}-${slots.indexOf(slot)}`, own));
    };
    const count = has(`declined ${id}`) ? make("td", {}, "declined") : field("came", "count of");
    return make("tr", {}, rowTitle(slot), field("paid", "payment for"), count);
  });
  return [make("tr", { className: "picked" }, top, blank(), tools), ...rows];
}

function draw() {
  const { periods } = work().lists;
  byId("periods").hidden = periods.length === 0;
  byId("periods-set").textContent = `${periods.length}, which the contract allows for`;
  redraw(frame, table([headings("Period", "You paid", "Tasks")], periods.flatMap(linesOf)));
}

asSheet(frame);
onChange("shape", draw);
