// What the computer answers, and the parts of the page that show it in words.
// Text is only ever set with textContent, so a title or a value cannot become markup.

/**
 * The types of src/source/phone/view.rs.
 * @typedef {[number, number]} Point
 * @typedef {[number, number]} Place
 * @typedef {{do: string} & Record<string, unknown>} Request
 * @typedef {{text: string, detail: string, request: Request}} Button
 * @typedef {object} Card
 * @property {string} name
 * @property {string} title
 * @property {string} advice
 * @property {string} icon
 * @property {string} colour
 * @property {Place | null} picture
 * @property {(Place | null)[]} place
 * @property {Button | null} button
 * @typedef {object} Mark
 * @property {Point[]} corners
 * @property {"thin" | "solid" | "corners" | "dashed" | "wedge"} outline
 * @property {string} colour
 * @property {string | null} icon
 * @property {string | null} text
 * @property {string | null} detail
 * @property {boolean} badge
 * @property {boolean} highlight
 * @property {Place | null} spot
 * @typedef {{isbn: string, as_printed: string, note: string}} Choice
 * @typedef {"new" | "repeat" | "problem" | "wanted"} Signal
 * @typedef {object} View
 * @property {Mark[]} marks
 * @property {"left" | "right" | null} pointer
 * @property {string | null} notice
 * @property {string | null} question
 * @property {Choice[]} choices
 * @property {{value: string, detail: string, icon: string} | null} last_scan
 * @property {string | null} list
 * @property {number} count
 * @property {boolean} reads_spines
 * @property {boolean} can_search
 * @property {boolean} is_shelf
 * @property {string | null} back_to
 * @property {Card | null} step
 * @property {Card[]} to_do
 * @property {number} to_do_count
 * @property {Card[] | null} found
 * @property {{spot: Place, books: Place[], question: string, answers: Button[]} | null} doubt
 * @property {{heading: string, cards: Card[]} | null} summary
 * @property {Button | null} undo
 * @property {number} obeyed
 * @property {Record<Signal, number>} signals
 * @property {boolean} stopped
 */

/** @param {string} id */
export function element(id) {
  const found = document.getElementById(id);
  if (!found) throw new Error(`The page has no #${id}`);
  return found;
}

/**
 * A screen reader repeats any text that is set, so unchanged text is left alone.
 * @param {string} id
 * @param {string} text
 */
export function setText(id, text) {
  if (element(id).textContent !== text) element(id).textContent = text;
}

/**
 * @param {string} tag
 * @param {string} className
 * @param {string} textContent
 */
export function make(tag, className = "", textContent = "") {
  return Object.assign(document.createElement(tag), { className, textContent });
}

/**
 * @param {string} name
 * @param {Record<string, string | number>} attributes
 */
export function svg(name, attributes) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", name);
  Object.entries(attributes).forEach(([key, value]) => node.setAttribute(key, String(value)));
  return node;
}

/** @param {string} name */
export function icon(name) {
  const node = svg("svg", { class: "icon", "aria-hidden": "true" });
  node.append(svg("use", { href: `#icon-${name}` }));
  return node;
}

/** What each element was last filled from. @type {WeakMap<Element, string>} */
const filled = new WeakMap();

/**
 * Makes an element's content anew only if its data has changed, since a button that is made anew under a finger
 * loses its tap.
 * @param {Element} node
 * @param {unknown} data
 * @param {() => Element[]} content
 */
export function fill(node, data, content) {
  const json = JSON.stringify(data);
  if (filled.get(node) !== json) node.replaceChildren(...content());
  filled.set(node, json);
}

/** @param {string} key */
export function recall(key) {
  try {
    return localStorage.getItem(key);
  } catch {
    return null;
  }
}

/**
 * @param {string} key
 * @param {string} value
 */
export function remember(key, value) {
  try {
    localStorage.setItem(key, value);
  } catch {
    // The user has turned storage off.
  }
}

/** @param {number} milliseconds */
export function pause(milliseconds) {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

/** @param {string | null} text */
export function showNotice(text) {
  element("notice").hidden = text === null;
  setText("notice", text ?? "");
}

/** @param {View} view */
export function showReadout({ pointer, last_scan: scan, list, count, step, undo, to_do_count: toDo, ...view }) {
  element("pointer").className = pointer ?? "";
  element("pointer-icon").setAttribute("href", `#icon-${pointer ?? "left"}`);
  setText("pointer-text", pointer ? `Further ${pointer}` : "");
  setText("list", list ?? "Nothing is kept: no list is open");
  element("list").classList.toggle("problem", list === null);
  setText("count", String(count));
  setText("count-unit", count === 1 ? "scan" : "scans");
  setText("to-do-count", String(toDo));
  element("to-do").classList.toggle("problem", toDo > 0);
  element("to-do").hidden = !view.is_shelf && toDo === 0;
  element("find").hidden = !view.is_shelf;
  element("end-row").hidden = !view.reads_spines;
  element("undo").toggleAttribute("disabled", undo === null);
  setText("undo-text", undo?.text ?? "");
  element("readout").hidden = step !== null;
  setText("value", scan?.value ?? "");
  setText("detail", scan?.detail ?? "Point the camera at a book, or at a shelf");
  element("value").style.setProperty("--characters", String(scan?.value.length ?? 1));
  element("value-icon").setAttribute("href", scan ? `#icon-${scan.icon}` : "");
  element("readout").classList.toggle("problem", scan?.icon === "warning");
}

/**
 * Covers the picture while nothing is being scanned.
 * @param {string | null} text
 */
export function showMessage(text, canRetry = false) {
  element("message").hidden = text === null;
  element("retry").hidden = !canRetry;
  setText("message-text", text ?? "");
}
