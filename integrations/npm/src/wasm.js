// Calls into the Rust library. All but `loadWasm` need it loaded.

import start, * as rust from "../generated/bcn.js";
import { BcnError, fetchFailed } from "./error.js";
import { nodeModule } from "./node.js";

/** @import { Bytes, FileInfo, Format, Job, Output, Request, Route } from "./types.js" */

/** @type {Promise<void> | undefined} */
let loading;

/** A load that fails is tried anew by the next call. */
export function loadWasm() {
  const url = new URL("../generated/bcn_bg.wasm", import.meta.url);
  const files = url.protocol === "file:" && nodeModule("node:fs/promises");
  loading ??= start({ module_or_path: files ? files.readFile(url) : url }).then(
    () => {},
    (error) => {
      loading = undefined;
      throw fetchFailed(url.href, error);
    },
  );
  return loading;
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
  return { ...rest, usage, skipLevels, output: `${output}`, colorSpace: colorSpace?.toString(), route: route?.toString() };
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
 * @returns {Job}
 */
export function open(bytes, request) {
  const file = toArray(bytes);
  return call(() => rust.open(file, file, withDefaults(request)));
}

/**
 * @param {Format} format
 * @param {Request} request
 * @returns {Job}
 */
export function openTestBlocks(format, request) {
  return call(() => rust.openTestBlocks(`${format}`, withDefaults(request)));
}

/**
 * @param {Job} job
 * @param {Route} route
 * @param {boolean} isRead
 * @param {number} passBytes
 * @param {number} bandsPerPass
 * @returns {any[]}
 */
export function planPasses({ info, output, planes }, route, isRead, passBytes, bandsPerPass) {
  const sizes = Uint32Array.from(planes.flatMap(({ level, z, width, height }) => [level, z, width, height]));
  return call(() => rust.plan(info.format, output, route, isRead, sizes, passBytes, bandsPerPass));
}

/**
 * @param {Job} job
 * @param {number[]} size In texels.
 * @param {Uint8Array} blocks
 * @param {Uint8Array} cells
 */
export function decodeBlocks({ info, output }, [width, height], blocks, cells) {
  call(() => rust.decode(info.format, output, width, height, blocks, cells));
}

/**
 * @param {Format} format
 * @param {Output} output
 */
export function kernelTables(format, output) {
  return call(() => rust.tables(format, output));
}
