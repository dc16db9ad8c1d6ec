"""Links GLSL ES compute shaders. It runs under qemu, and the driver's statistics follow each `== path` line."""

import ctypes
import sys
from pathlib import Path

EGL_PLATFORM_SURFACELESS = 0x31DD
# Major version 3, minor version 1, a debug context.
EGL_DEBUG_ES_3_1 = (ctypes.c_int * 7)(0x3098, 3, 0x30FB, 1, 0x31B0, 1, 0x3038)
GL_DEBUG_OUTPUT_SYNCHRONOUS = 0x8242
GL_DONT_CARE = 0x1100
GL_COMPUTE_SHADER = 0x91B9
GL_LINK_STATUS = 0x8B82


def link_all(paths: list[str]) -> None:
    egl, gl, pointer = ctypes.CDLL("libEGL.so.1"), ctypes.CDLL("libGLESv2.so.2"), ctypes.c_void_p
    egl.eglGetPlatformDisplay.restype = egl.eglCreateContext.restype = pointer
    display = pointer(egl.eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS, None, None))
    assert egl.eglInitialize(display, None, None)
    assert egl.eglMakeCurrent(display, None, None, pointer(egl.eglCreateContext(display, None, None, EGL_DEBUG_ES_3_1)))

    debug_callback = ctypes.CFUNCTYPE(None, *[ctypes.c_uint] * 5, ctypes.c_char_p, pointer)
    report = debug_callback(lambda *call: print(call[5].decode(), flush=True))
    gl.glEnable(GL_DEBUG_OUTPUT_SYNCHRONOUS)
    gl.glDebugMessageControl(GL_DONT_CARE, GL_DONT_CARE, GL_DONT_CARE, 0, None, 1)
    gl.glDebugMessageCallback(report, None)

    for path in paths:
        print("==", path, flush=True)
        shader, program, linked = gl.glCreateShader(GL_COMPUTE_SHADER), gl.glCreateProgram(), ctypes.c_int()
        gl.glShaderSource(shader, 1, ctypes.byref(ctypes.c_char_p(Path(path).read_bytes())), None)
        gl.glCompileShader(shader)
        gl.glAttachShader(program, shader)
        gl.glLinkProgram(program)
        gl.glGetProgramiv(program, GL_LINK_STATUS, ctypes.byref(linked))
        print("linked" if linked.value else "not linked", flush=True)


if __name__ == "__main__":
    link_all(sys.argv[1:])
