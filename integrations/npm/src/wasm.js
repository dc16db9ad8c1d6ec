// Calls into the Rust library, which is three modules. All but `startWasm` need the core started.

import startCore, * as core from "../generated/bcn_core.js";
import startInflaters, * as inflaters from "../generated/inflaters.js";
import startTranscoders, * as transcoders from "../generated/transcoders.js";
import { BcnError } from "./error.js";
import { isTranscoded } from "./job.js";

/** @import { Bytes, FileInfo, Format, Job, Profile, Request, Route } from "./types.js" */
/** @typedef {{ [name in "core" | "transcoders" | "inflaters"]?: WebAssembly.Module }} Modules */

let hasInflaters = false;

/** @param {Modules} modules */
export async function startWasm(modules) {
  if (modules.core) await startCore({ module_or_path: modules.core });
  if (modules.transcoders) await startTranscoders({ module_or_path: modules.transcoders });
  if (modules.inflaters) await startInflaters({ module_or_path: modules.inflaters });
  hasInflaters ||= Boolean(modules.inflaters);
}

/** @param {Job} job `loadDecoder` has had it. */
const moduleFor = (job) => (isTranscoded(job) ? transcoders : core);

/**
 * @template T
 * @param {() => T} work
 */
function call(work) {
  try {
    return work();
  } catch (/** @type {any} */ error) {
    if (!(error instanceof Error)) throw new BcnError(error.code, error.message);
    // The wasm traps when it cannot grow to hold a file.
    if (!(error instanceof WebAssembly.RuntimeError || error instanceof RangeError)) throw error;
    throw new BcnError("out-of-memory", "the texture does not fit in memory", error);
  }
}

/** @param {Bytes} bytes */
export function toArray(bytes) {
  if (ArrayBuffer.isView(bytes)) return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  if (typeof bytes?.byteLength === "number") return new Uint8Array(bytes);
  throw new BcnError("bad-argument", "the file must be an ArrayBuffer or a typed array");
}

/** @param {Bytes} bytes */
const isSupercompressed = (bytes) => core.isSupercompressed(toArray(bytes).subarray(0, 48));

/** @param {Bytes} bytes */
export const lacksInflaters = (bytes) => !hasInflaters && isSupercompressed(bytes);

/** @param {Bytes} bytes `loadReader` has had them. */
const inflated = (bytes) => (isSupercompressed(bytes) ? call(() => inflaters.inflate(toArray(bytes))) : toArray(bytes));

/** @param {Request} request */
function withDefaults({ usage = 0, skipLevels = 0, output = "default", colorSpace, route, ...rest }) {
  for (const [name, value] of Object.entries({ usage, skipLevels })) {
    if (value >>> 0 !== value) throw new BcnError("bad-argument", `${name} is ${value}, but must be a whole number from 0 up`);
  }
  const compress = rest.compress || rest.asSmallAsBc;
  return { ...rest, compress, usage, skipLevels, output: `${output}`, colorSpace: colorSpace?.toString(), route: route?.toString() };
}

/**
 * @param {Bytes} bytes
 * @returns {FileInfo}
 */
export function readInfo(bytes) {
  const file = inflated(bytes);
  return call(() => core.inspect(file));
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
  return call(() => core.open(file, file, { forFormat: (/** @type {Format} */ format) => ({ ...checked, ...forFormat?.(format) }) }));
}

/**
 * @param {Format} format
 * @param {Request} request
 * @returns {Job}
 */
export function openTestBlocks(format, request) {
  const checked = withDefaults(request);
  return call(() => core.openTestBlocks(`${format}`, { forFormat: () => checked }));
}

/**
 * @param {Job} job
 * @param {{ device?: Profile, route: Route, fillsTexture: boolean, passBytes: number, bandsPerPass: number }} how
 * @returns {any[]}
 */
export function planPasses({ layout, output, flipsTexels }, { device, route, fillsTexture, passBytes, bandsPerPass }) {
  return call(() => core.plan(device, layout, route, output, flipsTexels, fillsTexture, passBytes, bandsPerPass));
}

/**
 * @param {Job} job
 * @param {number[]} size In texels.
 * @param {Uint8Array} blocks
 * @param {Uint8Array} cells
 */
export function decodeBlocks(job, [width, height], blocks, cells) {
  call(() => moduleFor(job).decode(job.layout.format, job.output, width, height, job.flipsTexels, blocks, cells));
}

/**
 * Whether a kernel made the right cells of a job with one plane.
 * @param {Job} job
 * @param {Uint8Array} cells
 */
export function isExact(job, cells) {
  const [{ width, height, data }] = job.planes;
  return call(() => moduleFor(job).matches(job.layout.format, job.output, width, height, data, cells));
}

/**
 * Tells whether the turn is exact.
 * @param {Format} format
 * @param {number[]} size In texels.
 * @param {Uint8Array} blocks
 * @param {Uint8Array} turned
 */
export function flipBlocks(format, [width, height], blocks, turned) {
  return call(() => core.flip(format, width, height, blocks, turned));
}

/** @param {Uint8Array} blocks Signed BC4 or BC5, which is changed in place. */
export function makeUnsigned(blocks) {
  call(() => core.makeUnsigned(blocks));
}

/** @param {Job} job */
export function kernelTables(job) {
  return call(() => moduleFor(job).tables(job.layout.format, job.output));
}
