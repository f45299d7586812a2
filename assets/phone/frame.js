// A frame of the video as a JPEG. Held upright at a shelf, its bytes go where the labels are.

/** @import { Mark, Point } from "./view.js" */
/** @typedef {{jpeg: Blob, size: Point, taken: number}} Frame */

/** In pixels. A camera that has no smaller picture is scaled down to this. */
const MAX_SIDE = 1920;
const JPEG_QUALITY = 0.85;
/** In pixels. Outside the labels' band the picture is this high, which is enough to find books and to picture them. */
const COARSE_HEIGHT = 560;
/** As a share of the frame's height, above and below the marks: for a shaking hand, and a label that sits higher. */
const MARGIN = 0.09;
/** One frame in so many is sharp all over, so that a barcode or a label elsewhere is found. */
const WHOLE_EVERY = 8;

export class Framer {
  #canvas = document.createElement("canvas");
  #coarse = document.createElement("canvas");
  /** The top and the bottom of the band, as shares of the height. @type {number[] | null} */
  #band = null;
  #count = 0;

  /**
   * @param {Mark[]} marks Those of the last answer.
   * @param {Point} size Of its frame.
   */
  follow(marks, [width, height]) {
    const levels = marks.flatMap((mark) => mark.corners.map(([, y]) => y / height));
    const isShelf = height > width && marks.filter((mark) => mark.badge).length > 1;
    this.#band = isShelf ? [Math.min(...levels) - MARGIN, Math.max(...levels) + MARGIN] : null;
  }

  /**
   * @param {HTMLVideoElement} video
   * @returns {Frame}
   */
  take(video) {
    const [taken, { videoWidth, videoHeight }] = [performance.now(), video];
    const scale = Math.min(1, MAX_SIDE / Math.max(videoWidth, videoHeight));
    const [width, height] = [Math.round(videoWidth * scale), Math.round(videoHeight * scale)];
    const context = sized(this.#canvas, width, height);
    context?.drawImage(video, 0, 0, width, height);
    if (context && this.#band && height > width && ++this.#count % WHOLE_EVERY !== 0) this.#coarsen(context, this.#band);
    return { jpeg: encode(this.#canvas), size: [width, height], taken };
  }

  /**
   * @param {CanvasRenderingContext2D} context
   * @param {number[]} band
   */
  #coarsen(context, [top, bottom]) {
    const { width, height } = this.#canvas;
    const coarseWidth = Math.round((width * COARSE_HEIGHT) / height);
    sized(this.#coarse, coarseWidth, COARSE_HEIGHT)?.drawImage(this.#canvas, 0, 0, coarseWidth, COARSE_HEIGHT);
    for (const [from, to] of [[0, top], [bottom, 1]].filter((part) => part[0] < part[1])) {
      const share = to - from;
      context.drawImage(this.#coarse, 0, from * COARSE_HEIGHT, coarseWidth, share * COARSE_HEIGHT, 0, from * height, width, share * height);
    }
  }
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {number} width
 * @param {number} height
 */
function sized(canvas, width, height) {
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  return canvas.getContext("2d", { alpha: false });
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
