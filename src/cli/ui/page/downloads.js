// What the user takes away: files, and the command that gives the same answer.

import { news, run } from "./answer.js";
import { ask, Fault } from "./api.js";
import { byId } from "./dom.js";
import { download } from "./files.js";
import { explain } from "./messages.js";
import { downloadWork } from "./saving.js";
import { draft, onChange } from "./state.js";

/** @import { Vector } from "./draft.js" */

/** Counts the changes of the problem, so that a wait for one answer does not end with another. */
let version = 0;

/**
 * Waits until the search has sent something.
 * @template Found
 * @param {() => Found | null | undefined} find
 * @returns {Promise<Found>}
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
 * A button whose work is reported in the status line of its section.
 * @param {string} id
 * @param {() => Promise<string> | string} act Gives what to say when it is done.
 * @param {string} waiting What to say until then.
 */
export function onClick(id, act, waiting = "") {
  const button = byId(id), status = button.closest("section")?.querySelector("[role=status]");
  button.onclick = async () => {
    if (button.ariaBusy || !status) return;
    button.ariaBusy = "true";
    Object.assign(status, { className: "hint", textContent: waiting });
    try {
      status.textContent = await act();
    } catch (error) {
      status.className = "fault";
      status.replaceChildren(...explain(Fault.from(error).parts, byId("work")));
    }
    status.scrollIntoView({ block: "nearest" });
    button.ariaBusy = null;
  };
}

/**
 * @param {string} name
 * @param {string} route
 * @param {unknown} body
 */
async function written(name, route, body = draft()) {
  const { file, lacks_deal } = /** @type {{file: string, lacks_deal?: boolean}} */ (
    await ask(route, body)
  );
  const note = " A table has no place for the volume, the currency or today's deal.";
  return download(name, file) + (lacks_deal ? note : "");
}

/**
 * @param {string} name
 * @param {Vector[]} vectors
 */
export async function termSheet(name, vectors) {
  const caution = draft().examples.length > 0
    ? " Its prices rest on rewards that are only examples."
    : "";
  return await written(name, "terms", { draft: draft(), vectors }) + caution;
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

const AFTER_SEARCH = "It will download when the search ends.";
const result = () => whenSent(() => run.result);
onClick(
  "save-report",
  async () => download("report.html", await whenSent(() => run.answer?.report)),
  "The report will download when its comparisons are worked out. “Stop” gives it without them.",
);
onClick("save-terms", async () => termSheet("terms.md", (await result()).vectors), AFTER_SEARCH);
onClick("save-result", async () => download("result.json", (await result()).file), AFTER_SEARCH);
onClick("save-problem", () => written("problem.json", "problem"));
onClick("save-table", () => written("problem.csv", "table"));
onClick("save-work", downloadWork);
onClick("copy-command", copyCommand);
for (const kind of /** @type {const} */ (["value", "entry"])) {
  onChange(kind, () => {
    version++;
    for (const status of byId("work").querySelectorAll("[role=status]")) status.replaceChildren();
  });
}
