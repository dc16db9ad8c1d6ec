// Small copies of a job's images, for which the texels are never all in memory.

import { decodeUpload } from "./cpu.js";
import { planForCpu } from "./plan.js";

/** @import { Steps } from "./pace.js" */
/** @import { Job, Level } from "./types.js" */

/** The most texels along a small copy. */
export const SHRUNK_SIDE = 32;

/**
 * Gives one level of RGBA floats, whose colours are the means of the texels that they cover.
 * @param {Job} job It has one square level, and decodes to RGBA bytes or half floats.
 * @returns {Steps<Level[]>}
 */
export function* shrink(job) {
  const side = Math.min(job.layout.width, SHRUNK_SIDE);
  const scale = side / job.layout.width;
  const means = new Float32Array(4 * side * side * job.depthOrLayers);
  const isHalf = job.layout.format.startsWith("bc6h");
  const shares = Float32Array.from({ length: isHalf ? 1 << 16 : 256 }, (_, bits) => (isHalf ? fromHalf(bits) : bits / 255) * scale * scale);
  for (const pass of planForCpu(job)) {
    for (const upload of pass.uploads) {
      const [[width, height], [, top], { z }] = [upload.size, upload.region.origin, job.planes[upload.plane]];
      const texels = new (isHalf ? Uint16Array : Uint8Array)(4 * width * height);
      decodeUpload(job, upload, new Uint8Array(texels.buffer));
      for (let y = 0, from = 0; y < height; y++) {
        const row = (z * side + Math.floor((top + y) * scale)) * side;
        for (let x = 0; x < width; x++, from += 4) {
          const to = 4 * (row + Math.floor(x * scale));
          for (let channel = 0; channel < 3; channel++) means[to + channel] += shares[texels[from + channel]];
        }
      }
    }
    yield;
  }
  return [{ width: side, height: side, images: job.depthOrLayers, data: new Uint8Array(means.buffer) }];
}

/** @param {number} bits A sign, five bits of exponent and ten of fraction. BC6H has no infinity. */
function fromHalf(bits) {
  const [exponent, fraction] = [(bits >> 10) & 31, bits & 1023];
  return (bits >> 15 ? -1 : 1) * (exponent ? (1024 + fraction) * 2 ** (exponent - 25) : fraction * 2 ** -24);
}
