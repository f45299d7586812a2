// Which of a phone's back cameras to use, and how to set it for a walk.

import { recall, remember } from "./view.js";

/**
 * What Chromium adds to a track's capabilities and settings. Times are in units of 100 microseconds.
 * @typedef {{min: number, max: number}} Span
 * @typedef {{torch?: boolean | boolean[], focusMode?: string[], exposureMode?: string[], exposureTime?: Span, iso?: Span}} Abilities
 * @typedef {{exposureTime?: number, iso?: number}} Exposure
 */

/** 1/120 of a second, which keeps a walk sharp. */
const SHORT_EXPOSURE = 83;

/**
 * The back cameras, the main one first. On Android `facingMode` may give the wide lens, which does not focus close.
 * Chromium's names have the camera's number, and the main one has the lowest.
 */
export async function backCameras() {
  const devices = await navigator.mediaDevices.enumerateDevices();
  /** @type {(device: MediaDeviceInfo) => boolean} */
  const facesBack = (device) => {
    const modes = /** @type {InputDeviceInfo} */ (device).getCapabilities?.().facingMode ?? [];
    return modes.includes("environment") || device.label.includes("facing back");
  };
  /** @type {(device: MediaDeviceInfo) => number} */
  const number = (device) => Number(/(\d+), facing/.exec(device.label)?.[1] ?? 0);
  return devices.filter((device) => device.kind === "videoinput" && facesBack(device)).sort((a, b) => number(a) - number(b));
}

/**
 * The one that the user chose last, or else the main one where the names tell it. Otherwise the browser knows best.
 * @param {MediaDeviceInfo[]} cameras
 */
export function preferred(cameras) {
  return cameras.find((it) => it.label === recall("lens")) ?? cameras.find((it) => it.label.includes("facing back"));
}

/**
 * @param {MediaDeviceInfo[]} cameras
 * @param {string} label Of the one in use.
 */
export function chooseNext(cameras, label) {
  remember("lens", cameras[(cameras.findIndex((it) => it.label === label) + 1) % cameras.length].label);
}

/**
 * A short exposure with more gain, as far as that keeps the brightness that the camera has chosen. Null if the
 * browser does not allow it, or there is no need.
 * @param {Abilities} abilities
 * @param {Exposure} now
 */
export function shortExposure({ exposureMode, exposureTime: times, iso: gains }, { exposureTime, iso }) {
  if (!exposureMode?.includes("manual") || !times || !gains || !exposureTime || !iso) return null;
  const time = Math.max(SHORT_EXPOSURE, times.min, (exposureTime * iso) / gains.max);
  return time < exposureTime ? { exposureMode: "manual", exposureTime: time, iso: Math.min(gains.max, (iso * exposureTime) / time) } : null;
}
