import { Loader } from "three";
import { checkOptions, looksLikeBc } from "../engine.js";
import { BcnError, checkAbort, isForeignFile } from "../error.js";
import { loadReader, loadWasm } from "../load.js";
import { toArray } from "../wasm.js";
import { Contents } from "./contents.js";
import { fetchFile } from "./fetch.js";
import { createFiller } from "./fillers.js";
import { loadForeign } from "./foreign.js";
import { BcnTexture, adopt, awaitContents, showContents, wishOf } from "./texture.js";

/** @import { LoadingManager, Texture, WebGLRenderer } from "three" */
/** @import { KTX2Loader } from "three/addons/loaders/KTX2Loader.js" */
/** @import { WebGPURenderer } from "three/webgpu" */
/** @import { EngineOptions } from "../engine.js" */
/** @import { Bytes } from "../types.js" */
/** @import { Filler } from "./fillers.js" */

/**
 * @typedef {object} ThreeOptions
 * @property {LoadingManager} [manager]
 * @property {KTX2Loader} [ktx2Loader] For KTX2 files that are not BC. By default, one is made.
 */

/** @typedef {EngineOptions & ThreeOptions} LoaderOptions */

/**
 * It is a `BcnTexture`, unless the file is not BC.
 * @typedef {Texture & Partial<Pick<BcnTexture, "bcn" | "isBcnTexture">>} LoadedTexture
 */

/** The key of what the glTF plugin knows before a file is parsed. */
export const USE = Symbol();

/**
 * Loads DDS, KTX and KTX2 files: 2D textures, arrays and cubes.
 * @extends {Loader<LoadedTexture>}
 */
export class BcnLoader extends Loader {
  /** @type {WebGPURenderer | WebGLRenderer | undefined} */
  #renderer;
  /** @type {LoaderOptions} */
  #options;
  /** @type {Promise<Filler> | undefined} */
  #filler;
  /** @type {Promise<KTX2Loader> | undefined} */
  #ownKtx2Loader;
  #aborter = new AbortController();

  /**
   * @param {WebGPURenderer | WebGLRenderer | LoadingManager} [renderer] Without one, every file is decoded in a worker.
   * @param {LoaderOptions} [options]
   */
  constructor(renderer, options = {}) {
    // Code that is written for any loader passes a manager.
    const isManager = Boolean(renderer) && "itemStart" in Object(renderer);
    super(isManager ? /** @type {LoadingManager} */ (renderer) : options.manager);
    checkOptions(options);
    this.#options = options;
    if (renderer && !isManager) this.detectSupport(/** @type {WebGLRenderer} */ (renderer));
  }

  /**
   * Gives the loader its renderer, and any options, where another library calls the constructor.
   * @param {WebGPURenderer | WebGLRenderer} renderer
   * @param {LoaderOptions} [options]
   */
  detectSupport(renderer, options = this.#options) {
    if (typeof renderer?.render !== "function") throw new BcnError("bad-argument", "BcnLoader takes the renderer");
    checkOptions(options);
    if (renderer !== this.#renderer || options.selfCheck !== this.#options.selfCheck) this.#filler = undefined;
    [this.#renderer, this.#options] = [renderer, options];
    return this;
  }

  /**
   * @param {string} url
   * @param {(texture: LoadedTexture) => void} [onLoad]
   * @param {(event: ProgressEvent) => void} [onProgress]
   * @param {(error: unknown) => void} [onError]
   * @returns {BcnTexture} It is empty until `onLoad` gets it.
   */
  load(url, onLoad, onProgress, onError = console.error) {
    const texture = this.#emptyTexture();
    const fill = async () => {
      adopt(texture, await this.#fetch(url, texture, onProgress));
      onLoad?.(texture);
    };
    this.#track(url, fill).catch(onError);
    return texture;
  }

  /**
   * @param {string} url
   * @param {(event: ProgressEvent) => void} [onProgress]
   * @returns {Promise<LoadedTexture>}
   */
  loadAsync(url, onProgress) {
    return new Promise((resolve, reject) => {
      this.#track(url, () => this.#fetch(url, this.#emptyTexture(), onProgress).then(resolve)).catch(reject);
    });
  }

  /**
   * The texture keeps `bytes`, so that it can be uploaded again.
   * @param {Bytes} bytes
   * @param {{ flipY?: boolean }} [options] `flipY` is as on a texture from a PNG file.
   * @returns {Promise<LoadedTexture>}
   */
  async parseAsync(bytes, options = {}) {
    const { isReadAsRed = false, settings = {} } = Reflect.get(options, USE) ?? {};
    return this.#parse(toArray(bytes), Object.assign(this.#emptyTexture(options.flipY), settings), this.#signal(), isReadAsRed);
  }

  /** Ends the loads that are under way, which fail with the code "aborted". So does the manager's `abort`. */
  abort() {
    this.#aborter.abort();
    this.#aborter = new AbortController();
    return this;
  }

  /** Frees the scratch memory, which a later upload would allocate anew. The loader and its textures stay usable. */
  dispose() {
    this.#filler?.then((filler) => filler.releaseScratch?.());
    this.#ownKtx2Loader?.then((loader) => loader.dispose());
    this.#ownKtx2Loader = undefined;
  }

  #emptyTexture(flipY = this.#options.orientation !== "stored") {
    return awaitContents(Object.assign(new BcnTexture(), { flipY }));
  }

  #signal() {
    const signals = [this.#aborter.signal, /** @type {any} */ (this.manager).abortController.signal];
    return AbortSignal.any?.(signals) ?? signals[0];
  }

  /**
   * Has the manager wait for the decoding as well.
   * @param {string} url
   * @param {() => Promise<unknown>} work
   */
  async #track(url, work) {
    this.manager.itemStart(url);
    try {
      await work();
    } catch (error) {
      // The manager has heard of a failed fetch already.
      if (!(error instanceof BcnError && error.code === "fetch-failed" && error.message.startsWith(url))) this.manager.itemError(url);
      throw error;
    } finally {
      this.manager.itemEnd(url);
    }
  }

  /**
   * @param {string} url
   * @param {BcnTexture} texture
   * @param {(event: ProgressEvent) => void} [onProgress]
   */
  async #fetch(url, texture, onProgress) {
    const signal = this.#signal();
    // The wasm comes beside the file. `#parse` hears if it fails.
    loadWasm().catch(() => {});
    return this.#parse(toArray(await fetchFile(url, this, { onProgress, signal })), texture, signal);
  }

  /**
   * @param {Uint8Array} file
   * @param {BcnTexture} texture
   * @param {AbortSignal} signal
   * @returns {Promise<Texture>} That texture, or one from three's own loaders.
   */
  async #parse(file, texture, signal, isReadAsRed = false) {
    const options = this.#options;
    const filler = await (this.#filler ??= createFiller(this.#renderer, options.selfCheck));
    try {
      await loadReader(file).catch((error) => Promise.reject(looksLikeBc(file) ? error : new BcnError("not-bc", error.message)));
      const contents = new Contents(file, { ...options, isReadAsRed }, filler);
      // The user can change the texture meanwhile.
      do await contents.prepare(wishOf(texture), signal);
      while (!contents.isPrepared(wishOf(texture)));
      return showContents(texture, contents);
    } catch (error) {
      if (!isForeignFile(error)) throw error;
      const foreign = await loadForeign(file, error, () => this.#ktx2Loader());
      checkAbort(signal);
      foreign.flipY &&= texture.flipY;
      return foreign;
    }
  }

  async #ktx2Loader() {
    const renderer = this.#renderer;
    if (this.#options.ktx2Loader) return this.#options.ktx2Loader;
    if (!renderer) throw new Error("KTX2Loader needs the renderer: call detectSupport");
    const create = async () => new (await import("three/addons/loaders/KTX2Loader.js")).KTX2Loader().detectSupport(renderer);
    return (this.#ownKtx2Loader ??= create());
  }
}
