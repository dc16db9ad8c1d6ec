"""Exports the kernels, compiles them for each phone GPU, and prints a Markdown table."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import mesa


@dataclass(frozen=True)
class Traffic:
    """What one invocation loads and stores. docs/kernels.md has the same table."""

    block_bytes: int
    blocks: int = 1
    span_bytes: int = 16
    rows: int = 4

    @property
    def name(self) -> str:
        return f"floor-{self.block_bytes}-{self.blocks}-{self.span_bytes}-{self.rows}"

    def glsl(self) -> str:
        """A shader that does that and nothing else."""
        block, widen = ("uvec2", ".xyxy") if self.block_bytes == 8 else ("uvec4", "")
        loads = " ^ ".join(f"blocks[at + {block}u]{widen}" for block in range(self.blocks))
        parts = self.span_bytes // 16
        places = (f"(first + {row}u * grid.w) * {parts}u + {part}u" for row in range(self.rows) for part in range(parts))
        stores = "".join(f"spans[{place}] = value;" for place in places)
        return f"""#version 310 es
            layout(local_size_x = 16, local_size_y = 4) in;
            layout(std140, binding = 0) uniform Grid {{ uvec2 size; uvec4 grid; }};
            layout(std430, binding = 1) readonly buffer Blocks {{ {block} blocks[]; }};
            layout(std430, binding = 2) buffer Spans {{ uvec4 spans[]; }};
            void main() {{
                uvec2 id = gl_GlobalInvocationID.xy;
                uint at = grid.x + min(id.y, size.y - 1u) * grid.y + min(id.x, size.x - 1u) * {self.blocks}u;
                uvec4 value = {loads};
                uint first = grid.z + {self.rows}u * id.y * grid.w + id.x;
                if (all(lessThan(id, size))) {{ {stores} }}
            }}"""


KERNELS = {
    "bc1": Traffic(8),
    "bc1rgb": Traffic(8),
    "bc2": Traffic(16),
    "bc3": Traffic(16),
    **{f"bc4{sign}": Traffic(8, blocks=4) for sign in "us"},
    **{f"bc4{sign}-{texels}": Traffic(8, blocks=2) for texels in ("norm16", "float16") for sign in "us"},
    **{f"bc4{sign}-rgba8": Traffic(8) for sign in "us"},
    **{f"bc5{sign}": Traffic(16, blocks=2) for sign in "us"},
    **{f"bc5{sign}-{texels}": Traffic(16) for texels in ("norm16", "float16", "rgba8") for sign in "us"},
    **{f"bc6h{sign}": Traffic(16, span_bytes=32) for sign in "us"},
    "bc7": Traffic(16),
    **{f"{name}-astc": Traffic(8, rows=1) for name in ("bc1", "bc1rgb")},
    **{f"{name}-astc": Traffic(16, rows=1) for name in ("bc2", "bc3", "bc7")},
    **{f"{name}-etc2": Traffic(8, blocks=2, rows=1) for name in ("bc1", "bc1rgb")},
    **{f"{name}-etc2": Traffic(16, rows=1) for name in ("bc2", "bc3")},
    **{f"bc4{sign}-eac": Traffic(8, blocks=2, rows=1) for sign in "us"},
    **{f"bc5{sign}-eac": Traffic(16, rows=1) for sign in "us"},
    **{f"bc6h{sign}-rgb9e5": Traffic(16) for sign in "us"},
    **{f"bc6h{sign}-astc-hdr": Traffic(16, rows=1) for sign in "us"},
}
# The most spills that a GPU may have, for the kernels that hold a block's sixteen texels throughout.
SPILLS_OF_BC6H = {"Mali-G57": 100, "Mali-G52": 100, "VideoCore VI": 300}
MAY_SPILL = {"bc7-astc": {"VideoCore VI": 350}, "bc6hu-astc-hdr": SPILLS_OF_BC6H, "bc6hs-astc-hdr": SPILLS_OF_BC6H}


def export(bcn: str, kernel: str, folder: Path) -> Path:
    block_format, _, texels = kernel.partition("-")
    path = folder / f"{kernel}.glsl"
    command = [bcn, "shader", block_format, "--texels", texels or "default", "--lang", "glsl", "-o", str(path)]
    subprocess.run(command, check=True, stderr=subprocess.DEVNULL)
    return path


def cell(statistics: mesa.Statistics | None) -> str:
    if statistics is None:
        return "FAILED"
    return str(statistics.instructions) if statistics.cycles is None else f"{statistics.cycles:.1f}"


def main(bcn: str, home: Path, kernels: list[str]) -> bool:
    if unknown := [kernel for kernel in kernels if kernel not in KERNELS]:
        raise SystemExit(f"error: no kernel is called {unknown[0]!r}; there are {', '.join(KERNELS)}")
    mesa.unpack(home)
    with TemporaryDirectory() as name, ThreadPoolExecutor(os.cpu_count()) as pool:
        shaders = [export(bcn, kernel, Path(name)) for kernel in kernels]
        floors = {Path(name, f"{KERNELS[kernel].name}.glsl"): KERNELS[kernel] for kernel in kernels}
        for path, traffic in floors.items():
            path.write_text(traffic.glsl())
        results = list(pool.map(lambda gpu: mesa.compile_all(home, gpu, shaders), mesa.GPUS))
        storing = mesa.compile_all(home, "Mali-G57", list(floors))

    print("| Kernel | Storing alone, Mali-G57 |", " | ".join(mesa.GPUS), "| Spills |")
    print("|" + "---|" * (len(mesa.GPUS) + 3))
    is_good = True
    for kernel in kernels:
        row = [result[kernel] for result in results]
        spills = [f"{gpu}: {found.spills}" for gpu, found in zip(mesa.GPUS, row) if found and found.spills]
        allowed = MAY_SPILL.get(kernel, {})
        is_good &= all(found and found.spills <= allowed.get(gpu, 0) for gpu, found in zip(mesa.GPUS, row))
        cells = [kernel, cell(storing[KERNELS[kernel].name]), *map(cell, row), ", ".join(spills) or "0"]
        print("|", " | ".join(cells), "|")
    print("\nCompiler estimates per invocation, not timings: cycles on Mali, instructions elsewhere.")
    print("A loop counts once.")
    return is_good


if __name__ == "__main__":
    sys.exit(0 if main(sys.argv[1], Path(sys.argv[2]).resolve(), sys.argv[3:] or list(KERNELS)) else 1)
