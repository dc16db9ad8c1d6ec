/* What a texture must hold, by the CPU, and the cases that every host is given. */

#ifndef TEST_MIRROR_H
#define TEST_MIRROR_H

#include "support.h"

enum { MOST_LEVELS = 16, NOISE_SIZE = 1 << 18 };

/* A texture's cells: each level's layers or slices, with no padding. They start as zeros. */
typedef struct mirror {
    bcn_texture texture;
    bcn_cell_format cells;
    size_t starts[MOST_LEVELS + 1]; /* Of each level, at a multiple of 16. */
    unsigned char *bytes;
} mirror;

static inline uint32_t at_level(uint32_t side, uint32_t level) {
    return side >> level ? side >> level : 1;
}

static inline uint32_t depth_at(const bcn_texture *texture, uint32_t level) {
    return texture->layers * at_level(texture->depth, level);
}

static inline size_t size_of(const bcn_cell_format *cells, uint32_t width, uint32_t height) {
    return (size_t)((width + cells->side - 1) / cells->side) * ((height + cells->side - 1) / cells->side) * cells->size;
}

static inline bcn_cell_format cells_of(bcn_format format, bcn_output output, bool srgb) {
    EMPTY(bcn_cell_format, cells);
    OK(bcn_get_cell_format(format, output, srgb, &cells));
    return cells;
}

static inline size_t plane_size(const mirror *mirror, uint32_t level) {
    return size_of(&mirror->cells, at_level(mirror->texture.width, level), at_level(mirror->texture.height, level));
}

static inline size_t mirror_size(const mirror *mirror) {
    return mirror->starts[mirror->texture.levels];
}

static inline mirror make_mirror(bcn_texture texture) {
    mirror made = {.texture = texture, .cells = cells_of(texture.format, texture.output, texture.srgb)};
    for (uint32_t level = 0; level < texture.levels; level++) {
        made.starts[level + 1] =
            made.starts[level] + (plane_size(&made, level) * depth_at(&texture, level) + 15) / 16 * 16;
    }
    made.bytes = calloc(mirror_size(&made), 1);
    return made;
}

/* `memory` has what the region's memory or buffer has. */
static inline void mirror_region(mirror *mirror, const bcn_region *region, const void *memory) {
    const bcn_texture *texture = &mirror->texture;
    size_t pitch = size_of(&mirror->cells, at_level(texture->width, region->level), 1);
    size_t start = mirror->starts[region->level] + region->z * plane_size(mirror, region->level) +
                   region->y / mirror->cells.side * pitch + region->x / mirror->cells.side * mirror->cells.size;
    MAKE(bcn_plane, plane, .blocks = (const char *)memory + region->offset, .size = region->size - region->offset,
         .pitch = region->pitch, .format = texture->format, .width = region->width, .height = region->height);
    MAKE(bcn_decode_options, options, .pitch = pitch, .output = texture->output, .flip_y = texture->flip_y);
    OK(bcn_decode(&plane, &options, mirror->bytes + start, mirror_size(mirror) - start));
}

static inline void mirror_image(mirror *mirror, const bcn_image *image) {
    EMPTY(bcn_info, info);
    OK(bcn_image_info(image, &info));
    for (size_t number = 0; number < info.plane_count; number++) {
        EMPTY(bcn_plane, plane);
        OK(bcn_image_plane(image, number, &plane));
        if (plane.level < mirror->texture.skipped_levels) continue;
        MAKE(bcn_region, whole, .size = plane.size, .pitch = plane.pitch, .z = plane.z, .width = plane.width,
             .height = plane.height, .level = plane.level - mirror->texture.skipped_levels);
        mirror_region(mirror, &whole, plane.blocks);
    }
}

/* The blocks of each fit in NOISE_SIZE. */
static const bcn_layout SHAPES[] = {
    {.width = 269, .height = 70, .levels = 9},
    {.shape = BCN_SHAPE_CUBE_ARRAY, .width = 16, .height = 16, .layers = 2, .levels = 2, .row_alignment = 80},
    {.shape = BCN_SHAPE_3D, .width = 12, .height = 8, .depth = 5, .levels = 3},
    {.shape = BCN_SHAPE_2D_ARRAY, .width = 136, .height = 32, .layers = 2, .levels = 6, .level_major = 1},
    {.shape = BCN_SHAPE_CUBE, .width = 64, .height = 64, .levels = 7},
};
enum { SHAPE_COUNT = sizeof SHAPES / sizeof *SHAPES };

static inline bcn_layout shape_of(int number, bcn_format format) {
    bcn_layout layout = SHAPES[number % SHAPE_COUNT];
    layout.struct_size = sizeof layout;
    layout.format = format;
    return layout;
}

static inline uint32_t random_below(uint32_t count) {
    static uint64_t state;
    return (uint32_t)((state = state * 6364136223846793005u + 1) >> 33) % count;
}

/* A random span of a side, whose ends are multiples of `step` or the side's end. One in three is all of it. */
static inline void random_span(uint32_t side, uint32_t step, uint32_t *start, uint32_t *length) {
    bool is_whole = random_below(3) == 0;
    *start = is_whole ? 0 : random_below(side) / step * step;
    *length = is_whole ? side : (1 + random_below(side - *start) + step - 1) / step * step;
    if (*length > side - *start) *length = side - *start;
}

/* A random rectangle of a plane, from a random place and pitch in the noise. It has neither memory nor buffer yet. */
static inline bcn_region random_region(const bcn_texture *texture, uint32_t level, uint32_t z, uint32_t step) {
    bcn_cell_format blocks = cells_of(texture->format, BCN_OUTPUT_NATIVE, false);
    MAKE(bcn_region, region, .texture = texture, .size = NOISE_SIZE, .level = level, .z = z);
    random_span(at_level(texture->width, level), step, &region.x, &region.width);
    random_span(at_level(texture->height, level), step, &region.y, &region.height);
    region.offset = random_below(1000) * blocks.size;
    if (random_below(2)) region.pitch = size_of(&blocks, region.width, 1) + random_below(9) * blocks.size;
    return region;
}

#endif
