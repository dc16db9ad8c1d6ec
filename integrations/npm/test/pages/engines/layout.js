/** A texture of 64x64 is drawn once at the size of each of its levels, from left to right. */
export const SQUARES = [64, 32, 16, 8, 4, 2, 1].map((side) => ({ left: 128 - 2 * side, side }));

export const newCanvas = () => document.body.appendChild(Object.assign(document.createElement("canvas"), { width: 128, height: 64 }));
export const urlOf = (name) => `${location.origin}/engine-files/${name}`;
