// Boxes and captions over the picture, as the window draws them.

import { element, icon as drawing, svg } from "./view.js";

/** @import { Mark, Place, Point } from "./view.js" */
/** @typedef {{left: number, top: number, right: number, bottom: number}} Box */

/** In CSS pixels, between a caption and its box. */
const GAP = 6;
/** In CSS pixels: the least and the most radius of a badge. */
const BADGE = [6, 15];
/** In CSS pixels: how far from a label a tap still means it. */
const FINGER = 30;

/** The stored labels on show. @type {{spot: Place, box: Box}[]} */
let targets = [];

/**
 * Of thin neighbours, the one whose middle is nearest.
 * @param {Point} point In the stage.
 */
export function labelAt([x, y]) {
  const near = targets.filter(({ box }) => Math.max(box.left - x, x - box.right, box.top - y, y - box.bottom) < FINGER);
  return near.sort((a, b) => Math.abs(middle(a.box)[0] - x) - Math.abs(middle(b.box)[0] - x))[0]?.spot;
}

/**
 * Replaces the marks on show.
 * @param {Mark[]} marks
 * @param {Point} frameSize
 */
export function showMarks(marks, [frameWidth, frameHeight]) {
  const { clientWidth: width, clientHeight: height } = element("stage");
  const scale = Math.min(width / frameWidth, height / frameHeight);
  const [left, top] = [(width - frameWidth * scale) / 2, (height - frameHeight * scale) / 2];
  const picture = { left, top, right: width - left, bottom: height - top };
  const isCrowded = marks.filter((mark) => mark.text !== null).length > 1;
  const [outlines, captions] = [element("outlines"), element("captions")];
  outlines.replaceChildren();
  captions.replaceChildren();
  targets = [];
  const placings = marks.flatMap((mark) => {
    const corners = mark.corners.map(([x, y]) => /** @type {Point} */ ([left + x * scale, top + y * scale]));
    const shape = mark.outline === "wedge" ? wedge(corners) : corners;
    const box = bounds(shape);
    const [centre] = middle(box);
    const side = centre < picture.left ? "left" : centre > picture.right ? "right" : null;
    if (side === null) outlines.append(outline(mark, shape, picture));
    if (side === null && mark.spot) targets.push({ spot: mark.spot, box });
    if (mark.text === null) return [];
    // On a row of spines, captions run along the spines.
    const isUpright = isCrowded && side === null && box.right - box.left < (picture.right - picture.left) / 5;
    const node = captions.appendChild(caption(mark, side ?? mark.icon, isUpright));
    return [{ node, box, isUpright }];
  });
  // All are measured before any is moved, so that the page is laid out once.
  const places = placings.map(({ node, box, isUpright }) => place(node, box, isUpright, [width, height]));
  placings.forEach(({ node }, index) => (node.style.transform = places[index]));
}

/**
 * @param {Mark} mark
 * @param {Point[]} corners
 * @param {Box} picture
 */
function outline(mark, corners, picture) {
  const group = svg("g", { class: mark.outline, color: mark.colour });
  if (mark.highlight) {
    const { left, right } = bounds(corners);
    const d = `M${left - GAP} ${picture.top}H${right + GAP}V${picture.bottom}H${left - GAP}Z`;
    group.append(svg("path", { class: "band", d }));
  }
  const d = mark.outline === "corners" ? cornersOnly(corners) : `M${corners.join("L")}Z`;
  group.append(svg("path", { class: "halo", d }), svg("path", { d }));
  if (mark.badge) group.append(badge(mark, bounds(corners), picture));
  return group;
}

/**
 * The mark's icon in a disc under its box.
 * @param {Mark} mark
 * @param {Box} box
 * @param {Box} picture
 */
function badge(mark, box, picture) {
  const r = Math.min(Math.max((box.right - box.left) * 0.35, BADGE[0]), BADGE[1]);
  const [cx, cy] = [middle(box)[0], Math.min(box.bottom + GAP + r, picture.bottom - r)];
  const [group, side] = [svg("g", { class: "badge" }), 1.4 * r];
  const icon = { href: `#icon-${mark.icon}`, x: cx - side / 2, y: cy - side / 2, width: side, height: side };
  group.append(svg("circle", { cx, cy, r }), svg("use", icon));
  return group;
}

/**
 * A line between two books, with a wedge on top.
 * @param {Point[]} corners
 * @returns {Point[]}
 */
function wedge([[x, y], , bottom]) {
  return [bottom, [x, y], [x - GAP, y - 2 * GAP], [x + GAP, y - 2 * GAP], [x, y]];
}

/** @param {Point[]} corners */
function cornersOnly(corners) {
  /** @type {(a: Point, b: Point) => number} */
  const distance = (a, b) => Math.hypot(b[0] - a[0], b[1] - a[1]) || 1;
  const arm = Math.min(distance(corners[0], corners[1]), distance(corners[1], corners[2])) / 4;
  /** @type {(a: Point, b: Point) => number[]} */
  const towards = (a, b) => [0, 1].map((axis) => a[axis] + ((b[axis] - a[axis]) * arm) / distance(a, b));
  const angles = corners.map((corner, index) => {
    const [next, previous] = [corners[(index + 1) % 4], corners[(index + 3) % 4]];
    return `M${towards(corner, next)}L${corner}L${towards(corner, previous)}`;
  });
  return angles.join("");
}

/**
 * @param {Mark} mark
 * @param {string | null} icon
 * @param {boolean} isUpright
 */
function caption(mark, icon, isUpright) {
  const [node, lines] = [document.createElement("div"), document.createElement("div")];
  node.className = isUpright ? "caption upright" : "caption";
  node.style.color = mark.colour;
  if (icon !== null) node.append(drawing(icon));
  lines.appendChild(document.createElement("b")).textContent = mark.text;
  lines.appendChild(document.createElement("small")).textContent = mark.detail;
  node.append(lines);
  return node;
}

/**
 * The transform that puts a caption above its box, or below it where there is more room.
 * @param {HTMLElement} node
 * @param {Box} box
 * @param {boolean} isUpright
 * @param {Point} stageSize
 */
function place({ offsetWidth, offsetHeight }, box, isUpright, [width, height]) {
  /** @type {(start: number, limit: number) => number} */
  const inside = (start, limit) => Math.max(0, Math.min(start, limit));
  const goesAbove = box.top >= Math.min(height - box.bottom, offsetHeight + GAP);
  const x = middle(box)[0] - offsetWidth / 2;
  const y = inside(goesAbove ? box.top - GAP - offsetHeight : box.bottom + GAP, height - offsetHeight);
  // Pushed sideways, an upright caption would stand on the next book.
  return isUpright ? `translate(${x}px, ${y}px) rotate(180deg)` : `translate(${inside(x, width - offsetWidth)}px, ${y}px)`;
}

/** @param {Point[]} corners */
function bounds(corners) {
  const [xs, ys] = [corners.map(([x]) => x), corners.map(([, y]) => y)];
  return { left: Math.min(...xs), top: Math.min(...ys), right: Math.max(...xs), bottom: Math.max(...ys) };
}

/** @param {Box} box */
function middle({ left, top, right, bottom }) {
  return [(left + right) / 2, (top + bottom) / 2];
}
