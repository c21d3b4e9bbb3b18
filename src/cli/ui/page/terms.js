// The tables with a row for each outcome: its terms, and today's deal.

import { byId, headings, make, redraw, table } from "./dom.js";
import { TERMS } from "./draft.js";
import { asSheet, cellOf, fieldFor, name, rowTitle } from "./fields.js";
import { hasJudge, slotsOf, textOf } from "./model.js";
import { onChange, work } from "./state.js";

const TITLES = { floor: "Least payment", cap: "Greatest payment", tier: "Tier" };

function drawTerms() {
  const line =
    (/** @type {string} */ prefix) => (/** @type {string} */ id, /** @type {number} */ at) => {
      const field = (/** @type {keyof TITLES} */ word) =>
        fieldFor(
          `${word} ${id}`,
          `${prefix}${word}-${at}`,
          () => `${TITLES[word]} for ${name(id)}`,
        );
      return make("tr", {}, rowTitle(id), ...TERMS.map((word) => cellOf(field(word))));
    };
  const cases = hasJudge(work()) ? slotsOf(work()).map(line("case-")) : [];
  const head = headings(cases.length > 0 ? "Outcome or case" : "Outcome", ...Object.values(TITLES));
  redraw(byId("terms"), table([head], [...work().lists.outcomes.map(line("")), ...cases]));
  byId("case-terms").hidden = cases.length === 0;
}

function drawToday() {
  const rows = work().lists.outcomes.map((id, at) => {
    const price = () => `Today's payment for ${name(id)}`,
      count = () => `Today's count of ${name(id)}`;
    return make(
      "tr",
      {},
      rowTitle(id),
      cellOf(fieldFor(`today ${id}`, `today-payment-${at}`, price)),
      cellOf(fieldFor(`today-count ${id}`, `today-count-${at}`, count)),
    );
  });
  redraw(byId("today"), table([headings("Outcome", "Its own price", "Tasks seen")], rows));
}

/** An empty cell shows what it gets from the control above. */
function showShared() {
  const shared = { floor: "min-payment", cap: "max-payment", today: "today-payments" };
  for (const [word, key] of Object.entries(shared)) {
    for (const input of byId("controls").querySelectorAll(`[data-key^="${word} o"]`)) {
      input.setAttribute("placeholder", textOf(work(), key));
    }
  }
}

asSheet(byId("terms"));
asSheet(byId("today"));
for (const draw of [drawTerms, drawToday, showShared]) onChange("shape", draw);
onChange("value", showShared);
