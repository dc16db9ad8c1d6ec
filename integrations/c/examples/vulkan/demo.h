/* What a port does not need: a device with the validation layers, and reading a texture back. */

#ifndef DEMO_H
#define DEMO_H

#include <string.h>

#include "../read_file.h"
#include "support.h"

static inline VKAPI_ATTR VkBool32 VKAPI_CALL on_message(VkDebugUtilsMessageSeverityFlagBitsEXT severity,
                                                        VkDebugUtilsMessageTypeFlagsEXT type,
                                                        const VkDebugUtilsMessengerCallbackDataEXT *data, void *user) {
    (void)severity, (void)type, (void)user;
    fprintf(stderr, "error: the validation layers say: %s\n", data->pMessage);
    abort();
}

static const VkDebugUtilsMessengerCreateInfoEXT LISTENER = {
    .sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
    .messageSeverity = VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT | VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT,
    .messageType = VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT | VK_DEBUG_UTILS_MESSAGE_TYPE_PERFORMANCE_BIT_EXT,
    .pfnUserCallback = on_message,
};

typedef struct demo {
    VkInstance instance;
    VkDebugUtilsMessengerEXT messenger;
    host host;
} demo;

static inline void open_instance(demo *demo) {
    VkValidationFeaturesEXT more_checks = {
        .sType = VK_STRUCTURE_TYPE_VALIDATION_FEATURES_EXT,
        .enabledValidationFeatureCount = 1,
        .pEnabledValidationFeatures =
            (VkValidationFeatureEnableEXT[]){VK_VALIDATION_FEATURE_ENABLE_SYNCHRONIZATION_VALIDATION_EXT},
    };
    VkInstanceCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
        .pNext = &more_checks,
        .pApplicationInfo =
            &(VkApplicationInfo){.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO, .apiVersion = VK_API_VERSION_1_1},
        .enabledLayerCount = 1,
        .ppEnabledLayerNames = (const char *[]){"VK_LAYER_KHRONOS_validation"},
        .enabledExtensionCount = 2,
        .ppEnabledExtensionNames =
            (const char *[]){VK_EXT_DEBUG_UTILS_EXTENSION_NAME, VK_EXT_VALIDATION_FEATURES_EXTENSION_NAME},
    };
    if (vkCreateInstance(&info, NULL, &demo->instance) != VK_SUCCESS) {
        fprintf(stderr,
                "error: this needs a Vulkan driver and the validation layers (Debian: vulkan-validationlayers)\n");
        exit(1);
    }
    PFN_vkVoidFunction listen = vkGetInstanceProcAddr(demo->instance, "vkCreateDebugUtilsMessengerEXT");
    must(((PFN_vkCreateDebugUtilsMessengerEXT)listen)(demo->instance, &LISTENER, NULL, &demo->messenger));
}

/* On the first device, and its first family of queues that computes. */
static inline void open_demo(demo *demo) {
    open_instance(demo);
    host *host = &demo->host;
    uint32_t count = 1;
    VkResult found = vkEnumeratePhysicalDevices(demo->instance, &count, &host->physical);
    must(count == 0 ? VK_ERROR_INITIALIZATION_FAILED : found == VK_INCOMPLETE ? VK_SUCCESS : found);
    VkQueueFamilyProperties families[8];
    vkGetPhysicalDeviceQueueFamilyProperties(host->physical, &(uint32_t){8}, families);
    for (host->queue_family = 0; !(families[host->queue_family].queueFlags & VK_QUEUE_COMPUTE_BIT);)
        host->queue_family++;

    VkPhysicalDeviceFeatures has;
    vkGetPhysicalDeviceFeatures(host->physical, &has);
    VkPhysicalDeviceFeatures wanted = {
        .textureCompressionBC = has.textureCompressionBC,
        .textureCompressionETC2 = has.textureCompressionETC2,
        .textureCompressionASTC_LDR = has.textureCompressionASTC_LDR,
    };
    VkDeviceQueueCreateInfo queue = {
        .sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO,
        .queueFamilyIndex = host->queue_family,
        .queueCount = 1,
        .pQueuePriorities = &(float){1},
    };
    VkDeviceCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
        .queueCreateInfoCount = 1,
        .pQueueCreateInfos = &queue,
        .pEnabledFeatures = &wanted,
    };
    must(vkCreateDevice(host->physical, &info, NULL, &host->device));
    vkGetDeviceQueue(host->device, host->queue_family, 0, &host->queue);
    host_start(host);
}

static inline void close_demo(demo *demo) {
    host_stop(&demo->host);
    vkDestroyDevice(demo->host.device, NULL);
    PFN_vkVoidFunction stop = vkGetInstanceProcAddr(demo->instance, "vkDestroyDebugUtilsMessengerEXT");
    ((PFN_vkDestroyDebugUtilsMessengerEXT)stop)(demo->instance, demo->messenger, NULL);
    vkDestroyInstance(demo->instance, NULL);
}

static inline bool plane_is_right(host *host, const host_texture *texture, const bcn_plane *plane) {
    const bcn_texture *described = &texture->description;
    bcn_decode_options options = {
        .struct_size = sizeof options, .output = described->output, .flip_y = described->flip_y};
    bcn_cell_format cells = {.struct_size = sizeof cells};
    size_t size;
    check(bcn_get_cell_format(described->format, described->output, described->srgb, &cells));
    check(bcn_decoded_size(plane, &options, &size));
    void *expected = malloc(size);
    check(bcn_decode(plane, &options, expected, size));

    bcn_copy whole = {.level = plane->level - described->skipped_levels,
                      .z = plane->z,
                      .width = plane->width,
                      .height = plane->height};
    VkBufferImageCopy region = to_region(described, &cells, whole);
    buffer found = make_buffer(host, size);
    VkCommandBuffer commands = begin(host);
    vkCmdCopyImageToBuffer(commands, texture->image, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL, found.handle, 1, &region);
    finish_writes(commands, VK_PIPELINE_STAGE_TRANSFER_BIT);
    submit_and_wait(host, commands);
    bool is_right = memcmp(found.bytes, expected, size) == 0;
    free_buffer(host, found);
    free(expected);
    return is_right;
}

/* Whether every plane of the texture has the bytes that the CPU gives. */
static inline bool texture_is_right(host *host, const host_texture *texture, const bcn_image *image) {
    bcn_info info = {.struct_size = sizeof info};
    bool is_right = true;
    check(bcn_image_info(image, &info));
    change_layout(host, texture->image, VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL);
    for (size_t number = 0; number < info.plane_count; number++) {
        bcn_plane plane = {.struct_size = sizeof plane};
        check(bcn_image_plane(image, number, &plane));
        if (plane.level >= texture->description.skipped_levels) is_right &= plane_is_right(host, texture, &plane);
    }
    return is_right;
}

#endif
