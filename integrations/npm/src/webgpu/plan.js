// Cutting a job into passes that fit the scratch memory, and a driver's time limit. No GPU is involved.

import { BcnError } from "../error.js";
import { bands } from "../job.js";

/** @import { Job, Plane } from "../types.js" */

/**
 * One dispatch, and its places in the two scratch buffers, in bytes.
 * @typedef {Plane & { y: number, plane: number, blockOffset: number, spanOffset: number, pitch: number }} Band
 */
/** @typedef {{ bands: Band[], blockBytes: number, spanBytes: number, cost: number }} Pass */

export const BANDS_PER_PASS = 256;
const ROW_ALIGNMENT = 256;

/**
 * A span is what one invocation stores in each row of cells: see docs/kernels.md.
 * @param {Job} job
 */
export function spanOf({ cellSide, cellBytes }) {
  const bytesPerBlock = (4 / cellSide) * cellBytes;
  const bytes = Math.max(bytesPerBlock, 16);
  return { bytes, blocks: bytes / bytesPerBlock };
}

/**
 * @param {Job} job
 * @param {number} budget The most bytes of spans in a pass. Its blocks take at most half of that.
 * @returns {Generator<Pass>}
 */
export function* passes(job, budget) {
  const span = spanOf(job);
  /** @type {Pass} */
  let pass = { bands: [], blockBytes: 0, spanBytes: 0, cost: 0 };
  for (const [index, plane] of job.planes.entries()) {
    const across = Math.ceil(plane.width / 4);
    const pitch = Math.ceil((Math.ceil(across / span.blocks) * span.bytes) / ROW_ALIGNMENT) * ROW_ALIGNMENT;
    const [blockRow, spanRows] = [across * job.blockBytes, (4 / job.cellSide) * pitch];
    const rowBytes = Math.max(spanRows, 2 * blockRow);
    if (rowBytes > budget) {
      throw new BcnError("device-limit", `a row of blocks needs ${2 * rowBytes} bytes of scratch memory, over the limit`);
    }
    const rowCost = across * job.blockCost;
    for (const band of bands(plane, 4, Math.floor(Math.min(budget / rowBytes, 1 / rowCost)))) {
      const [spanBytes, cost] = [spanRows, rowCost].map((perRow) => Math.ceil(band.height / 4) * perRow);
      const bytes = Math.max(pass.spanBytes + spanBytes, 2 * (pass.blockBytes + band.data.length));
      if (bytes > budget || pass.cost + cost > 1 || pass.bands.length === BANDS_PER_PASS) {
        yield pass;
        pass = { bands: [], blockBytes: 0, spanBytes: 0, cost: 0 };
      }
      pass.bands.push({ ...band, plane: index, blockOffset: pass.blockBytes, spanOffset: pass.spanBytes, pitch });
      pass.blockBytes += band.data.length;
      pass.spanBytes += spanBytes;
      pass.cost += cost;
    }
  }
  yield pass;
}
