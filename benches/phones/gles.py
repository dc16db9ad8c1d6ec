"""Our GLSL in the GLES drivers of Mesa 25, which are for arm64 and run under qemu-user."""

import re
import subprocess
from pathlib import Path

import mesa
from mesa import Statistics

PACKAGES = "mesa-drm-shim libegl-mesa0 libegl1 libgles2 libgl1-mesa-dri python3.11".split()
ADRENO = ["FD_MESA_DEBUG=shaderdb", "IR3_SHADER_DEBUG=disasm"]
# Each GPU's shim, and the variables that pick it and make it print statistics.
GPUS = {
    "Mali-G57": ("panfrost", ["PAN_GPU_ID=9093", "BIFROST_MESA_DEBUG=shaderdb"]),
    "Mali-G52": ("panfrost", ["PAN_GPU_ID=7402", "BIFROST_MESA_DEBUG=shaderdb"]),
    "Adreno 630": ("freedreno", ["FD_GPU_ID=630", *ADRENO]),
    "Adreno 740": ("freedreno", ["FD_GPU_ID=740", *ADRENO]),
    "VideoCore VI": ("v3d", ["V3D_DEBUG=precompile"]),
}


def unpack(home: Path) -> None:
    mesa.unpack(home, "bookworm", "arm64", PACKAGES)


def compile_all(home: Path, gpu: str, shaders: list[Path]) -> dict[str, Statistics | None]:
    """By each GLSL file's stem. `None` stands for one that does not compile."""
    shim, variables = GPUS[gpu]
    root = home / "root"
    libraries = root / "usr/lib/aarch64-linux-gnu"
    environment = [
        *variables,
        f"LD_LIBRARY_PATH={libraries}:{root}/lib/aarch64-linux-gnu",
        f"LD_PRELOAD={libraries}/lib{shim}_noop_drm_shim.so",
        f"__EGL_VENDOR_LIBRARY_FILENAMES={root}/usr/share/glvnd/egl_vendor.d/50_mesa.json",
        "MESA_SHADER_CACHE_DISABLE=true",
        f"PYTHONHOME={root}/usr",
    ]
    qemu = ["qemu-aarch64", "-L", str(root), *(word for variable in environment for word in ("-E", variable))]
    link = [root / "usr/bin/python3.11", "-S", Path(__file__).with_name("gles_link.py"), *shaders]
    output = subprocess.run([*qemu, *map(str, link)], stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True).stdout
    logs = dict(part.split("\n", 1) for part in re.split(r"^== ", output, flags=re.M)[1:])
    return {shader.stem: read_statistics("\n" + logs.get(str(shader), "")) for shader in shaders}


def read_statistics(log: str) -> Statistics | None:
    instructions = re.findall(r"(\d+) inst(?:r, \d+ nops|,)", log)
    if "\nlinked" not in log or not instructions:
        return None
    if "; CL prog" in log:
        # Adreno: the loads and stores of private memory in the disassembly.
        return Statistics(int(instructions[-1]), None, len(re.findall(r"\b(?:stp|ldp)\.", log)))
    cycles = re.findall(r"(\d+\.\d+) cycles", log)
    spills, fills = re.findall(r"(\d+):(\d+) spills", log)[-1]
    return Statistics(int(instructions[-1]), float(cycles[-1]) if cycles else None, int(spills) + int(fills))
