// Sharing a thread between all decodes and the page.

import { checkAbort } from "./error.js";
import { nodeModule } from "./node.js";

/**
 * Work that yields after every few milliseconds at most.
 * @template Result
 * @typedef {Generator<void, Result>} Steps
 */

const SLICE_MILLISECONDS = 5;

let sliceEnd = 0;
/** @type {Promise<void> | undefined} */
let nextSlice;

/** @param {() => void} wake */
function inNextTask(wake) {
  const timers = nodeModule("node:timers");
  if (timers) return timers.setImmediate(wake);
  // A timeout would be delayed: by 4 ms, and in a hidden tab by a second.
  const { port1, port2 } = new MessageChannel();
  port1.onmessage = () => {
    port1.close();
    wake();
  };
  port2.postMessage(null);
}

export const hasTime = () => performance.now() < sliceEnd;

/**
 * Runs a short piece of work, after giving way to the page if this task has had its time.
 * @template T
 * @param {() => T} work
 */
export async function paced(work) {
  while (!hasTime()) {
    await (nextSlice ??= new Promise((resolve) =>
      inNextTask(() => {
        [sliceEnd, nextSlice] = [performance.now() + SLICE_MILLISECONDS, undefined];
        resolve();
      }),
    ));
  }
  return work();
}

/**
 * @template Result
 * @param {Steps<Result>} steps
 * @param {AbortSignal} [signal]
 */
export async function inSlices(steps, signal) {
  for (;;) {
    const step = await paced(() => steps.next());
    checkAbort(signal);
    if (step.done) return step.value;
  }
}

/**
 * For an engine that cannot wait.
 * @template Result
 * @param {Steps<Result>} steps
 */
export function atOnce(steps) {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}
