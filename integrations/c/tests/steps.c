/* Writes plans for WebGPU, which dawn.test.mjs follows: a line of JSON for each, and their bytes to the named file. */

#include "mirror.h"

enum { SIZE = 11 << 20 };
static unsigned char *blocks;
static FILE *bytes;

/* As its start and end in the file. */
static void put(const char *name, const void *data, size_t size) {
    long start = ftell(bytes);
    EXPECT(fwrite(data, 1, size, bytes) == size);
    printf("\"%s\":[%ld,%ld],", name, start, ftell(bytes));
}

#define NUMBER(owner, field) printf("\"" #field "\":%zu,", (size_t)owner.field)

static void put_pass(const bcn_plan *plan, size_t number) {
    EMPTY(bcn_pass, pass);
    OK(bcn_plan_pass(plan, number, &pass));
    void *input = calloc(pass.input_size + 1, 1);
    OK(bcn_plan_stage(plan, number, input, pass.input_size));
    printf("{"), put("input", input, pass.input_size), NUMBER(pass, output_size), NUMBER(pass, batch);
    free(input);
    printf("\"dispatches\":[");
    for (uint32_t at = 0; at < pass.dispatch_count; at++) {
        EMPTY(bcn_dispatch, step);
        OK(bcn_plan_dispatch(plan, number, at, &step));
        printf(at ? ",{" : "{"), put("grid", step.grid, sizeof step.grid), NUMBER(step, source);
        NUMBER(step, input_offset), NUMBER(step, input_size), NUMBER(step, output_offset), NUMBER(step, output_size);
        printf("\"workgroups\":[%u,%u]}", step.workgroups[0], step.workgroups[1]);
    }
    printf("],\"copies\":[");
    for (uint32_t at = 0; at < pass.copy_count; at++) {
        EMPTY(bcn_copy, copy);
        OK(bcn_plan_copy(plan, number, at, &copy));
        printf(at ? ",{" : "{"), NUMBER(copy, offset), NUMBER(copy, pitch), NUMBER(copy, level), NUMBER(copy, source);
        NUMBER(copy, width), NUMBER(copy, height), printf("\"origin\":[%u,%u,%u]}", copy.x, copy.y, copy.z);
    }
    printf("]}");
}

/* It frees the plan and the mirror. */
static void put_plan(bcn_plan *plan, size_t pass_count, mirror *mirror) {
    bcn_texture texture = mirror->texture;
    printf("{\"format\":\"%s\",", mirror->cells.webgpu), NUMBER(mirror->cells, side), NUMBER(mirror->cells, size);
    NUMBER(texture, width), NUMBER(texture, height), NUMBER(texture, depth), NUMBER(texture, layers),
        NUMBER(texture, shape);
    put("buffer", blocks, NOISE_SIZE);
    if (texture.route == BCN_ROUTE_KERNELS) {
        EMPTY(bcn_kernel, kernel);
        OK(bcn_get_kernel(bcn_wgsl(), texture.format, texture.output, &kernel));
        put("code", kernel.code, kernel.code_size);
        if (kernel.tables) put("tables", kernel.tables, kernel.tables_size);
    }
    printf("\"levels\":[");
    for (uint32_t level = 0; level < texture.levels; level++) {
        printf(level ? ",{" : "{");
        put("cells", mirror->bytes + mirror->starts[level], plane_size(mirror, level) * depth_at(&texture, level));
        printf("\"depth\":%u}", depth_at(&texture, level));
    }
    printf("],\"passes\":[");
    for (size_t number = 0; number < pass_count; number++) printf(number ? "," : ""), put_pass(plan, number);
    printf("]}\n");
    bcn_plan_free(plan);
    free(mirror->bytes);
}

static const bcn_device DEVICE = {
    .struct_size = sizeof DEVICE, .samples = samples_all, .flags = BCN_DEVICE_COMPUTE, .max_side = 8192};

static void put_image(bcn_layout layout, bcn_options options) {
    bcn_image *image;
    bcn_plan *plan;
    size_t pass_count;
    EMPTY(bcn_texture, texture);
    OK(bcn_image_from_blocks(blocks, SIZE, &layout, &image));
    OK(bcn_plan_create(image, &DEVICE, &options, &texture, &pass_count, &plan));
    mirror mirror = make_mirror(texture);
    mirror_image(&mirror, image);
    put_plan(plan, pass_count, &mirror);
    bcn_image_free(image);
}

/* A rectangle in each plane, from memory or from a buffer. */
static void put_regions(bcn_layout layout, bcn_options options) {
    EMPTY(bcn_texture, texture);
    OK(bcn_choose_for_layout(&layout, &DEVICE, &options, &texture));
    mirror mirror = make_mirror(texture);
    bcn_region regions[64], *next = regions;
    for (uint32_t level = 0; level < texture.levels; level++) {
        for (uint32_t z = 0; z < depth_at(&texture, level); z++, next++) {
            *next = random_region(&texture, level, z, mirror.cells.side);
            next->in_buffer = texture.route != BCN_ROUTE_CPU && random_below(2);
            next->blocks = next->in_buffer ? NULL : blocks;
            mirror_region(&mirror, next, blocks);
        }
    }
    bcn_plan *plan;
    size_t pass_count;
    OK(bcn_plan_regions(regions, (size_t)(next - regions), &DEVICE, NULL, &pass_count, &plan));
    put_plan(plan, pass_count, &mirror);
}

int main(int argc, char **argv) {
    EXPECT(argc == 2 && (bytes = fopen(argv[1], "wb")));
    blocks = noise(SIZE);
    const struct {
        bcn_format format;
        bcn_output output;
    } kinds[] = {{BCN_FORMAT_BC4_UNORM, BCN_OUTPUT_TEXELS}, {BCN_FORMAT_BC6H_UFLOAT, BCN_OUTPUT_TEXELS},
                 {BCN_FORMAT_BC5_UNORM, BCN_OUTPUT_EAC},    {BCN_FORMAT_BC1, BCN_OUTPUT_ASTC},
                 {BCN_FORMAT_BC1, BCN_OUTPUT_NATIVE},       {BCN_FORMAT_BC7, BCN_OUTPUT_NATIVE}};
    for (size_t kind = 0; kind < sizeof kinds / sizeof *kinds; kind++) {
        bcn_output output = kinds[kind].output;
        for (bcn_route route = BCN_ROUTE_NATIVE; route <= BCN_ROUTE_CPU; route++) {
            if ((route == BCN_ROUTE_NATIVE) != (output == BCN_OUTPUT_NATIVE)) continue;
            MAKE(bcn_options, options, .output = output, .route = route, .pass_size = 16384);
            /* WebGPU has no blocks in the first shape, which is not whole ones, or in the third, which is a volume. */
            for (int at = 0; at < SHAPE_COUNT; at++) {
                if (output != BCN_OUTPUT_TEXELS && (at == 0 || at == 2)) continue;
                put_image(shape_of(at, kinds[kind].format), options);
                put_regions(shape_of(at, kinds[kind].format), options);
            }
        }
    }
    MAKE(bcn_layout, large, .format = BCN_FORMAT_BC1, .width = 4096, .height = 4096, .levels = 13);
    MAKE(bcn_options, by_kernels, .route = BCN_ROUTE_KERNELS);
    put_image(large, by_kernels);
    return fclose(bytes);
}
