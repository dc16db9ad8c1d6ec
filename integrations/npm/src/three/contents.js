// A file behind a texture and its clones, and the uploads that are made of it.

import { reworked } from "../blocks.js";
import { decodeLevels } from "../cpu.js";
import { openForEngine } from "../engine.js";
import { BcnError } from "../error.js";
import { oneLevel } from "../job.js";
import { loadWasm } from "../load.js";
import { atOnce, inSlices } from "../pace.js";
import { decodeInWorker } from "../workers.js";

/** @import { EngineOptions, Means } from "../engine.js" */
/** @import { FileInfo, Job, Level, Output, Route } from "../types.js" */
/** @import { Filler, Upload } from "./fillers.js" */

/**
 * What a texture's settings ask of an upload.
 * @typedef {object} Wish
 * @property {boolean} flipY
 * @property {boolean} isSrgb
 * @property {boolean} needsRgba Whether a shader was built for it before its channels were known.
 */

/** @typedef {{ route: Route, output: Output, byteLength: number, info: FileInfo }} Summary */
/** @typedef {Upload & { texels?: Uint8Array }} Prepared */

export class Contents {
  #file;
  #options;
  /** @type {Map<string, WeakRef<Prepared>>} Decoded texels are several times the file, so they can be collected. */
  #prepared = new Map();
  /** @type {Prepared | undefined} The one that must not be collected yet. */
  #held;
  /** @type {Job | undefined} The first one. All others have its size and shape. */
  job;
  /** @type {Summary | undefined} Of the latest upload. */
  summary;

  /**
   * @param {Uint8Array} file
   * @param {EngineOptions} options
   * @param {Filler} filler
   */
  constructor(file, options, filler) {
    this.#file = file;
    this.#options = options;
    this.filler = filler;
  }

  /**
   * Does the slow part of an upload without stalling the page.
   * @param {Wish} wish
   * @param {AbortSignal} signal
   */
  async prepare(wish, signal) {
    const { prepare } = this.filler;
    const job = await inSlices(this.#open(wish, !prepare), signal);
    // A later upload cannot wait for the transcoders, and the other way up the texture may need them.
    if (prepare && job.route !== "native" && (this.#options.compress || this.#options.asSmallAsBc)) await loadWasm("transcoders");
    const made = prepare ? await prepare(job, signal) : plainUpload(job, await decodeInWorker(oneLevel(job, 0), signal));
    this.#held = this.#remember(this.keyOf(wish, !prepare), made);
  }

  /** @param {Wish} wish */
  isPrepared(wish) {
    return Boolean(this.#prepared.get(this.keyOf(wish, !this.filler.prepare))?.deref());
  }

  /**
   * For the loader's renderer. A wish that was not prepared for is met on this thread, as a browser would decode a PNG.
   * @param {Wish} wish
   */
  upload(wish) {
    const key = this.keyOf(wish);
    const opposite = this.#prepared.get(this.keyOf({ ...wish, flipY: !wish.flipY }))?.deref();
    const made = this.#prepared.get(key)?.deref() ?? opposite?.turned?.() ?? this.filler.prepareNow?.(atOnce(this.#open(wish, false)));
    if (!made) throw new BcnError("bad-argument", "the loader has no renderer");
    // Transcoded blocks are slow to make again, and no larger than twice the file.
    this.#held = made.route === "reference" && made.job.hasBlocks ? made : undefined;
    return this.#remember(key, made);
  }

  /**
   * For any other renderer: some images of the first level, from the top down.
   * @param {Wish} wish
   * @param {number} first
   * @param {number} count
   */
  plainTexels(wish, first, count) {
    const key = this.keyOf(wish, true);
    let made = this.#prepared.get(key)?.deref();
    if (!made) {
      const job = atOnce(this.#open(wish, true));
      made = plainUpload(job, atOnce(decodeLevels(oneLevel(job, 0))));
      this.#prepared.set(key, new WeakRef(made));
    }
    if (made === this.#held) this.#held = undefined;
    const { job, texels = new Uint8Array() } = made;
    const bytes = job.planes[0].cellBytes;
    // A partial cube lacks some faces, which stay zero.
    const place = job.shape === "cube" ? job.info.faces.indexOf(first) : first;
    const images = place < 0 ? new Uint8Array(bytes) : texels.subarray(place * bytes, (place + count) * bytes);
    return this.hasHalves ? new Uint16Array(images.buffer, images.byteOffset, images.length / 2) : images;
  }

  release() {
    this.#held = undefined;
  }

  /**
   * How many channels three is to believe that the texture has.
   * @param {Wish} wish
   */
  channelCount(wish) {
    const [format, means] = [this.job?.info.format ?? "", this.#means(wish)];
    const isStored = this.#options.channels === "stored";
    if (format.startsWith("bc4")) return isStored || means.grey === "shader" ? 1 : 4;
    return format.startsWith("bc5") && (isStored || means.rebuildsZ) ? 2 : 4;
  }

  /** Whether the plain texels are half floats. */
  get hasHalves() {
    const format = this.job?.info.format ?? "";
    return format.startsWith("bc6h") || (this.#options.channels === "stored" && format.endsWith("s"));
  }

  /**
   * Uploads with equal keys are equal.
   * @param {Wish} wish
   */
  keyOf(wish, isPlain = false) {
    const { grey, rebuildsZ } = this.#means(wish, isPlain);
    const channels = { bc4: grey, bc5: rebuildsZ }[this.job?.layout.format.slice(0, 3) ?? ""];
    return `${isPlain ? "plain" : wish.flipY && this.job?.shape === "2d"} ${channels}`;
  }

  /**
   * @param {Wish} wish
   * @returns {Means}
   */
  #means({ isSrgb, needsRgba }, isPlain = false) {
    const { grey } = this.filler;
    // No format of one channel has an sRGB form.
    const isUsable = !isSrgb && (grey === "shader" ? !needsRgba : !isPlain);
    return { grey: isUsable ? grey : undefined, rebuildsZ: !needsRgba, lacksSignedBytes: isPlain };
  }

  /**
   * @param {Wish} wish
   * @param {boolean} isPlain three itself turns plain texels.
   */
  #open(wish, isPlain) {
    const skipLevels = this.job ? this.job.info.levels - this.job.layout.levels : this.#options.skipLevels;
    const request = isPlain ? { skipLevels, bottomUp: false } : { device: this.filler.profile?.(), bottomUp: wish.flipY };
    const reopen = (overrides = {}) => openForEngine(this.#file, this.#options, this.#means(wish, isPlain), { ...request, ...overrides });
    const job = reopen();
    if (!["2d", "2d-array", "cube"].includes(job.shape)) {
      throw new BcnError("unsupported", `the loader makes 2D textures, arrays and cubes, and this file is ${job.shape}`);
    }
    this.job ??= job;
    return reworked(job, reopen);
  }

  /**
   * @param {string} key
   * @param {Prepared} made
   */
  #remember(key, made) {
    const { route, job } = made;
    this.summary = { route, output: job.output, byteLength: job.byteLength, info: job.info };
    this.#prepared.set(key, new WeakRef(made));
    return made;
  }
}

/**
 * @param {Job} job
 * @param {Level[]} levels Only the first.
 * @returns {Prepared}
 */
const plainUpload = (job, levels) => ({ route: "reference", job, texels: levels[0].data, fill() {} });
