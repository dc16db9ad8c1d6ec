import { PACKED } from "../../generated/transcoders-packed.js";
import * as wasm from "../../generated/transcoders.js";
import { wgsl } from "../../generated/transcoder-kernels.js";
import { started } from "../wasm.js";
import { compile } from "./code.js";

/** @type {import("./code.js").Code} */
export const transcoders = {
  start() {
    if (started.transcoders) return;
    wasm.initSync(compile(PACKED));
    started.transcoders = wasm;
  },
  wgsl,
};
