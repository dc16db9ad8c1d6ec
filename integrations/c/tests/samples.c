/* Runs what can run of the README's samples, which `run` has put into readme.c. */

#include "readme.c"
#include "support.h"

/* Eight jobs share four rows, and the first has none. */
int main(void) {
    enum { SIZE = 4 * 3 * 16 };
    unsigned char *blocks = noise(SIZE);
    char found[SIZE] = {0}, expected[SIZE], zeros[SIZE] = {0};
    MAKE(bcn_plane, plane, .blocks = blocks, .size = SIZE, .format = BCN_FORMAT_BC3, .width = 10, .height = 14);
    MAKE(bcn_decode_options, options, .output = BCN_OUTPUT_ASTC);
    OK(bcn_decode(&plane, &options, expected, SIZE));
    for (uint32_t job = 0; job < 8; job++) {
        OK(transcode_share(job, 8, blocks, 10, 14, found));
        EXPECT(job > 0 || memcmp(found, zeros, SIZE) == 0);
    }
    EXPECT(memcmp(found, expected, SIZE) == 0);
    free(blocks);
}
