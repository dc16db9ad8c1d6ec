// The package as a user has it, installed by tests/run in a folder outside the checkout, and files to give it.

import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";
import { deflateSync } from "node:zlib";
import { sample } from "../../../tests/web/pictures.js";

export const project = process.env.BCN_NPM_PROJECT;
if (!project) throw new Error("run these tests with `tests/run npm`");
export const bcn = await import(pathToFileURL(createRequire(`${project}/`).resolve("bcn-wgpu")));

export const DXGI = { bc1: 71, bc2: 74, bc3: 77, bc4u: 80, bc4s: 81, bc5u: 83, bc5s: 84, bc6hu: 95, bc6hs: 96, bc7: 98 };
export const FORMATS = [...Object.keys(DXGI), "bc1rgb"];
export const readSample = (name) => readFileSync(sample(name));
export const joined = ({ levels }) => Buffer.concat(levels.map((level) => level.data));
const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);

export function noise(length, seed = 1) {
  return Buffer.from(Uint8Array.from({ length }, () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) >>> 24));
}

const levelBytes = ({ format, width, height, depth = 1 }, level) => {
  const [across, down, slices] = [width, height, depth].map((side) => Math.max(side >> level, 1));
  return Math.ceil(across / 4) * Math.ceil(down / 4) * slices * (/^bc[14]/.test(format) ? 8 : 16);
};

/** A DDS file, of random blocks unless they are given. */
export function dds(shape) {
  const { format, width, height, depth, layers = 1, cube = false, levels = 1, dxgi = DXGI[format] } = shape;
  const chain = Array.from({ length: levels }, (_, level) => levelBytes(shape, level)).reduce((a, b) => a + b);
  return Buffer.concat([
    Buffer.from("DDS "),
    words(124, 0x21007, height, width, 0, depth ?? 1, levels, ...Array(11).fill(0), 32, 4),
    Buffer.from("DX10"),
    words(...Array(10).fill(0), dxgi, depth ? 4 : 3, cube ? 4 : 0, layers, 0),
    shape.blocks ?? noise(chain * layers * (cube ? 6 : 1)),
  ]);
}

/** A 2D KTX file of one level. Only KTX has bc1rgb, and rows from the bottom up. */
export function ktx({ glFormat, width, height, blocks, bottomUp = false }) {
  const entry = Buffer.from(`KTXorientation\0S=r,T=${bottomUp ? "u" : "d"}\0\0`);
  const header = words(0x04030201, 0, 1, 0, glFormat, 0, width, height, 0, 0, 1, 1, 4 + entry.length, entry.length - 1);
  return Buffer.concat([Buffer.from("\xABKTX 11\xBB\r\n\x1A\n", "latin1"), header, entry, words(blocks.length), blocks]);
}

/** A KTX2 file of one level, as an array of one layer. */
export function ktx2({ vkFormat, width, height, blocks, zlib = false }) {
  const stored = zlib ? deflateSync(blocks) : blocks;
  const header = words(vkFormat, 1, width, height, 0, 1, 1, 1, zlib ? 3 : 0, 0, 0, 0, 0, 0, 0, 0, 0, 112, 0, stored.length, 0, blocks.length, 0, 0, 0);
  return Buffer.concat([Buffer.from("\xABKTX 20\xBB\r\n\x1A\n", "latin1"), header, stored]);
}

export function randomFile(format, width, height) {
  if (format !== "bc1rgb") return dds({ format, width, height, levels: 3 });
  return ktx({ glFormat: 0x83f0, width, height, blocks: noise(levelBytes({ format, width, height }, 0)) });
}

export function outputsOf(format) {
  if (/^bc[45]/.test(format)) return ["default", "norm16", "float16", "rgba8", "eac"];
  if (/^bc[1237]/.test(format)) return ["default", "astc", "etc2"];
  return ["default", "rgb9e5"];
}

/** The files of BCN_CORPUS, with the hash of their texels if they are BC. */
export function corpus() {
  const folder = process.env.BCN_CORPUS;
  const rows = readFileSync(`${folder}/expected.tsv`, "utf8").trim().split("\n").slice(1).map((row) => row.split("\t"));
  return rows.map((row) => ({ name: row[0], bytes: readFileSync(`${folder}/${row[0]}`), hash: row[1] === "not-bc" ? undefined : row[7] }));
}

export const needsCorpus = { skip: !process.env.BCN_CORPUS && "BCN_CORPUS is not set" };

/** Gives the size of all wasm memory made from now on. */
export function watchWasm() {
  const memories = [];
  for (const name of ["instantiate", "instantiateStreaming"]) {
    const original = WebAssembly[name];
    WebAssembly[name] = async (...parameters) => {
      const result = await original(...parameters);
      memories.push((result.instance ?? result).exports.memory);
      return result;
    };
  }
  return () => memories.reduce((sum, memory) => sum + memory.buffer.byteLength, 0);
}
