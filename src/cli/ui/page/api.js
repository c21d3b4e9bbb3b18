// Requests to papu. Each carries the token from the page's address.

/**
 * @typedef {object} Place
 * @property {number | null} row From 1, where the header is.
 * @property {number | null} column From 0.
 *
 * @typedef {object} Mention One of papu's options, with any value that is suggested for it.
 * @property {string} name
 * @property {string} form
 * @property {string | string[] | string[][]} [value]
 *
 * @typedef {object} Advice A way to mend a fault.
 * @property {string} joint The punctuation before it.
 * @property {Part[]} parts
 *
 * @typedef {string | {options: Mention[]} | {place: Place, words: string} | Advice} Part
 *
 * @typedef {object} Diagnostic An error or a warning.
 * @property {string} [kind]
 * @property {Part[]} parts
 */

const token = new URLSearchParams(location.search).get("token") ?? "";

/** An error to show the user, with the cell or the control that it is about. */
export class Fault extends Error {
  /** @param {{message: string, parts?: Part[], place?: Place | null, field?: string | null}} about */
  constructor({ message, parts = [message], place = null, field = null }) {
    super(message);
    this.parts = parts;
    this.place = place;
    this.field = field;
  }

  /** @param {unknown} error */
  static from(error) {
    if (error instanceof Fault) return error;
    if (!(error instanceof TypeError)) return new Fault({ message: String(error) });
    const message = "papu does not answer";
    const advice = ". If it has ended, run `papu ui` again: its first screen lists your saved work";
    return new Fault({ message, parts: [message, advice] });
  }
}

/**
 * @param {string} route
 * @param {unknown} body
 * @param {RequestInit} options
 */
export async function send(route, body, options) {
  const response = await fetch(`/api/${route}`, {
    method: "POST",
    headers: { Authorization: `Bearer ${encodeURIComponent(token)}` },
    body: JSON.stringify(body),
    ...options,
  });
  if (!response.ok) throw new Fault((await response.json()).fault);
  return response;
}

/**
 * @template Reply
 * @param {string} route
 * @param {unknown} body
 * @param {AbortSignal} [signal]
 * @returns {Promise<Reply>}
 */
export async function ask(route, body = {}, signal) {
  return (await send(route, body, { signal })).json();
}

/**
 * Runs a search, and passes on each line that it sends. Aborting it cancels the search.
 * @template Line
 * @param {string} route
 * @param {unknown} body
 * @param {AbortSignal} signal
 * @param {(line: Line) => void} take
 */
export async function listen(route, body, signal, take) {
  const reader = (await send(route, body, { signal })).body?.pipeThrough(new TextDecoderStream())
    .getReader();
  let pending = "";
  for (let part; (part = await reader?.read()) && !part.done;) {
    const [rest, ...later] = part.value.split("\n");
    const lines = [pending + rest, ...later];
    pending = lines.pop() ?? "";
    for (const line of lines.map((text) => JSON.parse(text))) {
      signal.throwIfAborted();
      if (line.fault) throw new Fault(line.fault);
      take(line);
    }
  }
}

/** Requests of one kind, of which only the latest counts. */
export class Latest {
  #controller = new AbortController();

  cancel() {
    this.#controller.abort();
  }

  /**
   * Cancels the last request. This one starts after a pause, in which the user may type on.
   * @param {number} pause In milliseconds.
   * @param {(signal: AbortSignal) => Promise<void>} work
   * @param {(fault: Fault) => void} failed
   */
  async run(pause, work, failed) {
    this.cancel();
    const { signal } = this.#controller = new AbortController();
    await (pause > 0 ? new Promise((resume) => setTimeout(resume, pause)) : null);
    try {
      if (!signal.aborted) await work(signal);
    } catch (error) {
      if (!signal.aborted) failed(Fault.from(error));
    }
  }
}

/** How long after a key the page waits for the next one, in milliseconds. */
export const TYPING = 120;
