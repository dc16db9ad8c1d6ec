// The two routes into a WebGL 2 texture, for the engines.

import { BcnError } from "./error.js";
import { planesOf } from "./job.js";
import { decodeInWorker } from "./workers.js";

/** @import { Format, Job, Plane, Profile } from "./types.js" */

/**
 * The internal format, the format, the type, and the array that WebGL wants for that type.
 * @type {Record<string, [GlName, GlName, GlName, any]>}
 * @typedef {keyof WebGL2RenderingContext} GlName
 */
export const TEXELS = {
  r8unorm: ["R8", "RED", "UNSIGNED_BYTE", Uint8Array],
  r8snorm: ["R8_SNORM", "RED", "BYTE", Int8Array],
  rg8unorm: ["RG8", "RG", "UNSIGNED_BYTE", Uint8Array],
  rg8snorm: ["RG8_SNORM", "RG", "BYTE", Int8Array],
  rgba8unorm: ["RGBA8", "RGBA", "UNSIGNED_BYTE", Uint8Array],
  rgba16float: ["RGBA16F", "RGBA", "HALF_FLOAT", Uint16Array],
  rgb9e5ufloat: ["RGB9_E5", "RGB", "UNSIGNED_INT_5_9_9_9_REV", Uint32Array],
};

/**
 * @param {string} feature
 * @param {Format} format
 */
function extensionsFor(feature, format) {
  if (feature === "texture-compression-astc") return ["WEBGL_compressed_texture_astc"];
  if (feature === "texture-compression-etc2") return ["WEBGL_compressed_texture_etc"];
  if (feature !== "texture-compression-bc") return undefined;
  if (/^bc[123]/.test(format)) return ["WEBGL_compressed_texture_s3tc", "WEBGL_compressed_texture_s3tc_srgb"];
  return [/^bc[45]/.test(format) ? "EXT_texture_compression_rgtc" : "EXT_texture_compression_bptc"];
}

/** @param {WebGL2RenderingContext} gl */
function checkContext(gl) {
  if (gl.isContextLost()) throw new BcnError("device-lost", "the WebGL context is lost");
}

/**
 * @param {WebGL2RenderingContext} gl
 * @returns {Profile}
 */
export function webGlProfile(gl) {
  checkContext(gl);
  return {
    hasFeature: (feature, format) => extensionsFor(feature, format)?.every((name) => gl.getExtension(name)) ?? false,
    hasCompute: false,
    maxSide: Math.min(gl.getParameter(gl.MAX_TEXTURE_SIZE), gl.getParameter(gl.MAX_CUBE_MAP_TEXTURE_SIZE)),
    maxVolumeSide: gl.getParameter(gl.MAX_3D_TEXTURE_SIZE),
    maxLayers: gl.getParameter(gl.MAX_ARRAY_TEXTURE_LAYERS),
  };
}

/**
 * The planes in the texture's own format.
 * @param {WebGL2RenderingContext} gl
 * @param {Job} job
 */
export async function preparePlanes(gl, job) {
  const planes = job.route === "native" ? job.planes : planesOf(job, await decodeInWorker(job));
  checkContext(gl);
  return planes;
}

/**
 * @param {Job} job
 * @param {boolean} isSrgb
 */
export const internalFormat = (job, isSrgb) => job.glFormats[Number(isSrgb && job.hasSrgb)];

/**
 * Fills the texture that is bound, which has its storage already.
 * @param {WebGL2RenderingContext} gl
 * @param {Job} job
 * @param {Plane[]} planes
 * @param {boolean} isSrgb
 */
export function fillBoundTexture(gl, job, planes, isSrgb) {
  const { UNPACK_ALIGNMENT, UNPACK_FLIP_Y_WEBGL, UNPACK_PREMULTIPLY_ALPHA_WEBGL } = gl;
  const settings = [UNPACK_ALIGNMENT, UNPACK_FLIP_Y_WEBGL, UNPACK_PREMULTIPLY_ALPHA_WEBGL];
  // The engines remember what they last set.
  const saved = settings.map((name) => gl.getParameter(name));
  settings.forEach((name) => gl.pixelStorei(name, name === UNPACK_ALIGNMENT ? 1 : 0));

  const isArray = job.info.shape === "2d-array";
  for (const { level, z, width, height, data } of planes) {
    const target = job.info.shape === "cube" ? gl.TEXTURE_CUBE_MAP_POSITIVE_X + z : gl.TEXTURE_2D;
    if (job.cellSide > 1) {
      const format = internalFormat(job, isSrgb);
      if (isArray) gl.compressedTexSubImage3D(gl.TEXTURE_2D_ARRAY, level, 0, 0, z, width, height, 1, format, data);
      else gl.compressedTexSubImage2D(target, level, 0, 0, width, height, format, data);
    } else {
      const [, formatName, typeName, Values] = TEXELS[job.format];
      const [format, type] = [Number(gl[formatName]), Number(gl[typeName])];
      const values = new Values(data.buffer, data.byteOffset, data.length / Values.BYTES_PER_ELEMENT);
      if (isArray) gl.texSubImage3D(gl.TEXTURE_2D_ARRAY, level, 0, 0, z, width, height, 1, format, type, values);
      else gl.texSubImage2D(target, level, 0, 0, width, height, format, type, values);
    }
  }
  settings.forEach((name, index) => gl.pixelStorei(name, saved[index]));
}
