/// <reference path="../ambient.d.ts" preserve="true" />
// The polyfill as a module. Importing it installs nothing.

import { fetchFailed } from "../error.js";
import { installWith } from "./install.js";

export { BcnError } from "../error.js";
export { memory, report } from "./install.js";

/** @typedef {import("./install.js").ExtensionName} ExtensionName */
/** @typedef {import("./install.js").PolyfillOptions} PolyfillOptions */
/** @typedef {import("./install.js").Report} Report */

/** @type {PolyfillOptions} Another call may come while the transcoders load. */
let latest;

/**
 * Lets this page or worker seem to have BC, from the next line on. A later call replaces the options.
 * @param {PolyfillOptions} [options]
 * @returns {Promise<void>} With `compress`, wait for this before a context or a device is asked for BC. It loads the
 *   transcoders, and without those textures are exact.
 */
export function install(options = {}) {
  installWith(options);
  latest = options;
  if (!options.compress && !options.asSmallAsBc) return Promise.resolve();
  return import("./transcoders.js").then(
    ({ transcoders }) => installWith(latest, transcoders),
    (error) => Promise.reject(fetchFailed("the transcoders", error)),
  );
}
