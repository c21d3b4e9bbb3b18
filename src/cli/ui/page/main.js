// Starts the page, and moves between its three views: the ways in, the picker, and the work.

import { endAnswer, startAnswer } from "./answer.js";
import { ask, Fault, token } from "./api.js";
import { defaultFields, fillList } from "./controls.js";
import { byId, make } from "./dom.js";
import "./downloads.js";
import { explain, notify } from "./messages.js";
import { onAccept, startPicker } from "./picker.js";
import { offerWaysIn } from "./start.js";
import { changed, onChange, remember, state, undo } from "./state.js";
import { blankContract, endTrial, replaceOwn, startTrial } from "./trial.js";

/** @import { Opened, OpenedProblem, Picking } from "./picker.js" */
/** @import { Start } from "./start.js" */
/** @import { Source, State } from "./state.js" */

/**
 * What papu said of a table that has just been opened, until the picker has shown it.
 * @type {Picking | null}
 */
let opened = null;

function drawHeader() {
  const { view, work, picking } = state, step = state.undo.at(-1);
  const name = { start: "", picker: picking?.name, work: work?.name }[view] ?? "";
  byId("name").textContent = name;
  document.title = name ? `${name} – papu` : "papu";
  byId("undo").hidden = view !== "work" || !step;
  byId("undo").textContent = `Undo ${step?.what}`;
  byId("repick").hidden = view !== "work" || !work?.source;
  byId("resume").hidden = view === "work" || !work;
  byId("another").hidden = view === "start";
}

function drawView() {
  for (const view of ["start", "picker", "work"]) byId(view).hidden = view !== state.view;
  drawHeader();
  endAnswer();
  endTrial();
  if (state.view === "picker") startPicker(opened);
  opened = null;
  if (state.view === "work" && state.work) {
    const { notes } = state.work;
    const items = notes.map((note) => make("li", {}, ...explain(note, byId("controls"))));
    byId("file-notes").querySelector("ul")?.replaceChildren(...items);
    byId("file-notes").hidden = items.length === 0;
    // The picker has shown those of a foreign table.
    byId("file-notes").toggleAttribute("open", !state.work.source);
    changed("shape");
    startAnswer();
    startTrial();
  }
  const title = byId(state.view).querySelector("h1");
  title?.setAttribute("tabindex", "-1");
  title?.focus({ preventScroll: true });
  for (const part of [document.documentElement, ...byId("work").children]) part.scrollTo(0, 0);
}

/** @param {State["view"]} view */
function go(view) {
  state.view = view;
  notify();
  changed("view");
}

/**
 * @param {OpenedProblem} problem
 * @param {string} name
 * @param {Source | null} source
 */
function begin({ draft, warnings, lacks_rewards }, name, source) {
  // With other columns of the same table, the controls stay as they were set.
  const earlier = source && state.work?.source?.file === source.file ? state.work.draft.fields : {};
  const stated = Object.entries(draft.fields).filter(([, text]) => text);
  const unsure = { uncertainty: draft.fields.uncertainty ?? "table" };
  draft.fields = { ...defaultFields(), ...earlier, ...unsure, ...Object.fromEntries(stated) };
  remember(`opening “${name}”`);
  const own = blankContract(draft.terms.length);
  state.work = { name, draft, notes: warnings, lacksRewards: lacks_rewards, source, own };
  state.picking = null;
  go("work");
}

/**
 * @param {Opened} found
 * @param {string} name
 */
function show({ problem, table, contract }, name) {
  if (problem) return begin(problem, name, null);
  if (table) {
    state.picking = { name, file: table.file, choices: table.choices };
    opened = table;
    return go("picker");
  }
  if (!contract || !state.work) {
    throw new Fault({ message: "it holds a contract; open its problem first, and then drop it" });
  }
  if (state.view !== "work") go("work");
  replaceOwn(contract, `opening “${name}”`);
}

async function main() {
  const start = /** @type {Start} */ (await ask("start"));
  fillList("class", start.classes);
  fillList("objective", start.objectives);
  const open = offerWaysIn(start, show);
  onAccept((problem, source) => begin(problem, source.name, source));
  onChange("view", drawView);
  onChange("shape", drawHeader);
  onChange("own", drawHeader);
  byId("undo").onclick = undo;
  byId("another").onclick = () => go("start");
  byId("resume").onclick = () => go("work");
  byId("repick").onclick = () => {
    state.picking = structuredClone(state.work?.source ?? null);
    go("picker");
  };
  // The file on the command line opens once for each run of papu, and not at a reload.
  if (start.given !== null && state.token !== token) await open("given", {}, start.given);
  state.token = token;
  if (byId(state.view).hidden) changed("view");
  else changed();
}

main().catch((error) => notify(Fault.from(error).message));
