/* Fills Vulkan images from BC textures: natively, through the kernels, or through the CPU. Copy it into your port.
 *
 * It needs Vulkan 1.1. For clarity it waits after each pass, gives each resource memory of its own, and aborts on
 * an error of Vulkan. A port would use its own allocator and staging ring. */

#ifndef HOST_H
#define HOST_H

#include <bcn.h>
#include <vulkan/vulkan.h>

/* One for each format and output that has been used. */
typedef struct host_kernel host_kernel;

typedef struct host {
    /* Set these, and then call host_start. Enable the device's texture compression features, as far as it has them. */
    VkPhysicalDevice physical;
    VkDevice device;
    VkQueue queue; /* It can compute. */
    uint32_t queue_family;

    bcn_device profile;
    VkCommandPool commands;
    VkDescriptorSetLayout bindings;
    VkPipelineLayout layout;
    host_kernel *kernels;
} host;

typedef struct host_texture {
    VkImage image; /* In VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL. */
    VkDeviceMemory memory;
    bcn_texture description;
} host_texture;

void host_start(host *host);
void host_stop(host *host);

/* Checks a kernel before its first use, and takes the CPU in place of a faulty one. */
bcn_status host_load(host *host, const bcn_image *image, bcn_options options, host_texture *texture);
void host_unload(host *host, host_texture *texture);

#endif
