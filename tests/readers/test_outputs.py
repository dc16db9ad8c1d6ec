"""Each kind of output of the tool, read by a program that shares no code with its writer. `tests/run readers` runs it."""

import os
import random
import struct
import subprocess
import tempfile
import unittest
from pathlib import Path

import numpy
import OpenEXR
from PIL import Image

BCN = os.environ["BCN"]
ASSETS = Path(__file__).resolve().parents[2] / "examples/assets"


def run(*command):
    return subprocess.run([str(word) for word in command], check=True, capture_output=True)


def bcn(*arguments):
    return run(BCN, *arguments, "--engine", "cpu", "--force").stdout


def raw(source, kind, channels, *flags):
    """The first image of a file, as its texels are stored."""
    texels = bcn("decode", source, "-o", "-", "--to", "raw", "--mip", 0, *flags)
    height, width = struct.unpack_from("<2I", Path(source).read_bytes(), 12)
    return numpy.frombuffer(texels, kind).reshape(height, width, channels)


def psnr(exact, other):
    return 10 * numpy.log10(255**2 / numpy.mean((exact.astype(float) - other) ** 2))


class Outputs(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def dds(self, four_cc, width, height):
        """Random blocks, among which are runs of one colour that go on from row to row."""
        source, count = random.Random(1), -(-width // 4) * -(-height // 4)
        block_bytes = 8 if four_cc in (b"DXT1", b"BC4U") else 16
        blocks = b"".join(source.randbytes(block_bytes) if at % 97 < 20 else bytes(block_bytes) for at in range(count))
        header = struct.pack("<4s7I44x2I4s20xI16x", b"DDS ", 124, 0x1007, height, width, 0, 0, 1, 32, 4, four_cc, 0x1000)
        path = self.folder / f"{four_cc.decode()}.dds"
        path.write_bytes(header + blocks)
        return path

    def decoded(self, source, name, *flags):
        bcn("decode", source, "-o", self.folder / name, *flags)
        return self.folder / name

    def opened(self, path):
        with Image.open(path) as picture:
            return picture.copy()

    def test_pillow_reads_every_lossless_kind(self):
        for four_cc, channels in [(b"DXT5", 4), (b"ATI2", 2), (b"BC4U", 1)]:
            source = self.dds(four_cc, 701, 603)
            texels = raw(source, numpy.uint8, channels)
            zero, one = numpy.zeros_like(texels[..., :1]), numpy.full_like(texels[..., :1], 255)
            expected = numpy.dstack({4: [texels], 2: [texels, zero, one], 1: [texels] * 3 + [one]}[channels])
            for kind in ["png", "tga", "tif", "webp", "old-dds"]:
                for flags in [[], ["--keep-alpha"]]:
                    with self.subTest(four_cc=four_cc, kind=kind, flags=flags):
                        picture = self.opened(self.decoded(source, "out", "--to", kind, *flags))
                        self.assertTrue(picture.mode == "RGBA" or not flags)
                        numpy.testing.assert_array_equal(picture.convert("RGBA"), expected)

    def test_pillow_reads_dds_and_16_bits(self):
        source = self.dds(b"DXT5", 70, 50)
        numpy.testing.assert_array_equal(self.opened(self.decoded(source, "out.dds")), raw(source, numpy.uint8, 4))
        source = self.dds(b"BC4U", 70, 50)
        for name in ["out.png", "out.tif"]:
            picture = self.opened(self.decoded(source, name, "--bits", 16))
            numpy.testing.assert_array_equal(picture, raw(source, "<u2", 1, "--bits", 16)[..., 0])

    def test_libtiff_finds_straight_alpha(self):
        report = run("tiffinfo", "-D", self.decoded(self.dds(b"DXT5", 701, 603), "out.tif"))
        self.assertIn(b"Extra Samples: 1<unassoc-alpha>", report.stdout)
        self.assertEqual(report.stderr, b"")

    def test_libjpeg_reads_the_largest_jpeg(self):
        source = ASSETS / "postcard_bc3.dds"
        picture = numpy.array(self.opened(self.decoded(source, "out.jpg")))
        self.assertGreater(psnr(raw(source, numpy.uint8, 4)[..., :3], picture), 33)
        self.assertEqual(self.opened(self.decoded(self.dds(b"DXT1", 65_500, 4), "wide.jpg")).size, (65_500, 4))

    def test_openexr_reads_exact_halves(self):
        source = ASSETS / "sky_bc6h.dds"
        with OpenEXR.File(str(self.decoded(source, "out.exr"))) as file:
            numpy.testing.assert_array_equal(file.channels()["RGB"].pixels, raw(source, "<f2", 4)[..., :3])

    def test_astcenc_reads_astc_and_ktx(self):
        source, picture = ASSETS / "emblem_bc7.dds", self.folder / "out.png"
        for name in ["out.astc", "out.ktx"]:
            bcn("transcode", source, "-o", self.folder / name, "--color-space", "linear")
            run("astcenc", "-dl", self.folder / name, picture)
            self.assertGreater(psnr(raw(source, numpy.uint8, 4), numpy.array(self.opened(picture))), 40)

    def test_the_tool_reads_what_pillow_writes(self):
        for mode in ["L", "LA", "RGB", "RGBA"]:
            picture = Image.frombytes(mode, (7, 5), random.Random(1).randbytes(35 * len(mode)))
            picture.save(self.folder / "in.dds")
            ours = self.opened(self.decoded(self.folder / "in.dds", "out.png"))
            numpy.testing.assert_array_equal(ours.convert("RGBA"), picture.convert("RGBA"))


if __name__ == "__main__":
    unittest.main()
