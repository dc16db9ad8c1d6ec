// A user's tools find the wasm, the worker and the types with no configuration.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { build, createServer } from "vite";
import { root as checkout } from "../../../tests/web/pictures.js";
import { openSite } from "../../../tests/web/site.js";
import { takeBcAway } from "./browser.js";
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
const exact = (route) => rows(route, Array(3).fill("default"), [6400, 171, 1365]);

test("the example, built by Vite", async (context) => {
  await build({ root, logLevel: "error" });
  const folders = [`${root}/dist`];
  const compressed = rows("kernels", ["rgb9e5", "eac", "astc"], [3200, 85, 341]);
  assert.deepEqual(await rowsOfExample(context, { folders, query: "?compress" }), { rows: compressed, hadWorker: false });
  assert.deepEqual(await rowsOfExample(context, { folders, query: "?webgl" }), { rows: exact("reference"), hadWorker: true });
});

test("the example, on Vite's development server", async (context) => {
  const server = await createServer({ root, logLevel: "error", server: { host: "127.0.0.1", port: 0, hmr: false } });
  context.after(() => server.close());
  const origin = new URL((await server.listen()).resolvedUrls.local[0]).origin;
  assert.deepEqual(await rowsOfExample(context, { origin }), { rows: exact("kernels"), hadWorker: false });
  assert.deepEqual(await rowsOfExample(context, { origin, query: "?webgl" }), { rows: exact("reference"), hadWorker: true });
});

test("where no worker can start, the page decodes", async (context) => {
  const result = await rowsOfExample(context, { folders: [`${root}/dist`], query: "?webgl", script: "window.refuseWorkers = true" });
  assert.deepEqual(result, { rows: exact("reference"), hadWorker: false });
});

test("the README's snippets and the example pass a user's tsc, and a mistake does not", () => {
  const folder = `${project}/typed`;
  mkdirSync(folder, { recursive: true });
  const given = `declare const device: GPUDevice, bytes: ArrayBuffer, renderer: import("three").WebGLRenderer,
    material: import("three").MeshStandardMaterial, scene: any;`;
  const snippets = [here("../README.md"), `${checkout}/README.md`].flatMap((path) => readFileSync(path, "utf8").match(/(?<=```js\n)[^]*?(?=```)/g));
  const mistake = `import { decode } from "bcn-wgpu";\n// @ts-expect-error\nawait decode(bytes, { output: "png" });`;
  [...snippets, mistake].forEach((snippet, index) => writeFileSync(`${folder}/${index}.ts`, `${given}\n${snippet}`));
  cpSync(`${root}/main.js`, `${folder}/main.js`);
  const compilerOptions = { strict: true, noEmit: true, checkJs: true, skipLibCheck: true, module: "nodenext", target: "es2022", types: [] };
  writeFileSync(`${folder}/tsconfig.json`, JSON.stringify({ compilerOptions }));
  const { stdout, status } = spawnSync(here("../node_modules/.bin/tsc"), ["--project", folder], { encoding: "utf8" });
  assert.deepEqual([stdout, status], ["", 0]);
  assert.ok(snippets.length >= 5);
});
