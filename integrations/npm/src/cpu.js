// The wasm decoder and transcoders, over a whole job on this thread.

import { allocateLevels, planesOf } from "./job.js";
import { planForCpu, within } from "./plan.js";
import { decodeBlocks } from "./wasm.js";

/** @import { Steps } from "./pace.js" */
/** @import { Upload } from "./plan.js" */
/** @import { Job, Level } from "./types.js" */

/**
 * @param {Job} job
 * @param {Upload} upload
 * @param {Uint8Array} cells
 */
export const decodeUpload = (job, { plane, size, from }, cells) => decodeBlocks(job, size, within(job.planes[plane].data, from), cells);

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
