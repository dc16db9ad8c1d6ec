/* A port's side of bcn_vulkan.h, with a loader that watches the host and can make the driver misbehave. */

#ifndef TEST_VULKAN_RIG_H
#define TEST_VULKAN_RIG_H

#include <bcn_vulkan.h>

#include "../examples/vulkan_device.h"
#include "mirror.h"

static gpu the_gpu;
static bcn_vulkan host;

/* ---- The loader */

static struct {
    size_t dispatches, allocated;
    VkFormat decode_mode;
    bool drops_dispatches, lacks_memory, refuses_pipelines;
} driver;

static VKAPI_ATTR void VKAPI_CALL dispatch(VkCommandBuffer commands, uint32_t x, uint32_t y, uint32_t z) {
    driver.dispatches++;
    if (!driver.drops_dispatches) vkCmdDispatch(commands, x, y, z);
}

static VKAPI_ATTR VkResult VKAPI_CALL allocate_memory(VkDevice device, const VkMemoryAllocateInfo *info,
                                                      const VkAllocationCallbacks *allocator, VkDeviceMemory *memory) {
    if (driver.lacks_memory) return VK_ERROR_OUT_OF_DEVICE_MEMORY;
    driver.allocated += info->allocationSize;
    return vkAllocateMemory(device, info, allocator, memory);
}

static VKAPI_ATTR VkResult VKAPI_CALL create_pipelines(VkDevice device, VkPipelineCache cache, uint32_t count,
                                                       const VkComputePipelineCreateInfo *infos,
                                                       const VkAllocationCallbacks *allocator, VkPipeline *made) {
    *made = VK_NULL_HANDLE;
    if (driver.refuses_pipelines) return VK_ERROR_INITIALIZATION_FAILED;
    return vkCreateComputePipelines(device, cache, count, infos, allocator, made);
}

/* No software driver has VK_EXT_astc_decode_mode, or in lavapipe's case ASTC. So this makes no view. */
static VKAPI_ATTR VkResult VKAPI_CALL create_view(VkDevice device, const VkImageViewCreateInfo *info,
                                                  const VkAllocationCallbacks *allocator, VkImageView *view) {
    const VkImageViewASTCDecodeModeEXT *mode = info->pNext;
    driver.decode_mode = mode ? mode->decodeMode : VK_FORMAT_UNDEFINED;
    *view = VK_NULL_HANDLE;
    return info->image ? vkCreateImageView(device, info, allocator, view) : VK_SUCCESS;
}

static VKAPI_ATTR PFN_vkVoidFunction VKAPI_CALL load_from_device(VkDevice device, const char *name) {
    EXPECT(!strstr(name, "Wait") && !strstr(name, "Queue"));
    if (strcmp(name, "vkCmdDispatch") == 0) return (PFN_vkVoidFunction)dispatch;
    if (strcmp(name, "vkAllocateMemory") == 0) return (PFN_vkVoidFunction)allocate_memory;
    if (strcmp(name, "vkCreateComputePipelines") == 0) return (PFN_vkVoidFunction)create_pipelines;
    if (strcmp(name, "vkCreateImageView") == 0) return (PFN_vkVoidFunction)create_view;
    return vkGetDeviceProcAddr(device, name);
}

static VKAPI_ATTR PFN_vkVoidFunction VKAPI_CALL load(VkInstance instance, const char *name) {
    if (strcmp(name, "vkGetDeviceProcAddr") == 0) return (PFN_vkVoidFunction)load_from_device;
    return vkGetInstanceProcAddr(instance, name);
}

/* ---- Frames. Each is submitted two frames after it was recorded, so scratch memory that is reused early shows. */

enum { IN_FLIGHT = 3 };
static VkCommandBuffer frames[IN_FLIGHT];
static uint64_t frame, oldest;

static inline VkCommandBuffer commands(void) {
    if (!frames[frame % IN_FLIGHT]) frames[frame % IN_FLIGHT] = begin_commands(&the_gpu);
    return frames[frame % IN_FLIGHT];
}

static inline void end_oldest_frame(void) {
    submit_and_wait(&the_gpu, frames[oldest % IN_FLIGHT]);
    frames[oldest % IN_FLIGHT] = VK_NULL_HANDLE;
    bcn_vulkan_retire(&host, oldest++);
}

static inline void next_frame(void) {
    commands();
    if (++frame - oldest == IN_FLIGHT) end_oldest_frame();
}

static inline void end_all_frames(void) {
    next_frame();
    while (oldest < frame) end_oldest_frame();
}

static inline void record_all(bcn_vulkan_job *job) {
    bcn_status status;
    while ((status = bcn_vulkan_record(&host, commands(), frame, job)) == BCN_INCOMPLETE) next_frame();
    OK(status);
}

static inline bcn_status check_kernel(bcn_format format, bcn_output output) {
    OK(bcn_vulkan_check(&host, commands(), frame, format, output));
    end_all_frames();
    return bcn_vulkan_verdict(&host, format, output);
}

/* Replaces the host. `device_info` may be null. */
static inline void new_host(size_t scratch_size, const bcn_language *kernels, const VkDeviceCreateInfo *device_info) {
    end_all_frames();
    bcn_vulkan_destroy(&host);
    memset(&driver, 0, sizeof driver);
    MAKE(bcn_vulkan_info, info, .get_instance_proc_addr = load, .instance = the_gpu.instance,
         .physical_device = the_gpu.physical, .device = the_gpu.device, .kernels = kernels,
         .scratch_size = scratch_size, .device_info = device_info ? device_info : &the_gpu.device_info);
    OK(bcn_vulkan_create(&info, &host));
}

/* ---- Buffers and images */

typedef struct gpu_buffer {
    VkBuffer handle;
    VkDeviceMemory memory;
    void *bytes;
} gpu_buffer;

static inline gpu_buffer make_buffer(size_t size, VkBufferUsageFlags usage) {
    gpu_buffer made;
    VkMemoryRequirements needs;
    VkBufferCreateInfo info = {.sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, .size = size, .usage = usage};
    must(vkCreateBuffer(the_gpu.device, &info, NULL, &made.handle));
    vkGetBufferMemoryRequirements(the_gpu.device, made.handle, &needs);
    made.memory = allocate(&the_gpu, needs, VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT);
    must(vkBindBufferMemory(the_gpu.device, made.handle, made.memory, 0));
    must(vkMapMemory(the_gpu.device, made.memory, 0, VK_WHOLE_SIZE, 0, &made.bytes));
    return made;
}

static inline void free_buffer(gpu_buffer buffer) {
    vkDestroyBuffer(the_gpu.device, buffer.handle, NULL);
    vkFreeMemory(the_gpu.device, buffer.memory, NULL);
}

static inline void change_layout(VkImage image, VkImageLayout from, VkImageLayout to) {
    VkImageMemoryBarrier barrier = {
        .sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
        .srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
        .dstAccessMask = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT,
        .oldLayout = from,
        .newLayout = to,
        .srcQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
        .dstQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
        .image = image,
        .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, VK_REMAINING_MIP_LEVELS, 0, VK_REMAINING_ARRAY_LAYERS},
    };
    VkPipelineStageFlags all = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
    vkCmdPipelineBarrier(commands(), all, all, 0, 0, NULL, 0, NULL, 1, &barrier);
}

/* An image, what it must hold, and a buffer for what it does hold. */
typedef struct subject {
    mirror mirror;
    gpu_image image;
    gpu_buffer found;
    bool is_stand_in;
} subject;

/* Between the image and `found`. */
static inline void copy_levels(const subject *subject, bool to_image) {
    const bcn_texture *texture = &subject->mirror.texture;
    VkBufferImageCopy levels[MOST_LEVELS];
    for (uint32_t level = 0; level < texture->levels; level++) {
        levels[level] = (VkBufferImageCopy){
            .bufferOffset = subject->mirror.starts[level],
            .imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, level, 0, texture->layers},
            .imageExtent = {at_level(texture->width, level), at_level(texture->height, level),
                            at_level(texture->depth, level)},
        };
    }
    VkImage image = subject->image.handle;
    VkBuffer buffer = subject->found.handle;
    if (to_image) {
        vkCmdCopyBufferToImage(commands(), buffer, image, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, texture->levels,
                               levels);
    } else {
        vkCmdCopyImageToBuffer(commands(), image, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL, buffer, texture->levels,
                               levels);
    }
}

/* The host only copies to an image. So where the driver lacks a format of blocks, a BC format of their size serves.
 * The image is filled with one byte, and left in VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL. */
static inline subject make_subject(bcn_texture texture, unsigned char filling) {
    subject made = {.mirror = make_mirror(texture)};
    VkImageCreateInfo info;
    VkFormatProperties properties;
    OK(bcn_vulkan_image_info(&texture, &info));
    vkGetPhysicalDeviceFormatProperties(the_gpu.physical, texture.output == BCN_OUTPUT_ASTC_HDR ? 0 : info.format,
                                        &properties);
    made.is_stand_in = !properties.optimalTilingFeatures && made.mirror.cells.side == 4;
    if (made.is_stand_in)
        info.format = made.mirror.cells.size == 8 ? VK_FORMAT_BC4_UNORM_BLOCK : VK_FORMAT_BC7_UNORM_BLOCK;
    info.usage |= VK_IMAGE_USAGE_TRANSFER_SRC_BIT;
    made.image = make_image(&the_gpu, &info);
    made.found =
        make_buffer(mirror_size(&made.mirror), VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT);
    memset(made.found.bytes, filling, mirror_size(&made.mirror));
    change_layout(made.image.handle, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL);
    copy_levels(&made, true);
    change_layout(made.image.handle, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL);
    return made;
}

/* Reads the subjects back from this layout, compares them with their mirrors, and frees them. */
static inline bool are_right(subject *subjects, size_t count, VkImageLayout layout) {
    for (subject *one = subjects; one < subjects + count; one++) {
        change_layout(one->image.handle, layout, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL);
        copy_levels(one, false);
    }
    VkMemoryBarrier to_host = {VK_STRUCTURE_TYPE_MEMORY_BARRIER, NULL, VK_ACCESS_TRANSFER_WRITE_BIT,
                               VK_ACCESS_HOST_READ_BIT};
    vkCmdPipelineBarrier(commands(), VK_PIPELINE_STAGE_TRANSFER_BIT, VK_PIPELINE_STAGE_HOST_BIT, 0, 1, &to_host, 0,
                         NULL, 0, NULL);
    end_all_frames();
    bool is_right = true;
    for (subject *one = subjects; one < subjects + count; one++) {
        const mirror *mirror = &one->mirror;
        for (uint32_t level = 0; level < mirror->texture.levels; level++) {
            size_t start = mirror->starts[level], size = plane_size(mirror, level) * depth_at(&mirror->texture, level);
            is_right &= memcmp(mirror->bytes + start, (char *)one->found.bytes + start, size) == 0;
        }
        free(mirror->bytes);
        free_buffer(one->found);
        free_image(&the_gpu, one->image);
    }
    return is_right;
}

#endif
