// A device with BC, and a way to see its textures.

export const FEATURES = ["texture-compression-bc", "texture-compression-bc-sliced-3d"];
export const FORMATS = [
  ...["bc1", "bc2", "bc3", "bc7"].flatMap((name) => [`${name}-rgba-unorm`, `${name}-rgba-unorm-srgb`]),
  ...["bc4-r-unorm", "bc4-r-snorm", "bc5-rg-unorm", "bc5-rg-snorm", "bc6h-rgb-ufloat", "bc6h-rgb-float"],
];
export const blockBytes = (format) => (/^bc[14]/.test(format) ? 8 : 16);

export async function createDevice(requiredFeatures = FEATURES) {
  const device = await (await navigator.gpu.requestAdapter()).requestDevice({ requiredFeatures });
  device.onuncapturederror = ({ error }) => console.error(`uncaptured: ${error.message}`);
  return device;
}

/** The kinds of error that some calls give, after any that they throw. */
export async function errorsOf(device, calls) {
  const filters = ["validation", "out-of-memory", "internal"];
  filters.forEach((filter) => device.pushErrorScope(filter));
  let thrown;
  try {
    calls();
  } catch (error) {
    thrown = error;
  }
  return [thrown, ...(await Promise.all(filters.map(() => device.popErrorScope())))].filter(Boolean);
}

export async function read(device, source) {
  const buffer = device.createBuffer({ size: source.size, usage: GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST });
  const encoder = device.createCommandEncoder();
  encoder.copyBufferToBuffer(source, 0, buffer, 0, source.size);
  device.queue.submit([encoder.finish()]);
  await buffer.mapAsync(GPUMapMode.READ);
  return new Uint8Array(buffer.getMappedRange());
}

const pipelines = new WeakMap();

/** SwiftShader reads BC right only in a fragment shader. The slices lie one below the other. */
function pipelineFor(device, dimension) {
  const code = `
    @group(0) @binding(0) var image: ${dimension === "3d" ? "texture_3d" : "texture_2d_array"}<f32>;
    @vertex fn corner(@builtin(vertex_index) at: u32) -> @builtin(position) vec4f { return vec4f(f32(at & 1) * 4 - 1, f32(at & 2) * 2 - 1, 0, 1); }
    @fragment fn shade(@builtin(position) place: vec4f) -> @location(0) vec4f {
      let height = textureDimensions(image).y;
      let at = vec3u(u32(place.x), u32(place.y) % height, u32(place.y) / height);
      let texel = textureLoad(image, ${dimension === "3d" ? "at" : "at.xy, at.z"}, 0);
      return 0.5 + 0.5 * sign(texel) * (0.75 * min(abs(texel), vec4f(1)) + log2(max(abs(texel), vec4f(1))) / 64);
    }`;
  const cache = pipelines.get(device) ?? {};
  pipelines.set(device, cache);
  const module = () => device.createShaderModule({ code });
  return (cache[dimension] ??= device.createRenderPipeline({ layout: "auto", vertex: { module: module() }, fragment: { module: module(), targets: [{ format: "rgba8unorm" }] } }));
}

export function levelSize({ width, height, depthOrArrayLayers, dimension }, level) {
  return [width, height, depthOrArrayLayers].map((side, axis) => (axis < 2 || dimension === "3d" ? Math.max(side >> level, 1) : side));
}

/** A level of at most 64 texels across, as in `sample` of gl-tools.js. */
export async function sample(device, texture, level, format) {
  const [[width, height, depth], dimension] = [levelSize(texture, level), texture.dimension === "3d" ? "3d" : "2d-array"];
  const target = device.createTexture({ size: [width, height * depth], format: "rgba8unorm", usage: GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.COPY_SRC });
  const buffer = device.createBuffer({ size: 256 * height * depth, usage: GPUBufferUsage.COPY_SRC | GPUBufferUsage.COPY_DST });
  const [encoder, pipeline] = [device.createCommandEncoder(), pipelineFor(device, dimension)];
  const pass = encoder.beginRenderPass({ colorAttachments: [{ view: target.createView(), loadOp: "clear", storeOp: "store" }] });
  pass.setPipeline(pipeline);
  const resource = texture.createView({ dimension, format, baseMipLevel: level, mipLevelCount: 1 });
  pass.setBindGroup(0, device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries: [{ binding: 0, resource }] }));
  pass.draw(3);
  pass.end();
  encoder.copyTextureToBuffer({ texture: target }, { buffer, bytesPerRow: 256 }, [width, height * depth]);
  device.queue.submit([encoder.finish()]);
  return (await read(device, buffer)).filter((_, at) => at % 256 < 4 * width);
}
