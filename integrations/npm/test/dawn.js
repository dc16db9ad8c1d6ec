// Devices on Dawn. With BCN_COMPATIBILITY set, that is in compatibility mode on OpenGL ES.

import assert from "node:assert/strict";
import { after } from "node:test";
import { create, globals } from "webgpu";
import { bcn } from "./support.js";

const { Decoder } = bcn;
export const { GPUBufferUsage, GPUMapMode, GPUTextureUsage } = globals;
export const isCompatibility = Boolean(process.env.BCN_COMPATIBILITY);
export const [BC, ASTC, ETC2] = ["bc", "astc", "etc2"].map((name) => `texture-compression-${name}`);

let gpu = create(isCompatibility ? ["backend=opengles"] : []);
// Dawn keeps Node running for as long as it is referred to.
after(() => (gpu = undefined));

export const requestAdapter = () => gpu.requestAdapter({ featureLevel: isCompatibility ? "compatibility" : "core" });

/** A device that counts the package's live buffers and textures, and fails the test at any uncaptured error. */
export async function open(context, requiredFeatures = [], options = {}) {
  const adapter = await requestAdapter();
  assert.ok(adapter, "no adapter");
  const device = await adapter.requestDevice({ requiredFeatures });
  assert.equal(device.features.has("core-features-and-limits"), !isCompatibility);
  const [errors, live] = [[], new Set()];
  const memory = { live, peak: 0, bufferBytes: () => [...live].reduce((sum, resource) => sum + (resource.size ?? 0), 0) };
  device.addEventListener("uncapturederror", (event) => errors.push(event.error.message));
  for (const name of ["createBuffer", "createTexture"]) {
    const original = device[name].bind(device);
    device[name] = (descriptor) => {
      const resource = original(descriptor);
      const destroy = resource.destroy.bind(resource);
      resource.destroy = () => [live.delete(resource), destroy()];
      if (descriptor.label !== "test") live.add(resource);
      memory.peak = Math.max(memory.peak, memory.bufferBytes());
      return resource;
    };
  }
  context.after(() => {
    device.destroy();
    assert.deepEqual(errors, []);
  });
  return { device, memory, decoder: await Decoder.create(device, options) };
}

/** A level's rows of `length` bytes, without padding. `side` is that of a cell. */
export async function readLevel(device, texture, mipLevel, { width, height, images }, side, length) {
  const [rowsPerImage, bytesPerRow] = [Math.ceil(height / side), Math.ceil(length / 256) * 256];
  const buffer = device.createBuffer({ label: "test", size: bytesPerRow * rowsPerImage * images, usage: GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST });
  const encoder = device.createCommandEncoder();
  encoder.copyTextureToBuffer({ texture, mipLevel }, { buffer, bytesPerRow, rowsPerImage }, [Math.ceil(width / side) * side, rowsPerImage * side, images]);
  device.queue.submit([encoder.finish()]);
  await buffer.mapAsync(GPUMapMode.READ);
  const padded = Buffer.from(buffer.getMappedRange());
  const rows = Buffer.concat(Array.from({ length: rowsPerImage * images }, (_, row) => padded.subarray(row * bytesPerRow, row * bytesPerRow + length)));
  buffer.destroy();
  return rows;
}

/** Whether a texture has the levels of a decoded image. */
export async function holds(device, texture, { levels, format }) {
  const side = /^(bc|astc|eac|etc2)/.test(format) ? 4 : 1;
  for (const [mipLevel, level] of levels.entries()) {
    const length = level.data.length / level.images / Math.ceil(level.height / side);
    if (!(await readLevel(device, texture, mipLevel, level, side, length)).equals(level.data)) return false;
  }
  return texture.mipLevelCount === levels.length;
}
