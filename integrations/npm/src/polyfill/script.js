// What the two classic scripts do when they are run.

import { BcnError } from "../error.js";
import { installWith, memory, report } from "./install.js";

/** @import { Code } from "./code.js" */
/** @import { PolyfillOptions } from "./install.js" */

/**
 * Installs the polyfill with the options of its script element, and makes the global `bcnPolyfill`.
 * @param {Code} [transcoders]
 */
export function runScript(transcoders) {
  /** @param {PolyfillOptions} [options] */
  function install({ compress = Boolean(transcoders), ...options } = {}) {
    if ((compress || options.asSmallAsBc) && !transcoders) throw new BcnError("bad-argument", "only polyfill-compress.js can keep textures compressed");
    installWith({ ...options, compress }, transcoders);
  }
  Object.assign(globalThis, { bcnPolyfill: { install, memory, report } });
  const { extensions, asSmallAsBc } = globalThis.document?.currentScript?.dataset ?? {};
  install({ extensions: extensions?.split(/[\s,]+/).filter(Boolean), asSmallAsBc: asSmallAsBc !== undefined });
}
