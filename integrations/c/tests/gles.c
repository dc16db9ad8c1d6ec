/* bcn_gles.h on every format and shape, exact and compressed, in a debug context:  gles [MINOR]
 *
 * With MINOR, the context must be GLES 3.MINOR, and have ASTC and BC7. Without it, what the driver lacks is left out.
 */

#include "gles_rig.h"

static bcn_gles host;
static unsigned char *blocks; /* Noise. */
static GLuint buffer;         /* The same. */
static uint32_t flags;
static int texture_count;

static void new_host(uint32_t new_flags, size_t pass_size) {
    bcn_gles_destroy(&host);
    MAKE(bcn_gles_info, info, .get_proc_address = load, .kernels = bcn_glsl(), .flags = flags = new_flags,
         .pass_size = pass_size);
    OK(bcn_gles_create(&info, &host));
}

static GLenum code_of(const bcn_texture *texture) {
    return cells_of(texture->format, BCN_OUTPUT_NATIVE, texture->srgb).gl;
}

static bool samples(void *user, const bcn_cell_format *cells) {
    (void)user;
    bcn_output output = cells->output;
    return output == BCN_OUTPUT_ETC2 || output == BCN_OUTPUT_EAC || (output == BCN_OUTPUT_ASTC && driver.has_astc) ||
           (output == BCN_OUTPUT_ASTC_HDR && driver.claims_astc_hdr);
}

static mirror mirror_for(bcn_layout layout, bool srgb) {
    MAKE(bcn_device, device, .samples = samples, .api = BCN_API_GL);
    MAKE(bcn_options, options, .flags = flags | (srgb ? BCN_SRGB : 0));
    EMPTY(bcn_texture, texture);
    OK(bcn_choose_for_layout(&layout, &device, &options, &texture));
    mirror made = make_mirror(texture);
    EXPECT(bcn_gles_internal_format(&host, TARGETS[texture.shape], code_of(&texture)) == made.cells.gl);
    return made;
}

/* One call for so many planes of the bound texture, in a random state that it must leave as it was. */
static void upload(mirror *mirror, bcn_region region, uint32_t depth, bool is_new) {
    const bcn_texture *texture = &mirror->texture;
    bcn_cell_format native = cells_of(texture->format, BCN_OUTPUT_NATIVE, false);
    size_t plane = size_of(&native, region.width, region.height);
    region.pitch = 0;
    /* A buffer that no kernel can bind at this offset is mapped. */
    if (random_below(4) == 0) region.offset += 3;
    bool in_buffer = random_below(2);
    const void *data = in_buffer ? (const void *)region.offset : blocks + region.offset;
    int level = (int)region.level, x = (int)region.x, y = (int)region.y, z = (int)region.z;
    int width = (int)region.width, height = (int)region.height, size = (int)(plane * depth);
    GLenum code = code_of(texture),
           target = has_depth(texture->shape) ? TARGETS[texture->shape] : flat_target(texture->shape, region.z);

    set_state((GLint)random_below(3), in_buffer ? buffer : 0);
    state before = read_state();
    if (has_depth(texture->shape) && is_new) {
        OK(bcn_gles_compressed_tex_image_3d(&host, target, level, code, width, height, (int)depth, 0, size, data));
    } else if (has_depth(texture->shape)) {
        OK(bcn_gles_compressed_tex_sub_image_3d(&host, target, level, x, y, z, width, height, (int)depth, code, size,
                                                data));
    } else if (is_new) {
        OK(bcn_gles_compressed_tex_image_2d(&host, target, level, code, width, height, 0, size, data));
    } else {
        OK(bcn_gles_compressed_tex_sub_image_2d(&host, target, level, x, y, width, height, code, size, data));
    }
    state after = read_state();
    EXPECT(memcmp(&before, &after, sizeof before) == 0);
    set_state(0, 0);
    for (; depth-- > 0; region.z++, region.offset += plane) mirror_region(mirror, &region, blocks);
}

static GLuint fill(mirror *mirror) {
    const bcn_texture *texture = &mirror->texture;
    GLuint made = new_texture(texture);
    for (uint32_t level = 0; level < texture->levels; level++) {
        uint32_t depth = has_depth(texture->shape) ? depth_at(texture, level) : 1;
        for (uint32_t z = 0; z < depth_at(texture, level); z += depth) {
            MAKE(bcn_region, whole, .size = NOISE_SIZE, .offset = 16 * random_below(1000), .level = level, .z = z,
                 .width = at_level(texture->width, level), .height = at_level(texture->height, level));
            upload(mirror, whole, depth, true);
        }
    }
    texture_count++;
    return made;
}

static bool fills_right(bcn_layout layout, bool srgb) {
    mirror mirror = mirror_for(layout, srgb);
    return is_right(fill(&mirror), &mirror);
}

/* Overlapping ones, in immutable storage. */
static bool takes_rectangles(bcn_layout layout, bool srgb) {
    mirror mirror = mirror_for(layout, srgb);
    const bcn_texture *texture = &mirror.texture;
    GLuint made = texture_of(&mirror);
    for (int turn = 0; turn < 12; turn++) {
        uint32_t level = turn < 6 ? 0 : random_below(texture->levels), z = random_below(depth_at(texture, level));
        uint32_t depth = has_depth(texture->shape) ? 1 + random_below(depth_at(texture, level) - z) : 1;
        upload(&mirror, random_region(texture, level, z, 4), depth, false);
    }
    return is_right(made, &mirror);
}

static void every_format_and_shape(uint32_t new_flags, bool has_astc, size_t pass_size) {
    driver.has_astc = has_astc;
    new_host(new_flags, pass_size);
    for (bcn_format format = BCN_FORMAT_BC1; format <= BCN_FORMAT_BC7; format++) {
        for (int at = 0; at < SHAPE_COUNT; at++) {
            bcn_layout layout = shape_of(at, format);
            if (layout.shape == BCN_SHAPE_CUBE_ARRAY && !has_compute) continue;
            EXPECT(fills_right(layout, at % 2) && takes_rectangles(layout, at % 2));
        }
        /* By now its check is over. */
        driver.dispatches = 0;
        EXPECT(fills_right(shape_of(0, format), false) && (driver.dispatches > 0) == has_compute);
    }
}

/* The rig only claims ASTC HDR, so unless the driver has it, only the kernel's own check sees these blocks. */
static void bc6h_can_stay_compressed(void) {
    driver.has_astc = driver.claims_astc_hdr = true;
    new_host(BCN_KEEP_COMPRESSED, 0);
    for (int turn = 0; turn < 2; turn++) {
        mirror mirror = mirror_for(shape_of(0, BCN_FORMAT_BC6H_UFLOAT), false);
        driver.dispatches = 0;
        EXPECT(is_right(fill(&mirror), &mirror) && mirror.texture.output == BCN_OUTPUT_ASTC_HDR);
        EXPECT((driver.dispatches > 0) == has_compute);
    }
    driver.claims_astc_hdr = false;
}

static void a_thousand_small_textures(void) {
    enum { COUNT = 1000 };
    static mirror mirrors[COUNT];
    static GLuint textures[COUNT];
    MAKE(bcn_layout, layout, .format = BCN_FORMAT_BC3, .width = 40, .height = 32, .levels = 2);
    new_host(0, 0);
    for (int at = 0; at < COUNT; at++) mirrors[at] = mirror_for(layout, false), textures[at] = fill(mirrors + at);
    for (int at = 0; at < COUNT; at++) EXPECT(is_right(textures[at], mirrors + at));
}

static void the_cpu_stands_in_for_a_faulty_kernel(void) {
    driver.drops_dispatches = true;
    new_host(0, 0);
    EXPECT(fills_right(shape_of(0, BCN_FORMAT_BC7), false));
    driver.dispatches = 0;
    EXPECT(takes_rectangles(shape_of(0, BCN_FORMAT_BC7), false) && driver.dispatches == 0);
    driver.drops_dispatches = false;
}

static void unpack_buffers_wait_for_the_callers_shaders(void) {
    const GLenum dxt5 = 0x83F3;
    for (int has_kernels = 0; has_kernels < 2; has_kernels++) {
        bcn_gles_destroy(&host);
        MAKE(bcn_gles_info, info, .get_proc_address = load, .kernels = has_kernels ? bcn_glsl() : NULL);
        OK(bcn_gles_create(&info, &host));
        set_state(0, buffer);
        /* The first has the check. No kernel can bind the last, so it is mapped. */
        const size_t offsets[] = {0, 16, 3};
        for (int at = 0; at < 3; at++) {
            /* The caller has set only the barrier that GL's own call needs. */
            driver.stale = at > 0 ? ~(GLbitfield)GL_PIXEL_BUFFER_BARRIER_BIT : 0;
            OK(bcn_gles_compressed_tex_image_2d(&host, GL_TEXTURE_2D, 0, dxt5, 8, 8, 0, 64, (void *)offsets[at]));
        }
        driver.stale = 0;
        set_state(0, 0);
    }
}

static void other_formats_go_straight_to_gl(void) {
    driver.has_bc = true;
    new_host(0, 0);
    MAKE(bcn_texture, native, .format = BCN_FORMAT_BC7, .output = BCN_OUTPUT_NATIVE, .width = 50, .height = 50,
         .depth = 1, .layers = 1, .levels = 2);
    mirror mirror = make_mirror(native);
    driver.dispatches = 0;
    EXPECT(is_right(fill(&mirror), &mirror) && driver.dispatches == 0);
    EXPECT(bcn_gles_internal_format(&host, GL_TEXTURE_2D, code_of(&native)) == code_of(&native));
    EXPECT(bcn_gles_internal_format(&host, GL_TEXTURE_2D, GL_RGB565) == GL_RGB565);
    OK(bcn_gles_compressed_tex_image_2d(&host, GL_TEXTURE_2D, 0, GL_COMPRESSED_RGB8_ETC2, 4, 4, 0, 8, blocks));
    driver.has_bc = false;
}

static void errors_are_codes(void) {
    const GLenum dxt5 = 0x83F3, flat = GL_TEXTURE_2D;
    bcn_gles other;
    EMPTY(bcn_gles_info, no_loader);
    FAILS(ARGUMENT, "get_proc_address", bcn_gles_create(&no_loader, &other));
    new_host(0, 0);
    no_loader.get_proc_address = host.info.get_proc_address;
    no_loader.kernels = bcn_spirv();
    FAILS(ARGUMENT, "bcn_glsl", bcn_gles_create(&no_loader, &other));
    FAILS(ARGUMENT, "has not made", bcn_gles_compressed_tex_image_2d(&other, flat, 0, dxt5, 8, 8, 0, 64, blocks));
    FAILS(ARGUMENT, "`size` is 63, but the region's blocks have 64",
          bcn_gles_compressed_tex_image_2d(&host, flat, 0, dxt5, 8, 8, 0, 63, blocks));
    FAILS(ARGUMENT, "negative", bcn_gles_compressed_tex_image_2d(&host, flat, 0, dxt5, -8, 8, 0, 64, blocks));
    OK(bcn_gles_compressed_tex_image_2d(&host, flat, 0, dxt5, 8, 8, 0, 64, NULL));
    OK(bcn_gles_compressed_tex_sub_image_2d(&host, flat, 0, 0, 0, 0, 0, dxt5, 0, NULL));
    FAILS(ARGUMENT, "block", bcn_gles_compressed_tex_sub_image_2d(&host, flat, 0, 2, 0, 4, 4, dxt5, 16, blocks));
    FAILS(ARGUMENT, "null", bcn_gles_compressed_tex_sub_image_2d(&host, flat, 0, 0, 0, 4, 4, dxt5, 16, NULL));
    set_state(0, buffer);
    FAILS(TOO_SHORT, "unpack buffer",
          bcn_gles_compressed_tex_sub_image_2d(&host, flat, 0, 0, 0, 4, 4, dxt5, 16, (void *)(NOISE_SIZE - 8)));
    set_state(0, 0);
}

static bool driver_has(const char *extension) {
    bool has = strstr((const char *)glGetString(GL_EXTENSIONS), extension);
    if (!has) printf("The cases that need %s are left out\n", extension);
    return has;
}

int main(int argc, char **argv) {
    int minor = open_context(true);
    bool has_astc = driver_has("GL_KHR_texture_compression_astc_ldr");
    bool has_bc7 = driver_has("GL_EXT_texture_compression_bptc");
    EXPECT(argc == 1 || (minor == atoi(argv[1]) && has_astc && has_bc7));
    has_compute = minor > 0;
    blocks = noise(NOISE_SIZE);
    glGenBuffers(1, &buffer);
    glBindBuffer(GL_COPY_READ_BUFFER, buffer);
    glBufferData(GL_COPY_READ_BUFFER, NOISE_SIZE, blocks, GL_STATIC_DRAW);

    errors_are_codes();
    if (has_compute) unpack_buffers_wait_for_the_callers_shaders();
    if (has_bc7) other_formats_go_straight_to_gl();
    the_cpu_stands_in_for_a_faulty_kernel();
    a_thousand_small_textures();
    if (has_astc) bc6h_can_stay_compressed();
    every_format_and_shape(0, has_astc, 8192);
    every_format_and_shape(BCN_KEEP_COMPRESSED, has_astc, 0);
    every_format_and_shape(BCN_AS_SMALL_AS_BC, false, 8192);

    /* The comparison can fail. */
    mirror spoilt = mirror_for(shape_of(4, BCN_FORMAT_BC6H_UFLOAT), false);
    GLuint texture = fill(&spoilt);
    spoilt.bytes[mirror_size(&spoilt) / 2 + 3] ^= 0x40;
    EXPECT(!is_right(texture, &spoilt));
    bcn_gles_destroy(&host);
    printf("%d textures equal the CPU\n", texture_count);
}
