/* Stands in for glCompressedTexImage and glCompressedTexSubImage where OpenGL ES lacks a BC format. The kernels decode
 * on GLES 3.1, and the CPU on 3.0. Any other format goes straight to GL, and so does one that the driver has.
 *
 *     bcn_gles_info info = BCN_EMPTY(bcn_gles_info);
 *     info.get_proc_address = (bcn_gles_loader)eglGetProcAddress;
 *     info.kernels = bcn_glsl();
 *     bcn_gles host;
 *     bcn_gles_create(&info, &host);
 *     bcn_gles_compressed_tex_image_2d(&host, GL_TEXTURE_2D, 0, format, 256, 256, 0, size, data);
 *
 * The functions take GL's arguments, and act on the bound texture. As in GL, `data` is an offset while a buffer is
 * bound to GL_PIXEL_UNPACK_BUFFER. They leave all bindings and the pixel-store state as they were.
 *
 * A bad size or a region that starts inside a block gives a status, and bcn_error_message names the cause. They never
 * call glGetError, so what GL itself refuses, such as a region outside its level, is there for you to ask.
 *
 * An update must have the BC format that its texture was made for, and must end between blocks or at the level's edge.
 * Neither is checked, since the host keeps no record of textures, and several BC formats become the same one of GL's.
 *
 * A host belongs to one context, which is current in every call. Each kernel is built and compared with the CPU at its
 * first use, which waits for the GPU. If the driver gets it wrong, the CPU does its work.
 *
 * This header is C99 and C++11, and needs no header of GL. Names that end in an underscore are private. */

#ifndef BCN_GLES_H
#define BCN_GLES_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "bcn.h"

#if defined(_WIN32) && !defined(_WIN64)
#define BCN_GLES_CALL_ __stdcall
#else
#define BCN_GLES_CALL_
#endif

/* It must also give GL's core functions, as eglGetProcAddress does from EGL 1.5, and as SDL_GL_GetProcAddress does. */
typedef void (*bcn_gles_function)(void);
typedef bcn_gles_function (*bcn_gles_loader)(const char *name);

typedef struct bcn_gles_info {
    size_t struct_size;
    bcn_gles_loader get_proc_address;
    const bcn_language *kernels; /* bcn_glsl(). If it is null, the CPU does their work. */
    size_t pass_size;            /* The scratch memory is at most twice this. 0 stands for 16 MiB. */
    uint32_t flags;              /* 0 for exact textures, or BCN_KEEP_COMPRESSED or BCN_AS_SMALL_AS_BC. */
} bcn_gles_info;

/* It must stay where it is. Its fields are private. */
typedef struct bcn_gles bcn_gles;

static inline bcn_status bcn_gles_create(const bcn_gles_info *info, bcn_gles *host);
static inline void bcn_gles_destroy(bcn_gles *host);

/* What to give glTexStorage in place of a format. For all but the BC formats that GL lacks, it is the same. */
static inline unsigned bcn_gles_internal_format(bcn_gles *host, unsigned target, unsigned internal_format);

static inline bcn_status bcn_gles_compressed_tex_image_2d(bcn_gles *host, unsigned target, int level,
                                                          unsigned internal_format, int width, int height, int border,
                                                          int size, const void *data);
static inline bcn_status bcn_gles_compressed_tex_image_3d(bcn_gles *host, unsigned target, int level,
                                                          unsigned internal_format, int width, int height, int depth,
                                                          int border, int size, const void *data);
static inline bcn_status bcn_gles_compressed_tex_sub_image_2d(bcn_gles *host, unsigned target, int level, int x, int y,
                                                              int width, int height, unsigned format, int size,
                                                              const void *data);
static inline bcn_status bcn_gles_compressed_tex_sub_image_3d(bcn_gles *host, unsigned target, int level, int x, int y,
                                                              int z, int width, int height, int depth, unsigned format,
                                                              int size, const void *data);

/* ---- The rest of this file is their code. */

/* The result, the name and the parameters of each. The second list is for GLES 3.1. */
#define BCN_GLES_FUNCTIONS_(X)                                                                                   \
    X(void, BindBuffer, (unsigned, unsigned))                                                                    \
    X(void, BufferData, (unsigned, ptrdiff_t, const void *, unsigned))                                           \
    X(void, CompressedTexImage2D, (unsigned, int, unsigned, int, int, int, int, const void *))                   \
    X(void, CompressedTexImage3D, (unsigned, int, unsigned, int, int, int, int, int, const void *))              \
    X(void, CompressedTexSubImage2D, (unsigned, int, int, int, int, int, unsigned, int, const void *))           \
    X(void, CompressedTexSubImage3D, (unsigned, int, int, int, int, int, int, int, unsigned, int, const void *)) \
    X(void, DeleteBuffers, (int, const unsigned *))                                                              \
    X(void, GenBuffers, (int, unsigned *))                                                                       \
    X(void, GetBufferParameteri64v, (unsigned, unsigned, int64_t *))                                             \
    X(void, GetIntegerv, (unsigned, int *))                                                                      \
    X(const unsigned char *, GetStringi, (unsigned, unsigned))                                                   \
    X(void *, MapBufferRange, (unsigned, ptrdiff_t, ptrdiff_t, unsigned))                                        \
    X(void, PixelStorei, (unsigned, int))                                                                        \
    X(void, TexImage2D, (unsigned, int, int, int, int, int, unsigned, unsigned, const void *))                   \
    X(void, TexImage3D, (unsigned, int, int, int, int, int, int, unsigned, unsigned, const void *))              \
    X(void, TexSubImage2D, (unsigned, int, int, int, int, int, unsigned, unsigned, const void *))                \
    X(void, TexSubImage3D, (unsigned, int, int, int, int, int, int, int, unsigned, unsigned, const void *))      \
    X(unsigned char, UnmapBuffer, (unsigned))
#define BCN_GLES_COMPUTE_FUNCTIONS_(X)                                             \
    X(void, BindBufferBase, (unsigned, unsigned, unsigned))                        \
    X(void, BindBufferRange, (unsigned, unsigned, unsigned, ptrdiff_t, ptrdiff_t)) \
    X(unsigned, CreateShaderProgramv, (unsigned, int, const char *const *))        \
    X(void, DeleteProgram, (unsigned))                                             \
    X(void, DispatchCompute, (unsigned, unsigned, unsigned))                       \
    X(void, Flush, (void))                                                         \
    X(void, GetInteger64i_v, (unsigned, unsigned, int64_t *))                      \
    X(void, GetProgramiv, (unsigned, unsigned, int *))                             \
    X(void, MemoryBarrier_, (unsigned))                                            \
    X(void, UseProgram, (unsigned))

enum {
    BCN_GL_TEXTURE_3D_ = 0x806F,
    BCN_GL_TEXTURE_CUBE_MAP_ARRAY_ = 0x9009,
    BCN_GL_PIXEL_UNPACK_BUFFER_ = 0x88EC,
    BCN_GL_PIXEL_UNPACK_BUFFER_BINDING_ = 0x88EF,
    BCN_GL_UNIFORM_BUFFER_ = 0x8A11,
    BCN_GL_UNIFORM_BUFFER_BINDING_ = 0x8A28,
    BCN_GL_SHADER_STORAGE_BUFFER_ = 0x90D2,
    BCN_GL_SHADER_STORAGE_BUFFER_BINDING_ = 0x90D3,
    BCN_GL_SHADER_STORAGE_BUFFER_OFFSET_ALIGNMENT_ = 0x90DF,
    BCN_GL_BUFFER_SIZE_ = 0x8764,
    BCN_GL_STREAM_DRAW_ = 0x88E0,
    BCN_GL_STREAM_COPY_ = 0x88E2,
    BCN_GL_MAP_READ_BIT_ = 0x1,
    BCN_GL_MAP_WRITE_BIT_ = 0x2,
    BCN_GL_MAP_INVALIDATE_BUFFER_BIT_ = 0x8,
    BCN_GL_PIXEL_BUFFER_BARRIER_BIT_ = 0x80,
    BCN_GL_BUFFER_UPDATE_BARRIER_BIT_ = 0x200,
    BCN_GL_SHADER_STORAGE_BARRIER_BIT_ = 0x2000,
    BCN_GL_COMPUTE_SHADER_ = 0x91B9,
    BCN_GL_CURRENT_PROGRAM_ = 0x8B8D,
    BCN_GL_DELETE_STATUS_ = 0x8B80,
    BCN_GL_LINK_STATUS_ = 0x8B82,
    BCN_GL_TRANSFORM_FEEDBACK_ACTIVE_ = 0x8E24,
    BCN_GL_MAJOR_VERSION_ = 0x821B,
    BCN_GL_MINOR_VERSION_ = 0x821C,
    BCN_GL_NUM_EXTENSIONS_ = 0x821D,
    BCN_GL_EXTENSIONS_ = 0x1F03,
    BCN_GL_UNPACK_ROW_LENGTH_ = 0x0CF2,
    BCN_GL_UNPACK_SKIP_ROWS_ = 0x0CF3,
    BCN_GL_UNPACK_SKIP_PIXELS_ = 0x0CF4,
    BCN_GL_UNPACK_ALIGNMENT_ = 0x0CF5,
    BCN_GL_UNPACK_SKIP_IMAGES_ = 0x806D,
    BCN_GL_UNPACK_IMAGE_HEIGHT_ = 0x806E
};

enum {
    BCN_GLES_BINDINGS_ = 4, /* The grid, the blocks, the cells, and the tables. */
    BCN_GLES_STORE_NAMES_ = 6,
    BCN_GLES_FEW_BLOCKS_ = 64 /* The CPU takes up to so many, since a dispatch and its barrier cost more. */
};

typedef struct bcn_gles_kernel_ {
    struct bcn_gles_kernel_ *next;
    bcn_format format;
    bcn_output output;
    unsigned program, tables;
    bool is_right;
} bcn_gles_kernel_;

struct bcn_gles {
    bcn_gles_info info;
    bcn_device device;
#define BCN_GLES_MEMBER_(result, name, parameters) result(BCN_GLES_CALL_ *name) parameters;
    BCN_GLES_FUNCTIONS_(BCN_GLES_MEMBER_)
    BCN_GLES_COMPUTE_FUNCTIONS_(BCN_GLES_MEMBER_)
    bool has_compute, has_s3tc, has_s3tc_srgb, has_rgtc, has_bptc, has_astc, has_astc_hdr;
    unsigned buffers[3]; /* By their bindings. */
    size_t output_size;
    bcn_gles_kernel_ *kernels;
};

/* One call of the caller's. */
typedef struct bcn_gles_call_ {
    bool is_3d, is_new;
    unsigned target, format;
    int level, x, y, z, width, height, depth, size;
    const void *data;
} bcn_gles_call_;

/* The caller's state, as far as a call changes it. */
typedef struct bcn_gles_state_ {
    int unpack_buffer, store[BCN_GLES_STORE_NAMES_];
    bool has_bindings;
    int program, uniform_buffer, storage_buffer;
    int64_t bindings[BCN_GLES_BINDINGS_][3]; /* The buffer, its start and its size. */
} bcn_gles_state_;

#define BCN_GLES_TRY_(call)                    \
    do {                                       \
        bcn_status status_ = (call);           \
        if (status_ != BCN_OK) return status_; \
    } while (0)

/* ---- The host */

static inline int bcn_gles_integer_(const bcn_gles *host, unsigned name) {
    int value = 0;
    host->GetIntegerv(name, &value);
    return value;
}

static inline bool bcn_gles_has_(const bcn_gles *host, const char *extension) {
    for (int at = bcn_gles_integer_(host, BCN_GL_NUM_EXTENSIONS_); at-- > 0;) {
        const char *name = (const char *)host->GetStringi(BCN_GL_EXTENSIONS_, (unsigned)at);
        if (name && strcmp(name, extension) == 0) return true;
    }
    return false;
}

/* It is asked only about what blocks could become, since a native format never gets as far as a choice. */
static inline bool bcn_gles_samples_(void *user, const bcn_cell_format *cells) {
    const bcn_gles *host = (const bcn_gles *)user;
    if (cells->output == BCN_OUTPUT_ASTC) return host->has_astc;
    if (cells->output == BCN_OUTPUT_ASTC_HDR) return host->has_astc_hdr;
    return cells->output == BCN_OUTPUT_ETC2 || cells->output == BCN_OUTPUT_EAC;
}

/* The member is MemoryBarrier_, because Windows has a macro called MemoryBarrier. */
#define BCN_GLES_LOAD_(result, name, parameters)                                   \
    host->name = (result(BCN_GLES_CALL_ *) parameters)host->info.get_proc_address( \
        strcmp(#name, "MemoryBarrier_") == 0 ? "glMemoryBarrier" : "gl" #name);    \
    if (!host->name) return false;

static inline bool bcn_gles_load_compute_(bcn_gles *host) {
    BCN_GLES_COMPUTE_FUNCTIONS_(BCN_GLES_LOAD_)
    return true;
}

static inline bool bcn_gles_load_(bcn_gles *host) {
    BCN_GLES_FUNCTIONS_(BCN_GLES_LOAD_)
    return true;
}

static inline bcn_status bcn_gles_create(const bcn_gles_info *info, bcn_gles *host) {
    memset(host, 0, sizeof *host);
    if (!info->get_proc_address) return bcn_fail_(BCN_ERROR_ARGUMENT, "`get_proc_address` is null");
    if (info->flags & ~(uint32_t)(BCN_KEEP_COMPRESSED | BCN_AS_SMALL_AS_BC)) {
        return bcn_fail_(BCN_ERROR_ARGUMENT, "a GLES host takes only BCN_KEEP_COMPRESSED and BCN_AS_SMALL_AS_BC");
    }
    bcn_kernel first = BCN_EMPTY(bcn_kernel);
    if (info->kernels) BCN_GLES_TRY_(bcn_get_kernel(info->kernels, BCN_FORMAT_BC1, BCN_OUTPUT_TEXELS, &first));
    if (info->kernels && memcmp(first.code, "#version", 8) != 0)
        return bcn_fail_(BCN_ERROR_ARGUMENT, "`kernels` must be bcn_glsl()");
    host->info = *info;
    if (!info->pass_size) host->info.pass_size = (size_t)16 << 20;
    int version = 0;
    if (bcn_gles_load_(host)) {
        version = 10 * bcn_gles_integer_(host, BCN_GL_MAJOR_VERSION_) + bcn_gles_integer_(host, BCN_GL_MINOR_VERSION_);
    }
    if (version < 30)
        return bcn_fail_(BCN_ERROR_UNSUPPORTED, "this needs a current context of GLES 3.0, and its functions");

    host->has_s3tc = bcn_gles_has_(host, "GL_EXT_texture_compression_s3tc");
    host->has_s3tc_srgb = bcn_gles_has_(host, "GL_EXT_texture_compression_s3tc_srgb");
    host->has_rgtc = bcn_gles_has_(host, "GL_EXT_texture_compression_rgtc");
    host->has_bptc = bcn_gles_has_(host, "GL_EXT_texture_compression_bptc");
    host->has_astc = bcn_gles_has_(host, "GL_KHR_texture_compression_astc_ldr");
    host->has_astc_hdr = bcn_gles_has_(host, "GL_KHR_texture_compression_astc_hdr");
    host->device = BCN_EMPTY(bcn_device);
    host->device.samples = bcn_gles_samples_;
    host->device.user = host;
    host->device.api = BCN_API_GL;
    host->has_compute = version >= 31 && bcn_gles_load_compute_(host);
    if (host->has_compute && info->kernels) {
        host->device.flags = BCN_DEVICE_COMPUTE;
        host->device.storage_alignment =
            (uint32_t)bcn_gles_integer_(host, BCN_GL_SHADER_STORAGE_BUFFER_OFFSET_ALIGNMENT_);
    }
    host->GenBuffers(3, host->buffers);
    return BCN_OK;
}

static inline void bcn_gles_destroy(bcn_gles *host) {
    while (host->kernels) {
        bcn_gles_kernel_ *kernel = host->kernels;
        host->kernels = kernel->next;
        host->DeleteProgram(kernel->program);
        host->DeleteBuffers(1, &kernel->tables);
        free(kernel);
    }
    if (host->buffers[0]) host->DeleteBuffers(3, host->buffers);
    memset(host, 0, sizeof *host);
}

/* ---- Formats */

/* Gives BCN_ERROR_NOT_BC for whatever goes straight to GL. All levels get the same, so their size has no part in it. */
static inline bcn_status bcn_gles_choose_(bcn_gles *host, unsigned target, unsigned internal_format,
                                          bcn_texture *texture, bcn_cell_format *cells) {
    bcn_layout layout = BCN_EMPTY(bcn_layout);
    bool srgb;
    BCN_GLES_TRY_(bcn_find_format(BCN_API_GL, internal_format, &layout.format, &srgb));
    bool is_native = layout.format >= BCN_FORMAT_BC6H_UFLOAT ? host->has_bptc
                     : layout.format >= BCN_FORMAT_BC4_UNORM ? host->has_rgtc
                     : srgb                                  ? host->has_s3tc_srgb
                                                             : host->has_s3tc;
    /* GL has volumes only of BC6H and BC7. */
    if (is_native && (target != BCN_GL_TEXTURE_3D_ || layout.format >= BCN_FORMAT_BC6H_UFLOAT)) return BCN_ERROR_NOT_BC;

    layout.width = layout.height = 4;
    if (target == BCN_GL_TEXTURE_3D_) layout.shape = BCN_SHAPE_3D;
    if (target == BCN_GL_TEXTURE_CUBE_MAP_ARRAY_) layout.shape = BCN_SHAPE_CUBE_ARRAY;
    bcn_options options = BCN_EMPTY(bcn_options);
    options.flags = host->info.flags | (uint32_t)(srgb ? BCN_SRGB : BCN_LINEAR);
    *texture = BCN_EMPTY(bcn_texture);
    *cells = BCN_EMPTY(bcn_cell_format);
    BCN_GLES_TRY_(bcn_choose_for_layout(&layout, &host->device, &options, texture));
    return bcn_get_cell_format(texture->format, texture->output, srgb, cells);
}

static inline unsigned bcn_gles_internal_format(bcn_gles *host, unsigned target, unsigned internal_format) {
    bcn_texture texture;
    bcn_cell_format cells;
    return bcn_gles_choose_(host, target, internal_format, &texture, &cells) == BCN_OK ? cells.gl : internal_format;
}

static inline size_t bcn_gles_size_(const bcn_cell_format *cells, uint32_t width, uint32_t height) {
    return (size_t)((width + cells->side - 1) / cells->side) * ((height + cells->side - 1) / cells->side) * cells->size;
}

/* ---- The caller's state */

static inline unsigned bcn_gles_store_name_(int number) {
    static const unsigned NAMES[BCN_GLES_STORE_NAMES_] = {BCN_GL_UNPACK_ALIGNMENT_,   BCN_GL_UNPACK_ROW_LENGTH_,
                                                          BCN_GL_UNPACK_SKIP_ROWS_,   BCN_GL_UNPACK_SKIP_PIXELS_,
                                                          BCN_GL_UNPACK_SKIP_IMAGES_, BCN_GL_UNPACK_IMAGE_HEIGHT_};
    return NAMES[number];
}

static inline bool bcn_gles_is_storage_(unsigned binding) {
    return binding == 1 || binding == 2;
}

/* It also makes GL take rows with no padding. */
static inline void bcn_gles_save_(bcn_gles *host, bcn_gles_state_ *state) {
    memset(state, 0, sizeof *state);
    state->unpack_buffer = bcn_gles_integer_(host, BCN_GL_PIXEL_UNPACK_BUFFER_BINDING_);
    for (int number = 0; number < BCN_GLES_STORE_NAMES_; number++) {
        state->store[number] = bcn_gles_integer_(host, bcn_gles_store_name_(number));
        host->PixelStorei(bcn_gles_store_name_(number), number == 0);
    }
}

/* Tells whether a kernel may run now. A program that is marked for deletion would be lost once another is used. */
static inline bool bcn_gles_save_bindings_(bcn_gles *host, bcn_gles_state_ *state) {
    int is_deleted = 0;
    state->program = bcn_gles_integer_(host, BCN_GL_CURRENT_PROGRAM_);
    if (state->program) host->GetProgramiv((unsigned)state->program, BCN_GL_DELETE_STATUS_, &is_deleted);
    if (is_deleted || bcn_gles_integer_(host, BCN_GL_TRANSFORM_FEEDBACK_ACTIVE_)) return false;
    state->uniform_buffer = bcn_gles_integer_(host, BCN_GL_UNIFORM_BUFFER_BINDING_);
    state->storage_buffer = bcn_gles_integer_(host, BCN_GL_SHADER_STORAGE_BUFFER_BINDING_);
    for (unsigned binding = 0; binding < BCN_GLES_BINDINGS_; binding++) {
        /* The names of a binding's start and size follow its own. */
        unsigned name =
            bcn_gles_is_storage_(binding) ? BCN_GL_SHADER_STORAGE_BUFFER_BINDING_ : BCN_GL_UNIFORM_BUFFER_BINDING_;
        for (unsigned part = 0; part < 3; part++)
            host->GetInteger64i_v(name + part, binding, &state->bindings[binding][part]);
    }
    return state->has_bindings = true;
}

/* With a size of 0, all of the buffer. */
static inline void bcn_gles_bind_(bcn_gles *host, unsigned binding, unsigned buffer, size_t offset, size_t size) {
    unsigned target = bcn_gles_is_storage_(binding) ? BCN_GL_SHADER_STORAGE_BUFFER_ : BCN_GL_UNIFORM_BUFFER_;
    if (size) {
        host->BindBufferRange(target, binding, buffer, (ptrdiff_t)offset, (ptrdiff_t)size);
    } else {
        host->BindBufferBase(target, binding, buffer);
    }
}

static inline void bcn_gles_restore_(bcn_gles *host, const bcn_gles_state_ *state) {
    host->BindBuffer(BCN_GL_PIXEL_UNPACK_BUFFER_, (unsigned)state->unpack_buffer);
    for (int number = 0; number < BCN_GLES_STORE_NAMES_; number++) {
        host->PixelStorei(bcn_gles_store_name_(number), state->store[number]);
    }
    if (!state->has_bindings) return;
    for (unsigned binding = 0; binding < BCN_GLES_BINDINGS_; binding++) {
        const int64_t *saved = state->bindings[binding];
        bcn_gles_bind_(host, binding, (unsigned)saved[0], (size_t)saved[1], (size_t)saved[2]);
    }
    host->BindBuffer(BCN_GL_UNIFORM_BUFFER_, (unsigned)state->uniform_buffer);
    host->BindBuffer(BCN_GL_SHADER_STORAGE_BUFFER_, (unsigned)state->storage_buffer);
    host->UseProgram((unsigned)state->program);
}

/* ---- Following a plan */

/* Gives a buffer new storage, so that nothing waits for commands that read the old. It is left bound for unpacking. */
static inline void bcn_gles_renew_(bcn_gles *host, unsigned buffer, size_t size, const void *bytes, unsigned usage) {
    host->BindBuffer(BCN_GL_PIXEL_UNPACK_BUFFER_, buffer);
    host->BufferData(BCN_GL_PIXEL_UNPACK_BUFFER_, (ptrdiff_t)size, bytes, usage);
}

static inline bcn_status bcn_gles_map_failed_(void) {
    return bcn_fail_(BCN_ERROR_DRIVER, "a buffer could not be mapped");
}

/* The first two steps of a pass. `source` is the caller's buffer, if any. */
static inline bcn_status bcn_gles_decode_(bcn_gles *host, const bcn_gles_kernel_ *kernel, const bcn_plan *plan,
                                          size_t number, const bcn_pass *pass, unsigned source) {
    if (pass->input_size) {
        bcn_gles_renew_(host, host->buffers[1], pass->input_size, NULL, BCN_GL_STREAM_DRAW_);
        void *input = host->MapBufferRange(BCN_GL_PIXEL_UNPACK_BUFFER_, 0, (ptrdiff_t)pass->input_size,
                                           BCN_GL_MAP_WRITE_BIT_ | BCN_GL_MAP_INVALIDATE_BUFFER_BIT_);
        if (!input) return bcn_gles_map_failed_();
        bcn_status status = bcn_plan_stage(plan, number, input, pass->input_size);
        if (!host->UnmapBuffer(BCN_GL_PIXEL_UNPACK_BUFFER_)) return bcn_gles_map_failed_();
        BCN_GLES_TRY_(status);
    }
    if (!pass->dispatch_count) return BCN_OK;

    if (host->output_size < pass->output_size) {
        bcn_gles_renew_(host, host->buffers[2], host->output_size = pass->output_size, NULL, BCN_GL_STREAM_COPY_);
    }
    /* The last pass may still use the output. And if a shader wrote `source`, the caller's barrier is for unpacking. */
    host->MemoryBarrier_(BCN_GL_SHADER_STORAGE_BARRIER_BIT_);
    host->UseProgram(kernel->program);
    bcn_gles_bind_(host, 3, kernel->tables, 0, 0);
    for (uint32_t at = 0; at < pass->dispatch_count; at++) {
        bcn_dispatch step = BCN_EMPTY(bcn_dispatch);
        BCN_GLES_TRY_(bcn_plan_dispatch(plan, number, at, &step));
        bcn_gles_renew_(host, host->buffers[0], sizeof step.grid, step.grid, BCN_GL_STREAM_DRAW_);
        bcn_gles_bind_(host, 0, host->buffers[0], 0, 0);
        bcn_gles_bind_(host, 1, step.source == BCN_SOURCE_REGION ? source : host->buffers[1], step.input_offset,
                       step.input_size);
        bcn_gles_bind_(host, 2, host->buffers[2], step.output_offset, step.output_size);
        host->DispatchCompute(step.workgroups[0], step.workgroups[1], 1);
    }
    host->MemoryBarrier_(BCN_GL_PIXEL_BUFFER_BARRIER_BIT_ | BCN_GL_BUFFER_UPDATE_BARRIER_BIT_);
    host->BindBuffer(BCN_GL_PIXEL_UNPACK_BUFFER_, host->buffers[2]);
    return BCN_OK;
}

static inline bool bcn_gles_equals_the_cpu_(bcn_gles *host, const bcn_gles_kernel_ *kernel) {
    bcn_plan *plan;
    bcn_pass pass = BCN_EMPTY(bcn_pass);
    const void *output = NULL;
    if (bcn_plan_for_check(kernel->format, kernel->output, &plan) == BCN_OK &&
        bcn_plan_pass(plan, 0, &pass) == BCN_OK && bcn_gles_decode_(host, kernel, plan, 0, &pass, 0) == BCN_OK) {
        output =
            host->MapBufferRange(BCN_GL_PIXEL_UNPACK_BUFFER_, 0, (ptrdiff_t)pass.output_size, BCN_GL_MAP_READ_BIT_);
    }
    bool is_right = output && bcn_plan_verify(plan, 0, output, pass.output_size) == BCN_OK;
    if (output) host->UnmapBuffer(BCN_GL_PIXEL_UNPACK_BUFFER_);
    bcn_plan_free(plan);
    return is_right;
}

/* Null, unless it works. The caller's bindings are saved. */
static inline const bcn_gles_kernel_ *bcn_gles_kernel_for_(bcn_gles *host, bcn_format format, bcn_output output) {
    bcn_gles_kernel_ *kernel = host->kernels;
    while (kernel && (kernel->format != format || kernel->output != output)) kernel = kernel->next;
    if (kernel) return kernel->is_right ? kernel : NULL;

    bcn_kernel source = BCN_EMPTY(bcn_kernel);
    if (bcn_get_kernel(host->info.kernels, format, output, &source) != BCN_OK) return NULL;
    if ((kernel = (bcn_gles_kernel_ *)calloc(1, sizeof *kernel)) == NULL) return NULL;
    kernel->format = format;
    kernel->output = output;
    kernel->next = host->kernels;
    host->kernels = kernel;

    const char *text = (const char *)source.code;
    int is_linked = 0;
    kernel->program = host->CreateShaderProgramv(BCN_GL_COMPUTE_SHADER_, 1, &text);
    if (kernel->program) host->GetProgramiv(kernel->program, BCN_GL_LINK_STATUS_, &is_linked);
    if (source.tables) {
        host->GenBuffers(1, &kernel->tables);
        bcn_gles_renew_(host, kernel->tables, source.tables_size, source.tables, BCN_GL_STREAM_DRAW_);
    }
    kernel->is_right = is_linked && bcn_gles_equals_the_cpu_(host, kernel);
    return kernel->is_right ? kernel : NULL;
}

/* From the buffer that is bound for unpacking. */
static inline void bcn_gles_copy_(bcn_gles *host, const bcn_gles_call_ *call, const bcn_cell_format *cells,
                                  const bcn_copy *copy) {
    int x = call->x + (int)copy->x, y = call->y + (int)copy->y, z = call->z + (int)copy->z;
    int width = (int)copy->width, height = (int)copy->height,
        size = (int)bcn_gles_size_(cells, copy->width, copy->height);
    const void *offset = (const void *)copy->offset;
    if (cells->side == 1) host->PixelStorei(BCN_GL_UNPACK_ROW_LENGTH_, (int)(copy->pitch / cells->size));
    if (cells->side == 1 && call->is_3d) {
        host->TexSubImage3D(call->target, call->level, x, y, z, width, height, 1, cells->gl_format, cells->gl_type,
                            offset);
    } else if (cells->side == 1) {
        host->TexSubImage2D(call->target, call->level, x, y, width, height, cells->gl_format, cells->gl_type, offset);
    } else if (call->is_3d) {
        host->CompressedTexSubImage3D(call->target, call->level, x, y, z, width, height, 1, cells->gl, size, offset);
    } else {
        host->CompressedTexSubImage2D(call->target, call->level, x, y, width, height, cells->gl, size, offset);
    }
}

static inline bcn_status bcn_gles_run_(bcn_gles *host, const bcn_gles_call_ *call, const bcn_cell_format *cells,
                                       const bcn_gles_kernel_ *kernel, const bcn_plan *plan, size_t pass_count,
                                       unsigned source) {
    size_t batch = 0;
    for (size_t number = 0; number < pass_count; number++) {
        bcn_pass pass = BCN_EMPTY(bcn_pass);
        BCN_GLES_TRY_(bcn_plan_pass(plan, number, &pass));
        if (pass.batch != batch) host->Flush();
        batch = pass.batch;
        BCN_GLES_TRY_(bcn_gles_decode_(host, kernel, plan, number, &pass, source));
        for (uint32_t at = 0; at < pass.copy_count; at++) {
            bcn_copy copy = BCN_EMPTY(bcn_copy);
            BCN_GLES_TRY_(bcn_plan_copy(plan, number, at, &copy));
            bcn_gles_copy_(host, call, cells, &copy);
        }
    }
    return BCN_OK;
}

/* Plans the call's images as the layers of a texture of their own. `first` says where the blocks are. */
static inline bcn_status bcn_gles_plan_(bcn_gles *host, const bcn_gles_call_ *call, bcn_texture texture,
                                        bcn_region first, size_t *pass_count, bcn_plan **plan) {
    bcn_region *regions = (bcn_region *)calloc((size_t)call->depth, sizeof *regions);
    if (!regions) return bcn_fail_(BCN_ERROR_OUT_OF_MEMORY, "there is no memory for the regions");
    texture.shape = BCN_SHAPE_2D_ARRAY;
    texture.width = first.width = (uint32_t)call->width;
    texture.height = first.height = (uint32_t)call->height;
    texture.layers = (uint32_t)call->depth;
    first.texture = &texture;
    for (uint32_t z = 0; z < texture.layers; z++) {
        regions[z] = first;
        regions[z].z = z;
        regions[z].offset += z * (size_t)(call->size / call->depth);
    }
    bcn_budget budget = BCN_EMPTY(bcn_budget);
    budget.pass_size = host->info.pass_size;
    bcn_status status = bcn_plan_regions(regions, texture.layers, &host->device, &budget, pass_count, plan);
    free(regions);
    return status;
}

/* Kernels read an unpack buffer where it is, if they can. Otherwise it is mapped, which waits for the GPU. */
static inline bcn_status bcn_gles_fill_(bcn_gles *host, const bcn_gles_call_ *call, bcn_texture texture,
                                        const bcn_cell_format *cells, bcn_gles_state_ *state, size_t block_count) {
    unsigned source = (unsigned)state->unpack_buffer;
    const bcn_gles_kernel_ *kernel = NULL;
    if (texture.route == BCN_ROUTE_KERNELS && (source || block_count > BCN_GLES_FEW_BLOCKS_) &&
        bcn_gles_save_bindings_(host, state)) {
        kernel = bcn_gles_kernel_for_(host, texture.format, texture.output);
    }
    if (!kernel) texture.route = BCN_ROUTE_CPU;

    bcn_plan *plan = NULL;
    size_t pass_count = 0;
    bcn_region blocks = BCN_EMPTY(bcn_region);
    bcn_status status = BCN_OK;
    if (source) {
        blocks.in_buffer = 1;
        blocks.offset = (size_t)call->data;
        blocks.size = blocks.offset + (size_t)call->size;
        if (kernel) bcn_gles_plan_(host, call, texture, blocks, &pass_count, &plan);
    }
    bool is_mapped = source && !plan;
    if (!plan) {
        blocks = BCN_EMPTY(bcn_region);
        blocks.blocks = call->data;
        blocks.size = (size_t)call->size;
        host->BindBuffer(BCN_GL_PIXEL_UNPACK_BUFFER_, source);
        if (is_mapped) {
            /* If a shader wrote it, the caller's barrier is for unpacking, and does not cover a map. */
            if (host->has_compute) host->MemoryBarrier_(BCN_GL_BUFFER_UPDATE_BARRIER_BIT_);
            blocks.blocks = host->MapBufferRange(BCN_GL_PIXEL_UNPACK_BUFFER_, (ptrdiff_t)call->data, call->size,
                                                 BCN_GL_MAP_READ_BIT_);
        }
        if (!blocks.blocks) return bcn_gles_map_failed_();
        status = bcn_gles_plan_(host, call, texture, blocks, &pass_count, &plan);
    }
    if (status == BCN_OK) status = bcn_gles_run_(host, call, cells, kernel, plan, pass_count, source);
    bcn_plan_free(plan);
    if (is_mapped) {
        host->BindBuffer(BCN_GL_PIXEL_UNPACK_BUFFER_, source);
        host->UnmapBuffer(BCN_GL_PIXEL_UNPACK_BUFFER_);
    }
    return status;
}

/* Makes the image, with no contents. */
static inline void bcn_gles_allocate_(bcn_gles *host, const bcn_gles_call_ *call, const bcn_cell_format *cells) {
    int width = call->width, height = call->height, depth = call->depth;
    int size = (int)bcn_gles_size_(cells, (uint32_t)width, (uint32_t)height) * (cells->side == 1 ? 0 : depth);
    host->BindBuffer(BCN_GL_PIXEL_UNPACK_BUFFER_, 0);
    if (cells->side == 1 && call->is_3d) {
        host->TexImage3D(call->target, call->level, (int)cells->gl, width, height, depth, 0, cells->gl_format,
                         cells->gl_type, NULL);
    } else if (cells->side == 1) {
        host->TexImage2D(call->target, call->level, (int)cells->gl, width, height, 0, cells->gl_format, cells->gl_type,
                         NULL);
    } else if (call->is_3d) {
        host->CompressedTexImage3D(call->target, call->level, cells->gl, width, height, depth, 0, size, NULL);
    } else {
        host->CompressedTexImage2D(call->target, call->level, cells->gl, width, height, 0, size, NULL);
    }
}

/* It changes nothing. */
static inline bcn_status bcn_gles_check_call_(bcn_gles *host, const bcn_gles_call_ *call,
                                              const bcn_cell_format *blocks) {
    const int most = 1 << 16;
    if (call->width < 0 || call->height < 0 || call->depth < 0 || call->width > most || call->height > most ||
        call->depth > most) {
        return bcn_fail_(BCN_ERROR_ARGUMENT, "the size is negative, or over 65,536");
    }
    if (call->x < 0 || call->y < 0 || call->z < 0 || call->x > most || call->y > most || call->z > most ||
        call->x % 4 || call->y % 4) {
        return bcn_fail_(BCN_ERROR_ARGUMENT, "the region must start at a block of the texture");
    }
    uint64_t row_size = bcn_gles_size_(blocks, (uint32_t)call->width, 1);
    unsigned long long size = row_size * (uint64_t)((call->height + 3) / 4) * (uint64_t)call->depth;
    if (call->size < 0 || (uint64_t)call->size != size) {
        char message[96];
        snprintf(message, sizeof message, "`size` is %d, but the region's blocks have %llu bytes", call->size, size);
        return bcn_fail_(BCN_ERROR_ARGUMENT, message);
    }
    if (bcn_gles_integer_(host, BCN_GL_PIXEL_UNPACK_BUFFER_BINDING_)) {
        int64_t room = 0;
        host->GetBufferParameteri64v(BCN_GL_PIXEL_UNPACK_BUFFER_, BCN_GL_BUFFER_SIZE_, &room);
        if (room < call->size || (uint64_t)(size_t)call->data > (uint64_t)(room - call->size)) {
            return bcn_fail_(BCN_ERROR_TOO_SHORT, "the blocks leave the unpack buffer");
        }
    } else if (!call->data && !call->is_new && call->size) {
        return bcn_fail_(BCN_ERROR_ARGUMENT, "`data` is null");
    }
    return BCN_OK;
}

/* Gives BCN_ERROR_NOT_BC for a call that is GL's own. */
static inline bcn_status bcn_gles_upload_(bcn_gles *host, const bcn_gles_call_ *call) {
    bcn_texture texture;
    bcn_cell_format cells, blocks = BCN_EMPTY(bcn_cell_format);
    if (!host->device.struct_size) return bcn_fail_(BCN_ERROR_ARGUMENT, "bcn_gles_create has not made this host");
    BCN_GLES_TRY_(bcn_gles_choose_(host, call->target, call->format, &texture, &cells));
    BCN_GLES_TRY_(bcn_get_cell_format(texture.format, BCN_OUTPUT_NATIVE, false, &blocks));
    BCN_GLES_TRY_(bcn_gles_check_call_(host, call, &blocks));

    bcn_gles_state_ state;
    bcn_status status = BCN_OK;
    bcn_gles_save_(host, &state);
    if (call->is_new) bcn_gles_allocate_(host, call, &cells);
    if (call->size && (call->data || state.unpack_buffer)) {
        status = bcn_gles_fill_(host, call, texture, &cells, &state, (size_t)call->size / blocks.size);
    }
    bcn_gles_restore_(host, &state);
    return status;
}

/* ---- The four calls. A border other than 0 goes to GL, which refuses it. */

static inline bcn_status bcn_gles_compressed_tex_image_2d(bcn_gles *host, unsigned target, int level,
                                                          unsigned internal_format, int width, int height, int border,
                                                          int size, const void *data) {
    bcn_gles_call_ call = {false, true, target, internal_format, level, 0, 0, 0, width, height, 1, size, data};
    bcn_status status = border ? (bcn_status)BCN_ERROR_NOT_BC : bcn_gles_upload_(host, &call);
    if (status != BCN_ERROR_NOT_BC) return status;
    host->CompressedTexImage2D(target, level, internal_format, width, height, border, size, data);
    return BCN_OK;
}

static inline bcn_status bcn_gles_compressed_tex_image_3d(bcn_gles *host, unsigned target, int level,
                                                          unsigned internal_format, int width, int height, int depth,
                                                          int border, int size, const void *data) {
    bcn_gles_call_ call = {true, true, target, internal_format, level, 0, 0, 0, width, height, depth, size, data};
    bcn_status status = border ? (bcn_status)BCN_ERROR_NOT_BC : bcn_gles_upload_(host, &call);
    if (status != BCN_ERROR_NOT_BC) return status;
    host->CompressedTexImage3D(target, level, internal_format, width, height, depth, border, size, data);
    return BCN_OK;
}

static inline bcn_status bcn_gles_compressed_tex_sub_image_2d(bcn_gles *host, unsigned target, int level, int x, int y,
                                                              int width, int height, unsigned format, int size,
                                                              const void *data) {
    bcn_gles_call_ call = {false, false, target, format, level, x, y, 0, width, height, 1, size, data};
    bcn_status status = bcn_gles_upload_(host, &call);
    if (status != BCN_ERROR_NOT_BC) return status;
    host->CompressedTexSubImage2D(target, level, x, y, width, height, format, size, data);
    return BCN_OK;
}

static inline bcn_status bcn_gles_compressed_tex_sub_image_3d(bcn_gles *host, unsigned target, int level, int x, int y,
                                                              int z, int width, int height, int depth, unsigned format,
                                                              int size, const void *data) {
    bcn_gles_call_ call = {true, false, target, format, level, x, y, z, width, height, depth, size, data};
    bcn_status status = bcn_gles_upload_(host, &call);
    if (status != BCN_ERROR_NOT_BC) return status;
    host->CompressedTexSubImage3D(target, level, x, y, z, width, height, depth, format, size, data);
    return BCN_OK;
}

#endif
