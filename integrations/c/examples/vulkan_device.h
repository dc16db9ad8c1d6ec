/* Plain Vulkan, which every port already has in some form. It aborts on an error, or on a word from the validation. */

#ifndef VULKAN_DEVICE_H
#define VULKAN_DEVICE_H

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <vulkan/vulkan.h>

#define STRUCT(type, name, tag)    \
    type name;                     \
    memset(&name, 0, sizeof name); \
    name.sType = VK_STRUCTURE_TYPE_##tag

/* It must stay where it is. */
typedef struct gpu {
    VkInstance instance;
    VkDebugUtilsMessengerEXT messenger;
    VkPhysicalDevice physical;
    VkDevice device;
    VkQueue queue;
    VkCommandPool pool;
    VkDeviceCreateInfo device_info;
    VkDeviceQueueCreateInfo queue_info;
    VkPhysicalDeviceFeatures features;
} gpu;

static inline void must(VkResult result) {
    if (result == VK_SUCCESS) return;
    fprintf(stderr, "error: Vulkan failed with the code %d\n", result);
    abort();
}

static inline VKAPI_ATTR VkBool32 VKAPI_CALL on_message(VkDebugUtilsMessageSeverityFlagBitsEXT severity,
                                                        VkDebugUtilsMessageTypeFlagsEXT type,
                                                        const VkDebugUtilsMessengerCallbackDataEXT *data, void *user) {
    (void)severity, (void)type, (void)user;
    fprintf(stderr, "error: the validation layers say: %s\n", data->pMessage);
    abort();
}

static inline void open_instance(gpu *gpu, bool validates) {
    const char *layer = "VK_LAYER_KHRONOS_validation";
    const char *extensions[] = {VK_EXT_DEBUG_UTILS_EXTENSION_NAME, VK_EXT_VALIDATION_FEATURES_EXTENSION_NAME};
    VkValidationFeatureEnableEXT of_barriers = VK_VALIDATION_FEATURE_ENABLE_SYNCHRONIZATION_VALIDATION_EXT;
    STRUCT(VkValidationFeaturesEXT, more_checks, VALIDATION_FEATURES_EXT);
    more_checks.enabledValidationFeatureCount = 1;
    more_checks.pEnabledValidationFeatures = &of_barriers;
    STRUCT(VkApplicationInfo, application, APPLICATION_INFO);
    application.apiVersion = VK_API_VERSION_1_1;
    STRUCT(VkInstanceCreateInfo, info, INSTANCE_CREATE_INFO);
    info.pNext = validates ? &more_checks : NULL;
    info.pApplicationInfo = &application;
    info.enabledLayerCount = validates ? 1 : 0;
    info.ppEnabledLayerNames = &layer;
    info.enabledExtensionCount = validates ? 2 : 1;
    info.ppEnabledExtensionNames = extensions;
    if (vkCreateInstance(&info, NULL, &gpu->instance) != VK_SUCCESS) {
        fprintf(stderr, "error: this needs a Vulkan driver%s\n", validates ? " and the validation layers" : "");
        exit(1);
    }

    STRUCT(VkDebugUtilsMessengerCreateInfoEXT, listener, DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT);
    listener.messageSeverity =
        VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT | VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT;
    listener.messageType =
        VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT | VK_DEBUG_UTILS_MESSAGE_TYPE_PERFORMANCE_BIT_EXT;
    listener.pfnUserCallback = on_message;
    PFN_vkVoidFunction listen = vkGetInstanceProcAddr(gpu->instance, "vkCreateDebugUtilsMessengerEXT");
    must(((PFN_vkCreateDebugUtilsMessengerEXT)listen)(gpu->instance, &listener, NULL, &gpu->messenger));
}

/* The first device, with its first family of queues that computes, and with all its texture compression. */
static inline void open_gpu(gpu *gpu, bool validates) {
    memset(gpu, 0, sizeof *gpu);
    open_instance(gpu, validates);
    uint32_t count = 1;
    VkResult found = vkEnumeratePhysicalDevices(gpu->instance, &count, &gpu->physical);
    must(count == 0 ? VK_ERROR_INITIALIZATION_FAILED : found == VK_INCOMPLETE ? VK_SUCCESS : found);

    static const float PRIORITY = 1;
    VkQueueFamilyProperties families[8];
    uint32_t family = 0, room = 8;
    vkGetPhysicalDeviceQueueFamilyProperties(gpu->physical, &room, families);
    while (!(families[family].queueFlags & VK_QUEUE_COMPUTE_BIT)) family++;
    gpu->queue_info.sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO;
    gpu->queue_info.queueFamilyIndex = family;
    gpu->queue_info.queueCount = 1;
    gpu->queue_info.pQueuePriorities = &PRIORITY;

    VkPhysicalDeviceFeatures has;
    vkGetPhysicalDeviceFeatures(gpu->physical, &has);
    gpu->features.textureCompressionBC = has.textureCompressionBC;
    gpu->features.textureCompressionETC2 = has.textureCompressionETC2;
    gpu->features.textureCompressionASTC_LDR = has.textureCompressionASTC_LDR;
    gpu->features.imageCubeArray = has.imageCubeArray;
    gpu->device_info.sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO;
    gpu->device_info.queueCreateInfoCount = 1;
    gpu->device_info.pQueueCreateInfos = &gpu->queue_info;
    gpu->device_info.pEnabledFeatures = &gpu->features;
    must(vkCreateDevice(gpu->physical, &gpu->device_info, NULL, &gpu->device));
    vkGetDeviceQueue(gpu->device, family, 0, &gpu->queue);

    STRUCT(VkCommandPoolCreateInfo, pool, COMMAND_POOL_CREATE_INFO);
    pool.queueFamilyIndex = family;
    must(vkCreateCommandPool(gpu->device, &pool, NULL, &gpu->pool));
}

static inline void close_gpu(gpu *gpu) {
    vkDestroyCommandPool(gpu->device, gpu->pool, NULL);
    vkDestroyDevice(gpu->device, NULL);
    PFN_vkVoidFunction stop = vkGetInstanceProcAddr(gpu->instance, "vkDestroyDebugUtilsMessengerEXT");
    ((PFN_vkDestroyDebugUtilsMessengerEXT)stop)(gpu->instance, gpu->messenger, NULL);
    vkDestroyInstance(gpu->instance, NULL);
}

static inline VkDeviceMemory allocate(gpu *gpu, VkMemoryRequirements needs, VkMemoryPropertyFlags wanted) {
    VkPhysicalDeviceMemoryProperties kinds;
    vkGetPhysicalDeviceMemoryProperties(gpu->physical, &kinds);
    STRUCT(VkMemoryAllocateInfo, info, MEMORY_ALLOCATE_INFO);
    info.allocationSize = needs.size;
    /* The specification promises that there is one. */
    while (!(needs.memoryTypeBits >> info.memoryTypeIndex & 1) ||
           (kinds.memoryTypes[info.memoryTypeIndex].propertyFlags & wanted) != wanted) {
        info.memoryTypeIndex++;
    }
    VkDeviceMemory memory;
    must(vkAllocateMemory(gpu->device, &info, NULL, &memory));
    return memory;
}

typedef struct gpu_image {
    VkImage handle;
    VkDeviceMemory memory;
} gpu_image;

static inline gpu_image make_image(gpu *gpu, const VkImageCreateInfo *info) {
    gpu_image made;
    VkMemoryRequirements needs;
    must(vkCreateImage(gpu->device, info, NULL, &made.handle));
    vkGetImageMemoryRequirements(gpu->device, made.handle, &needs);
    made.memory = allocate(gpu, needs, VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT);
    must(vkBindImageMemory(gpu->device, made.handle, made.memory, 0));
    return made;
}

static inline void free_image(gpu *gpu, gpu_image image) {
    vkDestroyImage(gpu->device, image.handle, NULL);
    vkFreeMemory(gpu->device, image.memory, NULL);
}

static inline VkCommandBuffer begin_commands(gpu *gpu) {
    STRUCT(VkCommandBufferAllocateInfo, one, COMMAND_BUFFER_ALLOCATE_INFO);
    one.commandPool = gpu->pool;
    one.commandBufferCount = 1;
    STRUCT(VkCommandBufferBeginInfo, start, COMMAND_BUFFER_BEGIN_INFO);
    VkCommandBuffer commands;
    must(vkAllocateCommandBuffers(gpu->device, &one, &commands));
    must(vkBeginCommandBuffer(commands, &start));
    return commands;
}

static inline void submit_and_wait(gpu *gpu, VkCommandBuffer commands) {
    STRUCT(VkSubmitInfo, info, SUBMIT_INFO);
    info.commandBufferCount = 1;
    info.pCommandBuffers = &commands;
    must(vkEndCommandBuffer(commands));
    must(vkQueueSubmit(gpu->queue, 1, &info, VK_NULL_HANDLE));
    must(vkQueueWaitIdle(gpu->queue));
    vkFreeCommandBuffers(gpu->device, gpu->pool, 1, &commands);
}

#endif
