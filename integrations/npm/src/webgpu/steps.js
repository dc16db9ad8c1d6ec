// Filling a texture, in steps that take a few milliseconds and wait for nothing.

import { shortBands } from "../cpu.js";
import { bands, cells, imageBytes, rowBytes } from "../job.js";
import { decodePlane } from "../wasm.js";
import { passes } from "./plan.js";

/** @import { Job, Plane } from "../types.js" */
/** @import { Kernel } from "./kernels.js" */
/** @import { Scratch } from "./scratch.js" */
/** @typedef {(texture: GPUTexture) => void} Step */

const BYTES_PER_WRITE = 4 << 20;

/**
 * @param {Scratch} scratch
 * @param {Kernel} kernel
 * @param {Job} job
 * @returns {Step[]}
 */
export function kernelSteps(scratch, kernel, job) {
  return Array.from(passes(job, scratch.budget), (pass) => (texture) =>
    scratch.run(job, kernel, pass, (encoder, buffer) => {
      for (const band of pass.bands) {
        const source = { buffer, offset: band.spanOffset, bytesPerRow: band.pitch };
        encoder.copyBufferToTexture(source, place(texture, band), extent(job, band));
      }
    }),
  );
}

/**
 * @param {GPUQueue} queue
 * @param {Job} job
 * @param {Plane[]} planes In the texture's own format.
 * @returns {Step[]}
 */
export function writeSteps(queue, job, planes) {
  const cut = (/** @type {Plane} */ plane) => [...bands(plane, job.cellSide, Math.floor(BYTES_PER_WRITE / rowBytes(job, plane.width)))];
  return planes.flatMap(cut).map((band) => (texture) => write(queue, job, texture, band));
}

/**
 * Each step decodes a band and writes it, so the texels are never all in memory.
 * @param {GPUQueue} queue
 * @param {Job} job
 * @returns {Step[]}
 */
export function cpuSteps(queue, job) {
  const all = job.planes.flatMap((plane) => [...shortBands(plane)]);
  const room = new Uint8Array(all.reduce((most, band) => Math.max(most, imageBytes(job, band)), 0));
  return all.map((band) => (texture) => {
    decodePlane(job, band, room);
    write(queue, job, texture, { ...band, data: room.subarray(0, imageBytes(job, band)) });
  });
}

/**
 * @param {GPUQueue} queue
 * @param {Job} job
 * @param {GPUTexture} texture
 * @param {Plane & { y: number }} band
 */
function write(queue, job, texture, band) {
  queue.writeTexture(place(texture, band), band.data, { bytesPerRow: rowBytes(job, band.width) }, extent(job, band));
}

/**
 * @param {GPUTexture} texture
 * @param {Plane & { y: number }} band
 */
const place = (texture, { level, y, z }) => ({ texture, mipLevel: level, origin: [0, y, z] });

/**
 * A compressed texture stores whole blocks.
 * @param {Job} job
 * @param {Plane} band
 */
const extent = (job, { width, height }) => [width, height].map((side) => cells(job, side) * job.cellSide);
