/* Files, bare blocks and bcn_decode, with good and bad arguments. The samples are its arguments. Valgrind watches. */

#include "support.h"

static void known_texels(void) {
    const unsigned char red_over_blue[] = {0x00, 0xF8, 0x1F, 0x00, 0, 0, 0x55, 0x55};
    unsigned char texels[3 * 4];
    MAKE(bcn_plane, plane, .blocks = red_over_blue, .size = 8, .format = BCN_FORMAT_BC1, .width = 1, .height = 3);
    OK(bcn_decode(&plane, NULL, texels, sizeof texels));
    EXPECT(memcmp(texels,
                  "\xFF\0\0\xFF"
                  "\xFF\0\0\xFF"
                  "\0\0\xFF\xFF",
                  12) == 0);
    MAKE(bcn_decode_options, turned, .flip_y = 1);
    OK(bcn_decode(&plane, &turned, texels, sizeof texels));
    EXPECT(memcmp(texels,
                  "\0\0\xFF\xFF"
                  "\xFF\0\0\xFF"
                  "\xFF\0\0\xFF",
                  12) == 0);
    turned.output = BCN_OUTPUT_NATIVE;
    OK(bcn_decode(&plane, &turned, texels, 8));
    EXPECT(memcmp(texels, "\0\xF8\x1F\0\x55\0\0", 7) == 0);
}

static void names(void) {
    EMPTY(bcn_cell_format, cells);
    OK(bcn_get_cell_format(BCN_FORMAT_BC7, BCN_OUTPUT_ASTC, true, &cells));
    EXPECT(!strcmp(cells.webgpu, "astc-4x4-unorm-srgb") && cells.vulkan == 158 && cells.metal == 186 &&
           cells.dxgi == 135);
    EXPECT(cells.gl == 0x93D0 && !cells.gl_format && !cells.gl_type && cells.side == 4 && cells.size == 16);
    OK(bcn_get_cell_format(BCN_FORMAT_BC5_SNORM, BCN_OUTPUT_TEXELS, true, &cells));
    EXPECT(!strcmp(cells.webgpu, "rg8snorm") && cells.gl_format == 0x8227 && cells.gl_type == 0x1400);
    EXPECT(cells.side == 1 && cells.size == 2 && cells.channels == 2 && cells.output == BCN_OUTPUT_TEXELS);
    FAILS(ARGUMENT, "0 is no bcn_format", bcn_get_cell_format(0, 0, false, &cells));
    FAILS(ARGUMENT, "12 is no bcn_format", bcn_get_cell_format(12, 0, false, &cells));
    FAILS(ARGUMENT, "9 is no bcn_output", bcn_get_cell_format(BCN_FORMAT_BC1, 9, false, &cells));
    FAILS(ARGUMENT, "bcn_cell_format is null", bcn_get_cell_format(BCN_FORMAT_BC1, 0, false, NULL));
}

static void bad_decodes(void) {
    unsigned char *blocks = noise(64), *cells = calloc(1, 192);
    const MAKE(bcn_plane, good, .blocks = blocks, .size = 64, .format = BCN_FORMAT_BC7, .width = 8, .height = 6);
#define WITH_PLANE(status, cause, change)                           \
    do {                                                            \
        bcn_plane plane = good;                                     \
        plane.change;                                               \
        FAILS(status, cause, bcn_decode(&plane, NULL, cells, 192)); \
    } while (0)
#define WITH_OPTIONS(status, cause, ...)                               \
    do {                                                               \
        MAKE(bcn_decode_options, options, __VA_ARGS__);                \
        FAILS(status, cause, bcn_decode(&good, &options, cells, 192)); \
    } while (0)
    WITH_PLANE(ARGUMENT, "`blocks` is null", blocks = NULL);
    WITH_PLANE(TOO_SHORT, "64 bytes needed, 63 found", size = 63);
    WITH_PLANE(ARGUMENT, "no memory has", size = SIZE_MAX);
    WITH_PLANE(ARGUMENT, "at least 32", pitch = 31);
    WITH_PLANE(TOO_SHORT, "too short", pitch = SIZE_MAX);
    WITH_PLANE(ARGUMENT, "zero", width = 0);
    WITH_PLANE(ARGUMENT, "too large", height = UINT32_MAX);
    WITH_PLANE(ARGUMENT, "too large", width = UINT32_MAX);
    WITH_PLANE(ARGUMENT, "overlaps", blocks = cells + 100);
    WITH_PLANE(ARGUMENT, "sizeof(bcn_plane)", struct_size = 0);
    WITH_OPTIONS(ARGUMENT, "has 2 rows", .first_row = 2);
    WITH_OPTIONS(ARGUMENT, "has 2 rows", .first_row = 1, .row_count = UINT32_MAX);
    WITH_OPTIONS(ARGUMENT, "at least 32", .pitch = 31);
    WITH_OPTIONS(TOO_SHORT, "197 bytes needed", .pitch = 33);
    WITH_OPTIONS(ARGUMENT, "no memory holds", .pitch = SIZE_MAX);
    WITH_OPTIONS(ARGUMENT, "0 or 1", .flip_y = 2);
    WITH_OPTIONS(UNSUPPORTED, "cannot become eac", .output = BCN_OUTPUT_EAC);
    WITH_OPTIONS(UNSUPPORTED, "multiple of 4", .output = BCN_OUTPUT_ASTC, .flip_y = 1, .row_count = 1);
    FAILS(TOO_SHORT, "192 bytes needed, 191 found", bcn_decode(&good, NULL, cells, 191));
    FAILS(ARGUMENT, "`cells` is null", bcn_decode(&good, NULL, NULL, 192));
    FAILS(ARGUMENT, "bcn_plane is null", bcn_decode(NULL, NULL, cells, 192));
    FAILS(ARGUMENT, "`size` is null", bcn_decoded_size(&good, NULL, NULL));
    for (int at = 0; at < 192; at++) EXPECT(cells[at] == 0);
    free(blocks);
    free(cells);
}

static void structs_of_other_releases(void) {
    bcn_image *image;
    struct {
        bcn_layout layout;
        uint64_t later;
    } newer = {{.struct_size = sizeof newer, .format = BCN_FORMAT_BC1, .width = 4, .height = 4}, 1};
    FAILS(UNSUPPORTED, "later release", bcn_image_from_blocks("12345678", 8, &newer.layout, &image));
    newer.later = 0;
    OK(bcn_image_from_blocks("12345678", 8, &newer.layout, &image));
    struct {
        bcn_info info;
        uint64_t later;
    } answer = {{.struct_size = sizeof answer}, 7};
    OK(bcn_image_info(image, &answer.info));
    EXPECT(answer.info.struct_size == sizeof answer && answer.info.width == 4 && answer.later == 7);
    answer.info.struct_size = sizeof answer.info - 1;
    FAILS(ARGUMENT, "sizeof(bcn_info)", bcn_image_info(image, &answer.info));
    bcn_image_free(image);
}

static void bare_blocks(void) {
    unsigned char *blocks = noise(12 * 3 * 64);
    bcn_image *image;
    MAKE(bcn_layout, layout, .format = BCN_FORMAT_BC3, .shape = BCN_SHAPE_CUBE_ARRAY, .width = 8, .height = 8,
         .layers = 2, .levels = 2, .level_major = 1, .row_alignment = 64);
    OK(bcn_image_from_blocks(blocks, 12 * 3 * 64, &layout, &image));
    EMPTY(bcn_info, info);
    OK(bcn_image_info(image, &info));
    EXPECT(info.plane_count == 24 && info.shape == BCN_SHAPE_CUBE_ARRAY && info.layers == 2 && info.faces == 63);
    EXPECT(info.depth == 1 && info.levels == 2 && info.flags == 0 && !*info.warnings && !strcmp(info.swizzle, "rgba"));
    EMPTY(bcn_plane, plane);
    OK(bcn_image_plane(image, 20, &plane));
    EXPECT(plane.level == 1 && plane.layer == 1 && plane.face == 2 && plane.slice == 0 && plane.z == 8 &&
           plane.width == 4);
    EXPECT(plane.blocks == blocks + 12 * 128 + 8 * 64 && plane.pitch == 64 && plane.size == 16);
    FAILS(ARGUMENT, "no plane 24, as there are 24", bcn_image_plane(image, 24, &plane));
    FAILS(ARGUMENT, "no plane", bcn_image_plane(image, SIZE_MAX, &plane));
    FAILS(ARGUMENT, "`image` is null", bcn_image_plane(NULL, 0, &plane));
    FAILS(ARGUMENT, "`image` is null", bcn_image_info(NULL, &info));
    bcn_image_free(image);

#define WITH_LAYOUT(status, cause, change)                                              \
    do {                                                                                \
        bcn_layout bad = layout;                                                        \
        bad.change;                                                                     \
        FAILS(status, cause, bcn_image_from_blocks(blocks, 12 * 3 * 64, &bad, &image)); \
        EXPECT(!image);                                                                 \
    } while (0)
    WITH_LAYOUT(ARGUMENT, "square", width = 4);
    WITH_LAYOUT(ARGUMENT, "2 layers", shape = BCN_SHAPE_2D);
    WITH_LAYOUT(ARGUMENT, "no bcn_shape", shape = 6);
    WITH_LAYOUT(ARGUMENT, "full chain", levels = 5);
    WITH_LAYOUT(ARGUMENT, "either", pitch = 64);
    WITH_LAYOUT(ARGUMENT, "too large", layers = UINT32_MAX);
    WITH_LAYOUT(TOO_SHORT, "too short", row_alignment = UINT32_MAX);
    FAILS(ARGUMENT, "bcn_layout is null", bcn_image_from_blocks(blocks, 1, NULL, &image));
    FAILS(ARGUMENT, "`image` is null", bcn_image_from_blocks(blocks, 1, &layout, NULL));
    free(blocks);
}

static void what_files_say(void) {
    /* An old cube of two faces, in RXGB, whose header counts too many levels. */
    uint32_t file[32 + 8] = {0x20534444, 124, 0x1007, 1, 1, 0, 0, 9, [19] = 32, 4, 0x42475852, [28] = 0x4A00};
    bcn_image *image;
    OK(bcn_image_parse(file, sizeof file, NULL, &image));
    EMPTY(bcn_info, info);
    EMPTY(bcn_plane, plane);
    OK(bcn_image_info(image, &info));
    OK(bcn_image_plane(image, 1, &plane));
    EXPECT(info.format == BCN_FORMAT_BC3 && info.faces == 0x12 && plane.face == 4 && !strcmp(info.swizzle, "agb1"));
    EXPECT(strstr(info.warnings, "9 levels"));
    bcn_image_free(image);

    file[21] = 0x34545844;
    OK(bcn_image_parse(file, sizeof file, NULL, &image));
    OK(bcn_image_info(image, &info));
    EXPECT(info.flags == BCN_IMAGE_PREMULTIPLIED);
    bcn_image_free(image);

    MAKE(bcn_limits, limits, .max_decoded_size = 7);
    FAILS(LIMIT, "limit of 7", bcn_image_parse(file, sizeof file, &limits, &image));
    file[4] = 0;
    FAILS(DAMAGED, "zero", bcn_image_parse(file, sizeof file, NULL, &image));
    FAILS(NOT_BC, "PNG", bcn_image_parse("\x89PNG\r\n\x1A\n", 8, NULL, &image));
    FAILS(ARGUMENT, "`file` is null", bcn_image_parse(NULL, 8, NULL, &image));
    bcn_image_free(NULL);
}

/* Each copy is as long as it says, so that valgrind sees a read past its end. */
static void cuts_and_damage(const char *path) {
    size_t size, parsed = 0, refused = 0;
    unsigned char *file = read_file(path, &size), texels[4 * 4 * 8];
    for (size_t round = 0; round < 900; round++) {
        size_t length = round < 300 ? round : round < 400 ? size - (round - 299) * (size / 101) : size;
        unsigned char *copy = malloc(length ? length : 1);
        memcpy(copy, file, length);
        if (round >= 400) copy[round % 148] ^= (unsigned char)(1 << round % 7);
        bcn_image *image;
        EMPTY(bcn_info, info);
        bcn_status status = bcn_image_parse(copy, length, NULL, &image);
        EXPECT(status != BCN_ERROR_INTERNAL && status != BCN_ERROR_ARGUMENT && (status == BCN_OK) == (image != NULL));
        if (image) OK(bcn_image_info(image, &info));
        for (size_t number = 0; number < info.plane_count; number++) {
            /* Its last block. */
            EMPTY(bcn_plane, plane);
            EMPTY(bcn_cell_format, block);
            OK(bcn_image_plane(image, number, &plane));
            OK(bcn_get_cell_format(plane.format, BCN_OUTPUT_NATIVE, false, &block));
            plane.blocks = (const char *)plane.blocks + plane.size - block.size;
            plane.size = block.size, plane.width = plane.height = 4;
            OK(bcn_decode(&plane, NULL, texels, sizeof texels));
        }
        *(image ? &parsed : &refused) += 1;
        bcn_image_free(image);
        free(copy);
    }
    EXPECT(parsed > 100 && refused > 100);
    free(file);
}

int main(int argc, char **argv) {
    known_texels();
    names();
    bad_decodes();
    structs_of_other_releases();
    bare_blocks();
    what_files_say();
    EXPECT(argc > 1);
    for (int argument = 1; argument < argc; argument++) cuts_and_damage(argv[argument]);
}
