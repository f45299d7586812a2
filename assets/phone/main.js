// Opens the camera, pairs, and sends frames. After a locked screen or a lost connection it does so again.

import { Camera } from "./camera.js";
import { cardFor } from "./cards.js";
import { showChoices } from "./choices.js";
import { RETRY_DELAY, Refusal, command, pair } from "./connection.js";
import { labelAt, showMarks } from "./marks.js";
import { sendFrames } from "./sender.js";
import { Sheet } from "./sheet.js";
import { Signals } from "./signals.js";
import { element, fill, pause, showMessage, showNotice, showReadout } from "./view.js";

/** @import { Point, Request, View } from "./view.js" */

/** In milliseconds. Without an answer for this long, the user must learn that books are passing unseen. */
const SILENCE = 2000;
/**
 * In milliseconds. A camera's first frames are dark and soft. After a break they would pass for the book
 * having left, and it would be scanned again.
 */
const SETTLING = 800;

const LOST = "No connection, so nothing is being scanned. Check the Wi-Fi. If barlens was started again, scan its new QR code.";
const FROZEN = "The camera has frozen, so nothing is being scanned. It is being started again.";
const STARTING = "Starting the camera. If the phone asks again, allow it.";
const STOPPED = "The computer has stopped using this phone. To go on, scan its new QR code.";
/** @type {Record<number, string | undefined>} */
const REFUSALS = {
  404: STOPPED,
  409: "Another phone is paired. Drop it in the barlens window, or start barlens again.",
};
/** @type {Record<string, string | undefined>} */
const CAMERA_FAULTS = {
  NotAllowedError: "barlens needs the camera. Allow it in the browser's settings for this page.",
  NotFoundError: "This device has no camera.",
  NotReadableError: "Another app is using the camera. Close that app.",
};

const camera = new Camera(/** @type {HTMLVideoElement} */ (element("video")));
const signals = new Signals();
const sheet = new Sheet(ask);
/** @type {View | null} */
let latest = null;
/** After a break in a walk along barcodes: the advice, and the number of scans then. @type {[string, number] | null} */
let afterBreak = null;
/** Why the page has stopped for good. @type {string | null} */
let ending = null;
let isScanning = false;
let silenceTimer = 0;
/** @type {WakeLockSentinel | undefined} */
let wakeLock;

async function run() {
  for (let isFirst = true; ending === null; isFirst = false) {
    while (document.hidden) await next(document, "visibilitychange");
    if (!camera.isOn && !(await openCamera(isFirst))) continue;
    keepAwake();
    try {
      // A refusal is certain only here: a browser that is refused in the middle of a frame sees a broken connection.
      show(await pair(), null);
      // Between two rows nothing is scanned. The camera stays on, or an iPhone would ask for it again.
      if (latest?.summary) await pause(RETRY_DELAY);
      await sendFrames(camera, (view, frame) => show(view, frame.size), () => !document.hidden && ending === null && !latest?.summary);
    } catch (failure) {
      ending ??= (failure instanceof Refusal && REFUSALS[failure.status]) || null;
      if (ending === null && !isScanning) showMessage(withWayBack(LOST));
      await pause(ending === null ? RETRY_DELAY : 0);
    }
  }
  camera.close();
  wakeLock?.release();
  ["torch", "lens", "sheet", "controls"].forEach((id) => (element(id).hidden = true));
  interrupt(ending);
}

/**
 * On failure it waits for the user to ask again.
 * @param {boolean} isFirst
 */
async function openCamera(isFirst) {
  interrupt(isFirst ? "Allow the camera, and point it at a book." : isFrozen() ? FROZEN : STARTING);
  try {
    await camera.open();
  } catch (fault) {
    const name = fault instanceof Error ? fault.name : "";
    showMessage(CAMERA_FAULTS[name] ?? `The camera does not start (${name}). Open this page in Safari or Chrome.`, true);
    await Promise.race([next(element("retry"), "click"), next(document, "visibilitychange")]);
    return false;
  }
  showMessage("Connecting…");
  signals.allowSound();
  camera.waitingSince = null;
  element("lens").hidden = !camera.hasLenses;
  await pause(isFirst ? 0 : SETTLING);
  return true;
}

/**
 * @param {View} view
 * @param {Point | null} frameSize Null if it answers no frame.
 */
function show(view, frameSize) {
  latest = view;
  if (afterBreak?.[1] !== view.count) afterBreak = null;
  showNotice(view.notice ?? afterBreak?.[0] ?? null);
  showReadout(view);
  fill(element("step"), view.step, () => (view.step ? [cardFor(view.step, ask)] : []));
  showChoices(view, ask);
  sheet.show(view);
  signals.follow(view.signals);
  if (view.stopped) ending = STOPPED;
  if (view.summary) interrupt("Nothing is scanned until you start the next row.");
  if (frameSize === null || view.summary) return;
  isScanning = true;
  showMessage(null);
  showMarks(view.marks, frameSize);
  camera.framer.follow(view.marks, frameSize);
  camera.suit(view.reads_spines, view.marks.some((mark) => mark.badge));
  // Some cameras tell of their torch only once they are running.
  element("torch").hidden &&= !camera.hasTorch;
  clearTimeout(silenceTimer);
  silenceTimer = setTimeout(() => {
    noteBreak();
    interrupt(withWayBack(isFrozen() ? FROZEN : LOST));
    signals.give("problem");
  }, SILENCE);
}

function isFrozen() {
  return performance.now() - (camera.waitingSince ?? Infinity) > SILENCE / 2;
}

/** @param {string} reason */
function withWayBack(reason) {
  return latest?.back_to ? `${reason} Then go back to ${latest.back_to}.` : reason;
}

/** Among spines, the computer tells of a break itself, since it sees whether the camera has moved. */
function noteBreak() {
  if (latest?.back_to && !latest.reads_spines) afterBreak = [`There was a break. Go back to ${latest.back_to}.`, latest.count];
}

/** @param {Request} request */
async function ask(request) {
  try {
    show(await command(request), null);
    element("unsent").hidden = true;
  } catch {
    element("unsent").hidden = false;
  }
}

/** @param {string} reason */
function interrupt(reason) {
  isScanning = false;
  clearTimeout(silenceTimer);
  showMarks([], [1, 1]);
  showMessage(reason);
}

/** The lock ends whenever the page is hidden, and Safari may grant it only after a tap. */
async function keepAwake() {
  if (ending === null && (wakeLock?.released ?? true)) {
    wakeLock = await navigator.wakeLock?.request("screen").catch(() => undefined);
  }
}

/**
 * @param {EventTarget} target
 * @param {string} event
 */
function next(target, event) {
  return new Promise((resolve) => target.addEventListener(event, resolve, { once: true }));
}

element("torch").addEventListener("click", async () => element("torch").setAttribute("aria-pressed", String(await camera.toggleTorch())));
element("lens").addEventListener("click", () => camera.nextLens());
element("undo").addEventListener("click", () => latest?.undo && ask(latest.undo.request));
element("end-row").addEventListener("click", () => ask({ do: "end-row" }));
element("unsent").addEventListener("click", () => (element("unsent").hidden = true));
element("stage").addEventListener("click", ({ target, offsetX, offsetY }) => {
  const spot = target === element("video") && labelAt([offsetX, offsetY]);
  if (spot) ask({ do: "settle", spot });
});
element("sound").addEventListener("click", () => signals.toggleSound());
document.addEventListener("click", () => {
  signals.allowSound();
  keepAwake();
});
// A hidden page must not scan from inside a pocket, and phones take the camera from it anyway.
document.addEventListener("visibilitychange", () => {
  if (document.hidden && ending === null) {
    camera.close();
    camera.waitingSince = null;
    noteBreak();
    interrupt(STARTING);
  }
});
run();
