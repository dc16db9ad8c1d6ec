// Basis Universal's DDS transcoder, for cpu.js.

#include <cstdlib>

#include "basisu_transcoder.h"

__attribute__((export_name("reserve"))) void* reserve(size_t bytes) {
    basist::basisu_transcoder_init();
    return malloc(bytes);
}

// `cells` counts the output's blocks, or its texels if it has no blocks.
__attribute__((export_name("transcode"))) bool transcode(const void* file, uint32_t bytes, void* output, uint32_t cells, int format) {
    basist::dds_transcoder dds;
    return dds.init(file, bytes) && dds.start_transcoding()
        && dds.transcode_image_level(0, 0, 0, output, cells, basist::transcoder_texture_format(format));
}
