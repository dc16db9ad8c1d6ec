// A worker's main module. It answers each job with its levels or an error.

import { BcnError } from "./error.js";
import { nodeModule } from "./node.js";
import { atOnce } from "./pace.js";
import { startWasm } from "./start.js";
import { TASKS } from "./tasks.js";

/** @import { Task } from "./tasks.js" */

/** @type {MessagePort} */
const port = nodeModule("node:worker_threads")?.parentPort ?? self;

port.onmessage = async ({ data: { modules, task, job } }) => {
  try {
    await startWasm(modules);
    const levels = atOnce(TASKS[/** @type {Task} */ (task)](job));
    port.postMessage({ levels }, levels.map((level) => level.data.buffer));
  } catch (error) {
    const code = error instanceof BcnError ? error.code : undefined;
    port.postMessage({ code, message: error instanceof Error ? error.message : `${error}` });
  }
};
