// What the user takes away: files, and the command that gives the same answer.

import { news, run } from "./answer.js";
import { ask, Fault } from "./api.js";
import { byId, make } from "./dom.js";
import { explain } from "./messages.js";
import { onChange, work } from "./state.js";

const status = byId("saved");

/** Counts the changes of the problem, so that a wait for one answer does not end with another. */
let version = 0;

/**
 * Waits until the search has sent something.
 * @param {() => string | null | undefined} find
 * @returns {Promise<string>}
 */
async function whenSent(find) {
  const asked = version;
  for (;;) {
    if (asked !== version) throw new Fault({ message: "the problem has changed; ask again" });
    const found = find();
    if (found) return found;
    if (run.fault) throw run.fault;
    await new Promise((resume) => news.addEventListener("update", resume, { once: true }));
  }
}

/**
 * @param {string} id That of the button.
 * @param {string} waiting What to say until it is done.
 * @param {() => Promise<string>} act Gives what to say then.
 */
function onClick(id, waiting, act) {
  const button = byId(id);
  button.onclick = async () => {
    if (button.ariaBusy) return;
    button.ariaBusy = "true";
    status.className = "hint";
    status.textContent = waiting;
    try {
      status.textContent = await act();
    } catch (error) {
      status.className = "fault";
      status.replaceChildren(...explain(Fault.from(error).parts, byId("controls")));
    }
    button.ariaBusy = null;
  };
}

/**
 * @param {string} name
 * @param {string} type
 * @param {Promise<string>} text
 */
async function download(name, type, text) {
  /** How long the browser gets to start saving, in milliseconds. */
  const SAVING = 60_000;
  const href = URL.createObjectURL(new Blob([await text], { type }));
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), SAVING);
  return `Downloaded ${name}.`;
}

/** @param {string} route */
async function written(route) {
  return /** @type {{file: string}} */ (await ask(route, work().draft)).file;
}

async function copyCommand() {
  const command = await whenSent(() => run.read?.command);
  try {
    await navigator.clipboard.writeText(command);
    return "Copied the command.";
  } catch {
    getSelection()?.selectAllChildren(byId("command"));
    return "The browser did not allow that. The command is selected, for you to copy.";
  }
}

const JSON_TYPE = "application/json";
onClick(
  "save-report",
  "The report will download when its comparisons are worked out. “Stop” gives it without them.",
  () => download("report.html", "text/html", whenSent(() => run.answer?.report)),
);
onClick(
  "save-result",
  "The result will download when the search ends.",
  () => download("result.json", JSON_TYPE, whenSent(() => run.result?.file)),
);
onClick("save-problem", "", () => download("problem.json", JSON_TYPE, written("problem")));
onClick("save-table", "", () => download("problem.csv", "text/csv", written("table")));
onClick("copy-command", "", copyCommand);
for (const kind of /** @type {const} */ (["value", "view"])) {
  onChange(kind, () => {
    version++;
    status.replaceChildren();
  });
}
