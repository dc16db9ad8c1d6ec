// Fetching the wasm.

import { WASM_URLS } from "./assets.js";
import { fetchFailed } from "./error.js";
import { isTranscoded } from "./job.js";
import { nodeModule } from "./node.js";
import { startWasm } from "./start.js";
import { lacksInflaters } from "./wasm.js";

/** @import { Modules } from "./start.js" */
/** @import { Bytes, Work } from "./types.js" */

/** @type {string | URL | undefined} */
let chosenUrl;
/** @type {{ [name in keyof Modules]: Promise<WebAssembly.Module> }} */
const loading = {};

/**
 * Says where `bcn-wgpu/bcn.wasm` is served, for a bundler that does not copy it. Call it before the first load.
 * @param {string | URL} url
 */
export function setWasmUrl(url) {
  chosenUrl = url;
}

/**
 * Starts the core. A load that fails is tried anew by the next call.
 * @param {"transcoders" | "inflaters"} [extra] A download of its own, unless `setWasmUrl` gave the file that has all.
 * @returns {Promise<Modules>}
 */
export async function loadWasm(extra) {
  const core = await load("core", () => chosenUrl ?? WASM_URLS.core());
  if (!extra) return { core };
  return { core, [extra]: await load(extra, () => WebAssembly.Module.customSections(core, extra)[0] ?? WASM_URLS[extra]()) };
}

/** @param {Bytes} bytes A file that is about to be opened. */
export async function loadReader(bytes) {
  await loadWasm();
  if (lacksInflaters(bytes)) await loadWasm("inflaters");
}

/** @param {Work} work What is about to be decoded. */
export const loadDecoder = (work) => loadWasm(isTranscoded(work) ? "transcoders" : undefined);

/**
 * A kernel's WGSL, and the wasm that checks it. A page that has BC, or no WebGPU, fetches no kernels.
 * @param {Work} work
 */
export async function loadKernel(work) {
  await loadDecoder(work);
  const kernels = work.hasBlocks ? import("../generated/transcoder-kernels.js") : import("../generated/kernels.js");
  const { wgsl } = await kernels.catch((error) => {
    throw fetchFailed("the kernels", error);
  });
  return wgsl(work.layout.format, work.output);
}

/**
 * @param {keyof Modules} name
 * @param {() => string | URL | ArrayBuffer} locate In a bundle that is no module, this throws.
 */
function load(name, locate) {
  /** @type {ReturnType<typeof locate> | undefined} */
  let source;
  const compileAndStart = async () => {
    source = locate();
    const module = await (source instanceof ArrayBuffer ? WebAssembly.compile(source) : compile(source));
    await startWasm({ [name]: module });
    return module;
  };
  return (loading[name] ??= compileAndStart().catch((error) => {
    delete loading[name];
    const address = !source || source instanceof ArrayBuffer ? "the wasm" : `${source}`;
    throw fetchFailed(address, error, "; serve bcn-wgpu/bcn.wasm, and give its address to setWasmUrl()");
  }));
}

/** @param {string | URL} url */
async function compile(url) {
  const files = `${url}`.startsWith("file:") && nodeModule("node:fs/promises");
  if (files) return WebAssembly.compile(await files.readFile(new URL(url)));
  const response = await fetch(url);
  if (!response.ok) throw new Error(`the server answered ${response.status}`);
  // Only under this type may it be compiled while it downloads.
  if (response.headers.get("content-type") === "application/wasm") return WebAssembly.compileStreaming(response);
  return WebAssembly.compile(await response.arrayBuffer());
}
