// The files that the package loads by their address, in the forms that bundlers look for.

import { nodeModule } from "./node.js";

export const WASM_URLS = {
  core: () => new URL("../generated/bcn_core_bg.wasm", import.meta.url),
  transcoders: () => new URL("../generated/transcoders_bg.wasm", import.meta.url),
  inflaters: () => new URL("../generated/inflaters_bg.wasm", import.meta.url),
};

/** @returns {any} A browser's worker, or Node's. */
export function startWorker() {
  const node = nodeModule("node:worker_threads");
  if (!node) return new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
  // Apart from the form above, so that bundlers do not copy the file as well.
  const here = import.meta.url;
  return new node.Worker(new URL("./worker.js", here), { execArgv: [] });
}
