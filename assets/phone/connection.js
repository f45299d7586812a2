// The requests that the page makes. Their paths are relative, so they carry the secret.

import { pause, recall, remember } from "./view.js";

/** @import { Frame } from "./frame.js" */
/** @import { Place, Request, View } from "./view.js" */

/** In milliseconds. A lost Wi-Fi gives no error, only silence. */
const TIMEOUT = 5000;

/** In milliseconds, between attempts to reach the computer. */
export const RETRY_DELAY = 500;
/** Attempts at one command. After them, the user must tap again. */
const ATTEMPTS = 6;

/** The computer answered, and said no. */
export class Refusal extends Error {
  /** @param {number} status */
  constructor(status) {
    super(`HTTP ${status}`);
    this.status = status;
  }
}

const [pageLoad, ...random] = crypto.getRandomValues(new Uint32Array(5));
let commands = 0;
/** @type {View | undefined} */
let latest;
/** Commands go one after the other, so that they act in the order of the taps. @type {Promise<unknown>} */
let queue = Promise.resolve();
const token = keptToken(random.map((word) => word.toString(16).padStart(8, "0")).join(""));

/** Claims the one place for a phone, or takes it again after a break. */
export function pair() {
  return viewFrom("pair", {}, null);
}

/** @param {Frame} frame */
export function postFrame({ jpeg, taken }) {
  return viewFrom("frame", { "Barlens-Taken": `${pageLoad} ${Math.round(taken)}` }, jpeg);
}

/**
 * Sends it again, under the same name, until it is answered. The computer carries it out once.
 * @param {Request} request
 */
export function command(request) {
  const body = JSON.stringify({ id: `${pageLoad} ${++commands}`, request });
  const send = async () => {
    for (let attempt = 1; ; attempt++) {
      try {
        return await viewFrom("command", {}, body);
      } catch (failure) {
        if (attempt === ATTEMPTS || (failure instanceof Refusal && failure.status !== 503)) throw failure;
        await pause(RETRY_DELAY);
      }
    }
  };
  const answer = queue.then(send);
  queue = answer.catch(() => {});
  return answer;
}

/**
 * @param {Place} place
 * @param {"spine" | "label"} part
 */
export async function fetchPicture(place, part) {
  const header = { "Barlens-Picture": JSON.stringify([...place, part === "spine" ? 0 : 1]) };
  return post("picture", header, null, (response) => response.blob());
}

/**
 * A view from before the last command must not bring back what that has dealt with.
 * @param {string} path
 * @param {Record<string, string>} headers
 * @param {Blob | string | null} body
 * @returns {Promise<View>}
 */
async function viewFrom(path, headers, body) {
  /** @type {View} */
  const view = await post(path, headers, body, (response) => response.json());
  if (!latest || view.obeyed >= latest.obeyed) latest = view;
  return latest;
}

/**
 * @template T
 * @param {string} path
 * @param {Record<string, string>} headers
 * @param {Blob | string | null} body
 * @param {(response: Response) => Promise<T>} read
 */
async function post(path, headers, body, read) {
  const abort = new AbortController();
  const timer = setTimeout(() => abort.abort(), TIMEOUT);
  try {
    const request = { method: "POST", headers: { ...headers, "Barlens-Phone": token }, body, signal: abort.signal };
    const response = await fetch(path, request);
    if (!response.ok) throw new Refusal(response.status);
    return await read(response);
  } finally {
    clearTimeout(timer);
  }
}

/**
 * With the same token, a reloaded page or a new tab is still the paired phone.
 * It is kept for one address only, so it says nothing about earlier runs.
 * @param {string} fresh
 */
function keptToken(fresh) {
  const [path, kept] = recall("pairing")?.split(" ") ?? [];
  if (path === location.pathname) return kept;
  remember("pairing", `${location.pathname} ${fresh}`);
  return fresh;
}
