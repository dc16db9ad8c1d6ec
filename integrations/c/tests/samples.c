/* Runs the README's samples, which `run` has put into readme.c: that of -DON_GLES or -DON_VULKAN, or else the CPU's. */

#include "readme.c"

#if defined(ON_GLES)
#include "gles_rig.h"

int main(void) {
    open_context(true);
    driver.has_astc = true;
    OK(start_gles(load));
    MAKE(bcn_texture, astc, .format = BCN_FORMAT_BC3, .output = BCN_OUTPUT_ASTC, .width = 128, .height = 64, .depth = 1,
         .layers = 1, .levels = 1);
    MAKE(bcn_region, whole, .blocks = noise(128 * 64), .size = 128 * 64, .width = 128, .height = 64);
    mirror mirror = make_mirror(astc);
    mirror_region(&mirror, &whole, whole.blocks);
    GLuint made = new_texture(&astc);
    OK(upload_dxt5(0, 128, 64, 128 * 64, whole.blocks));
    EXPECT(is_right(made, &mirror));
}

#elif defined(ON_VULKAN)
#include "vulkan_rig.h"

/* The README's four steps. */
int main(void) {
    enum { SIZE = 64 * 64 };
    open_gpu(&the_gpu, true);
    the_gpu.features.textureCompressionBC = VK_FALSE;
    new_host(0, bcn_spirv(), NULL);
    VkImageCreateInfo ours,
        guest = {.imageType = VK_IMAGE_TYPE_2D, .format = VK_FORMAT_BC7_UNORM_BLOCK, .extent = {64, 64, 1}};
    bcn_texture texture;
    OK(bcn_vulkan_choose(&host, &guest, 0, &texture, &ours));
    OK(check_kernel(texture.format, texture.output));
    gpu_buffer blocks = make_buffer(SIZE, VK_BUFFER_USAGE_STORAGE_BUFFER_BIT | VK_BUFFER_USAGE_TRANSFER_SRC_BIT);
    memcpy(blocks.bytes, noise(SIZE), SIZE);
    subject made = make_subject(texture, 0);
    bcn_vulkan_region whole = first_level(&texture, made.image.handle, blocks.handle, SIZE);
    mirror_region(&made.mirror, &whole.region, blocks.bytes);
    size_t count = 1;
    bcn_vulkan_job job;
    OK(begin_some(&host, &whole, &count, &job));
    record_all(&job);
    EXPECT(count == 1 && are_right(&made, 1, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL));
}

#else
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
#endif
