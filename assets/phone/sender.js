// Sends frames as fast as they are answered. A frame is taken only when there is room for it, so a slow
// network gets fewer frames and never old ones.

import { postFrame } from "./connection.js";

/** @import { Camera } from "./camera.js" */
/** @import { Frame } from "./frame.js" */
/** @import { View } from "./view.js" */

/**
 * In milliseconds. While answers come quicker than this, a second frame may be on its way, which hides the
 * wait for the answer. On a slower link it would only queue behind the first.
 */
const QUICK_ANSWER = 150;

/**
 * Returns when `goesOn` says no or the camera stalls, and throws when a frame gets no answer.
 * @param {Camera} camera
 * @param {(view: View, frame: Frame) => void} show Called in the order in which the frames were taken.
 * @param {() => boolean} goesOn
 */
export async function sendFrames(camera, show, goesOn) {
  /** @type {Set<Promise<void>>} */
  const unanswered = new Set();
  /** @type {unknown[]} */
  const failures = [];
  let [room, newestShown] = [1, -1];
  const isRunning = () => failures.length === 0 && goesOn();

  /** @param {Frame} frame */
  async function send(frame) {
    const view = await postFrame(frame);
    room = performance.now() - frame.taken < QUICK_ANSWER ? 2 : 1;
    if (isRunning() && (frame.taken > newestShown || view.stopped)) {
      newestShown = frame.taken;
      show(view, frame);
    }
  }

  while (isRunning()) {
    if (unanswered.size >= room) {
      await Promise.race(unanswered);
      continue;
    }
    const frame = await camera.take();
    if (frame === null || !isRunning()) break;
    const sending = send(frame)
      .catch((failure) => void failures.push(failure))
      .finally(() => unanswered.delete(sending));
    unanswered.add(sending);
  }
  if (failures.length > 0) throw failures[0];
}
