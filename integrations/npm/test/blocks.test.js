// Bare blocks on the CPU, and the options that `decode` shares with them.

import assert from "node:assert/strict";
import { test } from "node:test";
import { FORMATS, bcn, dds, joined, noise, outputsOf, randomFile } from "./support.js";

const { CpuDecoder, decode } = bcn;
const bytesOf = ({ data }) => Buffer.from(data.buffer, data.byteOffset, data.byteLength);
const blocks = { format: "bc7", width: 10, height: 6, data: noise(96) };

test("a transcoded output needs the transcoders", async () => {
  const cpu = await CpuDecoder.create();
  assert.throws(() => cpu.decodeBlocks(blocks, { compress: true }), { code: "bad-argument", message: /transcoders: true/ });
});

test("blocks give what their file gives, in every format and output", async () => {
  const cpu = await CpuDecoder.create({ transcoders: true });
  for (const format of FORMATS) {
    for (const output of outputsOf(format)) {
      const file = randomFile(format, 299, 103);
      const { levels, format: name } = await decode(file, { output });
      const decoded = cpu.decodeBlocks({ format, width: 299, height: 103, data: file, offset: format === "bc1rgb" ? 96 : 148 }, { output });
      assert.ok(decoded.format === name && bytesOf(decoded).equals(levels[0].data), `${format} to ${output}`);
    }
  }
});

test("pitches are followed on both sides, and padding is left alone", async () => {
  const cpu = await CpuDecoder.create();
  const [data, into] = [noise(1000), new Uint8Array(1000).fill(7)];
  cpu.decodeBlocks({ ...blocks, images: 2, data, offset: 3, bytesPerRow: 51, rowsPerImage: 5 }, { into: into.subarray(1), bytesPerRow: 44 });
  const expected = new Uint8Array(1000).fill(7);
  for (const z of [0, 1]) {
    const tight = Buffer.concat([0, 1].map((row) => data.subarray(3 + 51 * (5 * z + row)).subarray(0, 48)));
    const texels = cpu.decodeBlocks({ ...blocks, data: tight }).data;
    for (let y = 0; y < 6; y++) expected.set(texels.subarray(40 * y, 40 * y + 40), 1 + 44 * (6 * z + y));
  }
  assert.deepEqual(into, expected);
});

test("a result has WebGL's constants, and the array that goes with them", async () => {
  const cpu = await CpuDecoder.create({ transcoders: true });
  for (const [format, options, constants, Values] of [
    ["bc7", { colorSpace: "srgb" }, [0x8c43, 0x1908, 0x1401], Uint8Array],
    ["bc5s", {}, [0x8f95, 0x8227, 0x1400], Int8Array],
    ["bc6hu", {}, [0x881a, 0x1908, 0x140b], Uint16Array],
    ["bc6hu", { compress: true }, [0x8c3d, 0x1907, 0x8c3e], Uint32Array],
    ["bc3", { compress: true, colorSpace: "srgb" }, [0x93d0, 0x93d0, 0], Uint8Array],
  ]) {
    const { gl, data } = cpu.decodeBlocks({ ...blocks, format }, options);
    assert.deepEqual([Object.values(gl), data.constructor], [constants, Values]);
  }
});

test("a choice is plain data", async () => {
  const cpu = await CpuDecoder.create({ transcoders: true });
  const options = { compress: true, colorSpace: "srgb" };
  assert.deepEqual(cpu.decodeBlocks(blocks, structuredClone(cpu.choose(blocks, options))), cpu.decodeBlocks(blocks, options));
});

test("a bad argument is refused by name, before a byte is written", async () => {
  const cpu = await CpuDecoder.create();
  const into = new Uint8Array(480);
  for (const [source, options, message] of [
    [{ ...blocks, images: 2 }, {}, /end at byte 192, but their source has only 96/],
    [{ ...blocks, width: 0 }, {}, /zero/],
    [{ ...blocks, height: undefined }, {}, /height is undefined/],
    [{ ...blocks, data: [1, 2] }, {}, /data must be/],
    [{ ...blocks, rowsPerImage: 1 }, {}, /rowsPerImage is 1/],
    [blocks, { into: into.subarray(241) }, /into has 239 bytes, but the result takes 240/],
    [blocks, { bytesPerRow: 36 }, /bytesPerRow is 36/],
    [{ ...blocks, format: "bc6hu" }, { into: new Uint8Array(999).subarray(1) }, /multiples of 2/],
    [blocks, cpu.choose({ ...blocks, format: "bc4u" }), /the choice is r8unorm, which bc7 cannot become/],
    [blocks, { colorSpace: "sRGB" }, /colorSpace is "sRGB"/],
    [blocks, { gl: {} }, /called `context`/],
    [{ ...blocks, data: Promise.resolve() }, {}, /needs `await`/],
    [blocks, { context: {} }, /not one of WebGL/],
    [undefined, {}, /format, width and height/],
  ]) {
    assert.throws(() => cpu.decodeBlocks(source, { into, ...options }), { code: "bad-argument", message });
  }
  assert.ok(into.every((byte) => byte === 0));
});

test("decode compresses on request", async () => {
  for (const [format, options, output] of [["bc7", { compress: true }, "astc"], ["bc1", { asSmallAsBc: true }, "etc2"], ["bc4s", { compress: true }, "eac"], ["bc6hu", { compress: true }, "rgb9e5"], ["bc6hs", { compress: true }, "default"]]) {
    const file = dds({ format, width: 16, height: 8 });
    assert.deepEqual(await decode(file, options), await decode(file, { output }));
  }
});

test("decode turns texels and blocks, in a worker too", async () => {
  const file = dds({ format: "bc1", width: 8, height: 600, layers: 2 });
  const turned = (bytes, length) => Buffer.concat([0, 1].flatMap((z) => Array.from({ length: bytes.length / 2 / length }, (_, y) => bytes.subarray(((z + 1) * bytes.length) / 2 - (y + 1) * length).subarray(0, length))));
  // A block of BC1 has a byte for each row.
  const blocks = turned(file.subarray(148), 16).map((byte, at, all) => (at % 8 < 4 ? byte : all[at ^ 3]));
  for (const worker of [false, true]) {
    assert.deepEqual(joined(await decode(file, { flipY: true, worker })), turned(joined(await decode(file)), 32));
    assert.deepEqual(await decode(file, { flipY: true, compress: true, worker }), await decode(dds({ format: "bc1", width: 8, height: 600, layers: 2, blocks }), { output: "astc" }));
  }
});

test("decode warns when it gives another output", async (context) => {
  const warn = context.mock.method(console, "warn", () => {});
  const file = dds({ format: "bc1", width: 8, height: 6 });
  const results = [await decode(file, { output: "eac" }), await decode(file, { compress: true, flipY: true }), await decode(file, { output: "astc" })];
  assert.deepEqual(results.map(({ output, warnings }) => [output, warnings.length]), [["default", 1], ["default", 1], ["astc", 0]]);
  assert.match(warn.mock.calls.map((call) => call.arguments).join(), /bc1 has no such output.*cannot be turned/);
});
