// A cube's diffuse light, for PBR materials. Babylon would read the texture back for it, which it cannot do
// with a compressed one.

import { Constants } from "@babylonjs/core/Engines/constants.js";
import { CubeMapToSphericalPolynomialTools } from "@babylonjs/core/Misc/HighDynamicRange/cubemapToSphericalPolynomial.js";
import { oneLevel } from "../job.js";
import { SHRUNK_SIDE } from "../shrink.js";
import { inWorker } from "../workers.js";

/** @import { Job } from "../types.js" */

/**
 * @param {Job} job
 * @param {boolean} gammaSpace
 */
export async function diffuseLight(job, gammaSpace) {
  const level = Math.min(Math.max(Math.floor(Math.log2(job.layout.width / SHRUNK_SIDE)), 0), job.layout.levels - 1);
  // Formats that lack this output have four channels already.
  const [{ width: size, data }] = await inWorker("shrink", { ...oneLevel(job, level), output: "rgba8", hasBlocks: false });

  const faceAt = (/** @type {number} */ face) => new Float32Array(data.buffer, face * 16 * size * size, 4 * size * size);
  const [right, left, up, down, front, back] = [0, 1, 2, 3, 4, 5].map(faceAt);
  const layout = { size, format: Constants.TEXTUREFORMAT_RGBA, type: Constants.TEXTURETYPE_FLOAT, gammaSpace };
  return CubeMapToSphericalPolynomialTools.ConvertCubeMapToSphericalPolynomial({ ...layout, right, left, up, down, front, back });
}
