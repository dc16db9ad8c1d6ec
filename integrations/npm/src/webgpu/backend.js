// A device with its kernels, and the choice among the three routes.

import { BcnError, checkAbort } from "../error.js";
import { formatName, planesOf } from "../job.js";
import { loadDecoder } from "../load.js";
import { hasTime, paced } from "../pace.js";
import { isExact, openTestBlocks } from "../wasm.js";
import { decodeInWorker } from "../workers.js";
import { withCells, withCpu, withKernel } from "./fill.js";
import { TextureUsage } from "./flags.js";
import { Guard } from "./guard.js";
import { buildKernel } from "./kernels.js";
import { readBack } from "./readback.js";
import { Scratch } from "./scratch.js";

/** @import { DecoderOptions } from "../decoder.js" */
/** @import { Job, KernelFault, Profile, Route } from "../types.js" */
/** @import { Kernel } from "./kernels.js" */
/** @import { Slice } from "./fill.js" */
/** @typedef {{ route: Route, slices: Slice[] }} Filling All that is left to do for a texture. */

/** Its share for the output buffer holds a row of BC6H blocks in a texture 32,768 wide. */
const SMALLEST_SCRATCH = 2 << 20;

const kernelKey = (/** @type {Job} */ job) => `${job.layout.format} ${job.output}`;

export class WebGpuBackend {
  #device;
  #scratch;
  #selfCheck;
  /** @type {Map<string, Promise<Kernel | KernelFault>>} */
  #kernels = new Map();
  /** @type {Map<string, Kernel>} Those of them that are built and work. */
  #ready = new Map();
  /** @type {KernelFault[]} */
  faults = [];

  /**
   * @param {GPUDevice} device
   * @param {DecoderOptions} options
   */
  constructor(device, { scratchLimit = 64 << 20, selfCheck = true }) {
    if (!(scratchLimit >= 0)) throw new BcnError("bad-argument", `scratchLimit is ${scratchLimit}, but must be a count of bytes`);
    this.#device = device;
    this.#scratch = new Scratch(device, Math.max(scratchLimit, SMALLEST_SCRATCH));
    this.#selfCheck = selfCheck;
    this.guard = new Guard(device);
    /** @type {Profile} */
    this.profile = { hasFeature: (feature) => device.features.has(feature), limit: (name) => Reflect.get(device.limits, name) };
  }

  /**
   * @param {Job} job
   * @param {{ isRouteForced?: boolean, isAtOnce?: boolean, signal?: AbortSignal }} [options] `isAtOnce` says that the
   *   slices will run without a pause, so that the CPU must decode ahead of them.
   * @returns {Promise<Filling>}
   */
  async prepare(job, { isRouteForced, isAtOnce, signal } = {}) {
    this.guard.check();
    await loadDecoder(job);
    if (job.route === "kernels") await (isRouteForced ? this.#requireKernel(job) : this.#kernel(job));
    const filling = this.prepareNow(job);
    if (filling.route !== "reference" || !isAtOnce) return filling;
    return { route: "reference", slices: withCells(this.#device.queue, this.profile, job, planesOf(job, await decodeInWorker(job, signal))) };
  }

  /**
   * The CPU stands in for a kernel that is not built yet.
   * @param {Job} job
   * @returns {Filling}
   */
  prepareNow(job) {
    if (job.route === "native") return { route: "native", slices: withCells(this.#device.queue, this.profile, job, job.planes) };
    const kernel = job.route === "kernels" && this.#ready.get(kernelKey(job));
    if (kernel) return { route: "kernels", slices: withKernel(this.#scratch, this.profile, kernel, job) };
    return { route: "reference", slices: withCpu(this.#device.queue, this.profile, job) };
  }

  /**
   * Fills an engine's texture before this returns. If the kernels' buffers did not fit, the CPU fills it later.
   * @param {Job} job
   * @param {Filling} filling
   * @param {GPUTexture} texture
   */
  async fillNow(job, { route, slices }, texture) {
    try {
      await this.#submit(() => slices.forEach((slice) => slice(texture)));
    } catch (error) {
      if (route !== "kernels") throw error;
      await this.#fill(withCpu(this.#device.queue, this.profile, job), texture);
    }
  }

  /**
   * @param {Job} job
   * @param {Filling} filling
   * @param {{ usage?: number, label?: string, signal?: AbortSignal }} options
   */
  async createTexture(job, filling, { usage = 0, label, signal }) {
    const shape = /** @type {GPUTextureViewDimension} */ (job.shape);
    /** @type {GPUTextureDescriptor & { textureBindingViewDimension: GPUTextureViewDimension }} */
    const descriptor = {
      label,
      size: [job.layout.width, job.layout.height, job.depthOrLayers],
      mipLevelCount: job.layout.levels,
      dimension: shape === "3d" ? "3d" : "2d",
      format: /** @type {GPUTextureFormat} */ (formatName(job, job.isSrgb)),
      usage: usage | TextureUsage.TEXTURE_BINDING | TextureUsage.COPY_DST,
      // Compatibility mode needs it.
      textureBindingViewDimension: shape,
    };
    /** @type {GPUTexture | undefined} */
    let allocated;
    try {
      const texture = await this.#submit(() => (allocated = this.#device.createTexture(descriptor)));
      await this.#fill(filling.slices, texture, signal);
      return texture;
    } catch (error) {
      allocated?.destroy();
      throw error;
    }
  }

  /** @param {Job} job */
  async read(job) {
    return readBack(this.#submit, this.#scratch, this.profile, await this.#requireKernel(job), job);
  }

  /** @param {Job} job */
  async warmUp(job) {
    return "pipeline" in (await this.#kernel(job));
  }

  releaseScratch() {
    this.#scratch.release();
  }

  /** For an engine, whose user has no decoder to destroy. */
  releaseScratchWhenIdle() {
    this.#scratch.releaseWhenIdle();
  }

  destroy() {
    this.guard.close();
    this.#scratch.release();
    this.#kernels.forEach((building) => building.then((kernel) => "pipeline" in kernel && kernel.tables?.destroy(), () => {}));
    this.#kernels.clear();
    this.#ready.clear();
  }

  /**
   * @template T
   * @param {() => T} calls They may use the scratch buffers.
   */
  #submit = (calls) =>
    this.guard.run(calls).catch((error) => {
      // A buffer that did not fit stays invalid for ever, and a refused call should leave nothing behind.
      this.#scratch.release();
      throw error;
    });

  /**
   * @param {Slice[]} slices
   * @param {GPUTexture} texture
   * @param {AbortSignal} [signal]
   */
  async #fill(slices, texture, signal) {
    for (let next = 0; next < slices.length; ) {
      checkAbort(signal);
      const runSlices = () => {
        do slices[next++](texture);
        while (next < slices.length && hasTime());
      };
      await paced(() => this.#submit(runSlices));
    }
  }

  /** @param {Job} job */
  async #requireKernel(job) {
    const kernel = await this.#kernel(job);
    if ("pipeline" in kernel) return kernel;
    throw new BcnError("unsupported", `there is no working kernel: ${kernel.message}`);
  }

  /** @param {Job} job */
  async #kernel(job) {
    this.guard.check();
    const key = kernelKey(job);
    const building = this.#kernels.get(key) ?? this.#build(job);
    this.#kernels.set(key, building);
    try {
      const kernel = await building;
      if ("pipeline" in kernel) this.#ready.set(key, kernel);
      return kernel;
    } catch (error) {
      this.#kernels.delete(key);
      throw error;
    } finally {
      this.guard.check();
    }
  }

  /** @param {Job} job */
  async #build(job) {
    // WebGPU has no such texture, so the package leaves its kernel out.
    if (job.output === "astc-hdr") return { format: job.layout.format, output: job.output, message: "WebGPU has no ASTC HDR" };
    await loadDecoder(job);
    const kernel = await buildKernel(this.#device, job);
    if (typeof kernel === "string") return this.#setAside(job, "cannot be built", `: ${kernel}`);
    if (!this.#selfCheck) return kernel;

    let hasPassed = false;
    try {
      const test = await paced(() => openTestBlocks(job.layout.format, { output: job.output }));
      const [{ data }] = await readBack(this.#submit, this.#scratch, this.profile, kernel, test);
      hasPassed = await paced(() => isExact(test, data));
    } finally {
      if (!hasPassed) kernel.tables?.destroy();
    }
    return hasPassed ? kernel : this.#setAside(job, "gives wrong results");
  }

  /**
   * @param {Job} job
   * @param {string} problem
   */
  #setAside({ layout: { format }, output }, problem, details = "") {
    // A lost device is no fault of the kernel.
    this.guard.check();
    const { description, vendor, architecture } = this.#device.adapterInfo ?? {};
    const adapter = description || [vendor, architecture].filter(Boolean).join(" ") || "this adapter";
    const message = `the ${format}${output === "default" ? "" : ` to ${output}`} kernel ${problem} on ${adapter}${details}`;
    console.warn(`bcn-wgpu: the CPU takes over, because ${message}`);
    const fault = { format, output, message };
    this.faults.push(fault);
    return fault;
  }
}
