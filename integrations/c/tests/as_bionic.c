/* What Android's C library has and glibc lacks, so that Android's archives can run on Linux. */

#include <errno.h>

int *__errno(void) {
    return &errno;
}

int __system_property_get(const char *name, char *value) {
    (void)name;
    return *value = 0;
}
