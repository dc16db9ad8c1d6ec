// Running a page of test/pages in Chromium, and judging what it draws.

import assert from "node:assert/strict";
import { mkdirSync, writeFileSync } from "node:fs";
import { openSite } from "../../../tests/web/site.js";
import { project, watchWasm } from "./support.js";

/** Runs in the page, before its scripts. */
export function takeBcAway() {
  const { get } = Object.getOwnPropertyDescriptor(GPUAdapter.prototype, "features");
  Object.defineProperty(GPUAdapter.prototype, "features", {
    get() {
      return new Set([...get.call(this)].filter((name) => !name.includes("compression-bc")));
    },
  });
  const { getExtension, getSupportedExtensions } = WebGL2RenderingContext.prototype;
  const isBc = (name) => /s3tc|rgtc|bptc/.test(name);
  Object.assign(WebGL2RenderingContext.prototype, {
    getExtension(name) {
      return isBc(name) ? null : getExtension.call(this, name);
    },
    getSupportedExtensions() {
      return getSupportedExtensions.call(this).filter((name) => !isBc(name));
    },
  });
}

/** Runs in the page. It keeps the textures and buffers that are not freed yet. */
function watchGpu() {
  window.live = new Set();
  const after = (type, name, note) => {
    const original = type.prototype[name];
    type.prototype[name] = function (...parameters) {
      const result = original.apply(this, parameters);
      note(result ?? parameters[0] ?? this);
      return result;
    };
  };
  for (const [type, name] of [[GPUDevice, "createTexture"], [GPUDevice, "createBuffer"], [WebGL2RenderingContext, "createTexture"]]) {
    after(type, name, (resource) => window.live.add(resource));
  }
  for (const [type, name] of [[GPUTexture, "destroy"], [GPUBuffer, "destroy"], [WebGL2RenderingContext, "deleteTexture"]]) {
    after(type, name, (resource) => window.live.delete(resource));
  }
}

/** Runs in the page. It notes the sizes of the buffers that go to workers, and the buffers that come back. */
function watchWorkers() {
  window.crossed = { sent: [], received: [] };
  window.Worker = class extends Worker {
    constructor(...parameters) {
      super(...parameters).addEventListener("message", ({ data }) => data.levels && window.crossed.received.push(new WeakRef(data.levels[0].data.buffer)));
    }

    postMessage(message, ...rest) {
      window.crossed.sent.push(...(message.job?.planes.map((plane) => plane.data.buffer.byteLength) ?? []));
      super.postMessage(message, ...rest);
    }
  };
}

/** Gives a function that calls one of `window.steps`. At the end, the page must have logged nothing. */
export async function openPage(context, start, { hasBc = false, folders = [project] } = {}) {
  const scripts = [`(${watchGpu})(); (${watchWorkers})(); window.wasmBytes = (${watchWasm})();`, ...(hasBc ? [] : [takeBcAway])];
  const site = await openSite({ webgpu: true, folders, start, scripts });
  context.after(async () => {
    await site.close();
    assert.deepEqual(site.problems, []);
  });
  await site.page.waitForFunction(() => window.steps);
  const call = (name, ...parameters) => site.page.evaluate(([name, parameters]) => window.steps[name](...parameters), [name, parameters]);
  return { call, problems: site.problems, page: site.page };
}

/** With BCN_SHEETS set to a folder, each pair of pictures is written there, ours on top. */
let sheetNumber = 0;
function writeSheet(a, b, width, what) {
  const header = Buffer.from(`P7\nWIDTH ${width}\nHEIGHT ${(a.length + b.length) / 4 / width}\nDEPTH 4\nMAXVAL 255\nTUPLTYPE RGB_ALPHA\nENDHDR\n`);
  mkdirSync(process.env.BCN_SHEETS, { recursive: true });
  const name = `${process.pid}-${`${sheetNumber++}`.padStart(4, "0")}-${what.replace(/[^\w.]+/g, "-")}`;
  writeFileSync(`${process.env.BCN_SHEETS}/${name}.pam`, Buffer.concat([header, a, b]));
}

/** Two pictures from `pixelsOf` differ by a root mean square of at most `slack` in 255, and are not blank. */
export function assertAlike(actual, expected, slack, what) {
  const [a, b] = [actual, expected].map((picture) => Buffer.from(picture.pixels, "base64"));
  if (process.env.BCN_SHEETS) writeSheet(a, b, expected.width ?? 128, what);
  const distance = (other) => Math.sqrt(b.reduce((sum, value, at) => sum + (value - other(at)) ** 2, 0) / b.length);
  assert.ok(distance((at) => b[at % 4]) > 6, `${what}: the expected picture is nearly flat`);
  assert.ok(distance((at) => a[at]) <= slack, `${what}: off by ${distance((at) => a[at]).toFixed(2)}`);
}

/** Beyond rounding in the drivers' filters, there is no difference. */
export const SAME = 0.5;
/** Signed BC4 and BC5 that are made unsigned can be a step away from their PNG. */
export const A_STEP = 1.2;
/** For transcoded blocks, and for a GPU's own rounding of BC1-BC5. */
export const NEAR = 3;
