// Filling the textures of three's two renderers, one of which has two backends.

import { formatName } from "../job.js";
import { webGlProfile } from "../webgl/context.js";
import { fillBoundTexture, preparePlanes, preparePlanesNow } from "../webgl/fill.js";
import { WebGpuBackend } from "../webgpu/backend.js";
import { slicesFor, withCells } from "../webgpu/fill.js";
import { canTakeUploads } from "./hooks.js";
import { upsideDown } from "./retouch.js";

/** @import { Means } from "../engine.js" */
/** @import { Job, Plane, Profile, Route } from "../types.js" */
/** @import { Filling } from "../webgpu/fill.js" */

/**
 * All that is left to do for a texture.
 * @typedef {object} Upload
 * @property {Job} job
 * @property {Route} route
 * @property {(settings: { isSrgb: boolean, levels?: number }, texture?: any) => void} fill On WebGL it allocates and fills the
 *   texture that is bound.
 * @property {(isSrgb: boolean) => string} [format] On WebGPU, the format to allocate.
 * @property {() => Upload | undefined} [turned] The same upside down, if that takes no decoding.
 */

/**
 * Without a renderer whose uploads we can take, it has none of these.
 * @typedef {object} Filler
 * @property {any} [renderer]
 * @property {Means["grey"]} [grey]
 * @property {() => Profile} [profile]
 * @property {(job: Job, signal: AbortSignal) => Promise<Upload>} [prepare]
 * @property {(job: Job) => Upload} [prepareNow]
 * @property {(job: Job, planes: Plane[]) => Upload} [ofTexels]
 * @property {() => void} [releaseScratch]
 */

/**
 * @param {any} renderer
 * @param {boolean} [selfCheck]
 * @returns {Promise<Filler>}
 */
export async function createFiller(renderer, selfCheck) {
  if (!renderer) return {};
  await renderer.init?.();
  if (!canTakeUploads(renderer)) return {};
  const { gl, device } = renderer.backend ?? { gl: renderer.getContext() };
  return { renderer, ...(device ? webGpuFiller(new WebGpuBackend(device, { selfCheck })) : webGlFiller(gl)) };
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
      if (job.grey === "swizzle") {
        const createView = texture.createView.bind(texture);
        texture.createView = (/** @type {object} */ descriptor) => createView({ ...descriptor, swizzle: "rrr1" });
      }
      backend.fillNow(job, filling, texture).catch((error) => console.error(`bcn-wgpu: a texture stays empty, because ${error.message}`));
      backend.scratch.releaseWhenIdle();
    },
  });
  return {
    grey: backend.device.features.has("texture-component-swizzle") ? "swizzle" : undefined,
    profile: () => backend.profile,
    async prepare(job, signal) {
      const filling = await backend.prepare(job, { isAtOnce: true, signal });
      backend.scratch.releaseWhenIdle();
      return upload(job, filling);
    },
    prepareNow: (job) => upload(job, slicesFor(backend, job)),
    ofTexels: (job, planes) => upload(job, { route: "reference", slices: withCells(backend, job, planes) }),
    releaseScratch: () => backend.scratch.release(),
  };
}

/**
 * @param {WebGL2RenderingContext} gl
 * @returns {Filler}
 */
function webGlFiller(gl) {
  /** @type {(job: Job, planes: Plane[]) => Upload} */
  const upload = (job, planes) => ({
    job,
    route: job.route,
    fill: (settings) => fillBoundTexture(gl, job, planes, settings),
    turned: () => (job.hasBlocks ? undefined : upload(job, planes.map(upsideDown))),
  });
  return {
    grey: "luminance",
    ofTexels: upload,
    profile: () => webGlProfile(gl),
    prepare: async (job, signal) => upload(job, await preparePlanes(gl, job, signal)),
    prepareNow: (job) => upload(job, preparePlanesNow(job)),
  };
}
