// Calls into the Rust library. All but `startWasm` need it started.

import start, * as rust from "../generated/bcn.js";
import { BcnError } from "./error.js";

/** @import { Bytes, FileInfo, Format, Job, Output, Request, Route } from "./types.js" */

/** @param {WebAssembly.Module} module */
export async function startWasm(module) {
  await start({ module_or_path: module });
}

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
  return call(() => rust.inspect(toArray(bytes)));
}

/**
 * The job's planes may be views of `bytes`.
 * @param {Bytes} bytes
 * @param {Request} request
 * @param {(format: Format) => Request} [forFormat] What the file's format adds to the request.
 * @returns {Job}
 */
export function open(bytes, request, forFormat) {
  const [file, checked] = [toArray(bytes), withDefaults(request)];
  return call(() => rust.open(file, file, { forFormat: (/** @type {Format} */ format) => ({ ...checked, ...forFormat?.(format) }) }));
}

/**
 * @param {Format} format
 * @param {Request} request
 * @returns {Job}
 */
export function openTestBlocks(format, request) {
  const checked = withDefaults(request);
  return call(() => rust.openTestBlocks(`${format}`, { forFormat: () => checked }));
}

/**
 * @param {Job} job
 * @param {Route} route
 * @param {boolean} isRead
 * @param {number} passBytes
 * @param {number} bandsPerPass
 * @returns {any[]}
 */
export function planPasses({ blockFormat, output, flipsTexels, planes }, route, isRead, passBytes, bandsPerPass) {
  const sizes = Uint32Array.from(planes.flatMap(({ level, z, width, height }) => [level, z, width, height]));
  return call(() => rust.plan(blockFormat, output, route, isRead, flipsTexels, sizes, passBytes, bandsPerPass));
}

/**
 * @param {Job} job
 * @param {number[]} size In texels.
 * @param {Uint8Array} blocks
 * @param {Uint8Array} cells
 */
export function decodeBlocks({ blockFormat, output, flipsTexels }, [width, height], blocks, cells) {
  call(() => rust.decode(blockFormat, output, width, height, flipsTexels, blocks, cells));
}

/**
 * Tells whether the turn is exact.
 * @param {Format} format
 * @param {number[]} size In texels.
 * @param {Uint8Array} blocks
 * @param {Uint8Array} turned
 */
export function flipBlocks(format, [width, height], blocks, turned) {
  return call(() => rust.flip(format, width, height, blocks, turned));
}

/** @param {Uint8Array} blocks Signed BC4 or BC5, which is changed in place. */
export function makeUnsigned(blocks) {
  call(() => rust.makeUnsigned(blocks));
}

/**
 * @param {Format} format
 * @param {Output} output
 */
export function kernelTables(format, output) {
  return call(() => rust.tables(format, output));
}
