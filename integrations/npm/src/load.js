// Fetching the wasm.

import { defaultWasmUrl } from "./assets.js";
import { fetchFailed } from "./error.js";
import { nodeModule } from "./node.js";
import { startWasm } from "./wasm.js";

/** @type {string | URL | undefined} */
let chosenUrl;
/** @type {Promise<WebAssembly.Module> | undefined} */
let loading;

/**
 * Says where `bcn-wgpu/bcn.wasm` is served, for a bundler that does not copy it. Call it before the first load.
 * @param {string | URL} url
 */
export function setWasmUrl(url) {
  chosenUrl = url;
}

/** A load that fails is tried anew by the next call. */
export function loadWasm() {
  return (loading ??= compileAndStart().catch((error) => {
    loading = undefined;
    throw error;
  }));
}

async function compileAndStart() {
  let url = chosenUrl;
  try {
    // A bundle that is no module has no address of its own, and then this throws.
    const module = await compile((url ??= defaultWasmUrl()));
    await startWasm(module);
    return module;
  } catch (error) {
    throw fetchFailed(`${url ?? "the wasm"}`, error, "; serve bcn-wgpu/bcn.wasm, and give its address to setWasmUrl()");
  }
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
