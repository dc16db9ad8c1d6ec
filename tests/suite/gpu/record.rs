//! Recording into the caller's encoder, between the caller's resources.

use bcn_wgpu::{ColorSpace, DecodeOptions, Format, Layout, Output, Shape, Source, Target, reference};
use wgpu::{
    BufferUsages, TexelCopyBufferInfo, TexelCopyBufferLayout, TexelCopyTextureInfo, TextureFormat,
    TextureUsages,
};

use super::{Gpu, extent};
use crate::{ASTC, DEFAULT, codecs, decode, flat, from_blocks, noise};

const UNTOUCHED: u8 = 0x3B;
const READABLE: BufferUsages = BufferUsages::STORAGE.union(BufferUsages::COPY_SRC);

/// Planes of `rows` rows, laid out with an offset and with gaps after each row and plane.
struct Padded {
    layout: TexelCopyBufferLayout,
    row_bytes: usize,
    rows: usize,
}

impl Padded {
    fn new(row_bytes: u32, rows: u32, unit: u32) -> Self {
        let bytes_per_row = Some(row_bytes.next_multiple_of(unit) + unit);
        let layout = TexelCopyBufferLayout {
            offset: (19 * unit).into(),
            bytes_per_row,
            rows_per_image: Some(rows + 1),
        };
        Self { layout, row_bytes: row_bytes as usize, rows: rows as usize }
    }

    fn start(&self, row: usize) -> usize {
        self.layout.offset as usize + (row + row / self.rows) * self.layout.bytes_per_row.unwrap() as usize
    }

    fn lay_out(&self, tight: &[u8]) -> Vec<u8> {
        let mut bytes = vec![UNTOUCHED; self.start(tight.len() / self.row_bytes)];
        for (row, data) in tight.chunks(self.row_bytes).enumerate() {
            bytes[self.start(row)..][..self.row_bytes].copy_from_slice(data);
        }
        bytes
    }
}

/// Calls `check` with the same blocks as each kind of source.
pub fn with_each_source(gpu: &Gpu, layout: Layout, blocks: &[u8], check: impl Fn(Source<'_>)) {
    let block_bytes = layout.format().block_bytes();
    let [across, down] = [layout.width(), layout.height()].map(|side| side.div_ceil(4));
    let padded = Padded::new(across * block_bytes, down, block_bytes);
    let bytes = padded.lay_out(blocks);
    check(Source::Bytes(&bytes, padded.layout));
    check(Source::Buffer(TexelCopyBufferInfo {
        buffer: &gpu.buffer(&bytes, BufferUsages::STORAGE),
        layout: padded.layout,
    }));

    // One block of margin on the left.
    let with_margin: Vec<u8> = blocks
        .chunks(padded.row_bytes)
        .flat_map(|row| [&row[..block_bytes as usize], row].concat())
        .collect();
    let format = if block_bytes == 8 { TextureFormat::Rg32Uint } else { TextureFormat::Rgba32Uint };
    let texture =
        gpu.texture(format, [across + 1, down, layout.layer_count()], TextureUsages::COPY_SRC, &with_margin);
    check(Source::Texture(TexelCopyTextureInfo {
        origin: wgpu::Origin3d { x: 1, y: 0, z: 0 },
        ..texture.as_image_copy()
    }));
}

pub fn record(gpu: &Gpu, layout: Layout, source: Source<'_>, target: Target<'_>, options: DecodeOptions) {
    let mut encoder = gpu.encoder();
    let size = extent([layout.width(), layout.height(), layout.layer_count()]);
    gpu.decoder.record(&mut encoder, layout.format(), source, target, size, options).unwrap();
    gpu.queue.submit([encoder.finish()]);
}

#[test]
fn every_source_decodes_into_a_buffer_and_nothing_else_is_written() {
    for gpu in [Gpu::phone(), Gpu::tiny()] {
        for (format, options) in codecs().into_iter().chain([
            (Format::Bc1, ASTC),
            (Format::Bc4Snorm, DEFAULT.output(Output::Eac)),
            (Format::Bc6hFloat, DEFAULT.output(Output::Rgb9e5)),
        ]) {
            let layout = Layout::new(format, 144, 36, Shape::D2Array(2), 1).unwrap();
            let blocks = noise(layout.compressed_bytes(), 1);
            let rows =
                if format.decoded_format(ColorSpace::Linear, options).is_compressed() { 9 } else { 36 };
            let padded = Padded::new(flat(format, 144, 1).decoded_bytes(options) as u32, rows, 32);
            let expected =
                padded.lay_out(&reference::decode(&from_blocks(layout, &blocks), options).unwrap());
            with_each_source(&gpu, layout, &blocks, |source| {
                let buffer = gpu.buffer(&vec![UNTOUCHED; expected.len()], READABLE);
                record(
                    &gpu,
                    layout,
                    source,
                    Target::Buffer(TexelCopyBufferInfo { buffer: &buffer, layout: padded.layout }),
                    options,
                );
                assert!(gpu.read_buffer(&buffer) == expected, "{format} {options:?}");
            });
        }
    }
}

#[test]
fn a_buffer_gets_whole_blocks_in_whole_spans() {
    let gpu = Gpu::phone();
    let blocks = noise(16, 1);
    let buffer = gpu.buffer(&[0; 16 * 4], READABLE);
    let target = Target::Buffer(TexelCopyBufferInfo { buffer: &buffer, layout: Default::default() });
    record(&gpu, flat(Format::Bc4Unorm, 5, 3), Source::Bytes(&blocks, Default::default()), target, DEFAULT);
    let rows: Vec<u8> = gpu.read_buffer(&buffer).chunks(16).flat_map(|span| &span[..8]).copied().collect();
    assert_eq!(rows, decode(&from_blocks(flat(Format::Bc4Unorm, 8, 4), &blocks)));
}

/// Decodes two layers of an odd size at an odd place in an atlas.
fn check_region(gpu: &Gpu, layout: Layout, blocks: &[u8], source: Source<'_>) {
    let (format, [width, height]) =
        (layout.format(), [layout.width(), layout.height()].map(|side| side as usize));
    let texel = crate::texel_bytes(format, DEFAULT) as usize;
    let mut expected = vec![UNTOUCHED; 300 * 40 * 3 * texel];
    let atlas = gpu.texture(
        format.decoded_format(ColorSpace::Linear, DEFAULT),
        [300, 40, 3],
        TextureUsages::COPY_SRC,
        &expected,
    );
    let origin = wgpu::Origin3d { x: 7, y: 2, z: 1 };
    record(
        gpu,
        layout,
        source,
        Target::Texture(TexelCopyTextureInfo { origin, ..atlas.as_image_copy() }),
        DEFAULT,
    );

    for (row, texels) in decode(&from_blocks(layout, blocks)).chunks(width * texel).enumerate() {
        let y = (1 + row / height) * 40 + 2 + row % height;
        expected[(y * 300 + 7) * texel..][..texels.len()].copy_from_slice(texels);
    }
    assert!(gpu.read_texture(&atlas) == expected, "{format}");
}

#[test]
fn every_source_decodes_into_a_region_and_nothing_else_is_written() {
    for format in [Format::Bc1, Format::Bc4Unorm, Format::Bc5Unorm, Format::Bc7] {
        let layout = Layout::new(format, 275, 22, Shape::D2Array(2), 1).unwrap();
        let blocks = noise(layout.compressed_bytes(), 1);
        for gpu in [Gpu::phone(), Gpu::tiny()] {
            with_each_source(&gpu, layout, &blocks, |source| check_region(&gpu, layout, &blocks, source));
        }
        check_region(&Gpu::webgl2(), layout, &blocks, Source::Bytes(&blocks, Default::default()));
    }
}

#[test]
fn a_region_can_be_turned_on_the_kernels_and_on_the_cpu() {
    let layout = flat(Format::Bc7, 27, 10);
    let blocks = noise(layout.compressed_bytes(), 1);
    let texels = decode(&from_blocks(layout, &blocks));
    for gpu in [Gpu::phone(), Gpu::webgl2()] {
        let texture =
            gpu.texture(wgpu::TextureFormat::Rgba8Unorm, [27, 10, 1], TextureUsages::COPY_SRC, &texels);
        let (source, target) =
            (Source::Bytes(&blocks, Default::default()), Target::Texture(texture.as_image_copy()));
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        let turned = bcn_wgpu::Decode::new(Format::Bc7, source, target, texture.size()).flip_texels(true);
        gpu.decoder.record_batch(&mut encoder, [turned]).unwrap();
        gpu.queue.submit([encoder.finish()]);
        assert!(gpu.read_texture(&texture) == crate::upside_down(&texels, 10));
    }
}

#[test]
fn many_decodes_in_many_encoders_survive_until_one_submit() {
    let gpu = Gpu::phone();
    let mut encoders = [gpu.encoder(), gpu.encoder()];
    let mut pending = Vec::new();
    for n in 0..40 {
        // The sizes grow, so the scratch buffers are replaced on the way.
        let layout = flat([Format::Bc1, Format::Bc7, Format::Bc3][n as usize % 3], 3 + 7 * n, 5 + 3 * n);
        let size = [layout.width(), layout.height(), 1];
        let blocks = noise(layout.compressed_bytes(), n.into());
        let texture = gpu.texture(
            TextureFormat::Rgba8UnormSrgb,
            size,
            TextureUsages::COPY_DST | TextureUsages::COPY_SRC,
            &[],
        );
        let (source, target) =
            (Source::Bytes(&blocks, Default::default()), Target::Texture(texture.as_image_copy()));
        gpu.decoder
            .record(&mut encoders[n as usize % 2], layout.format(), source, target, extent(size), DEFAULT)
            .unwrap();
        pending.push((texture, decode(&from_blocks(layout, &blocks))));
    }
    gpu.decoder.release_scratch();
    assert!(gpu.read_texture(&pending[0].0).iter().all(|&byte| byte == 0), "nothing runs before the submit");
    gpu.queue.submit(encoders.into_iter().rev().map(wgpu::CommandEncoder::finish));
    assert!(pending.iter().all(|(texture, expected)| gpu.read_texture(texture) == *expected));
}
