"""Builds a compute pipeline of one SPIR-V file, and prints the driver's statistics as JSON. It runs on the shim."""

import ctypes
import json
import struct
import sys
from ctypes import byref, c_char_p, c_float, c_size_t, c_uint32, c_void_p, pointer
from enum import IntEnum
from pathlib import Path
from typing import Any

NULL = c_void_p()
VERSION_1_1 = 1 << 22 | 1 << 12
UNIFORM_BUFFER, STORAGE_BUFFER = 6, 7
COMPUTE_STAGE = 0x20
CAPTURE_STATISTICS = 0x40
# VkPipelineExecutableStatisticKHR: its type, its next, a name, a description, the value's format and the value.
STATISTIC = struct.Struct("IP256s256sI4x8s")
VALUE_FORMATS = "IqQd"


class Type(IntEnum):
    """VkStructureType."""

    APPLICATION = 0
    INSTANCE = 1
    QUEUE = 2
    DEVICE = 3
    SHADER_MODULE = 16
    STAGE = 18
    COMPUTE_PIPELINE = 29
    PIPELINE_LAYOUT = 30
    SET_LAYOUT = 32
    EXECUTABLE_FEATURES = 1000269000
    EXECUTABLE = 1000269003
    STATISTIC = 1000269004


def fields(*values: Any) -> ctypes.Structure:
    """A C struct, in which each int is a uint32_t."""
    types = [(f"field_{at}", c_uint32 if isinstance(value, int) else type(value)) for at, value in enumerate(values)]
    made: ctypes.Structure = type("Fields", (ctypes.Structure,), {"_fields_": types})(*values)
    return made


def statistics_of(code: bytes) -> dict[str, float]:
    vulkan = ctypes.CDLL("libvulkan.so.1")

    def create(what: str, parents: list[Any], *info: Any) -> c_void_p:
        handle = c_void_p()
        if status := getattr(vulkan, f"vkCreate{what}")(*parents, byref(fields(*info)), NULL, byref(handle)):
            raise SystemExit(f"vkCreate{what} gave {status}")
        return handle

    application = fields(Type.APPLICATION, NULL, NULL, 0, NULL, 0, VERSION_1_1)
    instance, gpu = create("Instance", [], Type.INSTANCE, NULL, 0, pointer(application), 0, NULL, 0, NULL), c_void_p()
    vulkan.vkEnumeratePhysicalDevices(instance, byref(c_uint32(1)), byref(gpu))
    if not gpu:
        raise SystemExit("the driver has no GPU")
    features = pointer(fields(Type.EXECUTABLE_FEATURES, NULL, True))
    queue = pointer(fields(Type.QUEUE, NULL, 0, 0, 1, pointer(c_float(1))))
    extension = pointer(c_char_p(b"VK_KHR_pipeline_executable_properties"))
    device = create("Device", [gpu], Type.DEVICE, features, 0, 1, queue, 0, NULL, 1, extension, NULL)

    kinds = [UNIFORM_BUFFER, STORAGE_BUFFER, STORAGE_BUFFER, UNIFORM_BUFFER]
    bindings = pointer(fields(*(fields(number, kind, 1, COMPUTE_STAGE, NULL) for number, kind in enumerate(kinds))))
    set_layout = create("DescriptorSetLayout", [device], Type.SET_LAYOUT, NULL, 0, len(kinds), bindings)
    layout = create("PipelineLayout", [device], Type.PIPELINE_LAYOUT, NULL, 0, 1, pointer(set_layout), 0, NULL)
    module = create("ShaderModule", [device], Type.SHADER_MODULE, NULL, 0, c_size_t(len(code)), c_char_p(code))
    stage = fields(Type.STAGE, NULL, 0, COMPUTE_STAGE, module, c_char_p(b"main"), NULL)
    pipeline = create("ComputePipelines", [device, NULL, 1], Type.COMPUTE_PIPELINE, NULL, CAPTURE_STATISTICS, stage, layout, NULL, 0)

    vulkan.vkGetDeviceProcAddr.restype = ctypes.CFUNCTYPE(ctypes.c_int, *[c_void_p] * 4)
    read = vulkan.vkGetDeviceProcAddr(device, b"vkGetPipelineExecutableStatisticsKHR")
    count = c_uint32(64)
    room = ctypes.create_string_buffer(STATISTIC.pack(Type.STATISTIC, 0, b"", b"", 0, b"") * count.value)
    if status := read(device, byref(fields(Type.EXECUTABLE, NULL, pipeline, 0)), byref(count), room):
        raise SystemExit(f"reading the statistics gave {status}")
    rows = STATISTIC.iter_unpack(room.raw[: count.value * STATISTIC.size])
    return {name.split(b"\0")[0].decode(): struct.unpack_from(VALUE_FORMATS[form], value)[0] for _, _, name, _, form, value in rows}


if __name__ == "__main__":
    print(json.dumps(statistics_of(Path(sys.argv[1]).read_bytes())))
