// A book with what to do about it: its words, its pictures and its button.

import { fetchPicture } from "./connection.js";
import { icon, make } from "./view.js";

/** @import { Button, Card, Place, Request } from "./view.js" */

/** In pictures: more than the page shows at once. */
const MOST_KEPT = 200;
/** The address of each picture that has been fetched, the oldest first. @type {Map<string, Promise<string>>} */
const pictures = new Map();

/**
 * @param {Card} card
 * @param {(request: Request) => void} ask
 */
export function cardFor({ name, title, advice, icon: drawing, colour, picture, place, button }, ask) {
  const node = make("div", "card");
  node.style.setProperty("--tone", colour);
  const heading = make("p", "name", name);
  heading.prepend(icon(drawing));
  const figures = make("div", "figures");
  if (picture) figures.append(image(picture, "spine", "Its spine"), image(picture, "label", "Its label"));
  if (place.some(Boolean)) {
    const [left, right] = place.map((book) => (book ? [image(book, "spine", "A book beside its place")] : []));
    figures.appendChild(make("div", "place")).append(...left, make("span", "gap"), ...right);
  }
  node.append(heading, make("p", "advice", advice), make("p", "title", title), figures);
  if (button) node.append(buttonFor(button, ask));
  return node;
}

/**
 * @param {Button} button
 * @param {(request: Request) => void} ask
 */
export function buttonFor({ text, detail, request }, ask) {
  const button = make("button", "", text);
  if (detail) button.append(make("span", "title", detail));
  button.addEventListener("click", () => ask(request));
  return button;
}

/**
 * It stays hidden if the computer has no such picture.
 * @param {Place} place
 * @param {"spine" | "label"} part
 * @param {string} description
 */
export function image(place, part, description) {
  const node = Object.assign(document.createElement("img"), { className: part, alt: description, hidden: true });
  const key = `${place} ${part}`;
  const address = pictures.get(key) ?? fetchPicture(place, part).then((jpeg) => URL.createObjectURL(jpeg));
  pictures.set(key, address);
  address.then((src) => Object.assign(node, { src, hidden: false }), () => pictures.delete(key));
  for (const [oldest, old] of [...pictures].slice(0, -MOST_KEPT)) {
    pictures.delete(oldest);
    old.then(URL.revokeObjectURL, () => {});
  }
  return node;
}
