// What a WebGL context can hold, and under which constants.

import { BcnError } from "../error.js";
import { hasNativeExtension } from "../native.js";

/** @import { Cells, Format, GlConstants, Layout, Profile } from "../types.js" */
/** @typedef {WebGLRenderingContext | WebGL2RenderingContext} Context */

const [BYTE, UNSIGNED_BYTE, HALF_FLOAT, HALF_FLOAT_OES, UNSIGNED_INT_5_9_9_9_REV] = [0x1400, 0x1401, 0x140b, 0x8d61, 0x8c3e];
const [RGBA, SRGB_ALPHA_EXT] = [0x1908, 0x8c42];

/**
 * @param {Context} gl
 * @returns {gl is WebGL2RenderingContext}
 */
export const isWebGl2 = (gl) => "texStorage2D" in gl;

/** @param {Context} gl */
export function checkContext(gl) {
  if (typeof gl?.isContextLost !== "function") throw new BcnError("bad-argument", "the context is not one of WebGL");
  if (gl.isContextLost()) throw new BcnError("device-lost", "the WebGL context is lost");
}

/**
 * @param {string | undefined} feature By WebGPU's name.
 * @param {Format} format
 */
export function extensionsFor(feature, format) {
  if (feature === "texture-compression-astc") return ["WEBGL_compressed_texture_astc"];
  if (feature === "texture-compression-etc2") return ["WEBGL_compressed_texture_etc"];
  if (feature !== "texture-compression-bc") return undefined;
  if (/^bc[123]/.test(format)) return ["WEBGL_compressed_texture_s3tc", "WEBGL_compressed_texture_s3tc_srgb"];
  return [/^bc[45]/.test(format) ? "EXT_texture_compression_rgtc" : "EXT_texture_compression_bptc"];
}

/**
 * @param {Context} gl
 * @param {(name: string) => boolean} [hasExtension]
 * @returns {Profile}
 */
export function webGlProfile(gl, hasExtension = (name) => hasNativeExtension(gl, name)) {
  checkContext(gl);
  /** @type {Record<string, number>} */
  const limits = {
    maxTextureDimension2D: Math.min(gl.getParameter(gl.MAX_TEXTURE_SIZE), gl.getParameter(gl.MAX_CUBE_MAP_TEXTURE_SIZE)),
    maxTextureDimension3D: isWebGl2(gl) ? gl.getParameter(gl.MAX_3D_TEXTURE_SIZE) : 0,
    // The library counts a cube as six layers.
    maxTextureArrayLayers: isWebGl2(gl) ? gl.getParameter(gl.MAX_ARRAY_TEXTURE_LAYERS) : 6,
  };
  return { hasFeature: (feature, format) => extensionsFor(feature, format)?.every(hasExtension) ?? false, limit: (name) => limits[name] };
}

/**
 * @param {Cells} cells
 * @param {boolean} isSrgb
 * @returns {GlConstants}
 */
export function glConstants({ glFormats, glUpload }, isSrgb) {
  const internalFormat = glFormats[Number(isSrgb)];
  return glUpload ? { internalFormat, format: glUpload[0], type: glUpload[1] } : { internalFormat, format: internalFormat, type: 0 };
}

/**
 * The only texels of WebGL 1 that read as those of BC do are four unsigned bytes, or four half floats.
 * @param {Cells} cells Of unsigned bytes or half floats, in any number of channels.
 * @param {boolean} isSrgb
 * @returns {{ gl: GlConstants, extensions: string[] }}
 */
export function inWebGl1({ glUpload }, isSrgb) {
  if (glUpload?.[1] === HALF_FLOAT) {
    return { gl: { internalFormat: RGBA, format: RGBA, type: HALF_FLOAT_OES }, extensions: ["OES_texture_half_float", "OES_texture_half_float_linear"] };
  }
  const format = isSrgb ? SRGB_ALPHA_EXT : RGBA;
  return { gl: { internalFormat: format, format, type: UNSIGNED_BYTE }, extensions: isSrgb ? ["EXT_sRGB"] : [] };
}

/** @param {Layout} layout */
export function checkWebGl1({ width, height, depth, layers, levels }) {
  if (depth > 1 || (layers !== 1 && layers !== 6)) throw new BcnError("unsupported", "WebGL 1 has no arrays and no volumes");
  if (levels > 1 && ![width, height].every(isPowerOfTwo)) throw new BcnError("unsupported", `WebGL 1 has levels only for sizes that are powers of two, and not for ${width}x${height}`);
}

export const isPowerOfTwo = (/** @type {number} */ side) => (side & (side - 1)) === 0;

/** @param {Cells} cells */
export const fitsWebGl1 = ({ glUpload }) => !glUpload || glUpload[1] === UNSIGNED_BYTE || glUpload[1] === HALF_FLOAT;

/**
 * The same memory, as the array that WebGL wants for a type.
 * @param {Uint8Array} bytes
 * @param {number} type
 */
export function asValues(bytes, type) {
  const Values = { [BYTE]: Int8Array, [HALF_FLOAT]: Uint16Array, [HALF_FLOAT_OES]: Uint16Array, [UNSIGNED_INT_5_9_9_9_REV]: Uint32Array }[type] ?? Uint8Array;
  const size = Values.BYTES_PER_ELEMENT;
  if (bytes.byteOffset % size || bytes.length % size) throw new BcnError("bad-argument", `these texels must lie at multiples of ${size} bytes`);
  return new Values(/** @type {ArrayBuffer} */ (bytes.buffer), bytes.byteOffset, bytes.length / size);
}
