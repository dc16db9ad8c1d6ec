//! Blocks that cover every mode of a format, and every branch of its kernels.

mod smooth;

use crate::format::Format;
use crate::image::Image;
use crate::layout::Layout;
use crate::packing::Placement;
use crate::tables::{BC6H_MODES, BC6H_RESERVED_CODES, BC6H_SHAPE_POSITION, BC7_MODES, Bc6hMode};

const RANDOM_BLOCKS: usize = 8192;

/// Each BC6H and BC7 combination gets a run of at least this many blocks.
const RUN: usize = 16;

/// An image of test blocks, the same for the same seed. It holds:
///
/// - BC1-BC5: every endpoint pair of each colour channel and of each ramp, with every index.
/// - BC6H: every mode and shape, with boundary endpoints and deltas that wrap, and the reserved modes.
/// - BC7: every mode, shape, rotation and selector, and the reserved mode.
/// - Random blocks, with the modes evenly mixed.
pub fn test_image(format: Format, seed: u64) -> Image<'static> {
    to_image(format, test_blocks(format, &mut Random(seed), 1), 256)
}

/// What a kernel is checked on before its first use: a sample of [`test_image`] that still has every mode and
/// shape, and blocks like those of pictures. They reach every branch of the kernels, and may change
/// between releases. [`ExpectedOutput`](crate::plan::ExpectedOutput) judges the result.
pub fn check_image(format: Format) -> Image<'static> {
    const SMOOTH_BLOCKS: usize = 1024;
    let random = &mut Random(0);
    let stride = if format.is_ramps() || format == Format::Bc3 { 127 } else { 31 };
    let mut blocks = rare_blocks(format);
    blocks.extend(test_blocks(format, random, stride));
    blocks.extend((0..SMOOTH_BLOCKS).map(|_| smooth::smooth_block(format, random)));
    // An odd width ends inside a workgroup, and inside a span.
    to_image(format, blocks, 61)
}

/// Found by a search among generated blocks, for ways through the transcoders that thousands of others miss.
fn rare_blocks(format: Format) -> Vec<u128> {
    match format {
        // Two partitions, of which the first or the second is opaque and so takes endpoints without alpha.
        Format::Bc2 => {
            vec![0x3877_202B_804B_4B70_FFFF_FFFF_FFFF_FF7E, 0x89CA_4C79_18E8_881E_FFBF_FEFF_7FFF_FFFF]
        }
        // Its endpoints cannot be put in order at first, and are tried again.
        Format::Bc3 => vec![0x7FE8_A50D_7394_845F_1664_E25E_69A0_172B],
        // Its alphas reach both 0 and 255.
        Format::Bc7 => vec![0xE4E4_3636_6DB2_4F93_FC02_B539_C71A_4D20],
        _ => Vec::new(),
    }
}

fn to_image(format: Format, blocks: Vec<u128>, across: usize) -> Image<'static> {
    let rows = blocks.len().div_ceil(across);
    let mut bytes = Vec::new();
    for block in blocks.iter().cycle().take(rows * across) {
        bytes.extend_from_slice(&block.to_le_bytes()[..format.block_bytes() as usize]);
    }
    let layout = Layout::flat(format, [4 * across as u32, 4 * rows as u32]);
    Image::from_levels(bytes.into(), layout, vec![Placement::tight(&layout, 0, 0)], Default::default())
}

fn join(low: u64, high: u64) -> u128 {
    u128::from(low) | u128::from(high) << 64
}

/// A block of 8 bytes is the low half of its number. Of each series, about one in `stride` is made.
fn test_blocks(format: Format, random: &mut Random, stride: usize) -> Vec<u128> {
    let mut blocks: Vec<u128> = match format {
        Format::Bc1 | Format::Bc1Rgb => colors(random, stride).into_iter().map(u128::from).collect(),
        Format::Bc2 => colors(random, stride).into_iter().map(|color| join(random.next(), color)).collect(),
        Format::Bc3 => {
            let colors = colors(random, stride).into_iter().cycle();
            ramps(random, stride).into_iter().zip(colors).map(|(alpha, color)| join(alpha, color)).collect()
        }
        Format::Bc4Unorm | Format::Bc4Snorm => ramps(random, stride).into_iter().map(u128::from).collect(),
        Format::Bc5Unorm | Format::Bc5Snorm => {
            // An odd multiplier shuffles the pairs, so that the two ramps meet in every combination of modes.
            let (reds, greens) = (ramps(random, stride), ramps(random, stride));
            (0..reds.len()).map(|at| join(reds[at], greens[at * 40_503 % greens.len()])).collect()
        }
        Format::Bc6hUfloat | Format::Bc6hFloat => bc6h(random, stride),
        Format::Bc7 => bc7(random, stride),
    };
    blocks.extend((0..RANDOM_BLOCKS / stride).map(|at| {
        let mut block = random.block();
        if format.is_bc6h() {
            let mode = &BC6H_MODES[at % BC6H_MODES.len()];
            put(&mut block, 0, mode.code_bits(), mode.code);
        } else if format == Format::Bc7 {
            let mode = (at % BC7_MODES.len()) as u32;
            put(&mut block, 0, mode + 1, 1 << mode);
        }
        block
    }));
    blocks
}

fn colors(random: &mut Random, stride: usize) -> Vec<u64> {
    let mut blocks = Vec::new();
    for (shift, bits) in [(11, 5), (5, 6), (0, 5)] {
        let largest = (1u64 << bits) - 1;
        let others = 0xFFFF & !(largest << shift);
        for (a, b) in (0..=largest).flat_map(|a| (0..=largest).map(move |b| (a, b))).step_by(stride) {
            // The other channels put the pair in both palettes, as far as they can.
            let (high, low) = ((random.next() | 0x8400) & others, random.next() & 0x7BFF & others);
            for (rest0, rest1) in [(high, low), (low, high)] {
                let indices = (random.next() as u32 & !0xFF | 0b11_10_01_00).rotate_left(2 * (a + b) as u32);
                blocks.push((a << shift | rest0) | (b << shift | rest1) << 16 | u64::from(indices) << 32);
            }
        }
    }
    // Equal endpoints, which the loop above never makes.
    blocks.extend([0, 0xFFFF, 0x8410, 0x1234].map(|color| color | color << 16 | 0xE4E4_E4E4 << 32));
    blocks
}

fn ramps(random: &mut Random, stride: usize) -> Vec<u64> {
    const EVERY_INDEX: u64 = 0o7654_3210;
    let ramp = |endpoints: u64| {
        let others = random.next() & 0xFF_FFFF;
        let indices =
            if random.next() & 1 == 0 { EVERY_INDEX | others << 24 } else { others | EVERY_INDEX << 24 };
        endpoints | indices << 16
    };
    (0..=0xFFFF).step_by(stride).map(ramp).collect()
}

fn bc6h(random: &mut Random, stride: usize) -> Vec<u128> {
    let mut blocks = Vec::new();
    for mode in &BC6H_MODES {
        // A mode with one region has no shape, and gets as many blocks with other indices.
        let cases = (0..32 * 64).step_by(stride);
        blocks.extend(cases.map(|at| bc6h_block(mode, at as u32 / 64, at % 64, random)));
    }
    for code in BC6H_RESERVED_CODES {
        blocks.extend((0..RUN).step_by(stride).map(|_| random.block() & !31 | u128::from(code)));
    }
    blocks
}

/// Pairs each of eight boundary values of the base with each of eight of the other endpoints.
fn bc6h_block(mode: &Bc6hMode, shape: u32, case: usize, random: &mut Random) -> u128 {
    let boundary = |bits: u32, which: usize| {
        let (half, all_ones) = (1 << (bits - 1), (1 << bits) - 1);
        [0, 1, half - 2, half - 1, half, half + 1, all_ones - 1, all_ones][which % 8]
    };
    let mut block = random.block();
    put_bc6h_fields(&mut block, mode, |channel, endpoint| match endpoint {
        0 => boundary(mode.base_bits, case + 3 * channel),
        other => boundary(mode.other_bits[channel], case / 8 + channel + 3 * other),
    });
    if mode.regions == 2 {
        put(&mut block, BC6H_SHAPE_POSITION, 5, shape);
    }
    block
}

/// Writes the mode, and `value` of each channel and endpoint.
fn put_bc6h_fields(block: &mut u128, mode: &Bc6hMode, value: impl Fn(usize, usize) -> u32) {
    put(block, 0, mode.code_bits(), mode.code);
    for field in &mode.fields {
        let value = value(field.channel, field.endpoint);
        for bit in 0..16 {
            if let Some(position) = field.position_of(bit) {
                put(block, position, 1, value >> bit & 1);
            }
        }
    }
}

fn bc7(random: &mut Random, stride: usize) -> Vec<u128> {
    let mut blocks = Vec::new();
    for (number, mode) in (0..).zip(&BC7_MODES) {
        let header_bits = mode.partition_bits + mode.rotation_bits + mode.selector_bits;
        for header in 0..1 << header_bits {
            // A sample takes other cases for each header, and misses no header.
            let stride = stride.min(RUN);
            for case in (header as usize % stride..(RUN * 64) >> header_bits).step_by(stride) {
                let mut block = match case {
                    0 => 0,
                    1 => u128::MAX,
                    // Endpoints near the two ends of their range.
                    2 => random.block() & random.block() & random.block(),
                    3 => random.block() | random.block() | random.block(),
                    _ => random.block(),
                };
                put(&mut block, 0, number + 1, 1 << number);
                put(&mut block, number + 1, header_bits, header);
                blocks.push(block);
            }
        }
    }
    blocks.extend((0..RUN).map(|_| random.block() & !0xFF));
    blocks
}

// Inlined, this and `Random::next` add a kilobyte to every gzipped wasm build.
#[inline(never)]
fn put(block: &mut u128, position: u32, bits: u32, value: u32) {
    *block = *block & !(((1 << bits) - 1) << position) | u128::from(value) << position;
}

/// SplitMix64. It is ours so that a seed in a report names the same blocks in every build.
struct Random(u64);

impl Random {
    #[inline(never)]
    fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        mixed ^ mixed >> 31
    }

    fn below(&mut self, bound: u32) -> u32 {
        self.next() as u32 % bound
    }

    fn block(&mut self) -> u128 {
        u128::from(self.next()) << 64 | u128::from(self.next())
    }
}
