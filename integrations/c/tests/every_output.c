/* What each kernel's twin on the CPU gives for the blocks of the check, turned and not. Processors must agree on it. */

#include "support.h"

#ifdef _WIN32
#include <fcntl.h>
#include <io.h>
#endif

int main(void) {
#ifdef _WIN32
    _setmode(_fileno(stdout), _O_BINARY);
#endif
    EACH_KERNEL (format, output)
        for (uint32_t flip_y = 0; flip_y < 2; flip_y++) {
            bcn_image *image;
            size_t size;
            EMPTY(bcn_plane, plane);
            MAKE(bcn_decode_options, options, .output = output, .flip_y = flip_y);
            OK(bcn_image_for_check(format, &image));
            OK(bcn_image_plane(image, 0, &plane));
            OK(bcn_decoded_size(&plane, &options, &size));
            void *cells = malloc(size);
            OK(bcn_decode(&plane, &options, cells, size));
            EXPECT(fwrite(cells, 1, size, stdout) == size);
            free(cells);
            bcn_image_free(image);
        }
}
