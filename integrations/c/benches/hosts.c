/* The C side of `cargo bench --bench decode -- --c-hosts PROGRAM`:  hosts vulkan|gl BLOCKS FORMAT SIDE
 *
 * For each line that it reads, it makes a texture through that host, and prints the seconds until the device is done.
 */

#define _POSIX_C_SOURCE 199309L
#include <bcn_vulkan.h>
#include <time.h>

#include "../examples/vulkan_device.h"
#include "../tests/gles_context.h"

static void *blocks;
static size_t size;
static bcn_layout layout = {.struct_size = sizeof layout};

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

#define TAKE_TURNS \
    for (double start; getchar() != EOF && (start = now()); printf("%f\n", now() - start), fflush(stdout))

static void on_vulkan(void) {
    gpu gpu;
    bcn_vulkan host;
    bcn_image *image;
    uint64_t frame = 0;
    open_gpu(&gpu, false);
    MAKE(bcn_vulkan_info, info, .get_instance_proc_addr = vkGetInstanceProcAddr, .instance = gpu.instance,
         .physical_device = gpu.physical, .device = gpu.device, .device_info = &gpu.device_info,
         .kernels = bcn_spirv());
    MAKE(bcn_options, options, .route = BCN_ROUTE_KERNELS);
    OK(bcn_vulkan_create(&info, &host));
    OK(bcn_image_from_blocks(blocks, size, &layout, &image));
    VkCommandBuffer commands = begin_commands(&gpu);
    OK(bcn_vulkan_check(&host, commands, frame, layout.format, BCN_OUTPUT_TEXELS));
    submit_and_wait(&gpu, commands);
    bcn_vulkan_retire(&host, frame++);
    OK(bcn_vulkan_verdict(&host, layout.format, BCN_OUTPUT_TEXELS));
    /* One image serves every turn, since wgpu's allocator keeps its memory too. New pages cost more than the work. */
    EMPTY(bcn_texture, texture);
    VkImageCreateInfo description;
    OK(bcn_choose(image, &host.device, &options, &texture));
    OK(bcn_vulkan_image_info(&texture, &description));
    gpu_image made = make_image(&gpu, &description);
    TAKE_TURNS {
        bcn_vulkan_job job;
        OK(bcn_vulkan_begin_image(&host, image, &options, made.handle, &job));
        bcn_status status = BCN_INCOMPLETE;
        while (status == BCN_INCOMPLETE) {
            status = bcn_vulkan_record(&host, commands = begin_commands(&gpu), frame, &job);
            submit_and_wait(&gpu, commands);
            bcn_vulkan_retire(&host, frame++);
        }
        OK(status);
    }
    free_image(&gpu, made);
}

static void on_gles(void) {
    bcn_gles host;
    open_context(false);
    MAKE(bcn_gles_info, info, .get_proc_address = load, .kernels = bcn_glsl());
    EMPTY(bcn_cell_format, native);
    OK(bcn_gles_create(&info, &host));
    OK(bcn_get_cell_format(layout.format, BCN_OUTPUT_NATIVE, false, &native));
    TAKE_TURNS {
        GLuint texture;
        int side = (int)layout.width;
        driver.dispatches = 0;
        glGenTextures(1, &texture);
        glBindTexture(GL_TEXTURE_2D, texture);
        glTexStorage2D(GL_TEXTURE_2D, 1, bcn_gles_internal_format(&host, GL_TEXTURE_2D, native.gl), side, side);
        OK(bcn_gles_compressed_tex_sub_image_2d(&host, GL_TEXTURE_2D, 0, 0, 0, side, side, native.gl, (int)size,
                                                blocks));
        glFinish();
        glDeleteTextures(1, &texture);
        EXPECT(driver.dispatches > 0);
    }
}

int main(int argc, char **argv) {
    EXPECT(argc == 5);
    blocks = read_file(argv[2], &size);
    layout.format = (bcn_format)atoi(argv[3]);
    layout.width = layout.height = (uint32_t)atoi(argv[4]);
    (strcmp(argv[1], "gl") == 0 ? on_gles : on_vulkan)();
}
