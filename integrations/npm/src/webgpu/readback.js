// Decoding with a kernel into host memory.

import { BcnError } from "../error.js";
import { allocateLevels, planesOf } from "../job.js";
import { copyRows, plan } from "../plan.js";
import { BufferUsage, MapMode } from "./flags.js";

/** @import { Job, Profile } from "../types.js" */
/** @import { Kernel } from "./kernels.js" */
/** @import { Scratch } from "./scratch.js" */

/**
 * @param {(calls: () => void) => Promise<void>} submit
 * @param {Scratch} scratch
 * @param {Profile} device
 * @param {Kernel} kernel
 * @param {Job} job
 */
export async function readBack(submit, scratch, device, kernel, job) {
  const levels = allocateLevels(job);
  const decoded = planesOf(job, levels);
  const usage = BufferUsage.MAP_READ | BufferUsage.COPY_DST;
  for (const pass of plan(job, { device, route: "kernels", fillsTexture: false, passBytes: scratch.budget / 4 })) {
    const readback = scratch.device.createBuffer({ label: "bcn read-back", size: pass.outputBytes, usage });
    try {
      await submit(() =>
        scratch.submit((encoder, held) => encoder.copyBufferToBuffer(scratch.record(encoder, held, job, kernel, pass), 0, readback, 0, pass.outputBytes)),
      );
      await readback.mapAsync(MapMode.READ).catch((error) => {
        throw new BcnError("device-lost", "the device is lost, or failed to map a buffer", error);
      });
      const output = new Uint8Array(readback.getMappedRange());
      for (const read of pass.reads) copyRows(read, output, (run, offset) => decoded[read.plane].data.set(run, offset));
    } finally {
      readback.destroy();
    }
  }
  return levels;
}
