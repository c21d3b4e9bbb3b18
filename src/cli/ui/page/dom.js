// Small helpers for the document. Text goes in as text, and only `setHtml` takes markup.

/** @typedef {HTMLInputElement | HTMLSelectElement} Control */

/** @type {{createHTML(html: string): string} | undefined} */
const policy = Reflect.get(globalThis, "trustedTypes")?.createPolicy("papu", {
  createHTML: (/** @type {string} */ html) => html,
});

/**
 * Shows markup that papu made, in which it has escaped the user's text.
 * @param {Element} element
 * @param {string} html
 */
export function setHtml(element, html) {
  element.innerHTML = policy?.createHTML(html) ?? html;
}

/** @param {string} id */
export function byId(id) {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no element ${id}`);
  return found;
}

/**
 * @param {ParentNode} scope
 * @param {string} name
 * @returns {Control | null}
 */
export function named(scope, name) {
  return scope.querySelector(`[name="${CSS.escape(name)}"]`);
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/**
 * The field of one cell.
 * @param {string} name
 * @param {string} label
 * @param {string} value
 */
export function cellInput(name, label, value) {
  const input = make("input", { name, value, ariaLabel: label, autocomplete: "off" });
  input.spellcheck = false;
  // A long text is cut short in its cell.
  input.onpointerenter = () =>
    input.title = input.scrollWidth > input.clientWidth ? input.value : "";
  return input;
}

/**
 * A small button in a table. Tab passes it by. A second click of a double one does nothing, since
 * by then the button of another row is under the pointer.
 * @param {string} sign
 * @param {string} label
 * @param {() => void} act
 */
export function roundButton(sign, label, act) {
  const about = { className: "round", title: label, ariaLabel: label, tabIndex: -1 };
  const onclick = (/** @type {MouseEvent} */ event) => event.detail < 2 && act();
  return make("button", { type: "button", onclick, ...about }, sign);
}

/** A row of column titles. The first column has names. */
export const headings = (/** @type {string[]} */ ...titles) =>
  titles.map((title, at) => make("th", { scope: "col", className: at === 0 ? "text" : "" }, title));

/**
 * @param {Node[][]} head
 * @param {HTMLTableRowElement[]} rows
 */
export function table(head, rows) {
  const top = head.map((cells) => make("tr", {}, ...cells));
  return make("table", {}, make("thead", {}, ...top), make("tbody", {}, ...rows));
}

/**
 * Replaces an element's children, and keeps the focus in the control of the same name.
 * @param {Element} element
 * @param {Node[]} children
 */
export function redraw(element, ...children) {
  const active = document.activeElement;
  const name = element.contains(active) ? active?.getAttribute("name") : null;
  const { scrollTop, scrollLeft } = element;
  element.replaceChildren(...children);
  element.scrollTo(scrollLeft, scrollTop);
  if (name) named(element, name)?.focus();
}

/**
 * Fills a part of the page that may have been faded as out of date.
 * @param {string} id
 * @param {(Node | string)[]} children
 */
export function renew(id, ...children) {
  byId(id).replaceChildren(...children);
  byId(id).classList.remove("stale");
}

/**
 * Opens whatever folds an element away.
 * @param {Element} element
 * @param {boolean} goesThere Whether to go to its view, if it is in another.
 */
export function unfold(element, goesThere = false) {
  if (goesThere) element.dispatchEvent(new Event("reveal", { bubbles: true }));
  for (let at = element.closest("details"); at; at = at.parentElement?.closest("details") ?? null) {
    at.open = true;
  }
}

/**
 * Fills a list of columns. A choice that is none of them, such as a formula, is listed too.
 * @param {Control} list
 * @param {string[]} titles
 * @param {string} none What no column means.
 * @param {string} value
 */
export function fillColumns(list, titles, none, value) {
  /** A list of more columns than this gets the others only when it is used. */
  const AT_ONCE = 1000;
  const options = (/** @type {string[]} */ texts) => {
    const all = document.createDocumentFragment();
    for (const text of new Set(texts)) if (text) all.append(new Option(text, text));
    return all;
  };
  list.replaceChildren(new Option(none, ""), options([...titles.slice(0, AT_ONCE), value]));
  list.value = value;
  list.onfocus = list.onpointerdown = () => {
    list.append(options(titles.slice(AT_ONCE).filter((title) => title !== value)));
    list.onfocus = list.onpointerdown = null;
  };
  return list;
}

/**
 * @param {Element} element
 * @param {[string, string][]} sections Titles, and markup that papu made.
 */
export function showSections(element, sections) {
  element.replaceChildren(...sections.map(([title, html]) => {
    const body = make("div");
    setHtml(body, html);
    return make("section", {}, make("h2", {}, title), body);
  }));
}
