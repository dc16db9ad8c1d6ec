// The two routes into a WebGL 2 texture, for the engines.

import { decodeLevels } from "../cpu.js";
import { planesOf } from "../job.js";
import { atOnce } from "../pace.js";
import { decodeInWorker } from "../workers.js";
import { asValues, checkContext, extensionsFor } from "./context.js";

/** @import { Job, Plane } from "../types.js" */

/**
 * The planes in the texture's own format.
 * @param {WebGL2RenderingContext} gl
 * @param {Job} job
 * @param {AbortSignal} [signal]
 */
export async function preparePlanes(gl, job, signal) {
  const planes = job.route === "native" ? job.planes : planesOf(job, await decodeInWorker(job, signal));
  checkContext(gl);
  return planes;
}

/** @param {Job} job */
export const preparePlanesNow = (job) => (job.route === "native" ? job.planes : planesOf(job, atOnce(decodeLevels(job))));

/**
 * Gives the texture that is bound its storage and its contents.
 * @param {WebGL2RenderingContext} gl
 * @param {Job} job
 * @param {Plane[]} planes
 * @param {{ isSrgb: boolean, levels?: number }} options With more `levels` than the job has, WebGL makes the others.
 */
export function fillBoundTexture(gl, job, planes, { isSrgb, levels = job.layout.levels }) {
  const settings = [[gl.UNPACK_ALIGNMENT, 1], [gl.UNPACK_FLIP_Y_WEBGL, 0], [gl.UNPACK_PREMULTIPLY_ALPHA_WEBGL, 0]];
  // The engines remember what they last set.
  const saved = settings.map(([name]) => gl.getParameter(name));
  settings.forEach(([name, value]) => gl.pixelStorei(name, value));

  // A context that was lost has forgotten its extensions.
  extensionsFor(job.feature, job.layout.format)?.forEach((name) => gl.getExtension(name));

  const internalFormat = job.glFormats[Number(isSrgb)];
  const isArray = job.shape === "2d-array";
  const textureTarget = isArray ? gl.TEXTURE_2D_ARRAY : job.shape === "cube" ? gl.TEXTURE_CUBE_MAP : gl.TEXTURE_2D;
  allocate(gl, textureTarget, { ...job, layout: { ...job.layout, levels } }, internalFormat);
  for (const { level, z, width, height, data } of planes) {
    const target = job.shape === "cube" ? gl.TEXTURE_CUBE_MAP_POSITIVE_X + z : gl.TEXTURE_2D;
    if (!job.glUpload) {
      if (isArray) gl.compressedTexSubImage3D(gl.TEXTURE_2D_ARRAY, level, 0, 0, z, width, height, 1, internalFormat, data);
      else gl.compressedTexSubImage2D(target, level, 0, 0, width, height, internalFormat, data);
    } else {
      const [format, type] = [job.grey === "luminance" ? gl.LUMINANCE : job.glUpload[0], job.glUpload[1]];
      const values = asValues(data, type);
      if (isArray) gl.texSubImage3D(gl.TEXTURE_2D_ARRAY, level, 0, 0, z, width, height, 1, format, type, values);
      else gl.texSubImage2D(target, level, 0, 0, width, height, format, type, values);
    }
  }
  if (levels > job.layout.levels) gl.generateMipmap(textureTarget);
  settings.forEach(([name], index) => gl.pixelStorei(name, saved[index]));
}

/**
 * @param {WebGL2RenderingContext} gl
 * @param {number} target
 * @param {Job} job
 * @param {number} internalFormat
 */
function allocate(gl, target, job, internalFormat) {
  const isArray = job.shape === "2d-array";
  if (job.grey !== "luminance") {
    if (isArray) gl.texStorage3D(target, job.layout.levels, internalFormat, job.layout.width, job.layout.height, job.depthOrLayers);
    else gl.texStorage2D(target, job.layout.levels, internalFormat, job.layout.width, job.layout.height);
    return;
  }
  // WebGL has no swizzles, but this old format reads as grey. It can be allocated only level by level.
  const { LUMINANCE, UNSIGNED_BYTE } = gl;
  const faces = job.shape === "cube" ? [0, 1, 2, 3, 4, 5].map((face) => gl.TEXTURE_CUBE_MAP_POSITIVE_X + face) : [target];
  for (const { level, width, height } of job.planes.filter((plane) => plane.z === job.planes[0].z)) {
    if (isArray) gl.texImage3D(target, level, LUMINANCE, width, height, job.depthOrLayers, 0, LUMINANCE, UNSIGNED_BYTE, null);
    else faces.forEach((face) => gl.texImage2D(face, level, LUMINANCE, width, height, 0, LUMINANCE, UNSIGNED_BYTE, null));
  }
  gl.texParameteri(target, gl.TEXTURE_MAX_LEVEL, job.layout.levels - 1);
}
