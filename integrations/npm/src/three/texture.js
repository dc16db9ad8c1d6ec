// three allocates the texture as it does any other, in the colour space that it has by then, and we fill it.
// So clones, `dispose` and `needsUpdate` work as usual.

import {
  ClampToEdgeWrapping,
  CompressedTexture,
  CubeReflectionMapping,
  LinearFilter,
  LinearSRGBColorSpace,
  SRGBColorSpace,
  UnsignedByteType,
} from "three";
import { levelSize, textureBytes } from "../job.js";
import { FORMATS } from "./formats.js";

/** @import { Texture } from "three" */
/** @import { FileInfo, Job, Output, Route } from "../types.js" */

/**
 * @typedef {object} Contents
 * @property {Route} route
 * @property {(texture: Texture) => void} fill
 * @property {string} [internalFormat] Where three cannot work it out.
 */

/** @type {WeakMap<object, { job: Job, contents: Contents }>} By a texture's `source`, which clones share. */
const origins = new WeakMap();

/** A texture from `BcnLoader`. It belongs to that loader's renderer. */
export class BcnTexture extends CompressedTexture {
  /** What `flipY` was last set to. */
  #flipY = false;

  constructor() {
    super([], 0, 0);
    // three would flip the rows again if it read `true`.
    Object.defineProperty(this, "flipY", {
      get: () => false,
      set: (flipY) => {
        this.#flipY = flipY;
      },
    });

    /** @type {((texture: Texture) => void) | null} */
    let callback = null;
    const onUpdate = () => {
      origins.get(this.source)?.contents.fill(this);
      callback?.(this);
    };
    Object.defineProperty(this, "onUpdate", {
      get: () => onUpdate,
      set: (value) => {
        callback = value;
      },
    });
  }

  /**
   * How it reaches the GPU, and its memory there.
   * @returns {{ route: Route, output: Output, byteLength: number, info: FileInfo } | undefined}
   */
  get bcn() {
    const origin = origins.get(this.source);
    if (!origin) return undefined;
    const { job, contents } = origin;
    return { route: contents.route, output: job.output, byteLength: textureBytes(job), info: job.info };
  }

  /** @param {Texture} source */
  copy(source) {
    super.copy(source);
    if (source instanceof BcnTexture) this.#flipY = source.#flipY;
    const job = origins.get(this.source)?.job;
    return job ? Object.assign(this, kindOf(job)) : this;
  }

  /** Where the rows are not in the order that `flipY` asks for, this also takes v to 1 - v. */
  updateMatrix() {
    super.updateMatrix();
    const job = origins.get(this.source)?.job;
    if (job?.info.shape !== "2d" || job.isBottomUp === this.#flipY) return;
    const { elements } = this.matrix;
    [elements[1], elements[4], elements[7]] = [-elements[1], -elements[4], 1 - elements[7]];
  }
}

/**
 * What three's own classes for cubes and arrays add.
 * @param {Job} job
 */
function kindOf({ info: { shape } }) {
  if (shape === "cube") return { isCubeTexture: true, isCompressedCubeTexture: true };
  return shape === "2d-array" ? { isCompressedArrayTexture: true, wrapR: ClampToEdgeWrapping, layerUpdates: new Set() } : {};
}

/**
 * @param {Job} job
 * @param {Contents} contents
 * @param {boolean} flipY
 */
export function createTexture(job, contents, flipY) {
  const { width, height, info } = job;
  const [format, type = UnsignedByteType] = FORMATS[job.format];
  const mipmaps = Array.from({ length: job.levels }, (_, level) => levelSize(job, level));
  const shape =
    info.shape === "cube"
      ? { image: Array(6).fill({ width, height, mipmaps }), mapping: CubeReflectionMapping }
      : { image: { width, height, depth: job.depthOrLayers }, mipmaps };
  const texture = new BcnTexture();
  Object.assign(texture, kindOf(job), shape, { format, type, flipY, internalFormat: contents.internalFormat ?? null });
  if (job.levels === 1) texture.minFilter = LinearFilter;
  if (info.format.startsWith("bc6h")) texture.colorSpace = LinearSRGBColorSpace;
  if (job.isSrgb) texture.colorSpace = SRGBColorSpace;
  origins.set(texture.source, { job, contents });
  texture.source.dataReady = false;
  texture.needsUpdate = true;
  return texture;
}
