// Decoding with a kernel into host memory.

import { BcnError } from "../error.js";
import { allocateLevels, cells, planesOf, rowBytes } from "../job.js";
import { BufferUsage, MapMode } from "./flags.js";
import { passes } from "./plan.js";

/** @import { Job } from "../types.js" */
/** @import { Guard } from "./guard.js" */
/** @import { Kernel } from "./kernels.js" */
/** @import { Scratch } from "./scratch.js" */

/**
 * @param {Guard} guard
 * @param {Scratch} scratch
 * @param {Kernel} kernel
 * @param {Job} job
 */
export async function readBack(guard, scratch, kernel, job) {
  const levels = allocateLevels(job);
  const targets = planesOf(job, levels);
  const usage = BufferUsage.MAP_READ | BufferUsage.COPY_DST;
  for (const pass of passes(job, scratch.budget / 4)) {
    const readback = scratch.device.createBuffer({ label: "bcn read-back", size: pass.spanBytes, usage });
    try {
      await guard.run(() =>
        scratch.run(job, kernel, pass, (encoder, spans) => encoder.copyBufferToBuffer(spans, 0, readback, 0, pass.spanBytes)),
      );
      await readback.mapAsync(MapMode.READ).catch((error) => {
        throw new BcnError("device-lost", "the device is lost, or failed to map a buffer", error);
      });
      const spans = new Uint8Array(readback.getMappedRange());
      for (const band of pass.bands) {
        const length = rowBytes(job, band.width);
        for (let row = 0; row < cells(job, band.height); row++) {
          const start = band.spanOffset + row * band.pitch;
          targets[band.plane].data.set(spans.subarray(start, start + length), (cells(job, band.y) + row) * length);
        }
      }
    } finally {
      readback.destroy();
    }
  }
  return levels;
}
