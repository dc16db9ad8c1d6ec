// @ts-check
// In the browser: an upload through the polyfill, beside the same work through the package's own calls.

import { CpuDecoder, Decoder } from "../src/index.js";
import { inTurns, milliseconds } from "./contenders.js";

/** @import { Format } from "../src/index.js" */

const SIDE = 2048;
const TURNS = 11;
/** @type {Record<string, [GPUTextureFormat, number]>} */
const NAMES = { bc1: ["bc1-rgba-unorm", 0x83f1], bc7: ["bc7-rgba-unorm", 0x8e8c] };

/**
 * Each pair is the polyfill's way, and then the direct one. Both make a texture, fill it, and wait for the GPU.
 * @param {Format} format
 * @param {Uint8Array<ArrayBuffer>} data
 * @param {boolean} compress
 * @returns {Promise<Record<string, (() => unknown)[]>>}
 */
async function onWebGl(format, data, compress) {
  const gl = /** @type {WebGL2RenderingContext} */ (new OffscreenCanvas(1, 1).getContext("webgl2"));
  ["WEBGL_compressed_texture_s3tc", "EXT_texture_compression_bptc"].forEach((name) => gl.getExtension(name));
  const [cpu, blocks, [, code], { TEXTURE_2D }] = [await CpuDecoder.create({ transcoders: true }), { format, width: SIDE, height: SIDE, data }, NAMES[format], gl];
  // The direct way has a context of its own, which the polyfill leaves alone.
  const own = /** @type {WebGL2RenderingContext} */ (new OffscreenCanvas(1, 1).getContext("webgl2"));
  const choice = cpu.choose(blocks, { context: own, compress });
  const [into, { internalFormat, format: channels, type }] = [new Uint8Array(choice.byteLength), choice.gl];
  const cells = () => cpu.decodeBlocks(blocks, { ...choice, into }).data;
  const texture = (/** @type {WebGL2RenderingContext} */ gl, /** @type {() => void} */ fill) => async () => {
    const handle = gl.createTexture();
    gl.bindTexture(TEXTURE_2D, handle);
    fill();
    await null;
    gl.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(4));
    gl.deleteTexture(handle);
    if (gl.getError()) throw new Error("an upload failed");
  };
  return {
    compressedTexImage2D: [
      texture(gl, () => gl.compressedTexImage2D(TEXTURE_2D, 0, code, SIDE, SIDE, 0, data)),
      texture(own, () => (compress ? own.compressedTexImage2D(TEXTURE_2D, 0, internalFormat, SIDE, SIDE, 0, cells()) : own.texImage2D(TEXTURE_2D, 0, internalFormat, SIDE, SIDE, 0, channels, type, cells()))),
    ],
    "texStorage2D, compressedTexSubImage2D": [
      texture(gl, () => {
        gl.texStorage2D(TEXTURE_2D, 1, code, SIDE, SIDE);
        gl.compressedTexSubImage2D(TEXTURE_2D, 0, 0, 0, SIDE, SIDE, code, data);
      }),
      texture(own, () => {
        own.texStorage2D(TEXTURE_2D, 1, internalFormat, SIDE, SIDE);
        if (compress) own.compressedTexSubImage2D(TEXTURE_2D, 0, 0, 0, SIDE, SIDE, channels, cells());
        else own.texSubImage2D(TEXTURE_2D, 0, 0, 0, SIDE, SIDE, channels, type, cells());
      }),
    ],
  };
}

/** @param {GPUFeatureName} feature */
const deviceWith = async (feature) => /** @type {GPUAdapter} */ (await navigator.gpu.requestAdapter()).requestDevice({ requiredFeatures: [feature] });

/**
 * @param {GPUDevice} device It has the polyfill's BC.
 * @param {Format} format
 * @param {Uint8Array<ArrayBuffer>} data
 * @param {boolean} compress
 * @returns {Promise<Record<string, (() => unknown)[]>>}
 */
async function onWebGpu(device, format, data, compress) {
  const { COPY_SRC, COPY_DST, TEXTURE_BINDING } = GPUTextureUsage;
  const [decoder, size, layout, [name]] = [await Decoder.create(device), [SIDE, SIDE], { format, width: SIDE, height: SIDE }, NAMES[format]];
  const [choice, bytesPerRow] = [decoder.choose(layout, { compress }), (4 * data.length) / SIDE];
  await decoder.warmUp([format], choice);
  const buffer = device.createBuffer({ size: data.length, usage: GPUBufferUsage.COPY_SRC | GPUBufferUsage.COPY_DST });
  device.queue.writeBuffer(buffer, 0, data);
  const timed = (/** @type {GPUTextureFormat} */ format, /** @type {(texture: GPUTexture, encoder: GPUCommandEncoder) => unknown} */ fill, usage = 0) => async () => {
    const [texture, encoder] = [device.createTexture({ size, format, usage: usage | COPY_DST | TEXTURE_BINDING }), device.createCommandEncoder()];
    fill(texture, encoder);
    device.queue.submit([encoder.finish()]);
    decoder.recycle(encoder);
    await device.queue.onSubmittedWorkDone();
    texture.destroy();
  };
  const write = (/** @type {GPUTexture} */ texture) => device.queue.writeTexture({ texture }, data, { bytesPerRow }, size);
  const written = timed(choice.format, (texture) => decoder.writeBlocks({ ...layout, data }, { texture }));
  return {
    writeTexture: [timed(name, write), written],
    "writeTexture, with COPY_SRC": [timed(name, write, COPY_SRC), written],
    copyBufferToTexture: [
      timed(name, (texture, encoder) => encoder.copyBufferToTexture({ buffer, bytesPerRow }, { texture }, size)),
      timed(choice.format, (texture, encoder) => decoder.recordBlocks(encoder, { ...layout, buffer }, { texture })),
    ],
  };
}

/**
 * The wait for a device, and for each call its median time and the ratio to the direct way's.
 * @param {Record<string, string>} samples Blocks in base64, by their format. They are repeated.
 * @param {boolean} compress
 */
export async function measure(samples, compress) {
  const start = performance.now();
  const device = await deviceWith("texture-compression-bc");
  const wait = performance.now() - start;
  const rows = [];
  for (const [format, base64] of /** @type {[Format, string][]} */ (Object.entries(samples))) {
    const text = atob(base64);
    const data = new Uint8Array(SIDE ** 2 / (format === "bc1" ? 2 : 1)).map((_, at) => text.charCodeAt(at % text.length));
    for (const [call, [polyfill, direct]] of Object.entries({ ...(await onWebGl(format, data, compress)), ...(await onWebGpu(device, format, data, compress)) })) {
      const times = await inTurns({ polyfill, direct }, milliseconds, compress ? 3 : TURNS);
      const [ours, theirs] = [times.polyfill, times.direct].map((turns) => turns[turns.length >> 1]);
      rows.push({ format, call, milliseconds: ours, ratio: ours / theirs });
    }
  }
  return { wait, rows };
}
