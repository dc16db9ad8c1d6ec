/* Makes a Vulkan texture of each file, as a device without BC would:  on_vulkan wall.dds sky.ktx2 */

#include <bcn_vulkan.h>

#include "read_file.h"
#include "vulkan_device.h"

static uint64_t frame;

/* A game would not wait here. It would go on to draw, and retire the frame whose fence it has last seen. */
static void end_frame(gpu *gpu, bcn_vulkan *host, VkCommandBuffer commands) {
    submit_and_wait(gpu, commands);
    bcn_vulkan_retire(host, frame++);
}

static void load(gpu *gpu, bcn_vulkan *host, const bcn_image *blocks) {
    bcn_options options = BCN_EMPTY(bcn_options);
    options.flags = BCN_KEEP_COMPRESSED;
    bcn_texture texture = BCN_EMPTY(bcn_texture);
    VkImageCreateInfo info;
    check(bcn_choose(blocks, &host->device, &options, &texture));
    check(bcn_vulkan_image_info(&texture, &info));
    gpu_image image = make_image(gpu, &info);

    /* Without this, the CPU would take the first texture of each kind, while its kernel is checked. */
    VkCommandBuffer commands = begin_commands(gpu);
    check(bcn_vulkan_check(host, commands, frame, texture.format, texture.output));
    end_frame(gpu, host, commands);

    bcn_vulkan_job job;
    check(bcn_vulkan_begin_image(host, blocks, &options, image.handle, &job));
    bcn_status status = BCN_INCOMPLETE;
    while (status == BCN_INCOMPLETE) {
        commands = begin_commands(gpu);
        status = bcn_vulkan_record(host, commands, frame, &job);
        end_frame(gpu, host, commands);
    }
    check(status);

    VkImageView view;
    bcn_cell_format cells = BCN_EMPTY(bcn_cell_format);
    check(bcn_vulkan_create_view(host, &texture, image.handle, &view));
    check(bcn_get_cell_format(texture.format, texture.output, texture.srgb != 0, &cells));
    bool by_kernel = bcn_vulkan_verdict(host, texture.format, texture.output) == BCN_OK;
    printf("%ux%u of %s, by %s\n", texture.width, texture.height, cells.webgpu, by_kernel ? "its kernel" : "the CPU");
    vkDestroyImageView(gpu->device, view, NULL);
    free_image(gpu, image);
}

int main(int argc, char **argv) {
    gpu gpu;
    open_gpu(&gpu, true);
    gpu.features.textureCompressionBC = VK_FALSE; /* So that a desktop has something to decode. */

    bcn_vulkan_info info = BCN_EMPTY(bcn_vulkan_info);
    info.get_instance_proc_addr = vkGetInstanceProcAddr;
    info.instance = gpu.instance;
    info.physical_device = gpu.physical;
    info.device = gpu.device;
    info.device_info = &gpu.device_info;
    info.kernels = bcn_spirv();
    bcn_vulkan host;
    check(bcn_vulkan_create(&info, &host));

    for (int argument = 1; argument < argc; argument++) {
        size_t size;
        void *file = read_file(argv[argument], &size);
        bcn_image *blocks;
        check(bcn_image_parse(file, size, NULL, &blocks));
        load(&gpu, &host, blocks);
        bcn_image_free(blocks);
        free(file);
    }
    bcn_vulkan_destroy(&host);
    close_gpu(&gpu);
}
