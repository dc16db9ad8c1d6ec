// A worker's main module. It answers each job with its levels or an error.

import { decodeHere } from "./cpu.js";
import { BcnError } from "./error.js";
import { nodeModule } from "./node.js";
import { loadWasm } from "./wasm.js";

/** @type {MessagePort} */
const port = nodeModule("node:worker_threads")?.parentPort ?? self;

port.onmessage = async ({ data: job }) => {
  try {
    await loadWasm();
    const levels = await decodeHere(job);
    port.postMessage({ levels }, levels.map((level) => level.data.buffer));
  } catch (error) {
    const code = error instanceof BcnError ? error.code : undefined;
    port.postMessage({ code, message: error instanceof Error ? error.message : `${error}` });
  }
};
