//! Blocks like those of pictures, with close endpoints and few indices. Transcoders have branches for such
//! blocks, which noise does not reach.

use std::array;

use super::{Random, join, put, put_bc6h_fields};
use crate::format::Format;
use crate::tables::{BC6H_MODES, BC7_MODES};

/// Six endpoints of four channels, in 16 bits. A format takes their top bits.
type Endpoints = [[u32; 4]; 6];

pub(super) fn smooth_block(format: Format, random: &mut Random) -> u128 {
    let ends = endpoints(random);
    let color = |random: &mut Random| {
        let [first, second] =
            [0, 1].map(|end| ends[end][0] >> 11 << 11 | ends[end][1] >> 10 << 5 | ends[end][2] >> 11);
        u64::from(first | second << 16) | indices(2, random) << 32
    };
    let ramp = |channel: usize, random: &mut Random| {
        u64::from(ends[0][channel] >> 8 | ends[1][channel] >> 8 << 8) | indices(3, random) << 16
    };
    match format {
        Format::Bc1 | Format::Bc1Rgb => color(random).into(),
        Format::Bc2 => {
            join(indices(4, random) | [0, 0xEEEE_EEEE_EEEE_EEEE][random.below(2) as usize], color(random))
        }
        Format::Bc3 => join(ramp(3, random), color(random)),
        Format::Bc4Unorm | Format::Bc4Snorm => ramp(0, random).into(),
        Format::Bc5Unorm | Format::Bc5Snorm => join(ramp(0, random), ramp(1, random)),
        Format::Bc6hUfloat | Format::Bc6hFloat => bc6h(&ends, random),
        Format::Bc7 => bc7(&ends, random),
    }
}

/// Colours that differ in brightness, in tint and by noise, each by its own order of magnitude.
fn endpoints(random: &mut Random) -> Endpoints {
    let [brightness_bits, tint_bits, noise_bits, alpha_bits] = [(); 4].map(|()| 6 + random.below(11));
    let grey = random.below(1 << 16) >> [0, 0, 0, 6][random.below(4) as usize];
    let alpha = [0xFFFF, random.below(1 << 16)][random.below(2) as usize];
    let mut near =
        |value: u32, bits: u32| (value + random.below(1 << bits)).saturating_sub(1 << bits >> 1).min(0xFFFF);
    let [red, green, blue] = [(); 3].map(|()| near(grey, tint_bits));
    array::from_fn(|_| {
        let gain = near(0x8000, brightness_bits);
        let [red, green, blue] =
            [red, green, blue].map(|value| near((value * gain) >> 15, noise_bits.min(tint_bits)));
        [red, green, blue, near(alpha, alpha_bits)]
    })
}

/// Sixteen of `bits` bits, drawn from one to eight values.
fn indices(bits: u32, random: &mut Random) -> u64 {
    let (values, count) = (random.next(), [1, 2, 2, 3, 3, 4, 8, 8][random.below(8) as usize]);
    (0..16).fold(0, |indices, _| indices << bits | values >> (8 * random.below(count)) & ((1 << bits) - 1))
}

fn bc6h(ends: &Endpoints, random: &mut Random) -> u128 {
    let mode = &BC6H_MODES[random.below(14) as usize];
    let mut block = random.block();
    put_bc6h_fields(&mut block, mode, |channel, endpoint| {
        let [base, value] = [0, endpoint].map(|end| ends[end][channel] >> (16 - mode.base_bits));
        if mode.transformed && endpoint > 0 { value.wrapping_sub(base) } else { value }
    });
    block
}

fn bc7(ends: &Endpoints, random: &mut Random) -> u128 {
    let number = random.below(8);
    let mode = &BC7_MODES[number as usize];
    let mut block = random.block();
    put(&mut block, 0, number + 1, 1 << number);
    let mut position = number + 1 + mode.partition_bits + mode.rotation_bits + mode.selector_bits;
    for (channel, bits) in
        [mode.color_bits, mode.color_bits, mode.color_bits, mode.alpha_bits].into_iter().enumerate()
    {
        for end in &ends[..2 * mode.subsets as usize] {
            put(&mut block, position, bits, end[channel] >> (16 - bits));
            position += bits;
        }
    }
    block
}
