// three.js in Chromium, from a plain import map.

import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { test } from "node:test";
import { A_STEP, NEAR, SAME, assertAlike, openPage } from "./browser.js";
import { PICTURES, writeFiles } from "./files.js";
import { project } from "./support.js";

writeFiles();
cpSync(new URL("pages", import.meta.url), `${project}/pages`, { recursive: true });

const srgb = { colorSpace: "srgb" };
const equirect = { mapping: 303 };
const KINDS = ["WebGPURenderer", "WebGLRenderer", "WebGPURenderer on WebGL"];
const TEXELS = 128 * 64;

for (const kind of KINDS) {
  const route = kind === "WebGPURenderer" ? "kernels" : "reference";

  async function start(context, options) {
    const { call, problems, page } = await openPage(context, "pages/three.html", options);
    assert.equal(await call("start", kind), kind === "WebGPURenderer");
    /** Draws twice, and gives the first result. */
    async function compare(step, ours, theirs, slack, how) {
      const actual = await call(step, ...ours);
      assertAlike(actual, await call(step, ...theirs), slack, JSON.stringify(ours));
      assert.equal(actual.how, how, JSON.stringify(ours));
      return actual;
    }
    const picture = (name, by, settings, ...rest) => compare("picture", [name, by, settings], [`${name}.png`, "png", settings], ...rest);
    const beside = (step, name, by, rest, ...check) => compare(step, [name, by, ...rest], [`${name}.png`, "png", ...rest], ...check);
    // WebGL gets its grey from a format that is not compressed.
    const hasSwizzle = await call("hasSwizzle");
    const greyOr = (how, bits) => (route === "reference" ? ["reference default", 8] : hasSwizzle ? [how, bits] : ["kernels rgba8", 32]);
    return { call, problems, page, compare, picture, beside, greyOr };
  }

  /** What must hold on every route. `how` gives the route and output of colour, and of BC4. */
  async function checkSlots(context, { compare, beside }, by, slack, color, [grey, greyBits]) {
    await context.test(`${by}: flipY holds whenever it is set`, async () => {
      for (const when of ["early", "drawn", "loaded", "late"]) await beside("slot", "bc7.dds", by, ["map", when, { flipY: false }], slack, color);
      await beside("twins", "bc7.dds", by, [], slack, color);
    });

    await context.test(`${by}: normal maps are lit from the right side`, async () => {
      await beside("slot", "bc7.dds", by, ["normalMap"], 2 * slack, color);
      for (const name of ["bc5u.dds", "bc5s.dds"]) {
        assert.equal((await beside("slot", name, by, ["normalMap", "drawn"], A_STEP, `${route} rgba8`)).bytes, 4 * TEXELS);
      }
    });

    await context.test(`${by}: BC4 is grey in every slot`, async () => {
      for (const slot of ["map", "alphaMap", "metalnessMap", "roughnessMap", "emissiveMap", "bumpMap"]) {
        assert.equal((await beside("slot", "bc4u.dds", by, [slot], slack, grey)).bytes, (TEXELS * greyBits) / 8);
      }
      await beside("slot", "bc4s.dds", by, ["alphaMap"], Math.max(slack, A_STEP), grey);
      await beside("slot", "bc4u.dds", by, ["metalnessMap", "drawn"], slack, grey);
      await beside("read", "bc4u.dds", by, ["ownShader"], slack, grey);
      await beside("slot", "bc4u.dds", by, ["map", "early", srgb], SAME, `${route} rgba8`);
    });

    await context.test(`${by}: an equirectangular sky is upright`, async () => {
      const hdr = color.replace("astc", "rgb9e5");
      await compare("cube", ["equirect.dds", by, "background", equirect], ["equirect.raw", "", "background", equirect], NEAR, hdr);
      await beside("cube", "levels.dds", by, ["background", equirect], NEAR, color);
    });
  }

  test(`${kind}, without BC`, async (context) => {
    const tools = await start(context);
    const { call, problems, page, compare, picture, beside, greyOr } = tools;
    const exact = `${route} default`;

    await context.test("pictures are as from PNG files", async () => {
      for (const name of PICTURES) {
        const { colorSpace } = await picture(name, "bcn", srgb, SAME, exact);
        assert.equal(colorSpace, name === "emblem.dds" ? "srgb" : "");
      }
    });

    await context.test("they take settings, clones and disposal as those do", async () => {
      for (const name of ["bc7.dds", "bc1.dds"]) {
        for (const settings of [{}, { flipY: false }, { repeat: [2, 1.5] }, { matrix: [0.1, 0.2, 0.8, 0.5, 0.3, 0, 0] }, { clone: true }, { clone: true, flipY: false }]) {
          await picture(name, "bcn", settings, SAME, exact);
        }
        assert.equal((await picture(name, "bcn", { again: true }, SAME, exact)).updates, 3);
      }
    });

    await checkSlots(context, tools, "bcn", SAME, exact, greyOr(exact, 8));
    await checkSlots(context, tools, "compress", NEAR, `${route} astc`, greyOr(`${route} eac`, 4));

    await context.test("BC5 is its picture to every reader, and a drawn material can swap formats", async () => {
      for (const slot of ["map", "clearcoatNormalMap", "anisotropyMap"]) await beside("slot", "bc5u.dds", "bcn", [slot], A_STEP, `${route} rgba8`);
      for (const reader of ["objectSpace", "normalMaterial", "ownShader"]) await beside("read", "bc5u.dds", "bcn", [reader], A_STEP, `${route} rgba8`);
      const names = ["bc7.dds", "bc4u.dds", "bc5u.dds", "bc4u.dds", "bc5u.dds", "bc7.dds"];
      for (const slot of ["map", "normalMap"]) await compare("swap", [names, "bcn", slot], [names, "png", slot], A_STEP, undefined);
    });

    await context.test("premultiplyAlpha, mips and a file's swizzle are followed, or else there is a warning", async () => {
      const mips = { generateMipmaps: true, minFilter: 1008 };
      for (const when of ["early", "loaded", "late"]) {
        await beside("slot", "alpha.dds", "compress", ["map", when, { premultiplyAlpha: true }], A_STEP, "reference default");
        await beside("small", "alpha.dds", "bcn", [when, mips], A_STEP, "reference default");
      }
      await beside("small", "bc4u.dds", "bcn", ["early", mips], A_STEP, "reference rgba8");
      for (const by of ["bcn", "compress", "alone"]) await picture("rxgb.dds", by, {}, SAME, "reference default");
      assert.deepEqual(problems, []);

      assert.equal((await call("small", "alpha.dds", "compress", "early", mips)).how, `${route} astc`);
      await compare("picture", ["premultiplied.dds", "bcn", { premultiplyAlpha: true }], ["alpha.dds"], SAME, exact);
      await call("picture", "premultiplied.dds");
      assert.deepEqual(problems.splice(0).map((problem) => problem.match(/gets no mips|are multiplied/)?.[0]), ["gets no mips", "are multiplied"]);
    });

    await context.test("a file that calls itself opaque is so, and takes the CPU only if it stores another alpha", async () => {
      for (const by of ["bcn", "compress", "alone"]) await picture("called-opaque.dds", by, {}, SAME, "reference default");
      await picture("opaque.dds", "bcn", {}, SAME, exact);
      assert.equal((await call("picture", "opaque.dds", "compress")).how, `${route} astc`);
    });

    await context.test("a renderer that lacks what the loader wraps gets plain texels", async () => {
      const plain = await call("unhooked", kind, "levels.dds");
      assertAlike(plain, await call("plainly", "levels.dds.png"), SAME, "unhooked");
      assert.equal(plain.how, "reference default");
    });

    await context.test("files can stay as they are stored", async () => {
      for (const name of ["bc7.dds", "plain.dds"]) {
        await compare("picture", [name, "stored"], [`${name}.png`, "png", { flipY: false }], SAME, name === "bc7.dds" ? exact : undefined);
      }
      await compare("picture", ["bottom-up-bc1.ktx", "stored"], ["bc1.dds.png", "png", { flipY: false }], SAME, exact);
      await compare("picture", ["bc5u.dds", "stored"], ["bc5u-stored.png", "png", { flipY: false }], SAME, exact);
    });

    await context.test("a cube that is drawn before it has loaded works, or warns", async () => {
      const early = await call("earlyCube");
      if (early) assertAlike(early, await call("cube", "cube.dds", "bcn", "background"), 0, "early cube");
      assert.deepEqual(problems.splice(0).map((problem) => /drawn before it had loaded/.test(problem)), early ? [] : [true]);
    });

    await context.test("MTLLoader can use it", () => compare("mtl", ["bc1.dds", "bc5u.dds"], ["bc1.dds.png", "bc5u.dds.png"], SAME, exact));

    await context.test("any renderer can draw a texture, and GLTFExporter can write it", async () => {
      for (const other of KINDS) await beside("elsewhere", "bottom-up-bc7.ktx", "compress", ["map", other], NEAR, `${route} astc`);
      await beside("elsewhere", "bc5s.dds", "bcn", ["normalMap", kind], A_STEP, `${route} rgba8`);
      await beside("elsewhere", "bc4u.dds", "bcn", ["metalnessMap", kind], SAME, greyOr(exact)[0]);
      await beside("exported", "bc1.dds", "bcn", [], SAME, exact);
      await beside("exported", "bc5u.dds", "bcn", ["normalMap"], A_STEP, `${route} rgba8`);
    });

    await context.test("a loader without a renderer makes every shape", async () => {
      await beside("slot", "bc7.dds", "alone", ["map", "late", { flipY: false }], SAME, "reference default");
      await beside("slot", "bc4s.dds", "alone", ["alphaMap"], SAME, "reference rgba8");
      await compare("layer", ["array.dds", "alone"], ["array.raw"], SAME, "reference default");
      await compare("cube", ["cube.dds", "alone", "background", srgb], ["faces", "png", "background", { minFilter: 1006 }], SAME, "reference default");
      await compare("cube", ["equirect.dds", "alone", "background", equirect], ["equirect.raw", "", "background", equirect], NEAR, "reference default");
    });

    await context.test("the loader or its manager can abort loads", async () => {
      for (const whose of ["loader", "manager"]) assert.deepEqual(await call("aborted", whose), ["aborted", "aborted", 128]);
    });

    if (route === "reference") {
      await context.test("a worker gets only the blocks, and its texels go after the upload or `dispose`", async () => {
        for (const isDrawn of [true, false]) {
          const { sent, received, file } = await call("keep", "bc7.dds", isDrawn);
          assert.deepEqual([sent, received], [file - 148, 1]);
          await page.requestGC();
          assert.equal(await call("keptTexels"), 0);
          assertAlike(await call("plainly"), await call("plainly", "bc7.dds.png"), SAME, "kept");
        }
      });
    } else {
      await context.test("the scratch memory goes when it is idle", async () => assert.deepEqual(await call("scratchGoes"), [2, 0]));
      await context.test("a scratch buffer that failed costs no texture", async () => {
        assertAlike(await call("outOfMemory", "bc7.dds"), await call("plainly", "bc7.dds.png"), SAME, "out of memory");
        await picture("bc7.dds", "bcn", {}, SAME, exact);
        assert.deepEqual(problems.splice(0).filter((problem) => !/bcn texels/.test(problem)), []);
      });
    }

    await context.test("an array has its layers", () => compare("layer", ["array.dds"], ["array.raw"], SAME, exact));

    await context.test("a cube has its faces, and the HDR sky is background and environment", async () => {
      await compare("cube", ["cube.dds", "bcn", "background", srgb], ["faces", "png", "background", { minFilter: 1006 }], SAME, exact);
      for (const use of ["background", "environment"]) await compare("cube", ["sky.dds", "bcn", use], ["sky.raw", "", use], SAME, exact);
      await compare("cube", ["equirect.dds", "bcn", "environment", equirect], ["equirect.raw", "", "environment", equirect], NEAR, exact);
    });

    await context.test("all of them stay compressed on request", async () => {
      for (const name of ["emblem.dds", "bc7.dds", "bc1.dds"]) await picture(name, "compress", srgb, NEAR, `${route} astc`);
      await picture("bc1.dds", "small", srgb, 3 * NEAR, `${route} etc2`);
      await picture("odd.dds", "compress", srgb, SAME, exact);
      await compare("layer", ["array.dds", "compress"], ["array.raw"], NEAR, `${route} astc`);
      await compare("cube", ["cube.dds", "compress", "background", srgb], ["faces", "png", "background", { minFilter: 1006 }], NEAR, `${route} astc`);
      for (const use of ["background", "environment"]) {
        await compare("cube", ["sky.dds", "compress", use], ["sky.raw", "", use], SAME, `${route} rgb9e5`);
      }
    });

    await context.test("glTF takes MSFT_texture_dds, or else its plain image", async () => {
      await compare("model", ["bc1.gltf"], ["png.gltf"], SAME, exact);
      await compare("model", ["bc7.gltf"], ["bc7-png.gltf"], SAME, exact);
      await compare("model", ["named.gltf"], ["png.gltf"], SAME, exact);
      await compare("model", ["mips.gltf", "map", [32, 16]], ["mips-png.gltf", "map", [32, 16]], A_STEP, "reference default");
      assert.equal((await compare("model", ["occlusion.gltf", "aoMap"], ["occlusion-png.gltf", "aoMap"], SAME, exact)).bytes, TEXELS);
      await compare("model", ["rough.gltf"], ["rough-png.gltf"], SAME, `${route} rgba8`);
      await compare("model", ["cut-with-png.gltf"], ["png.gltf"], SAME, undefined);
      assert.equal((await call("failure", "model", "cut.gltf")).code, "damaged");
      assert.deepEqual(problems.splice(0), Array(2).fill("THREE.GLTFLoader: Couldn't load texture cut.dds"));
    });

    await context.test("three's KTX2Loader opens what bcn transcode writes", async () => {
      for (const [name, source] of [["emblem", "emblem"], ["tiles", "bc5u"], ["hdr", "hdr"]]) {
        await compare("picture", [`${name}.ktx2`, "ktx2"], [`${source}.dds`, name === "tiles" ? "storedSmall" : "compress", { flipY: false }], SAME, undefined);
      }
      await compare("picture", ["etc2.ktx2", "ktx2"], ["bc1.dds", "small", { flipY: false, ...srgb }], SAME, undefined);
      await compare("cube", ["cube.ktx2", "ktx2", "background"], ["cube.dds", "compress", "background"], SAME, undefined);
      assert.deepEqual(await call("parseKtx2", "astc-hdr.ktx2"), { isAstc: true, isCubeTexture: true, levels: 9 });
    });

    await context.test("other files go to three's own loaders", async () => {
      await compare("picture", ["bc1.dds.png", "bcn"], ["bc1.dds.png", "png"], 0, undefined);
      for (const settings of [{}, { flipY: false }]) await picture("plain.dds", "bcn", settings, 0, undefined);
      for (const name of ["plain.dds", "bc1.dds.png"]) await compare("slot", [name, "bcn", "map", "drawn", srgb], ["bc1.dds.png", "png", "map", "drawn", srgb], 0, undefined);
      await compare("slot", ["emblem.ktx2", "bcn", "map"], ["emblem.dds", "compress", "map", "early", { flipY: false }], SAME, undefined);
      await compare("picture", ["emblem.ktx2", "bcn"], ["emblem.ktx2", "ktx2"], 0, undefined);
    });

    await context.test("a failure has a code, and the loader goes on", async () => {
      const codes = { "cut.dds": "damaged", "cut-plain.dds": "damaged", "volume.dds": "unsupported", "png.gltf": "unknown-container", "etc.dds": "not-bc", "none.dds": "fetch-failed" };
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
      assert.equal(problems.splice(0).filter((problem) => /the CPU takes over/.test(problem)).length, Number(route === "kernels"));
    });

    if (kind === "WebGLRenderer") {
      await context.test("a texture comes back with the context", () => beside("restored", "bc7.dds", "compress", [], NEAR, "reference astc"));
    }

    await context.test("a lost device is an error", async () => {
      await call("loseDevice");
      assert.equal((await call("failure", "picture", "bc1.dds")).code, "device-lost");
      assert.deepEqual(problems.splice(0).filter((problem) => !/lost/i.test(problem)), []);
    });
  });

  test(`${kind}, with BC`, async (context) => {
    const tools = await start(context, { hasBc: true });
    const { compare, picture, beside, greyOr } = tools;
    await checkSlots(context, tools, "bcn", NEAR, "native default", greyOr("native default", 4));
    assert.equal((await beside("slot", "bc5u.dds", "storedChannels", ["normalMap"], NEAR, "native default")).bytes, TEXELS);
    // A few blocks have no mirror image, so it stays BC7 only unturned, or if it may be refitted.
    await beside("slot", "unmirrored.dds", "bcn", ["map"], SAME, `${route} default`);
    for (const when of ["early", "late"]) await beside("slot", "unmirrored.dds", "bcn", ["map", when, { flipY: false }], SAME, when === "late" && route === "reference" ? "reference default" : "native default");
    await beside("slot", "unmirrored.dds", "compress", ["map"], NEAR, "native default");
    for (const name of ["emblem.dds", "bc1.dds", "bc2.dds", "bc3.dds"]) await picture(name, "compress", srgb, NEAR, "native default");
    await picture("odd.dds", "bcn", srgb, SAME, `${route} default`);
    await compare("layer", ["array.dds"], ["array.raw"], NEAR, "native default");
    await compare("cube", ["sky.dds", "bcn", "background"], ["sky.raw", "", "background"], SAME, "native default");
  });
}
