// Errors that the browser cannot know of, among those that it does.

import { INVALID_ENUM, INVALID_OPERATION, INVALID_VALUE } from "./constants.js";

/** @import { Context } from "../../webgl/context.js" */

/** @type {Record<number, string>} */
const NAMES = { [INVALID_ENUM]: "INVALID_ENUM", [INVALID_VALUE]: "INVALID_VALUE", [INVALID_OPERATION]: "INVALID_OPERATION" };
/** Browsers, too, fall silent after a few. */
const MOST_WARNINGS = 32;

/** Thrown by a rule that a call breaks. */
export class Refusal {
  /**
   * @param {number} code
   * @param {string} reason
   */
  constructor(code, reason) {
    this.code = code;
    this.reason = reason;
  }
}

/**
 * @param {unknown} holds
 * @param {number} code
 * @param {string} reason What is wrong otherwise.
 * @returns {asserts holds}
 */
export function demand(holds, code, reason) {
  if (!holds) throw new Refusal(code, reason);
}

export class Errors {
  /** @type {Set<number>} WebGL keeps one flag for each. */
  #pending = new Set();
  #warnings = 0;

  /** @param {Context} gl */
  constructor(gl) {
    this.gl = gl;
  }

  /**
   * @param {string} method
   * @param {Refusal} refusal
   */
  raise(method, { code, reason }) {
    this.#pending.add(code);
    if (this.#warnings++ < MOST_WARNINGS) console.warn(`WebGL: ${NAMES[code] ?? "OUT_OF_MEMORY"}: ${method}: ${reason} (bcn-wgpu)`);
  }

  /** Stands in for `getError`. */
  take() {
    if (this.#pending.size) this.#collect();
    const [code = this.gl.getError()] = this.#pending;
    this.#pending.delete(code);
    return code;
  }

  /**
   * Whether a call of the browser's succeeds. That waits for the GPU process, so it is for rare calls.
   * @param {() => void} call
   */
  succeeds(call) {
    this.#collect();
    call();
    return !this.#collect();
  }

  /**
   * The same for calls of our own, whose errors the page does not get.
   * @param {() => void} calls
   */
  tries(calls) {
    this.#collect();
    const pages = new Set(this.#pending);
    const succeeds = this.succeeds(calls);
    this.#pending = pages;
    return succeeds;
  }

  /** Takes over the browser's errors, and tells whether it had any. */
  #collect() {
    let code, found;
    while ((code = this.gl.getError())) found = this.#pending.add(code);
    return Boolean(found);
  }
}
