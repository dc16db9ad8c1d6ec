// What the page has asked for.

import { warnOnce } from "../error.js";
import { decoders } from "./decoders.js";

/** @import { Work } from "../types.js" */
/** @import { Code } from "./code.js" */

export const settings = {
  /** @type {readonly string[]} The extensions and features that may be offered. */
  offered: [],
  compress: false,
  asSmallAsBc: false,
  /** @type {Code | undefined} */
  transcoders: undefined,
};

/** @type {Map<Code, boolean>} */
const starts = new Map();

/**
 * The wasm is compiled only once a page is found to lack BC.
 * @param {Code} code
 */
function canStart(code) {
  if (!starts.has(code)) {
    try {
      code.start();
      starts.set(code, true);
    } catch (error) {
      starts.set(code, false);
      warnOnce(`the polyfill offers nothing, since its wasm cannot start. It needs wasm SIMD, and 'wasm-unsafe-eval' in a Content-Security-Policy. ${error}`);
    }
  }
  return starts.get(code);
}

/** @param {string} name Of an extension or a feature that the browser lacks. */
export const mayOffer = (name) => settings.offered.includes(name) && Boolean(canStart(decoders));

/** How a new context or device is to keep its textures. It then stays with that. */
export function compression() {
  if (settings.compress && !settings.transcoders) warnOnce("textures are exact in a context or a device that is made before the transcoders have come: wait for `install`");
  const compress = Boolean(settings.compress && settings.transcoders && canStart(settings.transcoders));
  return { compress, asSmallAsBc: compress && settings.asSmallAsBc };
}

/** @param {Work} work */
export const loadKernel = async (work) => ((work.hasBlocks && settings.transcoders) || decoders).wgsl(work.layout.format, work.output);
