"""Our SPIR-V in the Vulkan drivers of Mesa 26. Those that Debian has only for arm64 run under qemu-user."""

import json
import os
import subprocess
import sys
from dataclasses import dataclass, field
from pathlib import Path

import mesa
from mesa import Statistics

PACKAGES = "mesa-vulkan-drivers mesa-drm-shim libvulkan1 python3.13-minimal libpython3.13-stdlib".split()


@dataclass(frozen=True)
class Gpu:
    architecture: str
    driver: str
    shim: str
    # What the driver calls these statistics.
    instructions: str
    spills: list[str]
    cycles: str | None = None
    # The variables that make the shim this GPU.
    variables: dict[str, str] = field(default_factory=dict)


def adreno(model: str) -> Gpu:
    return Gpu("amd64", "freedreno", "freedreno", "Instruction Count", ["STP Count", "LDP Count"], None, {"FD_GPU_ID": model})


GPUS = {
    "Apple M1": Gpu("amd64", "asahi", "asahi", "Instructions", ["Spills", "Fills"]),
    "Adreno 660": adreno("660"),
    "Adreno 740": adreno("740"),
    "Mali-G610": Gpu("arm64", "panfrost", "panfrost", "Instructions", ["Spills", "Fills"], "Cycles", {"PAN_GPU_ID": "a867"}),
    "PowerVR BXS": Gpu(
        "arm64", "powervr_mesa", "powervr", "Inst group count", ["Spill count"], None, {"PVR_SHIM_DEVICE_BVNC": "36.53.104.796"}
    ),
}


def unpack(home: Path) -> None:
    for architecture in ("amd64", "arm64"):
        mesa.unpack(home / architecture, "trixie", architecture, PACKAGES)


def compile_one(home: Path, name: str, shader: Path) -> Statistics | None:
    """In a process of its own, since a driver may crash. `None` says that it does not compile."""
    gpu = GPUS[name]
    usr = home / gpu.architecture / "root/usr"
    libraries = next(usr.glob("lib/*-linux-gnu"))
    command = [
        *(["qemu-aarch64"] if gpu.architecture == "arm64" else []),
        next(libraries.glob("ld-linux-*")),
        *("--library-path", libraries, "--preload", libraries / f"lib{gpu.shim}_noop_drm_shim.so"),
        *(usr / "bin/python3.13", "-S", Path(__file__).with_name("vulkan_pipeline.py"), shader),
    ]
    environment = {
        **gpu.variables,
        "PATH": os.environ["PATH"],
        "PYTHONHOME": str(usr),
        "MESA_SHADER_CACHE_DISABLE": "true",
        "VK_DRIVER_FILES": f"{usr}/share/vulkan/icd.d/{gpu.driver}_icd.json",
        "VK_LOADER_LAYERS_DISABLE": "~all~",
    }
    child = subprocess.run(list(map(str, command)), env=environment, capture_output=True, text=True)
    if child.returncode:
        print(f"{shader.stem} on {name}:", *child.stderr.splitlines()[-1:], file=sys.stderr)
        return None
    found = json.loads(child.stdout.splitlines()[-1])
    return Statistics(found[gpu.instructions], found[gpu.cycles] if gpu.cycles else None, sum(found[kind] for kind in gpu.spills))
