// A user's tools find the wasm, the worker and the types with no configuration.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import * as vite8 from "vite";
import * as vite7 from "vite-7";
import webpack from "webpack";
import { root as checkout } from "../../../tests/web/pictures.js";
import { openSite } from "../../../tests/web/site.js";
import { ENTRIES, gzippedBytes } from "../bench/size.js";
import { A_STEP, NEAR, assertAlike, openPage, takeBcAway } from "./browser.js";
import { writeFiles } from "./files.js";
import { project } from "./support.js";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const root = `${project}/example`;
for (const name of ["index.html", "main.js"]) cpSync(here(`../example/${name}`), `${root}/${name}`);
cpSync(`${checkout}/examples/assets`, `${root}/public`, { recursive: true });

/** Runs in the page. It notes whether a worker gave texels. */
function watchWorkers() {
  window.hadWorker = false;
  window.Worker = class extends Worker {
    constructor(...parameters) {
      if (window.refuseWorkers) throw new DOMException("no workers", "SecurityError");
      super(...parameters).addEventListener("message", ({ data }) => (window.hadWorker ||= Boolean(data.levels)));
    }
  };
}

async function rowsOfExample(context, { script = "", ...options }) {
  const site = await openSite({ webgpu: true, scripts: [takeBcAway, watchWorkers, script], viewport: { width: 400, height: 300 }, ...options });
  context.after(site.close);
  await site.page.getByText("emblem_bc7.dds").waitFor();
  assert.deepEqual(site.problems, []);
  const rows = await site.page.locator("tr").allInnerTexts();
  return { rows: rows.slice(1), hadWorker: await site.page.evaluate(() => window.hadWorker) };
}

const rows = (route, outputs, sizes) => ["sky_bc6h.dds", "tiles_bc5.dds", "emblem_bc7.dds"].map((name, at) => [name, route, outputs[at], `${sizes[at]} KiB`].join("\t"));
const exact = (route) => rows(route, ["default", "rgba8", "default"], [6400, 341, 1365]);

for (const [name, { build, createServer }] of Object.entries({ "Vite 7": vite7, "Vite 8": vite8 })) {
  test(`the example, built by ${name}`, async (context) => {
    await build({ root, logLevel: "error" });
    const folders = [`${root}/dist`];
    const compressed = rows("kernels", ["rgb9e5", "rgba8", "astc"], [3200, 341, 341]);
    if (name === "Vite 8") assert.deepEqual(await rowsOfExample(context, { folders, query: "?compress" }), { rows: compressed, hadWorker: false });
    assert.deepEqual(await rowsOfExample(context, { folders, query: "?webgl" }), { rows: exact("reference"), hadWorker: true });
  });

  test(`the example, on the development server of ${name}`, async (context) => {
    const server = await createServer({ root, logLevel: "error", optimizeDeps: { force: true }, server: { host: "127.0.0.1", port: 0, hmr: false } });
    context.after(() => server.close());
    const origin = new URL((await server.listen()).resolvedUrls.local[0]).origin;
    assert.deepEqual(await rowsOfExample(context, { origin }), { rows: exact("kernels"), hadWorker: false });
    assert.deepEqual(await rowsOfExample(context, { origin, query: "?webgl" }), { rows: exact("reference"), hadWorker: true });
  });
}

test("the example, built by webpack", async (context) => {
  const path = `${root}/webpack`;
  const config = { mode: "production", context: root, entry: "./main.js", output: { path, publicPath: "/" }, optimization: { minimize: false }, performance: false };
  const stats = await new Promise((resolve, reject) => webpack(config, (error, stats) => (error ? reject(error) : resolve(stats))));
  assert.equal(stats.toString("errors-warnings"), "webpack compiled successfully");
  cpSync(`${root}/index.html`, `${path}/index.html`);
  assert.deepEqual(await rowsOfExample(context, { folders: [path, `${root}/public`], query: "?webgl" }), { rows: exact("reference"), hadWorker: true });
});

test("react-three-fiber's useLoader gives what a PNG file does", async (context) => {
  writeFiles();
  cpSync(here("pages"), `${project}/pages`, { recursive: true });
  const outDir = `${project}/fiber`;
  await vite8.build({ root: `${project}/pages`, logLevel: "error", build: { outDir, minify: false, rolldownOptions: { input: `${project}/pages/fiber.html` } } });
  const { call, problems } = await openPage(context, "fiber.html", { hasBc: true, folders: [outDir, project] });
  for (const name of ["bc1.dds", "bc7.dds", "bc4u.dds"]) {
    const png = await call("picture", `${name}.png`);
    const [alone, told] = [await call("picture", name), await call("picture", name, true)];
    assertAlike(alone, png, A_STEP, name);
    assertAlike(told, png, NEAR, name);
    assert.deepEqual([alone.route, told.route], ["reference", name === "bc4u.dds" ? "reference" : "native"]);
  }
  assert.deepEqual(problems.splice(0).filter((problem) => !/deprecated/.test(problem)), []);
});

test("a page that only decodes fetches at most 120 KB, and no figure of the manual has grown by a tenth", async () => {
  const manual = readFileSync(`${checkout}/docs/performance.md`, "utf8");
  for (const entry of ENTRIES) {
    const { native, decoding, all } = await gzippedBytes(`${project}/node_modules/bcn-wgpu`, entry);
    assert.ok(50_000 < native && native < decoding && decoding <= 120_000, `${entry}: ${decoding}`);
    const row = manual.split("\n").find((line) => line.startsWith(`| \`bcn-wgpu${`/${entry}`.replace("/index.js", "")}\` |`));
    const recorded = row.match(/\d+(?= KB)/g);
    [native, decoding, all].forEach((bytes, at) => assert.ok(bytes < 1100 * recorded[at], `${bytes} against ${row}`));
  }
});

test("where no worker can start, the page decodes", async (context) => {
  const result = await rowsOfExample(context, { folders: [`${root}/dist`], query: "?webgl", script: "window.refuseWorkers = true" });
  assert.deepEqual(result, { rows: exact("reference"), hadWorker: false });
});

test("the README's snippets and the example pass a user's tsc, and a mistake does not", () => {
  const folder = `${project}/typed`;
  mkdirSync(folder, { recursive: true });
  const given = `declare const device: GPUDevice, bytes: ArrayBuffer, renderer: import("three").WebGLRenderer,
    material: import("three").MeshStandardMaterial, scene: any, gl: WebGL2RenderingContext, width: number, height: number,
    blocks: Uint8Array, buffer: GPUBuffer, decoder: import("bcn-wgpu").Decoder;`;
  // They are global, so that a snippet may declare its own.
  writeFileSync(`${folder}/given.d.ts`, given);
  const snippets = [here("../README.md"), here("../POLYFILL.md"), `${checkout}/README.md`].flatMap((path) => readFileSync(path, "utf8").match(/(?<=```js\n)[^]*?(?=```)/g));
  const mistake = `import { decode } from "bcn-wgpu";\n// @ts-expect-error\nawait decode(bytes, { output: "png" });`;
  const asTexture = `import { decode } from "bcn-wgpu";\ndevice.createTexture({ size: [4, 4], format: (await decode(bytes, { output: "astc" })).format, usage: 4 });`;
  const asWebGpu = `import { Decoder } from "bcn-wgpu";\nDecoder.compressionFeatures.includes("shader-f16");\nvoid ((await decoder.createTexture(bytes)).viewDimension === "1d");`;
  [...snippets, mistake, asTexture, asWebGpu].forEach((snippet, index) => writeFileSync(`${folder}/${index}.ts`, snippet));
  cpSync(`${root}/main.js`, `${folder}/main.js`);
  const compilerOptions = { strict: true, noEmit: true, checkJs: true, skipLibCheck: true, module: "nodenext", moduleDetection: "force", target: "es2022", types: [] };
  writeFileSync(`${folder}/tsconfig.json`, JSON.stringify({ compilerOptions }));
  const { stdout, status } = spawnSync(here("../node_modules/.bin/tsc"), ["--project", folder], { encoding: "utf8" });
  assert.deepEqual([stdout, status], ["", 0]);
  assert.ok(snippets.length >= 5);
});

test("the types of a page that only decodes need none of the browser's", () => {
  const folder = `${project}/untyped`;
  mkdirSync(folder, { recursive: true });
  writeFileSync(`${folder}/main.ts`, `import { decode } from "bcn-wgpu";\nexport const width: number = (await decode(new Uint8Array())).levels[0].width;\nexport { install } from "bcn-wgpu/polyfill";`);
  const compilerOptions = { strict: true, noEmit: true, module: "nodenext", target: "es2022", lib: ["es2023"], types: [] };
  writeFileSync(`${folder}/given.d.ts`, "interface AbortSignal {}\ninterface URL {}");
  writeFileSync(`${folder}/tsconfig.json`, JSON.stringify({ compilerOptions }));
  const { stdout, status } = spawnSync(here("../node_modules/.bin/tsc"), ["--project", folder], { encoding: "utf8" });
  assert.deepEqual([stdout, status], ["", 0]);
});
