// Babylon's interface for texture loaders.

import { Logger } from "@babylonjs/core/Misc/logger.js";
import { reworked } from "../blocks.js";
import { looksLikeBc, openForEngine, swizzleOf } from "../engine.js";
import { BcnError, warnOnce } from "../error.js";
import { oneLevel } from "../job.js";
import { loadWasm } from "../load.js";
import { inSlices } from "../pace.js";
import { lacksInflaters, toArray } from "../wasm.js";
import { fillerFor } from "./engines.js";
import { diffuseLight } from "./irradiance.js";

/** @import { IInternalTextureLoader } from "@babylonjs/core/Materials/Textures/Loaders/internalTextureLoader.js" */
/** @import { InternalTexture } from "@babylonjs/core/Materials/Textures/internalTexture.js" */
/** @import { Job } from "../types.js" */
/** @import { Filler } from "./engines.js" */
/** @import { LoaderOptions } from "./index.js" */

/** @implements {IInternalTextureLoader} */
export class TextureLoader {
  supportCascades = true;
  #options;
  #fallback;
  #wasmError;

  /**
   * @param {LoaderOptions} options
   * @param {IInternalTextureLoader} fallback Babylon's own loader.
   * @param {unknown} wasmError
   */
  constructor(options, fallback, wasmError) {
    this.#options = options;
    this.#fallback = fallback;
    this.#wasmError = wasmError;
  }

  /**
   * Only what this throws at once reaches the texture's `onError` with its cause.
   * @param {Parameters<IInternalTextureLoader["loadData"]>} parameters
   * @returns {void}
   */
  loadData(...parameters) {
    const [file, texture, callback] = parameters;
    const fail = (/** @type {Error} */ error) => {
      Logger.Error(`${texture.url}: ${error.message}`);
      callback(0, 0, false, false, () => {}, true);
    };
    if (this.#lacksInflaters([file])) return void loadWasm("inflaters").then(() => this.loadData(...parameters)).catch(fail);
    const opened = this.#open([file], texture, "2d");
    if (!opened) return this.#fallback.loadData(...parameters);
    const load = async () => {
      const job = await opened.job;
      const fill = await opened.filler.prepare(job, texture);
      if (fill) callback(job.layout.width, job.layout.height, job.layout.levels > 1, true, fill);
      else stopWaitingFor(texture);
    };
    load().catch(fail);
  }

  /** @param {Parameters<IInternalTextureLoader["loadCubeData"]>} parameters */
  async loadCubeData(...parameters) {
    const [data, texture, , onLoad, onError] = parameters;
    const files = Array.isArray(data) ? data : [data];
    try {
      if (this.#lacksInflaters(files)) await loadWasm("inflaters");
      const opened = this.#open(files, texture, Array.isArray(data) ? "2d" : "cube");
      if (!opened && Array.isArray(data) && !this.#fallback.supportCascades) {
        throw new BcnError("not-bc", "only BC faces can come from six KTX files");
      }
      if (!opened) return this.#fallback.loadCubeData(...parameters);
      const job = await opened.job;
      const sphericalPolynomial = await diffuseLight(job, texture._gammaSpace ?? true);
      const fill = await opened.filler.prepare(job, texture);
      if (!fill) return stopWaitingFor(texture);
      fill();
      Object.assign(texture, { width: job.layout.width, height: job.layout.height, baseWidth: job.layout.width, baseHeight: job.layout.height });
      texture.getEngine()._setCubeMapTextureParams(texture, job.layout.levels > 1, job.layout.levels - 1);
      texture._sphericalPolynomial = sphericalPolynomial;
      texture.isReady = true;
      texture.onLoadedObservable.notifyObservers(texture);
      texture.onLoadedObservable.clear();
      onLoad?.({ isDDS: true, width: job.layout.width, info: { sphericalPolynomial }, data, texture });
    } catch (error) {
      onError?.(error instanceof Error ? error.message : `${error}`, error);
    }
  }

  /** @param {ArrayBufferView[]} files KTX2 may come under the name of DDS. */
  #lacksInflaters(files) {
    return !this.#wasmError && files.some(lacksInflaters);
  }

  /**
   * Gives nothing where Babylon's own loader is to have the files.
   * @param {ArrayBufferView[]} files One, or the six faces of a cube.
   * @param {InternalTexture} texture
   * @param {"2d" | "cube"} shape Of each file.
   * @returns {{ job: Promise<Job>, filler: Filler } | undefined}
   */
  #open(files, texture, shape) {
    const filler = fillerFor(texture.getEngine(), this.#options.selfCheck);
    if (!filler || (this.#wasmError && !looksLikeBc(toArray(files[0])))) return undefined;
    if (this.#wasmError) throw this.#wasmError;
    // As with a PNG file, the shaders undo sRGB unless the texture asks for a sampler that does.
    const colorSpace = texture._useSRGBBuffer ? "srgb" : "linear";
    const means = { grey: texture._useSRGBBuffer ? undefined : filler.grey };
    const bottomUp = texture.isCube || this.#options.orientation === "stored" ? undefined : texture.invertY;
    const openers = files.map((file) => (overrides = {}) => {
      const job = openForEngine(toArray(file), this.#options, means, { device: filler.profile(), colorSpace, bottomUp, ...overrides });
      if (job.shape !== shape) throw new BcnError("unsupported", `the texture needs a ${shape} file, and this one is ${job.shape}`);
      if (swizzleOf(job.info, this.#options)) warnOnce(`a texture's colours are false, because its file's swizzle ${job.info.swizzle} is not applied in Babylon`);
      return texture.generateMipMaps ? job : oneLevel(job, 0);
    });
    try {
      const steps = openers.map((reopen) => reworked(reopen(), reopen));
      return { job: Promise.all(steps.map((work) => inSlices(work))).then((jobs) => adapt(texture, jobs)), filler };
    } catch (error) {
      if (error instanceof BcnError && error.code === "not-bc") return undefined;
      throw error;
    }
  }
}

/**
 * Tells the texture what its files turned out to hold.
 * @param {InternalTexture} texture
 * @param {Job[]} jobs
 */
function adapt(texture, jobs) {
  const job = jobs.length === 1 ? jobs[0] : joinFaces(jobs);
  // `generateMipMaps` must stay as it was asked for, since Babylon's cache compares it.
  texture.useMipMaps = job.layout.levels > 1;
  texture._useSRGBBuffer &&= job.hasSrgb;
  if (job.layout.format.startsWith("bc6h")) texture._gammaSpace = false;
  return job;
}

/**
 * A scene waits until a texture's loader calls back, which for a disposed one would make it anew.
 * @param {InternalTexture} texture
 */
function stopWaitingFor(texture) {
  const { scenes, _virtualScenes } = texture.getEngine();
  for (const scene of [...scenes, ..._virtualScenes]) scene.removePendingData(texture);
}

/**
 * @param {Job[]} faces
 * @returns {Job}
 */
function joinFaces(faces) {
  const [first] = faces;
  const describe = (/** @type {Job} */ job) => `${job.info.format} as ${job.formats[0]}, ${job.layout.width}x${job.layout.height}, ${job.layout.levels} levels`;
  const odd = faces.find((face) => describe(face) !== describe(first) || face.layout.width !== face.layout.height);
  if (odd) throw new BcnError("unsupported", `a cube's faces must be square and alike, but one is ${describe(odd)}`);
  const planes = faces.flatMap((face, z) => face.planes.map((plane) => ({ ...plane, z }))).sort((a, b) => a.level - b.level);
  return { ...first, shape: "cube", layout: { ...first.layout, shape: "cube", faces: [0, 1, 2, 3, 4, 5] }, depthOrLayers: 6, planes };
}
