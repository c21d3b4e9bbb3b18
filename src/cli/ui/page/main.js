// Starts the page, and moves between its three views: the ways in, the picker, and the work.

import { endAnswer, startAnswer } from "./answer.js";
import { ask, Fault, token } from "./api.js";
import { defaultFields, fillList } from "./controls.js";
import { byId, make } from "./dom.js";
import "./downloads.js";
import { explain, notify } from "./messages.js";
import { endPicker, onAccept, startPicker } from "./picker.js";
import { limits } from "./sheet.js";
import { offerWaysIn } from "./start.js";
import { changed, onChange, outcomes, state } from "./state.js";
import { blankContract, endTrial, replaceOwn, startTrial } from "./trial.js";
import { remember } from "./undo.js";

/** @import { Opened, OpenedProblem, Picking } from "./picker.js" */
/** @import { Start } from "./start.js" */
/** @import { Source, State, Work } from "./state.js" */

/**
 * What papu said of a table that has just been opened, until the picker has shown it.
 * @type {Picking | null}
 */
let opened = null;

function drawHeader() {
  const { view, work, picking } = state;
  const name = { start: "", picker: picking?.name, work: work?.name }[view] ?? "";
  byId("name").textContent = name;
  document.title = name ? `${name} – papu` : "papu";
  byId("undo").hidden = byId("redo").hidden = view !== "work";
  byId("repick").hidden = view !== "work" || !work?.source;
  byId("resume").hidden = view === "work" || !work;
  byId("another").hidden = view === "start";
}

function drawView() {
  for (const view of ["start", "picker", "work"]) byId(view).hidden = view !== state.view;
  drawHeader();
  endAnswer();
  endTrial();
  endPicker();
  if (state.view === "picker") startPicker(opened);
  opened = null;
  if (state.view === "work" && state.work) {
    const { notes } = state.work;
    const items = notes.map((note) => make("li", {}, ...explain(note.parts, byId("controls"))));
    byId("file-notes").querySelector("ul")?.replaceChildren(...items);
    byId("file-notes").hidden = items.length === 0;
    // The picker has shown those of a foreign table, but rows that are gone bear saying twice.
    const lacksRows = notes.some((note) => note.kind === "left-out");
    byId("file-notes").toggleAttribute("open", !state.work.source || lacksRows);
    changed("shape");
    startAnswer();
    startTrial();
  }
  const title = byId(state.view).querySelector("h1");
  title?.setAttribute("tabindex", "-1");
  title?.focus({ preventScroll: true });
  for (const part of [document.documentElement, ...byId("work").children]) part.scrollTo(0, 0);
}

/**
 * @param {State["view"]} view
 * @param {boolean} isNew Whether the browser's history lacks it.
 */
function go(view, isNew = true) {
  if (view === "picker") state.picking ??= structuredClone(state.work?.source ?? null);
  if ((view === "picker" && !state.picking) || (view === "work" && !state.work)) view = "start";
  if (isNew && view !== state.view) history.pushState(view, "");
  state.view = view;
  notify();
  changed("view");
}

/**
 * With other columns of the same table, the controls stay as they were set. So does all that was
 * typed about the outcomes, if they are the same.
 * @param {Work} earlier
 * @param {Work} later
 */
function carryOver(earlier, later) {
  const [from, to] = [earlier.draft, later.draft];
  const isWidened = to.fields.uncertainty !== "table" && from.fields.uncertainty !== "table";
  to.fields = { ...from.fields, uncertainty: (isWidened ? from : to).fields.uncertainty };
  const [old, fresh] = [from, to].map(({ sheet: { columns, rows: [rewards] } }) =>
    columns.flatMap((column, at) => column.kind === "outcome" ? [{ column, at, rewards }] : [])
  );
  if (String(earlier.titles) !== String(later.titles) || old.length !== fresh.length) return;
  fresh.forEach(({ column, at, rewards }, w) => {
    column.name = old[w].column.name;
    rewards.cells[at] = old[w].rewards.cells[old[w].at];
  });
  Object.assign(to, { terms: from.terms, lacks_rewards: from.lacks_rewards });
  later.own = earlier.own;
}

/**
 * @param {OpenedProblem} problem
 * @param {string} name
 * @param {Source | null} source
 */
function begin({ draft, diagnostics }, name, source) {
  const earlier = source && state.work?.source?.file === source.file ? state.work : null;
  remember(earlier ? "picking other columns" : `opening “${name}”`);
  draft.fields = { ...defaultFields(), ...draft.fields };
  const own = blankContract(draft.terms.length);
  state.work = { name, opened: Date.now(), draft, notes: diagnostics, titles: [], source, own };
  state.work.titles = outcomes();
  if (earlier) carryOver(earlier, state.work);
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
  const count = outcomes().length, odd = contract.find((one) => one.payments.length !== count);
  if (odd) {
    const message =
      `its contract is for another number of outcomes: ${odd.payments.length}, and not ${count}`;
    throw new Fault({ message });
  }
  if (state.view !== "work") go("work");
  replaceOwn(contract, `opening “${name}”`);
}

async function main() {
  const start = /** @type {Start} */ (await ask("start"));
  fillList("class", start.classes);
  fillList("objective", start.objectives);
  limits.actions = start.most_actions;
  const open = offerWaysIn(start, show);
  onAccept((problem, source) => begin(problem, source.name, source));
  onChange("view", drawView);
  byId("another").onclick = () => go("start");
  byId("resume").onclick = () => go("work");
  byId("repick").onclick = () => {
    state.picking = null;
    go("picker");
  };
  // A link within the page makes an entry with no view, and that is in the work.
  history.replaceState(state.view, "");
  addEventListener("popstate", (event) => {
    const view = event.state ?? "work";
    if (view !== state.view) go(view, false);
  });
  // The file on the command line opens once for each run of papu, and not at a reload.
  if (start.given !== null && state.token !== token) await open("given", {}, start.given);
  state.token = token;
  if (byId(state.view).hidden) changed("view");
  else changed();
}

main().catch((error) => notify(...Fault.from(error).parts));
