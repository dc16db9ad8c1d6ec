// @ts-check
// The ways to decode a file, and timing them against each other: in Node, and in the browser.

import { Decoder, decode } from "../src/index.js";

/** @typedef {Record<string, () => unknown>} Contenders */

/**
 * @param {GPU} gpu
 * @param {Uint8Array} file
 * @returns {Promise<{ adapter: string, contenders: Contenders }>}
 */
export async function ours(gpu, file) {
  const adapter = await gpu.requestAdapter({ featureLevel: "compatibility" });
  if (!adapter) throw new Error("there is no WebGPU adapter");
  const device = await adapter.requestDevice({ requiredFeatures: Decoder.compressionFeatures.filter((name) => adapter.features.has(name)) });
  const decoder = await Decoder.create(device);
  const texture = (/** @type {import("../src/index.js").TextureOptions} */ options) => async () => {
    const made = await decoder.createTexture(file, options);
    await device.queue.onSubmittedWorkDone();
    made.texture.destroy();
  };
  const contenders = {
    ...(device.features.has("texture-compression-bc") && {
      native: texture({ route: "native" }),
      "native, turned": texture({ route: "native", flipY: true, compress: true }),
    }),
    kernels: texture({ route: "kernels" }),
    "kernels, turned": texture({ route: "kernels", flipY: true }),
    "kernels, compressed": texture({ route: "kernels", compress: true }),
    reference: texture({ route: "reference" }),
    "reference, turned": texture({ route: "reference", flipY: true }),
    decode: () => decode(file),
    "decode in a worker": () => decode(file, { worker: true }),
  };
  return { adapter: `${adapter.info.device} ${adapter.info.description}`, contenders };
}

/** @param {() => unknown} work */
export async function milliseconds(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/**
 * The longest that a timer had to wait, of which up to 4 ms are the timer's own.
 * @param {() => unknown} work
 */
export async function longestStall(work) {
  let [last, longest] = [performance.now(), 0];
  const tick = () => ([longest, last] = [Math.max(longest, performance.now() - last), performance.now()]);
  const timer = setInterval(tick);
  await work();
  tick();
  clearInterval(timer);
  return longest;
}

/**
 * Each contender's measures, from the least up. They take turns, and each run follows one of its own, so it is warm.
 * @param {Contenders} contenders
 * @param {(work: () => unknown) => Promise<number>} measure
 */
export async function inTurns(contenders, measure, rounds = 5) {
  /** @type {Record<string, number[]>} */
  const results = {};
  for (let round = 0; round < rounds; round++) {
    for (const [name, work] of Object.entries(contenders)) {
      await work();
      results[name] = [...(results[name] ?? []), await measure(work)].sort((a, b) => a - b);
    }
  }
  return results;
}
