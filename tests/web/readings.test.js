// What the viewer says of its pictures, and of what goes wrong.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { bcn, reference, sample, waitToSee } from "./pictures.js";
import { openSite } from "./site.js";
import { choose, fidget, says } from "./viewer.js";

const emblem = readFileSync(sample("emblem_bc7.dds"));
const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);

/** 64x32 texels of BC7, from the middle of the sample. */
const blocks = Buffer.concat([0, 1, 2, 3, 4, 5, 6, 7].map((row) => emblem.subarray(148 + 16 * (128 * (30 + row) + 40)).subarray(0, 256)));
const small = Buffer.concat([emblem.subarray(0, 12), words(32, 64, 0, 0, 1), emblem.subarray(32, 148), blocks]);
const bottomUp = Buffer.concat([
  Buffer.from("\xABKTX 11\xBB\r\n\x1A\n", "latin1"),
  words(0x04030201, 0, 1, 0, 0x8e8d, 0, 64, 32, 0, 0, 1, 1, 28, 23),
  Buffer.from("KTXorientation\0S=r,T=u\0\0"),
  words(blocks.length),
  blocks,
]);
const [exactTexels, astcTexels] = [small, bcn(["transcode", "-", "-o", "-", "--engine", "cpu"], small)].map((file) => [...reference(file, "--keep-alpha").data]);
const texelOf = (texels, x, y) => texels.slice(4 * (64 * y + x)).slice(0, 4);

async function open(context, options, ...files) {
  const site = await openSite({ viewport: { width: 1366, height: 650 }, ...options });
  context.after(site.close);
  await site.status("Showing");
  await choose(site, ...files);
  await site.status(`Showing ${files.at(-1)[0]}`);
  return site;
}

/** The page takes a click at a time. */
async function click({ page }, x, y) {
  await page.mouse.move(x, y);
  await page.mouse.click(x, y, { delay: 30 });
  await page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve))));
}

for (const webgpu of [true, false]) {
  test(`on ${webgpu ? "WebGPU" : "WebGL2"}, a pinned texel has the value on show, and a difference has its figures`, async (context) => {
    const site = await open(context, { webgpu }, ["up.ktx", bottomUp]);
    const { page } = site;
    const unmarked = await site.screenshot();
    await click(site, 500, 300);
    const [x, y, shownY] = (await says(site, /Place: (\d+), (\d+) as stored\n\d+, (\d+) as shown/)).map(Number);
    assert.equal(shownY, 31 - y);
    await page.mouse.move(700, 400, { steps: 5 });
    const marked = await site.screenshot();
    const isYellow = ({ data }, at) => data[4 * at] === 255 && data[4 * at + 1] === 255 && data[4 * at + 2] === 0;
    const yellowOn = (screen) => Array.from({ length: 140 }, (_, step) => 300 * screen.width + 430 + step).filter((at) => isYellow(screen, at));
    assert.ok(yellowOn(unmarked).length === 0 && yellowOn(marked).length > 0);

    // After Tab, a button has the keyboard.
    await page.keyboard.press("Tab");
    for (const method of [...(webgpu ? ["reference"] : []), "sampler", "astc"]) {
      await page.keyboard.press("d");
      await site.status(new RegExp(`Showing up.ktx .*${method}`));
    }
    const [shown, exact] = await says(site, new RegExp(`Place: ${x}, ${y} as[^]*As stored: ([\\d ]+) astc\n([\\d ]+) reference`));
    assert.equal(exact, texelOf(exactTexels, x, y).join(" "));
    shown.split(" ").forEach((value, at) => assert.ok(Math.abs(value - texelOf(astcTexels, x, y)[at]) <= 1, shown));

    // "reference" under "Difference", and later "sampler" under "Decoded by". WebGL2's notice moves them down.
    const top = webgpu ? 0 : 18;
    await click(site, 1240, top + 196);
    const [largest, psnr] = (await says(site, /Difference: Largest error (\d+) of 255, PSNR ([\d.]+) dB/)).map(Number);
    const errors = exactTexels.map((value, at) => Math.abs(value - astcTexels[at]));
    const channels = reference(small).alpha ? 4 : 3;
    assert.ok(Math.abs(largest - Math.max(...errors)) <= 1);
    assert.ok(Math.abs(psnr - 10 * Math.log10((255 ** 2 * channels * 64 * 32) / errors.reduce((sum, error) => sum + error ** 2, 0))) < 0.5, `${psnr}`);
    await click(site, 1276, top + 139);
    await says(site, /Difference: Identical/);

    await page.keyboard.press("Escape");
    await page.mouse.move(600, 350, { steps: 2 });
    await says(site, new RegExp(`Place: (?!${x}, ${y} )`));
    assert.deepEqual(site.problems, []);
  });
}

/** Runs in the page. It counts the frames that are drawn during a wait for the queue, and those that are not. */
function watchTimings(hasTimestamps) {
  const { get } = Object.getOwnPropertyDescriptor(GPUAdapter.prototype, "features");
  Object.defineProperty(GPUAdapter.prototype, "features", {
    get() {
      return new Set([...get.call(this)].filter((name) => hasTimestamps || name !== "timestamp-query"));
    },
  });
  window.timings = { runs: 0, frames: 0, framesInRuns: 0 };
  let isRunning = false;
  const wrap = (type, name, note) => {
    const original = type.prototype[name];
    type.prototype[name] = function (...parameters) {
      const result = original.apply(this, parameters);
      note(result);
      return result;
    };
  };
  wrap(GPUCanvasContext, "getCurrentTexture", () => (window.timings[isRunning ? "framesInRuns" : "frames"] += 1));
  wrap(GPUQueue, "onSubmittedWorkDone", (done) => {
    [isRunning, window.timings.runs] = [true, window.timings.runs + 1];
    done.then(() => (isRunning = false));
  });
}

for (const hasTimestamps of [true, false]) {
  test(`${hasTimestamps ? "with" : "without"} timestamps, no frame is drawn while a decode is timed`, async (context) => {
    const site = await open(context, { webgpu: true, scripts: [fidget, `(${watchTimings})(${hasTimestamps})`] }, ["small.dds", small]);
    const [time, clock] = await says(site, /Texture: bc7 64x32[^]*Decode time: ([\d.]+) ms, (.*)/);
    context.diagnostic(`${time} ms`);
    assert.ok(time > 0 && clock.includes("timestamps") === hasTimestamps);
    const { runs, frames, framesInRuns } = await site.page.evaluate(() => window.timings);
    assert.ok(runs > 1 && frames > 1 && framesInRuns === 0, `${[runs, frames, framesInRuns]}`);
    assert.deepEqual(site.problems, []);
  });
}

/** Runs in the page. Its clock shows whole milliseconds, and each new texture takes a twentieth of one. */
function useCoarseClock() {
  const { createTexture } = WebGL2RenderingContext.prototype;
  let textures = 0;
  performance.now = () => Math.floor(textures / 20);
  WebGL2RenderingContext.prototype.createTexture = function () {
    textures += 1;
    return createTexture.call(this);
  };
}

test("a decode that is quicker than a tick of the clock has its time", async (context) => {
  const site = await open(context, { webgpu: false, scripts: [useCoarseClock] }, ["small.dds", small]);
  const [time] = await says(site, /Texture: bc7 64x32[^]*Decode time: ([\d.]+) ms/);
  assert.equal(time, "0.05");
});

/** Runs in the page. Every kernel then reads some blocks from the wrong place. */
function spoilKernels() {
  const { createShaderModule } = GPUDevice.prototype;
  GPUDevice.prototype.createShaderModule = function ({ label, code }) {
    return createShaderModule.call(this, { label, code: code.replace("grid.size - 1u", "grid.size - 2u") });
  };
}

test("one faulty kernel is named, more share one line, and the CPU shows their files", async (context) => {
  const site = await openSite({ webgpu: true, scripts: [spoilKernels] });
  context.after(site.close);
  await site.status(/^Showing emblem_bc7.dds by the reference route\. The CPU takes over, because the bc7 kernel gives wrong results on /);
  const postcard = readFileSync(sample("postcard_bc3.dds"));
  await choose(site, ["postcard.dds", postcard]);
  await site.status(/^Showing postcard.dds by the reference route\. The CPU takes over for 2 faulty kernels\.$/);
  await waitToSee(site.screenshot, reference(postcard));
  assert.deepEqual(site.problems, []);
});

test("each file has its message until that is dismissed, and files are listed once and can be closed", async (context) => {
  const counted = Buffer.concat([small.subarray(0, 28), words(2), small.subarray(32)]);
  const site = await open(context, { webgpu: false }, ["a.dds", small.subarray(0, 200)], ["b.dds", Buffer.from("\x89PNG", "latin1")], ["good.dds", counted]);
  await choose(site, ["good.dds", small], ["other.dds", small]);
  await site.status(/Showing other.dds.*a.dds: the file is too short.*b.dds: this is a PNG.*good.dds: the file ends early/);
  await site.page.keyboard.press("Escape");
  for (const name of ["good", "postcard_bc3", "tiles_bc5", "sky_bc6h", "emblem_bc7"]) {
    await site.page.keyboard.press("c");
    await site.status(new RegExp(`^Showing ${name}.dds[^:]*No WebGPU: [^:]*$`));
  }
  await site.page.keyboard.press("c");
  await site.status("No file is open.");
  assert.deepEqual(site.problems, []);
});

test("on a phone of 320 pixels, the controls fit, and a swipe over the exposure scrolls", async (context) => {
  const options = { webgpu: false, viewport: { width: 320, height: 568 }, hasTouch: true, isMobile: true };
  const site = await open(context, options, ["sky.dds", readFileSync(sample("sky_bc6h.dds"))]);
  const session = await site.page.context().newCDPSession(site.page);
  const touch = (type, ...touchPoints) => session.send("Input.dispatchTouchEvent", { type, touchPoints }).then(() => sleep(60));
  const panelOf = ({ data }) => data.subarray(4 * 320 * 380);
  /** The columns between the controls and the scroll bar are of one colour. */
  const assertFits = ({ data }) => assert.equal(new Set(Array.from({ length: 180 }, (_, row) => data.readUInt32LE(4 * (320 * (380 + row) + 316)))).size, 1);

  const exposure = { x: 160, y: 499 };
  await site.page.touchscreen.tap(exposure.x, exposure.y);
  await says(site, /Exposure: 0.5/);
  const before = await site.screenshot();
  await touch("touchStart", exposure);
  for (let step = 1; step <= 8; step++) await touch("touchMove", { x: exposure.x + 3 * step, y: exposure.y - 15 * step });
  await touch("touchEnd");
  const after = await site.screenshot();
  assert.ok(!panelOf(before).equals(panelOf(after)));
  [before, after].forEach(assertFits);
  assert.deepEqual(await says(site, /Exposure: (.*)/), ["0.5"]);
  assert.deepEqual(site.problems, []);
});

test("whatever stops the viewer gets one plain sentence", async (context) => {
  const refuse = (part) => `{ const original = fetch; window.fetch = (url) => (String(url.url ?? url).includes("${part}") ? Promise.reject(new TypeError("no")) : original(url)); }`;
  const loseDevice = () => document.getElementById("canvas").getContext("webgpu").getConfiguration().device.destroy();
  const loseContext = () => document.getElementById("canvas").getContext("webgl2").getExtension("WEBGL_lose_context").loseContext();
  for (const [options, act, sentence] of [
    [{ scripts: [refuse(".wasm")] }, undefined, /^The viewer could not be loaded\. [\w ,]+\.$/],
    [{ scripts: [refuse("assets")] }, undefined, /^No file is open\.[^]*Samples: some could not be loaded, but you can open your own files\.$/],
    [{ scripts: ["HTMLCanvasElement.prototype.getContext = () => null"] }, undefined, /^The viewer needs WebGPU or WebGL2, and this browser offers neither\.$/],
    [{ webgpu: true }, loseDevice, /^The browser took the GPU away.*Reload the page to go on\.$/],
    [{}, loseContext, /^The browser took the GPU away.*Reload the page to go on\.$/],
  ]) {
    const site = await openSite({ webgpu: false, ...options });
    context.after(site.close);
    if (act) await site.status("Showing").then(() => site.page.evaluate(act));
    await site.status(sentence);
    assert.equal(await site.page.locator("canvas").isVisible(), sentence.source.includes("Samples"));
    await site.close();
  }
});
