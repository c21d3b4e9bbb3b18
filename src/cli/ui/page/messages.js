// papu's own messages, on a page. Where one names a flag, the page names the control instead.

import { byId, make, named, unfold } from "./dom.js";

/** A flag's value: in quotes, or with a sign that no word has, or the column after `--total`. */
const VALUE = /"[^"]*"|'[^']*'|\S*[=/_<>,]\S*[^\s,;.)]|(?<=with --total )[^\s;]+/.source;
/** A user's text in quotes, which is left alone, or a flag with its value, or a rule's key. */
const TOKEN = new RegExp(
  `("[^"]*")|(--[a-z-]+)(?: (${VALUE}))?|\\b(m(?:in|ax)_payment|same_pay)\\b`,
  "g",
);
/** A user's text in quotes, or the words with which a part of the advice begins. */
const CLAUSE = /"[^"]*"|(; |, and (?=--|a log)|, or (?=[a-z ]*--)|\. To read it )/g;

/**
 * @param {ParentNode} scope
 * @param {RegExpMatchArray} token
 */
function controlFor(scope, [, , flag, value, key]) {
  let name = flag ?? key;
  if (flag === "--outcomes" && value?.includes("/100")) name = "percent";
  if (flag === "--action" && value?.includes(",")) name = "second-name";
  return scope.querySelector(`[data-flag="${name}"]:not([hidden])`);
}

/**
 * What a flag's control is to be set to. Of several columns of names, that is the second.
 * @param {RegExpMatchArray} token
 */
function valueFor([, , flag, value = ""]) {
  const bare = flag === "--outcomes" ? "" : value.replace(/^(["'])(.*)\1$/, "$2");
  return flag === "--action" ? bare.split(",")[1] ?? bare : bare;
}

/**
 * A link that goes to a control, and sets it as the message says, if that can be done.
 * @param {Element} control
 * @param {string} value
 */
function linkTo(control, value) {
  const onclick = () => {
    unfold(control);
    const field = /** @type {HTMLInputElement | null} */ (control.querySelector("input, select"));
    field?.focus();
    const isListed = field instanceof HTMLSelectElement &&
      [...field.options].some((option) => option.value === value);
    if (field?.hasAttribute("type")) field.checked = true;
    else if (field && (isListed || (value && field.type === "text"))) field.value = value;
    else return;
    field.dispatchEvent(new Event("input"));
  };
  const label = control.querySelector("span")?.textContent ?? "";
  return make("button", { type: "button", className: "link", onclick }, `“${label}”`);
}

/**
 * Cuts a message before each part of its advice, outside the quotes.
 * @param {string} message
 */
function clauses(message) {
  const cuts = [...message.matchAll(CLAUSE)].filter((one) => one[1]).map((one) => one.index);
  return [0, ...cuts].map((start, at) => message.slice(start, cuts[at]));
}

/**
 * A message as a sentence. Advice that needs a flag with no control in `scope` is left out.
 * @param {string} message
 * @param {ParentNode} scope
 * @returns {(Node | string)[]}
 */
export function explain(message, scope) {
  const isUsable = (/** @type {string} */ clause, /** @type {number} */ place) =>
    place === 0 || (
      [...clause.matchAll(TOKEN)].every((one) => !one[2] || controlFor(scope, one)) &&
      (scope === byId("start") || !clause.includes("`papu estimate`"))
    );
  const text = clauses(message).map((clause, place, all) => {
    if (!isUsable(clause, place)) return "";
    // What was the second of two ways may now be the only one.
    return isUsable(all[place - 1] ?? "", place - 1)
      ? clause
      : clause.replace(/^, (?:or|and) /, "; ");
  }).join("");
  const nodes = [];
  let end = 0;
  for (const token of text.matchAll(TOKEN)) {
    const control = token[1] ? null : controlFor(scope, token);
    if (!control) continue;
    const value = valueFor(token);
    nodes.push(text.slice(end, token.index), linkTo(control, value), value && ` set to ${value}`);
    end = token.index + token[0].length;
  }
  nodes.push(text.slice(end), /[.?]$/.test(text) ? "" : ".");
  nodes[0] = String(nodes[0]).replace(/^(?!papu)./, (first) => first.toUpperCase());
  return nodes;
}

/**
 * A message without the cell with which it begins.
 * @param {string} message
 */
export function withoutPlace(message) {
  // The page has no letters over its columns.
  return message.replace(/^(?:cell [A-Z]+\d+|(?:row|line|record) \d+)(?: \(.*?"\))?: /, "")
    .replace(/^columns [A-Z]+ and [A-Z]+ are both/, "two columns are");
}

/**
 * @param {string[]} warnings
 * @param {ParentNode} scope
 */
export function warningsIn(warnings, scope) {
  return warnings.map((text) => make("p", { className: "warning" }, ...explain(text, scope)));
}

/**
 * Says what went wrong at the top of the page, or with no message, stops saying it.
 * @param {string} [message]
 */
export function notify(message) {
  byId("notice").replaceChildren(...message ? explain(message, byId("start")) : []);
  if (message) byId("notice").scrollIntoView({ block: "nearest" });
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
 * @param {string} message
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
