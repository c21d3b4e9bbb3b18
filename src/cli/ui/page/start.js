// The ways in: an example, files, pasted cells, an empty grid, or the file on the command line.

import { ask, Latest } from "./api.js";
import { byId, make } from "./dom.js";
import { blankModel } from "./edits.js";
import { titleOf, upload } from "./files.js";
import { setLog } from "./log.js";
import { notify } from "./messages.js";
import { beginWith, show } from "./opening.js";
import { setPrices } from "./picker.js";
import { keep, recall, state } from "./state.js";
import { drawHeader } from "./views.js";

/** @import { Opened } from "./opening.js" */
/** @import { Attachment, Choice } from "./state.js" */

/** Where the tab keeps cells that are pasted but not read yet. */
const PASTED = "papu-pasted";

const requests = new Latest();
const pasted = /** @type {HTMLTextAreaElement} */ (byId("pasted"));

/**
 * @param {string} name
 * @param {(signal: AbortSignal) => Promise<Opened>} read
 * @param {(file: Attachment) => void} [attach] What to do with files that are only stored.
 */
export function open(name, read, attach) {
  return requests.run(0, async (signal) => {
    byId("name").textContent = `Reading ${name}…`;
    const opened = await read(signal);
    notify();
    drawHeader();
    if (opened.file) attach?.({ name, file: opened.file });
    else show(opened, name);
  }, (fault) => {
    drawHeader();
    notify(`“${name}” was not opened: `, ...fault.parts);
  });
}

/**
 * Several files are one table. After signing, they are a period's log.
 * @param {FileList | File[] | null | undefined} list
 */
function openFiles(list, attach = state.view === "after" ? setLog : undefined) {
  const files = [...list ?? []].sort((one, other) => one.name.localeCompare(other.name));
  if (files.length === 0) return;
  return open(
    titleOf(files),
    (signal) => upload(attach ? "attach" : "files", files, signal),
    attach,
  );
}

/** @param {[Choice[], Choice[]]} examples A buyer's, and a researcher's. */
export function offerExamples([buyers, researchers]) {
  const card = (/** @type {Choice} */ { value, label, hint }) => {
    const onclick = () => open(label, (signal) => ask("example", value, signal));
    const text = [make("b", {}, label), make("small", {}, hint)];
    return make("li", {}, make("button", { type: "button", onclick }, ...text));
  };
  byId("examples").append(...buyers.map(card));
  byId("more-examples").append(...researchers.map(card));
}

for (
  const [id, attach] of Object.entries({ file: undefined, "log-file": setLog, prices: setPrices })
) {
  const chooser = /** @type {HTMLInputElement} */ (byId(id));
  chooser.onchange = () => {
    openFiles(chooser.files, attach);
    chooser.value = "";
  };
}

const hasFiles = (/** @type {DragEvent} */ event) => event.dataTransfer?.types.includes("Files");
addEventListener("dragover", (event) => {
  if (!hasFiles(event)) return;
  event.preventDefault();
  document.body.classList.add("dragging");
});
addEventListener("dragleave", () => document.body.classList.remove("dragging"));
addEventListener("drop", (event) => {
  if (!hasFiles(event)) return;
  event.preventDefault();
  document.body.classList.remove("dragging");
  const isPriceList = event.target instanceof Node && byId("price-list").contains(event.target);
  if (isPriceList) openFiles(event.dataTransfer?.files, setPrices);
  else openFiles(event.dataTransfer?.files);
});

async function openCells(text = pasted.value) {
  await openFiles([new File([text], "pasted cells")]);
  // Once they are read they are saved with the work. Otherwise they stay, to be corrected.
  pasted.value = state.view === "start" ? text : "";
  keep(PASTED, pasted.value);
}

pasted.value = recall(PASTED) ?? "";
pasted.oninput = () => keep(PASTED, pasted.value);
byId("read-pasted").onclick = () => openCells();
byId("blank").onclick = () => beginWith("new problem", blankModel());
// Cells that are pasted anywhere else on the first screen need no second step.
document.addEventListener("paste", (event) => {
  const text = event.clipboardData?.getData("text/plain");
  if (state.view !== "start" || event.target === pasted) return;
  if (text) openCells(text);
  else openFiles(event.clipboardData?.files);
});
