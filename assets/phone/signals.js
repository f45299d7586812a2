// A sound, a vibration and a flash for each outcome of a scan. The sounds are the window's.

import { element, recall, remember, setText } from "./view.js";

/** @import { Signal } from "./view.js" */

/**
 * Notes are a pitch in hertz, 0 for a rest, and a length in seconds. Vibrations are milliseconds on and off.
 * When several scans come in one answer, the first of these that applies is given.
 * @type {Record<Signal, {notes: [number, number][], vibration: number[]}>}
 */
const PATTERNS = {
  wanted: { notes: [[1047, 0.09], [1319, 0.09], [1568, 0.09], [2093, 0.25]], vibration: [60, 50, 60, 50, 60, 50, 300] },
  problem: { notes: [[440, 0.15], [311, 0.3]], vibration: [250, 80, 250] },
  new: { notes: [[1760, 0.08]], vibration: [50] },
  repeat: { notes: [[1175, 0.05], [0, 0.04], [1175, 0.05]], vibration: [30, 50, 30] },
};
/** A share of full scale. */
const LOUDNESS = 0.25;
/** In seconds. A tone that starts or stops at once clicks. */
const FADE = 0.005;
/** In milliseconds. For this long, the next book's signal does not cut off a problem's. */
const LENGTH = 600;

export class Signals {
  /** @type {AudioContext | null} */
  #audio = null;
  #isMuted = recall("sound") === "off";
  /** @type {Record<Signal, number> | null} */
  #counts = null;
  #urgentUntil = 0;

  /** A browser allows sound only after a tap, or while the camera is on. Call it after either. */
  allowSound() {
    // Otherwise an iPhone's silent switch mutes the page.
    const { audioSession } = /** @type {{audioSession?: {type: string}}} */ (navigator);
    if (audioSession) audioSession.type = "playback";
    this.#audio ??= Object.assign(new AudioContext(), { onstatechange: () => this.#showButton() });
    this.#audio.resume().catch(() => {});
    this.#showButton();
  }

  toggleSound() {
    this.#isMuted = this.#isAudible();
    remember("sound", this.#isMuted ? "off" : "on");
    this.allowSound();
  }

  /**
   * Signals the scans since the last answer, however many answers were lost in between.
   * @param {Record<Signal, number>} counts
   */
  follow(counts) {
    const before = this.#counts ?? counts;
    const grown = /** @type {Signal[]} */ (Object.keys(PATTERNS)).find((signal) => counts[signal] > before[signal]);
    this.#counts = counts;
    if (grown === "problem" || grown === "wanted") this.#urgentUntil = performance.now() + LENGTH;
    else if (performance.now() < this.#urgentUntil) return;
    if (grown) this.give(grown);
  }

  /** @param {Signal} signal */
  give(signal) {
    if (this.#isAudible()) this.#play(PATTERNS[signal].notes);
    navigator.vibrate?.(PATTERNS[signal].vibration);
    element("flash").className = signal;
    element("flash").animate({ opacity: [1, 0] }, { duration: LENGTH, easing: "ease-in" });
  }

  #isAudible() {
    return !this.#isMuted && this.#audio?.state === "running";
  }

  #showButton() {
    element("sound").setAttribute("aria-pressed", String(this.#isAudible()));
    setText("sound-text", this.#isAudible() ? "Sound on" : this.#isMuted ? "Sound off" : "Tap for sound");
    // Chrome does not vibrate before the first tap.
    element("first-tap").hidden = !("vibrate" in navigator) || (navigator.userActivation?.hasBeenActive ?? true);
  }

  /** @param {[number, number][]} notes */
  #play(notes) {
    if (!this.#audio) return;
    let start = this.#audio.currentTime;
    for (const [frequency, length] of notes) {
      const [tone, volume] = [new OscillatorNode(this.#audio, { frequency }), new GainNode(this.#audio, { gain: 0 })];
      volume.gain.setTargetAtTime(LOUDNESS, start, FADE / 3).setTargetAtTime(0, start + length - FADE, FADE / 3);
      tone.connect(volume).connect(this.#audio.destination);
      tone.start(start);
      tone.stop((start += length));
    }
  }
}
