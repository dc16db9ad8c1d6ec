// Filling a texture, in slices that take a few milliseconds and wait for nothing. Each is a pass of the plan.

import { decodeUpload } from "../cpu.js";
import { plan, planForCpu, within } from "../plan.js";

/** @import { Region, Upload } from "../plan.js" */
/** @import { Job, Plane } from "../types.js" */
/** @import { Kernel } from "./kernels.js" */
/** @import { Scratch } from "./scratch.js" */
/** @typedef {(texture: GPUTexture) => void} Slice */

const BYTES_PER_WRITE = 4 << 20;

/**
 * @param {Scratch} scratch
 * @param {Kernel} kernel
 * @param {Job} job
 * @returns {Slice[]}
 */
export function withKernel(scratch, kernel, job) {
  return plan(job, "kernels", scratch.budget).map((pass) => (texture) =>
    scratch.run(job, kernel, pass, (encoder, buffer) => {
      for (const { rows, region } of pass.copies) {
        encoder.copyBufferToTexture({ buffer, offset: rows.offset, bytesPerRow: rows.pitch }, place(texture, region), region.size);
      }
    }),
  );
}

/**
 * @param {GPUQueue} queue
 * @param {Job} job
 * @param {Plane[]} planes In the texture's own format.
 * @returns {Slice[]}
 */
export function withCells(queue, job, planes) {
  return plan(job, job.route === "native" ? "native" : "reference", BYTES_PER_WRITE).map((pass) => (texture) => {
    for (const upload of pass.uploads) write(queue, texture, upload, within(planes[upload.plane].data, upload.cells));
  });
}

/**
 * Each slice decodes a band and writes it, so the texels are never all in memory.
 * @param {GPUQueue} queue
 * @param {Job} job
 * @returns {Slice[]}
 */
export function withCpu(queue, job) {
  let room = new Uint8Array();
  return planForCpu(job).map((pass) => (texture) => {
    for (const upload of pass.uploads) {
      const length = upload.cells.count * upload.cells.pitch;
      if (room.length < length) room = new Uint8Array(length);
      decodeUpload(job, upload, room);
      write(queue, texture, upload, room.subarray(0, length));
    }
  });
}

/**
 * @param {GPUQueue} queue
 * @param {GPUTexture} texture
 * @param {Upload} upload
 * @param {Uint8Array} data
 */
function write(queue, texture, { cells, region }, data) {
  queue.writeTexture(place(texture, region), data, { bytesPerRow: cells.pitch }, region.size);
}

/**
 * @param {GPUTexture} texture
 * @param {Region} region
 */
const place = (texture, { mipLevel, origin }) => ({ texture, mipLevel, origin });
