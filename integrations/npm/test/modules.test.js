// Each wasm module is fetched when it is first needed.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { test } from "node:test";
import { bcn, dds, joined, ktx2, noise, project } from "./support.js";

const blocks = noise(256);
const shape = { width: 16, height: 16, blocks };
writeFileSync(`${project}/plain.dds`, dds({ format: "bc7", ...shape }));
writeFileSync(`${project}/plain.ktx2`, ktx2({ vkFormat: 145, ...shape }));
writeFileSync(`${project}/zlib.ktx2`, ktx2({ vkFormat: 145, ...shape, zlib: true }));

const CALLS = [["plain.dds", "default"], ["plain.ktx2", "default"], ["zlib.ktx2", "default"], ["plain.dds", "astc"], ["zlib.ktx2", "astc"]];

/** In a new process: the wasm files that each call reads, and its cells. */
function run(start = "") {
  const script = `
    import files from "node:fs/promises";
    import { decode, setWasmUrl } from "bcn-wgpu";
    const { readFile } = files;
    let read;
    files.readFile = (url) => (read.push(url.pathname.split("/").pop()), readFile(url));
    ${start}
    for (const [name, output] of ${JSON.stringify(CALLS)}) {
      read = [];
      const { levels } = await decode(await readFile(name), { output });
      console.log(JSON.stringify({ read, cells: Buffer.from(levels[0].data).toString("hex") }));
    }`;
  return execFileSync(process.execPath, ["--input-type=module", "--eval", script], { cwd: project, encoding: "utf8" }).trim().split("\n").map(JSON.parse);
}

const cells = [];
for (const [, output] of CALLS) cells.push(joined(await bcn.decode(dds({ format: "bc7", ...shape }), { output })).toString("hex"));

test("the inflaters and the transcoders come only when a file needs them", () => {
  const calls = run();
  assert.deepEqual(calls.map((call) => call.read), [["bcn_core_bg.wasm"], [], ["inflaters_bg.wasm"], ["transcoders_bg.wasm"], []]);
  assert.deepEqual(calls.map((call) => call.cells), cells);
});

test("the file for setWasmUrl has everything", () => {
  const calls = run(`setWasmUrl(import.meta.resolve("bcn-wgpu/bcn.wasm"));`);
  assert.deepEqual(calls.flatMap((call) => call.read), ["bcn_bg.wasm"]);
  assert.deepEqual(calls.map((call) => call.cells), cells);
});

test("a damaged stream is an error with its cause", async () => {
  await assert.rejects(bcn.inspect(ktx2({ vkFormat: 145, ...shape, zlib: true }).fill(0, 112)), { code: "damaged", message: /level 0 is not a valid zlib stream/ });
});

test("the polyfill's transcoders do not bring back the options of an earlier install", () => {
  const script = `
    import { install } from "bcn-wgpu/polyfill";
    globalThis.GPUAdapter = class { get features() { return new Set(); } };
    await Promise.all([install({ compress: true }), install({ extensions: ["texture-compression-bc"] })]);
    console.log(...new GPUAdapter().features);`;
  assert.equal(execFileSync(process.execPath, ["--input-type=module", "--eval", script], { cwd: project, encoding: "utf8" }), "texture-compression-bc\n");
});
