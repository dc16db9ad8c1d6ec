// The viewer's wasm build, driven as a user drives it.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { bcn, reference, root, sample, shows, waitToSee } from "./pictures.js";
import { openSite } from "./site.js";
import { choose, testDevice } from "./viewer.js";

const [emblem, sky, postcard] = ["emblem_bc7.dds", "sky_bc6h.dds", "postcard_bc3.dds"].map((name) => readFileSync(sample(name)));

// Level 1 of each face, so that the cross fits the page at a whole zoom.
const faceBytes = (sky.length - 148) / 6;
const faces = [0, 1, 2, 3, 4, 5].map((face) => sky.subarray(148 + face * faceBytes + 320 * 320).subarray(0, 160 * 160));
const smallSky = Buffer.concat([sky.subarray(0, 148), ...faces]);
for (const [offset, value] of [[12, 160], [16, 160], [28, 1]]) smallSky.writeUInt32LE(value, offset);

// Where an outline parts two colours, a block has more than its two lines can hold.
const TRANSCODED_SLACK = 40;

async function drop({ page }, name, buffer) {
  const dataTransfer = await page.evaluateHandle(([name, bytes]) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([Uint8Array.from(atob(bytes), (letter) => letter.charCodeAt(0))], name));
    return transfer;
  }, [name, buffer.toString("base64")]);
  await page.dispatchEvent("canvas", "drop", { dataTransfer });
}

for (const [api, route] of [["WebGPU", "kernels"], ["WebGL2", "reference"]]) {
  test(`on ${api}, files open through the page and show the right pixels`, async (context) => {
    const site = await openSite({ webgpu: api === "WebGPU", query: "?no-bc" });
    context.after(site.close);
    await site.status(`Showing emblem_bc7.dds by the ${route} route.`);
    await waitToSee(site.screenshot, reference(emblem));
    assert.equal((await site.page.textContent("#status")).includes("No WebGPU: decoding on the CPU"), api === "WebGL2");

    // D steps through the ways of decoding, of which transcoding is the last.
    for (const phrase of [...(api === "WebGPU" ? ["by the reference route"] : []), "transcoded to astc"]) {
      await site.page.keyboard.press("d");
      await site.status(`Showing emblem_bc7.dds ${phrase}.`);
    }
    await waitToSee(site.screenshot, reference(emblem), TRANSCODED_SLACK);

    await choose(site, ["chosen.dds", smallSky]);
    await site.status(`Showing chosen.dds by the ${route} route.`);
    await waitToSee(site.screenshot, { ...reference(smallSky, "--cross"), isCross: true });

    await drop(site, "dropped.dds", postcard);
    await waitToSee(site.screenshot, reference(postcard));

    await choose(site, ["<img src=x>.dds", postcard.subarray(0, 1000)]);
    await site.status("<img src=x>.dds: the file is too short");
    assert.ok(shows(await site.screenshot(), reference(postcard)), "a bad file leaves the picture");
    assert.deepEqual(site.problems, []);
  });
}

test("every kernel is exact through the browser's compiler, on a device without BC", async (context) => {
  const site = await openSite({ webgpu: true, query: "?no-bc" });
  context.after(site.close);
  const saved = await testDevice(site);
  const report = JSON.parse(saved);

  assert.equal(report.adapter.backend, "webgpu");
  assert.equal(report.formats.length, 11);
  for (const { format, compute, transcode, native, speed } of report.formats) {
    assert.ok(compute.blocks > 10_000 && speed.route === "kernels", format);
    assert.ok(speed.mtexels_per_second > 0 && speed.cpu > 0 && speed.by_timestamps && Object.values(speed.transcode).some((figure) => figure > 0), format);
    assert.deepEqual([format, compute.mismatches, native.status], [format, 0, "unsupported"]);
    const targets = { 4: ["eac"], 5: ["eac"], 6: ["astc-hdr", "rgb9e5"] }[format[2]] ?? ["astc", "etc2"];
    const transcoded = targets.map((target) => [target, compute.blocks, 0]);
    assert.deepEqual(Object.entries(transcode).map(([target, { blocks, mismatches }]) => [target, blocks, mismatches]), transcoded);
  }
  const compared = bcn(["conform", "--compare", "-", `${root}/tests/data/report-v1.json`], saved).toString();
  assert.match(compared, /^A: google swiftshader.*\(webgpu\)\n +in Mozilla.*\n +sampler not checked: the device has a BC sampler, but \?no-bc/);
  assert.match(compared, /decoding speed +[\d.]+ Mtexel\/s +-\n +speed to astc +[\d.]+ Mtexel\/s +-\n.*\n +CPU speed +[\d.]+ Mtexel/);
  assert.deepEqual(site.problems, []);
});

test("on WebGL2 at a phone's width, the device test reads the sampler and finishes", async (context) => {
  const site = await openSite({ webgpu: false, viewport: { width: 400, height: 800 } });
  context.after(site.close);
  const report = JSON.parse(await testDevice(site));
  assert.ok(report.formats.every(({ compute, speed }) => compute.blocks === 0 && speed.route === "reference"));
  assert.equal(report.formats.find(({ format }) => format === "bc7").native.status, "exact");
  assert.deepEqual(site.problems, []);
});
