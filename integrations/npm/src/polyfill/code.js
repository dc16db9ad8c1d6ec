// The wasm and the kernels that the polyfill carries as text.

import { inflateSync } from "../../generated/inflate.js";

/** @import { Format, Output } from "../types.js" */

/**
 * @typedef {object} Code
 * @property {() => void} start Compiles the wasm at once, the first time.
 * @property {(format: Format, output: Output) => string} wgsl
 */

/** @param {string} packed Deflated wasm, in base64. */
export function compile(packed) {
  const text = atob(packed);
  const bytes = new Uint8Array(text.length).map((_, at) => text.charCodeAt(at));
  return { module: new WebAssembly.Module(inflateSync(bytes)) };
}
