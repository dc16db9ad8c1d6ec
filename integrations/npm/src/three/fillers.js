// Filling the textures of three's two renderers, one of which has two backends.

import { formatName } from "../job.js";
import { webGlProfile } from "../webgl/context.js";
import { fillBoundTexture, preparePlanes, preparePlanesNow } from "../webgl/fill.js";
import { WebGpuBackend } from "../webgpu/backend.js";
import { slicesFor } from "../webgpu/fill.js";

/** @import { Means } from "../engine.js" */
/** @import { Job, Plane, Profile, Route } from "../types.js" */
/** @import { Filling } from "../webgpu/fill.js" */

/**
 * All that is left to do for a texture.
 * @typedef {object} Upload
 * @property {Job} job
 * @property {Route} route
 * @property {(isSrgb: boolean, texture?: any) => void} fill On WebGL it allocates and fills the texture that is bound.
 * @property {(isSrgb: boolean) => string} [format] On WebGPU, the format to allocate.
 * @property {() => Upload | undefined} [turned] The same upside down, if that takes no decoding.
 */

/**
 * Without a renderer it has none of these.
 * @typedef {object} Filler
 * @property {any} [renderer]
 * @property {Means["grey"]} [grey] three's nodes read a texture of one channel as a number, which is grey.
 * @property {() => Profile} [profile]
 * @property {(job: Job, signal: AbortSignal) => Promise<Upload>} [prepare]
 * @property {(job: Job) => Upload} [prepareNow]
 * @property {() => void} [releaseScratch]
 */

/**
 * @param {any} renderer
 * @param {boolean} [selfCheck]
 * @returns {Promise<Filler>}
 */
export async function createFiller(renderer, selfCheck) {
  if (!renderer) return {};
  if (renderer.isWebGLRenderer) return { renderer, grey: "luminance", ...webGlFiller(renderer.getContext()) };
  await renderer.init();
  const { gl, device } = renderer.backend;
  return { renderer, grey: "shader", ...(device ? webGpuFiller(new WebGpuBackend(device, { selfCheck })) : webGlFiller(gl)) };
}

/**
 * @param {WebGpuBackend} backend
 * @returns {Filler}
 */
function webGpuFiller(backend) {
  /** @type {(job: Job, filling: Filling) => Upload} */
  const upload = (job, filling) => ({
    job,
    route: filling.route,
    format: (isSrgb) => formatName(job, isSrgb),
    fill(_, texture) {
      backend.fillNow(job, filling, texture).catch((error) => console.error(`bcn-wgpu: a texture stays empty, because ${error.message}`));
      backend.scratch.releaseWhenIdle();
    },
  });
  return {
    profile: () => backend.profile,
    async prepare(job, signal) {
      const filling = await backend.prepare(job, { isAtOnce: true, signal });
      backend.scratch.releaseWhenIdle();
      return upload(job, filling);
    },
    prepareNow: (job) => upload(job, slicesFor(backend, job)),
    releaseScratch: () => backend.scratch.release(),
  };
}

/**
 * @param {WebGL2RenderingContext} gl
 * @returns {Filler}
 */
function webGlFiller(gl) {
  /** @type {(job: Job, planes: Plane[], flipY?: boolean) => Upload} */
  const upload = (job, planes, flipY = false) => ({
    job,
    route: job.route,
    fill: (isSrgb) => fillBoundTexture(gl, job, planes, { isSrgb, flipY }),
    turned: () => (!job.hasBlocks ? upload(job, planes, !flipY) : undefined),
  });
  return {
    profile: () => webGlProfile(gl),
    prepare: async (job, signal) => upload(job, await preparePlanes(gl, job, signal)),
    prepareNow: (job) => upload(job, preparePlanesNow(job)),
  };
}
