import { chooseConversion, chooseForWebGl, convert } from "./convert.js";
import { BcnError, warnOfOutput } from "./error.js";
import { loadWasm } from "./load.js";

/** @import { Conversion } from "./convert.js" */
/** @import { BlockLayout, Blocks, Bytes, Choice, ChoiceOptions } from "./types.js" */

/**
 * @typedef {object} ContextOptions
 * @property {WebGLRenderingContext | WebGL2RenderingContext} [context] Chooses what this context can hold, and enables
 *   the extensions for that. If it has the format itself, the blocks stay as they are.
 */

/**
 * @typedef {object} BlockOptions
 * @property {Choice} [choice] One from `choose`, in place of the options that make a choice.
 * @property {Bytes} [into] Gets the result, in place of a new array.
 * @property {number} [bytesPerRow] Of the result. By default it has no padding, and any padding is left as it is.
 */

/**
 * `data` has the images one after another, in the kind of array that WebGL wants for them.
 * @typedef {Choice & { data: Uint8Array | Int8Array | Uint16Array | Uint32Array, bytesPerRow: number }} DecodedBlocks
 */

/** @type {WeakMap<Choice, Conversion>} */
const conversions = new WeakMap();

/** Decodes and transcodes bare blocks at once, on the calling thread. */
export class CpuDecoder {
  /** @private */
  constructor() {}

  /** @param {{ transcoders?: boolean }} [options] ASTC, ETC2 and EAC need the transcoders, which are a second download. */
  static async create({ transcoders } = {}) {
    await loadWasm(transcoders ? "transcoders" : undefined);
    return new CpuDecoder();
  }

  /**
   * Chooses the format of a texture, before its blocks have come. All its levels and regions take that one choice.
   * @param {BlockLayout} layout
   * @param {ChoiceOptions & ContextOptions} [options]
   * @returns {Choice}
   */
  choose(layout, { context, colorSpace, compress, asSmallAsBc, output } = {}) {
    const request = { colorSpace, compress, asSmallAsBc, output };
    const conversion = context === undefined ? chooseConversion(layout, request) : chooseForWebGl(context, layout, request);
    const lacking = context && conversion.extensions.find((name) => !context.getExtension(name));
    if (lacking) throw new BcnError("unsupported", `in this context, ${layout.format} needs ${lacking}`);
    warnOfOutput(layout.format, output, conversion.choice.output);
    conversions.set(conversion.choice, conversion);
    return conversion.choice;
  }

  /**
   * @param {Blocks} blocks
   * @param {ChoiceOptions & ContextOptions & BlockOptions} [options]
   * @returns {DecodedBlocks}
   */
  decodeBlocks(blocks, options = {}) {
    const conversion = conversions.get(options.choice ?? this.choose(blocks && { ...blocks, levels: 1 }, options));
    if (!conversion) throw new BcnError("bad-argument", "choice must be the very object that `choose` gave");
    if (conversion.source !== blocks?.format) throw new BcnError("bad-argument", `the choice is for ${conversion.source}, and not for ${blocks?.format}`);
    const { data, bytesPerRow } = convert(blocks, conversion, options);
    return { ...conversion.choice, data, bytesPerRow, byteLength: data.byteLength };
  }
}
