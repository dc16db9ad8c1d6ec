// The wasm decoder and transcoders, on this thread.

import { allocateLevels, planesOf } from "./job.js";
import { copyRows, planForCpu, within } from "./plan.js";
import { decodeBlocks } from "./wasm.js";

/** @import { Steps } from "./pace.js" */
/** @import { Rows, Upload } from "./plan.js" */
/** @import { Job, Level, Work } from "./types.js" */

/**
 * Writes an upload's cells to the start of `cells`, with no padding.
 * @param {Work} work
 * @param {Upload} upload
 * @param {Uint8Array} cells
 */
export const decodeUpload = (work, { plane, size, from }, cells) => decodeBlocks(work, size, within(work.planes[plane].data, from), from.pitch, cells);

/**
 * Writes an upload's cells to some rows of `cells`, and leaves their padding as it is.
 * @param {Work} work On the native route, the cells are its blocks.
 * @param {Upload} upload
 * @param {Uint8Array} cells
 * @param {Rows} to
 */
export function placeUpload(work, upload, cells, to) {
  const copy = (/** @type {Uint8Array} */ source, /** @type {Rows} */ from) => copyRows({ from, to }, source, (run, offset) => cells.set(run, offset));
  if (work.route === "native") return copy(work.planes[upload.plane].data, upload.from);
  if (to.pitch === to.length) return decodeUpload(work, upload, within(cells, to));
  const unpadded = new Uint8Array(to.count * to.length);
  decodeUpload(work, upload, unpadded);
  copy(unpadded, { ...to, offset: 0, pitch: to.length });
}

/**
 * @param {Job} job
 * @returns {Steps<Level[]>}
 */
export function* decodeLevels(job) {
  const levels = allocateLevels(job);
  const decoded = planesOf(job, levels);
  for (const pass of planForCpu(job)) {
    for (const upload of pass.uploads) decodeUpload(job, upload, within(decoded[upload.plane].data, upload.cells));
    yield;
  }
  return levels;
}
