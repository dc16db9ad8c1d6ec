/* A file's raw output, decoded in bands of rows. The exit status is the bcn_status of its parsing. */

#include "support.h"

int main(int argc, char **argv) {
    size_t size;
    void *file = read_file(argv[argc - 1], &size);
    bcn_image *image;
    bcn_status status = bcn_image_parse(file, size, NULL, &image);
    EMPTY(bcn_info, info);
    if (status == BCN_OK) OK(bcn_image_info(image, &info));
    for (size_t number = 0; number < info.plane_count; number++) {
        EMPTY(bcn_plane, plane);
        OK(bcn_image_plane(image, number, &plane));
        for (uint32_t row = 0, rows = (plane.height + 3) / 4; row < rows; row += 7) {
            MAKE(bcn_decode_options, options, .first_row = row, .row_count = rows - row > 7 ? 7 : 0);
            OK(bcn_decoded_size(&plane, &options, &size));
            void *texels = malloc(size);
            OK(bcn_decode(&plane, &options, texels, size));
            fwrite(texels, 1, size, stdout);
            free(texels);
        }
    }
    bcn_image_free(image);
    free(file);
    return (int)status;
}
