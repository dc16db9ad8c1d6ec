/* From a DDS file to its levels in ASTC, which go to standard output:  to_astc wall.dds > levels */

#include "read_file.h"

int main(int argc, char **argv) {
    size_t size;
    void *file = read_file(argc == 2 ? argv[1] : "", &size);
    bcn_image *image;
    bcn_info info = BCN_EMPTY(bcn_info);
    check(bcn_image_parse(file, size, NULL, &image));
    check(bcn_image_info(image, &info));
    for (size_t number = 0; number < info.plane_count; number++) {
        bcn_plane plane = BCN_EMPTY(bcn_plane);
        bcn_decode_options options = BCN_EMPTY(bcn_decode_options);
        options.output = BCN_OUTPUT_ASTC;
        check(bcn_image_plane(image, number, &plane));
        check(bcn_decoded_size(&plane, &options, &size));
        void *astc = malloc(size);
        check(bcn_decode(&plane, &options, astc, size));
        fwrite(astc, 1, size, stdout); /* A port uploads it as plane.level, of plane.width by plane.height. */
        free(astc);
    }
    bcn_image_free(image);
    free(file);
}
