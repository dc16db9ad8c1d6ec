// What the two classic scripts do when they are run.

import { warnOnce } from "../error.js";
import { installWith, memory, report } from "./install.js";

/** @import { Code } from "./code.js" */
/** @import { ExtensionName, PolyfillOptions } from "./install.js" */

/**
 * Installs the polyfill with the options of its script element, and makes the global `bcnPolyfill`.
 * @param {Code} [transcoders]
 */
export function runScript(transcoders) {
  /** @param {PolyfillOptions} [options] */
  function install({ compress = Boolean(transcoders), ...options } = {}) {
    if ((compress || options.asSmallAsBc) && !transcoders) warnOnce("only polyfill-compress.js can keep textures compressed");
    installWith(transcoders ? { ...options, compress } : { extensions: options.extensions }, transcoders);
  }
  Object.assign(globalThis, { bcnPolyfill: { install, memory, report } });
  const { extensions, asSmallAsBc } = globalThis.document?.currentScript?.dataset ?? {};
  install({ extensions: /** @type {ExtensionName[] | undefined} */ (extensions?.split(/[\s,]+/).filter(Boolean)), asSmallAsBc: asSmallAsBc !== undefined });
}
