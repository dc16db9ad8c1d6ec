// @ts-check
// Prints the package's size, its speed beside dds-ktx-parser in Node, and its stalls in Chromium.
// With BCN_COMPATIBILITY set, Node's Dawn runs on OpenGL ES.

import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { decodeImage, parseDDSHeader } from "dds-ktx-parser";
import { create } from "webgpu";
import { root, sample } from "../../../tests/web/pictures.js";
import { openSite } from "../../../tests/web/site.js";
import { inTurns, milliseconds, ours } from "./contenders.js";
import { ENTRIES, gzippedBytes } from "./size.js";

const folder = fileURLToPath(new URL("..", import.meta.url));
const SIDE = 2048;

/** The BC7 sample's first level, repeated. */
function largeFile() {
  const emblem = readFileSync(sample("emblem_bc7.dds"));
  const [header, side] = [Buffer.from(emblem.subarray(0, 148)), emblem.readUInt32LE(16)];
  [[12, SIDE], [16, SIDE], [28, 1]].forEach(([offset, value]) => header.writeUInt32LE(value, offset));
  const row = (/** @type {number} */ y) => emblem.subarray(148).subarray((y % (side / 4)) * 4 * side).subarray(0, 4 * side);
  return Buffer.concat([header, ...Array.from({ length: SIDE / 4 }, (_, y) => Array(SIDE / side).fill(row(y))).flat()]);
}

console.log("| Entry, gzipped in KB | A native texture | Decoding | Transcoding too |\n|---|---|---|---|");
for (const entry of ENTRIES) {
  const { all, decoding, native } = await gzippedBytes(folder, entry);
  console.log(`| ${entry} | ${[native, decoding, all].map((bytes) => (bytes / 1000).toFixed(1)).join(" | ")} |`);
}

const file = largeFile();
// Dawn must not be collected while its device is in use.
export const gpu = create(process.env.BCN_COMPATIBILITY ? ["backend=opengles"] : []);
const { adapter, contenders } = await ours(gpu, file);
const { format, layers } = /** @type {import("dds-ktx-parser").ImageInfo} */ (parseDDSHeader(file));
const times = await inTurns({ "dds-ktx-parser": () => decodeImage(file, format, layers[0]), ...contenders }, milliseconds);

const site = await openSite({ webgpu: true, folders: [folder, `${root}/tests/web`], start: "blank.html" });
const stalls = await site.page.evaluate(async (base64) => {
  /** @type {typeof import("./contenders.js")} */
  const { inTurns, longestStall, ours } = await import(`${location.origin}/bench/contenders.js`);
  const { contenders } = await ours(navigator.gpu, Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0)));
  return inTurns(contenders, longestStall);
}, file.toString("base64"));
await site.close();

console.log(`\nBC7, ${SIDE}x${SIDE}: speed on ${adapter} in Node, and stalls on SwiftShader in Chromium; 5 runs each.\n`);
console.log("| | Mtexel/s | Times the peer | Longest stall in ms: median | Worst |\n|---|---|---|---|---|");
for (const [name, [, , median]] of Object.entries(times)) {
  const cells = [SIDE ** 2 / median / 1000, times["dds-ktx-parser"][2] / median, stalls[name]?.[2], stalls[name]?.[4]];
  console.log(`| ${name} | ${cells.map((value) => value?.toFixed(1) ?? "").join(" | ")} |`);
}
process.exit();
