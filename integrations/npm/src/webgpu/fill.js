// Filling a texture, in slices that take a few milliseconds and wait for nothing. Each is a pass of the plan.

import { decodeUpload } from "../cpu.js";
import { plan, planForCpu, within } from "../plan.js";

/** @import { Pass, Region, Upload } from "../plan.js" */
/** @import { Job, Plane, Profile } from "../types.js" */
/** @import { Kernel } from "./kernels.js" */
/** @import { Scratch } from "./scratch.js" */
/** @typedef {(texture: GPUTexture) => void} Slice */

const BYTES_PER_WRITE = 4 << 20;

/**
 * @param {Scratch} scratch
 * @param {Profile} device
 * @param {Kernel} kernel
 * @param {Job} job
 * @returns {Slice[]}
 */
export function withKernel(scratch, device, kernel, job) {
  return plan(job, { device, route: "kernels", fillsTexture: true, passBytes: scratch.budget }).map((pass) => (texture) =>
    scratch.submit((encoder, held) => recordCopies(encoder, pass, scratch.record(encoder, held, job, kernel, pass), texture)),
  );
}

/**
 * @param {GPUCommandEncoder} encoder
 * @param {Pass} pass
 * @param {GPUBuffer} buffer Its output.
 * @param {GPUTexture} texture
 */
function recordCopies(encoder, { copies }, buffer, texture) {
  for (const { rows, region } of copies) {
    encoder.copyBufferToTexture({ buffer, offset: rows.offset, bytesPerRow: rows.pitch }, place(texture, region), region.size);
  }
}

/**
 * @param {GPUQueue} queue
 * @param {Profile} device
 * @param {Job} job
 * @param {Plane[]} planes In the texture's own format.
 * @returns {Slice[]}
 */
export function withCells(queue, device, job, planes) {
  const route = job.route === "native" ? "native" : "reference";
  return plan(job, { device, route, fillsTexture: true, passBytes: BYTES_PER_WRITE }).map((pass) => (texture) => {
    for (const upload of pass.uploads) write(queue, texture, upload, within(planes[upload.plane].data, upload.cells));
  });
}

/**
 * Each slice decodes a band and writes it, so the texels are never all in memory.
 * @param {GPUQueue} queue
 * @param {Profile} device
 * @param {Job} job
 * @returns {Slice[]}
 */
export function withCpu(queue, device, job) {
  let room = new Uint8Array();
  return planForCpu(job, device).map((pass) => (texture) => {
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
