/* BC1-BC7 textures on any GPU: decoding, transcoding to ASTC, ETC2 and EAC, and compute kernels that do the same.
 *
 * This is the C interface of bcn-wgpu (MIT OR Apache-2.0). It makes no GPU call.
 * bcn_vulkan.h and bcn_gles.h make those for you, on top of it.
 *
 *   To do this                            Call
 *   Read a DDS, KTX or KTX2 file          bcn_image_parse
 *   Describe bare blocks                  bcn_image_from_blocks, or fill in a bcn_plane
 *   Look up an API's format               bcn_find_format
 *   Ask what a device should get          bcn_choose, or bcn_choose_for_layout before the blocks have come
 *   Decode or transcode on the CPU        bcn_decode
 *   Do that on the GPU                    bcn_plan_create or bcn_plan_regions, and bcn_get_kernel
 *   Check a driver                        bcn_plan_for_check and bcn_plan_verify
 *
 * These rules hold throughout:
 *
 * - A function that can fail returns a bcn_status, and then writes nothing but a null handle.
 * - A pointer must not be null, unless its description allows that.
 * - Every struct starts with its own size, so that later releases can add fields at its end. Zero it and set that
 *   size, whether you fill it in or the library does: `bcn_info info = BCN_EMPTY(bcn_info);`.
 * - Images and plans never change, so any number of threads can use one.
 * - Sizes and offsets are in bytes, and widths and heights in texels. Values are little-endian.
 * - A block is 4x4 texels, compressed. A cell is what a texture stores as one piece: a texel, or a block.
 */

#ifndef BCN_H
#define BCN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A struct of this header, with its size and with 0 in every other field. */
#ifdef __cplusplus
#define BCN_EMPTY(type)                   \
    ([] {                                 \
        type empty = type();              \
        empty.struct_size = sizeof empty; \
        return empty;                     \
    }())
#else
#define BCN_EMPTY(type) ((type){.struct_size = sizeof(type)})
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* That of this header: 1,000,000 times the major version, plus 1,000 times the minor one, plus the patch. */
#define BCN_VERSION 1001

/* That of the library. A program runs on any that is at least its header's. */
uint32_t bcn_version(void);

/* ---- Errors */

/* Later releases may add errors. */
typedef uint32_t bcn_status;
enum {
    BCN_OK = 0,
    BCN_ERROR_ARGUMENT = 1,      /* A null pointer, an unknown constant, or a bad size, pitch or index. */
    BCN_ERROR_TOO_SHORT = 2,     /* A file or a buffer ends early. */
    BCN_ERROR_NOT_BC = 3,        /* The file is no texture, or is in another format. */
    BCN_ERROR_DAMAGED = 4,       /* The file breaks the rules of its container. */
    BCN_ERROR_LIMIT = 5,         /* The texture is past a bcn_limits, or a limit of the device. */
    BCN_ERROR_UNSUPPORTED = 6,   /* The format, the size or the device rules out what was asked for. */
    BCN_ERROR_OUT_OF_MEMORY = 7, /* There is no room for inflated or turned blocks. */
    BCN_ERROR_FAULTY_KERNEL = 8, /* The driver gave other bytes than the CPU. */
    BCN_ERROR_INTERNAL = 9,      /* A bug in the library, which may have written part of its output. */
    BCN_ERROR_DRIVER = 10,       /* In a host, a call of Vulkan or GL has failed. */
    BCN_ERROR_NOT_READY = 11,    /* In a host, blocks in a buffer need a kernel that has not been checked yet. */
    BCN_INCOMPLETE = 12          /* No error: a host has recorded all that it can for now. */
};

/* Names the cause of this thread's last error, in UTF-8. The text is valid until its next error. */
const char *bcn_error_message(void);

/* Private to bcn_vulkan.h and bcn_gles.h. It sets that text, and gives `status` back. */
bcn_status bcn_fail_(bcn_status status, const char *message);

/* ---- Formats */

typedef uint32_t bcn_format;
enum {
    BCN_FORMAT_BC1 = 1,     /* DXT1, with one bit of alpha. */
    BCN_FORMAT_BC1_RGB = 2, /* The same with opaque black in place of transparent texels. */
    BCN_FORMAT_BC2 = 3,     /* DXT3. */
    BCN_FORMAT_BC3 = 4,     /* DXT5. */
    BCN_FORMAT_BC4_UNORM = 5,
    BCN_FORMAT_BC4_SNORM = 6,
    BCN_FORMAT_BC5_UNORM = 7,
    BCN_FORMAT_BC5_SNORM = 8,
    BCN_FORMAT_BC6H_UFLOAT = 9,
    BCN_FORMAT_BC6H_FLOAT = 10,
    BCN_FORMAT_BC7 = 11
};

/* What blocks become. An output that a format does not have is BCN_ERROR_UNSUPPORTED.
 *
 * The bytes of the lossy ones may improve between releases. Within a release, the CPU and the kernels agree. */
typedef uint32_t bcn_output;
enum {
    BCN_OUTPUT_TEXELS = 0,   /* Exact: R8 from BC4, RG8 from BC5, RGBA16 float from BC6H, and RGBA8 from the rest. */
    BCN_OUTPUT_NORM16 = 1,   /* Exact: BC4 and BC5 in 16 bits. */
    BCN_OUTPUT_FLOAT16 = 2,  /* Exact: BC4 and BC5 as half floats. */
    BCN_OUTPUT_ASTC = 3,     /* Lossy: BC1, BC2, BC3 and BC7 as ASTC 4x4. */
    BCN_OUTPUT_EAC = 4,      /* Lossy: BC4 and BC5 as EAC R11 and RG11. */
    BCN_OUTPUT_ASTC_HDR = 5, /* Lossy: BC6H as ASTC 4x4 HDR. Negative values become 0. */
    BCN_OUTPUT_RGB9E5 = 6,   /* Lossy: BC6H with a shared exponent. Negative values become 0. */
    BCN_OUTPUT_RGBA8 = 7,    /* BC4 as grey, and BC5 as a normal map with Z in blue. */
    BCN_OUTPUT_ETC2 = 8,     /* Lossy, and far more so than ASTC: BC1, BC2, BC3 and BC7 in their own size. */
    BCN_OUTPUT_NATIVE = 255  /* The BC blocks themselves. */
};

/* For a cache of converted blocks on disk. It changes whenever a release changes any byte that this output gives,
 * turned or not. So keep it with each entry, beside the output and the hash of the blocks. An unknown output has 0. */
uint64_t bcn_cache_key(bcn_output output);

/* A format of cells, under its name in each API. A code is 0 where the API has none. */
typedef struct bcn_cell_format {
    size_t struct_size;
    char webgpu[32];    /* A GPUTextureFormat, such as "astc-4x4-unorm-srgb". */
    uint32_t vulkan;    /* A VkFormat. */
    uint32_t metal;     /* An MTLPixelFormat. */
    uint32_t dxgi;      /* A DXGI_FORMAT. For ASTC it is what DDS files have, which Direct3D itself does not define. */
    uint32_t gl;        /* The internal format. ASTC has the same one with and without HDR, so see `output`. */
    uint32_t gl_format; /* With `gl_type`, for glTexSubImage2D. Both are 0 for blocks. */
    uint32_t gl_type;
    bcn_output output;
    uint32_t side;     /* Of a cell, in texels: 1 or 4. */
    uint32_t size;     /* Of a cell. */
    uint32_t channels; /* From 1 to 4. */
} bcn_cell_format;

/* Describes what a format becomes in an output. A format without an sRGB form ignores `srgb`. */
bcn_status bcn_get_cell_format(bcn_format format, bcn_output output, bool srgb, bcn_cell_format *cells);

/* Each API has rules of its own for compressed textures. On Vulkan, GL and Metal, one can have a size that is no
 * multiple of 4. WebGL has the rules of WebGPU. */
typedef uint32_t bcn_api;
enum { BCN_API_WEBGPU = 0, BCN_API_VULKAN = 1, BCN_API_GL = 2, BCN_API_METAL = 3, BCN_API_DIRECT3D = 4 };

/* The BC format with this VkFormat, GL internal format, MTLPixelFormat or DXGI_FORMAT. A TYPELESS one counts as
 * unsigned and linear. Any other code is BCN_ERROR_NOT_BC. `srgb` may be null. */
bcn_status bcn_find_format(bcn_api api, uint32_t code, bcn_format *format, bool *srgb);

/* ---- Images */

/* A texture's blocks, with all its levels, layers, faces and slices.
 *
 * It borrows the bytes that it was made from. They must stay as they are while it, or a plan of it, is in use. */
typedef struct bcn_image bcn_image;

/* A header is checked against these before anything is allocated for it. 0 stands for the default. */
typedef struct bcn_limits {
    size_t struct_size;
    uint32_t max_side;         /* 65,536. */
    uint32_t max_layers;       /* 2,048. */
    uint64_t max_decoded_size; /* 4 GiB. */
} bcn_limits;

/* Reads a DDS, KTX or KTX2 file. `limits` may be null. */
bcn_status bcn_image_parse(const void *file, size_t size, const bcn_limits *limits, bcn_image **image);

typedef uint32_t bcn_shape;
enum {
    BCN_SHAPE_2D = 0,
    BCN_SHAPE_2D_ARRAY = 1,
    BCN_SHAPE_CUBE = 2,
    BCN_SHAPE_CUBE_ARRAY = 3,
    BCN_SHAPE_3D = 4,
    BCN_SHAPE_3D_ARRAY = 5 /* KTX has these. They can be decoded, but are no texture. */
};

/* How bare blocks lie in memory. A count of 0 stands for 1. */
typedef struct bcn_layout {
    size_t struct_size;
    bcn_format format;
    bcn_shape shape;
    uint32_t width, height, depth;
    uint32_t layers; /* Of an array. A cube is one layer. */
    uint32_t levels;
    uint32_t level_major;   /* If 0, each layer or face comes with all its levels, as in DDS. If 1, it is as in KTX. */
    uint32_t pitch;         /* From one row of blocks to the next, the same in every level. */
    uint32_t row_alignment; /* Or else, what each level's rows are padded to. With both 0, they have no padding. */
} bcn_layout;

bcn_status bcn_image_from_blocks(const void *blocks, size_t size, const bcn_layout *layout, bcn_image **image);

/* `image` may be null. Plans of it stay valid. */
void bcn_image_free(bcn_image *image);

/* What a file says of its texels. None of it is applied to them. */
enum {
    BCN_IMAGE_SRGB = 1 << 0,
    BCN_IMAGE_PREMULTIPLIED = 1 << 1,
    BCN_IMAGE_OPAQUE = 1 << 2,       /* Alpha is to be ignored. */
    BCN_IMAGE_CUSTOM_ALPHA = 1 << 3, /* Alpha is data, and not opacity. */
    BCN_IMAGE_BOTTOM_UP = 1 << 4,
    BCN_IMAGE_RIGHT_TO_LEFT = 1 << 5,
    BCN_IMAGE_NORMAL_MAP = 1 << 6
};

typedef struct bcn_info {
    size_t struct_size;
    const char *warnings; /* A line for each oddity of the file, or "". It is valid as long as the image is. */
    size_t plane_count;
    char swizzle[8]; /* Where red, green, blue and alpha come from: four of "rgba01". */
    bcn_format format;
    bcn_shape shape;
    uint32_t width, height, depth, layers, levels;
    uint32_t faces; /* A bit for each face that is there, from +X to -Z. Old files have cubes with only some. */
    uint64_t flags; /* BCN_IMAGE_... */
} bcn_info;

bcn_status bcn_image_info(const bcn_image *image, bcn_info *info);

/* A rectangle of blocks: one slice of one face, layer and level. You can also fill one in yourself. */
typedef struct bcn_plane {
    size_t struct_size;
    const void *blocks;
    size_t size;  /* From `blocks` to the end of the last row, or beyond. */
    size_t pitch; /* From one row of blocks to the next, or 0 if they have no padding. */
    bcn_format format;
    uint32_t width, height;
    uint32_t level, layer, face, slice; /* Its place in an image. bcn_decode does not read these. */
    uint32_t z;                         /* Its layer or slice in a texture, where a cube takes six layers. */
} bcn_plane;

/* Planes are numbered by level, then layer, then face, then slice. The blocks are valid as long as the image is. */
bcn_status bcn_image_plane(const bcn_image *image, size_t number, bcn_plane *plane);

/* ---- The CPU */

typedef struct bcn_decode_options {
    size_t struct_size;
    size_t pitch; /* From one row of cells to the next, or 0 for no padding. Padding is never touched. */
    bcn_output output;
    uint32_t first_row; /* In rows of blocks. */
    uint32_t row_count; /* The same, or 0 for all that are left. So a job with an empty share must make no call. */
    /* If 1, the chosen rows come out upside down, so the plane's first ones belong at the bottom of the whole. Blocks
     * can be turned only if the plane's height is below 4 or a multiple of 4. A few BC6H and BC7 blocks then change a
     * little. */
    uint32_t flip_y;
} bcn_decode_options;

/* Decodes or transcodes rows of a plane to the start of `cells`, which needs no alignment. `options` may be null.
 *
 * Unless it fails, it allocates nothing. It runs on the calling thread, and any number of threads may call it.
 *
 * GL takes rows to be padded to 4 bytes, which shears R8 and RG8. So set GL_UNPACK_ALIGNMENT to 1 before you upload
 * them, and GL_UNPACK_ROW_LENGTH to the pitch in texels, or to 0 if they have no padding. */
bcn_status bcn_decode(const bcn_plane *plane, const bcn_decode_options *options, void *cells, size_t size);

/* The least size that bcn_decode needs. The last row has no padding. */
bcn_status bcn_decoded_size(const bcn_plane *plane, const bcn_decode_options *options, size_t *size);

/* ---- Devices */

enum {
    BCN_DEVICE_COMPUTE = 1 << 0,   /* You run the kernels. They need what GLES 3.1 has. */
    BCN_DEVICE_BC_VOLUMES = 1 << 1 /* The BC formats that it samples can also be 3D. */
};

/* A limit of 0 stands for the figure beside it, which nearly every device allows. */
typedef struct bcn_device {
    size_t struct_size;
    /* Whether the device samples and filters a format. It is asked about each BC, ASTC, ETC2, EAC and 16-bit normalised
     * format that an image could get, during the call and on its thread. It must not throw. Null means none. */
    bool (*samples)(void *user, const bcn_cell_format *cells);
    void *user;
    bcn_api api;
    uint32_t flags;             /* BCN_DEVICE_... */
    uint32_t max_side;          /* 2,048. */
    uint32_t max_volume_side;   /* 256. */
    uint32_t max_layers;        /* 256. */
    uint32_t storage_alignment; /* 256: of a storage buffer's offset. It is a power of two. */
} bcn_device;

/* What does the work. */
typedef uint32_t bcn_route;
enum {
    BCN_ROUTE_BEST = 0,   /* The first of the others that gives a right texture. */
    BCN_ROUTE_NATIVE = 1, /* The device's sampler. */
    BCN_ROUTE_KERNELS = 2,
    BCN_ROUTE_CPU = 3
};

enum {
    BCN_KEEP_COMPRESSED = 1 << 0, /* Where the device lacks the format, take the best lossy output that it has. */
    BCN_AS_SMALL_AS_BC = 1 << 1,  /* The same, but BC1 prefers ETC2 to ASTC, which is twice the size. */
    BCN_FLIP_Y = 1 << 2,          /* Turn every plane upside down. */
    BCN_FIT_DEVICE = 1 << 3,      /* Leave out the levels that are too large for the device. */
    BCN_SRGB = 1 << 4,            /* Overrule the file's colour space. Old DDS files and bare blocks count as linear. */
    BCN_LINEAR = 1 << 5
};

/* By default a texture is exact, and has every level. */
typedef struct bcn_options {
    size_t struct_size;
    size_t pass_size; /* In a plan, the most that a pass's output may take. 0 stands for 32 MiB. */
    uint32_t flags;
    bcn_output output;    /* Any but BCN_OUTPUT_TEXELS is taken, or the call fails. */
    bcn_route route;      /* The same for any but BCN_ROUTE_BEST. */
    uint32_t skip_levels; /* Of the largest. The last level is always kept. */
} bcn_options;

/* The texture that an image becomes. bcn_get_cell_format takes its first three fields. */
typedef struct bcn_texture {
    size_t struct_size;
    bcn_format format; /* The image's, except that native BCN_FORMAT_BC1_RGB is BCN_FORMAT_BC1. */
    bcn_output output; /* For bcn_decode, and for bcn_get_kernel. */
    uint32_t srgb;     /* 0 or 1. */
    bcn_route route;
    bcn_shape shape;
    uint32_t width, height, depth;
    uint32_t layers; /* Six for each cube. Clear the faces that the image lacks. */
    uint32_t levels;
    uint32_t skipped_levels; /* The image's level that is the texture's first. */
    uint32_t flip_y;         /* For bcn_decode. */
} bcn_texture;

/* Says what a device should get. `options` may be null. */
bcn_status bcn_choose(const bcn_image *image, const bcn_device *device, const bcn_options *options,
                      bcn_texture *texture);

/* The same with no blocks, for a texture that is made before they come. It reads no pitch or order from the layout.
 * The choice is right for any blocks, so BCN_FORMAT_BC1_RGB is never native. */
bcn_status bcn_choose_for_layout(const bcn_layout *layout, const bcn_device *device, const bcn_options *options,
                                 bcn_texture *texture);

/* ---- The GPU
 *
 * A plan lists the passes that fill textures. For each pass:
 *
 * 1. bcn_plan_stage writes its input, which may be empty.
 * 2. Run each bcn_dispatch. They are independent. Off the kernels' route there are none, and no output buffer.
 * 3. Run each bcn_copy, from the buffer that it names.
 *
 * What must wait:
 *
 * - The CPU writes a pass's input long before the GPU reads it, and a batch can have several passes. So each pass needs
 *   room of its own for its input and its grids, until its submission has ended.
 * - One output buffer can serve every pass. A pass's copies wait for its dispatches, and its dispatches wait for the
 *   copies of the pass before.
 *
 * On each API:
 *
 * - Vulkan needs a pipeline barrier for each of those two waits. Metal and WebGPU see to them.
 * - GL needs glMemoryBarrier, with GL_SHADER_STORAGE_BARRIER_BIT before the dispatches and GL_PIXEL_BUFFER_BARRIER_BIT
 *   before the copies. Set GL_UNPACK_ALIGNMENT to 1, and for texels GL_UNPACK_ROW_LENGTH to a copy's pitch over the
 *   size of a cell. Its rows of blocks have no padding.
 * - WebGPU cannot copy from BCN_SOURCE_INPUT, whose pitch is no multiple of 256. Stage such a pass into memory, and
 *   give each of its copies to writeTexture. Round every copy's size up to whole cells, and give a single row no pitch.
 */

typedef struct bcn_plan bcn_plan;

/* Plans the texture of bcn_choose, and describes it. `options` may be null. */
bcn_status bcn_plan_create(const bcn_image *image, const bcn_device *device, const bcn_options *options,
                           bcn_texture *texture, size_t *pass_count, bcn_plan **plan);

/* A rectangle of one layer or slice of a texture, and where its blocks are.
 *
 * In a texture of texels it can lie anywhere. In a compressed one its edges lie between blocks, or on the level's edge.
 * With the texture's `flip_y`, texels are turned within the region, and blocks are refused. */
typedef struct bcn_region {
    size_t struct_size;
    /* From bcn_choose or bcn_choose_for_layout. In a copy, BCN_ROUTE_CPU can take the place of BCN_ROUTE_KERNELS. */
    const bcn_texture *texture;
    /* Your memory, which only bcn_plan_stage and bcn_plan_verify read. It is null if the blocks are in a buffer. */
    const void *blocks;
    size_t size;   /* Of that memory or buffer. */
    size_t offset; /* Of the first block in it. In a buffer, this and the pitch are multiples of a block's size. */
    size_t pitch;  /* From one row of blocks to the next, or 0 if they have no padding. */
    /* If 1, they are in a GPU buffer of yours. Kernels bind it as storage, the native route copies from it, and the CPU
     * cannot read it. On GL, a transcoded region must then be at least 16 blocks wide, or 32 if its blocks have 8
     * bytes. */
    uint32_t in_buffer;
    uint32_t level, x, y, z, width, height;
    uint32_t reserved; /* 0. */
} bcn_region;

/* The work that the kernels or the CPU have with a region, as a share of what one submission should hold. To spread
 * regions over frames, give each frame a sum that your device does in time. Native regions cost nothing. A million
 * texels of BC7 cost about 0.05, and about 2 if they become ASTC. */
bcn_status bcn_region_cost(const bcn_region *region, double *cost);

/* What one pass may hold. It always has at least one row of blocks. 0 stands for the default. */
typedef struct bcn_budget {
    size_t struct_size;
    size_t pass_size;  /* 32 MiB: of its output, or of its input if it has no dispatch. */
    size_t pass_steps; /* No limit: its dispatches, and its copies. */
    size_t reserved;   /* 0. */
    double pass_cost;  /* No limit, but 1 for a kernel. */
} bcn_budget;

/* Plans any regions, of any textures. They run in no set order, so no two may overlap, which is not checked. Small
 * ones from memory share their dispatches. The device's `samples` is not called. `budget` may be null. */
bcn_status bcn_plan_regions(const bcn_region *regions, size_t count, const bcn_device *device, const bcn_budget *budget,
                            size_t *pass_count, bcn_plan **plan);

/* `plan` may be null. */
void bcn_plan_free(bcn_plan *plan);

typedef struct bcn_pass {
    size_t struct_size;
    size_t input_size, output_size; /* The least that each buffer needs. */
    uint32_t dispatch_count, copy_count;
    /* The passes with one number are short enough for one submission. Drivers end a longer one. */
    size_t batch;
    bcn_format format; /* With the output, it names the kernel, or the cells of the copies. */
    bcn_output output;
    double cost; /* As of bcn_region_cost. */
} bcn_pass;

bcn_status bcn_plan_pass(const bcn_plan *plan, size_t pass, bcn_pass *description);

/* Writes the input buffer: blocks for the kernel, or else finished cells. It allocates nothing, like bcn_decode. */
bcn_status bcn_plan_stage(const bcn_plan *plan, size_t pass, void *input, size_t size);

/* The buffer that a step reads. */
typedef uint32_t bcn_source;
enum {
    BCN_SOURCE_INPUT = 0,
    BCN_SOURCE_OUTPUT = 1,
    BCN_SOURCE_REGION = 2 /* Your own, which has the blocks of the step's region. */
};

/* One run of the kernel. Its bindings are in set or group 0, and have the same numbers as Metal's buffers. */
typedef struct bcn_dispatch {
    size_t struct_size;
    size_t input_offset, input_size;   /* Binding 1, a storage buffer. */
    size_t output_offset, output_size; /* Binding 2, a storage buffer. */
    uint32_t grid[8];                  /* Binding 0, a uniform buffer. */
    uint32_t workgroups[2];            /* Across and down. Each has 16 x 4 x 1 invocations. */
    bcn_source source;                 /* Of binding 1. */
    uint32_t region;                   /* With BCN_SOURCE_REGION, its number in your list. */
} bcn_dispatch;

bcn_status bcn_plan_dispatch(const bcn_plan *plan, size_t pass, uint32_t number, bcn_dispatch *dispatch);

/* Rows of cells that go from a buffer into the texture. */
typedef struct bcn_copy {
    size_t struct_size;
    size_t offset; /* A multiple of a cell's size. In the input buffer, it is also one of 16. */
    /* In the input buffer, rows have no padding. Elsewhere it is a multiple of 256 if there are several, except in a
     * buffer of yours on Vulkan. */
    size_t pitch;
    uint32_t level, x, y, z;
    uint32_t width, height; /* They end at the level's edge. WebGPU wants them rounded up to whole cells. */
    bcn_source source;
    uint32_t region; /* Its number in your list, which tells the texture. In a plan of an image, it is the plane's. */
} bcn_copy;

bcn_status bcn_plan_copy(const bcn_plan *plan, size_t pass, uint32_t number, bcn_copy *copy);

/* The kernels in one language. A program that links the static library gets only those that it names. */
typedef struct bcn_language bcn_language;
const bcn_language *bcn_spirv(void); /* 1.0, for Vulkan 1.1 or VK_KHR_storage_buffer_storage_class. */
const bcn_language *bcn_glsl(void);  /* ES 3.10. */
const bcn_language *bcn_msl(void);   /* 2.0. It declares a buffer 4, which is never read: bind any 8 bytes. */
const bcn_language *bcn_wgsl(void);

/* Its pointers are valid for ever, and are aligned to 4 bytes. */
typedef struct bcn_kernel {
    size_t struct_size;
    /* Text has a 0 after it, which its size does not count. The entry point is "main", or in MSL "main_". */
    const void *code;
    size_t code_size;
    const void *tables; /* Binding 3, a uniform buffer of at most 16 KiB. It is null if the kernel has none. */
    size_t tables_size;
} bcn_kernel;

bcn_status bcn_get_kernel(const bcn_language *language, bcn_format format, bcn_output output, bcn_kernel *kernel);

/* Makes a few thousand blocks that reach every branch of a format's kernels. bcn_decode gives their expected bytes. */
bcn_status bcn_image_for_check(bcn_format format, bcn_image **image);

/* Drivers miscompile, so check each kernel before its first use. This plans one pass of those blocks, with no copies.
 * Run it, and call bcn_plan_verify. If that fails, use BCN_ROUTE_CPU. */
bcn_status bcn_plan_for_check(bcn_format format, bcn_output output, bcn_plan **plan);

/* Compares the output buffer, after a pass's dispatches, with what the CPU gives. */
bcn_status bcn_plan_verify(const bcn_plan *plan, size_t pass, const void *output, size_t size);

#ifdef __cplusplus
}
#endif

#endif
