// Babylon's interface for texture loaders.

import { Logger } from "@babylonjs/core/Misc/logger.js";
import { BcnError } from "../error.js";
import { open } from "../wasm.js";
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
   */
  loadData(...parameters) {
    const [file, texture, callback] = parameters;
    const opened = this.#open([file], texture, "2d");
    if (!opened) return this.#fallback.loadData(...parameters);
    const { job, filler } = opened;
    // What could not be turned over in its blocks is turned by the texture's matrix.
    texture._invertVScale = job.isBottomUp !== texture.invertY;
    filler.prepare(job, texture).then(
      (fill) => fill && callback(job.width, job.height, job.levels > 1, true, fill),
      (error) => {
        Logger.Error(`${texture.url}: ${error.message}`);
        callback(0, 0, false, false, () => {}, true);
      },
    );
  }

  /** @param {Parameters<IInternalTextureLoader["loadCubeData"]>} parameters */
  async loadCubeData(...parameters) {
    const [data, texture, , onLoad, onError] = parameters;
    const files = Array.isArray(data) ? data : [data];
    try {
      const opened = this.#open(files, texture, Array.isArray(data) ? "2d" : "cube");
      if (!opened && Array.isArray(data) && !this.#fallback.supportCascades) {
        throw new BcnError("not-bc", "only BC faces can come from six KTX files");
      }
      if (!opened) return this.#fallback.loadCubeData(...parameters);
      const { job, filler } = opened;
      const sphericalPolynomial = await diffuseLight(job, texture._gammaSpace ?? true);
      const fill = await filler.prepare(job, texture);
      if (!fill) return;
      fill();
      Object.assign(texture, { width: job.width, height: job.height, baseWidth: job.width, baseHeight: job.height });
      texture.getEngine()._setCubeMapTextureParams(texture, job.levels > 1, job.levels - 1);
      texture._sphericalPolynomial = sphericalPolynomial;
      texture.isReady = true;
      texture.onLoadedObservable.notifyObservers(texture);
      texture.onLoadedObservable.clear();
      onLoad?.({ isDDS: true, width: job.width, info: { sphericalPolynomial }, data, texture });
    } catch (error) {
      onError?.(error instanceof Error ? error.message : `${error}`, error);
    }
  }

  /**
   * Gives nothing where Babylon's own loader is to have the files.
   * @param {ArrayBufferView[]} files One, or the six faces of a cube.
   * @param {InternalTexture} texture
   * @param {"2d" | "cube"} shape Of each file.
   * @returns {{ job: Job, filler: Filler } | undefined}
   */
  #open(files, texture, shape) {
    if (this.#wasmError) throw this.#wasmError;
    const { compress, skipLevels, selfCheck } = this.#options;
    const filler = fillerFor(texture.getEngine(), selfCheck);
    if (!filler) return undefined;
    // As with a PNG file, the shaders undo sRGB unless the texture asks for a sampler that does.
    const colorSpace = texture._useSRGBBuffer ? "srgb" : "linear";
    const bottomUp = texture.isCube ? undefined : texture.invertY;
    let jobs;
    try {
      jobs = files.map((file) => open(file, { device: filler.profile(), compress, skipLevels, fitDevice: true, colorSpace, bottomUp }));
    } catch (error) {
      if (error instanceof BcnError && error.code === "not-bc") return undefined;
      throw error;
    }
    const misfit = jobs.find((job) => job.info.shape !== shape);
    if (misfit) throw new BcnError("unsupported", `the texture needs a ${shape} file, and this one is ${misfit.info.shape}`);

    let job = jobs.length === 1 ? jobs[0] : joinFaces(jobs);
    if (!texture.generateMipMaps) job = { ...job, levels: 1, planes: job.planes.filter((plane) => plane.level === 0) };
    texture.generateMipMaps = job.levels > 1;
    texture._useSRGBBuffer &&= job.hasSrgb;
    if (job.info.format.startsWith("bc6h")) texture._gammaSpace = false;
    return { job, filler };
  }
}

/**
 * @param {Job[]} faces
 * @returns {Job}
 */
function joinFaces(faces) {
  const [first] = faces;
  const describe = (/** @type {Job} */ job) => `${job.info.format} as ${job.format}, ${job.width}x${job.height}, ${job.levels} levels`;
  const odd = faces.find((face) => describe(face) !== describe(first) || face.width !== face.height);
  if (odd) throw new BcnError("unsupported", `a cube's faces must be square and alike, but one is ${describe(odd)}`);
  const planes = faces.flatMap((face, z) => face.planes.map((plane) => ({ ...plane, z }))).sort((a, b) => a.level - b.level);
  return { ...first, info: { ...first.info, shape: "cube", faces: [0, 1, 2, 3, 4, 5] }, depthOrLayers: 6, planes };
}
