// The library's memory and errors on a browser's WebGPU, through harness.rs.

import assert from "node:assert/strict";
import { test } from "node:test";
import { root, target } from "./pictures.js";
import { openSite } from "./site.js";

const SCRATCH_LIMIT = 1 << 20;

/** Runs in the page. It counts the library's live buffers, and refuses mappings as a browser short of memory does. */
async function setUp(scratchLimit) {
  const live = new Set();
  const { createBuffer } = GPUDevice.prototype;
  const { destroy } = GPUBuffer.prototype;
  window.liveBytes = () => [...live].reduce((sum, buffer) => sum + buffer.size, 0);
  window.peakBytes = 0;
  GPUDevice.prototype.createBuffer = function (descriptor) {
    if (descriptor.mappedAtCreation && window.refuseMappings) throw new RangeError("createBuffer failed");
    const buffer = createBuffer.call(this, descriptor);
    if (buffer.label.startsWith("bcn")) live.add(buffer);
    window.device = this;
    window.peakBytes = Math.max(window.peakBytes, window.liveBytes());
    return buffer;
  };
  GPUBuffer.prototype.destroy = function () {
    live.delete(this);
    destroy.call(this);
  };

  const { default: start, Harness } = await import("/harness.js");
  await start();
  window.harness = await Harness.open(scratchLimit);
  window.file = new Uint8Array(await (await fetch("/assets/emblem_bc7.dds")).arrayBuffer());
  window.spoilKernels = (from, to) => {
    const { createShaderModule } = GPUDevice.prototype;
    GPUDevice.prototype.createShaderModule = function ({ label, code }) {
      return createShaderModule.call(this, { label, code: code.replace(from, to) });
    };
  };
  window.untilFault = async () => {
    for (let turn = 0; turn < 1000 && window.harness.faults().length === 0; turn++) await new Promise((wake) => setTimeout(wake, 20));
  };
  // Callbacks that wait for the same work run before this returns.
  window.settle = () => window.device.queue.onSubmittedWorkDone().then(() => new Promise((wake) => setTimeout(wake)));
}

async function inPage(context, steps) {
  const site = await openSite({ webgpu: true, folders: [`${target}/harness`, `${root}/examples`, `${root}/tests/web`], start: "blank.html" });
  context.after(site.close);
  await site.page.evaluate(setUp, SCRATCH_LIMIT);
  const result = await site.page.evaluate(steps);
  assert.deepEqual(site.problems, []);
  return result;
}

test("200 loads stay within the scratch limit, and releasing it frees the rest", async (context) => {
  const result = await inPage(context, async () => {
    const { harness, file } = window;
    let right = 0;
    for (let load = 0; load < 200; load += 4) {
      harness.create_texture(file, true);
      harness.create_texture(file, false);
      right += await harness.read_texels(file);
      right += await harness.submit(harness.record(file));
    }
    await window.settle();
    const held = window.liveBytes();
    harness.release_scratch();
    const released = window.liveBytes();
    harness.free();
    return { right, held, released, dropped: window.liveBytes(), peak: window.peakBytes, fileBytes: file.length };
  });
  context.diagnostic(JSON.stringify(result));
  assert.equal(result.right, 100);
  assert.ok(result.held > 0 && result.held <= SCRATCH_LIMIT);
  // Staging lies outside the limit: at most one load's texels, which are four times its blocks.
  assert.ok(result.peak <= SCRATCH_LIMIT + 4 * result.fileBytes);
  assert.deepEqual([result.released, result.dropped], [2048, 0], "only BC7's tables outlast the scratch memory");
});

test("a recorded decode outlives the scratch memory, and one that is never submitted frees it", async (context) => {
  const result = await inPage(context, async () => {
    const { harness, file } = window;
    const [pending, abandoned] = [harness.record(file), harness.record(file)];
    harness.release_scratch();
    harness.create_texture(file, true);
    harness.release_scratch();
    await window.settle();
    abandoned.free();
    const right = await harness.submit(pending);
    await window.settle();
    return { right, live: window.liveBytes() };
  });
  assert.deepEqual(result, { right: true, live: 2048 });
});

test("uploads need no mapping", async (context) => {
  const right = await inPage(context, async () => {
    const { harness, file } = window;
    window.refuseMappings = true;
    harness.create_texture(file, true);
    harness.create_texture(file, false);
    return [await harness.read_texels(file), await harness.submit(harness.record(file))];
  });
  assert.deepEqual(right, [true, true]);
});

test("a verdict of self_check is obeyed, on a kernel that is miscompiled", async (context) => {
  const result = await inPage(context, async () => {
    const { harness, file } = window;
    window.spoilKernels("grid.size - 1u", "grid.size - 2u");
    return [await harness.self_check(), harness.route(file), harness.faults(), await harness.read_texels(file).catch((error) => error.message)];
  });
  assert.deepEqual(result.slice(0, 2), [false, "reference"]);
  assert.match(result[3], /^the bc7 kernel gives wrong results on /);
  assert.deepEqual(result[2], [result[3]]);
});

test("a verdict of warm_up arrives by itself, on a kernel that is refused", async (context) => {
  const route = await inPage(context, async () => {
    window.spoilKernels("@workgroup_size(16, 4)", "@workgroup_size(999, 999)");
    window.harness.warm_up();
    await window.untilFault();
    return window.harness.route(window.file);
  });
  assert.equal(route, "reference");
});

test("a first texture starts the check, which later ones obey", async (context) => {
  const routes = await inPage(context, async () => {
    window.spoilKernels("grid.size - 1u", "grid.size - 2u");
    const first = window.harness.route(window.file);
    await window.untilFault();
    return [first, window.harness.route(window.file)];
  });
  assert.deepEqual(routes, ["kernels", "reference"]);
});

test("every call on a lost device is an error", async (context) => {
  const messages = await inPage(context, async () => {
    const { harness, file } = window;
    harness.warm_up();
    const underWay = harness.read_texels(file).catch((error) => error.message);
    window.device.destroy();
    await window.device.lost;
    const calls = [
      () => underWay,
      () => harness.create_texture(file, true),
      () => harness.create_texture(file, false),
      () => harness.record(file),
      () => harness.warm_up(),
      () => harness.read_texels(file),
      () => harness.self_check(),
      () => harness.start_checker(),
    ];
    return Promise.all(calls.map((call) => Promise.resolve().then(call).catch((error) => error.message)));
  });
  assert.deepEqual(messages, Array(8).fill("the device is lost, or failed to map a buffer"));
});
