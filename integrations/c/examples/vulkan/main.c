/* Loads each file by every route, and compares the texture with the CPU's bytes:  on_vulkan wall.dds sky.ktx2 */

#include "demo.h"

static const char *const ROUTES[] = {"", "native", "kernels", "CPU"};

int main(int argc, char **argv) {
    demo demo;
    open_demo(&demo);
    bool all_are_right = true;
    for (int argument = 1; argument < argc; argument++) {
        size_t size;
        void *file = read_file(argv[argument], &size);
        bcn_image *image;
        check(bcn_image_parse(file, size, NULL, &image));
        const bcn_route routes[] = {BCN_ROUTE_BEST, BCN_ROUTE_KERNELS, BCN_ROUTE_CPU};
        for (int at = 0; at < 3; at++) {
            bcn_options options = {.struct_size = sizeof options, .flags = BCN_KEEP_COMPRESSED, .route = routes[at]};
            host_texture texture;
            check(host_load(&demo.host, image, options, &texture));

            bcn_texture made = texture.description;
            bcn_cell_format cells = {.struct_size = sizeof cells};
            check(bcn_get_cell_format(made.format, made.output, made.srgb, &cells));
            bool is_right = texture_is_right(&demo.host, &texture, image);
            printf("file %d, %s: %s is %s\n", argument, ROUTES[made.route], cells.webgpu, is_right ? "right" : "WRONG");
            all_are_right &= is_right;
            host_unload(&demo.host, &texture);
        }
        bcn_image_free(image);
        free(file);
    }
    close_demo(&demo);
    return !all_are_right;
}
