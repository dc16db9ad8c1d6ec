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
  // A page decodes with the kernels or in a worker, and one with BC needs neither.
  const native = sum(/./) - sum(/transcoder|inflaters|kernels|worker/);
  return { all: sum(/./), decoding: native + Math.max(sum(/\/kernels/), sum(/worker/)), native };
}
