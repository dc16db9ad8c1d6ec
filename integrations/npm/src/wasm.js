// Calls into the Rust library. Whoever starts one of its modules hands that in.

import { BcnError, kindOf } from "./error.js";
import { cellsOf } from "./formats.js";
import { isTranscoded } from "./job.js";

/** @import { Bytes, FileInfo, Format, Job, Layout, Output, Profile, Request, Route, Work } from "./types.js" */

/** @typedef {"default" | "initSync"} Glue What starts a module. */

/**
 * @typedef {object} Started
 * @property {Omit<typeof import("../generated/embedded.js"), Glue>} blocks The core, or the polyfill's part of it.
 * @property {Omit<typeof import("../generated/bcn_core.js"), Glue>} core
 * @property {Omit<typeof import("../generated/transcoders.js"), Glue>} transcoders
 * @property {Omit<typeof import("../generated/inflaters.js"), Glue>} inflaters
 */

/** A call may use only those that are started. */
export const started = /** @type {Started} */ ({});

/** @param {Work} work */
function moduleFor(work) {
  if (!isTranscoded(work)) return started.blocks;
  if (started.transcoders) return started.transcoders;
  throw new BcnError("bad-argument", `${work.output} needs the transcoders: wait for \`warmUp(["${work.layout.format}"], { output: "${work.output}" })\``);
}

/**
 * @template T
 * @param {() => T} work
 * @param {Uint8Array} [file] A wrong size is damage only in a file.
 */
function call(work, file) {
  try {
    return work();
  } catch (/** @type {any} */ error) {
    if (!(error instanceof Error)) throw new BcnError(error.code === "damaged" && !file ? "bad-argument" : error.code, error.message);
    if (!(error instanceof WebAssembly.RuntimeError || error instanceof RangeError)) throw error;
    const lacksMemory = error instanceof RangeError ? !/call stack/.test(error.message) : file && !hasRoomFor(file);
    if (lacksMemory) throw new BcnError("out-of-memory", "the texture does not fit in memory", error);
    throw new BcnError("trap", `the wasm stopped, which is a fault in bcn-wgpu: ${error.message}`, error);
  }
}

/**
 * The wasm also traps when it cannot grow to hold a file. It needs up to twice the file's size, and a megabyte or two of its own.
 * @param {Uint8Array} file
 */
function hasRoomFor(file) {
  try {
    return Boolean(new WebAssembly.Memory({ initial: 32 + Math.ceil(file.length / 32768) }));
  } catch {
    return false;
  }
}

/** @param {Bytes} bytes */
export function toArray(bytes, what = "the file") {
  try {
    if (ArrayBuffer.isView(bytes)) return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength);
    if (typeof bytes?.byteLength === "number") return new Uint8Array(bytes);
  } catch (error) {
    throw new BcnError("bad-argument", `the buffer of ${what} is detached, as after a transfer to a worker`, error);
  }
  throw new BcnError("bad-argument", `${what} must be an ArrayBuffer or a typed array, and is ${kindOf(bytes)}`);
}

/** @param {Bytes} bytes */
const isSupercompressed = (bytes) => started.core.isSupercompressed(toArray(bytes).subarray(0, 48));

/** @param {Bytes} bytes */
export const lacksInflaters = (bytes) => !started.inflaters && isSupercompressed(bytes);

/** @param {Bytes} bytes `loadReader` has had them. */
export const inflated = (bytes) => (isSupercompressed(bytes) ? call(() => started.inflaters.inflate(toArray(bytes)), toArray(bytes)) : toArray(bytes));

/** @param {Record<string, number>} counts By the caller's names for them. */
export function checkCounts(counts) {
  for (const [name, value] of Object.entries(counts)) {
    if (value >>> 0 !== value) throw new BcnError("bad-argument", `${name} is ${typeof value === "string" ? `"${value}"` : value}, but must be a whole number from 0 up`);
  }
}

/** @param {Request} request */
function withDefaults({ usage = 0, skipLevels = 0, output = "default", colorSpace, route, ...rest }) {
  checkCounts({ usage, skipLevels });
  const compress = rest.compress || rest.asSmallAsBc;
  return { ...rest, compress, usage, skipLevels, output: `${output}`, colorSpace: colorSpace?.toString(), route: route?.toString() };
}

/**
 * @param {Bytes} bytes
 * @returns {FileInfo}
 */
export function readInfo(bytes) {
  const file = inflated(bytes);
  return call(() => started.core.inspect(file), file);
}

/**
 * The job's planes may be views of `bytes`.
 * @param {Bytes} bytes
 * @param {Request} request
 * @param {(format: Format) => Request} [forFormat] What the file's format adds to the request.
 * @returns {Job}
 */
export function open(bytes, request, forFormat) {
  const [file, checked] = [inflated(bytes), withDefaults(request)];
  const job = call(() => started.core.open(file, file, { forFormat: (/** @type {Format} */ format) => ({ ...checked, ...forFormat?.(format) }) }), file);
  return { ...job, ...cellsOf(job.layout.format, job) };
}

/**
 * @param {Layout} layout
 * @param {Request} request
 * @returns {{ route: Route, output: Output, byteLength: number }}
 */
export function choose(layout, request) {
  const checked = withDefaults(request);
  return call(() => started.blocks.choose(layout, checked));
}

/**
 * @param {Format} format
 * @returns {{ width: number, height: number, data: Uint8Array }}
 */
export const testBlocks = (format) => call(() => started.blocks.testBlocks(format));

/**
 * @param {Work} work
 * @param {{ device?: Profile, route: Route, fillsTexture: boolean, passBytes: number, bandsPerPass: number }} how
 * @returns {any[]}
 */
export function planPasses({ layout, output, flipsTexels = false, planes, buffer }, { device, route, fillsTexture, passBytes, bandsPerPass }) {
  const numbers = planes.flatMap(({ level, x = 0, y = 0, z, width, height, offset = 0, pitch = 0, cellPitch = 0, data }) => {
    return [level, x, y, z, width, height, offset, pitch, buffer?.size ?? data.length, cellPitch];
  });
  return call(() => started.blocks.plan(device, layout, Float64Array.from(numbers), Boolean(buffer), route, output, flipsTexels, fillsTexture, passBytes, bandsPerPass));
}

/**
 * @param {Work} work
 * @param {number[]} size In texels.
 * @param {Uint8Array} blocks
 * @param {number} pitch Of the blocks. The cells have no padding.
 * @param {Uint8Array} cells
 */
export function decodeBlocks(work, [width, height], blocks, pitch, cells) {
  call(() => moduleFor(work).decode(work.layout.format, work.output, width, height, Boolean(work.flipsTexels), blocks, pitch, cells));
}

/**
 * Whether a kernel made the right cells of one plane.
 * @param {Work} work
 * @param {Uint8Array} cells
 */
export function isExact(work, cells) {
  const [{ width, height, data }] = work.planes;
  return call(() => moduleFor(work).matches(work.layout.format, work.output, width, height, data, cells));
}

/**
 * Tells whether the turn is exact.
 * @param {Format} format
 * @param {number[]} size In texels.
 * @param {Uint8Array} blocks
 * @param {Uint8Array} turned
 */
export function flipBlocks(format, [width, height], blocks, turned) {
  return call(() => started.core.flip(format, width, height, blocks, turned));
}

/** @param {Uint8Array} blocks Signed BC4 or BC5, which is changed in place. */
export function makeUnsigned(blocks) {
  call(() => started.core.makeUnsigned(blocks));
}

/** @param {Work} work */
export function kernelTables(work) {
  return call(() => moduleFor(work).tables(work.layout.format, work.output));
}
