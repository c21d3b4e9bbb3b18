// Moves between the views: the ways in, the picker, the contract, and what comes after signing. The
// page's address names the work that is open, so a reload finds it again.

import { ask, Fault } from "./api.js";
import { byId } from "./dom.js";
import { notify } from "./messages.js";
import { flush } from "./saving.js";
import { changed, isAtWork, onChange, state } from "./state.js";

/** @import { Entry, View } from "./state.js" */

/** The view that was last drawn, and the work that it had. */
let drawn = { view: "", entry: state.entry };

function addressOf() {
  const address = new URL(location.pathname + location.search, location.href);
  if (state.entry) address.searchParams.set("work", state.entry.id);
  else address.searchParams.delete("work");
  return address;
}

export function drawHeader() {
  const { view, entry } = state, name = view === "start" ? "" : entry?.name ?? "";
  byId("name").textContent = name;
  document.title = name ? `${name} – papu` : "papu";
  byId("saving").hidden = view === "start";
  for (const id of ["undo", "redo", "steps"]) byId(id).hidden = !isAtWork();
  for (const step of ["work", "after"]) byId(`to-${step}`).ariaCurrent = String(view === step);
  byId("repick").hidden = view !== "work" || !entry?.work?.source;
  byId("resume").hidden = isAtWork() || !entry?.work;
  byId("another").hidden = view === "start";
}

function draw() {
  const { view, entry } = state, main = byId(isAtWork() ? "work" : view);
  for (const id of ["start", "picker", "work"]) byId(id).hidden = byId(id) !== main;
  for (const pane of byId("work").children) {
    pane.toggleAttribute("hidden", pane.getAttribute("data-view") !== view);
  }
  drawHeader();
  history.replaceState(view, "", addressOf());
  if (view === drawn.view && entry === drawn.entry) return;
  if (entry !== drawn.entry) {
    for (const fold of byId("work").querySelectorAll("details.fold")) fold.removeAttribute("open");
  }
  drawn = { view, entry };
  const title = /** @type {HTMLElement | null} */ (main.querySelector(":not([hidden]) > h1"));
  title?.setAttribute("tabindex", "-1");
  title?.focus({ preventScroll: true });
  for (const part of [document.documentElement, ...byId("work").children]) part.scrollTo(0, 0);
}

/**
 * @param {View} view
 * @param {Entry | null} entry
 * @param {boolean} isNew Whether the browser's history lacks it.
 */
export function go(view, entry = state.entry, isNew = true) {
  const isOther = entry !== state.entry, wasAtWork = isAtWork();
  if (entry && view === "picker") entry.picking ??= structuredClone(entry.work?.source ?? null);
  if (!entry) view = "start";
  else if (view === "picker" && !entry.picking) view = "work";
  else if (view !== "start" && !entry.work) view = "picker";
  if (isNew && (view !== state.view || isOther)) history.pushState(view, "");
  Object.assign(state, { view, entry });
  notify();
  if (isOther) changed("entry");
  if (isAtWork() && (isOther || !wasAtWork)) changed("shape");
  changed("view");
}

/**
 * Opens saved work.
 * @param {string} id
 * @param {View} view
 */
export async function reopen(id, view, isNew = true) {
  try {
    await flush();
    const { name, revision, work, picking } = /** @type {Entry} */ (await ask("work", id));
    go(view, { id, name, revision, work, picking }, isNew);
  } catch (error) {
    go("start", state.entry, false);
    notify(...Fault.from(error).parts);
  }
}

/** Goes where the address and the browser's history say. It is false if they say nothing. */
export async function restore() {
  const id = new URLSearchParams(location.search).get("work"), view = history.state ?? "work";
  if (id && id !== state.entry?.id) await reopen(id, view, false);
  else if (id || history.state) go(id ? view : "start", state.entry, false);
  return Boolean(id || history.state);
}

byId("another").onclick = () => go("start");
byId("resume").onclick = byId("to-work").onclick = () => go("work");
byId("to-after").onclick = () => go("after");
byId("repick").onclick = () => {
  if (state.entry) state.entry.picking = null;
  go("picker");
};
// A message may lead to a control that is in the other step.
byId("work").addEventListener("reveal", ({ target }) => {
  const view = /** @type {Element} */ (target).closest("[data-view]")?.getAttribute("data-view");
  if (view && view !== state.view) go(view === "after" ? "after" : "work");
});
addEventListener("popstate", restore);
onChange("view", draw);
