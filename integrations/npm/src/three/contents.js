// A file behind a texture and its clones, and the uploads that are made of it.

import { reworked } from "../blocks.js";
import { decodeLevels } from "../cpu.js";
import { openForEngine, swizzleOf } from "../engine.js";
import { BcnError, warnOnce } from "../error.js";
import { oneLevel, planesOf } from "../job.js";
import { loadWasm } from "../load.js";
import { atOnce, inSlices } from "../pace.js";
import { inflated, open } from "../wasm.js";
import { decodeInWorker } from "../workers.js";
import { hasStrayAlpha, retouched, storesAlpha } from "./retouch.js";

/** @import { EngineOptions, Means } from "../engine.js" */
/** @import { FileInfo, Job, Level, Output, Route } from "../types.js" */
/** @import { Filler, Upload } from "./fillers.js" */

/**
 * What a texture's settings ask of an upload.
 * @typedef {object} Wish
 * @property {boolean} flipY
 * @property {boolean} isSrgb
 * @property {boolean} premultiplies
 * @property {boolean} needsMips
 */

/**
 * What an upload does for that wish. Equal forms have equal uploads.
 * @typedef {object} Form
 * @property {boolean} isPlain Whether it is the first level's texels, which three itself turns and multiplies.
 * @property {boolean} flipY
 * @property {Means["grey"]} grey
 * @property {boolean} [premultiplies]
 * @property {boolean} [makesMips]
 * @property {boolean} needsTexels Whether the CPU must decode it, whatever the device has.
 */

/** @typedef {{ route: Route, output: Output, byteLength: number, info: FileInfo }} Summary */
/** @typedef {Upload & { texels?: Uint8Array, levels?: number }} Prepared `levels` counts those that the GPU is to make, too. */

export class Contents {
  #file;
  #options;
  #swizzle;
  /** @type {Map<string, WeakRef<Prepared>>} Decoded texels are several times the file, so they can be collected. */
  #prepared = new Map();
  /** @type {Prepared | undefined} The one that must not be collected yet. */
  #held;
  /** @type {Job | undefined} The first one. All others have its size and shape. */
  job;
  /** @type {Summary | undefined} Of the latest upload. */
  summary;

  /**
   * @param {Uint8Array} file `loadReader` has had it.
   * @param {EngineOptions & { isReadAsRed?: boolean }} options
   * @param {Filler} filler
   */
  constructor(file, options, filler) {
    this.#file = inflated(file);
    this.#options = options;
    this.filler = filler;
    // What the file holds decides what each later job asks for.
    const stored = open(this.#file, {});
    this.info = stored.info;
    this.#swizzle = swizzleOf(this.info, options) ?? (options.channels !== "stored" && hasStrayAlpha(stored) ? "rgb1" : undefined);
  }

  /**
   * Does the slow part of an upload without stalling the page.
   * @param {Wish} wish
   * @param {AbortSignal} signal
   */
  async prepare(wish, signal) {
    const [{ prepare }, form] = [this.filler, this.#formOf(wish)];
    const job = await inSlices(this.#open(form), signal);
    // A later upload cannot wait for the transcoders, and the other way up the texture may need them.
    if (prepare && job.route !== "native" && this.#isLossy) await loadWasm("transcoders");
    const made = prepare && !form.needsTexels ? await prepare(job, signal) : await inSlices(this.#ofTexels(job, form, await decodeInWorker(job, signal)), signal);
    this.#held = this.#remember(form, made);
  }

  /** @param {Wish} wish */
  isPrepared(wish) {
    return Boolean(this.#find(this.#formOf(wish)));
  }

  /**
   * For the loader's renderer. A wish that was not prepared for is met on this thread, as a browser would decode a PNG.
   * @param {Wish} wish
   */
  upload(wish) {
    const form = this.#formOf(wish);
    this.#warn(wish, form);
    const made = this.#find(form) ?? this.#find({ ...form, flipY: !form.flipY })?.turned?.() ?? this.#prepareNow(form);
    // Transcoded blocks are slow to make again, and no larger than twice the file.
    this.#held = made.route === "reference" && made.job.hasBlocks ? made : undefined;
    return this.#remember(form, made);
  }

  /**
   * For any other renderer: some images of the first level, from the top down.
   * @param {Wish} wish
   * @param {number} first
   * @param {number} count
   */
  plainTexels(wish, first, count) {
    const form = this.#formOf(wish, true);
    this.#warn(wish, form);
    const made = this.#find(form) ?? this.#prepareNow(form);
    this.#prepared.set(JSON.stringify(form), new WeakRef(made));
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

  /** How many channels three is to believe that the texture has. */
  get channelCount() {
    return (this.#options.channels === "stored" && { bc4: 1, bc5: 2 }[this.info.format.slice(0, 3)]) || 4;
  }

  /** Whether the plain texels are half floats. */
  get hasHalves() {
    return this.info.format.startsWith("bc6h") || (this.#options.channels === "stored" && this.info.format.endsWith("s"));
  }

  /**
   * It changes when the GPU's texture must.
   * @param {Wish} wish
   */
  keyOf(wish) {
    return JSON.stringify([this.#formOf(wish), wish.isSrgb]);
  }

  get #isLossy() {
    return this.#options.compress || this.#options.asSmallAsBc;
  }

  /**
   * @param {Wish} wish
   * @returns {Form}
   */
  #formOf(wish, isPlain = !this.filler.prepare) {
    if (isPlain) return { isPlain, flipY: false, grey: undefined, needsTexels: true };
    const { format, alphaMode, levels, shape, layers } = this.info;
    const hasAlpha = storesAlpha(format) || /[^a1]$/.test(this.#swizzle ?? "");
    const premultiplies = wish.premultiplies && hasAlpha && alphaMode !== "premultiplied";
    const makesMips = wish.needsMips && levels === 1 && !this.#isLossy && this.#options.channels !== "stored";
    const needsTexels = Boolean(this.#swizzle) || premultiplies || makesMips;
    // No format of one channel has an sRGB form.
    const mayBeGrey = format.startsWith("bc4") && !wish.isSrgb && !needsTexels;
    const grey = !mayBeGrey ? undefined : this.#options.isReadAsRed ? "red" : this.filler.grey;
    return { isPlain, flipY: wish.flipY && shape.startsWith("2d") && layers === 1, grey, premultiplies, makesMips, needsTexels };
  }

  /**
   * @param {Wish} wish
   * @param {Form} form
   */
  #warn(wish, { isPlain, makesMips }) {
    const isMultiplied = this.info.alphaMode === "premultiplied";
    if (isMultiplied && !wish.premultiplies) warnOnce("a file's colours are multiplied by its alpha, and stay so. Set `premultiplyAlpha`, and blend to suit it");
    if (isPlain && wish.premultiplies) warnOnce("`premultiplyAlpha` may be wrong in a renderer other than the loader's own");
    if (!isPlain && wish.needsMips && this.info.levels === 1 && !makesMips) {
      warnOnce('a file of one level gets no mips, because `compress` or `channels: "stored"` keeps it small. Store its mips in the file');
    }
  }

  /** @param {Form} form */
  #open({ isPlain, flipY, grey, needsTexels }) {
    const skipLevels = this.job ? this.info.levels - this.job.layout.levels : this.#options.skipLevels;
    const onCpu = needsTexels && /** @type {const} */ ({ route: "reference", compress: false, asSmallAsBc: false });
    const request = { ...(isPlain ? { skipLevels } : { device: this.filler.profile?.(), ...onCpu }), bottomUp: flipY };
    const reopen = (overrides = {}) => openForEngine(this.#file, this.#options, { grey, lacksSignedBytes: isPlain }, { ...request, ...overrides });
    const job = reopen();
    if (!["2d", "2d-array", "cube"].includes(job.shape)) {
      throw new BcnError("unsupported", `the loader makes 2D textures, arrays and cubes, and this file is ${job.shape}`);
    }
    this.job ??= job;
    return reworked(isPlain ? oneLevel(job, 0) : job, reopen);
  }

  /**
   * @param {Form} form
   * @returns {Prepared}
   */
  #prepareNow(form) {
    const [{ prepareNow }, job] = [this.filler, atOnce(this.#open(form))];
    return prepareNow && !form.needsTexels ? prepareNow(job) : atOnce(this.#ofTexels(job, form, atOnce(decodeLevels(job))));
  }

  /**
   * @param {Job} job
   * @param {Form} form
   * @param {Level[]} levels
   * @returns {import("../pace.js").Steps<Prepared>}
   */
  *#ofTexels(job, { isPlain, premultiplies, makesMips }, levels) {
    yield* retouched(job, levels, { swizzle: this.#swizzle, premultiplies });
    if (isPlain || !this.filler.ofTexels) return { route: "reference", job, texels: levels[0].data, fill() {} };
    const upload = this.filler.ofTexels(job, planesOf(job, levels));
    return makesMips ? { ...upload, turned: undefined, levels: 32 - Math.clz32(job.layout.width | job.layout.height) } : upload;
  }

  /** @param {Form} form */
  #find(form) {
    return this.#prepared.get(JSON.stringify(form))?.deref();
  }

  /**
   * @param {Form} form
   * @param {Prepared} made
   */
  #remember(form, made) {
    const { route, job } = made;
    // Mips add a third.
    this.summary = { route, output: job.output, byteLength: Math.floor(job.byteLength * (made.levels ? 4 / 3 : 1)), info: job.info };
    this.#prepared.set(JSON.stringify(form), new WeakRef(made));
    return made;
  }
}
