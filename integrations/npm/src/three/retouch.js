// What a browser does to a PNG file's texels as it uploads them, and what no decoder does for us.

import { allocate } from "../job.js";
import { decodeBlocks } from "../wasm.js";

/** @import { Steps } from "../pace.js" */
/** @import { Format, Job, Level, Plane } from "../types.js" */

/** So many take about a millisecond. */
const VALUES_PER_STEP = 1 << 17;
const SAMPLED_BLOCKS = 4096;
/** Encoders of BC7 miss an alpha of 255 by a few steps. */
const NEARLY_OPAQUE = 248;

export const storesAlpha = (/** @type {Format} */ format) => /^bc[1237]$/.test(format);

/**
 * Whether a file that calls itself opaque stores another alpha, by blocks from all over its first image. One that
 * does not must stay compressed.
 * @param {Job} job It decodes to exact texels.
 */
export function hasStrayAlpha(job) {
  const [{ format, alphaMode, swizzle }, [{ data }]] = [job.info, job.planes];
  if (!storesAlpha(format) || (alphaMode !== "opaque" && swizzle !== "rgb1")) return false;
  const blockBytes = format === "bc1" ? 8 : 16;
  const blocks = data.length / blockBytes;
  // An odd step meets every column of a width that is a power of two.
  const step = Math.ceil(blocks / SAMPLED_BLOCKS) | 1;
  const count = Math.ceil(blocks / step);
  const texels = allocate(64 * count);
  decodeBlocks(job, [4, 4 * count], data, step * blockBytes, texels);
  return texels.some((value, at) => at % 4 === 3 && value < NEARLY_OPAQUE);
}

/**
 * Changes RGBA texels in place.
 * @param {Job} job
 * @param {Level[]} levels
 * @param {{ swizzle?: string, premultiplies?: boolean }} changes Half floats have no alpha to multiply by.
 * @returns {Steps<Level[]>}
 */
export function* retouched(job, levels, { swizzle, premultiplies }) {
  if (!swizzle && !premultiplies) return levels;
  const hasHalves = job.bytesPerCell === 8;
  const sources = [...(swizzle ?? "rgba")].map((letter) => "rgba01".indexOf(letter));
  const texel = [0, 0, 0, 0, 0, hasHalves ? 0x3c00 : 255];
  for (const { data } of levels) {
    const values = hasHalves ? new Uint16Array(data.buffer, data.byteOffset, data.length / 2) : data;
    for (let at = 0; at < values.length; at += 4) {
      for (let channel = 0; channel < 4; channel++) texel[channel] = values[at + channel];
      const alpha = (values[at + 3] = texel[sources[3]]);
      const share = premultiplies && !hasHalves ? alpha / 255 : 1;
      for (let channel = 0; channel < 3; channel++) values[at + channel] = texel[sources[channel]] * share + 0.5;
      if (at % VALUES_PER_STEP === 0) yield;
    }
  }
  return levels;
}

/**
 * Firefox cannot turn RGB9E5 or signed texels itself.
 * @param {Plane} plane Of texels.
 */
export function upsideDown(plane) {
  const [data, pitch] = [allocate(plane.data.length), plane.data.length / plane.height];
  for (let at = 0; at < data.length; at += pitch) data.set(plane.data.subarray(at, at + pitch), data.length - at - pitch);
  return { ...plane, data };
}
