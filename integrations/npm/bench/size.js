// @ts-check

import { gzipSync } from "node:zlib";
import { build } from "vite";

export const ENTRIES = ["index.js", "three/index.js", "babylon/index.js"];

/**
 * The gzipped bytes of an app that uses all of an entry, as Vite builds it, but for the engine's.
 * @param {string} folder The package's.
 * @param {string} entry
 */
export async function gzippedBytes(folder, entry) {
  /** @type {import("vite").BuildOptions["rolldownOptions"]} */
  const rolldownOptions = { input: `${folder}/src/${entry}`, external: /^(three|@babylonjs)/, preserveEntrySignatures: "strict" };
  const { output } = /** @type {any} */ (await build({ root: folder, logLevel: "error", build: { write: false, rolldownOptions } }));
  /** @type {{ name: string, bytes: number }[]} */
  const files = output.map((/** @type {any} */ file) => ({ name: file.fileName, bytes: gzipSync(file.code ?? file.source, { level: 9 }).length }));
  const sum = (/** @type {RegExp} */ names) => files.filter(({ name }) => names.test(name)).reduce((sum, file) => sum + file.bytes, 0);
  // A page with BC fetches neither the kernels nor the worker.
  return { all: sum(/./), native: sum(/./) - sum(/kernels|worker/) };
}
