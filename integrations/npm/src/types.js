// The objects that cross between JavaScript and the wasm.

/** @typedef {"bc1" | "bc1rgb" | "bc2" | "bc3" | "bc4u" | "bc4s" | "bc5u" | "bc5s" | "bc6hu" | "bc6hs" | "bc7"} Format */

/**
 * What blocks become. A format that lacks an output takes "default", which is exact.
 * @typedef {"default" | "norm16" | "float16" | "rgba8" | "astc" | "eac" | "etc2" | "astc-hdr" | "rgb9e5"} Output
 */

/** @typedef {import("../generated/formats.js").TextureFormat} TextureFormat Those of WebGPU's formats that blocks can become. */

// These two are `GPUFeatureName` and `GPUTextureViewDimension`, which a project may lack.
/** @typedef {GPUDeviceDescriptor extends { requiredFeatures?: Iterable<infer Name extends string> } ? Name : never} FeatureName */
/** @typedef {"1d" | "2d" | "2d-array" | "cube" | "cube-array" | "3d"} ViewDimension */

/** @typedef {"native" | "kernels" | "reference"} Route */
/** @typedef {"linear" | "srgb"} ColorSpace */
/** @typedef {ArrayBuffer | ArrayBufferView} Bytes */
/** @typedef {ReturnType<Uint8Array["slice"]>} OwnBytes They are never shared, which `ImageData` needs to know. */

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
 * @property {OwnBytes} data The images in that order, in rows of texels or blocks with no padding.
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
 * A rectangle of one image.
 * @typedef {object} Rectangle
 * @property {number} level
 * @property {number} z The texture's layer or slice.
 * @property {number} width
 * @property {number} height
 * @property {Uint8Array} data Rows of blocks or cells.
 * @property {number} [x] Its left edge in the texture.
 * @property {number} [y]
 * @property {number} [offset] Of its first block.
 * @property {number} [pitch] Of its blocks, if their rows have padding.
 * @property {number} [cellPitch] The same, of the array that its cells go to.
 */

/**
 * One image of one level, with no padding. `cellBytes` is the size of what it is to become.
 * @typedef {Rectangle & { cellBytes: number }} Plane
 */

/**
 * A format of texels or blocks.
 * @typedef {object} Cells
 * @property {string[]} formats WebGPU's name for them: in linear colour, and in sRGB.
 * @property {number[]} glFormats The same two, as WebGL's internal formats.
 * @property {number[]} [glUpload] WebGL's format and type, for texels.
 * @property {string} [feature] WebGPU's name for what the device needs.
 * @property {boolean} hasBlocks Whether they are blocks, and not texels.
 * @property {boolean} hasSrgb
 * @property {number} channels
 * @property {number} bytesPerCell
 */

/**
 * All that planning, the kernels and the CPU need.
 * @typedef {object} Work
 * @property {Layout} layout That of the texture, or else of the planes.
 * @property {Route} route
 * @property {Output} output
 * @property {boolean} hasBlocks Whether its cells are blocks.
 * @property {boolean} [flipsTexels] Whether the texels are turned as they are written.
 * @property {Rectangle[]} planes
 * @property {GPUBuffer} [buffer] Where the blocks are, if not in the planes.
 */

/**
 * A file, and what it is to become: a grid of cells, which are texels or compressed blocks.
 * @typedef {Omit<Work, "planes"> & Cells & JobOfFile} Job
 */

/**
 * @typedef {object} JobOfFile Its layout is that of `planes`, once `reworked` has had them.
 * @property {FileInfo} info
 * @property {FileInfo["shape"]} shape The texture's.
 * @property {number} depthOrLayers
 * @property {number} byteLength The texture's memory, without what a driver adds.
 * @property {boolean} isSrgb
 * @property {boolean} flipsBlocks Whether `reworked` turns the blocks.
 * @property {boolean} needsMirrors Whether the route holds only if the blocks can be turned exactly.
 * @property {"swizzle" | "luminance"} [grey] How the sampler is to make grey of one channel.
 * @property {Plane[]} planes BC blocks, level by level.
 */

/**
 * The size of a texture whose blocks are in no file.
 * @typedef {object} BlockLayout
 * @property {Format} format
 * @property {number} width In texels.
 * @property {number} height
 * @property {number} [images] Its layers times its faces, or else its slices. There is one by default.
 * @property {number} [levels] One by default.
 * @property {boolean} [isVolume] Whether the images are the slices of a 3D texture.
 */

/**
 * Where bare blocks lie in their source.
 * @typedef {object} BlockPlace
 * @property {number} [offset] Of the first block, in bytes.
 * @property {number} [bytesPerRow] From each row of blocks to the next. By default they have no padding.
 * @property {number} [rowsPerImage] The rows of blocks from each image to the next.
 */

/** @typedef {Omit<BlockLayout, "levels"> & BlockPlace & { data: Bytes }} Blocks */

/**
 * The buffer needs `STORAGE` or `COPY_SRC`, and for a native texture `COPY_SRC`. Its offset and pitch are whole blocks.
 * @typedef {Omit<BlockLayout, "levels"> & BlockPlace & { buffer: GPUBuffer }} BlocksInBuffer
 */

/**
 * As in `writeTexture`. The blocks' images go to the layers or slices from the origin's on.
 * @typedef {object} Destination
 * @property {GPUTexture} texture
 * @property {number} [mipLevel]
 * @property {Iterable<number> | { x?: number, y?: number, z?: number }} [origin]
 */

/**
 * The arguments of `texImage2D` and `texSubImage2D`. Blocks have their internal format twice, and the type 0.
 * @typedef {{ internalFormat: number, format: number, type: number }} GlConstants
 */

/**
 * @typedef {object} ChoiceOptions
 * @property {ColorSpace} [colorSpace] It is linear by default.
 * @property {boolean} [compress] Gives up exactness for ASTC, ETC2, EAC or RGB9E5, where the device lacks BC.
 * @property {boolean} [asSmallAsBc] Like `compress`, but BC1 becomes ETC2, which is half the size of ASTC and loses far more.
 * @property {Output} [output] Gives this output, in formats that have it.
 */

/**
 * What bare blocks become.
 * @typedef {object} Choice
 * @property {Route} route
 * @property {Output} output
 * @property {TextureFormat} format WebGPU's name for the texels or blocks.
 * @property {GlConstants} gl
 * @property {boolean} isCompressed Whether they are blocks, which WebGL takes through `compressedTexImage2D`.
 * @property {number} byteLength Of all images and levels, with no padding.
 */

export {};
