/* Plain Vulkan, which every port already has in some form. */

#ifndef SUPPORT_H
#define SUPPORT_H

#include <stdio.h>
#include <stdlib.h>

#include "host.h"

static inline void must(VkResult result) {
    if (result == VK_SUCCESS) return;
    fprintf(stderr, "error: Vulkan failed with the code %d\n", result);
    abort();
}

static inline VkDeviceMemory allocate(host *host, VkMemoryRequirements needs, VkMemoryPropertyFlags wanted) {
    VkPhysicalDeviceMemoryProperties kinds;
    vkGetPhysicalDeviceMemoryProperties(host->physical, &kinds);
    VkMemoryAllocateInfo info = {.sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, .allocationSize = needs.size};
    /* The specification promises that there is one. */
    while (!(needs.memoryTypeBits >> info.memoryTypeIndex & 1) ||
           (kinds.memoryTypes[info.memoryTypeIndex].propertyFlags & wanted) != wanted) {
        info.memoryTypeIndex++;
    }
    VkDeviceMemory memory;
    must(vkAllocateMemory(host->device, &info, NULL, &memory));
    return memory;
}

/* It stays mapped, which costs nothing on a phone. */
typedef struct buffer {
    VkBuffer handle;
    VkDeviceMemory memory;
    char *bytes;
} buffer;

static inline buffer make_buffer(host *host, size_t size) {
    buffer made;
    VkBufferCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO,
        .size = size ? size : 4,
        .usage = VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT | VK_BUFFER_USAGE_STORAGE_BUFFER_BIT |
                 VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT,
    };
    must(vkCreateBuffer(host->device, &info, NULL, &made.handle));
    VkMemoryRequirements needs;
    vkGetBufferMemoryRequirements(host->device, made.handle, &needs);
    made.memory = allocate(host, needs, VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT);
    must(vkBindBufferMemory(host->device, made.handle, made.memory, 0));
    void *bytes;
    must(vkMapMemory(host->device, made.memory, 0, VK_WHOLE_SIZE, 0, &bytes));
    made.bytes = bytes;
    return made;
}

static inline void free_buffer(host *host, buffer buffer) {
    vkDestroyBuffer(host->device, buffer.handle, NULL);
    vkFreeMemory(host->device, buffer.memory, NULL);
}

static inline VkCommandBuffer begin(host *host) {
    VkCommandBufferAllocateInfo one = {
        .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO,
        .commandPool = host->commands,
        .commandBufferCount = 1,
    };
    VkCommandBuffer commands;
    must(vkAllocateCommandBuffers(host->device, &one, &commands));
    must(vkBeginCommandBuffer(commands,
                              &(VkCommandBufferBeginInfo){.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO}));
    return commands;
}

static inline void submit_and_wait(host *host, VkCommandBuffer commands) {
    must(vkEndCommandBuffer(commands));
    VkSubmitInfo info = {.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &commands};
    must(vkQueueSubmit(host->queue, 1, &info, VK_NULL_HANDLE));
    must(vkQueueWaitIdle(host->queue));
    vkFreeCommandBuffers(host->device, host->commands, 1, &commands);
}

/* What this stage wrote becomes visible to copies, and to the host. */
static inline void finish_writes(VkCommandBuffer commands, VkPipelineStageFlags stage) {
    VkMemoryBarrier barrier = {
        .sType = VK_STRUCTURE_TYPE_MEMORY_BARRIER,
        .srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
        .dstAccessMask = VK_ACCESS_TRANSFER_READ_BIT | VK_ACCESS_HOST_READ_BIT,
    };
    vkCmdPipelineBarrier(commands, stage, VK_PIPELINE_STAGE_TRANSFER_BIT | VK_PIPELINE_STAGE_HOST_BIT, 0, 1, &barrier,
                         0, NULL, 0, NULL);
}

static inline void change_layout(host *host, VkImage image, VkImageLayout from, VkImageLayout to) {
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
    VkCommandBuffer commands = begin(host);
    vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0, 0, NULL,
                         0, NULL, 1, &barrier);
    submit_and_wait(host, commands);
}

/* A rectangle of a texture, and its rows in a buffer. */
static inline VkBufferImageCopy to_region(const bcn_texture *texture, const bcn_cell_format *cells, bcn_copy copy) {
    bool is_volume = texture->shape == BCN_SHAPE_3D;
    return (VkBufferImageCopy){
        .bufferOffset = copy.offset,
        .bufferRowLength = (uint32_t)(copy.pitch / cells->size * cells->side),
        .imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, copy.level, is_volume ? 0 : copy.z, 1},
        .imageOffset = {(int32_t)copy.x, (int32_t)copy.y, is_volume ? (int32_t)copy.z : 0},
        .imageExtent = {copy.width, copy.height, 1},
    };
}

#endif
