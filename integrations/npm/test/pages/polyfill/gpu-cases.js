// What the random calls of WebGPU do not reach. The first gives a log, as those do.

import { FEATURES, createDevice, errorsOf, sample } from "./gpu-tools.js";
import { Random, flatBlocks } from "./random.js";

const { COPY_SRC, COPY_DST, TEXTURE_BINDING } = GPUTextureUsage;
const blocks = flatBlocks(new Random(1), 256, "bc7");

function filled(device, format, more) {
  const texture = device.createTexture({ size: [16, 16], format, usage: COPY_DST | TEXTURE_BINDING, ...more });
  device.queue.writeTexture({ texture }, blocks, { bytesPerRow: 64 }, [16, 16]);
  return texture;
}

export async function features() {
  const log = [];
  for (const asked of [[], [FEATURES[0]], [FEATURES[1]], new Set(FEATURES).values()]) {
    const { features } = await navigator.gpu.requestAdapter();
    const device = await createDevice(asked);
    const visited = [];
    device.features.forEach((name) => visited.push(name));
    log.push({ what: "the adapter's", result: [[...features].sort(), features.size, features.has(FEATURES[1])] });
    log.push({ what: "the device's", result: [visited.sort(), device.features instanceof GPUSupportedFeatures, device.features === device.features] });
    for (const dimension of ["2d", "3d"]) {
      const errors = await errorsOf(device, () => filled(device, "bc7-rgba-unorm", { dimension }));
      log.push({ what: `a texture in ${dimension}`, result: errors.map((error) => error.constructor.name) });
    }
    device.destroy();
  }
  return log;
}

export async function views() {
  const device = await createDevice();
  const [linear, srgb] = [filled(device, "bc7-rgba-unorm", { viewFormats: ["bc7-rgba-unorm-srgb"] }), filled(device, "bc7-rgba-unorm-srgb")];
  return Promise.all([sample(device, linear, 0, srgb.format), sample(device, srgb, 0), sample(device, linear, 0)].map(async (texels) => `${await texels}`));
}

export async function reports() {
  const { report } = globalThis.bcnPolyfill;
  const device = await createDevice();
  const textures = [0, COPY_SRC].map((more) => filled(device, "bc7-rgba-unorm", { usage: COPY_DST | more }));
  const [ofAdapter, full] = [report(await navigator.gpu.requestAdapter()), report(device)];
  textures[0].destroy();
  const left = report(device).bytes;
  device.destroy();
  await device.lost;
  return { ofAdapter, full, left, lost: report(device).bytes };
}

export async function reason() {
  const device = await createDevice();
  const [error] = await errorsOf(device, () => device.queue.writeTexture({ texture: filled(device, "bc7-rgba-unorm"), origin: [2, 0] }, blocks, {}, [4, 4]));
  return error.message;
}

/** BC7 by the queue and from a buffer, where the kernels whose label matches write nothing. */
export async function withFaultyKernels(pattern) {
  const { createShaderModule } = GPUDevice.prototype;
  GPUDevice.prototype.createShaderModule = function ({ label, code }) {
    return createShaderModule.call(this, { label, code: label?.match(pattern) ? code.replace(/@workgroup_size\([^)]*\)/, "@workgroup_size(1)") : code });
  };
  const device = await createDevice([FEATURES[0]]);
  GPUDevice.prototype.createShaderModule = createShaderModule;
  const texture = filled(device, "bc7-rgba-unorm");
  const errors = await errorsOf(device, () => {
    const encoder = device.createCommandEncoder();
    encoder.copyBufferToTexture({ buffer: device.createBuffer({ size: 16, usage: GPUBufferUsage.COPY_SRC }) }, { texture }, [4, 4]);
    encoder.finish();
  });
  return { texels: `${await sample(device, texture, 0)}`, errors: errors.map(({ message }) => message), bytes: globalThis.bcnPolyfill?.report(device).bytes };
}

/** The route that the package's own decoder chooses, and whether it can still fill a BC texture. */
export async function ownDecoder() {
  const device = await createDevice();
  const decoder = await (await import("/node_modules/bcn-wgpu/src/index.js")).Decoder.create(device);
  const [layout, texture] = [{ format: "bc7", width: 16, height: 16 }, device.createTexture({ size: [16, 16], format: "bc7-rgba-unorm", usage: COPY_DST | TEXTURE_BINDING })];
  decoder.writeBlocks({ ...layout, data: blocks }, { texture });
  return [decoder.choose(layout).route, `${await sample(device, texture, 0)}` === `${await sample(device, filled(device, texture.format), 0)}`];
}
