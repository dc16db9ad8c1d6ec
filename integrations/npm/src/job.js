// The parts of a job.

import { BcnError } from "./error.js";

/** @import { Cells, Job, Level, Plane, Work } from "./types.js" */

/** @param {Pick<Work, "hasBlocks" | "route">} work */
export const isTranscoded = (work) => work.hasBlocks && work.route !== "native";

/**
 * @param {Cells} cells
 * @param {boolean} isSrgb
 */
export const formatName = (cells, isSrgb) => cells.formats[Number(isSrgb)];

/**
 * The job for one of its levels alone. A volume has only its first.
 * @param {Job} job
 * @param {number} level
 * @returns {Job}
 */
export function oneLevel(job, level) {
  const planes = job.planes.filter((plane) => plane.level === level).map((plane) => ({ ...plane, level: 0 }));
  return { ...job, layout: { ...job.layout, width: planes[0].width, height: planes[0].height, levels: 1 }, planes };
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
  return Array.from({ length: job.layout.levels }, (_, level) => {
    const planes = job.planes.filter((plane) => plane.level === level);
    const [{ width, height, cellBytes }] = planes;
    return { width, height, images: planes.length, data: allocate(planes.length * cellBytes) };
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
    ends[plane.level] += plane.cellBytes;
    return { ...plane, data: levels[plane.level].data.subarray(start, ends[plane.level]) };
  });
}
