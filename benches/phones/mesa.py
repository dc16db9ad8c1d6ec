"""Debian's arm64 Mesa under qemu-user, with a shim in place of each GPU. It compiles, and runs nothing."""

import os
import re
import subprocess
from dataclasses import dataclass
from pathlib import Path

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


@dataclass(frozen=True)
class Statistics:
    instructions: int
    # Only Mali's compilers estimate them.
    cycles: float | None
    # Spills and fills together.
    spills: int


def unpack(home: Path) -> None:
    """Downloads about 70 MB of packages into `home`, once. Nothing is installed."""
    if (home / "ready").exists():
        return
    for folder in ("lists/partial", "cache/archives/partial"):
        (home / folder).mkdir(parents=True, exist_ok=True)
    archives = subprocess.getoutput("apt-get indextargets --format '$(REPO_URI)' 'Codename: bookworm' 'Origin: Debian'")
    if not archives:
        raise SystemExit("error: apt knows no Debian 12 archive; on Debian 12, run apt-get update")
    key = subprocess.getoutput("dpkg -L debian-archive-keyring | grep 'debian-archive-keyring.gpg$'")
    sources = (f"deb [signed-by={key}] {archives.split()[0]} {suite} main\n" for suite in ("bookworm", "bookworm-backports"))
    (home / "sources.list").write_text("".join(sources))
    (home / "status").touch()
    settings = {
        "Dir::Etc::SourceList": home / "sources.list",
        "Dir::Etc::SourceParts": os.devnull,
        "Dir::State::Lists": home / "lists",
        "Dir::State::status": home / "status",
        "Dir::Cache": home / "cache",
        "APT::Architecture": "arm64",
        "APT::Architectures::": "arm64",
        "APT::Sandbox::User": "root",
    }
    apt = ["apt-get", "-qq", "-y", *(f"-o{name}={value}" for name, value in settings.items())]
    subprocess.run([*apt, "update"], check=True)
    download = ["install", "--download-only", "--no-install-recommends", "-t", "bookworm-backports"]
    subprocess.run([*apt, *download, *PACKAGES], check=True)
    for package in (home / "cache/archives").glob("*.deb"):
        subprocess.run(["dpkg", "-x", package, home / "root"], check=True)
    (home / "ready").touch()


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
    link = [root / "usr/bin/python3.11", "-S", Path(__file__).with_name("link.py"), *shaders]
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
