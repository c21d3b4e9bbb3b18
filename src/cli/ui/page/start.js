// The ways in: an example, a file, pasted cells, or the file on the command line.

import { ask, Fault, Latest } from "./api.js";
import { byId, make } from "./dom.js";
import { notify } from "./messages.js";
import { save, state } from "./state.js";

/** @import { Opened } from "./picker.js" */
/** @import { Choice } from "./state.js" */

/**
 * @typedef {object} Start What papu says of itself.
 * @property {string | null} given The name of the file on the command line.
 * @property {[Choice[], Choice[]]} examples A buyer's, and a researcher's.
 * @property {Choice[]} classes
 * @property {Choice[]} objectives
 * @property {number} most_actions
 * @property {number} largest_file In bytes.
 * @property {string} too_large What to say of a larger one.
 */

/**
 * Sets the ways in up. Gives the function that opens something by its route.
 * @param {Start} start
 * @param {(opened: Opened, name: string) => void} show
 */
export function offerWaysIn(start, show) {
  const requests = new Latest();
  const open = (/** @type {string} */ route, /** @type {unknown} */ body, name = "") =>
    requests.run(0, async (signal) => {
      if (body instanceof Blob && body.size > start.largest_file) {
        throw new Fault({ message: start.too_large });
      }
      byId("name").textContent = `Reading ${name}…`;
      // A folder, or a file that has gone, fails here and not as if papu had.
      const unread = () => Promise.reject(new Fault({ message: "the browser cannot read it" }));
      const sent = body instanceof Blob ? new Blob([await body.arrayBuffer().catch(unread)]) : body;
      const opened = /** @type {Opened} */ (await ask(route, sent, signal));
      notify();
      show(opened, name);
    }, (fault) => {
      byId("name").textContent = state.view === "start" ? "" : state.work?.name ?? "";
      notify(`“${name}” was not opened: `, ...fault.parts);
    });

  const card = (/** @type {Choice} */ { value, label, hint }) => {
    const onclick = () => open("example", value, label);
    const text = [make("b", {}, label), make("small", {}, hint)];
    return make("li", {}, make("button", { type: "button", onclick }, ...text));
  };
  byId("examples").append(...start.examples[0].map(card));
  byId("more-examples").append(...start.examples[1].map(card));

  const openFiles = (/** @type {FileList | null | undefined} */ files) => {
    if (files && files.length > 1) notify("drop one file at a time");
    else if (files?.length) open("file", files[0], files[0].name);
  };
  const chooser = /** @type {HTMLInputElement} */ (byId("file"));
  chooser.onchange = () => {
    openFiles(chooser.files);
    chooser.value = "";
  };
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
    openFiles(event.dataTransfer?.files);
  });

  const pasted = /** @type {HTMLTextAreaElement} */ (byId("pasted"));
  const openPasted = () => open("file", new Blob([pasted.value]), "pasted cells");
  pasted.value = state.pasted;
  pasted.oninput = () => {
    state.pasted = pasted.value;
    save();
  };
  byId("read-pasted").onclick = openPasted;
  // Cells that are pasted anywhere else on the first screen need no second step.
  document.addEventListener("paste", (event) => {
    const text = event.clipboardData?.getData("text/plain");
    if (state.view !== "start" || event.target === pasted) return;
    if (!text) return openFiles(event.clipboardData?.files);
    state.pasted = pasted.value = text;
    openPasted();
  });
  return open;
}
