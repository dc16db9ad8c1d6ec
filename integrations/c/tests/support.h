#ifndef TEST_SUPPORT_H
#define TEST_SUPPORT_H

#include <string.h>

#include "../examples/read_file.h"

#define EXPECT(condition) expect(condition, #condition, __LINE__)
#define OK(call) expect((call) == BCN_OK, #call, __LINE__)
/* The message must name the cause. */
#define FAILS(status, cause, call) \
    expect((call) == BCN_ERROR_##status && strstr(bcn_error_message(), cause), #call, __LINE__)

/* Declares a struct of the header, with its size and these fields. */
#define MAKE(type, name, ...) type name = {.struct_size = sizeof(type), __VA_ARGS__}
#define EMPTY(type, name) type name = {.struct_size = sizeof(type)}

static inline void expect(bool holds, const char *text, int line) {
    if (holds) return;
    fprintf(stderr, "line %d failed: %s\nthe last error: %s\n", line, text, bcn_error_message());
    exit(1);
}

static inline unsigned char *noise(size_t size) {
    unsigned char *bytes = malloc(size);
    uint64_t state = size;
    for (size_t at = 0; at < size; at++) bytes[at] = (unsigned char)((state = state * 6364136223846793005u + 1) >> 56);
    return bytes;
}

static inline bool has_output(bcn_format format, bcn_output output) {
    EMPTY(bcn_cell_format, cells);
    return bcn_get_cell_format(format, output, false, &cells) == BCN_OK;
}

/* Each of the 41 kernels. */
#define EACH_KERNEL(format, output)                                              \
    for (bcn_format format = BCN_FORMAT_BC1; format <= BCN_FORMAT_BC7; format++) \
        for (bcn_output output = 0; output <= BCN_OUTPUT_ETC2; output++)         \
            if (has_output(format, output))

static inline bool samples_all(void *user, const bcn_cell_format *cells) {
    (void)user, (void)cells;
    return true;
}

#endif
