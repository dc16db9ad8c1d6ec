// What needs no device.

import { decodeLevels } from "./cpu.js";
import { formatName } from "./job.js";
import { loadDecoder, loadReader } from "./load.js";
import { inSlices } from "./pace.js";
import { open, readInfo } from "./wasm.js";
import { decodeInWorker } from "./workers.js";

/** @import { Bytes, FileInfo, Job, Level, Output } from "./types.js" */

/**
 * @typedef {object} DecodeOptions
 * @property {Output} [output]
 * @property {number} [skipLevels] Leaves out so many of the largest levels. The last is always kept.
 * @property {boolean} [worker] Decodes in a worker. Otherwise this thread does, in slices of a few milliseconds.
 * @property {AbortSignal} [signal]
 */

/**
 * @typedef {object} DecodedImage
 * @property {FileInfo} info
 * @property {Output} output
 * @property {string} format WebGPU's name for the texels or blocks, or "astc-4x4-hdr".
 * @property {Level[]} levels
 */

/**
 * Tells what a DDS, KTX or KTX2 file holds, and decodes no block.
 * @param {Bytes} bytes
 * @returns {Promise<FileInfo>}
 */
export async function inspect(bytes) {
  await loadReader(bytes);
  return readInfo(bytes);
}

/**
 * Decodes or transcodes a file on the CPU. Leave `bytes` unchanged until it is done.
 * @param {Bytes} bytes
 * @param {DecodeOptions} [options]
 * @returns {Promise<DecodedImage>}
 */
export async function decode(bytes, { output, skipLevels, worker, signal } = {}) {
  await loadReader(bytes);
  const job = open(bytes, { output, skipLevels });
  await loadDecoder(job);
  return toImage(job, await (worker ? decodeInWorker(job, signal) : inSlices(decodeLevels(job), signal)));
}

/**
 * @param {Job} job
 * @param {Level[]} levels
 * @returns {DecodedImage}
 */
export function toImage(job, levels) {
  return { info: job.info, output: job.output, format: formatName(job, job.isSrgb), levels };
}
