import { PACKED } from "../../generated/embedded-packed.js";
import * as wasm from "../../generated/embedded.js";
import { wgsl } from "../../generated/kernels.js";
import { started } from "../wasm.js";
import { compile } from "./code.js";

/** @type {import("./code.js").Code} */
export const decoders = {
  start() {
    if (started.blocks) return;
    wasm.initSync(compile(PACKED));
    started.blocks = wasm;
  },
  wgsl,
};
