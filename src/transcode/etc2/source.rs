//! Either source of colours. A kernel is built with one of them, and here both share one copy of the fits.

use fearless_simd::Simd;

use super::measures::{Group, Moments};
use super::palette::FourColors;
use super::texels::AnyColors;
use crate::simd::lanes::Lanes;

#[allow(clippy::large_enum_variant, reason = "there is one, on the stack")]
pub(super) enum ColorSource<S: Simd> {
    Four(FourColors<S>),
    Any(AnyColors<S>),
}

macro_rules! forward {
    ($(fn $name:ident($($argument:ident: $kind:ty),*) -> $result:ty;)*) => {$(
        #[cfg_attr(inlines_vectors, inline(always))]
        pub fn $name(&self, $($argument: $kind),*) -> $result {
            match self {
                Self::Four(colors) => colors.$name($($argument),*),
                Self::Any(colors) => colors.$name($($argument),*),
            }
        }
    )*};
}

impl<S: Simd> ColorSource<S> {
    forward! {
        fn holes_of() -> Lanes<S>;
        fn is_flat() -> Lanes<S>;
        fn cuts_of() -> [Lanes<S>; 3];
        fn group_of(texels: Lanes<S>) -> Group<S>;
        fn moments_of() -> Moments<S>;
        fn brighter_than(limit: Lanes<S>) -> Lanes<S>;
    }
}
