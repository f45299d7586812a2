// The back camera: its picture, its torch, and its frames as JPEG.

/** @import { Point } from "./view.js" */
/** @typedef {{jpeg: Blob, size: Point, taken: number}} Frame */

/** The camera's own mode that is nearest to 720p, uncropped. A browser turns it with the phone. */
const WANTED = { facingMode: "environment", width: 1280, height: 720, frameRate: 30, resizeMode: "none" };
/** In pixels. A camera that has no smaller picture is scaled down to this. */
const MAX_SIDE = 1920;
const JPEG_QUALITY = 0.85;
/** In milliseconds. A camera that is on and gives no frame for this long is opened again. */
const STALL = 5000;

export class Camera {
  #video;
  #canvas = document.createElement("canvas");
  /** @type {MediaStreamTrack | null} */
  #track = null;
  /** Resolves when the video has a frame that has not been taken yet. */
  #fresh = Promise.resolve();
  /** Ends the wait for a frame. */
  #giveUp = () => {};

  /** @param {HTMLVideoElement} video */
  constructor(video) {
    this.#video = video;
  }

  get isOn() {
    return this.#track?.readyState === "live";
  }

  get hasTorch() {
    const { torch } = /** @type {{torch?: boolean | boolean[]}} */ (this.#track?.getCapabilities?.() ?? {});
    return this.isOn && [torch].flat().includes(true);
  }

  async open() {
    const stream = await navigator.mediaDevices.getUserMedia({ video: WANTED });
    [this.#track] = stream.getVideoTracks();
    this.#video.srcObject = stream;
    this.#fresh = this.#nextPicture();
    // If the video does not play, no frame comes, and the camera is opened again.
    this.#video.play().catch(() => {});
  }

  close() {
    this.#track?.stop();
    this.#giveUp();
  }

  /**
   * Says whether the torch is now on.
   * @param {boolean} torch
   */
  async setTorch(torch) {
    if (!this.#track || !this.hasTorch) return false;
    const advanced = [/** @type {MediaTrackConstraintSet} */ ({ torch })];
    return this.#track.applyConstraints({ advanced }).then(() => torch, () => false);
  }

  /**
   * The newest frame, and never the same one twice: two frames that agree confirm a scan.
   * A camera that has stalled is closed, and gives null.
   * @returns {Promise<Frame | null>}
   */
  async take() {
    const hasFrame = await new Promise((resolve) => {
      this.#giveUp = () => resolve(false);
      const timer = setTimeout(this.#giveUp, STALL);
      this.#fresh.then(() => resolve(true)).finally(() => clearTimeout(timer));
    });
    if (!hasFrame || !this.isOn || this.#video.videoWidth === 0) {
      this.close();
      return null;
    }
    this.#fresh = this.#nextPicture();
    const [taken, { videoWidth, videoHeight }] = [performance.now(), this.#video];
    const scale = Math.min(1, MAX_SIDE / Math.max(videoWidth, videoHeight));
    const [width, height] = [Math.round(videoWidth * scale), Math.round(videoHeight * scale)];
    if (this.#canvas.width !== width || this.#canvas.height !== height) Object.assign(this.#canvas, { width, height });
    this.#canvas.getContext("2d", { alpha: false })?.drawImage(this.#video, 0, 0, width, height);
    return { jpeg: encode(this.#canvas), size: [width, height], taken };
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

/**
 * Not with toBlob, which Chrome runs only when the page is idle.
 * @param {HTMLCanvasElement} canvas
 */
function encode(canvas) {
  const url = canvas.toDataURL("image/jpeg", JPEG_QUALITY);
  const text = atob(url.slice(url.indexOf(",") + 1));
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return new Blob([bytes], { type: "image/jpeg" });
}
