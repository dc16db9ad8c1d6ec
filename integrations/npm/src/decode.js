// What needs no device.

import { chooseCells } from "./bare.js";
import { reworked } from "./blocks.js";
import { decodeLevels } from "./cpu.js";
import { checkSignal, warnOfOutput } from "./error.js";
import { formatName } from "./job.js";
import { loadDecoder, loadReader } from "./load.js";
import { inSlices } from "./pace.js";
import { open, readInfo } from "./wasm.js";
import { decodeInWorker } from "./workers.js";

/** @import { Bytes, ChoiceOptions, FileInfo, Job, Level, Output, TextureFormat } from "./types.js" */

/**
 * @typedef {object} DecodeOptions
 * @property {Output} [output]
 * @property {boolean} [compress] Gives up exactness for ASTC, EAC or RGB9E5, unless `output` names another.
 * @property {boolean} [asSmallAsBc] Like `compress`, but BC1 becomes ETC2, which is half the size of ASTC and loses far more.
 * @property {boolean} [flipY] Turns every image upside down. What cannot be turned in its blocks is decoded.
 * @property {number} [skipLevels] Leaves out so many of the largest levels. The last is always kept.
 * @property {boolean} [worker] Decodes in a worker. Otherwise this thread does, in slices of a few milliseconds.
 * @property {AbortSignal} [signal]
 */

/**
 * @template {Output} Asked
 * @typedef {TextureFormat | (Asked extends "astc-hdr" ? "astc-4x4-hdr" : never)} FormatFor WebGPU has no ASTC HDR.
 */

/**
 * @template {string} [Name=FormatFor<Output>]
 * @typedef {object} DecodedImage
 * @property {FileInfo} info
 * @property {Output} output
 * @property {Name} format WebGPU's name for the texels or blocks.
 * @property {Level[]} levels
 * @property {string[]} warnings They say why `output` is not the one that was asked for. The console gets them too.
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
 * @template {Output} [Asked="default"]
 * @param {Bytes} bytes
 * @param {DecodeOptions & { output?: Asked }} [options]
 * @returns {Promise<DecodedImage<FormatFor<Asked>>>}
 */
export async function decode(bytes, { output, compress, asSmallAsBc, flipY, skipLevels, worker, signal } = {}) {
  checkSignal(signal);
  await loadReader(bytes);
  const request = { output, compress, asSmallAsBc, flipY, skipLevels };
  const reopen = () => open(bytes, request);
  const job = await inSlices(reworked(reopen(), reopen), signal);
  await loadDecoder(job);
  return toImage(job, await (worker ? decodeInWorker(job, signal) : inSlices(decodeLevels(job), signal)), request);
}

/**
 * @param {Job} job
 * @param {Level[]} levels
 * @param {ChoiceOptions} request
 * @returns {DecodedImage<TextureFormat>}
 */
export function toImage(job, levels, request) {
  const { format } = job.info;
  const unturned = chooseCells({ format, width: 4, height: 4 }, request).output;
  const warnings = [
    ...warnOfOutput(format, request.output, unturned),
    ...warnOfOutput(format, unturned, job.output, "blocks cannot be turned in a level whose height is above 4 and no multiple of 4"),
  ];
  return { info: job.info, output: job.output, format: /** @type {TextureFormat} */ (formatName(job, job.isSrgb)), levels, warnings };
}
