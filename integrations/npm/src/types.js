// The objects that cross between JavaScript and the wasm.

/** @typedef {"bc1" | "bc1rgb" | "bc2" | "bc3" | "bc4u" | "bc4s" | "bc5u" | "bc5s" | "bc6hu" | "bc6hs" | "bc7"} Format */

/**
 * What blocks become. A format that lacks an output takes "default", which is exact.
 * @typedef {"default" | "norm16" | "float16" | "rgba8" | "astc" | "eac" | "etc2" | "astc-hdr" | "rgb9e5"} Output
 */

/** @typedef {"native" | "kernels" | "reference"} Route */
/** @typedef {"linear" | "srgb"} ColorSpace */
/** @typedef {ArrayBuffer | ArrayBufferView} Bytes */

/**
 * The size and shape of a texture's blocks.
 * @typedef {Pick<FileInfo, "format" | "width" | "height" | "depth" | "shape" | "layers" | "faces" | "levels">} Layout
 */

/**
 * What a file holds. Its orientation, swizzle and alpha mode are reported, and not applied.
 * @typedef {object} FileInfo
 * @property {"DDS" | "KTX" | "KTX2"} container
 * @property {Format} format
 * @property {number} width
 * @property {number} height
 * @property {number} depth
 * @property {"2d" | "2d-array" | "cube" | "cube-array" | "3d" | "3d-array"} shape
 * @property {number} layers A whole cube is one layer.
 * @property {number[]} faces From 0 for +X to 5 for -Z. Only 0, unless it is a cube.
 * @property {number} levels
 * @property {ColorSpace} colorSpace Old DDS files cannot say sRGB.
 * @property {"straight" | "premultiplied" | "opaque" | "custom"} alphaMode
 * @property {boolean} bottomUp
 * @property {boolean} rightToLeft
 * @property {string} swizzle Four of `rgba01`.
 * @property {boolean} normalMap
 * @property {number} compressedBytes
 * @property {number} decodedBytes
 * @property {string[]} warnings Oddities that were worked around.
 */

/**
 * @typedef {object} Level
 * @property {number} width
 * @property {number} height
 * @property {number} images Its layers, times faces, times slices.
 * @property {Uint8Array} data The images in that order, in rows of texels or blocks with no padding.
 */

/**
 * A kernel that is set aside, because the driver miscompiles it or refuses to build it.
 * @typedef {object} KernelFault
 * @property {Format} format
 * @property {Output} output
 * @property {string} message Names the kernel, the adapter and the cause.
 */

/**
 * What routing knows of a WebGPU device or a WebGL context.
 * @typedef {object} Profile
 * @property {(feature: string, format: Format) => boolean} hasFeature By WebGPU's name.
 * @property {(name: string) => number | undefined} limit By WebGPU's name.
 */

/**
 * @typedef {object} Request
 * @property {Profile} [device] Without one, the route is "reference", and any shape will do.
 * @property {number} [usage]
 * @property {ColorSpace} [colorSpace]
 * @property {boolean} [compress]
 * @property {boolean} [asSmallAsBc]
 * @property {Route} [route]
 * @property {Output} [output]
 * @property {number} [skipLevels]
 * @property {boolean} [fitDevice]
 * @property {boolean} [flipY]
 * @property {boolean} [bottomUp] The order to put a 2D texture's rows in, whichever the file has.
 * @property {boolean} [ignoresOrientation] Takes the rows to be from the top down, whatever the file says.
 * @property {boolean} [lacksMirrors] Says that some block cannot be turned exactly. Until then, all are assumed to.
 * @property {boolean} [unsigned] Maps signed BC4 and BC5 from -1..1 to 0..1.
 */

/**
 * One image of one level.
 * @typedef {object} Plane
 * @property {number} level
 * @property {number} z The texture's layer or slice.
 * @property {number} width
 * @property {number} height
 * @property {number} cellBytes The size of what it is to become.
 * @property {Uint8Array} data Rows of blocks or cells with no padding.
 */

/**
 * A file, and what it is to become: a grid of cells, which are texels or compressed blocks.
 * @typedef {object} Job
 * @property {FileInfo} info
 * @property {Layout} layout That of `planes`, once `reworked` has had them.
 * @property {FileInfo["shape"]} shape The texture's.
 * @property {number} depthOrLayers
 * @property {number} byteLength The texture's memory, without what a driver adds.
 * @property {Route} route
 * @property {Output} output
 * @property {string[]} formats WebGPU's name for its cells: in linear colour, and in sRGB.
 * @property {number[]} glFormats The same two, as WebGL's internal formats.
 * @property {number[]} [glUpload] WebGL's format and type, for texels.
 * @property {string} [feature] WebGPU's name for what the device needs.
 * @property {boolean} hasBlocks Whether its cells are blocks, and not texels.
 * @property {boolean} hasSrgb
 * @property {boolean} isSrgb
 * @property {boolean} flipsBlocks Whether `reworked` turns the blocks.
 * @property {boolean} flipsTexels Whether the texels are turned as they are written.
 * @property {boolean} needsMirrors Whether the route holds only if the blocks can be turned exactly.
 * @property {"swizzle" | "luminance"} [grey] How the sampler is to make grey of one channel.
 * @property {Plane[]} planes BC blocks, level by level.
 */

export {};
