// The requests that the page makes. Their paths are relative, so they carry the secret.

/** @import { Frame } from "./camera.js" */
/** @import { View } from "./view.js" */

/** In milliseconds. A lost Wi-Fi gives no error, only silence. */
const TIMEOUT = 5000;

/** The computer answered, and said no. */
export class Refusal extends Error {
  /** @param {number} status */
  constructor(status) {
    super(`HTTP ${status}`);
    this.status = status;
  }
}

const [pageLoad, ...random] = crypto.getRandomValues(new Uint32Array(5));
const token = keptToken(random.map((word) => word.toString(16).padStart(8, "0")).join(""));

/** Claims the one place for a phone, or takes it again after a break. */
export function pair() {
  return post("pair", {}, null);
}

/** @param {Frame} frame */
export function postFrame({ jpeg, taken }) {
  return post("frame", { "Barlens-Taken": `${pageLoad} ${Math.round(taken)}` }, jpeg);
}

/** @param {string} isbn One of those on offer, or "none". */
export function choose(isbn) {
  return post("choice", { "Barlens-Choice": isbn }, null);
}

/**
 * @param {string} path
 * @param {Record<string, string>} headers
 * @param {Blob | null} body
 * @returns {Promise<View>}
 */
async function post(path, headers, body) {
  const abort = new AbortController();
  const timer = setTimeout(() => abort.abort(), TIMEOUT);
  try {
    const request = { method: "POST", headers: { ...headers, "Barlens-Phone": token }, body, signal: abort.signal };
    const response = await fetch(path, request);
    if (!response.ok) throw new Refusal(response.status);
    return await response.json();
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
  try {
    const [path, kept] = localStorage.getItem("pairing")?.split(" ") ?? [];
    if (path === location.pathname) return kept;
    localStorage.setItem("pairing", `${location.pathname} ${fresh}`);
  } catch {
    // The user has turned storage off.
  }
  return fresh;
}
