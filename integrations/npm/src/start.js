// Starting the three wasm modules that the package fetches. Their functions are named one by one, so that a bundler can
// drop the rest of their glue.

import startCore, { choose, decode, flip, inspect, isSupercompressed, makeUnsigned, matches, open, plan, tables, testBlocks } from "../generated/bcn_core.js";
import startInflaters, { inflate } from "../generated/inflaters.js";
import startTranscoders, * as transcoders from "../generated/transcoders.js";
import { started } from "./wasm.js";

/** @typedef {{ [name in "core" | "transcoders" | "inflaters"]?: WebAssembly.Module }} Modules */

/** @param {Modules} modules */
export async function startWasm(modules) {
  if (modules.core) {
    await startCore({ module_or_path: modules.core });
    started.core = { choose, decode, flip, inspect, isSupercompressed, makeUnsigned, matches, open, plan, tables, testBlocks };
    started.blocks = started.core;
  }
  if (modules.transcoders) {
    await startTranscoders({ module_or_path: modules.transcoders });
    started.transcoders = { decode: transcoders.decode, matches: transcoders.matches, tables: transcoders.tables };
  }
  if (modules.inflaters) {
    await startInflaters({ module_or_path: modules.inflaters });
    started.inflaters = { inflate };
  }
}
