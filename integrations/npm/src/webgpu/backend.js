// Whole files on a device, by one of the three routes.

import { BcnError, checkAbort } from "../error.js";
import { allocateLevels, formatName, planesOf } from "../job.js";
import { loadDecoder, loadKernel } from "../load.js";
import { hasTime, paced } from "../pace.js";
import { decodeInWorker } from "../workers.js";
import { slicesFor, withCells, withCpu } from "./fill.js";
import { TextureUsage } from "./flags.js";
import { Host } from "./host.js";
import { readBack } from "./readback.js";

/** @import { DecoderOptions } from "../decoder.js" */
/** @import { Job } from "../types.js" */
/** @import { Filling, Slice } from "./fill.js" */

export class WebGpuBackend extends Host {
  /**
   * @param {GPUDevice} device
   * @param {DecoderOptions} options
   */
  constructor(device, options) {
    super(device, options, loadKernel);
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
    if (job.route === "kernels") await (isRouteForced ? this.#requireKernel(job) : this.kernel(job));
    const filling = slicesFor(this, job);
    if (filling.route !== "reference" || !isAtOnce) return filling;
    return { route: "reference", slices: withCells(this, job, planesOf(job, await decodeInWorker(job, signal))) };
  }

  /**
   * Fills an engine's texture before this returns. If the kernels' buffers did not fit, the CPU fills it later.
   * @param {Job} job
   * @param {Filling} filling
   * @param {GPUTexture} texture
   */
  async fillNow(job, { route, slices }, texture) {
    try {
      await this.submit(() => slices.forEach((slice) => slice(texture)));
    } catch (error) {
      if (route !== "kernels") throw error;
      await this.#fill(withCpu(this, job), texture);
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
      const texture = await this.submit(() => (allocated = this.device.createTexture(descriptor)));
      await this.#fill(filling.slices, texture, signal);
      return texture;
    } catch (error) {
      allocated?.destroy();
      throw error;
    }
  }

  /** @param {Job} job */
  async read(job) {
    const kernel = await this.#requireKernel(job);
    const levels = allocateLevels(job);
    await readBack(this, kernel, job, planesOf(job, levels).map((plane) => plane.data));
    return levels;
  }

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
      await paced(() => this.submit(runSlices));
    }
  }

  /** @param {Job} job */
  async #requireKernel(job) {
    const kernel = await this.kernel(job);
    if ("pipeline" in kernel) return kernel;
    throw new BcnError("unsupported", `there is no working kernel: ${kernel.message}`);
  }
}
