// three.js in Chromium, from a plain import map.

import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { test } from "node:test";
import { NEAR, SAME, assertAlike, openPage } from "./browser.js";
import { PICTURES, writeFiles } from "./files.js";
import { project } from "./support.js";

writeFiles();
cpSync(new URL("pages", import.meta.url), `${project}/pages`, { recursive: true });

const srgb = { colorSpace: "srgb" };

for (const kind of ["WebGPURenderer", "WebGLRenderer", "WebGPURenderer on WebGL"]) {
  const route = kind === "WebGPURenderer" ? "kernels" : "reference";

  async function start(context, options) {
    const { call, problems } = await openPage(context, "pages/three.html", options);
    assert.equal(await call("start", kind), kind === "WebGPURenderer");
    /** Draws twice, and gives the first result. */
    async function compare(step, ours, theirs, slack, how) {
      const actual = await call(step, ...ours);
      assertAlike(actual, await call(step, ...theirs), slack, JSON.stringify(ours));
      assert.equal(actual.how, how, JSON.stringify(ours));
      return actual;
    }
    const picture = (name, by, settings, ...rest) => compare("picture", [name, by, settings], [`${name}.png`, "png", settings], ...rest);
    return { call, problems, compare, picture };
  }

  test(`${kind}, without BC`, async (context) => {
    const { call, problems, compare, picture } = await start(context);
    const exact = `${route} default`;

    await context.test("pictures are as from PNG files", async () => {
      for (const name of PICTURES) {
        const { colorSpace } = await picture(name, "bcn", srgb, SAME, exact);
        assert.equal(colorSpace, name === "emblem.dds" ? "srgb" : "");
      }
    });

    await context.test("they take settings, clones and disposal as those do", async () => {
      for (const name of ["bc7.dds", "bc1.dds"]) {
        for (const settings of [{}, { flipY: false }, { repeat: [2, 1.5] }, { clone: true }, { clone: true, flipY: false }]) {
          await picture(name, "bcn", settings, SAME, exact);
        }
        assert.equal((await picture(name, "bcn", { again: true }, SAME, exact)).updates, 3);
      }
    });

    await context.test("a BC5 normal map is lit as its PNG", () => compare("bumps", ["tiles.dds"], ["normals.png", "png"], 1, exact));
    await context.test("an array has its layers", () => compare("layer", ["array.dds"], ["array.raw"], SAME, exact));

    await context.test("a cube has its faces, and the HDR sky is background and environment", async () => {
      await compare("cube", ["cube.dds", "bcn", "background", srgb], ["faces", "png", "background", { minFilter: 1006 }], SAME, exact);
      for (const use of ["background", "environment"]) await compare("cube", ["sky.dds", "bcn", use], ["sky.raw", "", use], SAME, exact);
    });

    await context.test("all of them stay compressed on request", async () => {
      for (const name of ["emblem.dds", "bc7.dds", "bc1.dds"]) await picture(name, "compress", srgb, NEAR, `${route} astc`);
      await picture("odd.dds", "compress", srgb, SAME, exact);
      await compare("bumps", ["tiles.dds", "compress"], ["normals.png", "png"], NEAR, `${route} eac`);
      await compare("layer", ["array.dds", "compress"], ["array.raw"], NEAR, `${route} astc`);
      await compare("cube", ["cube.dds", "compress", "background", srgb], ["faces", "png", "background", { minFilter: 1006 }], NEAR, `${route} astc`);
      for (const use of ["background", "environment"]) {
        await compare("cube", ["sky.dds", "compress", use], ["sky.raw", "", use], SAME, `${route} rgb9e5`);
      }
    });

    await context.test("glTF takes MSFT_texture_dds, or else its plain image", async () => {
      await compare("model", ["bc1.gltf"], ["png.gltf"], SAME, exact);
      await compare("model", ["bc7.gltf"], ["bc7-png.gltf"], SAME, exact);
      await compare("model", ["cut-with-png.gltf"], ["png.gltf"], SAME, undefined);
      assert.equal((await call("failure", "model", "cut.gltf")).code, "damaged");
      assert.deepEqual(problems.splice(0), Array(2).fill("THREE.GLTFLoader: Couldn't load texture cut.dds"));
    });

    await context.test("three's KTX2Loader opens what bcn transcode writes", async () => {
      for (const name of ["emblem", "tiles", "hdr"]) {
        await compare("picture", [`${name}.ktx2`, "ktx2"], [`${name}.dds`, "compress", { flipY: false }], SAME, undefined);
      }
      await compare("cube", ["cube.ktx2", "ktx2", "background"], ["cube.dds", "compress", "background"], SAME, undefined);
      assert.deepEqual(await call("parseKtx2", "astc-hdr.ktx2"), { isAstc: true, isCubeTexture: true, levels: 9 });
    });

    await context.test("other files go to three's own loaders", async () => {
      await compare("picture", ["bc1.dds.png", "bcn"], ["bc1.dds.png", "png"], 0, undefined);
      await compare("picture", ["plain.dds", "bcn"], ["plain.dds", "dds"], 0, undefined);
      await compare("picture", ["emblem.ktx2", "bcn"], ["emblem.ktx2", "ktx2"], 0, undefined);
    });

    await context.test("a failure has a code, and the loader goes on", async () => {
      const codes = { "cut.dds": "damaged", "volume.dds": "unsupported", "png.gltf": "unknown-container", "etc.dds": "not-bc", "none.dds": "fetch-failed" };
      for (const [name, code] of Object.entries(codes)) assert.equal((await call("failure", "picture", name)).code, code);
      assert.match((await call("failure", "picture", "none.dds")).message, /none\.dds.*404/);
      assert.deepEqual(problems.splice(0).filter((problem) => !/404|DDSLoader/.test(problem)), []);
      assert.ok(await call("waitsForDecoding"));
    });

    await context.test("200 textures grow no memory", async () => {
      const [early, last] = await call("churn");
      assert.ok(early.every((size) => size > 0));
      assert.deepEqual(last, early);
    });

    await context.test("without working kernels, the CPU decodes", async () => {
      await call("breakKernels");
      await picture("emblem.dds", "bcn", srgb, SAME, "reference default");
    });

    await context.test("a lost device is an error", async () => {
      await call("loseDevice");
      assert.equal((await call("failure", "picture", "bc1.dds")).code, "device-lost");
      assert.deepEqual(problems.splice(0).filter((problem) => !/lost/i.test(problem)), []);
    });
  });

  test(`${kind}, with BC`, async (context) => {
    const { compare, picture } = await start(context, { hasBc: true });
    for (const name of ["emblem.dds", "bc1.dds", "bc2.dds", "bc3.dds"]) await picture(name, "compress", srgb, NEAR, "native default");
    await picture("odd.dds", "bcn", srgb, SAME, `${route} default`);
    await compare("bumps", ["tiles.dds"], ["normals.png", "png"], NEAR, "native default");
    await compare("layer", ["array.dds"], ["array.raw"], NEAR, "native default");
    await compare("cube", ["sky.dds", "bcn", "background"], ["sky.raw", "", "background"], SAME, "native default");
  });
}
