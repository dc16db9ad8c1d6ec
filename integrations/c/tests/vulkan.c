/* The example's host on every format, output, route and shape, with the validation layers. */

/* It spoils a kernel, and checks those whose textures this device lacks, so it needs the host's insides. */
#include "../examples/vulkan/host.c"

#include "../examples/vulkan/demo.h"
#include "support.h"

enum { SIZE = 1 << 17 };

static const bcn_layout SHAPES[] = {
    {.width = 269, .height = 70, .levels = 9},
    {.shape = BCN_SHAPE_CUBE_ARRAY, .width = 16, .height = 16, .layers = 2, .levels = 2, .row_alignment = 80},
    {.shape = BCN_SHAPE_3D, .width = 12, .height = 8, .depth = 5, .levels = 3},
    {.shape = BCN_SHAPE_2D_ARRAY, .width = 136, .height = 32, .layers = 2, .levels = 6, .level_major = 1},
};

/* Gives how many textures the device could have. */
static int load_all(host *host, const void *blocks, bcn_format format, bcn_output output, bcn_route route) {
    int count = 0;
    for (int at = 0; at < 8; at++) {
        bcn_layout layout = SHAPES[at % 4];
        layout.struct_size = sizeof layout;
        layout.format = format;
        bcn_image *image;
        OK(bcn_image_from_blocks(blocks, SIZE, &layout, &image));
        bool is_plain = at < 4;
        MAKE(bcn_options, options, .output = output, .route = route, .pass_size = is_plain ? 0 : 8192,
             .flags = is_plain ? 0 : BCN_FLIP_Y | BCN_SRGB, .skip_levels = at == 7);
        host_texture texture;
        bcn_status status = host_load(host, image, options, &texture);
        EXPECT(status == BCN_OK || status == BCN_ERROR_UNSUPPORTED);
        if (status == BCN_OK) {
            EXPECT(texture.description.route == route && texture_is_right(host, &texture, image));
            host_unload(host, &texture);
            count++;
        }
        bcn_image_free(image);
    }
    return count;
}

static void a_faulty_kernel_is_found(host *host) {
    bcn_texture bc7 = {.format = BCN_FORMAT_BC7, .output = BCN_OUTPUT_TEXELS};
    host_kernel *kernel = (host_kernel *)kernel_for(host, &bc7);
    memset(kernel->tables.bytes + 288, 0, 16);
    kernel->is_right = equals_the_cpu(host, kernel);

    bcn_image *image;
    host_texture texture;
    MAKE(bcn_options, options, .route = BCN_ROUTE_KERNELS);
    OK(bcn_image_for_check(BCN_FORMAT_BC7, &image));
    OK(host_load(host, image, options, &texture));
    EXPECT(texture.description.route == BCN_ROUTE_CPU && texture_is_right(host, &texture, image));
    host_unload(host, &texture);
    bcn_image_free(image);
}

int main(void) {
    demo demo;
    open_demo(&demo);
    host *host = &demo.host;
    void *blocks = noise(SIZE);
    int kernels = 0, textures = 0;
    EACH_KERNEL (format, output) {
        EMPTY(bcn_cell_format, cells);
        OK(bcn_get_cell_format(format, output, false, &cells));
        host->profile.samples = samples_all;
        EXPECT(kernel_for(host, &(bcn_texture){.format = format, .output = output})->is_right);
        host->profile.samples = samples;
        kernels++;

        /* Blocks are no volume, and the first shape cannot be turned. */
        int possible = !samples(host->physical, &cells) ? 0 : cells.side == 1 ? 8 : 5;
        EXPECT(load_all(host, blocks, format, output, BCN_ROUTE_KERNELS) == possible);
        EXPECT(load_all(host, blocks, format, output, BCN_ROUTE_CPU) == possible);
        textures += 2 * possible;
        if (output == BCN_OUTPUT_TEXELS && format != BCN_FORMAT_BC1_RGB) {
            int native = load_all(host, blocks, format, output, BCN_ROUTE_NATIVE);
            EXPECT(native >= 3);
            textures += native;
        }
    }
    a_faulty_kernel_is_found(host);
    close_demo(&demo);
    EXPECT(kernels == 41);
    printf("%d kernels and %d textures equal the CPU\n", kernels, textures);
}
