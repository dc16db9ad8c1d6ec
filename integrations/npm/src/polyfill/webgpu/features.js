// The two features, and sets of features that a page cannot tell from the browser's.

import { NATIVE_FEATURES } from "../../native.js";

export const [BC, SLICED_3D] = ["texture-compression-bc", "texture-compression-bc-sliced-3d"];
export const FEATURES = [BC, SLICED_3D];

/**
 * @param {GPUSupportedFeatures} native
 * @param {string[]} names
 * @returns {GPUSupportedFeatures}
 */
export function featureSet(native, names) {
  const set = new Set(names);
  const members = {
    size: set.size,
    has: (/** @type {string} */ name) => set.has(`${name}`),
    keys: () => set.keys(),
    values: () => set.values(),
    entries: () => set.entries(),
    forEach: (/** @type {Function} */ visit, /** @type {unknown} */ self) => set.forEach((name) => visit.call(self, name, name, features)),
    [Symbol.iterator]: () => set.values(),
    [NATIVE_FEATURES]: native,
  };
  const features = Object.create(Object.setPrototypeOf(members, Object.getPrototypeOf(native)));
  return features;
}
