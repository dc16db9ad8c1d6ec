// A cube's diffuse light, for PBR materials. Babylon would read the texture back for it, which it cannot do
// with a compressed one.

import { Constants } from "@babylonjs/core/Engines/constants.js";
import { CubeMapToSphericalPolynomialTools } from "@babylonjs/core/Misc/HighDynamicRange/cubemapToSphericalPolynomial.js";
import { FromHalfFloat } from "@babylonjs/core/Misc/halfFloat.js";
import { SphericalPolynomial } from "@babylonjs/core/Maths/sphericalPolynomial.js";
import { levelSize, planesOf } from "../job.js";
import { decodeInWorker } from "../workers.js";

/** @import { Job } from "../types.js" */

/** Diffuse light needs no more texels along a face. */
const SIDE = 32;

/**
 * @param {Job} job
 * @param {boolean} gammaSpace
 */
export async function diffuseLight(job, gammaSpace) {
  if (/^bc[45]/.test(job.info.format)) return new SphericalPolynomial();
  const isHdr = job.info.format.startsWith("bc6h");
  const level = Math.min(Math.max(Math.floor(Math.log2(job.width / SIDE)), 0), job.levels - 1);
  const planes = job.planes.filter((plane) => plane.level === level).map((plane) => ({ ...plane, level: 0 }));
  /** @type {Job} */
  const small = { ...job, ...levelSize(job, level), levels: 1, planes, output: "default", cellSide: 1, cellBytes: isHdr ? 8 : 4 };

  const size = Math.min(small.width, SIDE);
  const faces = Array.from({ length: 6 }, () => new Float32Array(4 * size * size));
  for (const { z, data } of planesOf(small, await decodeInWorker(small))) {
    const halves = new Uint16Array(data.buffer, data.byteOffset, data.length / 2);
    addScaledDown(faces[z], size, small.width, isHdr ? (at) => FromHalfFloat(halves[at]) : (at) => data[at] / 255);
  }
  const [right, left, up, down, front, back] = faces;
  const layout = { size, format: Constants.TEXTUREFORMAT_RGBA, type: Constants.TEXTURETYPE_FLOAT, gammaSpace };
  return CubeMapToSphericalPolynomialTools.ConvertCubeMapToSphericalPolynomial({ ...layout, right, left, up, down, front, back });
}

/**
 * @param {Float32Array} face
 * @param {number} size
 * @param {number} sourceSize
 * @param {(at: number) => number} valueAt
 */
function addScaledDown(face, size, sourceSize, valueAt) {
  const scale = size / sourceSize;
  for (let y = 0; y < sourceSize; y++) {
    for (let x = 0; x < sourceSize; x++) {
      const [from, to] = [4 * (y * sourceSize + x), 4 * (Math.floor(y * scale) * size + Math.floor(x * scale))];
      for (let channel = 0; channel < 3; channel++) face[to + channel] += valueAt(from + channel) * scale * scale;
    }
  }
}
