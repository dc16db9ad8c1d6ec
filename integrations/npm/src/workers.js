// A pool of workers, which end when they have been idle for a while.

import { startWorker } from "./assets.js";
import { copyOfBlocks } from "./blocks.js";
import { BcnError, checkAbort } from "./error.js";
import { loadDecoder } from "./load.js";
import { inSlices } from "./pace.js";
import { TASKS } from "./tasks.js";

/** @import { ErrorCode } from "./error.js" */
/** @import { Task } from "./tasks.js" */
/** @import { Job, Level } from "./types.js" */
/** @import { Modules } from "./start.js" */
/** @typedef {{ levels?: Level[], code?: ErrorCode, message?: string }} Answer */

const MOST_WORKERS = Math.min(Math.max((globalThis.navigator?.hardwareConcurrency ?? 3) - 1, 1), 4);
const IDLE_MILLISECONDS = 2000;

/** One worker, under a browser's interface or Node's. */
class Helper {
  /** @type {(answer: Answer) => void} */
  #resolve = () => {};
  /** @type {any} */
  #worker;
  /** @type {any} */
  #timer;

  constructor() {
    this.#worker = startWorker();
    if (this.#worker.on) {
      this.#worker.on("message", (/** @type {Answer} */ answer) => this.#resolve(answer)).on("error", () => this.#resolve({}));
    } else {
      this.#worker.onmessage = (/** @type {MessageEvent} */ event) => this.#resolve(event.data);
      this.#worker.onerror = () => this.#resolve({});
    }
  }

  /**
   * @param {{ modules: Modules, task: Task, job: Job }} question The job's planes are handed over.
   * @param {AbortSignal} [signal]
   * @returns {Promise<Answer>}
   */
  async ask(question, signal) {
    clearTimeout(this.#timer);
    this.#worker.ref?.();
    this.#worker.postMessage(question, question.job.planes.map((plane) => plane.data.buffer));
    const giveUp = () => this.#resolve({});
    signal?.addEventListener("abort", giveUp);
    const answer = await new Promise((resolve) => (this.#resolve = resolve));
    signal?.removeEventListener("abort", giveUp);
    return answer;
  }

  /** Waits for more work, without keeping Node from exiting. */
  rest() {
    idle.add(this);
    this.#worker.unref?.();
    this.#timer = setTimeout(() => this.end(), IDLE_MILLISECONDS);
    this.#timer.unref?.();
  }

  end() {
    idle.delete(this);
    this.#worker.terminate();
  }
}

/** @type {Set<Helper>} */
const idle = new Set();
/** @type {Set<() => void>} In the order that they came. */
const waiting = new Set();
let busy = 0;

/**
 * Waits until fewer than the most workers are busy, and counts one more.
 * @param {AbortSignal} [signal]
 */
async function takeTurn(signal) {
  while (busy === MOST_WORKERS) {
    checkAbort(signal);
    await new Promise((resolve) => {
      const wake = () => {
        waiting.delete(wake);
        signal?.removeEventListener("abort", wake);
        resolve(undefined);
      };
      waiting.add(wake);
      signal?.addEventListener("abort", wake);
    });
  }
  busy++;
}

/**
 * @param {Task} task
 * @param {Job} job
 * @param {AbortSignal} [signal]
 * @returns {Promise<Answer>}
 */
async function askHelper(task, job, signal) {
  const modules = await loadDecoder(job);
  await takeTurn(signal);
  /** @type {Helper | undefined} */
  let helper;
  try {
    // Posting a view would clone the whole buffer behind it, such as a model with all its textures.
    const planes = await inSlices(copyOfBlocks(job), signal);
    [helper = new Helper()] = idle;
    idle.delete(helper);
    const answer = await helper.ask({ modules, task, job: { ...job, planes } }, signal);
    if (answer.levels) helper.rest();
    return answer;
  } catch {
    return {};
  } finally {
    if (helper && !idle.has(helper)) helper.end();
    busy--;
    const [next] = waiting;
    next?.();
  }
}

/**
 * Where no worker can start, as from another origin or under a strict policy, this thread does the task.
 * @param {Task} task
 * @param {Job} job
 * @param {AbortSignal} [signal]
 */
export async function inWorker(task, job, signal) {
  const { levels, code, message = "" } = await askHelper(task, job, signal);
  checkAbort(signal);
  if (code) throw new BcnError(code, message);
  return levels ?? inSlices(TASKS[task](job), signal);
}

/**
 * @param {Job} job
 * @param {AbortSignal} [signal]
 */
export const decodeInWorker = (job, signal) => inWorker("decode", job, signal);
