// The texture as three sees it. hooks.js says why that is a plain one.

import * as THREE from "three";
import { takeUploads } from "./hooks.js";

/** @import { Texture } from "three" */
/** @import { Job } from "../types.js" */
/** @import { Contents, Summary, Wish } from "./contents.js" */

/**
 * What a texture shares with its clones.
 * @typedef {object} Origin
 * @property {Contents} [contents]
 * @property {BcnTexture[]} [waiting] Until the file has come: the texture, and the clones made meanwhile.
 * @property {boolean} [wasDrawn] Whether three read the format meanwhile, and so built a shader for a 2D texture.
 * @property {boolean} [hasOwnFilter] Whether `minFilter` or `generateMipmaps` was set meanwhile, if only to its default.
 */

/** @type {WeakMap<object, Origin>} By a texture's `source`. */
const origins = new WeakMap();

/** The flags by which three tells the kinds of texture apart. */
const KINDS = /^is(Compressed|Data|Cube|Array)/;

/** A texture from `BcnLoader`. */
export class BcnTexture extends THREE.CompressedTexture {
  /** @readonly */
  isBcnTexture = true;

  constructor() {
    super([], 0, 0);
    Object.assign(this, { isCompressedTexture: false, flipY: true, generateMipmaps: true });
    this.addEventListener("dispose", () => origins.get(this.source)?.contents?.release());

    watch(this, "format", { read: "wasDrawn" });
    for (const name of ["minFilter", "generateMipmaps"]) watch(this, name, { written: "hasOwnFilter" });
  }

  /**
   * How it reaches the GPU, and its memory there.
   * @returns {Summary | undefined}
   */
  get bcn() {
    return origins.get(this.source)?.contents?.summary;
  }

  /** @param {Texture} source */
  copy(source) {
    const origin = origins.get(source.source);
    const { wasDrawn, hasOwnFilter } = origin ?? {};
    copyKind(super.copy(source), source);
    if (origin?.waiting) {
      Object.assign(origin, { wasDrawn, hasOwnFilter, waiting: [...origin.waiting, this] });
      // At this version, three draws without it.
      Object.assign(this, { version: 0 });
    }
    return this;
  }
}

/**
 * Notes in the texture's origin that a property is used.
 * @param {BcnTexture} texture
 * @param {string} name
 * @param {{ read?: "wasDrawn", written?: "hasOwnFilter" }} notes
 */
function watch(texture, name, { read, written }) {
  let value = Reflect.get(texture, name);
  const note = (/** @type {string | undefined} */ what) => what && Object.assign(origins.get(texture.source) ?? {}, { [what]: true });
  Object.defineProperty(texture, name, {
    get() {
      note(read);
      return value;
    },
    set(next) {
      note(written);
      value = next;
    },
  });
}

/** @type {Record<number, THREE.PixelFormat>} By the count of channels. */
const FORMATS = { 1: THREE.RedFormat, 2: THREE.RGFormat, 4: THREE.RGBAFormat };

/**
 * @param {Texture} texture
 * @returns {Wish}
 */
export function wishOf({ flipY, colorSpace, premultiplyAlpha, generateMipmaps, minFilter, source }) {
  const isSrgb = THREE.ColorManagement.getTransfer(colorSpace) === THREE.SRGBTransfer;
  const { waiting, hasOwnFilter } = origins.get(source) ?? {};
  // Left alone, a file of one level gets a filter that reads no mips.
  const readsMips = minFilter !== THREE.NearestFilter && minFilter !== THREE.LinearFilter && (!waiting || Boolean(hasOwnFilter));
  return { flipY, isSrgb, premultiplies: premultiplyAlpha, needsMips: generateMipmaps && readsMips };
}

/** @param {BcnTexture} texture */
export function awaitContents(texture) {
  origins.set(texture.source, { waiting: [texture] });
  return texture;
}

/**
 * @param {BcnTexture} texture
 * @param {Contents} contents They are prepared.
 */
export function showContents(texture, contents) {
  const { layout: { width, height, levels }, depthOrLayers: depth, shape, info } = /** @type {Job} */ (contents.job);
  const { renderer } = contents.filler;
  if (renderer) takeUploads(renderer, (candidate) => claimOf(candidate, renderer));
  const origin = origins.get(texture.source);
  const lacksMips = levels === 1 && !wishOf(texture).needsMips;
  if (shape !== "2d" && origin?.wasDrawn) {
    console.warn(`bcn-wgpu: this ${shape} texture was drawn before it had loaded, so three's shaders take it for 2D. Use loadAsync.`);
  }

  /** @param {number} first @param {number} count */
  const image = (first, count) => ({
    width,
    height,
    depth: count,
    get data() {
      return contents.plainTexels(wishOf(texture), first, count);
    },
  });
  const face = (/** @type {number} */ z) => ({ isDataTexture: true, width, height, image: image(z, 1) });
  texture.source.data = /** @type {any} */ (shape === "cube" ? [0, 1, 2, 3, 4, 5].map(face) : image(0, depth));

  const kind = {
    "2d": { isDataTexture: true },
    "2d-array": { isDataArrayTexture: true, flipY: false, wrapR: THREE.ClampToEdgeWrapping, layerUpdates: new Set(), clearLayerUpdates() {} },
    cube: { isCubeTexture: true, flipY: false, images: texture.source.data },
  }[/** @type {"2d"} */ (shape)];
  for (const waiting of stopWaiting(texture, contents)) {
    const type = contents.hasHalves ? THREE.HalfFloatType : THREE.UnsignedByteType;
    Object.assign(waiting, kind, { format: FORMATS[contents.channelCount], type, unpackAlignment: 1 });
    setUnlessChanged(waiting, {
      mapping: shape === "cube" ? THREE.CubeReflectionMapping : THREE.UVMapping,
      minFilter: lacksMips ? THREE.LinearFilter : THREE.LinearMipmapLinearFilter,
      colorSpace: info.colorSpace === "srgb" ? THREE.SRGBColorSpace : THREE.NoColorSpace,
    });
    if (info.format.startsWith("bc6h")) waiting.colorSpace = THREE.LinearSRGBColorSpace;
  }
  return texture;
}

/**
 * Makes a texture that was handed out empty into what the loader came to.
 * @param {BcnTexture} texture
 * @param {Texture} loaded That texture itself, or one from three's own loaders.
 */
export function adopt(texture, loaded) {
  if (loaded === texture) return;
  const { mipmaps, format, type, internalFormat, unpackAlignment } = loaded;
  texture.source.data = loaded.image;
  for (const waiting of stopWaiting(texture)) {
    Object.assign(copyKind(waiting, loaded), { mipmaps, format, type, internalFormat, unpackAlignment, flipY: loaded.flipY && waiting.flipY });
    setUnlessChanged(waiting, loaded);
  }
}

/**
 * Gives the texture and its clones.
 * @param {BcnTexture} texture
 * @param {Contents} [contents]
 */
function stopWaiting(texture, contents) {
  const { waiting = [] } = origins.get(texture.source) ?? {};
  origins.set(texture.source, { contents });
  waiting.forEach((clone) => (clone.needsUpdate = true));
  return waiting;
}

/** The settings of an empty texture that a file has a say in. */
const UNCHANGED = {
  mapping: THREE.UVMapping,
  minFilter: THREE.LinearMipmapLinearFilter,
  magFilter: THREE.LinearFilter,
  colorSpace: THREE.NoColorSpace,
  generateMipmaps: true,
  premultiplyAlpha: false,
};

/**
 * What the user set while the file was on its way stays.
 * @param {any} texture
 * @param {any} settings
 */
function setUnlessChanged(texture, settings) {
  for (const [name, unchanged] of Object.entries(UNCHANGED)) {
    if (texture[name] === unchanged && name in settings) texture[name] = settings[name];
  }
}

/**
 * Copies what three's classes for cubes, arrays and volumes add.
 * @template {Texture} Target
 * @param {Target} texture
 * @param {Texture} source
 */
function copyKind(texture, source) {
  const added = Object.keys(source).filter((name) => KINDS.test(name) || name === "wrapR" || name === "images");
  const layers = "layerUpdates" in source && { layerUpdates: new Set(), clearLayerUpdates() {} };
  return Object.assign(texture, Object.fromEntries(added.map((name) => [name, Reflect.get(source, name)])), layers);
}

/**
 * @param {any} texture
 * @param {unknown} renderer
 */
function claimOf(texture, renderer) {
  const contents = origins.get(texture.source)?.contents;
  if (!contents || contents.filler.renderer !== renderer) return undefined;
  const wish = wishOf(texture);
  return { key: contents.keyOf(wish), isSrgb: wish.isSrgb, upload: () => contents.upload(wish) };
}
