// The hooks on WebGPU. Nothing of a render pass or a compute pass is among them.

import { nativeFeatures } from "../../native.js";
import { hook, unhooked } from "../hooks.js";
import { compression, mayOffer } from "../settings.js";
import { copyBufferToTexture, copyTextureToBuffer, copyTextureToTexture, writeTexture } from "./copies.js";
import { BC_FORMATS, Emulation } from "./emulation.js";
import { BC, FEATURES, featureSet } from "./features.js";
import { Texture, amended, invalid } from "./texture.js";

/** @import { Hook } from "../hooks.js" */

const TARGET_FEATURES = ["texture-compression-astc", "texture-compression-etc2"];

/** @type {WeakMap<GPUAdapter, GPUSupportedFeatures>} What each was first seen to have. */
const adapters = new WeakMap();
/** @type {WeakMap<GPUDevice | GPUQueue, Emulation>} */
const emulations = new WeakMap();
/** @type {WeakMap<GPUTexture, Texture>} */
const textures = new WeakMap();
/** @type {WeakMap<GPUCommandEncoder | GPUCommandBuffer, GPUCommandEncoder>} Those that may hold scratch memory. */
const encoders = new WeakMap();

/** @param {GPUAdapter} adapter */
function featuresOf(adapter) {
  let features = adapters.get(adapter);
  if (!features) {
    const native = adapter.features;
    // Blocks could not be copied between a native texture and one of ours, so a native BC gets no volumes added.
    const added = !native.has(BC) && mayOffer(BC) ? FEATURES.filter(mayOffer) : [];
    adapters.set(adapter, (features = added.length ? featureSet(native, [...native, ...added]) : native));
  }
  return features;
}

/**
 * @param {GPUAdapter} adapter It lacks BC.
 * @param {GPUDeviceDescriptor} descriptor
 * @param {(parameters: any[]) => Promise<GPUDevice>} browser
 */
async function requestDevice(adapter, descriptor, browser) {
  const [asked, native, offered] = [Array.from(descriptor.requiredFeatures ?? [], String), adapter.features, featuresOf(adapter)];
  const ours = FEATURES.filter((name) => asked.includes(name) && offered.has(name));
  if (!ours.length) return browser([amended(descriptor, { requiredFeatures: asked })]);

  const keeping = compression();
  const borrowed = TARGET_FEATURES.filter((name) => keeping.compress && native.has(name) && !asked.includes(name));
  const device = await browser([amended(descriptor, { requiredFeatures: [...asked.filter((name) => !ours.includes(name)), ...borrowed] })]);
  const seen = [...device.features].filter((name) => !borrowed.includes(name));
  const emulation = new Emulation(device, featureSet(device.features, [...seen, ...ours]), keeping);
  if (ours.includes(BC)) await emulation.checkKernels();
  emulations.set(device, emulation).set(device.queue, emulation);
  return device;
}

/**
 * A hook for a method whose parameter at `index` may be a place in one of our textures.
 * @template Self
 * @param {number} index
 * @param {(self: Self, texture: Texture, parameters: any[]) => void} copy
 * @returns {Hook<Self>}
 */
const copyHook = (index, copy) => (self, parameters, browser) => {
  const texture = textures.get(parameters[index]?.texture);
  return texture && parameters.length > 2 && parameters.at(-1) ? copy(self, texture, parameters) : browser();
};

/** @type {Record<string, Hook<GPUAdapter>>} */
const ADAPTER = {
  features: featuresOf,
  requestDevice(adapter, [descriptor], browser) {
    return featuresOf(adapter).has(BC) && !adapter.features.has(BC) ? requestDevice(adapter, descriptor ?? {}, browser) : browser();
  },
};

/** @type {Record<string, Hook<GPUDevice>>} */
const DEVICE = {
  features: (device, _, browser) => emulations.get(device)?.features ?? browser(),
  createTexture(device, [descriptor], browser) {
    const emulation = emulations.get(device);
    if (!emulation?.features.has(BC) || !descriptor?.size) return browser();
    const bc = BC_FORMATS.get(`${descriptor.format}`);
    if (bc) {
      const texture = new Texture(emulation, descriptor, bc);
      textures.set(texture.handle, texture);
      return texture.handle;
    }
    const viewFormats = Array.from(descriptor.viewFormats ?? [], String);
    if (!viewFormats.some((name) => BC_FORMATS.has(name))) return browser([amended(descriptor, { viewFormats })]);
    // No texture can have both of these.
    return invalid((label) => browser([amended(descriptor, { label, viewFormats: ["r8unorm", "r8uint"] })]), "only a BC texture can have BC views", descriptor.label);
  },
};

/** @type {Record<string, Hook<GPUTexture>>} */
const TEXTURE = {
  format: (handle, _, browser) => textures.get(handle)?.name ?? browser(),
  usage: (handle, _, browser) => textures.get(handle)?.usage ?? browser(),
  createView: (handle, [descriptor], browser) => textures.get(handle)?.createView(descriptor ?? {}) ?? browser(),
  destroy(handle, _, browser) {
    browser();
    textures.get(handle)?.free();
  },
};

/** @type {Record<string, Hook<GPUCommandEncoder>>} */
const ENCODER = {
  copyTextureToBuffer: copyHook(0, copyTextureToBuffer),
  copyBufferToTexture: copyHook(1, (encoder, texture, parameters) => {
    encoders.set(encoder, encoder);
    copyBufferToTexture(encoder, texture, parameters);
  }),
  copyTextureToTexture(encoder, parameters, browser) {
    const [from, to] = [0, 1].map((index) => textures.get(parameters[index]?.texture));
    const either = from ?? to;
    if (!either || !parameters[2]) return browser();
    if (!from || !to) return either.emulation.refuse("a BC texture can be copied only to or from another", encoder);
    encoders.set(encoder, encoder);
    copyTextureToTexture(encoder, from, to, parameters);
  },
  finish(encoder, _, browser) {
    const commands = browser();
    if (encoders.has(encoder)) encoders.set(commands, encoder);
    return commands;
  },
};

/** @type {Record<string, Hook<GPUQueue>>} */
const QUEUE = {
  writeTexture: copyHook(0, (queue, texture, parameters) => {
    if (typeof parameters[1]?.byteLength !== "number" || parameters.length < 4) throw new TypeError("writeTexture takes a destination, bytes, their layout and a size");
    writeTexture(queue, texture, parameters);
  }),
  submit(queue, [commandBuffers], browser) {
    const emulation = emulations.get(queue);
    if (!emulation || !commandBuffers?.[Symbol.iterator]) return browser();
    const [{ blank, host }, list] = [emulation, [...commandBuffers]];
    // Even under a copy in these commands, since an earlier one may read the texture, and they may all be refused.
    blank.forEach((texture) => emulation.own(() => texture.writeZeros()));
    const done = list.flatMap((commands) => encoders.get(commands) ?? []);
    if (blank.size || done.length) host.scratch.releaseWhenIdle();
    blank.clear();
    browser([list]);
    done.forEach((encoder) => host.scratch.recycle(encoder));
  },
};

export function hookWebGpu() {
  hook("GPUAdapter", ADAPTER);
  hook("GPUDevice", DEVICE);
  hook("GPUTexture", TEXTURE);
  hook("GPUCommandEncoder", ENCODER);
  hook("GPUQueue", QUEUE);
}

/** @param {GPUDevice | GPUAdapter} owner */
export function webGpuState(owner) {
  const [seen, native] = [[...owner.features], unhooked(() => [...nativeFeatures(owner)])];
  return { native, emulated: seen.filter((name) => !native.includes(name)), memory: "queue" in owner ? emulations.get(owner)?.account : undefined };
}
