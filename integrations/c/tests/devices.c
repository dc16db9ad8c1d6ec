/* What devices get, and plans with no GPU. Valgrind watches. */

#include "support.h"

enum { SIZE = 1 << 16 };
static unsigned char *blocks;

/* `user` has the starts of the names that it samples, between spaces. */
static bool samples_some(void *user, const bcn_cell_format *cells) {
    char start[6];
    snprintf(start, sizeof start, " %.3s", cells->webgpu);
    return strstr(user, start) && cells->output != BCN_OUTPUT_ASTC_HDR;
}

static bcn_image *image_of(bcn_format format, uint32_t width, uint32_t height) {
    MAKE(bcn_layout, layout, .format = format, .width = width, .height = height, .levels = 3);
    bcn_image *image;
    OK(bcn_image_from_blocks(blocks, SIZE, &layout, &image));
    return image;
}

static bcn_texture choice(bcn_format format, uint32_t width, bcn_api api, char *sampled, uint32_t flags) {
    MAKE(bcn_device, device, .samples = samples_some, .user = sampled, .api = api, .max_side = 64);
    MAKE(bcn_options, options, .flags = flags);
    EMPTY(bcn_texture, texture);
    bcn_image *image = image_of(format, width, 16);
    OK(bcn_choose(image, &device, &options, &texture));
    bcn_image_free(image);
    return texture;
}

static void choices(void) {
#define GETS(output_, format, sampled, flags) \
    EXPECT(choice(BCN_FORMAT_##format, 16, BCN_API_VULKAN, sampled, flags).output == BCN_OUTPUT_##output_)
    char *partly = " bc1 bc2 bc3 ast etc eac";
    GETS(NATIVE, BC3, partly, 0);
    GETS(TEXELS, BC7, partly, 0);
    GETS(ASTC, BC7, partly, BCN_KEEP_COMPRESSED);
    GETS(EAC, BC5_UNORM, partly, BCN_KEEP_COMPRESSED);
    GETS(RGB9E5, BC6H_UFLOAT, partly, BCN_KEEP_COMPRESSED);
    GETS(TEXELS, BC6H_FLOAT, partly, BCN_KEEP_COMPRESSED);
    GETS(ASTC, BC1, " ast etc", BCN_KEEP_COMPRESSED);
    GETS(ETC2, BC1, " ast etc", BCN_AS_SMALL_AS_BC);
    GETS(ETC2, BC3, " etc", BCN_KEEP_COMPRESSED);
    GETS(ETC2, BC7, " etc", BCN_KEEP_COMPRESSED);
    /* These blocks would be transparent. */
    GETS(TEXELS, BC1_RGB, partly, 0);

    EXPECT(choice(BCN_FORMAT_BC3, 15, BCN_API_VULKAN, partly, 0).route == BCN_ROUTE_NATIVE);
    EXPECT(choice(BCN_FORMAT_BC3, 15, BCN_API_GL, partly, 0).route == BCN_ROUTE_NATIVE);
    EXPECT(choice(BCN_FORMAT_BC3, 15, BCN_API_WEBGPU, partly, 0).route == BCN_ROUTE_CPU);
    bcn_texture fitted = choice(BCN_FORMAT_BC3, 128, BCN_API_METAL, "", BCN_FIT_DEVICE | BCN_SRGB | BCN_FLIP_Y);
    EXPECT(fitted.width == 64 && fitted.height == 8 && fitted.depth == 1 && fitted.layers == 1 && fitted.levels == 2);
    EXPECT(fitted.skipped_levels == 1 && fitted.srgb == 1 && fitted.flip_y == 1 && fitted.format == BCN_FORMAT_BC3);
}

/* Runs the plan on a level in memory. On GL, the narrow levels of a transcoded texture go through the CPU. */
static void uploads(void) {
    bcn_image *image = image_of(BCN_FORMAT_BC7, 128, 32);
    MAKE(bcn_device, device, .samples = samples_all, .api = BCN_API_GL, .flags = BCN_DEVICE_COMPUTE);
    MAKE(bcn_options, options, .flags = BCN_FLIP_Y, .output = BCN_OUTPUT_ASTC);
    MAKE(bcn_decode_options, turned, .output = BCN_OUTPUT_ASTC, .flip_y = 1);
    EMPTY(bcn_texture, texture);
    EMPTY(bcn_plane, plane);
    unsigned char expected[8 * 2 * 16];
    OK(bcn_image_plane(image, 2, &plane));
    OK(bcn_decode(&plane, &turned, expected, sizeof expected));

    bcn_plan *plan;
    size_t passes;
    OK(bcn_plan_create(image, &device, &options, &texture, &passes, &plan));
    bcn_image_free(image);
    EMPTY(bcn_pass, pass);
    EMPTY(bcn_copy, copy);
    OK(bcn_plan_pass(plan, 0, &pass));
    OK(bcn_plan_copy(plan, 0, 0, &copy));
    EXPECT(texture.route == BCN_ROUTE_KERNELS && passes == 2 && pass.dispatch_count == 0 && pass.copy_count == 1);
    EXPECT(copy.level == 2 && copy.width == 32 && copy.height == 8 && copy.pitch == 128 &&
           pass.input_size == sizeof expected);
    unsigned char *input = malloc(pass.input_size);
    OK(bcn_plan_stage(plan, 0, input, pass.input_size));
    EXPECT(memcmp(input + copy.offset, expected, sizeof expected) == 0);
    free(input);
    bcn_plan_free(plan);
}

static void bad_plans(void) {
    bcn_image *image = image_of(BCN_FORMAT_BC1, 16, 16);
    MAKE(bcn_device, device, .flags = BCN_DEVICE_COMPUTE);
    EMPTY(bcn_texture, texture);
    bcn_plan *plan;
    size_t passes;
#define WITH_DEVICE(status, cause, ...)                                \
    do {                                                               \
        MAKE(bcn_device, bad, __VA_ARGS__);                            \
        FAILS(status, cause, bcn_choose(image, &bad, NULL, &texture)); \
    } while (0)
#define WITH_OPTIONS(status, cause, ...)                                                       \
    do {                                                                                       \
        MAKE(bcn_options, bad, __VA_ARGS__);                                                   \
        FAILS(status, cause, bcn_plan_create(image, &device, &bad, &texture, &passes, &plan)); \
        EXPECT(!plan);                                                                         \
    } while (0)
    WITH_DEVICE(ARGUMENT, "no bcn_api", .api = 5);
    WITH_DEVICE(ARGUMENT, "flags", .flags = 4);
    WITH_DEVICE(ARGUMENT, "power of two", .storage_alignment = 3);
    WITH_DEVICE(LIMIT, "limit of 8", .max_side = 8);
    WITH_OPTIONS(ARGUMENT, "flags", .flags = 64);
    WITH_OPTIONS(ARGUMENT, "both", .flags = BCN_SRGB | BCN_LINEAR);
    WITH_OPTIONS(ARGUMENT, "no bcn_route", .route = 4);
    WITH_OPTIONS(ARGUMENT, "native route", .output = BCN_OUTPUT_NATIVE, .route = BCN_ROUTE_CPU);
    WITH_OPTIONS(UNSUPPORTED, "does not sample bc1-rgba-unorm", .output = BCN_OUTPUT_NATIVE);
    WITH_OPTIONS(UNSUPPORTED, "does not sample astc-4x4-unorm", .output = BCN_OUTPUT_ASTC);
    WITH_OPTIONS(LIMIT, "smallest band", .pass_size = 1);
    FAILS(ARGUMENT, "`image` is null", bcn_plan_create(NULL, &device, NULL, &texture, &passes, &plan));
    FAILS(ARGUMENT, "bcn_device is null", bcn_plan_create(image, NULL, NULL, &texture, &passes, &plan));
    FAILS(ARGUMENT, "bcn_texture is null", bcn_plan_create(image, &device, NULL, NULL, &passes, &plan));
    FAILS(ARGUMENT, "`pass_count` is null", bcn_plan_create(image, &device, NULL, &texture, NULL, &plan));
    FAILS(ARGUMENT, "`plan` is null", bcn_plan_create(image, &device, NULL, &texture, &passes, NULL));

    OK(bcn_plan_create(image, &device, NULL, &texture, &passes, &plan));
    EMPTY(bcn_pass, pass);
    EMPTY(bcn_dispatch, dispatch);
    EMPTY(bcn_copy, copy);
    OK(bcn_plan_pass(plan, 0, &pass));
    FAILS(ARGUMENT, "no pass 1", bcn_plan_pass(plan, 1, &pass));
    FAILS(ARGUMENT, "`plan` is null", bcn_plan_pass(NULL, 0, &pass));
    FAILS(ARGUMENT, "no dispatch", bcn_plan_dispatch(plan, 0, pass.dispatch_count, &dispatch));
    FAILS(ARGUMENT, "no copy 3", bcn_plan_copy(plan, 0, 3, &copy));
    void *buffer = calloc(1, pass.output_size);
    FAILS(TOO_SHORT, "`input`", bcn_plan_stage(plan, 0, buffer, pass.input_size - 1));
    FAILS(ARGUMENT, "`input` is null", bcn_plan_stage(plan, 0, NULL, pass.input_size));
    FAILS(TOO_SHORT, "`output`", bcn_plan_verify(plan, 0, buffer, pass.output_size - 1));
    FAILS(FAULTY_KERNEL, "bc1 to rgba8unorm", bcn_plan_verify(plan, 0, buffer, pass.output_size));
    free(buffer);
    bcn_plan_free(plan);
    bcn_plan_free(NULL);
    bcn_image_free(image);
}

/* BC7 to ASTC is costly, so a large texture takes several submissions. */
static void batches(void) {
    MAKE(bcn_layout, layout, .format = BCN_FORMAT_BC7, .width = 2048, .height = 2048);
    MAKE(bcn_device, device, .samples = samples_all, .flags = BCN_DEVICE_COMPUTE);
    MAKE(bcn_options, options, .output = BCN_OUTPUT_ASTC);
    EMPTY(bcn_texture, texture);
    EMPTY(bcn_pass, last);
    void *large = calloc(2048, 2048);
    bcn_image *image;
    bcn_plan *plan;
    size_t passes;
    OK(bcn_image_from_blocks(large, 2048 * 2048, &layout, &image));
    OK(bcn_plan_create(image, &device, &options, &texture, &passes, &plan));
    OK(bcn_plan_pass(plan, passes - 1, &last));
    EXPECT(last.batch >= 7 && last.batch < passes);
    bcn_plan_free(plan);
    bcn_image_free(image);
    free(large);
}

int main(void) {
    blocks = noise(SIZE);
    choices();
    uploads();
    bad_plans();
    batches();
    free(blocks);
}
