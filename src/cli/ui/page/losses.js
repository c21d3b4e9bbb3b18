// Names what an edit would take away, and asks before it does.

import { byId, make } from "./dom.js";
import { nameOf, ownersOf } from "./model.js";

/** @import { Model } from "./model.js" */

/** The most things that the question lists. */
const LISTED = 12;

/**
 * What a text is, by the first word of its key. One with no words here is not worth naming.
 * @type {Record<string, string>}
 */
const WORDS = {
  "name": "the name",
  "reward": "the reward",
  "count": "the count",
  "cost": "the cost",
  "low": "the low cost",
  "high": "the high cost",
  "weight": "the weight",
  "floor": "the least payment",
  "cap": "the greatest payment",
  "tier": "the tier",
  "today": "today's payment",
  "today-count": "today's count",
  "judge": "the judge's figure",
  "checked": "the checked trials",
  "audit": "the audit rate",
  "pay": "your own payment",
  "signed": "the signed payment",
  "seen": "this period's count",
  "label": "the log's word",
  "paid": "a past period's payment",
  "came": "a past period's count",
  "rate": "a past period's audit rate",
};

/**
 * Such as "the reward for “late”: 5", for each of these keys.
 * @param {Model} model
 * @param {string[]} keys
 */
export function describe(model, keys) {
  return keys.filter((key) => model.texts[key]?.trim()).flatMap((key) => {
    const [word] = key.split(" "), text = model.texts[key];
    if (word === key) {
      const control = byId("work").querySelector(`[name="${CSS.escape(key)}"]`);
      const title = control?.closest("label")?.querySelector("span")?.textContent;
      return control?.hasAttribute("type") || !title ? [] : [`“${title}”: ${text}`];
    }
    const names = ownersOf(key).map((id) => nameOf(model, id)).filter(Boolean);
    if (word === "name") return [`the name “${text}”`];
    const whose = names.map((name) => `“${name}”`).join(", ");
    return WORDS[word] && whose ? [`${WORDS[word]} for ${whose}: ${text}`] : [];
  });
}

/**
 * Whether the user agrees to lose these things. With none, there is no question.
 * @param {string} lead
 * @param {string[]} things
 * @param {string} verb What the button that agrees says.
 * @returns {Promise<boolean>}
 */
export function mayLose(lead, things, verb) {
  if (things.length === 0) return Promise.resolve(true);
  const dialog = /** @type {HTMLDialogElement} */ (byId("question"));
  const more = things.length > LISTED ? [`and ${things.length - LISTED} more`] : [];
  const items = [...things.slice(0, LISTED), ...more].map((thing) => make("li", {}, thing));
  byId("question-lead").textContent = lead;
  byId("question-list").replaceChildren(...items);
  byId("agree").textContent = verb;
  dialog.returnValue = "";
  byId("agree").onclick = () => dialog.close("agreed");
  byId("disagree").onclick = () => dialog.close();
  dialog.showModal();
  return new Promise((resolve) => dialog.onclose = () => resolve(dialog.returnValue === "agreed"));
}
