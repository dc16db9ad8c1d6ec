// WebGL's own numbers, which a context of WebGL 1 has only in part.

export const [INVALID_ENUM, INVALID_VALUE, INVALID_OPERATION] = [0x500, 0x501, 0x502];
export const [TEXTURE_2D, TEXTURE_3D, TEXTURE_2D_ARRAY, TEXTURE_CUBE_MAP] = [0x0de1, 0x806f, 0x8c1a, 0x8513];
export const CUBE_FACES = [0x8515, 0x8516, 0x8517, 0x8518, 0x8519, 0x851a];

/**
 * By the target that a texture is bound to, the name of that binding.
 * @type {Record<number, number>}
 */
export const BINDINGS = { [TEXTURE_2D]: 0x8069, [TEXTURE_3D]: 0x806a, [TEXTURE_2D_ARRAY]: 0x8c1d, [TEXTURE_CUBE_MAP]: 0x8514 };

/** @param {number} target That of a texture, or of a cube's face. */
export const bindTarget = (target) => (CUBE_FACES.includes(target) ? TEXTURE_CUBE_MAP : target);

/** @param {number} target */
export const hasDepth = (target) => target === TEXTURE_3D || target === TEXTURE_2D_ARRAY;
