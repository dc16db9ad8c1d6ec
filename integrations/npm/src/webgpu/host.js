// A device with its scratch memory, and its kernels, each of which is checked before its first use.

import { toLayout } from "../bare.js";
import { BcnError } from "../error.js";
import { bytesOf, cellsOf } from "../formats.js";
import { nativeFeatures } from "../native.js";
import { paced } from "../pace.js";
import { isExact, testBlocks } from "../wasm.js";
import { Guard } from "./guard.js";
import { buildKernel } from "./kernels.js";
import { readBack } from "./readback.js";
import { Scratch } from "./scratch.js";

/** @import { DecoderOptions } from "../decoder.js" */
/** @import { Format, KernelFault, Output, Profile, Work } from "../types.js" */
/** @import { Kernel } from "./kernels.js" */

/** Its share for the output buffer holds a row of BC6H blocks in a texture 32,768 wide. */
const SMALLEST_SCRATCH = 2 << 20;

const kernelKey = (/** @type {Work} */ work) => `${work.layout.format} ${work.output}`;

/**
 * No blocks, but all that names a kernel.
 * @param {Format} format
 * @param {Output} output The format has it.
 * @returns {Work}
 */
export function kernelOf(format, output) {
  return { layout: toLayout({ format, width: 4, height: 4 }), route: "kernels", output, hasBlocks: cellsOf(format, { output }).hasBlocks, planes: [] };
}

export class Host {
  #loadKernel;
  #selfCheck;
  /** @type {Map<string, Promise<Kernel | KernelFault>>} */
  #kernels = new Map();
  /** @type {Map<string, Kernel | KernelFault>} Those of them that are settled. */
  #settled = new Map();
  /** @type {KernelFault[]} */
  faults = [];

  /**
   * @param {GPUDevice} device
   * @param {DecoderOptions} options
   * @param {(work: Work) => Promise<string>} loadKernel Gives the WGSL, and starts the wasm that checks it.
   */
  constructor(device, { scratchLimit = 64 << 20, selfCheck = true }, loadKernel) {
    if (!(scratchLimit >= 0)) throw new BcnError("bad-argument", `scratchLimit is ${scratchLimit}, but must be a count of bytes`);
    this.#loadKernel = loadKernel;
    this.#selfCheck = selfCheck;
    this.device = device;
    this.scratch = new Scratch(device, Math.max(scratchLimit, SMALLEST_SCRATCH));
    this.guard = new Guard(device);
    const [features, { limits }] = [nativeFeatures(device), device];
    /** @type {Profile} */
    this.profile = { hasFeature: (feature) => features.has(feature), limit: (name) => Reflect.get(limits, name) };
  }

  /**
   * Makes calls now, and waits until the device has accepted them.
   * @template T
   * @param {() => T} calls They may use the scratch buffers.
   */
  submit = (calls) =>
    this.guard.run(calls).catch((error) => {
      // A buffer that did not fit stays invalid for ever, and a refused call should leave nothing behind.
      this.scratch.release();
      throw error;
    });

  /**
   * Nothing, until the kernel is built and checked.
   * @param {Work} work
   */
  kernelNow(work) {
    return this.#settled.get(kernelKey(work));
  }

  /** @param {Work} work */
  async kernel(work) {
    this.guard.check();
    const key = kernelKey(work);
    const building = this.#kernels.get(key) ?? this.#build(work);
    this.#kernels.set(key, building);
    try {
      const kernel = await building;
      this.#settled.set(key, kernel);
      return kernel;
    } catch (error) {
      this.#kernels.delete(key);
      throw error;
    } finally {
      this.guard.check();
    }
  }

  destroy() {
    this.guard.close();
    this.scratch.release();
    this.#kernels.forEach((building) => building.then((kernel) => "pipeline" in kernel && kernel.tables?.destroy(), () => {}));
    this.#kernels.clear();
    this.#settled.clear();
  }

  /** @param {Work} work */
  async #build(work) {
    // WebGPU has no such texture, so the package leaves its kernel out.
    if (work.output === "astc-hdr") return { format: work.layout.format, output: work.output, message: "WebGPU has no ASTC HDR" };
    const kernel = await buildKernel(this.device, work, await this.#loadKernel(work));
    if (typeof kernel === "string") return this.#setAside(work, "cannot be built", `: ${kernel}`);

    let hasPassed = false;
    try {
      hasPassed = !this.#selfCheck || (await this.#passesCheck(kernel, work));
    } finally {
      if (!hasPassed) kernel.tables?.destroy();
    }
    return hasPassed ? kernel : this.#setAside(work, "gives wrong results");
  }

  /**
   * @param {Kernel} kernel
   * @param {Work} work
   */
  async #passesCheck(kernel, { layout: { format }, output }) {
    const { width, height, data } = await paced(() => testBlocks(format));
    const test = { ...kernelOf(format, output), layout: toLayout({ format, width, height }), planes: [{ level: 0, z: 0, width, height, data }] };
    const cells = new Uint8Array(bytesOf(cellsOf(format, { output }), [width, height, 1]));
    await readBack(this, kernel, test, [cells]);
    return paced(() => isExact(test, cells));
  }

  /**
   * @param {Work} work
   * @param {string} problem
   */
  #setAside({ layout: { format }, output }, problem, details = "") {
    // A lost device is no fault of the kernel.
    this.guard.check();
    const { description, vendor, architecture } = this.device.adapterInfo ?? {};
    const adapter = description || [vendor, architecture].filter(Boolean).join(" ") || "this adapter";
    const message = `the ${format}${output === "default" ? "" : ` to ${output}`} kernel ${problem} on ${adapter}${details}`;
    console.warn(`bcn-wgpu: the CPU takes over, because ${message}`);
    const fault = { format, output, message };
    this.faults.push(fault);
    return fault;
  }
}
