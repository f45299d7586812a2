// What the computer answers, and the parts of the page that show it in words.
// Text is only ever set with textContent, so a title or a value cannot become markup.

/**
 * The types of src/source/phone/view.rs.
 * @typedef {[number, number]} Point
 * @typedef {object} Mark
 * @property {Point[]} corners
 * @property {"thin" | "solid" | "corners" | "dashed" | "wedge"} outline
 * @property {string} colour
 * @property {string | null} icon
 * @property {string | null} text
 * @property {string | null} detail
 * @property {boolean} badge
 * @property {boolean} highlight
 * @typedef {{isbn: string, as_printed: string, note: string}} Choice
 * @typedef {"new" | "repeat" | "problem" | "wanted"} Signal
 * @typedef {object} View
 * @property {Mark[]} marks
 * @property {"left" | "right" | null} pointer
 * @property {string | null} notice
 * @property {string | null} question
 * @property {Choice[]} choices
 * @property {{value: string, detail: string, is_problem: boolean} | null} last_scan
 * @property {number} count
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

/** @param {View} view */
export function showReadout({ notice, pointer, last_scan: scan, count }) {
  element("pointer").className = pointer ?? "";
  element("pointer-icon").setAttribute("href", `#icon-${pointer ?? "left"}`);
  setText("pointer-text", pointer ? `Further ${pointer}` : "");
  element("notice").hidden = notice === null;
  setText("notice", notice ?? "");
  setText("count", String(count));
  setText("count-unit", count === 1 ? "scan" : "scans");
  if (scan === null) return;
  setText("value", scan.value);
  setText("detail", scan.detail);
  element("value").style.setProperty("--characters", String(scan.value.length));
  element("value-icon").setAttribute("href", scan.is_problem ? "#icon-warning" : "#icon-tick");
  element("readout").classList.toggle("problem", scan.is_problem);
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
