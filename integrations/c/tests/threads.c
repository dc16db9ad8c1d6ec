/* bcn_decode and bcn_plan_stage allocate nothing, even the first time. Threads that share a plane get what one does.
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

static void stage_all(bcn_format format, bcn_output output, bcn_route route) {
    MAKE(bcn_layout, layout, .format = format, .width = 32, .height = 16, .levels = 3);
    MAKE(bcn_device, device, .samples = samples_all, .flags = BCN_DEVICE_COMPUTE);
    MAKE(bcn_options, options, .flags = BCN_FLIP_Y, .output = output, .route = route);
    EMPTY(bcn_texture, texture);
    bcn_image *image;
    bcn_plan *plan;
    size_t passes;
    OK(bcn_image_from_blocks(noise(SIZE), SIZE, &layout, &image));
    OK(bcn_plan_create(image, &device, &options, &texture, &passes, &plan));
    allocations = 0;
    for (size_t pass = 0; pass < passes; pass++) OK(bcn_plan_stage(plan, pass, alone, SIZE));
    EXPECT(passes > 0 && allocations == 0);
    bcn_plan_free(plan);
    bcn_image_free(image);
}

int main(void) {
    MAKE(bcn_plane, plane, .blocks = noise(SIZE), .size = SIZE, .pitch = 333, .width = WIDTH, .height = HEIGHT);
    EACH_KERNEL (format, output)
        for (uint32_t flip_y = 0; flip_y < 2; flip_y++) {
            plane.format = format;
            compare(&plane, output, flip_y);
            compare(&plane, BCN_OUTPUT_NATIVE, flip_y);
        }
    EACH_KERNEL (format, output) {
        stage_all(format, output, BCN_ROUTE_KERNELS);
        stage_all(format, output, BCN_ROUTE_CPU);
    }
    stage_all(BCN_FORMAT_BC3, BCN_OUTPUT_NATIVE, BCN_ROUTE_NATIVE);
    bcn_image *image;
    allocations = 0;
    OK(bcn_image_for_check(BCN_FORMAT_BC1, &image));
    EXPECT(allocations == 1);
}
