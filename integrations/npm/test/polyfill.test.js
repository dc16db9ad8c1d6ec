// The polyfill against Chromium's own BC: the same calls must give the same texels and the same errors.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { after, test } from "node:test";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { reference, target, waitToSee } from "../../../tests/web/pictures.js";
import { openSite } from "../../../tests/web/site.js";
import { COMPRESSED, EXACT, WEBGL_CASES, seeds } from "./polyfill-cases.js";
import { project, readSample } from "./support.js";

const pages = fileURLToPath(new URL("pages", import.meta.url));
const packed = (name) => readFileSync(`${project}/node_modules/bcn-wgpu/${name}`, "utf8");
const [S3TC, SRGB, RGTC, BPTC] = ["WEBGL_compressed_texture_s3tc", "WEBGL_compressed_texture_s3tc_srgb", "EXT_texture_compression_rgtc", "EXT_texture_compression_bptc"];

const site = await openSite({ webgpu: true, folders: [pages, project], start: "polyfill/oracle.html" });
after(site.close);
await site.page.waitForFunction(() => window.steps);
const origin = new URL(site.page.url()).origin;
const call = (name, ...parameters) => site.page.evaluate(([name, parameters]) => window.steps[name](...parameters), [name, parameters]);
/** What the page has logged since the last time, but for the errors of WebGL that it makes on purpose. */
const logged = () => site.problems.splice(0).filter((problem) => !/^WebGL: |GL_INVALID|Too many active WebGL/.test(problem));

const CASES = {
  ...WEBGL_CASES,
  "random calls of WebGPU": [EXACT, "gpu-sequence", "run", seeds(30).map((seed) => [seed, 80])],
  "random calls of WebGPU, kept compressed": [COMPRESSED, "gpu-sequence", "run", seeds(8).map((seed) => [seed, 60, true]), { meanSlack: 2 }],
  "the features of adapters and devices": [EXACT, "gpu-cases", "features", [[]]],
};

for (const [name, parameters] of Object.entries(CASES)) {
  test(name, async () => {
    const { faults, calls, errors, pictures } = await call("compare", ...parameters);
    assert.deepEqual([faults, logged()], [[], []]);
    assert.ok(name.startsWith("random") ? errors > 100 && pictures > 20 && calls > 3 * errors : calls > 1, `${calls} calls, ${errors} errors, ${pictures} pictures`);
  });
}

test("a view has its own format", async () => {
  const [viewed, srgb, linear] = await call("inFrame", EXACT, "gpu-cases", "views");
  assert.ok(viewed === srgb && viewed !== linear);
});

test("an error of WebGPU has its reason", async () => {
  assert.match(await call("inFrame", EXACT, "gpu-cases", "reason"), /must be whole blocks/);
});

test("no draw, pass or bind is hooked", async () => {
  const hooked = await call("inFrame", EXACT, "gl-cases", "hooked");
  assert.ok(hooked.includes("compressedTexImage2D"));
  assert.deepEqual(hooked.filter((name) => /^(draw|bind|active|use|uniform|set|begin|dispatch|end)/.test(name)), []);
});

test("the package's own decoders see through it", async () => {
  const routes = async (query, options) => new Set((await call("inFrame", query, "gl-cases", "byHand", 2, options)).map(({ route }) => route));
  assert.deepEqual([await routes(EXACT), await routes("")], [new Set(["reference"]), new Set(["native"])]);
  assert.deepEqual(await call("inFrame", EXACT, "gpu-cases", "ownDecoder"), ["kernels", true]);
});

test("a page chooses the extensions, and hears which are native and what the rest take", async () => {
  const reports = (query, options) => call("inFrame", query, "gl-cases", "reports", options);
  const all = [S3TC, SRGB, RGTC, BPTC];
  assert.deepEqual(await reports(EXACT), { native: [], emulated: all, enabled: all, bytes: 2048, bcBytes: 384, added: 2048, left: 0 });
  assert.deepEqual(await reports(`${EXACT}&keep=s3tc$`, { extensions: [BPTC] }), { native: [S3TC], emulated: [BPTC], enabled: [S3TC, BPTC], bytes: 1024, bcBytes: 256, added: 1024, left: 0 });
  assert.deepEqual([(await reports(COMPRESSED)).bytes, (await reports(COMPRESSED, { asSmallAsBc: true })).bytes], [512, 384]);
  assert.deepEqual(await reports(`${EXACT}&keep=.`), { native: all, emulated: [], enabled: all, bytes: 0, bcBytes: 0, added: 0, left: 0 });
  await assert.rejects(reports(EXACT, { extensions: ["s3tc"] }), /extensions has "s3tc"/);

  const emulated = ["texture-compression-bc", "texture-compression-bc-sliced-3d"];
  const expected = { ofAdapter: { native: [], emulated, bytes: 0, bcBytes: 0 }, full: { native: [], emulated, bytes: 2304, bcBytes: 512 }, left: 1280, lost: 0 };
  assert.deepEqual(await call("inFrame", EXACT, "gpu-cases", "reports"), expected);
});

test("a faulty kernel gives no wrong picture", async () => {
  const run = (query, pattern) => call("inFrame", query, "gpu-cases", "withFaultyKernels", pattern);
  const { texels } = await run("", "none");
  const decoder = await run(EXACT, "bc7 to default");
  assert.equal(decoder.texels, texels);
  assert.match(decoder.errors.join(), /the bc7 kernel gives wrong results/);
  assert.deepEqual(await run(COMPRESSED, "bc7 to astc"), { texels, errors: [], bytes: 1024 });
  assert.deepEqual(logged().map((problem) => problem.match(/the bc7.* kernel gives wrong/)?.[0]), ["the bc7 kernel gives wrong", "the bc7 to astc kernel gives wrong"]);
});

test("the module installs only when it is called, and at once", async () => {
  const page = await site.page.context().browser().newPage();
  await page.goto(`${origin}/polyfill/module.html`);
  assert.deepEqual(await (await page.waitForFunction(() => window.results)).jsonValue(), ["none", 64, 16]);
});

test("a strict policy needs only wasm-unsafe-eval, and without that nothing is offered", async () => {
  const page = await site.page.context().browser().newPage();
  const warnings = [];
  page.on("console", (message) => message.type() === "warning" && warnings.push(message.text()));
  for (const [allowed, expected] of [["'wasm-unsafe-eval'", [S3TC, RGTC]], ["", []]]) {
    writeFileSync(`${project}/strict.html`, `<!doctype html><meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'self' ${allowed}">
      <script src="polyfill/hide-bc.js"></script><script src="node_modules/bcn-wgpu/polyfill.js" data-extensions="${S3TC} ${RGTC}"></script><script src="strict.js"></script>`);
    writeFileSync(`${project}/strict.js`, `window.offered = document.createElement("canvas").getContext("webgl2").getSupportedExtensions().filter((name) => /s3tc|rgtc|bptc/.test(name));`);
    await page.goto(`${origin}/strict.html`);
    assert.deepEqual(await page.evaluate(() => window.offered), expected);
  }
  assert.match(warnings.join(), /offers nothing.*wasm-unsafe-eval/);
});

test("each script is ASCII, and within the size that the guide gives", () => {
  for (const [name, most] of [["polyfill.js", 110_000], ["polyfill-compress.js", Infinity]]) {
    const [bytes, recorded] = [gzipSync(packed(name), { level: 9 }).length, packed("POLYFILL.md").match(new RegExp(`/${name}\` \\|.* (\\d+) KB`))[1]];
    assert.ok(bytes <= most && bytes < 1100 * recorded, `${name} has ${bytes} bytes`);
    assert.ok(/^[\0-~]*$/.test(packed(name)) && packed(name).includes("Arjun Barrett"), name);
  }
});

for (const api of ["WebGPU", "WebGL2"]) {
  test(`a wgpu program in wasm samples BC on ${api}`, async (context) => {
    const scripts = [`${readFileSync(`${pages}/polyfill/hide-bc.js`)};${packed("polyfill.js")}`];
    const viewer = await openSite({ webgpu: api === "WebGPU", folders: [`${target}/site`], scripts });
    context.after(viewer.close);
    await viewer.status("Showing");
    // D steps through the ways of decoding.
    for (const route of api === "WebGPU" ? ["reference", "sampler"] : ["sampler"]) {
      await viewer.page.locator("canvas").focus();
      await viewer.page.keyboard.press("d");
      await viewer.status(`the ${route}`);
    }
    await waitToSee(viewer.screenshot, reference(readSample("emblem_bc7.dds")));
    assert.ok((await viewer.page.evaluate(() => window.bcnPolyfill.memory().bcBytes)) > 0);
    if (process.env.BCN_SHEETS) await viewer.page.screenshot({ path: `${process.env.BCN_SHEETS}/wgpu-${api}.png` });
    assert.deepEqual(viewer.problems, []);
  });
}
