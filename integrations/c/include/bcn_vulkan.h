/* Fills Vulkan images from BC blocks: natively, through the kernels, or through the CPU. It needs Vulkan 1.1.
 *
 * It records into your command buffers, and never submits or waits. The images and their memory are yours.
 *
 *   At the start        bcn_vulkan_create, and bcn_vulkan_check for the formats that you expect
 *   For a file          bcn_choose with `host.device`, bcn_vulkan_image_info, and bcn_vulkan_create_view
 *   For a guest's image bcn_vulkan_choose
 *   To fill either      bcn_vulkan_begin_image or bcn_vulkan_begin_regions, and then bcn_vulkan_record
 *   In every frame      bcn_vulkan_retire, with the last submission that has ended
 *   If you need them    bcn_vulkan_verdict, bcn_vulkan_abandon, and bcn_vulkan_destroy
 *
 * Each is described where it is defined.
 *
 * Give your submissions numbers that never fall, such as those of your frames, and submit them in that order to one
 * queue that can compute. Record outside a render pass. The bound compute pipeline and its set 0 are replaced.
 * A host is for one thread at a time. bcn_error_message names the cause of an error.
 *
 * This header is C99 and C++11. Its functions are all inline. Names that end in an underscore are private. */

#ifndef BCN_VULKAN_H
#define BCN_VULKAN_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <vulkan/vulkan_core.h>

#include "bcn.h"

typedef struct bcn_vulkan_info {
    size_t struct_size;
    PFN_vkGetInstanceProcAddr get_instance_proc_addr;
    VkInstance instance;
    VkPhysicalDevice physical_device;
    VkDevice device;
    /* What that was made with. Enable all texture compression and VK_EXT_astc_decode_mode, where they exist. */
    const VkDeviceCreateInfo *device_info;
    const bcn_language *kernels;    /* bcn_spirv(). If it is null, the CPU does their work. */
    size_t scratch_size;            /* 32 MiB by default, and 4 MiB at the least. It is allocated at the first use. */
    VkPipelineCache pipeline_cache; /* It may be null. */
    const VkAllocationCallbacks *allocator; /* The same. */
} bcn_vulkan_info;

typedef struct bcn_vulkan_region {
    bcn_region region;
    VkImage image;
    /* With `region.in_buffer`. It has the usage STORAGE_BUFFER, or for a native image TRANSFER_SRC. */
    VkBuffer buffer;
} bcn_vulkan_region;

/* What is left to record. Its fields are private. */
typedef struct bcn_vulkan_job {
    bcn_plan *plan;
    size_t pass, pass_count;
    struct bcn_vulkan_target_ *targets; /* One for each region, or one for all of an image. */
    bool is_of_image, has_started;
    bcn_texture texture; /* Of an image. */
    uint32_t missing_faces;
} bcn_vulkan_job;

/* clang-format off */
#define BCN_VULKAN_FUNCTIONS_(X)                                                                                    \
    X(AllocateDescriptorSets) X(AllocateMemory) X(BindBufferMemory) X(CmdBindDescriptorSets) X(CmdBindPipeline)     \
    X(CmdCopyBufferToImage) X(CmdDispatch) X(CmdFillBuffer) X(CmdPipelineBarrier) X(CreateBuffer)                   \
    X(CreateComputePipelines) X(CreateDescriptorPool) X(CreateDescriptorSetLayout) X(CreateImageView)               \
    X(CreatePipelineLayout) X(CreateShaderModule) X(DestroyBuffer) X(DestroyDescriptorPool)                         \
    X(DestroyDescriptorSetLayout) X(DestroyPipeline) X(DestroyPipelineLayout) X(DestroyShaderModule) X(FreeMemory)  \
    X(GetBufferMemoryRequirements) X(MapMemory) X(UpdateDescriptorSets)
#define BCN_VULKAN_INSTANCE_FUNCTIONS_(X)                                                                           \
    X(GetDeviceProcAddr) X(GetPhysicalDeviceFormatProperties) X(GetPhysicalDeviceImageFormatProperties)             \
    X(GetPhysicalDeviceMemoryProperties) X(GetPhysicalDeviceProperties)
/* clang-format on */

enum {
    BCN_VULKAN_SETS_ = 4096,     /* The most dispatches that can wait for the end of their submissions. */
    BCN_VULKAN_MARKS_ = 32,      /* More waiting submissions than this share their marks. */
    BCN_VULKAN_ALIGNMENT_ = 256, /* In bytes. No device aligns a binding to more. */
    BCN_VULKAN_BINDINGS_ = 4     /* The grid, the blocks, the cells, and the tables. */
};

typedef struct bcn_vulkan_target_ {
    VkImage image;
    VkBuffer buffer;
    bool is_volume;
} bcn_vulkan_target_;

typedef struct bcn_vulkan_buffer_ {
    VkBuffer handle;
    VkDeviceMemory memory;
    char *bytes;
} bcn_vulkan_buffer_;

typedef struct bcn_vulkan_kernel_ {
    struct bcn_vulkan_kernel_ *next;
    bcn_format format;
    bcn_output output;
    bcn_status verdict; /* BCN_OK, BCN_ERROR_NOT_READY or BCN_ERROR_FAULTY_KERNEL. */
    VkPipeline pipeline;
    bcn_vulkan_buffer_ tables;
    /* While its check is under way: */
    bcn_plan *check;
    uint64_t submission;
    size_t output_offset, output_size;
} bcn_vulkan_kernel_;

/* How much of the two rings was ever taken, up to the end of a submission. */
typedef struct bcn_vulkan_mark_ {
    uint64_t submission, bytes, sets;
} bcn_vulkan_mark_;

/* It must stay where it is. All but its first field is private. */
typedef struct bcn_vulkan {
    bcn_device device; /* For bcn_choose and bcn_choose_for_layout. */

    bcn_vulkan_info info;
#define BCN_VULKAN_MEMBER_(name) PFN_vk##name name;
    BCN_VULKAN_FUNCTIONS_(BCN_VULKAN_MEMBER_)
    BCN_VULKAN_INSTANCE_FUNCTIONS_(BCN_VULKAN_MEMBER_)
    VkPhysicalDeviceFeatures features;
    bool has_astc_hdr, has_decode_mode;
    VkDescriptorSetLayout set_layout;
    VkPipelineLayout pipeline_layout;
    VkDescriptorPool pool;
    VkDescriptorSet *sets; /* A ring. */
    bcn_vulkan_kernel_ *kernels;
    /* The CPU writes the ring, so its parts are reused only after their submissions. Only commands write the output. */
    bcn_vulkan_buffer_ ring, output;
    size_t ring_size, output_size;
    bcn_vulkan_mark_ taken, freed, marks[BCN_VULKAN_MARKS_];
    uint32_t mark_count;
    double cost; /* Of the kernels in the submission `taken.submission`. */
} bcn_vulkan;

/* ---- Plain Vulkan */

#define BCN_VULKAN_STRUCT_(type, name, tag) \
    type name;                              \
    memset(&name, 0, sizeof name);          \
    name.sType = VK_STRUCTURE_TYPE_##tag

#define BCN_VULKAN_TRY_(call)                  \
    do {                                       \
        bcn_status status_ = (call);           \
        if (status_ != BCN_OK) return status_; \
    } while (0)

static inline bcn_status bcn_vulkan_status_(VkResult result, const char *what) {
    if (result == VK_SUCCESS) return BCN_OK;
    char message[96];
    snprintf(message, sizeof message, "%s failed with the VkResult %d", what, (int)result);
    bool is_memory = result == VK_ERROR_OUT_OF_HOST_MEMORY || result == VK_ERROR_OUT_OF_DEVICE_MEMORY;
    return bcn_fail_(is_memory ? BCN_ERROR_OUT_OF_MEMORY : BCN_ERROR_DRIVER, message);
}

/* Calls a function of the device. */
#define BCN_VULKAN_CALL_(host, name, ...) bcn_vulkan_status_(host->name(host->info.device, __VA_ARGS__), "vk" #name)

static inline void bcn_vulkan_free_buffer_(bcn_vulkan *host, bcn_vulkan_buffer_ *buffer) {
    host->DestroyBuffer(host->info.device, buffer->handle, host->info.allocator);
    host->FreeMemory(host->info.device, buffer->memory, host->info.allocator);
    memset(buffer, 0, sizeof *buffer);
}

static inline bcn_status bcn_vulkan_give_memory_(bcn_vulkan *host, bcn_vulkan_buffer_ *buffer, bool is_mapped) {
    VkMemoryRequirements needs;
    VkPhysicalDeviceMemoryProperties kinds;
    host->GetBufferMemoryRequirements(host->info.device, buffer->handle, &needs);
    host->GetPhysicalDeviceMemoryProperties(host->info.physical_device, &kinds);
    VkMemoryPropertyFlags wanted = VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT;
    if (is_mapped) wanted = VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT;
    /* The specification promises that there is one. */
    uint32_t kind = 0;
    while (!(needs.memoryTypeBits >> kind & 1) || (kinds.memoryTypes[kind].propertyFlags & wanted) != wanted) kind++;

    BCN_VULKAN_STRUCT_(VkMemoryAllocateInfo, info, MEMORY_ALLOCATE_INFO);
    info.allocationSize = needs.size;
    info.memoryTypeIndex = kind;
    VkDeviceMemory memory;
    BCN_VULKAN_TRY_(BCN_VULKAN_CALL_(host, AllocateMemory, &info, host->info.allocator, &memory));
    buffer->memory = memory;
    BCN_VULKAN_TRY_(BCN_VULKAN_CALL_(host, BindBufferMemory, buffer->handle, memory, 0));
    void *bytes = NULL;
    if (is_mapped) BCN_VULKAN_TRY_(BCN_VULKAN_CALL_(host, MapMemory, memory, 0, VK_WHOLE_SIZE, 0, &bytes));
    buffer->bytes = (char *)bytes;
    return BCN_OK;
}

/* Unless it is there already. */
static inline bcn_status bcn_vulkan_need_buffer_(bcn_vulkan *host, bcn_vulkan_buffer_ *buffer, size_t size,
                                                 bool is_mapped) {
    if (buffer->handle) return BCN_OK;
    BCN_VULKAN_STRUCT_(VkBufferCreateInfo, info, BUFFER_CREATE_INFO);
    info.size = size;
    info.usage = VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT | VK_BUFFER_USAGE_STORAGE_BUFFER_BIT |
                 VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT;
    VkBuffer handle;
    BCN_VULKAN_TRY_(BCN_VULKAN_CALL_(host, CreateBuffer, &info, host->info.allocator, &handle));
    buffer->handle = handle;
    bcn_status status = bcn_vulkan_give_memory_(host, buffer, is_mapped);
    if (status != BCN_OK) bcn_vulkan_free_buffer_(host, buffer);
    return status;
}

/* Later commands wait for our earlier dispatches and copies. With VK_PIPELINE_STAGE_HOST_BIT, so does the CPU. */
static inline void bcn_vulkan_barrier_(bcn_vulkan *host, VkCommandBuffer commands, VkPipelineStageFlags waiting) {
    BCN_VULKAN_STRUCT_(VkMemoryBarrier, barrier, MEMORY_BARRIER);
    barrier.srcAccessMask = VK_ACCESS_SHADER_WRITE_BIT | VK_ACCESS_TRANSFER_WRITE_BIT;
    barrier.dstAccessMask = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT;
    VkPipelineStageFlags ours = VK_PIPELINE_STAGE_COMPUTE_SHADER_BIT | VK_PIPELINE_STAGE_TRANSFER_BIT;
    host->CmdPipelineBarrier(commands, ours, waiting, 0, 1, &barrier, 0, NULL, 0, NULL);
}

/* From whatever it was to TRANSFER_DST_OPTIMAL, or from that to SHADER_READ_ONLY_OPTIMAL. */
static inline void bcn_vulkan_transition_(bcn_vulkan *host, VkCommandBuffer commands, VkImage image, bool is_filled) {
    BCN_VULKAN_STRUCT_(VkImageMemoryBarrier, barrier, IMAGE_MEMORY_BARRIER);
    barrier.srcAccessMask = VK_ACCESS_TRANSFER_WRITE_BIT;
    barrier.dstAccessMask = is_filled ? VK_ACCESS_MEMORY_READ_BIT : VK_ACCESS_TRANSFER_WRITE_BIT;
    barrier.oldLayout = is_filled ? VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL : VK_IMAGE_LAYOUT_UNDEFINED;
    barrier.newLayout = is_filled ? VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL : VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL;
    barrier.srcQueueFamilyIndex = barrier.dstQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED;
    barrier.image = image;
    barrier.subresourceRange.aspectMask = VK_IMAGE_ASPECT_COLOR_BIT;
    barrier.subresourceRange.levelCount = VK_REMAINING_MIP_LEVELS;
    barrier.subresourceRange.layerCount = VK_REMAINING_ARRAY_LAYERS;
    VkPipelineStageFlags waiting = is_filled ? VK_PIPELINE_STAGE_ALL_COMMANDS_BIT : VK_PIPELINE_STAGE_TRANSFER_BIT;
    host->CmdPipelineBarrier(commands, VK_PIPELINE_STAGE_TRANSFER_BIT, waiting, 0, 0, NULL, 0, NULL, 1, &barrier);
}

static inline void bcn_vulkan_copy_(bcn_vulkan *host, VkCommandBuffer commands, VkBuffer from,
                                    const bcn_vulkan_target_ *to, const bcn_cell_format *cells, const bcn_copy *copy) {
    VkBufferImageCopy region;
    memset(&region, 0, sizeof region);
    region.bufferOffset = copy->offset;
    if (copy->height > cells->side) region.bufferRowLength = (uint32_t)(copy->pitch / cells->size * cells->side);
    region.imageSubresource.aspectMask = VK_IMAGE_ASPECT_COLOR_BIT;
    region.imageSubresource.mipLevel = copy->level;
    region.imageSubresource.baseArrayLayer = to->is_volume ? 0 : copy->z;
    region.imageSubresource.layerCount = region.imageExtent.depth = 1;
    region.imageOffset.x = (int32_t)copy->x;
    region.imageOffset.y = (int32_t)copy->y;
    region.imageOffset.z = to->is_volume ? (int32_t)copy->z : 0;
    region.imageExtent.width = copy->width;
    region.imageExtent.height = copy->height;
    host->CmdCopyBufferToImage(commands, from, to->image, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, 1, &region);
}

/* ---- The host */

static inline bool bcn_vulkan_samples_(void *user, const bcn_cell_format *cells) {
    const bcn_vulkan *host = (const bcn_vulkan *)user;
    bcn_output output = cells->output;
    if ((output == BCN_OUTPUT_NATIVE && !host->features.textureCompressionBC) ||
        (output == BCN_OUTPUT_ASTC && !host->features.textureCompressionASTC_LDR) ||
        (output == BCN_OUTPUT_ASTC_HDR && !host->has_astc_hdr) ||
        ((output == BCN_OUTPUT_ETC2 || output == BCN_OUTPUT_EAC) && !host->features.textureCompressionETC2)) {
        return false;
    }
    VkFormatProperties properties;
    host->GetPhysicalDeviceFormatProperties(host->info.physical_device, (VkFormat)cells->vulkan, &properties);
    return (properties.optimalTilingFeatures & VK_FORMAT_FEATURE_SAMPLED_IMAGE_FILTER_LINEAR_BIT) != 0;
}

static inline void bcn_vulkan_read_features_(bcn_vulkan *host, const VkDeviceCreateInfo *made) {
    if (made->pEnabledFeatures) host->features = *made->pEnabledFeatures;
    for (const VkBaseInStructure *more = (const VkBaseInStructure *)made->pNext; more; more = more->pNext) {
        if (more->sType == VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2) {
            host->features = ((const VkPhysicalDeviceFeatures2 *)more)->features;
        } else if (more->sType == VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TEXTURE_COMPRESSION_ASTC_HDR_FEATURES_EXT) {
            host->has_astc_hdr =
                ((const VkPhysicalDeviceTextureCompressionASTCHDRFeaturesEXT *)more)->textureCompressionASTC_HDR != 0;
        }
#ifdef VK_VERSION_1_3
        if (more->sType == VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_3_FEATURES) {
            host->has_astc_hdr = ((const VkPhysicalDeviceVulkan13Features *)more)->textureCompressionASTC_HDR != 0;
        }
#endif
    }
    for (uint32_t at = 0; at < made->enabledExtensionCount; at++) {
        if (strcmp(made->ppEnabledExtensionNames[at], "VK_EXT_astc_decode_mode") == 0) host->has_decode_mode = true;
    }
}

static inline void bcn_vulkan_describe_device_(bcn_vulkan *host) {
    VkPhysicalDeviceProperties properties;
    VkImageFormatProperties unused;
    host->GetPhysicalDeviceProperties(host->info.physical_device, &properties);
    host->device = BCN_EMPTY(bcn_device);
    host->device.samples = bcn_vulkan_samples_;
    host->device.user = host;
    host->device.api = BCN_API_VULKAN;
    host->device.max_side = properties.limits.maxImageDimension2D;
    host->device.max_volume_side = properties.limits.maxImageDimension3D;
    host->device.max_layers = properties.limits.maxImageArrayLayers;
    host->device.storage_alignment = (uint32_t)properties.limits.minStorageBufferOffsetAlignment;
    if (host->info.kernels) host->device.flags |= BCN_DEVICE_COMPUTE;
    if (host->GetPhysicalDeviceImageFormatProperties(host->info.physical_device, VK_FORMAT_BC1_RGBA_UNORM_BLOCK,
                                                     VK_IMAGE_TYPE_3D, VK_IMAGE_TILING_OPTIMAL,
                                                     VK_IMAGE_USAGE_SAMPLED_BIT, 0, &unused) == VK_SUCCESS) {
        host->device.flags |= BCN_DEVICE_BC_VOLUMES;
    }
}

/* It makes no Vulkan object yet. `info` and its `device_info` are read only during this call. */
static inline bcn_status bcn_vulkan_create(const bcn_vulkan_info *info, bcn_vulkan *host) {
    memset(host, 0, sizeof *host);
    if (!info->get_instance_proc_addr || !info->instance || !info->physical_device || !info->device ||
        !info->device_info) {
        return bcn_fail_(BCN_ERROR_ARGUMENT,
                         "a bcn_vulkan_info needs its loader, `instance`, both its devices and `device_info`");
    }
    const uint32_t spirv_magic = 0x07230203;
    bcn_kernel first = BCN_EMPTY(bcn_kernel);
    if (info->kernels) BCN_VULKAN_TRY_(bcn_get_kernel(info->kernels, BCN_FORMAT_BC1, BCN_OUTPUT_TEXELS, &first));
    if (info->kernels && memcmp(first.code, &spirv_magic, 4) != 0)
        return bcn_fail_(BCN_ERROR_ARGUMENT, "`kernels` must be bcn_spirv()");
    host->info = *info;
#define BCN_VULKAN_LOAD_(loader, owner, name)             \
    host->name = (PFN_vk##name)loader(owner, "vk" #name); \
    if (!host->name) return bcn_fail_(BCN_ERROR_UNSUPPORTED, "the loader lacks vk" #name);
#define BCN_VULKAN_LOAD_FROM_INSTANCE_(name) BCN_VULKAN_LOAD_(info->get_instance_proc_addr, info->instance, name)
#define BCN_VULKAN_LOAD_FROM_DEVICE_(name) BCN_VULKAN_LOAD_(host->GetDeviceProcAddr, info->device, name)
    BCN_VULKAN_INSTANCE_FUNCTIONS_(BCN_VULKAN_LOAD_FROM_INSTANCE_)
    BCN_VULKAN_FUNCTIONS_(BCN_VULKAN_LOAD_FROM_DEVICE_)
    bcn_vulkan_read_features_(host, info->device_info);
    bcn_vulkan_describe_device_(host);

    const size_t mib = (size_t)1 << 20;
    size_t scratch = !info->scratch_size ? 32 * mib : info->scratch_size < 4 * mib ? 4 * mib : info->scratch_size;
    host->output_size = scratch / 4 / mib * mib;
    host->ring_size = 3 * host->output_size;
    return BCN_OK;
}

/* All its submissions must have ended. */
static inline void bcn_vulkan_destroy(bcn_vulkan *host) {
    if (!host->ring_size) return;
    VkDevice device = host->info.device;
    while (host->kernels) {
        bcn_vulkan_kernel_ *kernel = host->kernels;
        host->kernels = kernel->next;
        host->DestroyPipeline(device, kernel->pipeline, host->info.allocator);
        bcn_vulkan_free_buffer_(host, &kernel->tables);
        bcn_plan_free(kernel->check);
        free(kernel);
    }
    bcn_vulkan_free_buffer_(host, &host->ring);
    bcn_vulkan_free_buffer_(host, &host->output);
    host->DestroyDescriptorPool(device, host->pool, host->info.allocator);
    host->DestroyPipelineLayout(device, host->pipeline_layout, host->info.allocator);
    host->DestroyDescriptorSetLayout(device, host->set_layout, host->info.allocator);
    free(host->sets);
    memset(host, 0, sizeof *host);
}

/* Says that this submission and all before it have ended. Their scratch memory is reused, and their checks judged. */
static inline void bcn_vulkan_retire(bcn_vulkan *host, uint64_t submission) {
    for (bcn_vulkan_kernel_ *kernel = host->kernels; kernel; kernel = kernel->next) {
        if (!kernel->check || kernel->submission > submission) continue;
        bool is_right =
            bcn_plan_verify(kernel->check, 0, host->ring.bytes + kernel->output_offset, kernel->output_size) == BCN_OK;
        kernel->verdict = is_right ? BCN_OK : BCN_ERROR_FAULTY_KERNEL;
        bcn_plan_free(kernel->check);
        kernel->check = NULL;
    }
    uint32_t ended = 0;
    while (ended < host->mark_count && host->marks[ended].submission <= submission) host->freed = host->marks[ended++];
    host->mark_count -= ended;
    memmove(host->marks, host->marks + ended, host->mark_count * sizeof *host->marks);
    if (host->mark_count > 0) return;
    /* An empty ring starts again at its start, where the largest pass fits. */
    host->taken.bytes = host->freed.bytes = 0;
    host->cost = 0;
}

/* ---- Scratch memory */

static inline size_t bcn_vulkan_aligned_(size_t size) {
    return (size + BCN_VULKAN_ALIGNMENT_ - 1) / BCN_VULKAN_ALIGNMENT_ * BCN_VULKAN_ALIGNMENT_;
}

static inline VkDescriptorType bcn_vulkan_binding_type_(uint32_t binding) {
    return binding == 1 || binding == 2 ? VK_DESCRIPTOR_TYPE_STORAGE_BUFFER : VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER;
}

/* Whatever of the layouts and the pool is not there yet. */
static inline bcn_status bcn_vulkan_need_layouts_(bcn_vulkan *host) {
    const VkAllocationCallbacks *allocator = host->info.allocator;
    VkDescriptorSetLayoutBinding bindings[BCN_VULKAN_BINDINGS_];
    for (uint32_t number = 0; number < BCN_VULKAN_BINDINGS_; number++) {
        VkDescriptorSetLayoutBinding one = {number, bcn_vulkan_binding_type_(number), 1, VK_SHADER_STAGE_COMPUTE_BIT,
                                            NULL};
        bindings[number] = one;
    }
    BCN_VULKAN_STRUCT_(VkDescriptorSetLayoutCreateInfo, set, DESCRIPTOR_SET_LAYOUT_CREATE_INFO);
    set.bindingCount = BCN_VULKAN_BINDINGS_;
    set.pBindings = bindings;
    if (!host->set_layout)
        BCN_VULKAN_TRY_(BCN_VULKAN_CALL_(host, CreateDescriptorSetLayout, &set, allocator, &host->set_layout));

    BCN_VULKAN_STRUCT_(VkPipelineLayoutCreateInfo, layout, PIPELINE_LAYOUT_CREATE_INFO);
    layout.setLayoutCount = 1;
    layout.pSetLayouts = &host->set_layout;
    if (!host->pipeline_layout) {
        BCN_VULKAN_TRY_(BCN_VULKAN_CALL_(host, CreatePipelineLayout, &layout, allocator, &host->pipeline_layout));
    }

    VkDescriptorPoolSize sizes[] = {{VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, 2 * BCN_VULKAN_SETS_},
                                    {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 2 * BCN_VULKAN_SETS_}};
    BCN_VULKAN_STRUCT_(VkDescriptorPoolCreateInfo, pool, DESCRIPTOR_POOL_CREATE_INFO);
    pool.maxSets = BCN_VULKAN_SETS_;
    pool.poolSizeCount = 2;
    pool.pPoolSizes = sizes;
    if (!host->pool) BCN_VULKAN_TRY_(BCN_VULKAN_CALL_(host, CreateDescriptorPool, &pool, allocator, &host->pool));
    if (!host->sets) host->sets = (VkDescriptorSet *)calloc(BCN_VULKAN_SETS_, sizeof *host->sets);
    if (!host->sets) return bcn_fail_(BCN_ERROR_OUT_OF_MEMORY, "there is no memory for the descriptor sets");
    return BCN_OK;
}

/* Takes bytes of the ring, and the sets from the old `taken.sets` on. Or else it takes nothing. */
static inline bcn_status bcn_vulkan_take_(bcn_vulkan *host, uint64_t submission, size_t size, uint32_t sets,
                                          size_t *offset) {
    if (submission < host->taken.submission) {
        return bcn_fail_(BCN_ERROR_ARGUMENT, "a submission's number is below that of an earlier one");
    }
    if (size > host->ring_size || sets > BCN_VULKAN_SETS_) {
        return bcn_fail_(BCN_ERROR_LIMIT, "one pass needs more than `scratch_size` allows");
    }
    uint64_t start = host->taken.bytes, to_end = host->ring_size - start % host->ring_size;
    if (size > to_end) start += to_end;
    if (start + size - host->freed.bytes > host->ring_size ||
        host->taken.sets + sets - host->freed.sets > BCN_VULKAN_SETS_) {
        return bcn_fail_(BCN_INCOMPLETE, "the scratch memory is full, until a submission has been retired");
    }
    BCN_VULKAN_TRY_(bcn_vulkan_need_buffer_(host, &host->ring, host->ring_size, true));
    for (uint64_t number = host->taken.sets; number < host->taken.sets + sets && number < BCN_VULKAN_SETS_; number++) {
        BCN_VULKAN_STRUCT_(VkDescriptorSetAllocateInfo, one, DESCRIPTOR_SET_ALLOCATE_INFO);
        one.descriptorPool = host->pool;
        one.descriptorSetCount = 1;
        one.pSetLayouts = &host->set_layout;
        if (!host->sets[number])
            BCN_VULKAN_TRY_(BCN_VULKAN_CALL_(host, AllocateDescriptorSets, &one, host->sets + number));
    }

    bool is_new = host->mark_count == 0 || submission != host->taken.submission;
    if (is_new) host->cost = 0;
    if (is_new && host->mark_count < BCN_VULKAN_MARKS_) host->mark_count++;
    host->taken.submission = submission;
    host->taken.bytes = start + size;
    host->taken.sets += sets;
    host->marks[host->mark_count - 1] = host->taken;
    *offset = (size_t)(start % host->ring_size);
    return BCN_OK;
}

/* ---- Kernels */

/* Where a pass's buffers are. Its grids follow its input in the ring. */
typedef struct bcn_vulkan_pass_ {
    const bcn_plan *plan;
    size_t number;
    bcn_pass steps;
    size_t input_offset, grid_offset, output_offset;
    VkBuffer output;
    uint64_t first_set;
} bcn_vulkan_pass_;

/* Takes the pass's room, with `extra` bytes at `output_offset`, and writes its input. */
static inline bcn_status bcn_vulkan_stage_(bcn_vulkan *host, uint64_t submission, bcn_vulkan_pass_ *pass,
                                           size_t extra) {
    size_t input = bcn_vulkan_aligned_(pass->steps.input_size);
    size_t grids = (size_t)pass->steps.dispatch_count * BCN_VULKAN_ALIGNMENT_;
    pass->first_set = host->taken.sets;
    BCN_VULKAN_TRY_(bcn_vulkan_take_(host, submission, input + grids + bcn_vulkan_aligned_(extra),
                                     pass->steps.dispatch_count, &pass->input_offset));
    pass->grid_offset = pass->input_offset + input;
    pass->output_offset = extra ? pass->grid_offset + grids : 0;
    pass->output = extra ? host->ring.handle : host->output.handle;
    return bcn_plan_stage(pass->plan, pass->number, host->ring.bytes + pass->input_offset, input);
}

static inline bcn_status bcn_vulkan_dispatch_(bcn_vulkan *host, VkCommandBuffer commands,
                                              const bcn_vulkan_kernel_ *kernel, const bcn_vulkan_pass_ *pass,
                                              const bcn_vulkan_target_ *targets) {
    host->CmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, kernel->pipeline);
    for (uint32_t number = 0; number < pass->steps.dispatch_count; number++) {
        bcn_dispatch step = BCN_EMPTY(bcn_dispatch);
        BCN_VULKAN_TRY_(bcn_plan_dispatch(pass->plan, pass->number, number, &step));
        size_t grid = pass->grid_offset + (size_t)number * BCN_VULKAN_ALIGNMENT_;
        memcpy(host->ring.bytes + grid, step.grid, sizeof step.grid);
        bool is_staged = step.source == BCN_SOURCE_INPUT;
        VkDescriptorBufferInfo buffers[BCN_VULKAN_BINDINGS_] = {
            {host->ring.handle, grid, sizeof step.grid},
            {is_staged ? host->ring.handle : targets[step.region].buffer,
             (is_staged ? pass->input_offset : 0) + step.input_offset, step.input_size},
            {pass->output, pass->output_offset + step.output_offset, step.output_size},
            {kernel->tables.handle, 0, VK_WHOLE_SIZE},
        };
        VkDescriptorSet set = host->sets[(pass->first_set + number) % BCN_VULKAN_SETS_];
        VkWriteDescriptorSet writes[BCN_VULKAN_BINDINGS_];
        for (uint32_t binding = 0; binding < BCN_VULKAN_BINDINGS_; binding++) {
            BCN_VULKAN_STRUCT_(VkWriteDescriptorSet, write, WRITE_DESCRIPTOR_SET);
            write.dstSet = set;
            write.dstBinding = binding;
            write.descriptorCount = 1;
            write.descriptorType = bcn_vulkan_binding_type_(binding);
            write.pBufferInfo = buffers + binding;
            writes[binding] = write;
        }
        host->UpdateDescriptorSets(host->info.device, BCN_VULKAN_BINDINGS_, writes, 0, NULL);
        host->CmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_COMPUTE, host->pipeline_layout, 0, 1, &set, 0,
                                    NULL);
        host->CmdDispatch(commands, step.workgroups[0], step.workgroups[1], 1);
    }
    host->cost += pass->steps.cost;
    return BCN_OK;
}

static inline bcn_vulkan_kernel_ *bcn_vulkan_find_(const bcn_vulkan *host, bcn_format format, bcn_output output) {
    bcn_vulkan_kernel_ *kernel = host->kernels;
    while (kernel && (kernel->format != format || kernel->output != output)) kernel = kernel->next;
    return kernel;
}

/* Finds a kernel, or adds it with no pipeline yet. */
static inline bcn_status bcn_vulkan_need_kernel_(bcn_vulkan *host, bcn_format format, bcn_output output,
                                                 bcn_vulkan_kernel_ **found) {
    if ((*found = bcn_vulkan_find_(host, format, output)) != NULL) return BCN_OK;
    bcn_kernel source = BCN_EMPTY(bcn_kernel);
    if (!host->info.kernels) return bcn_fail_(BCN_ERROR_UNSUPPORTED, "this host was made without `kernels`");
    BCN_VULKAN_TRY_(bcn_get_kernel(host->info.kernels, format, output, &source));
    bcn_vulkan_kernel_ *kernel = (bcn_vulkan_kernel_ *)calloc(1, sizeof *kernel);
    if (!kernel) return bcn_fail_(BCN_ERROR_OUT_OF_MEMORY, "there is no memory for a kernel");
    kernel->format = format;
    kernel->output = output;
    kernel->verdict = BCN_ERROR_NOT_READY;
    kernel->next = host->kernels;
    *found = host->kernels = kernel;
    return BCN_OK;
}

/* A kernel that the driver refuses is faulty. */
static inline bcn_status bcn_vulkan_build_(bcn_vulkan *host, bcn_vulkan_kernel_ *kernel) {
    bcn_kernel source = BCN_EMPTY(bcn_kernel);
    BCN_VULKAN_TRY_(bcn_get_kernel(host->info.kernels, kernel->format, kernel->output, &source));
    BCN_VULKAN_TRY_(bcn_vulkan_need_layouts_(host));
    BCN_VULKAN_TRY_(bcn_vulkan_need_buffer_(host, &kernel->tables, source.tables ? source.tables_size : 16, true));
    if (source.tables) memcpy(kernel->tables.bytes, source.tables, source.tables_size);

    BCN_VULKAN_STRUCT_(VkShaderModuleCreateInfo, code, SHADER_MODULE_CREATE_INFO);
    code.codeSize = source.code_size;
    code.pCode = (const uint32_t *)source.code;
    BCN_VULKAN_STRUCT_(VkComputePipelineCreateInfo, info, COMPUTE_PIPELINE_CREATE_INFO);
    info.stage.sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO;
    info.stage.stage = VK_SHADER_STAGE_COMPUTE_BIT;
    info.stage.pName = "main";
    info.layout = host->pipeline_layout;
    BCN_VULKAN_TRY_(BCN_VULKAN_CALL_(host, CreateShaderModule, &code, host->info.allocator, &info.stage.module));
    bcn_status status = BCN_VULKAN_CALL_(host, CreateComputePipelines, host->info.pipeline_cache, 1, &info,
                                         host->info.allocator, &kernel->pipeline);
    host->DestroyShaderModule(host->info.device, info.stage.module, host->info.allocator);
    if (status != BCN_OK) kernel->verdict = BCN_ERROR_FAULTY_KERNEL;
    return BCN_OK;
}

/* BCN_OK if the kernel is right, BCN_ERROR_FAULTY_KERNEL if it is not, and BCN_ERROR_NOT_READY until that is known. */
static inline bcn_status bcn_vulkan_verdict(const bcn_vulkan *host, bcn_format format, bcn_output output) {
    const bcn_vulkan_kernel_ *kernel = bcn_vulkan_find_(host, format, output);
    if (kernel && kernel->verdict == BCN_OK) return BCN_OK;
    if (kernel && kernel->verdict == BCN_ERROR_FAULTY_KERNEL) {
        return bcn_fail_(BCN_ERROR_FAULTY_KERNEL,
                         "this driver gets the kernel wrong, and the CPU can read only memory");
    }
    return bcn_fail_(BCN_ERROR_NOT_READY,
                     "the kernel needs bcn_vulkan_check, and bcn_vulkan_retire for that submission");
}

/* Builds the kernel of a texture's format and output, and records its comparison with the CPU, unless that is done.
 * Once that submission is retired, the kernel is used. Until then the CPU takes blocks in memory, and blocks in a
 * buffer are refused. bcn_vulkan_record also calls this for what the CPU had to take.
 *
 * It may give BCN_INCOMPLETE, as bcn_vulkan_record does. It is BCN_OK where there is no kernel to check. */
static inline bcn_status bcn_vulkan_check(bcn_vulkan *host, VkCommandBuffer commands, uint64_t submission,
                                          bcn_format format, bcn_output output) {
    bcn_vulkan_kernel_ *kernel;
    if (output == BCN_OUTPUT_NATIVE || !host->info.kernels) return BCN_OK;
    BCN_VULKAN_TRY_(bcn_vulkan_need_kernel_(host, format, output, &kernel));
    if (kernel->verdict == BCN_ERROR_NOT_READY && !kernel->pipeline) BCN_VULKAN_TRY_(bcn_vulkan_build_(host, kernel));
    if (kernel->verdict != BCN_ERROR_NOT_READY || kernel->check) return BCN_OK;

    bcn_plan *plan;
    BCN_VULKAN_TRY_(bcn_plan_for_check(format, output, &plan));
    bcn_vulkan_pass_ pass = {plan, 0, BCN_EMPTY(bcn_pass), 0, 0, 0, VK_NULL_HANDLE, 0};
    bcn_status status = bcn_plan_pass(plan, 0, &pass.steps);
    if (status == BCN_OK) status = bcn_vulkan_stage_(host, submission, &pass, pass.steps.output_size);
    if (status == BCN_OK) status = bcn_vulkan_dispatch_(host, commands, kernel, &pass, NULL);
    if (status != BCN_OK) {
        bcn_plan_free(plan);
        return status;
    }
    bcn_vulkan_barrier_(host, commands, VK_PIPELINE_STAGE_HOST_BIT);
    kernel->check = plan;
    kernel->submission = submission;
    kernel->output_offset = pass.output_offset;
    kernel->output_size = pass.steps.output_size;
    return BCN_OK;
}

/* The route that works now. A kernel that is new is noted, so that the next bcn_vulkan_record checks it. */
static inline bcn_status bcn_vulkan_reroute_(bcn_vulkan *host, bcn_texture *texture, bool is_in_buffer) {
    bcn_vulkan_kernel_ *kernel;
    if (texture->route != BCN_ROUTE_KERNELS) return BCN_OK;
    BCN_VULKAN_TRY_(bcn_vulkan_need_kernel_(host, texture->format, texture->output, &kernel));
    if (is_in_buffer) return bcn_vulkan_verdict(host, texture->format, texture->output);
    if (kernel->verdict != BCN_OK) texture->route = BCN_ROUTE_CPU;
    return BCN_OK;
}

/* ---- Images */

/* How to make the image of a texture. You may add to its usage and its flags. */
static inline bcn_status bcn_vulkan_image_info(const bcn_texture *texture, VkImageCreateInfo *image) {
    bcn_cell_format cells = BCN_EMPTY(bcn_cell_format);
    BCN_VULKAN_TRY_(bcn_get_cell_format(texture->format, texture->output, texture->srgb != 0, &cells));
    BCN_VULKAN_STRUCT_(VkImageCreateInfo, info, IMAGE_CREATE_INFO);
    if (texture->shape == BCN_SHAPE_CUBE || texture->shape == BCN_SHAPE_CUBE_ARRAY) {
        info.flags = VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT;
    }
    info.imageType = texture->shape == BCN_SHAPE_3D ? VK_IMAGE_TYPE_3D : VK_IMAGE_TYPE_2D;
    info.format = (VkFormat)cells.vulkan;
    info.extent.width = texture->width;
    info.extent.height = texture->height;
    info.extent.depth = texture->depth;
    info.mipLevels = texture->levels;
    info.arrayLayers = texture->layers;
    info.samples = VK_SAMPLE_COUNT_1_BIT;
    info.usage = VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT;
    *image = info;
    return BCN_OK;
}

/* The texture that stands in for an image of a BC format, and how to make that. `flags` are those of bcn_options. Any
 * other format gives BCN_ERROR_NOT_BC. Of the guest's other settings, only its usage is carried over. */
static inline bcn_status bcn_vulkan_choose(const bcn_vulkan *host, const VkImageCreateInfo *guest, uint32_t flags,
                                           bcn_texture *texture, VkImageCreateInfo *image) {
    bcn_layout layout = BCN_EMPTY(bcn_layout);
    bcn_options options = BCN_EMPTY(bcn_options);
    bool srgb, is_cube = (guest->flags & VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT) != 0;
    BCN_VULKAN_TRY_(bcn_find_format(BCN_API_VULKAN, (uint32_t)guest->format, &layout.format, &srgb));
    layout.width = guest->extent.width;
    layout.height = guest->extent.height;
    layout.depth = guest->extent.depth;
    layout.layers = guest->arrayLayers;
    layout.levels = guest->mipLevels;
    if (guest->imageType == VK_IMAGE_TYPE_3D) {
        layout.shape = BCN_SHAPE_3D;
    } else if (is_cube && layout.layers % 6 == 0) {
        layout.layers /= 6;
        layout.shape = layout.layers > 1 ? BCN_SHAPE_CUBE_ARRAY : BCN_SHAPE_CUBE;
    } else if (layout.layers > 1) {
        layout.shape = BCN_SHAPE_2D_ARRAY;
    }
    options.flags = flags | (uint32_t)(srgb ? BCN_SRGB : BCN_LINEAR);
    *texture = BCN_EMPTY(bcn_texture);
    VkImageUsageFlags usage = guest->usage;
    BCN_VULKAN_TRY_(bcn_choose_for_layout(&layout, &host->device, &options, texture));
    BCN_VULKAN_TRY_(bcn_vulkan_image_info(texture, image));
    image->usage |= usage;
    if (is_cube) image->flags |= VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT;
    return BCN_OK;
}

/* A view of all of it, which is yours to destroy. Where the device has VK_EXT_astc_decode_mode, ASTC is decoded to 8
 * bits, which Mali filters twice as fast. */
static inline bcn_status bcn_vulkan_create_view(bcn_vulkan *host, const bcn_texture *texture, VkImage image,
                                                VkImageView *view) {
    /* By bcn_shape. */
    static const VkImageViewType TYPES[] = {VK_IMAGE_VIEW_TYPE_2D, VK_IMAGE_VIEW_TYPE_2D_ARRAY, VK_IMAGE_VIEW_TYPE_CUBE,
                                            VK_IMAGE_VIEW_TYPE_CUBE_ARRAY, VK_IMAGE_VIEW_TYPE_3D};
    VkImageCreateInfo made;
    BCN_VULKAN_TRY_(bcn_vulkan_image_info(texture, &made));
    if (texture->shape > BCN_SHAPE_3D) return bcn_fail_(BCN_ERROR_ARGUMENT, "no texture has this shape");
    BCN_VULKAN_STRUCT_(VkImageViewASTCDecodeModeEXT, mode, IMAGE_VIEW_ASTC_DECODE_MODE_EXT);
    mode.decodeMode = VK_FORMAT_R8G8B8A8_UNORM;
    BCN_VULKAN_STRUCT_(VkImageViewCreateInfo, info, IMAGE_VIEW_CREATE_INFO);
    /* sRGB is always decoded to 8 bits. */
    if (host->has_decode_mode && texture->output == BCN_OUTPUT_ASTC && !texture->srgb) info.pNext = &mode;
    info.image = image;
    info.viewType = TYPES[texture->shape];
    info.format = made.format;
    info.subresourceRange.aspectMask = VK_IMAGE_ASPECT_COLOR_BIT;
    info.subresourceRange.levelCount = made.mipLevels;
    info.subresourceRange.layerCount = made.arrayLayers;
    return BCN_VULKAN_CALL_(host, CreateImageView, &info, host->info.allocator, view);
}

/* ---- Jobs */

/* Ends a job that is not to be finished. A job that has ended may be ended again. */
static inline void bcn_vulkan_abandon(bcn_vulkan_job *job) {
    bcn_plan_free(job->plan);
    free(job->targets);
    memset(job, 0, sizeof *job);
}

/* Begins to fill an image that was made for bcn_choose's texture, with the same options, which may be null. Its layout
 * goes from VK_IMAGE_LAYOUT_UNDEFINED to VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL. The faces that a cube lacks get
 * zeros. Keep the blocks until the job has ended. If earlier commands may still use the image, put your own barrier
 * between them and VK_PIPELINE_STAGE_TRANSFER_BIT. */
static inline bcn_status bcn_vulkan_begin_image(bcn_vulkan *host, const bcn_image *blocks, const bcn_options *options,
                                                VkImage image, bcn_vulkan_job *job) {
    bcn_options ours = options ? *options : BCN_EMPTY(bcn_options);
    bcn_info info = BCN_EMPTY(bcn_info);
    memset(job, 0, sizeof *job);
    job->texture = BCN_EMPTY(bcn_texture);
    BCN_VULKAN_TRY_(bcn_image_info(blocks, &info));
    BCN_VULKAN_TRY_(bcn_choose(blocks, &host->device, &ours, &job->texture));
    BCN_VULKAN_TRY_(bcn_vulkan_reroute_(host, &job->texture, false));
    ours.route = job->texture.route;
    if (!ours.pass_size || ours.pass_size > host->output_size) ours.pass_size = host->output_size;
    BCN_VULKAN_TRY_(bcn_plan_create(blocks, &host->device, &ours, &job->texture, &job->pass_count, &job->plan));

    job->targets = (bcn_vulkan_target_ *)calloc(1, sizeof *job->targets);
    if (!job->targets) {
        bcn_vulkan_abandon(job);
        return bcn_fail_(BCN_ERROR_OUT_OF_MEMORY, "there is no memory for a job");
    }
    job->targets->image = image;
    job->targets->is_volume = info.shape == BCN_SHAPE_3D;
    job->is_of_image = true;
    job->missing_faces = info.shape == BCN_SHAPE_CUBE ? ~info.faces & 0x3F : 0;
    return BCN_OK;
}

/* Begins to fill regions of any images. Many small ones are cheapest in one job. They run in no set order, so no two
 * may overlap, which is not checked.
 *
 * The barriers around the job, and between jobs that write the same texels, are yours. Its images are in
 * VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL and are written by copies, and its buffers are read by compute shaders or by
 * copies. Keep blocks in memory until the job has ended, and those in a buffer until its last submission has. */
static inline bcn_status bcn_vulkan_begin_regions(bcn_vulkan *host, const bcn_vulkan_region *regions, size_t count,
                                                  bcn_vulkan_job *job) {
    memset(job, 0, sizeof *job);
    job->targets = (bcn_vulkan_target_ *)calloc(count + 1, sizeof *job->targets);
    bcn_region *places = (bcn_region *)calloc(count + 1, sizeof *places);
    bcn_texture *textures = (bcn_texture *)calloc(count + 1, sizeof *textures);
    bcn_status status = BCN_OK;
    if (!job->targets || !places || !textures)
        status = bcn_fail_(BCN_ERROR_OUT_OF_MEMORY, "there is no memory for a job");
    for (size_t at = 0; at < count && status == BCN_OK; at++) {
        const bcn_vulkan_region *given = regions + at;
        if (!given->region.texture || !given->image || (given->region.in_buffer && !given->buffer)) {
            status = bcn_fail_(BCN_ERROR_ARGUMENT, "a region lacks its texture, its image or its buffer");
            break;
        }
        bcn_vulkan_target_ target = {given->image, given->buffer, given->region.texture->shape == BCN_SHAPE_3D};
        job->targets[at] = target;
        textures[at] = *given->region.texture;
        places[at] = given->region;
        places[at].texture = textures + at;
        status = bcn_vulkan_reroute_(host, textures + at, given->region.in_buffer != 0);
    }
    bcn_budget budget = BCN_EMPTY(bcn_budget);
    budget.pass_size = host->output_size;
    budget.pass_steps = BCN_VULKAN_SETS_ / 4;
    if (status == BCN_OK)
        status = bcn_plan_regions(places, count, &host->device, &budget, &job->pass_count, &job->plan);
    free(places);
    free(textures);
    if (status != BCN_OK) bcn_vulkan_abandon(job);
    return status;
}

/* Copies zeros, since a compressed image cannot be cleared. */
static inline bcn_status bcn_vulkan_clear_faces_(bcn_vulkan *host, VkCommandBuffer commands,
                                                 const bcn_vulkan_job *job) {
    const bcn_texture *texture = &job->texture;
    bcn_cell_format cells = BCN_EMPTY(bcn_cell_format);
    BCN_VULKAN_TRY_(bcn_get_cell_format(texture->format, texture->output, false, &cells));
    bcn_vulkan_barrier_(host, commands, VK_PIPELINE_STAGE_TRANSFER_BIT);
    host->CmdFillBuffer(commands, host->output.handle, 0, VK_WHOLE_SIZE, 0);
    bcn_vulkan_barrier_(host, commands, VK_PIPELINE_STAGE_TRANSFER_BIT);
    bcn_copy copy = BCN_EMPTY(bcn_copy);
    for (copy.level = 0; copy.level < texture->levels; copy.level++) {
        copy.width = texture->width >> copy.level;
        size_t row_size = (size_t)(copy.width + cells.side - 1) / cells.side * cells.size;
        uint32_t band = (uint32_t)(host->output_size / row_size) * cells.side;
        for (copy.z = 0; copy.z < 6; copy.z++) {
            for (copy.y = 0; (job->missing_faces >> copy.z & 1) && copy.y < copy.width; copy.y += band) {
                copy.height = copy.width - copy.y < band ? copy.width - copy.y : band;
                bcn_vulkan_copy_(host, commands, host->output.handle, job->targets, &cells, &copy);
            }
        }
    }
    return BCN_OK;
}

static inline bcn_status bcn_vulkan_record_pass_(bcn_vulkan *host, VkCommandBuffer commands, uint64_t submission,
                                                 bcn_vulkan_job *job) {
    bcn_vulkan_pass_ pass = {job->plan, job->pass, BCN_EMPTY(bcn_pass), 0, 0, 0, VK_NULL_HANDLE, 0};
    bcn_cell_format cells = BCN_EMPTY(bcn_cell_format);
    BCN_VULKAN_TRY_(bcn_plan_pass(job->plan, job->pass, &pass.steps));
    BCN_VULKAN_TRY_(bcn_get_cell_format(pass.steps.format, pass.steps.output, false, &cells));
    bool has_kernel = pass.steps.dispatch_count > 0;
    if (has_kernel && submission == host->taken.submission && host->cost > 0 && host->cost + pass.steps.cost > 1) {
        return bcn_fail_(BCN_INCOMPLETE, "this submission has as much work as a driver is sure to allow");
    }
    if (has_kernel || job->missing_faces)
        BCN_VULKAN_TRY_(bcn_vulkan_need_buffer_(host, &host->output, host->output_size, false));
    BCN_VULKAN_TRY_(bcn_vulkan_stage_(host, submission, &pass, 0));

    if (job->is_of_image && !job->has_started) bcn_vulkan_transition_(host, commands, job->targets->image, false);
    if (job->missing_faces && !job->has_started) BCN_VULKAN_TRY_(bcn_vulkan_clear_faces_(host, commands, job));
    job->has_started = true;
    if (has_kernel) {
        const bcn_vulkan_kernel_ *kernel = bcn_vulkan_find_(host, pass.steps.format, pass.steps.output);
        bcn_vulkan_barrier_(host, commands, VK_PIPELINE_STAGE_COMPUTE_SHADER_BIT);
        BCN_VULKAN_TRY_(bcn_vulkan_dispatch_(host, commands, kernel, &pass, job->targets));
        bcn_vulkan_barrier_(host, commands, VK_PIPELINE_STAGE_TRANSFER_BIT);
    }
    for (uint32_t number = 0; number < pass.steps.copy_count; number++) {
        bcn_copy copy = BCN_EMPTY(bcn_copy);
        BCN_VULKAN_TRY_(bcn_plan_copy(job->plan, job->pass, number, &copy));
        const bcn_vulkan_target_ *target = job->targets + (job->is_of_image ? 0 : copy.region);
        VkBuffer sources[] = {host->ring.handle, host->output.handle, target->buffer}; /* By bcn_source. */
        if (copy.source == BCN_SOURCE_INPUT) copy.offset += pass.input_offset;
        bcn_vulkan_copy_(host, commands, sources[copy.source], target, &cells, &copy);
    }
    return BCN_OK;
}

/* Records as much of a job as the scratch memory holds, and as is short enough for one submission.
 *
 * With BCN_INCOMPLETE the job goes on: call this again for a later submission, and retire those that end. Any other
 * status ends the job. You must submit what is recorded. */
static inline bcn_status bcn_vulkan_record(bcn_vulkan *host, VkCommandBuffer commands, uint64_t submission,
                                           bcn_vulkan_job *job) {
    if (!job->plan) return bcn_fail_(BCN_ERROR_ARGUMENT, "this job has ended, or has not begun");
    bcn_status status = BCN_OK;
    while (status == BCN_OK && job->pass < job->pass_count) {
        status = bcn_vulkan_record_pass_(host, commands, submission, job);
        if (status == BCN_OK) job->pass++;
    }
    if (status == BCN_OK && job->is_of_image) bcn_vulkan_transition_(host, commands, job->targets->image, true);
    /* A check that fails to start is tried again by the next call. */
    for (bcn_vulkan_kernel_ *kernel = host->kernels; kernel && status == BCN_OK; kernel = kernel->next) {
        bcn_vulkan_check(host, commands, submission, kernel->format, kernel->output);
    }
    if (status != BCN_INCOMPLETE) bcn_vulkan_abandon(job);
    return status;
}

#endif
