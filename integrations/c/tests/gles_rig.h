/* Compares a texture with its mirror by sampling both, and keeps watch over GL's state. */

#ifndef TEST_GLES_RIG_H
#define TEST_GLES_RIG_H

#include "gles_context.h"
#include "mirror.h"

static bool has_compute;

/* By bcn_shape. */
static const GLenum TARGETS[] = {GL_TEXTURE_2D, GL_TEXTURE_2D_ARRAY, GL_TEXTURE_CUBE_MAP, GL_TEXTURE_CUBE_MAP_ARRAY,
                                 GL_TEXTURE_3D};
static const char *const SAMPLERS[] = {"2D", "2DArray", "Cube", "CubeArray", "3D"};
static const char *const PLACES[] = {"xy", "vec3(xy, z)", "toward(xy, z)", "vec4(toward(xy, z % 6), z / 6)",
                                     "vec3(xy, (float(z) + 0.5) / float(place.z))"};

static inline bool has_depth(bcn_shape shape) {
    return shape != BCN_SHAPE_2D && shape != BCN_SHAPE_CUBE;
}

/* For the calls that have no depth. */
static inline GLenum flat_target(bcn_shape shape, uint32_t z) {
    return shape == BCN_SHAPE_CUBE ? GL_TEXTURE_CUBE_MAP_POSITIVE_X + z : GL_TEXTURE_2D;
}

static inline void attach(GLuint program, GLenum stage, bcn_shape shape, const char *body) {
    const char *head = shape == BCN_SHAPE_CUBE_ARRAY
                           ? "#version 310 es\n#extension GL_EXT_texture_cube_map_array : require\n"
                           : "#version 300 es\n";
    GLuint shader = glCreateShader(stage);
    glShaderSource(shader, 2, (const char *[]){head, body}, NULL);
    glCompileShader(shader);
    glAttachShader(program, shader);
}

/* It draws a level's planes one above the other, as the bits of their floats. */
static inline GLuint reader_of(bcn_shape shape) {
    static GLuint programs[5];
    if (programs[shape]) return programs[shape];
    char body[1024];
    snprintf(body, sizeof body,
             "precision highp float; precision highp int; uniform highp sampler%s image; uniform ivec4 place; out "
             "uvec4 bits;"
             "vec3 toward(vec2 xy, int face) {"
             "    vec3 side = vec3(2.0 * xy - 1.0, face %% 2 == 0 ? 1 : -1);"
             "    return face < 2 ? side.zxy : face < 4 ? side.xzy : side;"
             "}"
             "void main() {"
             "    int z = int(gl_FragCoord.y) / place.y;"
             "    vec2 xy = (gl_FragCoord.xy - vec2(0, z * place.y)) / vec2(place.xy);"
             "    bits = floatBitsToUint(textureLod(image, %s, float(place.w)));"
             "}",
             SAMPLERS[shape], PLACES[shape]);
    GLuint program = programs[shape] = glCreateProgram();
    attach(program, GL_VERTEX_SHADER, shape,
           "void main() { gl_Position = vec4(gl_VertexID % 2 * 4 - 1, gl_VertexID / 2 * 4 - 1, 0, 1); }");
    attach(program, GL_FRAGMENT_SHADER, shape, body);
    glLinkProgram(program);
    return program;
}

/* It is left bound. */
static inline GLuint new_texture(const bcn_texture *texture) {
    GLuint made;
    GLenum target = TARGETS[texture->shape];
    glGenTextures(1, &made);
    glBindTexture(target, made);
    glTexParameteri(target, GL_TEXTURE_MIN_FILTER, GL_NEAREST_MIPMAP_NEAREST);
    glTexParameteri(target, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    glTexParameteri(target, GL_TEXTURE_MAX_LEVEL, (GLint)texture->levels - 1);
    return made;
}

/* By plain GL, with the mirror's cells. */
static inline GLuint texture_of(const mirror *mirror) {
    const bcn_texture *texture = &mirror->texture;
    const bcn_cell_format *cells = &mirror->cells;
    GLuint made = new_texture(texture);
    GLenum target = TARGETS[texture->shape];
    GLsizei levels = (GLsizei)texture->levels, width = (GLsizei)texture->width, height = (GLsizei)texture->height;
    if (has_depth(texture->shape))
        glTexStorage3D(target, levels, cells->gl, width, height, (GLsizei)depth_at(texture, 0));
    if (!has_depth(texture->shape)) glTexStorage2D(target, levels, cells->gl, width, height);
    glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
    for (uint32_t level = 0; level < texture->levels; level++) {
        GLint at = (GLint)level, size = (GLint)plane_size(mirror, level);
        width = (GLsizei)at_level(texture->width, level), height = (GLsizei)at_level(texture->height, level);
        for (GLint z = 0; z < (GLint)depth_at(texture, level); z++) {
            const void *bytes = mirror->bytes + mirror->starts[level] + z * size;
            GLenum face = flat_target(texture->shape, (uint32_t)z);
            if (has_depth(texture->shape) && cells->side == 1) {
                glTexSubImage3D(target, at, 0, 0, z, width, height, 1, cells->gl_format, cells->gl_type, bytes);
            } else if (has_depth(texture->shape)) {
                glCompressedTexSubImage3D(target, at, 0, 0, z, width, height, 1, cells->gl, size, bytes);
            } else if (cells->side == 1) {
                glTexSubImage2D(face, at, 0, 0, width, height, cells->gl_format, cells->gl_type, bytes);
            } else {
                glCompressedTexSubImage2D(face, at, 0, 0, width, height, cells->gl, size, bytes);
            }
        }
    }
    return made;
}

enum { MOST_SIDE = 512 };

static inline size_t sample(const bcn_texture *texture, GLuint handle, uint32_t level, uint32_t *bits) {
    static GLuint framebuffer, colors;
    if (!framebuffer) {
        glGenFramebuffers(1, &framebuffer);
        glGenRenderbuffers(1, &colors);
        glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
        glBindRenderbuffer(GL_RENDERBUFFER, colors);
        glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA32UI, MOST_SIDE, MOST_SIDE);
        glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, colors);
    }
    GLint width = (GLint)at_level(texture->width, level), height = (GLint)at_level(texture->height, level);
    GLint depth = (GLint)depth_at(texture, level);
    GLuint reader = reader_of(texture->shape);
    glUseProgram(reader);
    glUniform4i(glGetUniformLocation(reader, "place"), width, height, depth, (GLint)level);
    glBindTexture(TARGETS[texture->shape], handle);
    glViewport(0, 0, width, height * depth);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    glReadPixels(0, 0, width, height * depth, GL_RGBA_INTEGER, GL_UNSIGNED_INT, bits);
    return (size_t)(16 * width * height * depth);
}

/* It frees both. */
static inline bool is_right(GLuint handle, mirror *mirror) {
    static uint32_t found[4 * MOST_SIDE * MOST_SIDE], expected[4 * MOST_SIDE * MOST_SIDE];
    GLuint twin = texture_of(mirror);
    bool is_equal = true;
    for (uint32_t level = 0; level < mirror->texture.levels; level++) {
        sample(&mirror->texture, twin, level, expected);
        is_equal &= memcmp(found, expected, sample(&mirror->texture, handle, level, found)) == 0;
    }
    glDeleteTextures(2, (GLuint[]){handle, twin});
    free(mirror->bytes);
    return is_equal;
}

/* ---- The caller's state */

static const GLenum STORE[] = {GL_UNPACK_ROW_LENGTH, GL_UNPACK_SKIP_ROWS, GL_UNPACK_SKIP_PIXELS, GL_UNPACK_SKIP_IMAGES,
                               GL_UNPACK_IMAGE_HEIGHT};

typedef struct state {
    GLint64 values[64];
} state;

static inline state read_state(void) {
    const GLenum plain[] = {
        GL_UNPACK_ALIGNMENT,         GL_PIXEL_UNPACK_BUFFER_BINDING, GL_PIXEL_PACK_BUFFER_BINDING, GL_CURRENT_PROGRAM,
        GL_COPY_READ_BUFFER_BINDING, GL_COPY_WRITE_BUFFER_BINDING,   GL_ARRAY_BUFFER_BINDING,      GL_ACTIVE_TEXTURE,
        GL_UNIFORM_BUFFER_BINDING,   GL_TEXTURE_BINDING_2D,          GL_FRAMEBUFFER_BINDING};
    const GLenum indexed[] = {GL_UNIFORM_BUFFER_BINDING,      GL_UNIFORM_BUFFER_START,
                              GL_UNIFORM_BUFFER_SIZE,         GL_SHADER_STORAGE_BUFFER_BINDING,
                              GL_SHADER_STORAGE_BUFFER_START, GL_SHADER_STORAGE_BUFFER_SIZE};
    state found = {{0}};
    GLint64 *next = found.values;
    for (size_t at = 0; at < sizeof STORE / sizeof *STORE; at++) glGetInteger64v(STORE[at], next++);
    for (size_t at = 0; at < sizeof plain / sizeof *plain; at++) glGetInteger64v(plain[at], next++);
    for (GLuint at = 0; at < (has_compute ? 24u : 12u); at++) glGetInteger64i_v(indexed[at / 4], at % 4, next++);
    if (has_compute) glGetInteger64v(GL_SHADER_STORAGE_BUFFER_BINDING, next);
    return found;
}

/* Gives every part of the state that a host could use a value of the caller's, or with 0 its default. */
static inline void set_state(GLint oddity, GLuint unpack_buffer) {
    static GLuint buffer;
    if (!buffer) {
        glGenBuffers(1, &buffer);
        glBindBuffer(GL_ARRAY_BUFFER, buffer);
        glBufferData(GL_ARRAY_BUFFER, 4096, NULL, GL_STATIC_DRAW);
    }
    for (size_t at = 0; at < sizeof STORE / sizeof *STORE; at++) glPixelStorei(STORE[at], oddity);
    glPixelStorei(GL_UNPACK_ALIGNMENT, oddity ? 8 : 4);
    glBindBuffer(GL_PIXEL_UNPACK_BUFFER, unpack_buffer);
    glUseProgram(oddity ? reader_of(BCN_SHAPE_2D) : 0);
    for (GLuint at = 0; at < (has_compute ? 8u : 4u); at++) {
        GLenum target = at < 4 ? GL_UNIFORM_BUFFER : GL_SHADER_STORAGE_BUFFER;
        if (oddity % 2) glBindBufferRange(target, at % 4, buffer, 256 * at, 64);
        if (oddity % 2 == 0) glBindBufferBase(target, at % 4, oddity ? buffer : 0);
        glBindBuffer(target, 0);
    }
}

#endif
