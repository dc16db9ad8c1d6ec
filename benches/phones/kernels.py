"""The list of kernels, and exporting them. As a program, it writes all of them into a folder.

    kernels.py BCN LANGUAGE FOLDER
"""

import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path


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
    **{f"{name}-etc2": Traffic(16, rows=1) for name in ("bc2", "bc3", "bc7")},
    **{f"bc4{sign}-eac": Traffic(8, blocks=2, rows=1) for sign in "us"},
    **{f"bc5{sign}-eac": Traffic(16, rows=1) for sign in "us"},
    **{f"bc6h{sign}-rgb9e5": Traffic(16) for sign in "us"},
    **{f"bc6h{sign}-astc-hdr": Traffic(16, rows=1) for sign in "us"},
}


def export(bcn: str, kernel: str, language: str, folder: Path) -> Path:
    block_format, _, texels = kernel.partition("-")
    path = folder / language / f"{kernel}.{language}"
    path.parent.mkdir(parents=True, exist_ok=True)
    command = [bcn, "shader", block_format, "--texels", texels or "default", "--lang", language, "-o", str(path)]
    subprocess.run(command, check=True, stderr=subprocess.DEVNULL)
    return path


if __name__ == "__main__":
    for name in KERNELS:
        export(sys.argv[1], name, sys.argv[2], Path(sys.argv[3]))
