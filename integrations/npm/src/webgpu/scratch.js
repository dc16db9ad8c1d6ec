// Buffers that later passes use again.
//
// An encoder holds its buffers until its commands are submitted. So any number of passes can be pending, in anyone's
// encoders, and each takes effect at its place among the other commands.

import { BufferUsage } from "./flags.js";

const { COPY_SRC, COPY_DST, STORAGE, UNIFORM } = BufferUsage;
const IDLE_MILLISECONDS = 1000;

/**
 * The queue writes `grids` and `blocks` before any command runs, so each pass needs room of its own in them. Only
 * commands write the others, so an encoder's passes take turns in the same bytes.
 */
const KINDS = {
  grids: { usage: UNIFORM | COPY_DST, isQueued: true, share: 1 },
  blocks: { usage: STORAGE | COPY_SRC | COPY_DST, isQueued: true, share: 1 / 2 },
  copied: { usage: STORAGE | COPY_SRC | COPY_DST, isQueued: false, share: 1 / 2 },
  texels: { usage: STORAGE | COPY_SRC, isQueued: false, share: 1 },
};
/** No device aligns a binding to more, and nor does a copy. */
export const ALIGNMENT = 256;
/** So that many small passes in one encoder share their buffers. */
const SMALLEST_BUFFER = 32 << 10;

/** @typedef {keyof typeof KINDS} Kind */
/** @typedef {{ kind: Kind, buffer: GPUBuffer, used: number }} Held */

export const aligned = (/** @type {number} */ bytes) => Math.ceil(bytes / ALIGNMENT) * ALIGNMENT;

export class Scratch {
  /** @type {Map<Kind, GPUBuffer>} Those that no encoder holds. */
  #free = new Map();
  /** @type {WeakMap<GPUCommandEncoder, Held[]>} */
  #held = new WeakMap();
  /** @type {any} */
  #timer;

  /**
   * @param {GPUDevice} device
   * @param {number} limit Half is for the output buffer, a quarter for the input buffer, and the rest for grids and reading back.
   */
  constructor(device, limit) {
    this.device = device;
    const { maxBufferSize, maxStorageBufferBindingSize } = device.limits;
    /** The most bytes of output in a pass. */
    this.budget = Math.floor(Math.min(limit / 2, maxBufferSize, maxStorageBufferBindingSize) / ALIGNMENT) * ALIGNMENT;
  }

  /**
   * Submits what `record` puts into a new encoder.
   * @param {(encoder: GPUCommandEncoder) => void} record
   */
  submit(record) {
    const encoder = this.device.createCommandEncoder({ label: "bcn" });
    try {
      record(encoder);
      this.device.queue.submit([encoder.finish()]);
    } finally {
      this.recycle(encoder);
    }
  }

  /**
   * Room for one pass of an encoder. Unless the kind is queued, it is at offset 0.
   * @param {GPUCommandEncoder} encoder
   * @param {Kind} kind
   * @param {number} size
   */
  take(encoder, kind, size) {
    const held = this.#held.get(encoder) ?? [];
    this.#held.set(encoder, held);
    let room = held.findLast((last) => last.kind === kind);
    if (!room || room.used + size > room.buffer.size) held.push((room = { kind, buffer: this.#bufferFor(kind, size), used: 0 }));
    const offset = room.used;
    if (KINDS[kind].isQueued) room.used += aligned(size);
    return { buffer: room.buffer, offset };
  }

  /** @param {GPUCommandEncoder} encoder Its commands are submitted, or never will be. */
  recycle(encoder) {
    for (const { kind, buffer } of this.#held.get(encoder) ?? []) {
      this.#free.get(kind)?.destroy();
      this.#free.set(kind, buffer);
    }
    this.#held.delete(encoder);
  }

  /** Releases the buffers, unless this is called again soon. It is for a user who has no decoder to destroy. */
  releaseWhenIdle() {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.release(), IDLE_MILLISECONDS);
  }

  /** Work that is already submitted still completes. */
  release() {
    this.#free.forEach((buffer) => buffer.destroy());
    this.#free.clear();
  }

  /**
   * @param {Kind} kind
   * @param {number} size
   */
  #bufferFor(kind, size) {
    const [old, { usage, share }] = [this.#free.get(kind), KINDS[kind]];
    this.#free.delete(kind);
    if (old && old.size >= size) return old;
    old?.destroy();
    const roomy = Math.min(Math.max(2 ** Math.ceil(Math.log2(size)), SMALLEST_BUFFER), share * this.budget);
    return this.device.createBuffer({ label: `bcn ${kind}`, usage, size: Math.max(roomy, aligned(size)) });
  }
}
