/* What a port asks before it has blocks, and plans of regions, with no GPU. Valgrind watches. */

#include "mirror.h"

static unsigned char *blocks;
static const bcn_device PLAIN = {.struct_size = sizeof PLAIN, .api = BCN_API_VULKAN, .flags = BCN_DEVICE_COMPUTE};

static void the_release(void) {
    EXPECT(bcn_version() == BCN_VERSION);
    for (bcn_output output = 0; output <= BCN_OUTPUT_ETC2; output++) {
        EXPECT(bcn_cache_key(output) != 0 && bcn_cache_key(output) != bcn_cache_key(BCN_OUTPUT_NATIVE));
    }
    EXPECT(bcn_cache_key(BCN_OUTPUT_ETC2 + 1) == 0);
    FAILS(DRIVER, "a host's own", bcn_fail_(BCN_ERROR_DRIVER, "a host's own"));
}

static void formats_by_their_codes(void) {
    bcn_format found;
    bool srgb;
#define FINDS(api, code, format, is_srgb)                                                                   \
    EXPECT(bcn_find_format(BCN_API_##api, code, &found, &srgb) == BCN_OK && found == BCN_FORMAT_##format && \
           srgb == is_srgb)
    FINDS(VULKAN, 131, BC1_RGB, false);
    FINDS(VULKAN, 134, BC1, true);
    FINDS(VULKAN, 144, BC6H_FLOAT, false);
    FINDS(GL, 0x83F0, BC1_RGB, false);
    FINDS(GL, 0x8C4F, BC3, true);
    FINDS(GL, 0x8DBE, BC5_SNORM, false);
    FINDS(METAL, 130, BC1, false);
    FINDS(METAL, 153, BC7, true);
    FINDS(DIRECT3D, 71, BC1, false);
    FINDS(DIRECT3D, 95, BC6H_UFLOAT, false);
    FINDS(DIRECT3D, 97, BC7, false); /* Typeless. */
    OK(bcn_find_format(BCN_API_VULKAN, 145, &found, NULL));
    FAILS(NOT_BC, "37", bcn_find_format(BCN_API_VULKAN, 37, &found, NULL));
    FAILS(NOT_BC, "0", bcn_find_format(BCN_API_METAL, 0, &found, NULL));
    FAILS(ARGUMENT, "null", bcn_find_format(BCN_API_GL, 0x83F0, NULL, NULL));
}

static bool samples_astc(void *user, const bcn_cell_format *cells) {
    (void)user;
    return cells->output == BCN_OUTPUT_ASTC;
}

static void a_screen_of_partial_blocks_stays_compressed(void) {
    MAKE(bcn_layout, layout, .format = BCN_FORMAT_BC7, .width = 1366, .height = 768);
    MAKE(bcn_options, options, .flags = BCN_KEEP_COMPRESSED);
    for (bcn_api api = BCN_API_WEBGPU; api <= BCN_API_METAL; api++) {
        MAKE(bcn_device, device, .samples = samples_astc, .api = api);
        EMPTY(bcn_texture, texture);
        OK(bcn_choose_for_layout(&layout, &device, &options, &texture));
        EXPECT(texture.output == (api == BCN_API_WEBGPU ? BCN_OUTPUT_TEXELS : BCN_OUTPUT_ASTC) &&
               texture.width == 1366);
    }
}

static bcn_texture texture_of(bcn_output output, bcn_route route) {
    MAKE(bcn_layout, layout, .format = BCN_FORMAT_BC7, .width = 256, .height = 254, .levels = 2);
    MAKE(bcn_options, options, .output = output, .route = route);
    bcn_device device = PLAIN;
    device.samples = samples_all;
    EMPTY(bcn_texture, texture);
    OK(bcn_choose_for_layout(&layout, &device, &options, &texture));
    return texture;
}

static double cost_of(bcn_output output, bcn_route route, uint32_t height) {
    bcn_texture texture = texture_of(output, route);
    MAKE(bcn_region, region, .texture = &texture, .blocks = blocks, .size = NOISE_SIZE, .width = 256, .height = height);
    double cost;
    OK(bcn_region_cost(&region, &cost));
    return cost;
}

static void costs_and_budgets(void) {
    double cost = cost_of(BCN_OUTPUT_TEXELS, BCN_ROUTE_KERNELS, 128);
    EXPECT(cost > 0 && cost == 2 * cost_of(BCN_OUTPUT_TEXELS, BCN_ROUTE_KERNELS, 64));
    EXPECT(cost_of(BCN_OUTPUT_ASTC, BCN_ROUTE_KERNELS, 128) > cost &&
           cost_of(BCN_OUTPUT_NATIVE, BCN_ROUTE_NATIVE, 128) == 0);

    bcn_texture texture = texture_of(BCN_OUTPUT_TEXELS, BCN_ROUTE_KERNELS);
    MAKE(bcn_region, region, .texture = &texture, .in_buffer = 1, .size = NOISE_SIZE, .offset = 48, .width = 256,
         .height = 128);
    MAKE(bcn_budget, budget, .pass_cost = cost / 4);
    bcn_plan *plan;
    size_t pass_count;
    OK(bcn_plan_regions(&region, 1, &PLAIN, &budget, &pass_count, &plan));
    EXPECT(pass_count == 4);
    EMPTY(bcn_pass, pass);
    EMPTY(bcn_dispatch, dispatch);
    OK(bcn_plan_pass(plan, 3, &pass));
    OK(bcn_plan_dispatch(plan, 3, 0, &dispatch));
    EXPECT(pass.cost == cost / 4 && pass.input_size == 0 && dispatch.source == BCN_SOURCE_REGION);

    /* A program of an earlier release has shorter structs. */
    bcn_pass *shorter = calloc(1, offsetof(bcn_pass, format));
    memcpy(shorter, &(size_t){offsetof(bcn_pass, format)}, sizeof(size_t));
    OK(bcn_plan_pass(plan, 3, shorter));
    EXPECT(memcmp((size_t *)shorter + 1, &pass.input_size, offsetof(bcn_pass, format) - sizeof(size_t)) == 0);
    free(shorter);
    bcn_plan_free(plan);
    OK(bcn_plan_regions(NULL, 0, &PLAIN, NULL, &pass_count, &plan));
    EXPECT(pass_count == 0);
    bcn_plan_free(plan);
}

static void bad_regions(void) {
    bcn_texture astc = texture_of(BCN_OUTPUT_ASTC, BCN_ROUTE_KERNELS),
                on_cpu = texture_of(BCN_OUTPUT_TEXELS, BCN_ROUTE_CPU);
    bcn_plan *plan;
    size_t pass_count;
    MAKE(bcn_region, good, .texture = &astc, .blocks = blocks, .size = NOISE_SIZE, .y = 248, .width = 8, .height = 6);
#define REFUSES(status, cause, change)                                                        \
    do {                                                                                      \
        bcn_region regions[] = {good, good}, *bad = regions + 1;                              \
        change;                                                                               \
        FAILS(status, cause, bcn_plan_regions(regions, 2, &PLAIN, NULL, &pass_count, &plan)); \
        EXPECT(!plan && strstr(bcn_error_message(), "region 1"));                             \
    } while (0)
    REFUSES(ARGUMENT, "null", bad->texture = NULL);
    REFUSES(ARGUMENT, "null", bad->blocks = NULL);
    REFUSES(ARGUMENT, "multiple of 4", bad->x = 2);
    REFUSES(ARGUMENT, "level", bad->level = 2);
    REFUSES(ARGUMENT, "bottom edge", bad->height = 12);
    REFUSES(ARGUMENT, "right edge", bad->x = UINT32_MAX - 3);
    REFUSES(ARGUMENT, "pitch", bad->pitch = 16);
    REFUSES(TOO_SHORT, "size", bad->size = 63);
    REFUSES(TOO_SHORT, "size", bad->offset = NOISE_SIZE);
    REFUSES(ARGUMENT, "multiple", (bad->in_buffer = 1, bad->offset = 4));
    REFUSES(UNSUPPORTED, "buffer", (bad->in_buffer = 1, bad->texture = &on_cpu));
}

int main(void) {
    blocks = noise(NOISE_SIZE);
    the_release();
    formats_by_their_codes();
    a_screen_of_partial_blocks_stays_compressed();
    costs_and_budgets();
    bad_regions();
    free(blocks);
}
