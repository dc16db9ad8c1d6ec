/* A context of GLES with no window, and a loader that hides extensions from the host and watches its calls. */

#ifndef TEST_GLES_CONTEXT_H
#define TEST_GLES_CONTEXT_H

#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GLES3/gl32.h>
#include <bcn_gles.h>

#include "support.h"

static struct {
    bool has_bc, has_astc, claims_astc_hdr, drops_dispatches;
    size_t dispatches;
    /* The kinds of read that would miss a shader's writes, for want of a barrier. No software driver shows that. */
    GLbitfield stale;
} driver;

static const GLubyte *GL_APIENTRY get_extension(GLenum name, GLuint number) {
    const char *text = (const char *)glGetStringi(name, number);
    bool is_bc = strstr(text, "s3tc") || strstr(text, "rgtc") || strstr(text, "bptc");
    if (number == 0 && driver.claims_astc_hdr) return (const GLubyte *)"GL_KHR_texture_compression_astc_hdr";
    bool is_hidden = is_bc ? !driver.has_bc : strstr(text, "astc_hdr") || (strstr(text, "astc") && !driver.has_astc);
    return (const GLubyte *)(is_hidden ? "" : text);
}

static void GL_APIENTRY dispatch(GLuint x, GLuint y, GLuint z) {
    EXPECT(!(driver.stale & GL_SHADER_STORAGE_BARRIER_BIT));
    driver.dispatches++;
    if (!driver.drops_dispatches) glDispatchCompute(x, y, z);
}

static void GL_APIENTRY barrier(GLbitfield kinds) {
    driver.stale &= ~kinds;
    glMemoryBarrier(kinds);
}

static void *GL_APIENTRY map(GLenum target, GLintptr offset, GLsizeiptr size, GLbitfield access) {
    EXPECT(!(access & GL_MAP_READ_BIT) || !(driver.stale & GL_BUFFER_UPDATE_BARRIER_BIT));
    return glMapBufferRange(target, offset, size, access);
}

static inline bcn_gles_function load(const char *name) {
    if (strcmp(name, "glGetStringi") == 0) return (bcn_gles_function)get_extension;
    if (strcmp(name, "glMemoryBarrier") == 0) return (bcn_gles_function)barrier;
    if (strcmp(name, "glMapBufferRange") == 0) return (bcn_gles_function)map;
    if (strcmp(name, "glDispatchCompute") == 0) return (bcn_gles_function)dispatch;
    return eglGetProcAddress(name);
}

static void GL_APIENTRY on_gl_message(GLenum source, GLenum type, GLuint id, GLenum severity, GLsizei length,
                                      const GLchar *message, const void *user) {
    (void)source, (void)id, (void)severity, (void)length, (void)user;
    if (type != GL_DEBUG_TYPE_ERROR && type != GL_DEBUG_TYPE_UNDEFINED_BEHAVIOR) return;
    fprintf(stderr, "error: GL says: %s\n", message);
    abort();
}

/* A driver without Mesa's platform gives its first device. */
static inline EGLDisplay open_display(void) {
    EGLDisplay display = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, EGL_DEFAULT_DISPLAY, NULL);
    if (eglInitialize(display, NULL, NULL)) return display;
    PFNEGLQUERYDEVICESEXTPROC query_devices = (PFNEGLQUERYDEVICESEXTPROC)eglGetProcAddress("eglQueryDevicesEXT");
    EGLDeviceEXT device;
    EGLint count;
    EXPECT(query_devices && query_devices(1, &device, &count) && count == 1);
    display = eglGetPlatformDisplay(EGL_PLATFORM_DEVICE_EXT, device, NULL);
    EXPECT(eglInitialize(display, NULL, NULL));
    return display;
}

/* Gives the minor version. */
static inline int open_context(bool validates) {
    EGLDisplay display = open_display();
    EGLint wishes[] = {EGL_CONTEXT_MAJOR_VERSION, 3, EGL_CONTEXT_OPENGL_DEBUG, validates, EGL_NONE};
    EGLContext context = eglCreateContext(display, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, wishes);
    EXPECT(context && eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context));
    glDebugMessageCallback(on_gl_message, NULL);
    if (validates) glEnable(GL_DEBUG_OUTPUT_SYNCHRONOUS);
    EXPECT(glIsEnabled(GL_DEBUG_OUTPUT) == validates);
    fprintf(stderr, "%s, %s\n", glGetString(GL_RENDERER), glGetString(GL_VERSION));
    GLint minor;
    glGetIntegerv(GL_MINOR_VERSION, &minor);
    return minor;
}

#endif
