// A trial offer, which is worked out when it is asked for.

import { Latest, listen } from "./api.js";
import { byId, make, renew, setHtml, showSections } from "./dom.js";
import { onClick, termSheet } from "./downloads.js";
import { download } from "./files.js";
import { clearFaults, explain, markField } from "./messages.js";
import { textOf } from "./model.js";
import { sign } from "./review.js";
import { draft, onChange, state, work } from "./state.js";

/** @import { Fault } from "./api.js" */
/** @import { Vector } from "./draft.js" */
/** @typedef {import("./review.js").Shown & {vectors: Vector[]}} Pilot */

const form = byId("pilot-form"), searches = new Latest();
/** What the offer is for, in JSON. */
let asked = "";
/** @type {Pilot | undefined} */
let found;

const request = () => ({ draft: draft(), trials: textOf(work(), "pilot trials") });

/** @param {Pilot} [pilot] */
function show(pilot) {
  found = pilot;
  clearFaults(form);
  byId("piloted").hidden = !pilot;
  renew("pilot-standing");
  setHtml(byId("pilot"), pilot?.summary ?? "");
  showSections(byId("pilot-sections"), pilot?.sections ?? []);
  if (pilot) byId("piloted").scrollIntoView({ block: "nearest" });
}

function showFault(/** @type {Fault} */ { parts, field }) {
  show();
  if (field === "trials") markField(form, field, parts);
  else renew("pilot-standing", make("p", { className: "fault" }, ...explain(parts, byId("work"))));
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  const body = request();
  asked = JSON.stringify(body);
  show();
  renew("pilot-standing", make("p", { className: "hint" }, "Working it out…"));
  const take = (/** @type {{pilot?: Pilot}} */ line) => line.pilot && show(line.pilot);
  searches.run(0, (signal) => listen("pilot", body, signal, take), showFault);
});
byId("sign-pilot").onclick = () => found && sign(found.vectors[0].payments);
onClick("save-pilot", () => found ? download("trial.html", found.report) : "");
onClick("save-pilot-terms", () => found ? termSheet("trial-terms.md", found.vectors) : "");

/** An offer goes when the problem that it was for does. */
function dropIfStale() {
  if (!asked || (state.entry?.work && JSON.stringify(request()) === asked)) return;
  asked = "";
  searches.cancel();
  show();
}
onChange("value", dropIfStale);
onChange("entry", dropIfStale);
