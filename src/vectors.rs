//! What the transcoders to ASTC need beyond `wide`. A vector has a lane for each texel or for each channel of one block.

use bytemuck::cast;
use wide::{i16x8, i16x16, i32x4, u8x16, u16x16, u32x4, u64x2};

/// All ones for each of these texels.
#[inline(always)]
pub(crate) fn texel_mask(texels: u32) -> i16x16 {
    const BITS: i16x16 =
        u16x16::from_array([1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768])
            .cast_signed();
    (i16x16::splat(texels as i16) & BITS).simd_eq(BITS)
}

#[inline(always)]
pub(crate) fn widen(bytes: u8x16) -> i16x16 {
    cast([i16x8::from_u8x16_low(bytes), i16x8::from_u8x16_high(bytes)])
}

/// The values are from 0 to 255.
#[inline(always)]
pub(crate) fn narrow(values: i16x16) -> u8x16 {
    let [low, high] = cast(values);
    u8x16::narrow_i16x8(low, high)
}

/// Bits 16 and up of each product. All factors count as unsigned.
#[inline(always)]
pub(crate) fn high_product(values: i16x16, factor: u32) -> i16x16 {
    values.cast_unsigned().mul_keep_high(u16x16::splat(factor as u16)).cast_signed()
}

/// Four sums of products, which together are the dot product.
#[inline(always)]
pub(crate) fn products(a: i16x16, b: i16x16) -> i32x4 {
    let [low, high]: [i32x4; 2] = cast(a.dot(b));
    low + high
}

/// The sum of each vector's lanes.
#[inline(always)]
pub(crate) fn totals([a, b, c, d]: [i32x4; 4]) -> i32x4 {
    let first: u64x2 = cast(a.interleave_low(b) + a.interleave_high(b));
    let second: u64x2 = cast(c.interleave_low(d) + c.interleave_high(d));
    cast::<_, i32x4>(first.interleave_low(second)) + cast::<_, i32x4>(first.interleave_high(second))
}

/// An array of four, written out. `array::from_fn` would do, but compilers leave its calls in a hot loop.
#[inline(always)]
pub(crate) fn four<T>(make: impl Fn(usize) -> T) -> [T; 4] {
    [make(0), make(1), make(2), make(3)]
}

/// The largest lane. `wide`'s own reductions go lane by lane in wasm.
#[inline(always)]
fn largest_short(values: i16x8) -> i16 {
    let fold = |values: i16x8, turned: u32x4| values.max(cast(turned));
    let fours = fold(values, cast::<_, u32x4>(values).shuffle_consts::<2, 3, 0, 1>());
    let twos = fold(fours, cast::<_, u32x4>(fours).shuffle_consts::<1, 0, 3, 2>());
    twos.to_array()[0].max(twos.to_array()[1])
}

#[inline(always)]
pub(crate) fn largest_of_texels(values: i16x16) -> i16 {
    let [low, high]: [i16x8; 2] = cast(values);
    largest_short(low.max(high))
}

#[inline(always)]
pub(crate) fn total(values: i32x4) -> i32 {
    let twos = values + values.shuffle_consts::<2, 3, 0, 1>();
    (twos + twos.shuffle_consts::<1, 0, 3, 2>()).to_array()[0]
}
