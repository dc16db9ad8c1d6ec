// @ts-check
// Races `decode` against Basis Universal, whose wasm is the argument. benches/wasm-cpu builds both.

import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { sample } from "../../../tests/web/pictures.js";
import { decode } from "../src/index.js";
import { loadWasm } from "../src/load.js";
import { open } from "../src/wasm.js";
import { inTurns, milliseconds } from "./contenders.js";

const SIDE = 2048;
const TURNS = 11;
const CORPUS = process.env.BCN_CORPUS;

/**
 * `dxgi` is the format's code in a DDS file, and `peer` is Basis Universal's code for the output.
 * @type {{ format: string, dxgi: number, output: import("../src/types.js").Output, peer: number, fallback: string }[]}
 */
const RACES = [
  { format: "bc1", dxgi: 71, output: "default", peer: 13, fallback: "postcard_bc3.dds" },
  { format: "bc7", dxgi: 98, output: "default", peer: 13, fallback: "emblem_bc7.dds" },
  { format: "bc1", dxgi: 71, output: "astc", peer: 10, fallback: "postcard_bc3.dds" },
  { format: "bc3", dxgi: 77, output: "astc", peer: 10, fallback: "postcard_bc3.dds" },
  { format: "bc7", dxgi: 98, output: "astc", peer: 10, fallback: "emblem_bc7.dds" },
  { format: "bc5u", dxgi: 83, output: "eac", peer: 21, fallback: "tiles_bc5.dds" },
];

/** @param {string} path */
const firstPlane = (path) => open(readFileSync(path), {}).planes[0].data;

/**
 * The blocks that the library's benchmark takes: the first plane of each file of the corpus, or else of a sample.
 * @param {(typeof RACES)[number]} race
 */
function realBlocks({ format, fallback }) {
  if (!CORPUS) return firstPlane(sample(fallback)).filter((_, at) => format !== "bc1" || at % 16 >= 8);
  const rows = readFileSync(`${CORPUS}/expected.tsv`, "utf8").split("\n").map((line) => line.split("\t"));
  const blocks = Buffer.concat(rows.filter((row) => row[1] === format).map(([name]) => firstPlane(`${CORPUS}/${name}`)));
  // The peer gives up at a block of BC7's reserved mode.
  return blocks.filter((_, at) => format !== "bc7" || blocks[at & ~15] !== 0);
}

/** @param {(typeof RACES)[number]} race */
function largeFile(race) {
  const header = readFileSync(sample("emblem_bc7.dds")).subarray(0, 148);
  [[12, SIDE], [16, SIDE], [28, 1], [128, race.dxgi]].forEach(([offset, value]) => header.writeUInt32LE(value, offset));
  return Buffer.concat([header, Buffer.alloc(race.format === "bc1" ? SIDE ** 2 / 2 : SIDE ** 2, realBlocks(race))]);
}

// It calls the system only to print errors.
const system = new Proxy({}, { get: () => () => 0 });
const { instance } = await WebAssembly.instantiate(readFileSync(process.argv[2]), { wasi_snapshot_preview1: system });
const basis = /** @type {any} */ (instance.exports);
basis._initialize();
const [input, output] = [basis.reserve(2 * SIDE ** 2), basis.reserve(4 * SIDE ** 2)];

/**
 * From a file in JavaScript's memory to a new array there, as `decode` goes.
 * @param {Uint8Array} file
 * @param {(typeof RACES)[number]} race
 */
function byBasis(file, race) {
  const memory = () => new Uint8Array(basis.memory.buffer);
  const [cells, cellBytes] = race.output === "default" ? [SIDE ** 2, 4] : [SIDE ** 2 / 16, 16];
  memory().set(file, input);
  if (!basis.transcode(input, file.length, output, cells, race.peer)) throw new Error(`the peer refused ${race.format}`);
  return memory().slice(output, output + cells * cellBytes);
}

/**
 * Otherwise one contender can always get the pages that the other has freed, and be spared their faults.
 * @param {() => unknown} work
 */
async function onCleanHeap(work) {
  globalThis.gc?.();
  await sleep(20);
  return milliseconds(work);
}

await loadWasm("inflaters");
console.log(`In Mtexel/s, on one thread, with blocks from ${CORPUS ? "BCN_CORPUS" : "the samples"}.\n`);
console.log("| From | To | Ours | Basis Universal | Ratio |\n|---|---|---|---|---|");
for (const race of RACES) {
  const file = largeFile(race);
  const contenders = { ours: () => decode(file, { output: race.output }), peer: () => byBasis(file, race) };
  const times = await inTurns(contenders, onCleanHeap, TURNS);
  const [ours, peer] = [times.ours, times.peer].map((turns) => SIDE ** 2 / turns[TURNS >> 1] / 1000);
  console.log(`| ${race.format} | ${race.output} | ${ours.toFixed(0)} | ${peer.toFixed(0)} | ${(ours / peer).toFixed(2)} |`);
}
