// Filling a texture through the queue, in slices that take a few milliseconds and wait for nothing. Each is a pass of the plan.

import { decodeUpload } from "../cpu.js";
import { plan, planForCpu, within } from "../plan.js";
import { place, recordCopies, recordPass } from "./pass.js";

/** @import { Region, Rows } from "../plan.js" */
/** @import { Rectangle, Route, Work } from "../types.js" */
/** @import { Host } from "./host.js" */
/** @import { Kernel } from "./kernels.js" */
/** @typedef {(texture: GPUTexture) => void} Slice */
/** @typedef {{ route: Route, slices: Slice[] }} Filling All that is left to do for a texture. */

export const BYTES_PER_WRITE = 4 << 20;

/**
 * The CPU stands in for a kernel that is not built yet, or is set aside.
 * @param {Host} host
 * @param {Work} work
 * @returns {Filling}
 */
export function slicesFor(host, work) {
  if (work.route === "native") return { route: "native", slices: withCells(host, work, work.planes) };
  const kernel = work.route === "kernels" && host.kernelNow(work);
  if (kernel && "pipeline" in kernel) return { route: "kernels", slices: withKernel(host, kernel, work) };
  return { route: "reference", slices: withCpu(host, work) };
}

/**
 * @param {Host} host
 * @param {Kernel} kernel
 * @param {Work} work
 * @returns {Slice[]}
 */
function withKernel({ scratch, profile }, kernel, work) {
  return plan(work, { device: profile, route: "kernels", fillsTexture: true, passBytes: scratch.budget }).map((pass) => (texture) =>
    scratch.submit((encoder) => recordCopies(encoder, recordPass(scratch, encoder, work, kernel, pass), pass.copies, texture)),
  );
}

/**
 * @param {Host} host
 * @param {Work} work
 * @param {Rectangle[]} planes In the texture's own format.
 * @returns {Slice[]}
 */
export function withCells({ device, profile }, work, planes) {
  const route = work.route === "native" ? "native" : "reference";
  return plan(work, { device: profile, route, fillsTexture: true, passBytes: BYTES_PER_WRITE }).map((pass) => (texture) => {
    for (const { plane, from, cells, region } of pass.uploads) write(device, texture, region, planes[plane].data, route === "native" ? from : cells);
  });
}

/**
 * Each slice decodes a band and writes it, so the texels are never all in memory.
 * @param {Host} host
 * @param {Work} work
 * @returns {Slice[]}
 */
export function withCpu({ device, profile }, work) {
  let room = new Uint8Array();
  return planForCpu(work, profile).map((pass) => (texture) => {
    for (const upload of pass.uploads) {
      const length = upload.cells.count * upload.cells.pitch;
      if (room.length < length) room = new Uint8Array(length);
      decodeUpload(work, upload, room);
      write(device, texture, upload.region, room, { ...upload.cells, offset: 0 });
    }
  });
}

/**
 * @param {GPUDevice} device
 * @param {GPUTexture} texture
 * @param {Region} region
 * @param {Uint8Array} data
 * @param {Rows} rows
 */
function write({ queue }, texture, region, data, rows) {
  queue.writeTexture(place(texture, region), within(data, rows), { bytesPerRow: rows.pitch }, region.size);
}
