// What both engines' loaders want of a file: a texture that looks as its PNG does.

import { SIGNATURES } from "../generated/signatures.js";
import { BcnError } from "./error.js";
import { open } from "./wasm.js";

/** @import { Format, Job, Request } from "./types.js" */

/**
 * @typedef {object} EngineOptions
 * @property {boolean} [compress] Gives up exactness for ASTC, ETC2, EAC or RGB9E5, where the device lacks BC.
 * @property {boolean} [asSmallAsBc] Like `compress`, but BC1 becomes ETC2, which is half the size of ASTC and loses far more.
 * @property {number} [skipLevels] Leaves out so many of the largest levels, as are those too large for the device.
 * @property {boolean} [selfCheck] Unless it is `false`, each kernel is compared with the CPU before its first use.
 * @property {"picture" | "stored"} [orientation] With "stored", the rows stay in the file's order, as they do in the
 *   engines' own DDS loaders.
 * @property {"picture" | "stored"} [channels] With "stored", BC4 is red, BC5 has no blue, and signed values stay signed.
 */

/**
 * What the shaders that read a texture can do without more channels.
 * @typedef {object} Means
 * @property {"shader" | "swizzle" | "luminance"} [grey] What can make grey of one linear channel.
 * @property {boolean} [rebuildsZ] Whether they work out a normal's Z.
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
  return { ...job, shape: /** @type {Job["shape"]} */ (shape), grey: isGrey && means.grey !== "shader" ? means.grey : undefined };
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
function pictureChannels(format, { grey, rebuildsZ }) {
  if (format.startsWith("bc5")) return rebuildsZ ? { unsigned: true } : { output: "rgba8" };
  if (!format.startsWith("bc4")) return {};
  if (!grey) return { output: "rgba8" };
  return grey === "luminance" ? { unsigned: true, route: "reference", compress: false } : { unsigned: true };
}

/**
 * Tells by the format's code alone. Without the wasm, all other files can still go to the engine's own loaders.
 * @param {Uint8Array} file
 */
export function looksLikeBc(file) {
  return SIGNATURES.some((fields) => fields.every(([offset, bytes]) => bytes.every((byte, at) => file[offset + at] === byte)));
}
