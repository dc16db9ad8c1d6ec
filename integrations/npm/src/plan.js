// The library's plan. `src/plan/steps.rs` in the crate explains each step.

import { planPasses } from "./wasm.js";

/** @import { Profile, Route, Work } from "./types.js" */

/** @typedef {{ offset: number, pitch: number, length: number, count: number }} Rows */
/** @typedef {{ mipLevel: number, origin: number[], size: number[] }} Region */
/** @typedef {{ offset: number, size: number }} Binding */
/** @typedef {{ plane: number, from: Rows, to: Rows }} Stage */
/** @typedef {{ plane: number, size: number[], from: Rows, cells: Rows, region: Region }} Upload */

/**
 * @typedef {object} Pass It is short enough for a submission of its own.
 * @property {number} inputBytes
 * @property {number} outputBytes
 * @property {Iterable<Stage>} stages
 * @property {Iterable<{ grid: number[], input: Binding, output: Binding, workgroups: number[] }>} dispatches
 * @property {Iterable<{ rows: Rows, region: Region }>} copies
 * @property {Iterable<Stage>} reads From the output buffer into a plane's cells.
 * @property {Iterable<Upload>} uploads
 */

/** So many take a few milliseconds to record. */
const BANDS_PER_PASS = 128;

/** Reads a list of steps, number by number. */
class Reader {
  at = 0;

  /** @param {Float64Array} numbers */
  constructor(numbers) {
    this.numbers = numbers;
  }

  one = () => this.numbers[this.at++];
  list = (/** @type {number} */ length) => Array.from({ length }, this.one);
  rows = () => ({ offset: this.one(), pitch: this.one(), length: this.one(), count: this.one() });
  region = () => ({ mipLevel: this.one(), origin: this.list(3), size: this.list(2) });
  binding = () => ({ offset: this.one(), size: this.one() });
}

/**
 * @template Step
 * @param {Float64Array} numbers
 * @param {(read: Reader) => Step} step
 */
const steps = (numbers, step) => ({
  *[Symbol.iterator]() {
    for (const read = new Reader(numbers); read.at < numbers.length; ) yield step(read);
  },
});

/** @param {Reader} read */
const stage = (read) => ({ plane: read.one(), from: read.rows(), to: read.rows() });

/**
 * @param {Work} work
 * @param {{ device?: Profile, route: Route, fillsTexture: boolean, passBytes: number }} how Cells that fill no texture go
 *   into an array for each plane. `passBytes` is the most of them in a pass.
 * @returns {Pass[]}
 */
export function plan(work, how) {
  // A BC texture that exists needs no check of features, and the polyfill's would fail one.
  const device = how.device && how.route === "native" ? { ...how.device, hasFeature: () => true } : how.device;
  return planPasses(work, { ...how, device, bandsPerPass: BANDS_PER_PASS }).map((pass) => ({
    ...pass,
    stages: steps(pass.stages, stage),
    dispatches: steps(pass.dispatches, (read) => ({ grid: read.list(8), input: read.binding(), output: read.binding(), workgroups: read.list(2) })),
    copies: steps(pass.copies, (read) => ({ rows: read.rows(), region: read.region() })),
    reads: steps(pass.reads, stage),
    uploads: steps(pass.uploads, (read) => ({ plane: read.one(), size: read.list(2), from: read.rows(), cells: read.rows(), region: read.region() })),
  }));
}

/**
 * Passes that take a few milliseconds at most, as a transcoder is slower than a decoder by far.
 * @param {Work} work
 * @param {Profile} [device] With one, they fill a texture.
 */
export function planForCpu(work, device) {
  const passBytes = work.hasBlocks ? 32 << 10 : work.output === "rgb9e5" ? 128 << 10 : 512 << 10;
  return plan(work, { device, route: "reference", fillsTexture: Boolean(device), passBytes });
}

/**
 * The part of `bytes` that has these rows.
 * @param {Uint8Array} bytes
 * @param {Rows} rows
 */
export const within = (bytes, { offset, pitch, length, count }) => bytes.subarray(offset, offset + (count - 1) * pitch + length);

/**
 * Visits a stage's bytes in as few runs as its rows allow.
 * @param {{ from: Rows, to: Rows }} stage
 * @param {Uint8Array} source
 * @param {(run: Uint8Array, offset: number) => void} write
 */
export function copyRows({ from, to }, source, write) {
  if (from.pitch === from.length && to.pitch === to.length) return write(within(source, from), to.offset);
  for (let row = 0; row < from.count; row++) {
    const start = from.offset + row * from.pitch;
    write(source.subarray(start, start + from.length), to.offset + row * to.pitch);
  }
}
