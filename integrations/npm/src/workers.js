// A pool of workers, which end when they have been idle for a while.

import { decodeHere } from "./cpu.js";
import { BcnError } from "./error.js";
import { nodeModule } from "./node.js";

/** @import { ErrorCode } from "./error.js" */
/** @import { Job, Level } from "./types.js" */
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
    const node = nodeModule("node:worker_threads");
    if (node) {
      // Apart from the form below, which bundlers look for, so that they do not copy the file as well.
      const name = "./worker.js";
      this.#worker = new node.Worker(new URL(name, import.meta.url), { execArgv: [] });
      this.#worker.on("message", (/** @type {Answer} */ answer) => this.#resolve(answer)).on("error", () => this.#resolve({}));
    } else {
      this.#worker = new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
      this.#worker.onmessage = (/** @type {MessageEvent} */ event) => this.#resolve(event.data);
      this.#worker.onerror = () => this.#resolve({});
    }
  }

  /**
   * @param {Job} job
   * @returns {Promise<Answer>}
   */
  ask(job) {
    clearTimeout(this.#timer);
    this.#worker.ref?.();
    this.#worker.postMessage(job);
    return new Promise((resolve) => (this.#resolve = resolve));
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
/** @type {((value?: unknown) => void)[]} */
const waiting = [];
let busy = 0;

/**
 * @param {Job} job
 * @returns {Promise<Answer>}
 */
async function askHelper(job) {
  while (busy === MOST_WORKERS) await new Promise((wake) => waiting.push(wake));
  busy++;
  try {
    const [helper = new Helper()] = idle;
    idle.delete(helper);
    const answer = await helper.ask(job);
    if (answer.levels) helper.rest();
    else helper.end();
    return answer;
  } catch {
    return {};
  } finally {
    busy--;
    waiting.shift()?.();
  }
}

/**
 * Where no worker can start, as from another origin or under a strict policy, this thread decodes.
 * @param {Job} job
 */
export async function decodeInWorker(job) {
  const { levels, code, message = "" } = await askHelper(job);
  if (code && code !== "fetch-failed") throw new BcnError(code, message);
  return levels ?? decodeHere(job);
}
