/* What the examples share. */

#ifndef READ_FILE_H
#define READ_FILE_H

#include <bcn.h>
#include <stdio.h>
#include <stdlib.h>

/* An example gives up where a real program would recover. */
static inline void check(bcn_status status) {
    if (status == BCN_OK) return;
    fprintf(stderr, "error: %s\n", bcn_error_message());
    exit(1);
}

static inline void *read_file(const char *path, size_t *size) {
    FILE *file = fopen(path, "rb");
    long length = file && fseek(file, 0, SEEK_END) == 0 ? ftell(file) : -1;
    void *bytes = length < 0 ? NULL : malloc((size_t)length + 1);
    *size = (size_t)length;
    if (!bytes || fseek(file, 0, SEEK_SET) != 0 || fread(bytes, 1, *size, file) != *size) {
        perror("error: cannot read the file");
        exit(1);
    }
    fclose(file);
    return bytes;
}

#endif
