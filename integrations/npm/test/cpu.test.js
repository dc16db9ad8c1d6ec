// What needs no device, in Node.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { test } from "node:test";
import { bcn as tool } from "../../../tests/web/pictures.js";
import { FORMATS, bcn, corpus, dds, joined, needsCorpus, outputsOf, project, randomFile, readSample } from "./support.js";

const { BcnError, decode, inspect } = bcn;

test("inspect tells what a file holds", async () => {
  const info = await inspect(dds({ format: "bc7", dxgi: 99, width: 10, height: 10, cube: true, layers: 2, levels: 9 }).subarray(0, 148 + 12 * 240));
  assert.deepEqual(info, {
    ...{ container: "DDS", format: "bc7", width: 10, height: 10, depth: 1, shape: "cube-array", layers: 2, faces: [0, 1, 2, 3, 4, 5] },
    ...{ levels: 4, colorSpace: "srgb", alphaMode: "straight", bottomUp: false, rightToLeft: false, swizzle: "rgba", normalMap: false },
    ...{ compressedBytes: 12 * 240, decodedBytes: 12 * 4 * (100 + 25 + 4 + 1), warnings: ["the header counts 9 levels, but a full chain has 4"] },
  });
});

test("the wasm gives the native library's texels, in a worker too", async () => {
  for (const format of FORMATS) {
    const file = randomFile(format, 299, 399);
    const expected = tool(["decode", "-", "-o", "-", "--to", "raw", "--engine", "cpu"], file);
    assert.ok(joined(await decode(file)).equals(expected), format);
    assert.ok(joined(await decode(file, { worker: true })).equals(expected), format);
  }
});

test("the wasm gives the native library's transcoded blocks", async () => {
  for (const format of FORMATS) {
    for (const output of [outputsOf(format).at(-1), ...(format.startsWith("bc6h") ? ["astc-hdr"] : [])]) {
      const file = randomFile(format, 64, 48);
      const { levels } = await decode(file, { output });
      const ktx2 = tool(["transcode", "-", "-o", "-", "--target", output, "--engine", "cpu"], file);
      assert.ok(levels.every((level) => ktx2.includes(level.data)), `${format} to ${output}`);
    }
  }
});

test("levels come apart, without the skipped ones", async () => {
  const image = await decode(dds({ format: "bc5s", width: 21, height: 10, depth: 6, levels: 3 }), { skipLevels: 1, output: "float16" });
  assert.deepEqual([image.format, image.output], ["rg16float", "float16"]);
  assert.deepEqual(image.levels.map((level) => [level.width, level.height, level.images, level.data.length]), [[10, 5, 3, 600], [5, 2, 1, 40]]);
});

test("a view into a larger buffer is read as itself", async () => {
  const file = readSample("tiles_bc5.dds");
  const larger = new Uint8Array(file.length + 10);
  larger.set(file, 3);
  assert.ok(joined(await decode(new DataView(larger.buffer, 3, file.length))).equals(joined(await decode(file))));
});

test("many decodes share the workers, and leave the thread its turns", async () => {
  const files = Array.from({ length: 12 }, (_, index) => randomFile("bc7", 40 + index, 40));
  const [there, here] = await Promise.all([true, false].map((worker) => Promise.all(files.map((file) => decode(file, { worker })))));
  assert.deepEqual(there, here);

  let turns = 0;
  const timer = setInterval(() => turns++);
  await decode(dds({ format: "bc7", width: 1024, height: 1024 }), { output: "astc" });
  clearInterval(timer);
  assert.ok(turns > 2);
});

test("a decode can be aborted, in a worker too", async () => {
  const file = dds({ format: "bc7", width: 2048, height: 2048 });
  for (const worker of [false, true]) await assert.rejects(decode(file, { output: "astc", worker, signal: AbortSignal.timeout(50) }), { code: "aborted" });
  assert.equal(joined(await decode(randomFile("bc1rgb", 4, 4), { worker: true })).length, 64);
});

test("a job that waits for a worker is aborted before those ahead of it end", async () => {
  const [busy, waiting] = [new AbortController(), new AbortController()];
  const large = dds({ format: "bc7", width: 2048, height: 2048 });
  let hasEnded = false;
  const ahead = Array.from({ length: 4 }, () => decode(large, { output: "astc", worker: true, signal: busy.signal }).then(() => (hasEnded = true), () => {}));
  const last = decode(large, { output: "astc", worker: true, signal: waiting.signal });
  await new Promise((wake) => setTimeout(wake, 100));
  waiting.abort();
  await assert.rejects(last, { code: "aborted" });
  assert.ok(!hasEnded);
  busy.abort();
  await Promise.all(ahead);
});

test("a trap is told from a lack of memory", () => {
  const script = (prelude, length) => `${prelude}
    const { decode } = await import("bcn-wgpu");
    await decode(new Uint8Array(${length})).catch((error) => console.log(error.code));`;
  const run = (flags, ...parts) => execFileSync("node", [...flags, "--input-type=module", "-e", script(...parts)], { cwd: project, encoding: "utf8" });
  const trapping = `const { instantiate } = WebAssembly;
    WebAssembly.instantiate = async (...all) => {
      const { exports } = await instantiate(...all);
      return Object.create(WebAssembly.Instance.prototype, { exports: { value: { ...exports, open() { throw new WebAssembly.RuntimeError("unreachable"); } } } });
    };`;
  assert.equal(run([], trapping, 100), "trap\n");
  assert.equal(run(["--wasm-max-mem-pages=256"], "", 20 << 20), "out-of-memory\n");
});

test("a refusal has a code, and names its cause", async () => {
  const good = dds({ format: "bc1", width: 16, height: 16 });
  const detached = new Uint8Array(good);
  structuredClone(detached, { transfer: [detached.buffer] });
  const cases = [
    [[good.subarray(0, 200)], "damaged", /276 bytes needed, 200 found/],
    [[Buffer.from("\x89PNG....", "latin1")], "unknown-container", /a PNG image/],
    [[new ArrayBuffer(0)], "unknown-container", /an empty file/],
    [[dds({ format: "bc1", dxgi: 28, width: 4, height: 4 })], "not-bc", /uncompressed RGBA8/],
    [[dds({ format: "bc1", width: 1 << 20, height: 4, blocks: Buffer.alloc(0) })], "file-limit", /the width is 1048576/],
    [[good, { worker: true, signal: new AbortController() }], "bad-argument", /signal must be an AbortSignal, and is of the class AbortController/],
    [[detached], "bad-argument", /detached/],
    [[detached.buffer, { worker: true }], "bad-argument", /detached/],
    [["wall.dds"], "bad-argument", /ArrayBuffer/],
    [[good, { output: "png" }], "bad-argument", /output is "png", but must be one of default, /],
    [[good, { skipLevels: -1 }], "bad-argument", /skipLevels is -1/],
  ];
  for (const [parameters, code, message] of cases) {
    await assert.rejects(decode(...parameters), (error) => error instanceof BcnError && error.code === code && message.test(error.message));
  }
  assert.equal(joined(await decode(good)).length, 1024);
});

test("the corpus has its hashes", needsCorpus, async () => {
  for (const { name, bytes, hash } of corpus()) {
    if (hash) assert.equal(createHash("sha256").update(joined(await decode(bytes))).digest("hex"), hash, name);
    else await assert.rejects(decode(bytes), { code: "not-bc" });
  }
});
