// Whole files on Dawn.

import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { test } from "node:test";
import { globals } from "webgpu";
import { ASTC, BC, ETC2, GPUTextureUsage, holds, isCompatibility, open, readLevel, requestAdapter } from "./dawn.js";
import { FORMATS, bcn, corpus, dds, joined, needsCorpus, outputsOf, randomFile, readSample, watchWasm } from "./support.js";

const { Decoder, decode } = bcn;
const wasmBytes = watchWasm();
const usage = GPUTextureUsage.COPY_SRC;

test("every kernel equals the wasm, on every mode and shape and at an odd size", async (context) => {
  const { decoder } = await open(context);
  for (const format of FORMATS) {
    for (const output of outputsOf(format)) {
      assert.ok(await decoder.warmUp([format], { output }), `${format} to ${output}`);
      const file = randomFile(format, 299, 103);
      assert.deepEqual(await decoder.readTexels(file, { output }), await decode(file, { output }), `${format} to ${output}`);
    }
  }
});

test("the corpus has its hashes, and becomes textures", needsCorpus, async (context) => {
  const { decoder } = await open(context);
  for (const { name, bytes, hash } of corpus().filter((file) => file.hash)) {
    const image = await decoder.readTexels(bytes);
    assert.equal(createHash("sha256").update(joined(image)).digest("hex"), hash, name);
    const { shape } = image.info;
    if (shape === "3d-array" || (isCompatibility && shape === "cube-array")) {
      await assert.rejects(decoder.createTexture(bytes), { code: "unsupported" });
    } else {
      (await decoder.createTexture(bytes, { fitDevice: true })).texture.destroy();
    }
  }
});

test("every shape has the right texels, through the kernels and through the CPU", async (context) => {
  const { device, decoder } = await open(context);
  const shapes = {
    "2d": { width: 299, height: 399, levels: 9 },
    "2d-array": { width: 18, height: 7, layers: 300, levels: 2 },
    cube: { width: 30, height: 30, cube: true, levels: 5 },
    "3d": { width: 9, height: 14, depth: 5, levels: 3 },
    ...(isCompatibility ? {} : { "cube-array": { width: 8, height: 8, cube: true, layers: 2, levels: 2 } }),
  };
  shapes["2d-array"].layers = Math.min(300, device.limits.maxTextureArrayLayers);
  for (const [viewDimension, shape] of Object.entries(shapes)) {
    for (const [format, route] of [["bc1"], ["bc4u"], ["bc5u"], ["bc7"], ["bc3", "reference"], ["bc4u", "reference"]]) {
      const file = dds({ format, ...shape });
      const [made, expected] = [await decoder.createTexture(file, { usage, route }), await decode(file)];
      assert.deepEqual([made.viewDimension, made.route, made.byteLength], [viewDimension, route ?? "kernels", joined(expected).length]);
      assert.ok(await holds(device, made.texture, expected), `${format} ${viewDimension} ${route}`);

      // Compatibility mode checks the view's dimension only here.
      const layout = device.createBindGroupLayout({ entries: [{ binding: 0, visibility: 2, texture: { viewDimension } }] });
      device.createBindGroup({ layout, entries: [{ binding: 0, resource: made.texture.createView({ dimension: viewDimension }) }] });
    }
  }
  const sky = readSample("sky_bc6h.dds");
  assert.ok(await holds(device, (await decoder.createTexture(sky, { usage })).texture, await decode(sky)));
});

test("a texture is native only where that is right", async (context) => {
  const { device, decoder } = await open(context, [BC]);
  const summary = async (...parameters) => {
    const { route, texture } = await decoder.createTexture(...parameters);
    return `${route} ${texture.format}`;
  };
  const file = dds({ format: "bc7", dxgi: 99, width: 40, height: 24, levels: 6 });
  assert.equal(await summary(file), "native bc7-rgba-unorm-srgb");
  assert.equal(await summary(file, { colorSpace: "linear", compress: true }), "native bc7-rgba-unorm");
  assert.equal(await summary(file, { skipLevels: 2 }), "kernels rgba8unorm-srgb");
  assert.equal(await summary(file, { usage: GPUTextureUsage.RENDER_ATTACHMENT }), "kernels rgba8unorm-srgb");
  assert.equal(await summary(randomFile("bc1rgb", 16, 16)), "kernels rgba8unorm");
  assert.equal(await summary(dds({ format: "bc5u", width: 8, height: 8, depth: 2 }), { colorSpace: "srgb" }), "kernels rg8unorm");
  await assert.rejects(summary(randomFile("bc3", 6, 6), { route: "native" }), { code: "unsupported", message: /multiples of 4/ });

  // Compatibility mode cannot copy from a compressed texture.
  if (isCompatibility) return;
  const large = dds({ format: "bc3", width: 4096, height: 1100 });
  const levels = [{ width: 4096, height: 1100, images: 1, data: large.subarray(148) }];
  assert.ok(await holds(device, (await decoder.createTexture(large, { usage })).texture, { levels, format: "bc3" }));
});

test("textures stay compressed on request, where they can", async (context) => {
  const { device, decoder } = await open(context, [ASTC, ETC2]);
  const expected = { bc1: "astc-4x4-unorm", bc7: "astc-4x4-unorm", bc4s: "eac-r11snorm", bc5u: "eac-rg11unorm", bc6hu: "rgb9e5ufloat", bc6hs: "rgba16float" };
  for (const [format, name] of Object.entries(expected)) {
    for (const route of ["kernels", "reference"]) {
      const file = dds({ format, width: 100, height: 100, cube: true, levels: 7 });
      const made = await decoder.createTexture(file, { compress: true, route, usage: isCompatibility ? 0 : usage });
      const image = await decode(file, { output: made.output });
      assert.deepEqual([made.texture.format, made.byteLength], [name, joined(image).length]);
      if (!isCompatibility && format !== "bc6hs") assert.ok(await holds(device, made.texture, image), `${format} ${route}`);
    }
  }
  assert.equal((await decoder.createTexture(randomFile("bc7", 16, 16))).texture.format, "rgba8unorm");
  assert.equal((await decoder.createTexture(randomFile("bc7", 18, 16), { compress: true })).texture.format, "rgba8unorm");
});

test("ETC2 is for devices without ASTC, and for BC1 on request", async (context) => {
  for (const [features, options, expected] of [
    [[ETC2], { compress: true }, { bc1: "etc2-rgb8a1unorm", bc2: "etc2-rgba8unorm", bc3: "etc2-rgba8unorm", bc7: "etc2-rgba8unorm" }],
    [[ASTC, ETC2], { asSmallAsBc: true }, { bc1: "etc2-rgb8a1unorm", bc3: "astc-4x4-unorm", bc4u: "eac-r11unorm" }],
  ]) {
    const { device, decoder } = await open(context, features);
    for (const [format, name] of Object.entries(expected)) {
      const file = dds({ format, width: 100, height: 100, cube: true, levels: 7 });
      const made = await decoder.createTexture(file, { ...options, usage: isCompatibility ? 0 : usage });
      assert.deepEqual([made.texture.format, made.route], [name, "kernels"]);
      if (!isCompatibility) assert.ok(await holds(device, made.texture, await decode(file, { output: made.output })), format);
    }
  }
});

test("a texture is turned on every route", async (context) => {
  const { device, decoder } = await open(context, [BC]);
  const upsideDown = (image) => {
    const rowsOf = ({ data, height }) => Array.from({ length: height }, (_, y) => data.subarray((y * data.length) / height, ((y + 1) * data.length) / height));
    return { ...image, levels: image.levels.map((level) => ({ ...level, data: Buffer.concat(rowsOf(level).reverse()) })) };
  };
  for (const format of ["bc1", "bc4u", "bc7"]) {
    for (const route of ["kernels", "reference"]) {
      const file = randomFile(format, 299, 399);
      assert.ok(await holds(device, (await decoder.createTexture(file, { usage, route, flipY: true })).texture, upsideDown(await decode(file))), `${format} ${route}`);
    }
  }
  // Among so many random blocks, some have no mirror image.
  const [bc3, bc7] = ["bc3", "bc7"].map((format) => dds({ format, width: 512, height: 256 }));
  const routeOf = async (file, options) => (await decoder.createTexture(file, { flipY: true, ...options })).route;
  assert.deepEqual([await routeOf(bc3), await routeOf(bc7), await routeOf(bc7, { compress: true })], ["native", "kernels", "native"]);
  await assert.rejects(routeOf(bc7, { route: "native" }), { code: "unsupported", message: /cannot be turned exactly/ });

  if (isCompatibility) return;
  const { texture } = await decoder.createTexture(bc3, { usage, flipY: true });
  const blocks = await readLevel(device, texture, 0, { width: 512, height: 256, images: 1 }, 4, 16 * 128);
  assert.deepEqual((await decode(dds({ format: "bc3", width: 512, height: 256, blocks }))).levels[0].data, new Uint8Array(upsideDown(await decode(bc3)).levels[0].data));
});

test("an aborted texture is freed", async (context) => {
  const { decoder, memory } = await open(context);
  const aborter = new AbortController();
  const making = decoder.createTexture(dds({ format: "bc7", width: 2048, height: 2048 }), { route: "reference", signal: aborter.signal });
  while (memory.live.size === 0) await new Promise(setImmediate);
  aborter.abort();
  await assert.rejects(making, { code: "aborted" });
  assert.equal(memory.live.size, 0);
});

test("levels are skipped on request, or to fit the device", async (context) => {
  const { device, decoder } = await open(context);
  const file = dds({ format: "bc1", width: 4 * device.limits.maxTextureDimension2D, height: 16, levels: 5 });
  await assert.rejects(decoder.createTexture(file), { code: "device-limit", message: /longest side/ });
  const { texture } = await decoder.createTexture(file, { usage, fitDevice: true });
  assert.ok(await holds(device, texture, await decode(file, { skipLevels: 2 })));
  assert.equal((await decoder.createTexture(file, { skipLevels: 99 })).texture.height, 1);
});

test("overlapping decodes go in bands, within the scratch limit", async (context) => {
  const scratchLimit = 2 << 20;
  const { device, decoder, memory } = await open(context, [], { scratchLimit });
  const files = ["bc7", "bc1", "bc4u"].map((format) => dds({ format, width: 1301, height: 1002, levels: 4 }));
  const made = await Promise.all(files.map((file) => decoder.createTexture(file, { usage })));
  assert.deepEqual(await decoder.readTexels(files[0]), await decode(files[0]));
  assert.ok(memory.peak > 0 && memory.peak <= scratchLimit);
  for (const [index, file] of files.entries()) assert.ok(await holds(device, made[index].texture, await decode(file)));
});

test("a kernel that is miscompiled, or does not compile, gives way to the CPU", async (context) => {
  const warn = context.mock.method(console, "warn", () => {});
  for (const spoil of [(code) => code.replaceAll(">>", "<<"), () => "@compute @workgroup_size(999, 999) fn main() {}", () => "no WGSL"]) {
    warn.mock.resetCalls();
    const { device, decoder } = await open(context);
    const original = device.createShaderModule.bind(device);
    device.createShaderModule = ({ label, code }) => original({ code: label.includes("bc1") ? spoil(code.replace(/(<\w+)>>/g, "$1> >")) : code });
    const [bad, good] = ["bc1", "bc3"].map((format) => randomFile(format, 20, 20));
    const made = await decoder.createTexture(bad, { usage });
    assert.deepEqual([await decoder.warmUp(["bc1", "bc3"]), await decoder.warmUp(["bc3"])], [false, true]);
    assert.deepEqual([made.route, (await decoder.createTexture(good)).route], ["reference", "kernels"]);
    assert.ok(await holds(device, made.texture, await decode(bad)));
    const message = new RegExp(`no working kernel: the bc1 kernel .* on ${device.adapterInfo.description.slice(0, 6)}`);
    await assert.rejects(decoder.createTexture(bad, { route: "kernels" }), { code: "unsupported", message });
    assert.deepEqual(decoder.kernelFaults.map(({ format, output }) => [format, output]), [["bc1", "default"]]);
    assert.equal(warn.mock.callCount(), 1);
  }
});

test("without the self-check, a miscompiled kernel is used", async (context) => {
  const { device, decoder } = await open(context, [], { selfCheck: false });
  const original = device.createShaderModule.bind(device);
  device.createShaderModule = ({ code }) => original({ code: code.replace("21846u", "21000u") });
  const file = randomFile("bc1", 20, 20);
  const made = await decoder.createTexture(file, { usage });
  assert.deepEqual([made.route, await holds(device, made.texture, await decode(file))], ["kernels", false]);
});

test("a submission has at most 32,768 blocks of BC7 to ASTC", async (context) => {
  const { device, decoder } = await open(context);
  await decoder.warmUp(["bc7"], { output: "astc" });
  const blocks = [0];
  const { dispatchWorkgroups } = globals.GPUComputePassEncoder.prototype;
  const createCommandEncoder = device.createCommandEncoder.bind(device);
  device.createCommandEncoder = (descriptor) => {
    const encoder = createCommandEncoder(descriptor);
    const begin = encoder.beginComputePass.bind(encoder);
    encoder.beginComputePass = () => {
      const pass = begin();
      blocks.push(0);
      pass.dispatchWorkgroups = (x, y) => [(blocks[blocks.length - 1] += 64 * x * y), dispatchWorkgroups.call(pass, x, y)];
      return pass;
    };
    return encoder;
  };
  const file = dds({ format: "bc7", width: 2048, height: 320, levels: 2 });
  assert.deepEqual(await decoder.readTexels(file, { output: "astc" }), await decode(file, { output: "astc" }));
  assert.deepEqual(blocks, [0, 32768, 8192 + 10240]);
});

test("after a refusal nothing is left, and the decoder works", async (context) => {
  const { decoder, memory } = await open(context);
  const file = randomFile("bc2", 8, 8);
  await assert.rejects(decoder.createTexture(file.subarray(0, 150)), { code: "damaged" });
  await assert.rejects(decoder.createTexture(file, { route: "gpu" }), { code: "bad-argument" });
  await assert.rejects(decoder.createTexture(file, { output: "astc" }), { code: "unsupported" });
  await assert.rejects(decoder.createTexture(file, { usage: GPUTextureUsage.STORAGE_BINDING, colorSpace: "srgb" }), { code: "unsupported" });
  const cubes = decoder.createTexture(dds({ format: "bc2", width: 4, height: 4, cube: true, layers: isCompatibility ? 2 : 2000 }));
  await assert.rejects(cubes, { code: isCompatibility ? "unsupported" : "device-limit" });
  await assert.rejects(Decoder.create(await requestAdapter()), { code: "bad-argument" });
  assert.equal(memory.live.size, 0);
  assert.equal((await decoder.createTexture(file)).route, "kernels");
});

test("a lost device rejects what is under way, and all that follows", async (context) => {
  const { device, decoder } = await open(context, [BC]);
  const file = randomFile("bc3", 64, 64);
  const calls = () => [...["native", "kernels", "reference"].map((route) => decoder.createTexture(file, { route })), decoder.readTexels(file), decoder.warmUp(["bc1"])];
  const codes = async (promises) => (await Promise.allSettled(promises)).map((result) => result.reason?.code);
  const underWay = codes(calls());
  device.destroy();
  assert.deepEqual([await underWay, await codes(calls())], Array(2).fill(Array(5).fill("device-lost")));
});

test("200 textures grow no memory, and destroy frees the rest", async (context) => {
  const { decoder, memory } = await open(context, [BC]);
  const file = readSample("emblem_bc7.dds");
  const sizes = [];
  for (let load = 0; load < 200; load++) {
    (await decoder.createTexture(file, { route: ["native", "kernels", "reference"][load % 3] })).texture.destroy();
    sizes.push([memory.live.size, memory.bufferBytes(), wasmBytes()]);
  }
  assert.ok(sizes[2].every((size) => size > 0));
  assert.deepEqual(sizes.at(-1), sizes[2]);

  const underWay = Promise.allSettled([decoder.createTexture(file, { route: "kernels" }), decoder.warmUp(["bc6hu"])]);
  decoder.destroy();
  assert.deepEqual((await underWay).map((result) => result.reason?.code), ["destroyed", "destroyed"]);
  await assert.rejects(decoder.createTexture(file), { code: "destroyed" });
  assert.equal(memory.live.size, 0);
});
