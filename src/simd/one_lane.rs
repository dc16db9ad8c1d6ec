//! `lanes` for wasm without SIMD, with a single lane. Eight lanes, spelled out, would be slower and far larger.

use std::marker::PhantomData;
use std::ops::{Add, BitAnd, BitOr, BitXor, Mul, Neg, Not, Shl, Shr, Sub};

/// With two, a block can wait for its equal neighbours.
pub(crate) const MOST_LANES: usize = 2;

#[derive(Clone, Copy)]
pub(crate) struct Lanes<S>(i16, PhantomData<S>);

#[derive(Clone, Copy)]
pub(crate) struct Sums<S>(i32, PhantomData<S>);

pub(crate) trait Operand<S>: Copy {
    fn value(self) -> i16;
}

impl<S: Copy> Operand<S> for Lanes<S> {
    fn value(self) -> i16 {
        self.0
    }
}

impl<S> Operand<S> for i16 {
    fn value(self) -> i16 {
        self
    }
}

fn lane<S>(value: i16) -> Lanes<S> {
    Lanes(value, PhantomData)
}

fn condition<S>(holds: bool) -> Lanes<S> {
    lane(-i16::from(holds))
}

fn sum<S>(value: i32) -> Sums<S> {
    Sums(value, PhantomData)
}

macro_rules! operators {
    ($($name:ident $method:ident $of_numbers:ident),*) => {$(
        impl<S, Other: Operand<S>> $name<Other> for Lanes<S> {
            type Output = Self;

            fn $method(self, other: Other) -> Self {
                lane(self.0.$of_numbers(other.value()))
            }
        }
    )*};
}

macro_rules! shifts_and_signs {
    ($($kind:ident: $name:path, $method:ident($($by:ident)?) $of_numbers:ident;)*) => {$(
        impl<S> $name for $kind<S> {
            type Output = Self;

            fn $method(self $(, $by: u32)?) -> Self {
                Self(self.0.$of_numbers($($by)?), PhantomData)
            }
        }
    )*};
}

operators!(Add add wrapping_add, Sub sub wrapping_sub, Mul mul wrapping_mul);
operators!(BitAnd bitand bitand, BitOr bitor bitor, BitXor bitxor bitxor);
shifts_and_signs! {
    Lanes: Shl<u32>, shl(by) shl;
    Lanes: Shr<u32>, shr(by) shr;
    Sums: Shr<u32>, shr(by) shr;
    Lanes: Neg, neg() wrapping_neg;
    Lanes: Not, not() not;
}

impl<S: Copy> Lanes<S> {
    pub const COUNT: usize = 1;

    pub fn load(_: S, blocks: &[[u8; 8]]) -> [Self; 4] {
        bytemuck::cast::<_, [i16; 4]>(blocks[0]).map(lane)
    }

    pub fn store_big_endian(words: [Self; 4], blocks: &mut [[u8; 8]]) {
        blocks[0] = bytemuck::cast(words.map(|word| word.0.to_be_bytes()));
    }

    pub fn splat(_: S, value: i16) -> Self {
        lane(value)
    }

    pub fn filled(self, value: i16) -> Self {
        lane(value)
    }

    pub fn eq(self, other: impl Operand<S>) -> Self {
        condition(self.0 == other.value())
    }

    pub fn gt(self, other: impl Operand<S>) -> Self {
        condition(self.0 > other.value())
    }

    pub fn lt(self, other: impl Operand<S>) -> Self {
        condition(self.0 < other.value())
    }

    pub fn select(self, first: impl Operand<S>, second: impl Operand<S>) -> Self {
        lane(if self.0 != 0 { first.value() } else { second.value() })
    }

    pub fn min(self, other: impl Operand<S>) -> Self {
        lane(self.0.min(other.value()))
    }

    pub fn max(self, other: impl Operand<S>) -> Self {
        lane(self.0.max(other.value()))
    }

    pub fn abs(self) -> Self {
        lane(self.0.wrapping_abs())
    }

    pub fn count_ones(self) -> Self {
        lane(self.0.count_ones() as i16)
    }

    pub fn look_up(self, entries: &[i16; 8]) -> Self {
        lane(entries[self.0 as usize % 8])
    }

    pub fn shift_down(self, by: u32) -> Self {
        lane((self.0.cast_unsigned() >> by).cast_signed())
    }

    pub fn scaled(self, share: impl Operand<S>) -> Self {
        lane((self.times(lane(share.value())).0 >> 16) as i16)
    }

    pub fn divided(self, divisor: Self) -> Self {
        lane(self.0 / divisor.0)
    }

    pub fn times(self, other: Self) -> Sums<S> {
        sum(i32::from(self.0) * i32::from(other.0))
    }

    pub fn largest_sums(self) -> Sums<S> {
        sum(i32::MAX)
    }
}

impl<S> Sums<S> {
    pub fn lt(self, other: Self) -> Lanes<S> {
        condition(self.0 < other.0)
    }

    pub fn min(self, other: Self) -> Self {
        sum(self.0.min(other.0))
    }

    pub fn largest_where(self, condition: Lanes<S>) -> Self {
        sum(if condition.0 != 0 { i32::MAX } else { self.0 })
    }
}

impl<S> Add for Sums<S> {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        sum(self.0.wrapping_add(other.0))
    }
}
