// What the page believes one of its textures to hold.

import { cellsOfChoice } from "../../convert.js";
import { blocksOf, bytesOf } from "../../formats.js";
import { CUBE_FACES } from "./constants.js";

/** @import { Choice } from "../../types.js" */
/** @import { Blanks } from "../blanks.js" */
/** @import { Account } from "../memory.js" */
/** @import { GlFormat } from "./extensions.js" */

/**
 * One level of a texture or of a cube's face, which the page made in a BC format.
 * @typedef {{ glFormat: GlFormat, size: number[], choice: Choice }} Image
 */

/**
 * @param {number} target Of an image.
 * @param {number} level
 */
const keyOf = (target, level) => 6 * level + Math.max(CUBE_FACES.indexOf(target), 0);

export class Texture {
  /** @type {Map<number, Image>} */
  #images = new Map();
  /** @type {Blanks | undefined} */
  blanks;

  /**
   * @param {number} target What it is bound to.
   * @param {Account} account
   */
  constructor(target, account) {
    this.target = target;
    this.account = account;
  }

  get hasImages() {
    return this.#images.size > 0;
  }

  /**
   * @param {number} target
   * @param {number} level
   */
  image(target, level) {
    return this.#images.get(keyOf(target, level));
  }

  /**
   * @param {number} target
   * @param {number} level
   * @param {Image} image
   */
  define(target, level, image) {
    this.#remove(keyOf(target, level));
    this.#images.set(keyOf(target, level), image);
    this.#count(image, 1);
  }

  /**
   * @param {number} target
   * @param {number} level
   */
  forget(target, level) {
    this.#remove(keyOf(target, level));
  }

  /** In all faces. */
  forgetLevels(first = 0, last = Infinity) {
    for (const key of this.#images.keys()) if (key >= 6 * first && key < 6 * (last + 1)) this.#remove(key);
  }

  /** @param {number} key */
  #remove(key) {
    const image = this.#images.get(key);
    if (image) this.#count(image, -1);
    this.#images.delete(key);
  }

  /**
   * @param {Image} image
   * @param {number} sign
   */
  #count({ glFormat, size, choice }, sign) {
    this.account.add({ bytes: sign * bytesOf(cellsOfChoice(glFormat.format, choice).given, size), bcBytes: sign * bytesOf(blocksOf(glFormat.format), size) });
  }
}
