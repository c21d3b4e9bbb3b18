// papu's errors and warnings, on a page. Each option in one becomes a link to its control.

import { byId, make, named, unfold } from "./dom.js";

/** @import { Mention, Part } from "./api.js" */

/**
 * The control that stands for an option in `scope`, if one does, and what to set it to.
 * @param {Mention} option
 * @param {ParentNode} scope
 */
function controlFor({ name, value = "" }, scope) {
  let texts = typeof value === "string" ? [value] : value.map(String);
  // The one list of outcomes that a control gives is that of formulas that divide by 100.
  if (name === "outcomes" && texts.every((formula) => formula.endsWith("/100"))) {
    [name, texts] = ["percent", []];
  }
  // The controls of a period's log are no help with the problem.
  const control = [...scope.querySelectorAll(`[data-option="${name}"]:not([hidden])`)]
    .find((one) => scope === byId("period") || !byId("period").contains(one));
  return control && { control, texts: texts.filter(Boolean) };
}

/**
 * A link that goes to a control, and sets it as the message says, if that can be done. A part of
 * the page with `data-takes-lists` hears of the values as an event `advice`.
 * @param {Element} control
 * @param {string[]} texts
 */
function linkTo(control, texts) {
  const onclick = () => {
    unfold(control, true);
    const lists = control.querySelector("[data-takes-lists]"), value = texts.join(",");
    if (control instanceof HTMLButtonElement) return control.click();
    const field = /** @type {HTMLInputElement | null} */ (control.querySelector("input, select"));
    field?.focus();
    if (lists && value) return lists.dispatchEvent(new CustomEvent("advice", { detail: texts }));
    const isListed = field instanceof HTMLSelectElement && value !== "" &&
      [...field.options].some((option) => option.value === value);
    if (field?.type === "checkbox" || field?.type === "radio") {
      if (!field.checked) field.click();
    } else if (field && (isListed || (value && field.type === "text"))) {
      field.value = value;
      field.dispatchEvent(new Event("input", { bubbles: true }));
    }
  };
  const label = control.querySelector("span, legend")?.textContent ?? control.textContent;
  return make("button", { type: "button", className: "link", onclick }, `“${label}”`);
}

/**
 * @param {Mention} option
 * @param {ParentNode} scope
 */
function mention(option, scope) {
  if (option.form === "choice") {
    const listed = byId("work").querySelector(`[name="${option.name}"] [value="${option.value}"]`);
    return [`“${listed?.textContent ?? option.value}”`];
  }
  const found = controlFor(option, scope), value = found?.texts.join(", ");
  if (found) return [linkTo(found.control, found.texts), value ? ` set to ${value}` : ""];
  return [option.form === "command" ? `\`papu ${option.name}\`` : `“${option.name}”`];
}

/**
 * Whether advice can be followed in `scope`. Another command is offered only at the start.
 * @param {Part[]} parts
 * @param {ParentNode} scope
 */
function canFollow(parts, scope) {
  return parts.flatMap((part) => typeof part === "object" && "options" in part ? part.options : [])
    .filter((one) => one.form !== "choice")
    .every((one) => one.form === "command" ? scope === byId("start") : controlFor(one, scope));
}

/**
 * @param {Part[]} parts
 * @param {ParentNode} scope
 * @returns {(Node | string)[]}
 */
function nodesOf(parts, scope) {
  let followsGap = false;
  return parts.flatMap((part) => {
    if (typeof part === "string") return [part];
    if ("place" in part) return [part.words];
    if ("options" in part) {
      return part.options.flatMap((one, at) => [at > 0 ? " and " : "", ...mention(one, scope)]);
    }
    // What was the second of two ways may now be the only one.
    const joint = followsGap && part.joint !== ". " ? "; " : part.joint;
    followsGap = !canFollow(part.parts, scope);
    return followsGap ? [] : [joint, ...nodesOf(part.parts, scope)];
  });
}

/**
 * A message as a sentence. Advice that needs an option with no control in `scope` is left out.
 * @param {Part[]} parts
 * @param {ParentNode} scope
 */
export function explain(parts, scope) {
  // A question mark stands in for a full stop.
  const nodes = [...nodesOf(parts, scope).filter(Boolean), "."].map((node, at, all) =>
    (node === "." || node === ". ") && /[.?]$/.test(String(all[at - 1])) ? node.slice(1) : node
  );
  const [first, ...rest] = nodes;
  if (typeof first !== "string") return nodes;
  return [first.replace(/^(?!papu)./, (letter) => letter.toUpperCase()), ...rest];
}

/**
 * A message without the words for its cell, to show at that cell.
 * @param {Part[]} parts
 */
export function withoutPlace(parts) {
  return parts.map((part) => {
    if (typeof part === "string" || !("place" in part)) return part;
    // A place with no row is two columns, and the page has no letters over its columns.
    return part.place.row === null ? "two columns" : "";
  });
}

/**
 * @param {{parts: Part[]}[]} warnings
 * @param {ParentNode} scope
 */
export function warningsIn(warnings, scope) {
  return warnings.map(({ parts }) => make("p", { className: "warning" }, ...explain(parts, scope)));
}

/**
 * Says what went wrong at the top of the page, or with no message, stops saying it.
 * @param {(Part | undefined)[]} message
 */
export function notify(...message) {
  const parts = message.flatMap((part) => part ? [part] : []);
  byId("notice").replaceChildren(...parts.length ? explain(parts, byId("start")) : []);
}

/** @param {Element} scope */
export function clearFaults(scope) {
  scope.querySelectorAll(".field-fault, tr.message").forEach((note) => note.remove());
  scope.querySelectorAll(".at-fault").forEach((row) => row.classList.remove("at-fault"));
  for (const input of scope.querySelectorAll("[aria-invalid]")) {
    input.removeAttribute("aria-invalid");
    input.removeAttribute("aria-describedby");
  }
}

/**
 * Marks a cell or a row, and puts the message in a row of its own below.
 * @param {HTMLTableRowElement} row
 * @param {HTMLElement | null} input
 * @param {(Node | string)[]} message
 */
export function markCell(row, input, message) {
  const id = `${row.closest(".frame")?.id}-fault`;
  const cell = make("td", { colSpan: row.cells.length }, make("div", { id }, ...message));
  const note = make("tr", { className: "message" }, cell);
  if (row.closest("thead")) row.closest("table")?.tBodies[0].prepend(note);
  else row.after(note);
  if (input) invalidate(input, id);
  else row.classList.add("at-fault");
}

/**
 * Brings a marked cell into view within its frame, unless the user is at work there.
 * @param {HTMLElement} frame
 * @param {HTMLTableRowElement} row
 * @param {HTMLElement | null} input
 */
export function scrollToFault(frame, row, input) {
  if (frame.contains(document.activeElement)) return;
  const left = (input?.closest("td")?.offsetLeft ?? 0) - frame.clientWidth / 2;
  frame.scrollTo(left, row.closest("thead") ? 0 : row.offsetTop - frame.clientHeight / 2);
}

/**
 * Shows a message at the control or the group of this name, and gives the control.
 * @param {HTMLElement} scope
 * @param {string} field
 * @param {Part[]} message
 */
export function markField(scope, field, message) {
  const input = named(scope, field), text = explain(message, scope), row = input?.closest("tr");
  const group = scope.querySelector(`[data-field~="${CSS.escape(field)}"]`) ??
    input?.closest("label");
  const id = `${scope.id}-fault`;
  if (row) markCell(row, input, text);
  else if (group) group.append(make("span", { id, className: "field-fault" }, ...text));
  if (input && !row) invalidate(input, id);
  const found = input ?? group?.querySelector("input") ?? null;
  if (found) unfold(found);
  return found;
}

/**
 * @param {HTMLElement} input
 * @param {string} id That of the message.
 */
function invalidate(input, id) {
  input.setAttribute("aria-invalid", "true");
  input.setAttribute("aria-describedby", id);
}
