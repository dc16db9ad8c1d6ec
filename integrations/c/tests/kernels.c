/* Writes each kernel and its tables into the current folder, as `bcn shader` would name them. */

#include "support.h"

static void save(const char *format, const char *output, const char *ending, const void *bytes, size_t size) {
    char name[64];
    snprintf(name, sizeof name, "%s.%s.%s", format, output, ending);
    FILE *file = fopen(name, "wb");
    EXPECT(file && fwrite(bytes, 1, size, file) == size && fclose(file) == 0);
}

int main(void) {
    const char *formats[] = {
        [BCN_FORMAT_BC1] = "bc1",          [BCN_FORMAT_BC1_RGB] = "bc1rgb", [BCN_FORMAT_BC2] = "bc2",
        [BCN_FORMAT_BC3] = "bc3",          [BCN_FORMAT_BC4_UNORM] = "bc4u", [BCN_FORMAT_BC4_SNORM] = "bc4s",
        [BCN_FORMAT_BC5_UNORM] = "bc5u",   [BCN_FORMAT_BC5_SNORM] = "bc5s", [BCN_FORMAT_BC6H_UFLOAT] = "bc6hu",
        [BCN_FORMAT_BC6H_FLOAT] = "bc6hs", [BCN_FORMAT_BC7] = "bc7",
    };
    const char *outputs[] = {
        [BCN_OUTPUT_TEXELS] = "default", [BCN_OUTPUT_NORM16] = "norm16", [BCN_OUTPUT_FLOAT16] = "float16",
        [BCN_OUTPUT_ASTC] = "astc",      [BCN_OUTPUT_EAC] = "eac",       [BCN_OUTPUT_ASTC_HDR] = "astc-hdr",
        [BCN_OUTPUT_RGB9E5] = "rgb9e5",  [BCN_OUTPUT_RGBA8] = "rgba8",   [BCN_OUTPUT_ETC2] = "etc2",
    };
    const bcn_language *languages[] = {bcn_spirv(), bcn_glsl(), bcn_msl(), bcn_wgsl()};
    const char *endings[] = {"spirv", "glsl", "msl", "wgsl"};
    for (int at = 0; at < 4; at++)
        EACH_KERNEL (format, output) {
            EMPTY(bcn_kernel, kernel);
            OK(bcn_get_kernel(languages[at], format, output, &kernel));
            EXPECT(at == 0 || strlen(kernel.code) == kernel.code_size);
            save(formats[format], outputs[output], endings[at], kernel.code, kernel.code_size);
            if (kernel.tables) save(formats[format], outputs[output], "tables.bin", kernel.tables, kernel.tables_size);
        }
    EMPTY(bcn_kernel, kernel);
    FAILS(ARGUMENT, "`language` is null", bcn_get_kernel(NULL, BCN_FORMAT_BC1, 0, &kernel));
    FAILS(UNSUPPORTED, "bc7 cannot become eac", bcn_get_kernel(bcn_wgsl(), BCN_FORMAT_BC7, BCN_OUTPUT_EAC, &kernel));
    FAILS(UNSUPPORTED, "no kernel", bcn_get_kernel(bcn_wgsl(), BCN_FORMAT_BC7, BCN_OUTPUT_NATIVE, &kernel));
}
