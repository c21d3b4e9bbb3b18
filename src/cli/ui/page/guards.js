// The two choices that have a plot: how much profit to assure, and how often to audit.

import { news, run } from "./answer.js";
import { byId } from "./dom.js";
import { name, type } from "./fields.js";
import { hasJudge, textOf } from "./model.js";
import { onChange, work } from "./state.js";
import { edit } from "./undo.js";

const slider = /** @type {HTMLInputElement} */ (byId("slider"));

/** The slider starts at what the best contract assures by itself, so that none of it is idle. */
function showSlider() {
  const least = run.answer?.least_assured, text = textOf(work(), "assure").trim();
  if (run.answer?.report) slider.min = String(Math.min(least ?? 0, 99));
  const share = text.endsWith("%") ? parseFloat(text) : NaN;
  slider.value = Number.isNaN(share) ? slider.min : String(share);
  slider.ariaValueText = text || "nothing";
}

function showAudit() {
  const best = run.answer?.best_audit, button = byId("best-audit");
  byId("auditing").hidden = !hasJudge(work());
  if (run.answer?.report) byId("no-audits").hidden = Boolean(best);
  button.hidden = !best;
  if (!best) return;
  const [rate, verdicts] = best;
  button.textContent = `Set the audit rate to ${rate}`;
  button.onclick = () =>
    edit("the audit rate", ({ lists, texts }) => {
      const audited = lists.verdicts.filter((id) => verdicts.includes(name(id).trim()));
      for (const id of audited) texts[`audit ${id}`] = rate;
    });
}

slider.oninput = () => type("assure", slider.value === slider.min ? "" : `${slider.value}%`);
for (const show of [showSlider, showAudit]) {
  news.addEventListener("update", show);
  onChange("shape", show);
}
