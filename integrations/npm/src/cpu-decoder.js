import { chooseForWebGl, chooseFormat, convert } from "./convert.js";
import { BcnError, warnOfOutput } from "./error.js";
import { loadWasm } from "./load.js";

/** @import { BlockLayout, Blocks, Bytes, Choice, ChoiceOptions } from "./types.js" */

/**
 * @typedef {object} ContextOptions
 * @property {WebGLRenderingContext | WebGL2RenderingContext} [context] Chooses what this context can hold, and enables
 *   the extensions for that. If it has the format itself, the blocks stay as they are.
 */

/**
 * @typedef {object} ArrayOptions
 * @property {Bytes} [into] Gets the result, in place of a new array.
 * @property {number} [bytesPerRow] Of the result. By default it has no padding, and any padding is left as it is.
 */

/**
 * `data` has the images one after another, in the kind of array that WebGL wants for them.
 * @typedef {Choice & { data: Uint8Array | Int8Array | Uint16Array | Uint32Array, bytesPerRow: number }} DecodedBlocks
 */

/** Decodes and transcodes bare blocks at once, on the calling thread. */
export class CpuDecoder {
  #hasTranscoders;

  /**
   * @private
   * @param {boolean} hasTranscoders
   */
  constructor(hasTranscoders) {
    if (typeof hasTranscoders !== "boolean") throw new BcnError("bad-argument", "make one with `await CpuDecoder.create()`");
    this.#hasTranscoders = hasTranscoders;
  }

  /** @param {{ transcoders?: boolean }} [options] ASTC, ETC2 and EAC need the transcoders, which are a second download. */
  static async create({ transcoders } = {}) {
    await loadWasm(transcoders ? "transcoders" : undefined);
    return new CpuDecoder(Boolean(transcoders));
  }

  /**
   * Chooses the format of a texture, before its blocks have come. All its levels and regions take that one choice.
   * @param {BlockLayout} layout
   * @param {ChoiceOptions & ContextOptions} [options]
   * @returns {Choice}
   */
  choose(layout, { context, colorSpace, compress, asSmallAsBc, output } = {}) {
    const request = { colorSpace, compress, asSmallAsBc, output };
    const { choice, extensions } = context === undefined ? { choice: chooseFormat(layout, request), extensions: [] } : chooseForWebGl(context, layout, request);
    const lacking = extensions.find((name) => !context?.getExtension(name));
    if (lacking) throw new BcnError("unsupported", `in this context, ${layout.format} needs ${lacking}`);
    warnOfOutput(layout.format, output, choice.output);
    return choice;
  }

  /**
   * @param {Blocks} blocks
   * @param {(Choice | (ChoiceOptions & ContextOptions)) & ArrayOptions} [options] A choice, or the options that make one.
   * @returns {DecodedBlocks}
   */
  decodeBlocks(blocks, options = {}) {
    if ("gl" in options && !("route" in options)) throw new BcnError("bad-argument", "the option for a WebGL context is called `context`");
    const { route, output, format, gl, isCompressed } = "route" in options ? options : this.choose(blocks && { ...blocks, levels: 1 }, options);
    if (isCompressed && route !== "native" && !this.#hasTranscoders) throw new BcnError("bad-argument", `${output} needs \`CpuDecoder.create({ transcoders: true })\``);
    const choice = { route, output, format, gl, isCompressed, byteLength: 0 };
    const { data, bytesPerRow } = convert(blocks, choice, options);
    return { ...choice, data, bytesPerRow, byteLength: data.byteLength };
  }
}
