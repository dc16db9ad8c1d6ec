import { chooseCells } from "./bare.js";
import { reworked } from "./blocks.js";
import { chooseFormat } from "./convert.js";
import { toImage } from "./decode.js";
import { BcnError, checkSignal, kindOf, warnOfOutput } from "./error.js";
import { loadReader, loadWasm } from "./load.js";
import { inSlices } from "./pace.js";
import { open } from "./wasm.js";
import { WebGpuBackend } from "./webgpu/backend.js";
import { kernelOf } from "./webgpu/host.js";
import { recordBlocks, writeBlocks } from "./webgpu/regions.js";

/** @import { DecodedImage, FormatFor } from "./decode.js" */
/** @import { BlockLayout, Blocks, BlocksInBuffer, Bytes, Choice, ChoiceOptions, ColorSpace, Destination, FeatureName, FileInfo, Format, KernelFault, Output, Request, Route, ViewDimension } from "./types.js" */

/**
 * @typedef {object} DecoderOptions
 * @property {number} [scratchLimit] In bytes: 64 MiB by default, and 2 MiB at the least.
 * @property {boolean} [selfCheck] Unless it is `false`, each kernel is compared with the CPU before its first
 *   use. If a driver miscompiles it, its textures take the "reference" route.
 */

/**
 * @typedef {object} TextureOptions
 * @property {number} [usage] Besides `TEXTURE_BINDING` and `COPY_DST`.
 * @property {ColorSpace} [colorSpace] Overrides the file's.
 * @property {boolean} [compress] Gives up exactness for ASTC, ETC2, EAC or RGB9E5, where the device lacks BC.
 * @property {boolean} [asSmallAsBc] Like `compress`, but BC1 becomes ETC2, which is half the size of ASTC and loses far more.
 * @property {Route} [route] Takes this route or fails.
 * @property {Output} [output] Gives this output or fails, in formats that have it.
 * @property {number} [skipLevels] Leaves out so many of the largest levels. The last is always kept.
 * @property {boolean} [fitDevice] Leaves out further levels while they are too large for the device.
 * @property {boolean} [flipY] Turns every image upside down. What cannot be turned in its blocks is decoded.
 * @property {AbortSignal} [signal]
 * @property {string} [label]
 */

/**
 * @typedef {object} DecodedTexture
 * @property {GPUTexture} texture Ready for any later submission, and yours to destroy.
 * @property {ViewDimension} viewDimension
 * @property {Route} route
 * @property {Output} output
 * @property {number} byteLength Its memory, without what a driver adds.
 * @property {FileInfo} info
 */

/** Makes textures of BC files, and fills yours from bare blocks, on one device. Keep one: it holds the kernels and their scratch memory. */
export class Decoder {
  /**
   * The features that let textures stay compressed. Request those that the adapter has.
   * @type {readonly FeatureName[]}
   */
  static compressionFeatures = Object.freeze([
    "texture-compression-bc",
    "texture-compression-bc-sliced-3d",
    "texture-compression-astc",
    "texture-compression-etc2",
  ]);

  #backend;

  /**
   * @private
   * @param {GPUDevice} device
   * @param {DecoderOptions} options
   */
  constructor(device, options) {
    this.#backend = new WebGpuBackend(device, options);
  }

  /**
   * @param {GPUDevice} device It needs no optional feature.
   * @param {DecoderOptions} [options]
   */
  static async create(device, options = {}) {
    if (!device?.queue) throw new BcnError("bad-argument", `Decoder.create takes a GPUDevice, and this is ${kindOf(device)}`);
    await loadWasm();
    return new Decoder(device, options);
  }

  /**
   * Makes a texture of a DDS, KTX or KTX2 file. Leave `bytes` unchanged until it is done.
   * @param {Bytes} bytes
   * @param {TextureOptions} [options]
   * @returns {Promise<DecodedTexture>}
   */
  async createTexture(bytes, { label, signal, ...options } = {}) {
    checkSignal(signal);
    await loadReader(bytes);
    const reopen = (overrides = {}) => open(bytes, { ...options, device: this.#backend.profile, ...overrides });
    const job = await inSlices(reworked(reopen(), reopen), signal);
    const filling = await this.#backend.prepare(job, { isRouteForced: options.route !== undefined });
    const texture = await this.#backend.createTexture(job, filling, { usage: options.usage, label, signal });
    const { info, output, byteLength } = job;
    const viewDimension = /** @type {ViewDimension} */ (info.shape);
    return { texture, viewDimension, route: filling.route, output, byteLength, info };
  }

  /**
   * Decodes with the kernels, and reads back the bytes that `decode` gives. No texture is made.
   * @template {Output} [Asked="default"]
   * @param {Bytes} bytes
   * @param {{ output?: Asked, skipLevels?: number }} [options]
   * @returns {Promise<DecodedImage<FormatFor<Asked>>>}
   */
  async readTexels(bytes, { output, skipLevels } = {}) {
    await loadReader(bytes);
    const job = open(bytes, { output, skipLevels });
    return toImage(job, await this.#backend.read(job), { output });
  }

  /**
   * Chooses the format of a texture for bare blocks, before they have come.
   * @param {BlockLayout} layout
   * @param {ChoiceOptions & { usage?: number }} [options]
   * @returns {Choice}
   */
  choose(layout, { colorSpace, compress, asSmallAsBc, output, usage } = {}) {
    const choice = chooseFormat(layout, { colorSpace, compress, asSmallAsBc, output, usage, device: this.#backend.profile });
    warnOfOutput(layout.format, output, choice.output);
    return choice;
  }

  /**
   * Fills a region of your texture through the queue, as `writeTexture` does. The texture's format tells what the
   * blocks become. Until `warmUp` has finished for that, the CPU makes texels, but ASTC, ETC2, EAC and a `GPUBuffer` may be refused.
   * @param {Blocks | BlocksInBuffer} blocks Bytes are read before this returns.
   * @param {Destination} destination
   * @returns {Route} The one that it took.
   */
  writeBlocks(blocks, destination) {
    return writeBlocks(this.#backend, blocks, destination);
  }

  /**
   * Like `writeBlocks`, but at this place among your encoder's commands. No pass may be open in it.
   * @param {GPUCommandEncoder} encoder
   * @param {Blocks | BlocksInBuffer} blocks
   * @param {Destination} destination
   * @returns {Route}
   */
  recordBlocks(encoder, blocks, destination) {
    if (!encoder?.beginComputePass) throw new BcnError("bad-argument", "recordBlocks takes a GPUCommandEncoder first");
    return recordBlocks(this.#backend, encoder, blocks, destination);
  }

  /**
   * Lets later calls use the scratch memory that `recordBlocks` took. Otherwise the garbage collector frees it.
   * @param {GPUCommandEncoder} encoder Its commands are submitted, or never will be. Otherwise they get the blocks of later calls.
   */
  recycle(encoder) {
    this.#backend.scratch.recycle(encoder);
  }

  /**
   * Compiles and checks kernels ahead of their first use.
   * @param {readonly Format[]} formats
   * @param {Omit<ChoiceOptions, "colorSpace">} [options] With `compress`, each format's own target on this device.
   * @returns {Promise<boolean>} Whether all of them work.
   */
  async warmUp(formats, { output, compress, asSmallAsBc } = {}) {
    if (!Array.isArray(formats)) throw new BcnError("bad-argument", 'warmUp takes an array of formats, such as ["bc7"]');
    /** @type {Request} */
    const request = compress || asSmallAsBc ? { output, compress, asSmallAsBc, device: this.#backend.profile, route: "kernels" } : { output };
    const named = formats.map((format) => kernelOf(format, chooseCells({ format, width: 4, height: 4 }, request).output));
    return (await Promise.all(named.map((work) => this.#backend.kernel(work)))).every((kernel) => "pipeline" in kernel);
  }

  /**
   * The kernels that are set aside so far. Each is also logged once, as a warning.
   * @returns {KernelFault[]}
   */
  get kernelFaults() {
    return this.#backend.faults.map((fault) => ({ ...fault }));
  }

  /** Frees the kernels and the scratch memory. Calls under way, and later ones, reject. Textures stay. */
  destroy() {
    this.#backend.destroy();
  }
}
