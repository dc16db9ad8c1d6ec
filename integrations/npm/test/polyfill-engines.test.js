// Unmodified engines load DDS files with their own loaders, on the polyfill and on the browser's own BC.

import assert from "node:assert/strict";
import { mkdirSync, writeFileSync } from "node:fs";
import { after, test } from "node:test";
import { fileURLToPath } from "node:url";
import { openSite } from "../../../tests/web/site.js";
import { NEAR, SAME, assertAlike } from "./browser.js";
import { DXGI, dds, ktx, project, readSample } from "./support.js";

const [emblem, postcard, tiles, sky] = ["emblem_bc7", "postcard_bc3", "tiles_bc5", "sky_bc6h"].map((name) => readSample(`${name}.dds`));
const signed = (block) => block.map((byte, at) => (at % 8 < 2 ? byte ^ 0x80 : byte));

/** Signed BC6H of one subset, with the indices of another block. Blue starts below zero. */
function signedHdr(block, x) {
  const endpoints = [200 + 3 * x, 245, 1000, 245, 190, 240].reduceRight((bits, value) => (bits << 10n) | BigInt(value), 0n);
  return Buffer.concat([Buffer.from(BigUint64Array.of((endpoints << 5n) | 3n).buffer), block.subarray(8)]);
}

/** For each format, a sample and what to make of its blocks. */
const SOURCES = {
  bc1: [postcard, (block) => block.subarray(8)],
  bc2: [postcard, (block, x) => Buffer.concat([Buffer.alloc(8, 255 - 17 * x), block.subarray(8)])],
  bc3: [postcard, (block, x) => Buffer.concat([Buffer.of(255 - 9 * x, 99), block.subarray(10), block.subarray(8)])],
  bc4u: [tiles, (block) => block.subarray(8)],
  bc4s: [tiles, (block) => signed(block.subarray(8))],
  bc5u: [tiles],
  bc5s: [tiles, signed],
  bc6hu: [sky],
  bc6hs: [sky, signedHdr],
  bc7: [emblem],
};
const FOUR_CC = { bc1: "DXT1", bc2: "DXT3", bc3: "DXT5" };

/** 64x64 texels with their levels, as a name like `bc3-srgb-dx10` says. Each level and face is from another place in the sample. */
function ddsNamed(name) {
  const [format, ...traits] = name.split("-");
  const [cube, isDx10] = [traits.includes("cube"), traits.includes("dx10") || !FOUR_CC[format]];
  const [sample, convert = (block) => block] = SOURCES[format];
  const across = Math.ceil(sample.readUInt32LE(16) / 4);
  const sides = traits.includes("short") ? [16, 8, 4, 2, 1] : [16, 8, 4, 2, 1, 1, 1];
  const blocks = [];
  for (let face = 0; face < (cube ? 6 : 1); face++) {
    for (const [level, side] of sides.entries()) {
      const corner = (30 - 2 * level - 3 * face) * across + 8 + 3 * level + 8 * face;
      for (let y = 0; y < side; y++) for (let x = 0; x < side; x++) blocks.push(convert(sample.subarray(148 + 16 * (corner + y * across + x)).subarray(0, 16), x));
    }
  }
  const file = dds({ format, width: 64, height: 64, levels: sides.length, cube, dxgi: DXGI[format] + traits.includes("srgb"), blocks: Buffer.concat(blocks) });
  if (cube) file.writeUInt32LE(0xfe00, 112);
  if (isDx10) return file;
  file.write(FOUR_CC[format], 84);
  return Buffer.concat([file.subarray(0, 128), file.subarray(148)]);
}

/** 64x64 texels of UASTC with alpha, in blocks of one colour each. They lack the hints for ETC2, in which they are black. */
function uastc() {
  const blocks = Buffer.alloc(4096);
  for (let block = 0; block < 256; block++) blocks.writeUIntLE(0x17 + 32 * (0xc0800000 + 0x1000 * (block >> 4) + 0x10 * (block % 16)), 16 * block, 5);
  const header = [0, 1, 64, 64, 0, 0, 1, 1, 0, 104, 44, 148, 12, 0, 0, 0, 0, 160, 0, 4096, 0, 4096, 0];
  const descriptor = [44, 0, 0x280002, 0x101a6, 0x303, 16, 0, 0x37f0000, 0, 0, -1];
  const words = Buffer.from(Uint32Array.of(...header, ...descriptor, 8).buffer);
  return Buffer.concat([Buffer.from("\xABKTX 20\xBB\r\n\x1A\n", "latin1"), words, Buffer.from("key\0abc\0"), blocks]);
}

const PIXI = ["bc1", "bc2", "bc3", "bc3-srgb-dx10", "bc4u", "bc4s", "bc5u", "bc5s", "bc6hu", "bc6hs", "bc7", "bc7-srgb"];
// On WebGPU, Pixi's uploads of BC4 and of levels below 4x4 are invalid, with real BC too.
const PIXI_ON_WEBGPU = PIXI.filter((name) => !name.startsWith("bc4")).map((name) => `${name}-short`);
const THREE = ["bc1", "bc2", "bc3", "bc3-srgb", "bc3-cube", "bc6hu", "bc6hs", "bc6hu-cube"];
const PLAYCANVAS = ["bc1", "bc3", "bc3-srgb", "bc1-cube"];
const RUNS = [
  ["playcanvas", "WebGL 2", PLAYCANVAS],
  ["playcanvas", "WebGPU", PLAYCANVAS],
  ["pixi", "WebGL 1", PIXI],
  ["pixi", "WebGL 2", PIXI],
  ["pixi", "WebGPU", PIXI_ON_WEBGPU],
  ["three", "WebGL 2", THREE],
  ["three", "WebGPU", THREE],
];

mkdirSync(`${project}/engine-files`, { recursive: true });
const write = (name, bytes) => writeFileSync(`${project}/engine-files/${name}`, bytes);
for (const name of new Set(RUNS.flatMap(([, , names]) => names))) write(`${name}.dds`, ddsNamed(name));
write("uastc.ktx2", uastc());
write("etc2.ktx", ktx({ glFormat: 0x9274, width: 4, height: 4, blocks: Buffer.alloc(8) }));

const { page, problems, close } = await openSite({ webgpu: true, folders: [fileURLToPath(new URL(".", import.meta.url)), project], start: "pages/engines/index.html" });
after(close);

const HIDE = "/pages/polyfill/hide-bc.js";
const [EXACT, COMPRESS] = ["polyfill.js", "polyfill-compress.js"].map((name) => `/node_modules/bcn-wgpu/${name}`);
const BUILDS = { pixi: ["/node_modules/pixi.js/dist/pixi.js"], playcanvas: ["/node_modules/playcanvas/build/playcanvas.js"], three: [] };

/** Starts an engine in a fresh page, after the scripts. Gives a function that calls what its module exports. */
async function open(engine, api, scripts, options) {
  await page.reload();
  problems.length = 0;
  for (const url of [...scripts, ...BUILDS[engine]]) await page.addScriptTag({ url });
  if (options) await page.evaluate((options) => window.bcnPolyfill.install(options), options);
  const type = await page.evaluate(async ([engine, api]) => {
    window.engine = await import(`/pages/engines/${engine}.js`);
    window.gpu = await window.engine.start(api);
    return window.gpu.constructor.name;
  }, [engine, api]);
  assert.equal(type, { "WebGL 1": "WebGLRenderingContext", "WebGL 2": "WebGL2RenderingContext", WebGPU: "GPUDevice" }[api]);
  return (name, ...parameters) => page.evaluate(([name, parameters]) => window.engine[name](...parameters), [name, parameters]);
}

const report = () => page.evaluate(() => window.bcnPolyfill.report(window.gpu));

async function drawAll(call, names) {
  const pictures = [];
  for (const name of names) pictures.push({ pixels: await call("draw", `${name}.dds`) });
  assert.deepEqual(problems, []);
  return pictures;
}

for (const [engine, api, names] of RUNS) {
  test(`${engine} on ${api}`, async (context) => {
    const expected = await drawAll(await open(engine, api, []), names);

    await context.test("without BC, it fails or draws something else", async () => {
      const call = await open(engine, api, [HIDE]);
      const drawn = async () => assertAlike({ pixels: await call("draw", `${names[0]}.dds`) }, expected[0], NEAR, "no BC");
      await assert.rejects(drawn, /off by|Unsupported texture format|S3TC|compression-bc/);
    });

    async function check(script, slack) {
      const actual = await drawAll(await open(engine, api, [HIDE, script]), names);
      for (const [index, name] of names.entries()) assertAlike(actual[index], expected[index], slack, `${engine} ${api} ${name}`);
      const { native, bytes, bcBytes } = await report();
      assert.deepEqual(native, []);
      return bytes / bcBytes;
    }

    await context.test("polyfill.js draws what real BC does", async () => assert.ok((await check(EXACT, SAME)) > 4));
    // Pixi has the most formats, and a software GPU is slow to build the transcoders.
    if (engine === "pixi") await context.test("polyfill-compress.js nearly does, in less memory", async () => assert.ok((await check(COMPRESS, NEAR)) < 3));
  });
}

// The rest is what POLYFILL.md says under "Engines that prefer BC".

test("Pixi prefers BC7 to ASTC, unless it is told", async () => {
  const choices = async (call, withSetting) => [await call("variant", withSetting), await call("transcoded", withSetting)];
  const astc = ["astc", "astc-4x4-unorm"];
  assert.deepEqual(await choices(await open("pixi", "WebGL 2", [HIDE, EXACT]), false), ["bc7", "bc7-rgba-unorm"]);

  let call = await open("pixi", "WebGL 2", [HIDE, EXACT]);
  assert.deepEqual(await choices(call, true), astc);
  await drawAll(call, ["bc7"]);
  assert.ok((await report()).bytes > 0);

  const extensions = ["WEBGL_compressed_texture_s3tc", "WEBGL_compressed_texture_s3tc_srgb", "EXT_texture_compression_rgtc", "texture-compression-bc"];
  call = await open("pixi", "WebGL 2", [HIDE, EXACT], { extensions });
  assert.deepEqual(await choices(call, false), astc);
  await drawAll(call, ["bc3", "bc5u"]);
  await assert.rejects(call("draw", "bc7.dds"), /Unsupported texture format/);
});

test("PlayCanvas prefers DXT to ETC2, unless it is told", async () => {
  for (const [withSetting, variant, transcoded] of [[false, "DXT1", "DXT5"], [true, "ETC2_RGB", "ETC2_RGBA"]]) {
    const call = await open("playcanvas", "WebGL 2", [HIDE, EXACT]);
    assert.equal(await call("variant", withSetting), variant);
    assert.equal(await call("transcoded", withSetting, { hasAstc: true }), "ASTC_4x4");
    assert.equal(await call("transcoded", withSetting, { hasAstc: false }), transcoded);
    await drawAll(call, ["bc3"]);
  }
});
