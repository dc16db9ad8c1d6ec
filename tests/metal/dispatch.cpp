// Runs one dispatch of kernel.metal. Its buffers are the files 0 to 4, and it writes file 2 back. The macro BUFFERS
// lists them in the order of the kernel's parameters.
//
//     dispatch INVOCATIONS_ACROSS INVOCATIONS_DOWN

#include <cstdio>
#include <cstdlib>

#include <metal_stdlib>

// The kernel's names may be those of the C library too.
namespace shader {
#include "kernel.metal"
}

struct Buffer {
    void *bytes;
    size_t size;

    explicit Buffer(const char *path) {
        FILE *file = fopen(path, "rb");
        fseek(file, 0, SEEK_END);
        size = ftell(file);
        rewind(file);
        bytes = malloc(size);
        if (fread(bytes, 1, size, file) != size) abort();
        fclose(file);
    }
    ~Buffer() { free(bytes); }

    template <class T> operator T &() { return *static_cast<T *>(bytes); }
};

int main(int, char **arguments) {
    Buffer buffer[] = {Buffer("0"), Buffer("1"), Buffer("2"), Buffer("3"), Buffer("4")};
    for (int y = 0; y < atoi(arguments[2]); y++) {
        for (int x = 0; x < atoi(arguments[1]); x++) shader::main_(metal::uint3(x, y, 0), BUFFERS);
    }
    FILE *file = fopen("2", "wb");
    return fwrite(buffer[2].bytes, 1, buffer[2].size, file) != buffer[2].size || fclose(file);
}
