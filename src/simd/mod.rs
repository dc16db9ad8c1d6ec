//! Code that is compiled for several sets of vector instructions, and the choice among them at run time.
//!
//! Such code takes a token, `simd`, which proves that the CPU has its set. It gets those instructions only where it is
//! inlined into [`with_vectors`] or [`with_shuffles`]. So its functions force that, and it puts no vector arithmetic
//! into a closure, which a compiler may leave as a call.

pub(crate) mod fields;
#[cfg_attr(all(target_family = "wasm", not(target_feature = "simd128")), path = "one_lane.rs")]
pub(crate) mod lanes;

use fearless_simd::prelude::*;
use fearless_simd::{u8x16, u16x8};

/// The bytes of the widest vector in use, which is AVX2's. Each further set would be another copy of the code.
pub(crate) const WIDEST: usize = 32;

/// Evaluates an expression with the token of AVX2, or else of the vectors that every CPU of the target has.
macro_rules! with_vectors {
    ($simd:ident => $work:expr) => {
        $crate::simd::first_of!([as_avx2] $simd => $work, else {
            let $simd = $crate::simd::baseline();
            $crate::simd::apart!($simd => $work)
        })
    };
}

/// Evaluates an expression with the best token that has a byte shuffle. Without one, scalar code is far faster.
macro_rules! with_shuffles {
    ($simd:ident => $work:expr, else $scalar:expr) => {
        $crate::simd::first_of!([as_avx2, as_sse4_2] $simd => $work, else {
            if $crate::simd::BASELINE_HAS_SHUFFLES {
                let $simd = $crate::simd::baseline();
                $crate::simd::apart!($simd => $work)
            } else {
                $scalar
            }
        })
    };
}

/// Tries these sets of x86 in turn.
macro_rules! first_of {
    ([$($set:ident),*] $simd:ident => $work:expr, else $otherwise:expr) => {
        'found: {
            $(
                #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
                if let Some($simd) = $crate::simd::level().$set() {
                    break 'found $crate::simd::apart!($simd => $work);
                }
            )*
            let result = $otherwise;
            break 'found result;
        }
    };
}

/// Evaluates an expression in a function of its own, which has the instructions of this token.
macro_rules! apart {
    ($simd:ident => $work:expr) => {
        fearless_simd::Simd::vectorize(
            $simd,
            #[inline(always)]
            || $work,
        )
    };
}

/// An array of four, written out. `array::from_fn` would need a closure.
macro_rules! four {
    (|$at:ident| $item:expr) => {
        $crate::simd::written_out!($at in [0, 1, 2, 3] => $item)
    };
}

/// Like [`four`].
macro_rules! three {
    (|$at:ident| $item:expr) => {
        $crate::simd::written_out!($at in [0, 1, 2] => $item)
    };
}

/// Like [`four`].
macro_rules! two {
    (|$at:ident| $item:expr) => {
        $crate::simd::written_out!($at in [0, 1] => $item)
    };
}

macro_rules! written_out {
    ($at:ident in [$($place:literal),*] => $item:expr) => {
        [$({ let $at: usize = $place; $item }),*]
    };
}

pub(crate) use {apart, first_of, four, three, two, with_shuffles, with_vectors, written_out};

pub(crate) const BASELINE_HAS_SHUFFLES: bool = cfg!(any(
    all(target_arch = "aarch64", target_feature = "neon"),
    all(target_arch = "wasm32", target_feature = "simd128")
));

/// Without shuffles, `fearless_simd` also counts bits and drops signs lane by lane.
#[inline(always)]
#[allow(dead_code, reason = "`one_lane` has no use for it")]
pub(crate) fn has_shuffles<S: Simd>(_simd: S) -> bool {
    cfg_select! {
        any(target_arch = "x86", target_arch = "x86_64") => _simd.level().as_sse4_2().is_some(),
        _ => BASELINE_HAS_SHUFFLES,
    }
}

/// The token of what every CPU of the target has.
#[inline(always)]
pub(crate) fn baseline() -> impl Simd {
    cfg_select! {
        all(any(target_arch = "x86", target_arch = "x86_64"), target_feature = "sse2") => {
            fearless_simd::Level::baseline().as_sse2().unwrap()
        }
        all(target_arch = "aarch64", target_feature = "neon") => fearless_simd::Level::baseline().as_neon().unwrap(),
        all(target_arch = "wasm32", target_feature = "simd128") => fearless_simd::Level::baseline().as_wasm_simd128().unwrap(),
        _ => fearless_simd::Fallback::new(),
    }
}

#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
#[inline(always)]
pub(crate) fn level() -> fearless_simd::Level {
    #[cfg(test)]
    if let Some(level) = tests::LEVEL.get() {
        return level;
    }
    fearless_simd::Level::new()
}

/// The same bytes in each 16 of a vector.
#[inline(always)]
pub(crate) fn bytes<S: Simd>(simd: S, values: [u8; 16]) -> S::u8s {
    S::u8s::block_splat(u8x16::load_array(simd, values))
}

/// The same lanes in each 16 bytes of a vector.
#[inline(always)]
pub(crate) fn shorts<S: Simd>(simd: S, values: [u16; 8]) -> S::u16s {
    S::u16s::block_splat(u16x8::load_array(simd, values))
}

/// A byte shuffle. Each byte of `places` picks one of the 16 that lie with it in `table`.
#[inline(always)]
pub(crate) fn shuffle<S: Simd, V: SimdBase<S>>(table: V, places: V::ByteVector) -> V {
    table.swizzle_dyn_within_blocks(places)
}

/// Bits 16 and up of each product.
#[inline(always)]
pub(crate) fn high_product<S: Simd>(values: S::i16s, factors: S::i16s) -> S::i16s {
    let (low, high) = values.widening_mul(factors);
    (low >> 16).saturating_narrow(high >> 16)
}

#[cfg(all(test, any(target_arch = "x86", target_arch = "x86_64")))]
pub(crate) mod tests {
    use fearless_simd::Level;

    thread_local! {
        /// What this thread uses in place of the CPU's best.
        pub(crate) static LEVEL: std::cell::Cell<Option<Level>> = const { std::cell::Cell::new(None) };
    }
}
