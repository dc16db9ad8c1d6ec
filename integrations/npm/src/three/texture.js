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
 * @property {boolean} needsRgba Whether three read the format meanwhile. It builds no shader anew for another.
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

    let { format, mapping } = this;
    Object.defineProperty(this, "format", {
      get() {
        const origin = origins.get(this.source);
        if (origin?.waiting) origin.needsRgba = true;
        return origin?.contents ? FORMATS[origin.contents.channelCount(wishOf(this))] : format;
      },
      set(value) {
        format = value;
      },
    });
    // WebGPURenderer shares shaders among materials whose textures have equal mappings, though their formats differ.
    // So with fewer than four channels, this has a fraction that three otherwise ignores.
    Object.defineProperty(this, "mapping", {
      get() {
        const contents = origins.get(this.source)?.contents;
        const isMarked = mapping === THREE.UVMapping && contents?.filler.renderer?.backend;
        return mapping + (isMarked ? (contents.channelCount(wishOf(this)) % 4) / 4 : 0);
      },
      set(value) {
        mapping = /** @type {any} */ (Math.floor(value));
      },
    });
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
    const needsRgba = origin?.needsRgba;
    copyKind(super.copy(source), source);
    if (origin?.waiting) {
      Object.assign(origin, { needsRgba, waiting: [...origin.waiting, this] });
      // At this version, three draws without it.
      Object.assign(this, { version: 0 });
    }
    return this;
  }
}

/** By the count of channels. */
const FORMATS = { 1: THREE.RedFormat, 2: THREE.RGFormat, 4: THREE.RGBAFormat };

/**
 * @param {Texture} texture
 * @returns {Wish}
 */
export function wishOf({ flipY, colorSpace, source }) {
  const isSrgb = THREE.ColorManagement.getTransfer(colorSpace) === THREE.SRGBTransfer;
  return { flipY, isSrgb, needsRgba: origins.get(source)?.needsRgba ?? false };
}

/** @param {BcnTexture} texture */
export function awaitContents(texture) {
  origins.set(texture.source, { waiting: [texture], needsRgba: false });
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
  if (shape !== "2d" && wishOf(texture).needsRgba) {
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
    Object.assign(waiting, kind, { type: contents.hasHalves ? THREE.HalfFloatType : THREE.UnsignedByteType, unpackAlignment: 1 });
    setUnlessChanged(waiting, {
      mapping: shape === "cube" ? THREE.CubeReflectionMapping : THREE.UVMapping,
      minFilter: levels === 1 ? THREE.LinearFilter : THREE.LinearMipmapLinearFilter,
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
  const { waiting = [], needsRgba = false } = origins.get(texture.source) ?? {};
  origins.set(texture.source, { contents, needsRgba });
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
  return { key: `${contents.keyOf(wish)} ${wish.isSrgb}`, isSrgb: wish.isSrgb, upload: () => contents.upload(wish) };
}
