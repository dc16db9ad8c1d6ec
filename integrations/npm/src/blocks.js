// Copies of a job's blocks, which can be turned or made unsigned on the way.

import { allocate } from "./job.js";
import { flipBlocks, makeUnsigned } from "./wasm.js";

/** @import { Steps } from "./pace.js" */
/** @import { Job, Plane, Request } from "./types.js" */

/** So many take a millisecond or two, even if many must be refitted. */
const BYTES_PER_STEP = 16 << 10;

/**
 * The job with the blocks that its route takes.
 * @param {Job} job
 * @param {(overrides: Request) => Job} reopen Opens the file as for `job`, but for these overrides.
 * @returns {Steps<Job>}
 */
export function* reworked(job, reopen) {
  const isMadeUnsigned = job.layout.format !== job.info.format;
  if (!job.flipsBlocks && !isMadeUnsigned) return job;
  const planes = [];
  for (const plane of job.planes) {
    const { data } = plane;
    const copy = allocate(data.length);
    for (const { start, end, size } of bandsOf(plane)) {
      const band = job.flipsBlocks ? copy.subarray(data.length - end, data.length - start) : copy.subarray(start, end);
      if (!job.flipsBlocks) band.set(data.subarray(start, end));
      else if (!flipBlocks(job.info.format, size, data.subarray(start, end), band) && job.needsMirrors) return reopen({ lacksMirrors: true });
      if (isMadeUnsigned) makeUnsigned(band);
      yield;
    }
    planes.push({ ...plane, data: copy });
  }
  return { ...job, planes };
}

/**
 * The planes, each in a buffer of its own.
 * @param {Job} job
 * @returns {Steps<Plane[]>}
 */
export function* copyOfBlocks(job) {
  const planes = [];
  for (const plane of job.planes) {
    const data = allocate(plane.data.length);
    for (const { start, end } of bandsOf(plane)) {
      data.set(plane.data.subarray(start, end), start);
      yield;
    }
    planes.push({ ...plane, data });
  }
  return planes;
}

/**
 * Whole rows of blocks: their bytes, and their size in texels.
 * @param {Plane} plane
 */
function* bandsOf({ width, height, data }) {
  const rowBytes = data.length / Math.ceil(height / 4);
  const rows = Math.ceil(BYTES_PER_STEP / rowBytes);
  for (let row = 0; 4 * row < height; row += rows) {
    const size = [width, Math.min(4 * rows, height - 4 * row)];
    yield { start: row * rowBytes, end: Math.min((row + rows) * rowBytes, data.length), size };
  }
}
