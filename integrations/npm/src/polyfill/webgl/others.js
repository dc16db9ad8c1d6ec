// Calls in other formats, which a BC image forbids or which replace one.

import { isWebGl2 } from "../../webgl/context.js";
import { CUBE_FACES, INVALID_OPERATION, TEXTURE_CUBE_MAP, hasDepth } from "./constants.js";
import { demand } from "./errors.js";

/** @import { Emulation } from "./emulation.js" */
/** @import { Texture } from "./texture.js" */

/**
 * A call that writes a part of an image in any other format.
 * @param {Emulation} emulation
 * @param {{ is3d: boolean, target: number, level: number }} call
 * @param {number[]} counts Those that the browser looks at first. It refuses the call itself if one is negative.
 * @param {() => void} browser
 */
export function writeOther(emulation, { is3d, target, level }, counts, browser) {
  const isTargetRight = is3d === hasDepth(target) && target !== TEXTURE_CUBE_MAP;
  const image = isTargetRight && emulation.known(target)?.image(target, level);
  demand(!image || Math.min(...counts) < 0, INVALID_OPERATION, "the level is compressed in another format");
  browser();
}

/**
 * @param {Emulation} emulation
 * @param {number} target
 * @param {number} level
 * @param {() => void} browser Makes an image anew.
 */
export function defineOther(emulation, target, level, browser) {
  if (!emulation.known(target)?.image(target, level)) return browser();
  replace(emulation, target, browser, (texture) => texture.forget(target, level));
}

/**
 * @param {Emulation} emulation
 * @param {number} target
 * @param {() => void} browser Makes storage.
 */
export function storeOther(emulation, target, browser) {
  const handle = emulation.bound(target);
  if (handle) emulation.mutable.delete(handle);
  if (!emulation.known(target)?.hasImages) return browser();
  replace(emulation, target, browser, (texture) => texture.forgetLevels());
}

/**
 * @param {Emulation} emulation
 * @param {number} target
 * @param {() => void} browser
 */
export function generateMipmap(emulation, target, browser) {
  const [{ gl }, texture] = [emulation, CUBE_FACES.includes(target) ? undefined : emulation.known(target)];
  if (!texture?.hasImages) return browser();
  const [base, last] = isWebGl2(gl) ? [gl.TEXTURE_BASE_LEVEL, gl.TEXTURE_MAX_LEVEL].map((name) => gl.getTexParameter(target, name)) : [0, Infinity];
  const faces = target === TEXTURE_CUBE_MAP ? CUBE_FACES : [target];
  demand(!emulation.isImmutable(target) && !faces.some((face) => texture.image(face, base)), INVALID_OPERATION, "the texture is compressed");
  replace(emulation, target, browser, () => texture.forgetLevels(base + 1, last));
}

/**
 * @param {Emulation} emulation
 * @param {number} target
 * @param {() => void} browser
 * @param {(texture: Texture) => void} forget What the bound texture has lost, if the call succeeds.
 */
function replace(emulation, target, browser, forget) {
  const handle = emulation.bound(target);
  if (!emulation.errors.succeeds(browser) || !handle) return;
  forget(emulation.texture(handle, target));
  emulation.attachments.update(handle);
}
