"""Exports the kernels, compiles them for each phone GPU, and prints a Markdown table for each API."""

import os
import resource
import sys
from concurrent.futures import Executor, ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

import gles
import vulkan
from kernels import KERNELS, export
from mesa import Statistics

# By GPU, and then by kernel.
Results = dict[str, dict[str, Statistics | None]]

# The most spills that a GPU may have. Only the transcoders that hold a block's sixteen texels throughout have any.
SPILLS_OF_BC6H = {"Mali-G57": 100, "Mali-G52": 100, "VideoCore VI": 300, "Mali-G610": 50}
MAY_SPILL = {
    "bc7-astc": {"VideoCore VI": 350},
    "bc7-etc2": {"Mali-G57": 70, "Mali-G52": 60, "VideoCore VI": 50, "Mali-G610": 40},
    "bc6hu-astc-hdr": SPILLS_OF_BC6H,
    "bc6hs-astc-hdr": SPILLS_OF_BC6H,
}


def on_gles(pool: Executor, home: Path, shaders: list[Path]) -> Results:
    gles.unpack(home)
    return dict(zip(gles.GPUS, pool.map(lambda gpu: gles.compile_all(home, gpu, shaders), gles.GPUS)))


def on_vulkan(pool: Executor, home: Path, shaders: list[Path]) -> Results:
    vulkan.unpack(home)
    jobs = {gpu: {shader.stem: pool.submit(vulkan.compile_one, home, gpu, shader) for shader in shaders} for gpu in vulkan.GPUS}
    return {gpu: {kernel: job.result() for kernel, job in column.items()} for gpu, column in jobs.items()}


def storing_alone(home: Path, kernels: list[str], folder: Path) -> Results:
    floors = {folder / f"{KERNELS[kernel].name}.glsl": KERNELS[kernel] for kernel in kernels}
    for path, traffic in floors.items():
        path.write_text(traffic.glsl())
    found = gles.compile_all(home, "Mali-G57", list(floors))
    return {"Storing alone, Mali-G57": {kernel: found[KERNELS[kernel].name] for kernel in kernels}}


def cell(statistics: Statistics | None) -> str:
    if statistics is None:
        return "FAILED"
    return str(statistics.instructions) if statistics.cycles is None else f"{statistics.cycles:.1f}"


def report(api: str, kernels: list[str], results: Results) -> bool:
    """Tells whether every kernel compiles, within its bound on spills."""
    print(f"\n| {api} |", " | ".join(results), "| Spills |")
    print("|" + "---|" * (len(results) + 2))
    is_good = True
    for kernel in kernels:
        row = {gpu: column[kernel] for gpu, column in results.items()}
        spills = [f"{gpu}: {found.spills}" for gpu, found in row.items() if found and found.spills]
        is_good &= all(found and found.spills <= MAY_SPILL.get(kernel, {}).get(gpu, 0) for gpu, found in row.items())
        print("|", " | ".join([kernel, *map(cell, row.values()), ", ".join(spills) or "0"]), "|", flush=True)
    return is_good


def main(bcn: str, home: Path, kernels: list[str]) -> bool:
    if unknown := [kernel for kernel in kernels if kernel not in KERNELS]:
        raise SystemExit(f"error: no kernel is called {unknown[0]!r}; there are {', '.join(KERNELS)}")
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    print("Compiler estimates per invocation, not timings: cycles on Mali, instructions elsewhere. A loop counts once.")
    with TemporaryDirectory() as folder, ThreadPoolExecutor(os.cpu_count()) as pool:
        glsl, spirv = ([export(bcn, kernel, language, Path(folder)) for kernel in kernels] for language in ("glsl", "spirv"))
        results = on_gles(pool, home / "gles", glsl)
        is_good = report("GLES", kernels, storing_alone(home / "gles", kernels, Path(folder)) | results)
        return report("Vulkan", kernels, on_vulkan(pool, home / "vulkan", spirv)) and is_good


if __name__ == "__main__":
    sys.exit(0 if main(sys.argv[1], Path(sys.argv[2]).resolve(), sys.argv[3:] or list(KERNELS)) else 1)
