// @ts-check
// Writes the rest of the folder `generated`, which has the wasm modules already.
//
//     node generate.js CONSTANTS.mjs FOLDER

import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { deflateRawSync } from "node:zlib";

const [source, folder] = process.argv.slice(2);
/** @type {{ kernels: (givesBlocks: boolean) => string[], formats: () => Record<string, Record<string, { formats: string[] }>>, signatures: () => string }} */
const library = await import(pathToFileURL(source).href);

/**
 * @param {string} name
 * @param {string} code
 * @param {string} types
 */
function writeModule(name, code, types) {
  writeFileSync(`${folder}/${name}.js`, `${code}\n`);
  writeFileSync(`${folder}/${name}.d.ts`, `${types}\n`);
}

/**
 * Kernels have most of their files in common, so each is a list of pieces that are stored once.
 * @param {string} name
 * @param {string[]} list The format, the output and the WGSL of each.
 */
function writeKernels(name, list) {
  /** @type {string[]} */
  const pieces = [];
  /** @type {Record<string, number[]>} */
  const kernels = {};
  for (let at = 0; at < list.length; at += 3) {
    const [format, output, wgsl] = list.slice(at, at + 3);
    kernels[`${format} ${output}`] = wgsl.split("\n\n").map((piece) => (pieces.includes(piece) ? pieces.indexOf(piece) : pieces.push(piece) - 1));
  }
  const code = `const PIECES = ${JSON.stringify(pieces)};
const KERNELS = ${JSON.stringify(kernels)};
export const wgsl = (format, output) => KERNELS[format + " " + output].map((piece) => PIECES[piece]).join("\\n");`;
  writeModule(name, code, "export function wgsl(format: string, output: string): string;");
}

/**
 * As wasm stores a size: seven bits to a byte, whose top bit says that more follow.
 * @param {number} size
 * @returns {number[]}
 */
const leb128 = (size) => (size < 128 ? [size] : [128 + (size % 128), ...leb128(size >> 7)]);

/** The one file for `setWasmUrl` is the core, with the other modules as custom sections. */
function writeWholeWasm() {
  const read = (/** @type {string} */ name) => readFileSync(`${folder}/${name}_bg.wasm`);
  const sections = ["transcoders", "inflaters"].flatMap((name) => {
    const content = Buffer.concat([Buffer.from(leb128(name.length)), Buffer.from(name), read(name)]);
    return [Buffer.from([0, ...leb128(content.length)]), content];
  });
  writeFileSync(`${folder}/bcn_bg.wasm`, Buffer.concat([read("bcn_core"), ...sections]));
}

/**
 * A module as text, for the polyfill. It is deflated first, since gzip does badly on the base64 of plain wasm.
 * @param {string} name
 */
function writePackedWasm(name) {
  const packed = deflateRawSync(readFileSync(`${folder}/${name}_bg.wasm`), { level: 9 }).toString("base64");
  writeModule(`${name}-packed`, `export const PACKED = "${packed}";`, "export const PACKED: string;");
}

writeKernels("kernels", library.kernels(false));
writeKernels("transcoder-kernels", library.kernels(true));
writeModule("signatures", `export const SIGNATURES = ${library.signatures()};`, "export const SIGNATURES: [number, number[]][][];");
const formats = library.formats();
const names = new Set(Object.values(formats).flatMap((row) => Object.values(row).flatMap((cells) => cells.formats)));
names.delete("astc-4x4-hdr");
const union = [...names].map((name) => `"${name}"`).join(" | ");
writeModule("formats", `export const FORMATS = ${JSON.stringify(formats)};`, `export const FORMATS: unknown;\nexport type TextureFormat = ${union};`);
writeWholeWasm();
["embedded", "transcoders"].forEach(writePackedWasm);
for (const ending of ["wasm", "wasm.d.ts"]) rmSync(`${folder}/embedded_bg.${ending}`);
