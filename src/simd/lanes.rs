//! A vector in which each lane works on a block of its own, as a GPU's invocations do.

use std::ops::{Add, BitAnd, BitOr, BitXor, Mul, Neg, Not, Shl, Shr, Sub};

use fearless_simd::i16x8;
use fearless_simd::prelude::*;

use super::{WIDEST, has_shuffles, high_product, shuffle, two};

/// The most lanes of any CPU.
pub(crate) const MOST_LANES: usize = WIDEST / 2;

/// A signed number of 16 bits in each lane. A condition is all ones where it holds, and 0 elsewhere.
#[derive(Clone, Copy)]
pub(crate) struct Lanes<S: Simd>(S::i16s);

/// A signed number of 32 bits for each of those lanes.
#[derive(Clone, Copy)]
pub(crate) struct Sums<S: Simd>([S::i32s; 2]);

/// Whether sums are kept as the even lanes and the odd ones, and not as the lower half and the upper. x86 multiplies
/// those without a shuffle.
const SUMS_ALTERNATE: bool = cfg!(any(target_arch = "x86", target_arch = "x86_64"));

/// Lanes, or one number for all of them.
pub(crate) trait Operand<S: Simd>: Copy {
    fn vector(self, simd: S) -> S::i16s;
}

impl<S: Simd> Operand<S> for Lanes<S> {
    #[inline(always)]
    fn vector(self, _: S) -> S::i16s {
        self.0
    }
}

impl<S: Simd> Operand<S> for i16 {
    #[inline(always)]
    fn vector(self, simd: S) -> S::i16s {
        S::i16s::splat(simd, self)
    }
}

macro_rules! operators {
    ($($name:ident $method:ident),*) => {$(
        impl<S: Simd, Other: Operand<S>> $name<Other> for Lanes<S> {
            type Output = Self;

            #[cfg_attr(inlines_vectors, inline(always))]
            fn $method(self, other: Other) -> Self {
                Self(self.0.$method(other.vector(self.simd())))
            }
        }
    )*};
}

macro_rules! shifts {
    ($($name:ident $method:ident),*) => {$(
        impl<S: Simd> $name<u32> for Lanes<S> {
            type Output = Self;

            #[cfg_attr(inlines_vectors, inline(always))]
            fn $method(self, by: u32) -> Self {
                Self(self.0.$method(by))
            }
        }
    )*};
}

macro_rules! signs {
    ($($name:ident $method:ident),*) => {$(
        impl<S: Simd> $name for Lanes<S> {
            type Output = Self;

            #[cfg_attr(inlines_vectors, inline(always))]
            fn $method(self) -> Self {
                Self(self.0.$method())
            }
        }
    )*};
}

macro_rules! comparisons {
    ($($name:ident $method:ident),*) => {$(
        #[cfg_attr(inlines_vectors, inline(always))]
        pub fn $name(self, other: impl Operand<S>) -> Self {
            Self(self.0.$method(other.vector(self.simd())).to_vector())
        }
    )*};
}

operators!(Add add, Sub sub, Mul mul, BitAnd bitand, BitOr bitor, BitXor bitxor);
shifts!(Shl shl, Shr shr);
signs!(Neg neg, Not not);

impl<S: Simd> Lanes<S> {
    pub const COUNT: usize = S::i16s::LEN;

    /// Each lane gets the four little-endian words of its own 8 bytes.
    #[cfg_attr(inlines_vectors, inline(always))]
    pub fn load(simd: S, blocks: &[[u8; 8]]) -> [Self; 4] {
        let bytes = &blocks.as_flattened()[..8 * Self::COUNT];
        let [[a, b], [c, d]] = two!(|half| two!(|at| {
            S::u8s::from_slice(simd, &bytes[(2 * half + at) * S::u8s::LEN..][..S::u8s::LEN])
                .bitcast::<S::i16s>()
        }));
        let ((first_even, first_odd), (second_even, second_odd)) = (a.deinterleave(b), c.deinterleave(d));
        let ((w, y), (x, z)) = (first_even.deinterleave(second_even), first_odd.deinterleave(second_odd));
        [Self(w), Self(x), Self(y), Self(z)]
    }

    /// The reverse of [`Self::load`], for big-endian words.
    #[cfg_attr(inlines_vectors, inline(always))]
    pub fn store_big_endian([w, x, y, z]: [Self; 4], blocks: &mut [[u8; 8]]) {
        let (even, odd) = (w.0.interleave(y.0), x.0.interleave(z.0));
        let ((a, b), (c, d)) = (even.0.interleave(odd.0), even.1.interleave(odd.1));
        for (words, place) in
            [a, b, c, d].into_iter().zip(blocks.as_flattened_mut().chunks_exact_mut(S::u8s::LEN))
        {
            (Self(words) << 8 | Self(words).shift_down(8)).0.to_bytes().store_slice(place);
        }
    }

    #[inline(always)]
    pub fn splat(simd: S, value: i16) -> Self {
        Self(value.vector(simd))
    }

    #[inline(always)]
    fn simd(self) -> S {
        self.0.token()
    }

    /// As many lanes, which all have this value.
    #[inline(always)]
    pub fn filled(self, value: i16) -> Self {
        Self::splat(self.simd(), value)
    }

    comparisons!(eq simd_eq, gt simd_gt, lt simd_lt);

    /// Where this condition holds, the first.
    #[cfg_attr(inlines_vectors, inline(always))]
    pub fn select(self, first: impl Operand<S>, second: impl Operand<S>) -> Self {
        Self(S::mask16s::from_vector(self.0).select(first.vector(self.simd()), second.vector(self.simd())))
    }

    #[cfg_attr(inlines_vectors, inline(always))]
    pub fn min(self, other: impl Operand<S>) -> Self {
        Self(self.0.min(other.vector(self.simd())))
    }

    #[cfg_attr(inlines_vectors, inline(always))]
    pub fn max(self, other: impl Operand<S>) -> Self {
        Self(self.0.max(other.vector(self.simd())))
    }

    #[cfg_attr(inlines_vectors, inline(always))]
    pub fn abs(self) -> Self {
        if has_shuffles(self.simd()) { Self(self.0.abs()) } else { self.max(-self) }
    }

    #[cfg_attr(inlines_vectors, inline(always))]
    pub fn count_ones(self) -> Self {
        if has_shuffles(self.simd()) {
            return Self(self.0.count_ones());
        }
        // The bits are added in twos, in fours and in eights, and a product then adds the two bytes.
        let twos = self - (self >> 1 & 0x5555);
        let fours = (twos & 0x3333) + (twos >> 2 & 0x3333);
        (((fours + (fours >> 4)) & 0x0F0F) * 0x0101) >> 8
    }

    /// The entry whose number each lane has.
    #[cfg_attr(inlines_vectors, inline(always))]
    pub fn look_up(self, entries: &[i16; 8]) -> Self {
        if !has_shuffles(self.simd()) {
            return (0..)
                .zip(entries)
                .fold(self.filled(0), |found, (at, &entry)| found | self.eq(at) & entry);
        }
        let entries = S::i16s::block_splat(i16x8::load_array_ref(self.simd(), entries));
        // The places of an entry's two bytes: twice its number, and one more.
        Self(shuffle(entries, (self * 0x0202 + i16::from_ne_bytes([0, 1])).0.to_bytes()))
    }

    /// With zeros from above.
    #[cfg_attr(inlines_vectors, inline(always))]
    pub fn shift_down(self, by: u32) -> Self {
        Self((self.0.cast_unsigned() >> by).cast_signed())
    }

    /// Times `share / 2^16`, rounded down.
    #[cfg_attr(inlines_vectors, inline(always))]
    pub fn scaled(self, share: impl Operand<S>) -> Self {
        Self(high_product::<S>(self.0, share.vector(self.simd())))
    }

    /// Rounded toward 0. No CPU divides vectors of integers, and floats give the same for numbers so small.
    #[cfg_attr(inlines_vectors, inline(always))]
    pub fn divided(self, divisors: Self) -> Self {
        let (dividends, divisors): ([_; 2], [_; 2]) = (self.0.widen().into(), divisors.0.widen().into());
        let [low, high]: [S::i32s; 2] =
            two!(|at| (dividends[at].to_float::<S::f32s>() / divisors[at].to_float::<S::f32s>()).to_int());
        Self(low.saturating_narrow(high))
    }

    /// The whole product.
    #[cfg_attr(inlines_vectors, inline(always))]
    pub fn times(self, other: Self) -> Sums<S> {
        if SUMS_ALTERNATE {
            let evens = self.0 & even_lanes(self.simd());
            Sums([evens.pairwise_dot_product(other.0), (self.0 ^ evens).pairwise_dot_product(other.0)])
        } else {
            Sums(self.0.widening_mul(other.0).into())
        }
    }

    /// For each lane, a sum that no other exceeds.
    #[inline(always)]
    pub fn largest_sums(self) -> Sums<S> {
        Sums([S::i32s::splat(self.simd(), i32::MAX); 2])
    }
}

#[inline(always)]
fn even_lanes<S: Simd>(simd: S) -> S::i16s {
    S::i32s::splat(simd, 0xFFFF).bitcast()
}

impl<S: Simd> Sums<S> {
    #[cfg_attr(inlines_vectors, inline(always))]
    pub fn lt(self, other: Self) -> Lanes<S> {
        let [first, second] = two!(|at| self.0[at].simd_lt(other.0[at]));
        if SUMS_ALTERNATE {
            let is_even = S::mask16s::from_vector(even_lanes(self.0[0].token()));
            Lanes(is_even.select(first.to_vector().bitcast::<S::i16s>(), second.to_vector().bitcast()))
        } else {
            Lanes(first.narrow(second).to_vector())
        }
    }

    #[cfg_attr(inlines_vectors, inline(always))]
    pub fn min(self, other: Self) -> Self {
        Self(two!(|at| self.0[at].min(other.0[at])))
    }

    /// Where the condition holds, a sum that no other exceeds.
    #[cfg_attr(inlines_vectors, inline(always))]
    pub fn largest_where(self, condition: Lanes<S>) -> Self {
        // All ones in 32 bits, where it holds.
        let masks = condition.times(condition.filled(1));
        Self(two!(
            |at| S::mask32s::from_vector(masks.0[at]).select(condition.largest_sums().0[at], self.0[at])
        ))
    }
}

impl<S: Simd> Add for Sums<S> {
    type Output = Self;

    #[cfg_attr(inlines_vectors, inline(always))]
    fn add(self, other: Self) -> Self {
        Self(two!(|at| self.0[at] + other.0[at]))
    }
}

impl<S: Simd> Shr<u32> for Sums<S> {
    type Output = Self;

    #[cfg_attr(inlines_vectors, inline(always))]
    fn shr(self, by: u32) -> Self {
        Self(two!(|at| self.0[at] >> by))
    }
}
