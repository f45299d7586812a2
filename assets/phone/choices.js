// The question that a page with several ISBNs raises.

import { choose } from "./connection.js";
import { element, setText } from "./view.js";

/** @import { Choice, View } from "./view.js" */

/** What the buttons were made from. One that is made anew under a finger would lose its tap. */
let shown = "[]";

/** @param {View} view */
export function showChoices({ question, choices }) {
  element("choice").hidden = question === null;
  setText("question", question ?? "");
  if (shown === JSON.stringify(choices)) return;
  shown = JSON.stringify(choices);
  element("choices").replaceChildren(...choices.map(buttonFor));
}

/** @param {Choice} choice */
function buttonFor({ isbn, as_printed: printed, note }) {
  const [button, number, words] = ["button", "b", "span"].map((tag) => document.createElement(tag));
  number.textContent = printed;
  words.textContent = note;
  button.append(number, words);
  button.addEventListener("click", () => answer(isbn));
  return button;
}

/**
 * An answer that is lost leaves the question on show, and the page tells of a lost connection anyway.
 * @param {string} isbn
 */
function answer(isbn) {
  choose(isbn).catch(() => {});
}

element("none").addEventListener("click", () => answer("none"));
