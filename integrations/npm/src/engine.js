// What both engines' loaders want of a file: a texture that looks as its PNG does.

import { SIGNATURES } from "../generated/signatures.js";
import { BcnError } from "./error.js";
import { open } from "./wasm.js";

/** @import { FileInfo, Format, Job, Request } from "./types.js" */

/**
 * @typedef {object} EngineOptions
 * @property {boolean} [compress] Gives up exactness for ASTC, ETC2, EAC or RGB9E5, where the device lacks BC.
 * @property {boolean} [asSmallAsBc] Like `compress`, but BC1 becomes ETC2, which is half the size of ASTC and loses far more.
 * @property {number} [skipLevels] Leaves out so many of the largest levels, as are those too large for the device.
 * @property {boolean} [selfCheck] Unless it is `false`, each kernel is compared with the CPU before its first use.
 * @property {"picture" | "stored"} [orientation] With "stored", the rows stay in the file's order, as they do in the
 *   engines' own DDS loaders.
 * @property {"picture" | "stored"} [channels] With "stored", BC4 is red, BC5 has no blue, signed values stay signed,
 *   and a file's swizzle is not applied.
 */

/**
 * How a texture can be smaller than RGBA without that showing.
 * @typedef {object} Means
 * @property {"swizzle" | "luminance" | "red"} [grey] What can make grey of one linear channel, or else that only red is read.
 * @property {boolean} [lacksSignedBytes] Whether signed channels must come as half floats.
 */

/** @param {EngineOptions} options */
export function checkOptions({ orientation = "picture", channels = "picture" }) {
  for (const [name, value] of Object.entries({ orientation, channels })) {
    if (value !== "picture" && value !== "stored") throw new BcnError("bad-argument", `${name} is "${value}", but must be "picture" or "stored"`);
  }
}

/**
 * @param {Uint8Array} file
 * @param {EngineOptions} options
 * @param {Means} means
 * @param {Request} request Its `bottomUp` is the engine's `flipY` or `invertY`.
 * @returns {Job}
 */
export function openForEngine(file, { compress, asSmallAsBc, skipLevels, orientation, channels }, means, request) {
  const forFormat = (/** @type {Format} */ format) => (channels === "stored" ? storedChannels : pictureChannels)(format, means);
  // Only a device can say which compressed formats it samples.
  const lossy = request.device && { compress, asSmallAsBc };
  const job = open(file, { ...lossy, skipLevels, fitDevice: true, ignoresOrientation: orientation === "stored", ...request }, forFormat);
  const isGrey = channels !== "stored" && job.layout.format.startsWith("bc4") && job.output !== "rgba8";
  // KTX2 writers disagree on whether a plain texture has no layers or one.
  const shape = job.info.layers === 1 ? job.shape.replace("-array", "") : job.shape;
  return { ...job, shape: /** @type {Job["shape"]} */ (shape), grey: isGrey && means.grey !== "red" ? means.grey : undefined };
}

/**
 * @param {Format} format
 * @param {Means} means
 * @returns {Request}
 */
const storedChannels = (format, { lacksSignedBytes }) => (lacksSignedBytes && format.endsWith("s") ? { output: "float16" } : {});

/**
 * The smallest texture from which these means give a picture's channels.
 * @param {Format} format
 * @param {Means} means
 * @returns {Request}
 */
function pictureChannels(format, { grey }) {
  if (format.startsWith("bc5")) return { output: "rgba8" };
  if (!format.startsWith("bc4")) return {};
  if (!grey) return { output: "rgba8" };
  return grey === "luminance" ? { unsigned: true, route: "reference", compress: false } : { unsigned: true };
}

/**
 * The swizzle that makes the file's picture of its RGBA texels, unless those are that picture.
 * @param {FileInfo} info
 * @param {EngineOptions} options
 */
export function swizzleOf({ format, swizzle }, { channels }) {
  // Writers add these to say what the format lacks. BC4's texels are grey, and BC5's have a normal's Z.
  const [unchanged, lacking] = { bc4: [/rrr[a1]/, /[gb]/g], bc5: [/rg0[a1]/, /b/g] }[format.slice(0, 3)] ?? [/^$/, /^$/];
  return channels === "stored" || /rgb[a1]/.test(swizzle) || unchanged.test(swizzle) ? undefined : swizzle.replace(lacking, "0");
}

/**
 * Tells by the format's code alone. Without the wasm, all other files can still go to the engine's own loaders.
 * @param {Uint8Array} file
 */
export function looksLikeBc(file) {
  return SIGNATURES.some((fields) => fields.every(([offset, bytes]) => bytes.every((byte, at) => file[offset + at] === byte)));
}
