// All that is kept for a device that has our BC.

import { chooseCells } from "../../bare.js";
import { warnOnce } from "../../error.js";
import { ALL_FORMATS, blocksOf } from "../../formats.js";
import { BufferUsage } from "../../webgpu/flags.js";
import { Host, kernelOf } from "../../webgpu/host.js";
import { Account } from "../memory.js";
import { loadKernel } from "../settings.js";
import { SLICED_3D } from "./features.js";

/** @import { BlockLayout, Format } from "../../types.js" */
/** @import { Texture } from "./texture.js" */

/** @type {Map<string, { format: Format, isSrgb: boolean }>} By WebGPU's name. It has no BC1 without alpha. */
export const BC_FORMATS = new Map();
for (const format of ALL_FORMATS) {
  blocksOf(format).formats.forEach((name, isSrgb) => BC_FORMATS.has(name) || BC_FORMATS.set(name, { format, isSrgb: Boolean(isSrgb) }));
}

export class Emulation {
  account = new Account();
  /** @type {Set<Texture>} Those that may need their zeros before the next submission. */
  blank = new Set();
  #compression;

  /**
   * @param {GPUDevice} device
   * @param {GPUSupportedFeatures} features What the page sees.
   * @param {{ compress: boolean, asSmallAsBc: boolean }} compression
   */
  constructor(device, features, compression) {
    this.host = new Host(device, {}, loadKernel);
    this.features = features;
    this.#compression = compression;
    device.lost.then(() => this.account.close());
  }

  /** A copy from a buffer can neither wait nor take the CPU, so each kernel that it may need is checked now. */
  async checkKernels() {
    const check = async (/** @type {Format} */ format, isVolume = false) => {
      const { output } = this.choose({ format, width: 4, height: 4, isVolume });
      // `choose` passes over a transcoder once that is set aside.
      if (!("pipeline" in (await this.host.kernel(kernelOf(format, output))))) await this.host.kernel(kernelOf(format, "default"));
    };
    const formats = new Set([...BC_FORMATS.values()].map(({ format }) => format));
    const checks = [...formats].flatMap((format) => [check(format), this.features.has(SLICED_3D) && check(format, true)]);
    await Promise.all(checks).catch((error) => this.#warn(error));
    this.host.scratch.releaseWhenIdle();
  }

  /** @param {BlockLayout} layout */
  choose(layout) {
    const device = this.host.profile;
    const preferred = chooseCells(layout, { ...this.#compression, device });
    const kernel = this.host.kernelNow(kernelOf(layout.format, preferred.output));
    return kernel && !("pipeline" in kernel) ? chooseCells(layout, { device }) : preferred;
  }

  /**
   * Makes calls now, whose errors the page does not get.
   * @template T
   * @param {() => T} calls They are left out once the device is lost.
   * @returns {T | undefined}
   */
  own(calls) {
    let result;
    this.host.submit(() => (result = calls())).catch((error) => this.#warn(error));
    return result;
  }

  /**
   * Gives the page a validation error, at the time at which the browser would. Only a real call can do that, and only
   * a label can carry the reason.
   * @param {string} reason
   * @param {GPUCommandEncoder} [encoder] It becomes invalid.
   */
  refuse(reason, encoder) {
    const { device } = this.host;
    const unwritable = device.createBuffer({ label: labelFor(reason), size: 4, usage: BufferUsage.COPY_SRC });
    if (encoder) encoder.clearBuffer(unwritable);
    else device.queue.writeBuffer(unwritable, 0, new Uint8Array(4));
    unwritable.destroy();
  }

  /** @param {any} error */
  #warn(error) {
    // The page has had its own error for a destroyed texture or a finished encoder, and hears of a lost device.
    if (error.code !== "unsupported" && error.code !== "device-lost") warnOnce(`a BC texture may lack its texels, because ${error.message}`);
  }
}

/** @param {string} reason */
export const labelFor = (reason) => `bcn-wgpu reports through this call that ${reason}`;
