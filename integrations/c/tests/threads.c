/* bcn_decode allocates nothing, even the first time, and threads that share a plane get what one thread does.
 *
 * It is linked with --wrap, so the library's allocations come here. */

#include <pthread.h>

#include "support.h"

static volatile int allocations;

#define COUNTED(result, name, parameters, arguments) \
    result __real_##name parameters;                 \
    result __wrap_##name parameters {                \
        allocations = 1;                             \
        return __real_##name arguments;              \
    }
COUNTED(void *, malloc, (size_t size), (size))
COUNTED(void *, calloc, (size_t count, size_t size), (count, size))
COUNTED(void *, realloc, (void *old, size_t size), (old, size))
COUNTED(int, posix_memalign, (void **place, size_t alignment, size_t size), (place, alignment, size))

enum { THREADS = 8, ROWS_EACH = 2, WIDTH = 77, HEIGHT = 4 * ROWS_EACH * THREADS, PITCH = 701, SIZE = HEIGHT * PITCH };

static unsigned char together[SIZE], alone[SIZE];

typedef struct band {
    const bcn_plane *plane;
    bcn_decode_options options;
    size_t offset;
} band;

static void *decode_band(void *argument) {
    band *band = argument;
    OK(bcn_decode(band->plane, &band->options, together + band->offset, SIZE - band->offset));
    return NULL;
}

static void compare(const bcn_plane *plane, bcn_output output, uint32_t flip_y) {
    EMPTY(bcn_cell_format, cells);
    OK(bcn_get_cell_format(plane->format, output, false, &cells));
    MAKE(bcn_decode_options, whole, .pitch = PITCH, .output = output, .flip_y = flip_y);
    memset(together, 0xEE, SIZE);
    memset(alone, 0xEE, SIZE);
    band bands[THREADS];
    pthread_t threads[THREADS];
    /* A job system's threads may have small stacks. */
    pthread_attr_t small;
    EXPECT(pthread_attr_init(&small) == 0 && pthread_attr_setstacksize(&small, 128 << 10) == 0);

    allocations = 0;
    for (uint32_t at = 0; at < THREADS; at++) {
        bands[at] = (band){plane, whole, (flip_y ? THREADS - 1 - at : at) * (4 * ROWS_EACH / cells.side) * PITCH};
        bands[at].options.first_row = at * ROWS_EACH;
        bands[at].options.row_count = ROWS_EACH;
        EXPECT(pthread_create(&threads[at], &small, decode_band, &bands[at]) == 0);
    }
    for (int at = 0; at < THREADS; at++) pthread_join(threads[at], NULL);
    OK(bcn_decode(plane, &whole, alone, SIZE));
    EXPECT(allocations == 0 && memcmp(together, alone, SIZE) == 0 && alone[PITCH - 1] == 0xEE);
}

int main(void) {
    MAKE(bcn_plane, plane, .blocks = noise(SIZE), .size = SIZE, .pitch = 333, .width = WIDTH, .height = HEIGHT);
    EACH_KERNEL (format, output)
        for (uint32_t flip_y = 0; flip_y < 2; flip_y++) {
            plane.format = format;
            compare(&plane, output, flip_y);
            compare(&plane, BCN_OUTPUT_NATIVE, flip_y);
        }
    bcn_image *image;
    allocations = 0;
    OK(bcn_image_for_check(BCN_FORMAT_BC1, &image));
    EXPECT(allocations == 1);
}
