// Decoding with a kernel into host memory.

import { BcnError } from "../error.js";
import { copyRows, plan } from "../plan.js";
import { BufferUsage, MapMode } from "./flags.js";
import { recordPass } from "./pass.js";

/** @import { Work } from "../types.js" */
/** @import { Host } from "./host.js" */
/** @import { Kernel } from "./kernels.js" */

/**
 * @param {Host} host
 * @param {Kernel} kernel
 * @param {Work} work
 * @param {Uint8Array[]} cells Room for those of each plane.
 */
export async function readBack({ submit, scratch, profile: device }, kernel, work, cells) {
  const usage = BufferUsage.MAP_READ | BufferUsage.COPY_DST;
  for (const pass of plan(work, { device, route: "kernels", fillsTexture: false, passBytes: scratch.budget / 4 })) {
    const readback = scratch.device.createBuffer({ label: "bcn read-back", size: pass.outputBytes, usage });
    try {
      await submit(() => scratch.submit((encoder) => encoder.copyBufferToBuffer(recordPass(scratch, encoder, work, kernel, pass), 0, readback, 0, pass.outputBytes)));
      await readback.mapAsync(MapMode.READ).catch((error) => {
        throw new BcnError("device-lost", "the device is lost, or failed to map a buffer", error);
      });
      const output = new Uint8Array(readback.getMappedRange());
      for (const read of pass.reads) copyRows(read, output, (run, offset) => cells[read.plane].set(run, offset));
    } finally {
      readback.destroy();
    }
  }
}
