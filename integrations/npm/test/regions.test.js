// Bare blocks into regions of the caller's textures, on Dawn.

import assert from "node:assert/strict";
import { test } from "node:test";
import { ASTC, BC, ETC2, GPUBufferUsage, GPUTextureUsage, isCompatibility, open, readLevel } from "./dawn.js";
import { FORMATS, bcn, noise } from "./support.js";

const cpu = await bcn.CpuDecoder.create({ transcoders: true });
const { COPY_SRC, COPY_DST, STORAGE } = GPUBufferUsage;
const usage = GPUTextureUsage.COPY_SRC | GPUTextureUsage.COPY_DST;
const blockBytes = (format) => (/^bc[14]/.test(format) ? 8 : 16);

function bufferOf(device, bytes, usage) {
  const buffer = device.createBuffer({ label: "test", size: bytes.length, usage: usage | COPY_DST });
  device.queue.writeBuffer(buffer, 0, bytes);
  return buffer;
}

function recorded(device, decoder, blocks, destination) {
  const encoder = device.createCommandEncoder();
  const route = decoder.recordBlocks(encoder, blocks, destination);
  device.queue.submit([encoder.finish()]);
  decoder.recycle(encoder);
  return route;
}

/** Each way of making the call, which gives the route. */
const waysOn = (device, decoder) => {
  const inBuffer = ({ data, ...blocks }, usage) => ({ ...blocks, buffer: bufferOf(device, data, usage) });
  return {
    written: (blocks, to) => decoder.writeBlocks(blocks, to),
    recorded: (blocks, to) => recorded(device, decoder, blocks, to),
    "from storage": (blocks, to) => recorded(device, decoder, inBuffer(blocks, STORAGE | COPY_SRC), to),
    "from a buffer that is only copied": (blocks, to) => decoder.writeBlocks(inBuffer(blocks, COPY_SRC), to),
  };
};

/** Two images of 20x10 texels go to the last rows of a level of 32x18, from a source with an offset and a pitch. */
async function checkRegion(device, write, format, choice, route) {
  const data = noise(4096, 7);
  const blocks = { format, width: 20, height: 10, images: 2, data, offset: 48, bytesPerRow: 112, rowsPerImage: 4 };
  const texture = device.createTexture({ label: "test", size: [64, 36, 3], mipLevelCount: 2, format: choice.format, usage });
  assert.equal(write(blocks, { texture, mipLevel: 1, origin: [8, 8, 1] }), route);

  const expected = route === "native" ? undefined : cpu.decodeBlocks(blocks, { output: choice.output });
  const side = choice.isCompressed ? 4 : 1;
  const [length, rows, levelRows] = [expected?.bytesPerRow ?? 5 * blockBytes(format), Math.ceil(10 / side), Math.ceil(18 / side)];
  const cells = expected && Buffer.from(expected.data.buffer);
  const [left, pitch] = [8, 32].map((texels) => (texels * length) / 20);
  const level = Buffer.alloc(3 * levelRows * pitch);
  for (let row = 0; row < 2 * rows; row++) {
    const [z, y] = [Math.floor(row / rows), row % rows];
    const source = cells?.subarray(row * length) ?? data.subarray(48 + (4 * z + y) * 112);
    level.set(source.subarray(0, length), ((1 + z) * levelRows + 8 / side + y) * pitch + left);
  }
  assert.ok(level.equals(await readLevel(device, texture, 1, { width: 32, height: 18, images: 3 }, side, pitch)), `${format} as ${choice.format}`);
}

test("every format fills a region, from bytes and from buffers", async (context) => {
  const { device, decoder } = await open(context);
  await decoder.warmUp(FORMATS);
  // Compatibility mode cannot read all of these back.
  for (const format of FORMATS.filter((format) => !isCompatibility || !/bc[45]s|bc6/.test(format))) {
    const choice = decoder.choose({ format, width: 64, height: 36, images: 3, levels: 2 });
    for (const write of Object.values(waysOn(device, decoder))) await checkRegion(device, write, format, choice, "kernels");
  }
});

test("a region stays compressed, or native", { skip: isCompatibility && "it cannot copy from compressed textures" }, async (context) => {
  for (const [features, format, name, route] of [[[ASTC], "bc1", "astc-4x4-unorm", "kernels"], [[ETC2], "bc5u", "eac-rg11unorm", "kernels"], [[BC], "bc7", "bc7-rgba-unorm", "native"]]) {
    const { device, decoder } = await open(context, features);
    const choice = decoder.choose({ format, width: 64, height: 36 }, { compress: true });
    assert.deepEqual([choice.format, choice.route, choice.byteLength], [name, route, 16 * 16 * 9]);
    await decoder.warmUp([format], { compress: true });
    for (const write of Object.values(waysOn(device, decoder))) await checkRegion(device, write, format, choice, route);
  }
});

test("until its kernel is ready, the CPU takes bytes, and a buffer is refused", async (context) => {
  for (const way of ["written", "recorded"]) {
    const { device, decoder } = await open(context);
    const choice = decoder.choose({ format: "bc7", width: 64, height: 36 });
    const [ways, texture] = [waysOn(device, decoder), device.createTexture({ size: [4, 4], format: choice.format, usage })];
    assert.throws(() => ways["from storage"]({ format: "bc7", width: 4, height: 4, data: noise(16) }, { texture }), { code: "unsupported", message: /warmUp/ });
    await checkRegion(device, ways[way], "bc7", choice, "reference");
    await decoder.warmUp(["bc7"]);
  }
});

test("calls that wait in the page's encoders keep their order and their blocks, in few buffers", async (context) => {
  const { device, decoder, memory } = await open(context);
  await decoder.warmUp(["bc7"]);
  const [scratch, kept] = [4, 800].map((height) => device.createTexture({ label: "test", size: [64, height], format: "rgba8unorm", usage }));
  const [data, encoders] = [noise(200 * 256), [0, 1].map(() => device.createCommandEncoder())];
  for (let row = 0; row < 200; row++) {
    const [encoder, copy] = [encoders[row % 2], data.subarray(256 * row).map((byte) => byte)];
    decoder.recordBlocks(encoder, { format: "bc7", width: 64, height: 4, data: copy }, { texture: scratch });
    copy.fill(0);
    encoder.copyTextureToTexture({ texture: scratch }, { texture: kept, origin: [0, 4 * row] }, [64, 4]);
  }
  assert.ok(memory.live.size <= 10, `${memory.live.size} buffers`);
  device.queue.submit(encoders.reverse().map((encoder) => encoder.finish()));
  encoders.forEach((encoder) => decoder.recycle(encoder));
  const { data: expected } = cpu.decodeBlocks({ format: "bc7", width: 64, height: 800, data });
  assert.ok((await readLevel(device, kept, 0, { width: 64, height: 800, images: 1 }, 1, 256)).equals(expected));
  decoder.destroy();
  await new Promise(setImmediate);
  assert.equal(memory.live.size, 0);
});

test("a large region goes in passes, into a volume's slices", async (context) => {
  const { device, decoder } = await open(context, [], { scratchLimit: 0 });
  await decoder.warmUp(["bc1"]);
  const blocks = { format: "bc1", width: 1022, height: 518, images: 2, data: noise(256 * 130 * 16) };
  for (const [way, write] of Object.entries(waysOn(device, decoder))) {
    const texture = device.createTexture({ label: "test", dimension: "3d", size: [1022, 518, 2], format: "rgba8unorm", usage });
    // WebGPU's sizes count the texels that pad the last blocks.
    write({ ...blocks, width: 1024, height: 520 }, { texture });
    assert.ok((await readLevel(device, texture, 0, blocks, 1, 4 * 1022)).equals(cpu.decodeBlocks(blocks).data), way);
  }
});

test("a bad argument is refused by name, and leaves the encoder valid", async (context) => {
  const { device, decoder } = await open(context);
  await decoder.warmUp(["bc7"]);
  const create = (more) => device.createTexture({ size: [16, 16], format: "rgba8unorm", usage, ...more });
  const [size, texture, encoder] = [{ format: "bc7", width: 8, height: 8 }, create(), device.createCommandEncoder()];
  const [blocks, buffer] = [{ ...size, data: noise(64) }, bufferOf(device, noise(128), COPY_SRC)];
  for (const [source, destination, message] of [
    [{ ...blocks, data: noise(63) }, { texture }, /end at byte 64, but their source has only 63/],
    [{ ...blocks, bytesPerRow: 16 }, { texture }, /pitch is 16/],
    [{ ...blocks, format: "dxt5" }, { texture }, /format is "dxt5"/],
    [blocks, { texture, origin: [12, 12] }, /right edge/],
    [blocks, { texture, origin: { z: 1 } }, /layer or slice/],
    [blocks, { texture, mipLevel: 1 }, /mip level/],
    [blocks, { texture, origin: [-4, 0] }, /origin.x is -4/],
    [blocks, { texture: create({ format: "r8unorm" }) }, /bc7 cannot fill a texture of r8unorm/],
    [blocks, { texture: create({ usage: GPUTextureUsage.COPY_SRC }) }, /COPY_DST/],
    [{ ...size, buffer, offset: 4 }, { texture }, /offset/],
    [{ ...size, buffer, offset: 80 }, { texture }, /only 128/],
    [{ ...size, buffer: bufferOf(device, noise(64), 0) }, { texture }, /COPY_SRC or STORAGE/],
  ]) {
    assert.throws(() => decoder.recordBlocks(encoder, source, destination), { code: "bad-argument", message });
  }
  device.queue.submit([encoder.finish()]);
  await device.queue.onSubmittedWorkDone();
});
