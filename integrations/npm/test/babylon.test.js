// Babylon in Chromium, bundled by Vite.

import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { test } from "node:test";
import { build } from "vite";
import { A_STEP, NEAR, SAME, assertAlike, openPage } from "./browser.js";
import { PICTURES, writeFiles } from "./files.js";
import { project } from "./support.js";

writeFiles();
cpSync(new URL("pages", import.meta.url), `${project}/pages`, { recursive: true });
await build({ root: `${project}/pages`, logLevel: "error", build: { outDir: `${project}/babylon`, minify: false, rolldownOptions: { input: `${project}/pages/babylon.html` } } });

/** What each route makes on the GPU, by WebGPU's name and by WebGL's. */
const MADE = {
  exact: ["rgba8unorm", 0x8058],
  srgb: ["rgba8unorm-srgb", 0x8c43],
  half: ["rgba16float", 0x881a],
  astc: ["astc-4x4-unorm", 0x93b0],
  etc2: ["etc2-rgb8a1unorm", 0x9276],
  rgb9e5: ["rgb9e5ufloat", 0x8c3d],
  bc1: ["bc1-rgba-unorm", 0x83f1],
  bc3: ["bc3-rgba-unorm", 0x83f3],
  bc6h: ["bc6h-rgb-ufloat", 0x8e8f],
  bc7: ["bc7-rgba-unorm-srgb", 0x8e8d],
  linearBc7: ["bc7-rgba-unorm", 0x8e8c],
  rg: ["rg8unorm", 0x822b],
  // WebGL has LUMINANCE. WebGPU has a swizzle only where the tests ask for BC too.
  grey: ["rgba8unorm", 0x1909],
  swizzled: ["bc4-r-unorm", 0x1909],
};

for (const [index, kind] of ["WebGPU", "WebGL2"].entries()) {
  async function start(context, hasBc) {
    const { call, problems } = await openPage(context, "babylon.html", { hasBc, folders: [`${project}/babylon`, project] });
    await call("start", kind, hasBc);
    async function compare(step, ours, theirs, slack, made) {
      const actual = await call(step, ...ours);
      assertAlike(actual, await call(step, ...theirs), slack, JSON.stringify(ours));
      assert.equal(actual.format, MADE[made][index], JSON.stringify(ours));
    }
    const picture = (name, options, ...rest) => compare("picture", [name, options], [`${name}.png`, { ...options, noMipmap: true }], ...rest);
    /** What must hold on every route. */
    async function checkSlots(options, slack, color, grey) {
      for (const settings of [{ vOffset: 0.3 }, { isClone: true }, { isClone: true, invertY: false }]) await picture("bc7.dds", { ...options, ...settings }, slack, color);
      const slot = (name, slot, ...rest) => compare("slot", [name, slot, options], [`${name}.png`, slot], ...rest);
      await slot("bc7.dds", "bumpTexture", 2 * slack, color);
      for (const name of ["bc5u.dds", "bc5s.dds"]) await slot(name, "bumpTexture", A_STEP, "exact");
      for (const name of ["albedoTexture", "opacityTexture", "metallicTexture"]) await slot("bc4u.dds", name, slack, grey);
      await slot("bc4s.dds", "albedoTexture", Math.max(slack, A_STEP), grey);
      await picture("bc4u.dds", { ...options, isPbr: true, useSRGBBuffer: true }, SAME, "srgb");
    }
    return { call, problems, compare, picture, checkSlots };
  }

  test(`${kind}, without BC`, async (context) => {
    const { call, problems, compare, picture, checkSlots } = await start(context, false);

    await context.test("without the wasm, only BC files fail, and the error names the remedy", async () => {
      await call("setWasmUrl", "/nowhere.wasm");
      assertAlike(await call("picture", "plain.dds", { noMipmap: true }), await call("picture", "plain.dds", { noMipmap: true, isUnaided: true }), 0, "plain.dds");
      assert.match((await call("failure", "picture", "bc1.dds")).message, /nowhere\.wasm.*404.*setWasmUrl/);
      assert.deepEqual(problems.splice(0).filter((problem) => !/404/.test(problem)), []);
      await call("setWasmUrl", "/node_modules/bcn-wgpu/generated/bcn_bg.wasm");
    });

    await context.test("pictures are as from PNG files, with any settings", async () => {
      for (const name of PICTURES) await picture(name, {}, SAME, "exact");
      for (const name of ["emblem.dds", "bc1.dds", "bottom-up-bc7.ktx"]) {
        for (const options of [{ invertY: false }, { noMipmap: true }, { isPbr: true }]) await picture(name, options, SAME, "exact");
        await picture(name, { isPbr: true, useSRGBBuffer: true }, SAME, "srgb");
      }
    });

    await context.test("every slot is as with a PNG file", () => checkSlots({}, SAME, "exact", "grey"));
    await context.test("the same holds when compressed", () => checkSlots({ compress: true }, NEAR, "astc", "grey"));

    await context.test("files can stay as they are stored", async () => {
      await compare("picture", ["bc7.dds", { orientation: "stored" }], ["bc7.dds.png", { invertY: false, noMipmap: true }], SAME, "exact");
      await compare("picture", ["bc5u.dds", { channels: "stored" }], ["bc5u-stored.png", { noMipmap: true }], SAME, "rg");
    });

    await context.test("a file without levels is found in the cache", async () => assert.ok(await call("isCached", "bc7.dds")));
    await context.test("a cube's light is worked out in a worker", async () => assert.equal(await call("fromWorkers", "cube.dds"), 1 + index));
    if (kind === "WebGPU") await context.test("the scratch memory goes when it is idle", async () => assert.deepEqual(await call("scratchGoes"), [2, 0]));

    await context.test("a disposed texture does not hold up its scene", async () => assert.equal(await call("disposedWhileLoading"), 0));

    await context.test("a cube has its faces, from one file or six, and the HDR sky lights a material", async () => {
      for (const name of ["cube.dds", "faces.dds"]) await compare("cube", [name, "skybox"], ["faces.png", "skybox"], SAME, "exact");
      await compare("cube", ["sky.dds", "skybox"], ["sky.raw", "skybox"], SAME, "half");
      await compare("cube", ["cube.dds", "diffuse"], ["faces.png", "diffuse"], SAME, "exact");
      for (const name of ["sky.dds", "prefiltered"]) await compare("cube", [name, "diffuse"], ["sky.raw", "diffuse"], NEAR, "half");
    });

    await context.test("all of them stay compressed on request", async () => {
      const compress = { compress: true };
      for (const name of ["emblem.dds", "bc7.dds", "bc1.dds"]) await picture(name, compress, NEAR, "astc");
      await picture("bc1.dds", { asSmallAsBc: true }, 3 * NEAR, "etc2");
      await picture("odd.dds", compress, SAME, "exact");
      await compare("cube", ["cube.dds", "skybox", compress], ["faces.png", "skybox"], NEAR, "astc");
      await compare("cube", ["sky.dds", "skybox", compress], ["sky.raw", "skybox"], SAME, "rgb9e5");
      await compare("cube", ["sky.dds", "diffuse", compress], ["sky.raw", "diffuse"], NEAR, "rgb9e5");
    });

    await context.test("an uncompressed file goes to Babylon's own loader", async () => {
      const picture = await call("picture", "plain.dds", { noMipmap: true });
      assertAlike(picture, await call("picture", "plain.dds", { noMipmap: true, isUnaided: true }), 0, "plain.dds");
    });

    await context.test("a failure has a code, and the loader goes on", async () => {
      assert.deepEqual(await call("failure", "picture", "cut.dds"), { code: "damaged", message: "the file is too short: 262292 bytes needed, 1000 found" });
      assert.equal((await call("failure", "picture", "sky.dds")).code, "unsupported");
      assert.equal((await call("failure", "cube", "cut.dds")).code, "damaged");
      assert.equal((await call("failure", "cube", "bc1.dds")).code, "unsupported");
    });

    await context.test("200 textures grow no memory", async () => {
      const [early, last] = await call("churn");
      assert.ok(early.every((size) => size > 0));
      assert.deepEqual(last, early);
    });

    await context.test("a lost device is an error", async () => {
      await call("loseDevice");
      assert.equal((await call("failure", "picture", "bc1.dds")).code, "device-lost");
      assert.deepEqual(problems.splice(0).filter((problem) => !/lost/i.test(problem)), []);
    });
  });

  test(`${kind}, with BC`, async (context) => {
    const { compare, picture, checkSlots } = await start(context, true);
    await checkSlots({}, NEAR, "linearBc7", "swizzled");
    await picture("emblem.dds", { isPbr: true, useSRGBBuffer: true, invertY: false }, SAME, "bc7");
    await picture("unmirrored.dds", {}, SAME, "exact");
    await picture("unmirrored.dds", { compress: true }, NEAR, "linearBc7");
    await picture("bc1.dds", {}, NEAR, "bc1");
    await picture("odd.dds", {}, SAME, "exact");
    await compare("cube", ["cube.dds", "skybox"], ["faces.png", "skybox"], NEAR, "bc3");
    await compare("cube", ["sky.dds", "skybox"], ["sky.raw", "skybox"], SAME, "bc6h");
  });
}
