// Starting the three wasm modules that the package fetches.

import startCore, * as core from "../generated/bcn_core.js";
import startInflaters, * as inflaters from "../generated/inflaters.js";
import startTranscoders, * as transcoders from "../generated/transcoders.js";
import { started } from "./wasm.js";

/** @typedef {{ [name in "core" | "transcoders" | "inflaters"]?: WebAssembly.Module }} Modules */

/** @param {Modules} modules */
export async function startWasm(modules) {
  if (modules.core) {
    await startCore({ module_or_path: modules.core });
    Object.assign(started, { core, blocks: core });
  }
  if (modules.transcoders) {
    await startTranscoders({ module_or_path: modules.transcoders });
    started.transcoders = transcoders;
  }
  if (modules.inflaters) {
    await startInflaters({ module_or_path: modules.inflaters });
    started.inflaters = inflaters;
  }
}
