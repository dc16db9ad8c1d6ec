// The wasm decoder and transcoders, over a whole job on this thread.

import { allocateLevels, bands, cells, planesOf, rowBytes } from "./job.js";
import { paced } from "./pace.js";
import { decodePlane } from "./wasm.js";

/** @import { Job, Plane } from "./types.js" */

/** A few milliseconds of the slowest transcoder. */
const TEXELS_PER_BAND = 1 << 15;

/** @param {Plane} plane */
export const shortBands = (plane) => bands(plane, 4, Math.ceil(TEXELS_PER_BAND / 4 / plane.width));

/** @param {Job} job */
export async function decodeHere(job) {
  const levels = allocateLevels(job);
  const targets = planesOf(job, levels);
  for (const [index, plane] of job.planes.entries()) {
    for (const band of shortBands(plane)) {
      const offset = cells(job, band.y) * rowBytes(job, band.width);
      await paced(() => decodePlane(job, band, targets[index].data.subarray(offset)));
    }
  }
  return levels;
}
