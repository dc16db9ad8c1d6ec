// Turning what goes wrong on a device into rejections.

import { BcnError } from "../error.js";

export class Guard {
  #device;
  /** @type {BcnError | undefined} */
  #end;

  /** @param {GPUDevice} device */
  constructor(device) {
    this.#device = device;
    device.lost.then(({ message }) => (this.#end ??= new BcnError("device-lost", `the device is lost: ${message}`)));
  }

  close() {
    this.#end = new BcnError("destroyed", "the decoder was destroyed");
  }

  check() {
    if (this.#end) throw this.#end;
  }

  /**
   * Makes WebGPU calls now, and waits until the device has accepted them.
   * @template T
   * @param {() => T} calls
   */
  async run(calls) {
    this.check();
    const device = this.#device;
    device.pushErrorScope("out-of-memory");
    device.pushErrorScope("validation");
    let result, verdicts;
    try {
      result = calls();
    } finally {
      // Some browsers reject these on a lost device.
      verdicts = [device.popErrorScope(), device.popErrorScope()].map((verdict) => verdict.catch(() => null));
    }
    const [invalid, outOfMemory] = await Promise.all(verdicts);
    this.check();
    if (outOfMemory) throw new BcnError("out-of-memory", `the device is out of memory: ${outOfMemory.message}`);
    if (invalid) throw new BcnError("unsupported", `not possible on this device: ${invalid.message}`);
    return result;
  }
}
