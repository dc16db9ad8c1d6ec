/* bcn_vulkan.h on every format, output, route and shape, on the first device:  vulkan [--no-validation] */

#include "vulkan_rig.h"

#define FILLED VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL
#define WRITABLE VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL

enum { MIB = 1 << 20 };

static gpu_buffer blocks; /* Of noise. */
static int texture_count;

/* Records all of an image. Its texture starts with other bytes than its mirror. */
static subject fill(const bcn_image *image, const bcn_options *options) {
    EMPTY(bcn_texture, texture);
    bcn_vulkan_job job;
    OK(bcn_choose(image, &host.device, options, &texture));
    subject made = make_subject(texture, 0x5A);
    mirror_image(&made.mirror, image);
    OK(bcn_vulkan_begin_image(&host, image, options, made.image.handle, &job));
    record_all(&job);
    return made;
}

static bool fills_right(const bcn_image *image, const bcn_options *options) {
    subject made = fill(image, options);
    VkImageView view = VK_NULL_HANDLE;
    if (!made.is_stand_in) OK(bcn_vulkan_create_view(&host, &made.mirror.texture, made.image.handle, &view));
    vkDestroyImageView(the_gpu.device, view, NULL);
    texture_count++;
    return are_right(&made, 1, FILLED);
}

/* Gives how many textures the device could have. */
static int whole_images(bcn_format format, bcn_output output, bcn_route route) {
    int count = 0;
    for (int at = 0; at < 2 * SHAPE_COUNT; at++) {
        bcn_layout layout = shape_of(at, format);
        bcn_image *image;
        OK(bcn_image_from_blocks(blocks.bytes, NOISE_SIZE, &layout, &image));
        bool is_plain = at < SHAPE_COUNT;
        MAKE(bcn_options, options, .output = output, .route = route, .pass_size = is_plain ? 0 : 8192,
             .flags = is_plain ? 0 : BCN_FLIP_Y | BCN_SRGB, .skip_levels = at == 8);
        EMPTY(bcn_texture, texture);
        bcn_status status = bcn_choose(image, &host.device, &options, &texture);
        EXPECT(status == BCN_OK || status == BCN_ERROR_UNSUPPORTED);
        if (status == BCN_OK) {
            driver.dispatches = 0;
            EXPECT(fills_right(image, &options) && (driver.dispatches > 0) == (route == BCN_ROUTE_KERNELS));
            count++;
        }
        bcn_image_free(image);
    }
    return count;
}

/* A rectangle in every plane of every shape, from memory or from a buffer. */
static void rectangles(bcn_format format, bcn_output output, bcn_route route) {
    subject subjects[SHAPE_COUNT];
    bcn_vulkan_region regions[128];
    size_t subject_count = 0, count = 0;
    for (int at = 0; at < SHAPE_COUNT; at++) {
        bcn_layout layout = shape_of(at, format);
        bool is_of_texels = route != BCN_ROUTE_NATIVE && cells_of(format, output, false).side == 1;
        MAKE(bcn_options, options, .output = output, .route = route, .flags = is_of_texels && at == 3 ? BCN_FLIP_Y : 0);
        EMPTY(bcn_texture, chosen);
        if (bcn_choose_for_layout(&layout, &host.device, &options, &chosen) != BCN_OK) {
            EXPECT(layout.shape == BCN_SHAPE_3D && !is_of_texels);
            continue;
        }
        subject *made = &subjects[subject_count++];
        *made = make_subject(chosen, 0);
        for (uint32_t level = 0; level < chosen.levels; level++) {
            for (uint32_t z = 0; z < depth_at(&chosen, level); z++) {
                bcn_region region = random_region(&made->mirror.texture, level, z, made->mirror.cells.side);
                region.in_buffer = route != BCN_ROUTE_CPU && random_below(2);
                region.blocks = region.in_buffer ? NULL : blocks.bytes;
                mirror_region(&made->mirror, &region, blocks.bytes);
                regions[count++] = (bcn_vulkan_region){region, made->image.handle, blocks.handle};
            }
        }
    }
    /* Debian 12's layers misplace a rectangle of blocks, and see it overlap the next plane. So those get a job each. */
    size_t per_job = subjects->mirror.cells.side == 1 ? count : 1;
    for (size_t first = 0; first < count; first += per_job) {
        bcn_vulkan_job job;
        OK(bcn_vulkan_begin_regions(&host, regions + first, per_job, &job));
        record_all(&job);
        change_layout(regions[first].image, WRITABLE, WRITABLE);
    }
    EXPECT(are_right(subjects, subject_count, WRITABLE));
}

static void every_format_output_and_shape(void) {
    new_host(4 * MIB, bcn_spirv(), NULL);
    host.device.samples = samples_all;
    int kernels = 0;
    EACH_KERNEL (format, output) {
        OK(check_kernel(format, output));
        kernels++;
        for (bcn_route route = BCN_ROUTE_KERNELS; route <= BCN_ROUTE_CPU; route++) {
            /* Blocks are no volume, and the first shape cannot be turned. */
            EXPECT(whole_images(format, output, route) == (cells_of(format, output, false).side == 1 ? 10 : 7));
            rectangles(format, output, route);
        }
        if (output == BCN_OUTPUT_TEXELS && format != BCN_FORMAT_BC1_RGB) {
            EXPECT(whole_images(format, output, BCN_ROUTE_NATIVE) >= 4);
            rectangles(format, output, BCN_ROUTE_NATIVE);
        }
    }
    EXPECT(kernels == 41);
    /* The scratch memory, and each kernel's tables. */
    EXPECT(driver.allocated <= 4 * MIB + 41 * 16384);
}

static bcn_image *square(bcn_format format, uint32_t side, uint32_t levels, const void *bytes, size_t size) {
    MAKE(bcn_layout, layout, .format = format, .width = side, .height = side, .levels = levels);
    bcn_image *image;
    OK(bcn_image_from_blocks(bytes, size, &layout, &image));
    return image;
}

static const bcn_options BY_KERNELS = {.struct_size = sizeof(bcn_options), .route = BCN_ROUTE_KERNELS};

static void a_thousand_small_textures_fit_one_frame(void) {
    enum { COUNT = 1000 };
    static subject subjects[COUNT];
    static bcn_vulkan_region regions[COUNT];
    new_host(0, bcn_spirv(), NULL);
    OK(check_kernel(BCN_FORMAT_BC3, BCN_OUTPUT_TEXELS));
    uint64_t first = frame;
    for (size_t at = 0; at < COUNT; at++) {
        bcn_image *image = square(BCN_FORMAT_BC3, 32, 3, (char *)blocks.bytes + 16 * at, NOISE_SIZE / 2);
        subjects[at] = fill(image, &BY_KERNELS);
        bcn_image_free(image);
    }
    EXPECT(frame == first);
    bcn_texture texture = subjects->mirror.texture;
    EXPECT(are_right(subjects, COUNT, FILLED));

    for (size_t at = 0; at < COUNT; at++) {
        subjects[at] = make_subject(texture, 0);
        regions[at] =
            (bcn_vulkan_region){.region = random_region(&texture, 0, 0, 1), .image = subjects[at].image.handle};
        regions[at].region.blocks = blocks.bytes;
        mirror_region(&subjects[at].mirror, &regions[at].region, blocks.bytes);
    }
    bcn_vulkan_job job;
    driver.dispatches = 0;
    OK(bcn_vulkan_begin_regions(&host, regions, COUNT, &job));
    OK(bcn_vulkan_record(&host, commands(), frame, &job));
    EXPECT(driver.dispatches <= 8 && are_right(subjects, COUNT, WRITABLE));
}

static void a_large_chain_takes_several_frames(void) {
    size_t size = 11 * MIB;
    void *bytes = noise(size);
    bcn_image *image = square(BCN_FORMAT_BC1, 4096, 13, bytes, size);
    new_host(4 * MIB, bcn_spirv(), NULL);
    OK(check_kernel(BCN_FORMAT_BC1, BCN_OUTPUT_TEXELS));
    uint64_t first = frame;
    subject made = fill(image, &BY_KERNELS);
    EXPECT(frame - first > IN_FLIGHT && driver.allocated <= 4 * MIB + 16384 && are_right(&made, 1, FILLED));
    bcn_image_free(image);
    free(bytes);
}

static void missing_faces_are_cleared(void) {
    /* A DDS header for a 16x16 DXT5 cube with three levels, and with only +X and -Y. */
    uint32_t file[32 + 2 * 21 * 4] = {0x20534444, 124,        0x21007,         16,    16, 0, 0, 3, [19] = 32,
                                      4,          0x35545844, [27] = 0x401008, 0x2600};
    memcpy(file + 32, blocks.bytes, sizeof file - 128);
    bcn_image *image;
    EMPTY(bcn_info, info);
    OK(bcn_image_parse(file, sizeof file, NULL, &image));
    OK(bcn_image_info(image, &info));
    EXPECT(info.faces == 9);
    new_host(0, bcn_spirv(), NULL);
    OK(check_kernel(BCN_FORMAT_BC3, BCN_OUTPUT_TEXELS));
    for (bcn_route route = BCN_ROUTE_NATIVE; route <= BCN_ROUTE_CPU; route++) {
        MAKE(bcn_options, options, .route = route);
        EXPECT(fills_right(image, &options));
    }
    bcn_image_free(image);
}

static bcn_status begin_from_buffer(void) {
    bcn_layout layout = shape_of(0, BCN_FORMAT_BC7);
    EMPTY(bcn_texture, texture);
    OK(bcn_choose_for_layout(&layout, &host.device, &BY_KERNELS, &texture));
    subject made = make_subject(texture, 0);
    bcn_vulkan_region region = {random_region(&texture, 0, 0, 1), made.image.handle, blocks.handle};
    region.region.in_buffer = 1;
    bcn_vulkan_job job;
    bcn_status status = bcn_vulkan_begin_regions(&host, &region, 1, &job);
    bcn_vulkan_abandon(&job);
    EXPECT(are_right(&made, 1, WRITABLE));
    return status;
}

static void no_kernel_is_trusted_before_its_check(void) {
    bcn_image *image = square(BCN_FORMAT_BC7, 64, 7, blocks.bytes, NOISE_SIZE);
    for (int fault = 0; fault < 3; fault++) {
        new_host(0, bcn_spirv(), NULL);
        driver.drops_dispatches = fault == 1;
        driver.refuses_pipelines = fault == 2;
        FAILS(NOT_READY, "bcn_vulkan_check", begin_from_buffer());
        /* The CPU takes the first, and its only dispatches are the check's. */
        EXPECT(fills_right(image, &BY_KERNELS));
        EXPECT(bcn_vulkan_verdict(&host, BCN_FORMAT_BC7, BCN_OUTPUT_TEXELS) ==
               (fault ? BCN_ERROR_FAULTY_KERNEL : BCN_OK));
        driver.dispatches = 0;
        EXPECT(fills_right(image, &BY_KERNELS) && (driver.dispatches > 0) == !fault);
        EXPECT(begin_from_buffer() == (fault ? BCN_ERROR_FAULTY_KERNEL : BCN_OK));
    }
    bcn_image_free(image);
}

static void errors_are_codes(void) {
    bcn_image *image = square(BCN_FORMAT_BC7, 64, 7, blocks.bytes, NOISE_SIZE);
    MAKE(bcn_options, options, .output = BCN_OUTPUT_TEXELS, .route = BCN_ROUTE_CPU);
    EMPTY(bcn_texture, texture);
    bcn_vulkan_job job;
    new_host(0, NULL, NULL);
    OK(bcn_vulkan_check(&host, commands(), frame, BCN_FORMAT_BC7, BCN_OUTPUT_TEXELS));
    OK(bcn_choose(image, &host.device, &options, &texture));
    subject made = make_subject(texture, 0);
    driver.lacks_memory = true;
    OK(bcn_vulkan_begin_image(&host, image, &options, made.image.handle, &job));
    FAILS(OUT_OF_MEMORY, "vkAllocateMemory", bcn_vulkan_record(&host, commands(), frame, &job));
    FAILS(ARGUMENT, "has ended", bcn_vulkan_record(&host, commands(), frame, &job));
    driver.lacks_memory = false;
    EXPECT(fills_right(image, &options));
    OK(bcn_vulkan_begin_image(&host, image, &options, made.image.handle, &job));
    FAILS(ARGUMENT, "number", bcn_vulkan_record(&host, commands(), 0, &job));
    bcn_vulkan_region outside = {.region = random_region(&texture, 0, 1, 1), .image = made.image.handle};
    outside.region.blocks = blocks.bytes;
    FAILS(ARGUMENT, "region 0", bcn_vulkan_begin_regions(&host, &outside, 1, &job));
    EXPECT(are_right(&made, 1, WRITABLE));
    bcn_image_free(image);
}

static void the_device_is_read_from_its_info(void) {
    const char *extension = VK_EXT_ASTC_DECODE_MODE_EXTENSION_NAME;
    MAKE(bcn_texture, astc, .format = BCN_FORMAT_BC7, .output = BCN_OUTPUT_ASTC, .width = 4, .height = 4);
    bcn_layout layout = shape_of(0, BCN_FORMAT_BC7);
    for (uint32_t has = 0; has < 2; has++) {
        VkPhysicalDeviceFeatures2 features = {.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2,
                                              .features.textureCompressionBC = has};
        VkDeviceCreateInfo info = {
            .pNext = &features, .enabledExtensionCount = has, .ppEnabledExtensionNames = &extension};
        VkImageView view;
        EMPTY(bcn_texture, chosen);
        new_host(0, bcn_spirv(), &info);
        OK(bcn_vulkan_create_view(&host, &astc, VK_NULL_HANDLE, &view));
        EXPECT(driver.decode_mode == (has ? VK_FORMAT_R8G8B8A8_UNORM : VK_FORMAT_UNDEFINED));
        OK(bcn_choose_for_layout(&layout, &host.device, NULL, &chosen));
        EXPECT(chosen.route == (has ? BCN_ROUTE_NATIVE : BCN_ROUTE_KERNELS));
    }
}

static void a_guests_image_keeps_its_shape(void) {
    const VkImageCreateFlags cube = VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT;
    /* The flags, the depth, the layers and the shape. */
    const uint32_t cases[][4] = {{0, 1, 1, BCN_SHAPE_2D},          {0, 1, 6, BCN_SHAPE_2D_ARRAY},
                                 {cube, 1, 6, BCN_SHAPE_CUBE},     {cube, 1, 12, BCN_SHAPE_CUBE_ARRAY},
                                 {cube, 1, 7, BCN_SHAPE_2D_ARRAY}, {0, 5, 1, BCN_SHAPE_3D}};
    bcn_texture texture;
    VkImageCreateInfo ours;
    new_host(0, bcn_spirv(), NULL);
    for (size_t at = 0; at < sizeof cases / sizeof *cases; at++) {
        VkImageCreateInfo guest = {.flags = cases[at][0],
                                   .imageType = cases[at][1] > 1 ? VK_IMAGE_TYPE_3D : VK_IMAGE_TYPE_2D,
                                   .format = VK_FORMAT_BC1_RGB_SRGB_BLOCK,
                                   .extent = {8, 8, cases[at][1]},
                                   .mipLevels = 2,
                                   .arrayLayers = cases[at][2],
                                   .usage = VK_IMAGE_USAGE_TRANSFER_SRC_BIT};
        OK(bcn_vulkan_choose(&host, &guest, 0, &texture, &ours));
        EXPECT(texture.shape == cases[at][3] && texture.srgb && ours.flags == guest.flags &&
               (ours.usage & guest.usage));
        EXPECT(ours.extent.depth == guest.extent.depth && ours.arrayLayers == guest.arrayLayers && ours.mipLevels == 2);
        guest.format = VK_FORMAT_R8_UNORM;
        EXPECT(bcn_vulkan_choose(&host, &guest, 0, &texture, &ours) == BCN_ERROR_NOT_BC);
    }

    bcn_vulkan other;
    bcn_vulkan_info info = host.info;
    info.kernels = bcn_glsl();
    FAILS(ARGUMENT, "bcn_spirv", bcn_vulkan_create(&info, &other));
}

int main(int argc, char **argv) {
    EXPECT(argc == 1 || (argc == 2 && strcmp(argv[1], "--no-validation") == 0));
    open_gpu(&the_gpu, argc == 1);
    VkPhysicalDeviceProperties properties;
    vkGetPhysicalDeviceProperties(the_gpu.physical, &properties);
    printf("%s\n", properties.deviceName);
    /* It is the subject of the native route, and stands in for the formats of blocks that the device lacks. */
    EXPECT(the_gpu.features.textureCompressionBC);
    void *bytes = noise(NOISE_SIZE);
    blocks = make_buffer(NOISE_SIZE, VK_BUFFER_USAGE_STORAGE_BUFFER_BIT | VK_BUFFER_USAGE_TRANSFER_SRC_BIT);
    memcpy(blocks.bytes, bytes, NOISE_SIZE);
    free(bytes);

    the_device_is_read_from_its_info();
    a_guests_image_keeps_its_shape();
    errors_are_codes();
    no_kernel_is_trusted_before_its_check();
    missing_faces_are_cleared();
    a_large_chain_takes_several_frames();
    a_thousand_small_textures_fit_one_frame();
    every_format_output_and_shape();

    bcn_vulkan_destroy(&host);
    free_buffer(blocks);
    close_gpu(&the_gpu);
    printf("41 kernels and %d textures equal the CPU\n", texture_count);
}
