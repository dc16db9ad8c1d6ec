#include "host.h"

#include <string.h>

#include "support.h"

/* The grid, the blocks, the cells, and the tables. */
enum { BINDINGS = 4 };
static const VkDescriptorType BINDING_TYPES[BINDINGS] = {
    VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER,
    VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
    VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
    VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER,
};

/* In bytes. No device aligns a uniform buffer to more. */
enum { GRID_PITCH = 256 };

struct host_kernel {
    bcn_format format;
    bcn_output output;
    VkPipeline pipeline;
    buffer tables;
    bool is_right;
    host_kernel *next;
};

/* For calls whose arguments all come from the library. */
static void sure(bcn_status status) {
    if (status == BCN_OK) return;
    fprintf(stderr, "error: %s\n", bcn_error_message());
    abort();
}

static bool samples(void *physical, const bcn_cell_format *cells) {
    /* Without its extension, even asking about this format is an error. */
    if (cells->output == BCN_OUTPUT_ASTC_HDR) return false;
    VkFormatProperties properties;
    vkGetPhysicalDeviceFormatProperties(physical, (VkFormat)cells->vulkan, &properties);
    return properties.optimalTilingFeatures & VK_FORMAT_FEATURE_SAMPLED_IMAGE_FILTER_LINEAR_BIT;
}

void host_start(host *host) {
    VkPhysicalDeviceProperties properties;
    vkGetPhysicalDeviceProperties(host->physical, &properties);
    host->profile = (bcn_device){
        .struct_size = sizeof host->profile,
        .samples = samples,
        .user = host->physical,
        .api = BCN_API_VULKAN,
        .flags = BCN_DEVICE_COMPUTE,
        .max_side = properties.limits.maxImageDimension2D,
        .max_volume_side = properties.limits.maxImageDimension3D,
        .max_layers = properties.limits.maxImageArrayLayers,
        .storage_alignment = (uint32_t)properties.limits.minStorageBufferOffsetAlignment,
    };
    host->kernels = NULL;

    VkCommandPoolCreateInfo pool = {.sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO,
                                    .queueFamilyIndex = host->queue_family};
    must(vkCreateCommandPool(host->device, &pool, NULL, &host->commands));
    VkDescriptorSetLayoutBinding bindings[BINDINGS];
    for (uint32_t number = 0; number < BINDINGS; number++) {
        bindings[number] =
            (VkDescriptorSetLayoutBinding){number, BINDING_TYPES[number], 1, VK_SHADER_STAGE_COMPUTE_BIT, NULL};
    }
    VkDescriptorSetLayoutCreateInfo set = {
        .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO,
        .bindingCount = BINDINGS,
        .pBindings = bindings,
    };
    must(vkCreateDescriptorSetLayout(host->device, &set, NULL, &host->bindings));
    VkPipelineLayoutCreateInfo layout = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO,
        .setLayoutCount = 1,
        .pSetLayouts = &host->bindings,
    };
    must(vkCreatePipelineLayout(host->device, &layout, NULL, &host->layout));
}

void host_stop(host *host) {
    while (host->kernels) {
        host_kernel *kernel = host->kernels;
        host->kernels = kernel->next;
        vkDestroyPipeline(host->device, kernel->pipeline, NULL);
        free_buffer(host, kernel->tables);
        free(kernel);
    }
    vkDestroyPipelineLayout(host->device, host->layout, NULL);
    vkDestroyDescriptorSetLayout(host->device, host->bindings, NULL);
    vkDestroyCommandPool(host->device, host->commands, NULL);
}

/* ---- Following a plan */

typedef struct pass {
    const bcn_plan *plan;
    size_t number;
    bcn_pass steps;
    buffer input, output, grids;
    VkDescriptorPool sets;
    VkCommandBuffer commands;
} pass;

static void record_dispatch(host *host, const host_kernel *kernel, pass *pass, uint32_t number) {
    bcn_dispatch dispatch = {.struct_size = sizeof dispatch};
    sure(bcn_plan_dispatch(pass->plan, pass->number, number, &dispatch));
    memcpy(pass->grids.bytes + number * GRID_PITCH, dispatch.grid, sizeof dispatch.grid);
    VkDescriptorBufferInfo buffers[BINDINGS] = {
        {pass->grids.handle, number * GRID_PITCH, sizeof dispatch.grid},
        {pass->input.handle, dispatch.input_offset, dispatch.input_size},
        {pass->output.handle, dispatch.output_offset, dispatch.output_size},
        {kernel->tables.handle, 0, VK_WHOLE_SIZE},
    };
    VkDescriptorSetAllocateInfo one = {
        .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO,
        .descriptorPool = pass->sets,
        .descriptorSetCount = 1,
        .pSetLayouts = &host->bindings,
    };
    VkDescriptorSet set;
    must(vkAllocateDescriptorSets(host->device, &one, &set));
    for (uint32_t binding = 0; binding < BINDINGS; binding++) {
        VkWriteDescriptorSet write = {
            .sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
            .dstSet = set,
            .dstBinding = binding,
            .descriptorCount = 1,
            .descriptorType = BINDING_TYPES[binding],
            .pBufferInfo = &buffers[binding],
        };
        vkUpdateDescriptorSets(host->device, 1, &write, 0, NULL);
    }
    vkCmdBindPipeline(pass->commands, VK_PIPELINE_BIND_POINT_COMPUTE, kernel->pipeline);
    vkCmdBindDescriptorSets(pass->commands, VK_PIPELINE_BIND_POINT_COMPUTE, host->layout, 0, 1, &set, 0, NULL);
    vkCmdDispatch(pass->commands, dispatch.workgroups[0], dispatch.workgroups[1], 1);
}

static void record_copy(const host_texture *texture, const pass *pass, uint32_t number) {
    const bcn_texture *described = &texture->description;
    bcn_cell_format cells = {.struct_size = sizeof cells};
    bcn_copy copy = {.struct_size = sizeof copy};
    sure(bcn_get_cell_format(described->format, described->output, described->srgb, &cells));
    sure(bcn_plan_copy(pass->plan, pass->number, number, &copy));
    VkBufferImageCopy region = to_region(described, &cells, copy);
    VkBuffer from = pass->steps.dispatch_count ? pass->output.handle : pass->input.handle;
    vkCmdCopyBufferToImage(pass->commands, from, texture->image, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, 1, &region);
}

/* Without a texture, it compares the kernel's output with the CPU's. */
static bcn_status run_pass(host *host, const host_kernel *kernel, const bcn_plan *plan, size_t number,
                           const host_texture *texture) {
    pass pass = {.plan = plan, .number = number, .steps = {.struct_size = sizeof pass.steps}};
    sure(bcn_plan_pass(plan, number, &pass.steps));
    uint32_t sets = pass.steps.dispatch_count + 1;
    VkDescriptorPoolCreateInfo pool = {
        .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO,
        .maxSets = sets,
        .poolSizeCount = 2,
        .pPoolSizes = (VkDescriptorPoolSize[]){{BINDING_TYPES[0], 2 * sets}, {BINDING_TYPES[1], 2 * sets}},
    };
    must(vkCreateDescriptorPool(host->device, &pool, NULL, &pass.sets));
    pass.input = make_buffer(host, pass.steps.input_size);
    pass.output = make_buffer(host, pass.steps.output_size);
    pass.grids = make_buffer(host, sets * GRID_PITCH);
    pass.commands = begin(host);

    sure(bcn_plan_stage(plan, number, pass.input.bytes, pass.steps.input_size));
    for (uint32_t step = 0; step < pass.steps.dispatch_count; step++) record_dispatch(host, kernel, &pass, step);
    finish_writes(pass.commands, VK_PIPELINE_STAGE_COMPUTE_SHADER_BIT);
    for (uint32_t step = 0; texture && step < pass.steps.copy_count; step++) record_copy(texture, &pass, step);
    submit_and_wait(host, pass.commands);
    bcn_status status = texture ? BCN_OK : bcn_plan_verify(plan, number, pass.output.bytes, pass.steps.output_size);

    free_buffer(host, pass.input);
    free_buffer(host, pass.output);
    free_buffer(host, pass.grids);
    vkDestroyDescriptorPool(host->device, pass.sets, NULL);
    return status;
}

/* ---- Kernels */

/* A driver may refuse a kernel, and there is then no pipeline. */
static bool build(host *host, host_kernel *kernel) {
    bcn_kernel source = {.struct_size = sizeof source};
    sure(bcn_get_kernel(bcn_spirv(), kernel->format, kernel->output, &source));
    kernel->tables = make_buffer(host, source.tables_size);
    if (source.tables) memcpy(kernel->tables.bytes, source.tables, source.tables_size);

    VkShaderModuleCreateInfo code = {
        .sType = VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO,
        .codeSize = source.code_size,
        .pCode = source.code,
    };
    VkComputePipelineCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
        .stage = {.sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
                  .stage = VK_SHADER_STAGE_COMPUTE_BIT,
                  .pName = "main"},
        .layout = host->layout,
    };
    must(vkCreateShaderModule(host->device, &code, NULL, &info.stage.module));
    VkResult result = vkCreateComputePipelines(host->device, VK_NULL_HANDLE, 1, &info, NULL, &kernel->pipeline);
    vkDestroyShaderModule(host->device, info.stage.module, NULL);
    return result == VK_SUCCESS;
}

static bool equals_the_cpu(host *host, const host_kernel *kernel) {
    bcn_options options = {.struct_size = sizeof options, .output = kernel->output, .route = BCN_ROUTE_KERNELS};
    bcn_texture unused = {.struct_size = sizeof unused};
    bcn_image *blocks;
    bcn_plan *plan;
    size_t passes, number = 0;
    sure(bcn_image_for_check(kernel->format, &blocks));
    sure(bcn_plan_create(blocks, &host->profile, &options, &unused, &passes, &plan));
    while (number < passes && run_pass(host, kernel, plan, number, NULL) == BCN_OK) number++;
    bcn_plan_free(plan);
    bcn_image_free(blocks);
    return number == passes;
}

static const host_kernel *kernel_for(host *host, const bcn_texture *texture) {
    for (host_kernel *known = host->kernels; known; known = known->next) {
        if (known->format == texture->format && known->output == texture->output) return known;
    }
    host_kernel *kernel = malloc(sizeof *kernel);
    if (!kernel) abort();
    *kernel = (host_kernel){.format = texture->format, .output = texture->output, .next = host->kernels};
    kernel->is_right = build(host, kernel) && equals_the_cpu(host, kernel);
    return host->kernels = kernel;
}

/* ---- Textures */

static void make_image(host *host, host_texture *texture) {
    const bcn_texture *described = &texture->description;
    bcn_cell_format cells = {.struct_size = sizeof cells};
    sure(bcn_get_cell_format(described->format, described->output, described->srgb, &cells));
    bool is_cube = described->shape == BCN_SHAPE_CUBE || described->shape == BCN_SHAPE_CUBE_ARRAY;
    VkImageCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
        .flags = is_cube ? VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT : 0,
        .imageType = described->shape == BCN_SHAPE_3D ? VK_IMAGE_TYPE_3D : VK_IMAGE_TYPE_2D,
        .format = (VkFormat)cells.vulkan,
        .extent = {described->width, described->height, described->depth},
        .mipLevels = described->levels,
        .arrayLayers = described->layers,
        .samples = VK_SAMPLE_COUNT_1_BIT,
        .usage = VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT,
    };
    must(vkCreateImage(host->device, &info, NULL, &texture->image));
    VkMemoryRequirements needs;
    vkGetImageMemoryRequirements(host->device, texture->image, &needs);
    texture->memory = allocate(host, needs, VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT);
    must(vkBindImageMemory(host->device, texture->image, texture->memory, 0));
}

bcn_status host_load(host *host, const bcn_image *image, bcn_options options, host_texture *texture) {
    texture->description = (bcn_texture){.struct_size = sizeof texture->description};
    bcn_status status = bcn_choose(image, &host->profile, &options, &texture->description);
    if (status != BCN_OK) return status;
    const host_kernel *kernel = NULL;
    if (texture->description.route == BCN_ROUTE_KERNELS) {
        kernel = kernel_for(host, &texture->description);
        if (!kernel->is_right) options.route = BCN_ROUTE_CPU;
    }

    bcn_plan *plan;
    size_t passes;
    status = bcn_plan_create(image, &host->profile, &options, &texture->description, &passes, &plan);
    if (status != BCN_OK) return status;
    make_image(host, texture);
    change_layout(host, texture->image, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL);
    for (size_t number = 0; number < passes; number++) run_pass(host, kernel, plan, number, texture);
    change_layout(host, texture->image, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL);
    bcn_plan_free(plan);
    return BCN_OK;
}

void host_unload(host *host, host_texture *texture) {
    vkDestroyImage(host->device, texture->image, NULL);
    vkFreeMemory(host->device, texture->memory, NULL);
}
