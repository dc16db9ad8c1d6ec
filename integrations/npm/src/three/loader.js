import { FileLoader, Loader } from "three";
import { BcnError, fetchFailed, isForeignFile } from "../error.js";
import { loadWasm, open, toArray } from "../wasm.js";
import { loadForeign } from "./foreign.js";
import { createFiller } from "./renderers.js";
import { createTexture } from "./texture.js";

/** @import { LoadingManager, Texture, WebGLRenderer } from "three" */
/** @import { KTX2Loader } from "three/addons/loaders/KTX2Loader.js" */
/** @import { WebGPURenderer } from "three/webgpu" */
/** @import { Bytes } from "../types.js" */
/** @import { Filler } from "./renderers.js" */

/**
 * @typedef {object} LoaderOptions
 * @property {boolean} [compress] Gives up exactness for ASTC, EAC or RGB9E5, where the device lacks BC.
 * @property {number} [skipLevels] Leaves out so many of the largest levels, as are those too large for the device.
 * @property {boolean} [selfCheck] Unless it is `false`, each kernel is compared with the CPU before its first use.
 * @property {LoadingManager} [manager]
 * @property {KTX2Loader} [ktx2Loader] For KTX2 files that are not BC. By default, one is made.
 */

/**
 * Loads DDS, KTX and KTX2 files: 2D textures, arrays and cubes.
 * @extends {Loader<Texture>}
 */
export class BcnLoader extends Loader {
  #renderer;
  #options;
  /** @type {Promise<Filler> | undefined} */
  #filler;
  /** @type {Promise<KTX2Loader> | undefined} */
  #ownKtx2Loader;

  /**
   * @param {WebGPURenderer | WebGLRenderer} renderer
   * @param {LoaderOptions} [options]
   */
  constructor(renderer, options = {}) {
    super(options.manager);
    if (typeof renderer?.render !== "function") throw new BcnError("bad-argument", "BcnLoader takes the renderer");
    this.#renderer = renderer;
    this.#options = options;
  }

  /**
   * Like `KTX2Loader`'s, it returns no texture, because the file decides its kind.
   * @param {string} url
   * @param {(texture: Texture) => void} [onLoad]
   * @param {(event: ProgressEvent) => void} [onProgress]
   * @param {(error: unknown) => void} [onError]
   */
  load(url, onLoad, onProgress, onError = console.error) {
    const files = new FileLoader(this.manager).setResponseType("arraybuffer").setPath(this.path);
    files.setRequestHeader(this.requestHeader).setWithCredentials(this.withCredentials);
    // The manager must wait for the decoding as well.
    this.manager.itemStart(url);
    files
      .loadAsync(url, onProgress)
      .then(
        (bytes) => this.parseAsync(/** @type {ArrayBuffer} */ (bytes)).catch((error) => {
          this.manager.itemError(url);
          throw error;
        }),
        (error) => Promise.reject(fetchFailed(url, error)),
      )
      .then(onLoad, onError)
      .finally(() => this.manager.itemEnd(url));
  }

  /**
   * The texture keeps `bytes`, so that it can be uploaded again.
   * @param {Bytes} bytes
   * @param {{ flipY?: boolean }} [options] `flipY` is as on a texture from a PNG file, and true by default.
   * @returns {Promise<Texture>} A `BcnTexture`, unless the file is not BC.
   */
  async parseAsync(bytes, { flipY = true } = {}) {
    const { compress, skipLevels, selfCheck } = this.#options;
    const [filler] = await Promise.all([(this.#filler ??= createFiller(this.#renderer, selfCheck)), loadWasm()]);
    let job;
    try {
      job = open(bytes, { device: filler.profile(), compress, skipLevels, fitDevice: true, bottomUp: flipY });
    } catch (error) {
      if (!isForeignFile(error)) throw error;
      return loadForeign(toArray(bytes), error, () => this.#ktx2Loader());
    }
    if (!["2d", "2d-array", "cube"].includes(job.info.shape)) {
      throw new BcnError("unsupported", `the loader makes 2D textures, arrays and cubes, and this file is ${job.info.shape}`);
    }
    return createTexture(job, await filler.prepare(job), flipY);
  }

  /** Frees the scratch memory, which a later upload would allocate anew. The loader and its textures stay usable. */
  dispose() {
    this.#filler?.then((filler) => filler.releaseScratch?.());
    this.#ownKtx2Loader?.then((loader) => loader.dispose());
    this.#ownKtx2Loader = undefined;
  }

  async #ktx2Loader() {
    const create = async () => new (await import("three/addons/loaders/KTX2Loader.js")).KTX2Loader().detectSupport(this.#renderer);
    return this.#options.ktx2Loader ?? (this.#ownKtx2Loader ??= create());
  }
}
