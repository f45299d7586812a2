// The back camera: its picture, its focus, its exposure and its torch.

import { Framer } from "./frame.js";
import { backCameras, chooseNext, preferred, shortExposure } from "./lens.js";

/** @import { Frame } from "./frame.js" */
/** @import { Abilities, Exposure } from "./lens.js" */

/** The camera's own mode that is nearest to 720p, uncropped. A browser turns it with the phone. */
const USUAL = { width: 1280, height: 720, frameRate: 30, resizeMode: "none" };
/** For spine labels with the phone upright, where the picture is narrow. */
const DETAILED = { ...USUAL, width: 1920, height: 1080 };
/** In milliseconds. A camera that is on and gives no frame for this long is opened again. */
const STALL = 5000;
/** In milliseconds: how long a short exposure is held before the camera measures the light again, and how long that takes. */
const HOLD = 20000;
const METERING = 1500;

export class Camera {
  #video;
  framer = new Framer();
  /** @type {MediaDeviceInfo[]} */
  #lenses = [];
  /** @type {MediaStreamTrack | null} */
  #track = null;
  #isDetailed = false;
  #torch = false;
  /** @type {object | null} */
  #exposure = null;
  /** When the exposure was last changed. */
  #exposedAt = 0;
  /** Resolves when the video has a frame that has not been taken yet. */
  #fresh = Promise.resolve();
  /** Ends the wait for a frame. */
  #giveUp = () => {};
  /** Since when a frame is being waited for. @type {number | null} */
  waitingSince = null;

  /** @param {HTMLVideoElement} video */
  constructor(video) {
    this.#video = video;
  }

  get isOn() {
    return this.#track?.readyState === "live";
  }

  get hasTorch() {
    return this.isOn && [this.#abilities.torch].flat().includes(true);
  }

  get hasLenses() {
    return this.#lenses.length > 1;
  }

  get #abilities() {
    return /** @type {Abilities} */ (this.#track?.getCapabilities?.() ?? {});
  }

  async open() {
    await this.#start(preferred(this.#lenses));
    // The cameras have names only once one of them has been allowed.
    this.#lenses = await backCameras();
    const lens = preferred(this.#lenses);
    if (lens && lens.label !== this.#track?.label) await this.#start(lens).catch(() => this.#start());
    this.#exposure = null;
    this.#exposedAt = performance.now();
    await this.#apply();
  }

  /** @param {MediaDeviceInfo} [lens] */
  async #start(lens) {
    this.#track?.stop();
    const which = lens ? { deviceId: { exact: lens.deviceId } } : { facingMode: "environment" };
    const stream = await navigator.mediaDevices.getUserMedia({ video: { ...(this.#isDetailed ? DETAILED : USUAL), ...which } });
    [this.#track] = stream.getVideoTracks();
    this.#video.srcObject = stream;
    this.#fresh = this.#nextPicture();
    // If the video does not play, no frame comes, and the camera is opened again.
    this.#video.play().catch(() => {});
  }

  /** The camera is closed, and must be opened again. */
  nextLens() {
    chooseNext(this.#lenses, this.#track?.label ?? "");
    this.close();
  }

  /**
   * @param {boolean} readsSpines
   * @param {boolean} isOnShelf Spines are in view.
   */
  suit(readsSpines, isOnShelf) {
    const isDetailed = readsSpines && this.#video.videoHeight > this.#video.videoWidth;
    if (isDetailed !== this.#isDetailed) {
      this.#isDetailed = isDetailed;
      this.#track?.applyConstraints(isDetailed ? DETAILED : USUAL).then(() => this.#apply(), () => {});
    }
    const age = performance.now() - this.#exposedAt;
    if (this.#exposure ? age > HOLD : isOnShelf && age > METERING) {
      const before = this.#exposure;
      this.#exposure = before ? null : shortExposure(this.#abilities, /** @type {Exposure} */ (this.#track?.getSettings() ?? {}));
      this.#exposedAt = performance.now();
      if (before || this.#exposure) this.#apply();
    }
  }

  /** Says whether the camera has taken the settings. Only those that it has are asked for. */
  async #apply() {
    const { focusMode, exposureMode } = this.#abilities;
    const wanted = {
      ...(this.hasTorch && { torch: this.#torch }),
      ...(focusMode?.includes("continuous") && { focusMode: "continuous" }),
      ...(this.#exposure ?? (exposureMode?.includes("continuous") && { exposureMode: "continuous" })),
    };
    if (!this.#track || Object.keys(wanted).length === 0) return false;
    const advanced = [/** @type {MediaTrackConstraintSet} */ (wanted)];
    return this.#track.applyConstraints({ advanced }).then(() => true, () => false);
  }

  close() {
    this.#track?.stop();
    this.#giveUp();
  }

  /** Says whether the torch is now on. It stays so when the camera is opened again. */
  async toggleTorch() {
    this.#torch = !this.#torch;
    // The light changes, so the camera must measure it anew.
    this.#exposure = null;
    this.#exposedAt = performance.now();
    this.#torch = (await this.#apply()) && this.#torch;
    return this.#torch;
  }

  /**
   * The newest frame, and never the same one twice: two frames that agree confirm a scan.
   * A camera that has stalled is closed, and gives null.
   * @returns {Promise<Frame | null>}
   */
  async take() {
    this.waitingSince = performance.now();
    const hasFrame = await new Promise((resolve) => {
      this.#giveUp = () => resolve(false);
      const timer = setTimeout(this.#giveUp, STALL);
      this.#fresh.then(() => resolve(true)).finally(() => clearTimeout(timer));
    });
    if (hasFrame) this.waitingSince = null;
    if (!hasFrame || !this.isOn || this.#video.videoWidth === 0) {
      this.close();
      return null;
    }
    this.#fresh = this.#nextPicture();
    return this.framer.take(this.#video);
  }

  /** @returns {Promise<void>} */
  #nextPicture() {
    const [video, time] = [this.#video, this.#video.currentTime];
    return new Promise((resolve) => {
      const poll = () => (video.currentTime === time ? requestAnimationFrame(poll) : resolve());
      if (typeof video.requestVideoFrameCallback === "function") video.requestVideoFrameCallback(() => resolve());
      else poll();
    });
  }
}
