// The sizes of a job's parts.

import { BcnError } from "./error.js";

/** @import { Job, Level, Plane } from "./types.js" */

/**
 * @param {Job} job
 * @param {{ width: number, height: number }} size
 */
export const imageBytes = (job, { width, height }) => Math.ceil(width / job.cellSide) * Math.ceil(height / job.cellSide) * job.cellBytes;

/**
 * @param {Job} job
 * @param {number} level
 */
export const levelSize = (job, level) => ({ width: Math.max(job.width >> level, 1), height: Math.max(job.height >> level, 1) });

/**
 * The memory of its texture, without what a driver adds.
 * @param {Job} job
 */
export function textureBytes(job) {
  const stored = job.planes.reduce((sum, plane) => sum + imageBytes(job, plane), 0);
  return job.shape === "cube" ? (stored / job.info.faces.length) * 6 : stored;
}

/**
 * @param {Job} job
 * @param {boolean} isSrgb
 */
export const formatName = (job, isSrgb) => (isSrgb && job.hasSrgb ? `${job.format}-srgb` : job.format);

/**
 * The job for one of its levels alone.
 * @param {Job} job
 * @param {number} level
 * @returns {Job}
 */
export function oneLevel(job, level) {
  const planes = job.planes.filter((plane) => plane.level === level).map((plane) => ({ ...plane, level: 0 }));
  return { ...job, ...levelSize(job, level), levels: 1, planes };
}

/** @param {number} length */
export function allocate(length) {
  try {
    return new Uint8Array(length);
  } catch (error) {
    throw new BcnError("out-of-memory", `${length} bytes could not be allocated`, error);
  }
}

/**
 * Room for a job's cells.
 * @param {Job} job
 * @returns {Level[]}
 */
export function allocateLevels(job) {
  return Array.from({ length: job.levels }, (_, level) => {
    const [size, images] = [levelSize(job, level), job.planes.filter((plane) => plane.level === level).length];
    return { ...size, images, data: allocate(images * imageBytes(job, size)) };
  });
}

/**
 * The job's planes, with their parts of `levels` as data.
 * @param {Job} job
 * @param {Level[]} levels
 * @returns {Plane[]}
 */
export function planesOf(job, levels) {
  const ends = levels.map(() => 0);
  return job.planes.map((plane) => {
    const start = ends[plane.level];
    ends[plane.level] += imageBytes(job, plane);
    return { ...plane, data: levels[plane.level].data.subarray(start, ends[plane.level]) };
  });
}
