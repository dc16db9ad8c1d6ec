/**
 * @typedef {"unknown-container" | "not-bc" | "damaged" | "file-limit" | "bad-argument" | "fetch-failed"
 *   | "unsupported" | "device-limit" | "out-of-memory" | "device-lost" | "destroyed" | "aborted" | "trap"} ErrorCode
 */

/** Every failure of this package. Tell them by `code`; the message names the cause, and may be reworded. */
export class BcnError extends Error {
  /**
   * @param {ErrorCode} code
   * @param {string} message
   * @param {unknown} [cause]
   */
  constructor(code, message, cause) {
    super(message, cause === undefined ? {} : { cause });
    this.name = "BcnError";
    /** @readonly */
    this.code = code;
  }
}

/**
 * Whether a file may suit an engine's own loader.
 * @param {unknown} error
 * @returns {error is BcnError}
 */
export function isForeignFile(error) {
  return error instanceof BcnError && (error.code === "not-bc" || error.code === "unknown-container");
}

/**
 * @param {string} url
 * @param {unknown} cause
 */
export function fetchFailed(url, cause, advice = "") {
  return new BcnError("fetch-failed", `${url} could not be loaded: ${cause instanceof Error ? cause.message : cause}${advice}`, cause);
}

/** @param {AbortSignal} [signal] */
export function checkAbort(signal) {
  if (signal?.aborted) throw new BcnError("aborted", "the load was aborted", signal.reason);
}

/** @param {any} signal One from another realm is of another class. */
export function checkSignal(signal) {
  if (signal && !(typeof signal.aborted === "boolean" && signal.addEventListener && signal.removeEventListener)) {
    throw new BcnError("bad-argument", `signal must be an AbortSignal, and is ${kindOf(signal)}`);
  }
}

/** @type {Set<string>} */
const said = new Set();

/** @param {string} message The console gets each only once. */
export function warnOnce(message) {
  if (!said.has(message)) console.warn(`bcn-wgpu: ${message}`);
  said.add(message);
}

/**
 * Warns if a call gives another output than the one that it was asked for.
 * @param {string} format
 * @param {string | undefined} asked
 * @param {string} given
 */
export function warnOfOutput(format, asked, given, reason = `${format} has no such output`) {
  if (asked === undefined || asked === "default" || asked === given) return [];
  const message = `the output is "${given}" and not "${asked}", because ${reason}`;
  warnOnce(message);
  return [message];
}

/** @param {unknown} value A wrong argument. */
export const kindOf = (value) => (value instanceof Promise ? "a Promise, which needs `await`" : value instanceof Object ? `of the class ${value.constructor.name}` : `${value}`);
