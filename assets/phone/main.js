// Opens the camera, pairs, and sends frames. After a locked screen or a lost connection it does so again.

import { Camera } from "./camera.js";
import { showChoices } from "./choices.js";
import { Refusal, pair } from "./connection.js";
import { showMarks } from "./marks.js";
import { sendFrames } from "./sender.js";
import { Signals } from "./signals.js";
import { element, showMessage, showReadout } from "./view.js";

/** @import { Point, View } from "./view.js" */

/** In milliseconds, between attempts to reach the computer. */
const RETRY_DELAY = 500;
/** In milliseconds. Without an answer for this long, the user must learn that books are passing unseen. */
const SILENCE = 2000;
/**
 * In milliseconds. A camera's first frames are dark and soft. After a break they would pass for the book
 * having left, and it would be scanned again.
 */
const SETTLING = 800;

const LOST = "No connection, so nothing is being scanned. Check the Wi-Fi, and that barlens is still running.";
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
/** Why the page has stopped for good. @type {string | null} */
let ending = null;
let isScanning = false;
let wantsTorch = false;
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
      await sendFrames(camera, (view, frame) => show(view, frame.size), () => !document.hidden && ending === null);
    } catch (failure) {
      ending ??= (failure instanceof Refusal && REFUSALS[failure.status]) || null;
      if (ending === null && !isScanning) showMessage(LOST);
      await pause(ending === null ? RETRY_DELAY : 0);
    }
  }
  camera.close();
  wakeLock?.release();
  element("torch").hidden = true;
  interrupt(ending);
}

/**
 * On failure it waits for the user to ask again.
 * @param {boolean} isFirst
 */
async function openCamera(isFirst) {
  interrupt(isFirst ? "Allow the camera, and point it at a book." : "Starting the camera…");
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
  if (wantsTorch) await setTorch(true);
  await pause(isFirst ? 0 : SETTLING);
  return true;
}

/**
 * @param {View} view
 * @param {Point | null} frameSize Null if it answers no frame.
 */
function show(view, frameSize) {
  showReadout(view);
  showChoices(view);
  signals.follow(view.signals);
  if (view.stopped) ending = STOPPED;
  if (frameSize === null) return;
  isScanning = true;
  showMessage(null);
  showMarks(view.marks, frameSize);
  // Some cameras tell of their torch only once they are running.
  element("torch").hidden &&= !camera.hasTorch;
  clearTimeout(silenceTimer);
  silenceTimer = setTimeout(() => {
    interrupt(LOST);
    signals.give("problem");
  }, SILENCE);
}

/** @param {string} reason */
function interrupt(reason) {
  isScanning = false;
  clearTimeout(silenceTimer);
  showMarks([], [1, 1]);
  showMessage(reason);
}

/** @param {boolean} isWanted */
async function setTorch(isWanted) {
  wantsTorch = await camera.setTorch(isWanted);
  element("torch").setAttribute("aria-pressed", String(wantsTorch));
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

/** @param {number} milliseconds */
function pause(milliseconds) {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

element("torch").addEventListener("click", () => setTorch(!wantsTorch));
element("sound").addEventListener("click", () => signals.toggleSound());
document.addEventListener("click", () => {
  signals.allowSound();
  keepAwake();
});
// A hidden page must not scan from inside a pocket, and phones take the camera from it anyway.
document.addEventListener("visibilitychange", () => {
  if (document.hidden && ending === null) {
    camera.close();
    interrupt("Starting the camera…");
  }
});
run();
