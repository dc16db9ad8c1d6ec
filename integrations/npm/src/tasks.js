// What a worker can do with a job.

import { decodeLevels } from "./cpu.js";
import { shrink } from "./shrink.js";

/** @typedef {keyof typeof TASKS} Task */

export const TASKS = { decode: decodeLevels, shrink };
