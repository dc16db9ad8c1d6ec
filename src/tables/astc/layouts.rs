//! Where ASTC's HDR endpoint modes 7 and 11 keep their bits.
//!
//! Both store a line as the fields `a`, `c`, `b`, `B`, `d` and `D`, of which mode 7 has the first four.
//! The bright end is `a - (0, b, B)`, and the dark end is that less `c + (0, d, D)`. Each field has a
//! byte with its low five bits. The top three bits of that byte differ between layouts.

use std::array;
use std::sync::LazyLock;

use arrayvec::ArrayVec;

/// A field, and the byte that starts with it.
#[derive(Clone, Copy)]
pub(crate) struct Field {
    pub width: u32,
    /// The places of the byte's bits 7, 6 and 5 in the pool of high bits.
    pub sources: [u32; 3],
    /// The low bits of the byte that rounding may change.
    pub free_bits: u32,
}

pub(crate) struct HdrLayout {
    pub fields: [Field; 6],
    /// The bits that name this layout are `selector + (major channel << major_shift)`.
    pub selector: u32,
    pub major_shift: u32,
}

impl HdrLayout {
    /// The bits that a field can have, counted in a logarithm of 14.
    pub fn room(&self, field: usize) -> u32 {
        14 - self.fields[0].width + self.fields[field].width
    }
}

/// In the pool: where each field's bits from 5 up start, and last the selector.
pub(crate) const POOL_PLACES: [u32; 7] = [0, 7, 10, 13, 16, 19, 22];

/// Of mode 7, then of mode 11, from the most precise down.
pub(crate) const LAYOUTS_OF_CLASS: [std::ops::Range<usize>; 2] = [0..5, 5..13];

pub(crate) static HDR_LAYOUTS: LazyLock<[HdrLayout; 13]> = LazyLock::new(|| {
    // The widths of a, c, b and d; the selector; the top bits of each byte. `m` is the selector, and `aA`
    // and `aB` are bits 10 and 11 of `a`.
    [
        layout([11, 7, 5, 0], [0, 2], "m1 m0 a5, a6 c6 c5, m2 a9 a8, m3 a7 aA"),
        layout([11, 5, 6, 0], [1, 2], "m1 m0 a5, a6 aA a9, m2 a8 b5, m3 a7 B5"),
        layout([10, 8, 5, 0], [2, 2], "m1 m0 a5, c7 c6 c5, m2 a9 a8, m3 a7 a6"),
        layout([9, 7, 6, 0], [3, 2], "m1 m0 a5, a6 c6 c5, m2 a8 b5, m3 a7 B5"),
        layout([8, 6, 7, 0], [12, 0], "m1 m0 a5, a6 a7 c5, m2 b6 b5, m3 B6 B5"),
        layout([12, 7, 6, 6], [7, 3], "a7 a6 a5, m0 a8 c5, m1 a9 b5, m2 aA B5, m3 aB d5, m4 c6 D5"),
        layout([12, 7, 7, 5], [6, 3], "a7 a6 a5, m0 a8 c5, m1 b6 b5, m2 B6 B5, m3 aB a9, m4 c6 aA"),
        layout([11, 8, 6, 6], [5, 3], "a7 a6 a5, m0 a8 c5, m1 a9 b5, m2 aA B5, m3 c7 d5, m4 c6 D5"),
        layout([11, 6, 8, 5], [4, 3], "a7 a6 a5, m0 a8 c5, m1 b6 b5, m2 B6 B5, m3 b7 a9, m4 B7 aA"),
        layout([10, 7, 7, 6], [3, 3], "a7 a6 a5, m0 a8 c5, m1 b6 b5, m2 B6 B5, m3 a9 d5, m4 c6 D5"),
        layout([10, 7, 6, 7], [2, 3], "a7 a6 a5, m0 a8 c5, m1 a9 b5, m2 c6 B5, m3 d6 d5, m4 D6 D5"),
        layout([9, 6, 8, 6], [1, 3], "a7 a6 a5, m0 a8 c5, m1 b6 b5, m2 B6 B5, m3 b7 d5, m4 B7 D5"),
        layout([9, 6, 7, 7], [0, 3], "a7 a6 a5, m0 a8 c5, m1 b6 b5, m2 B6 B5, m3 d6 d5, m4 D6 D5"),
    ]
});

fn layout([a, c, b, d]: [u32; 4], [selector, major_shift]: [u32; 2], top_bits: &str) -> HdrLayout {
    let place = |&[letter, digit]: &[u8; 2]| {
        let field = b"acbBdDm".iter().position(|&name| name == letter).expect("a field's letter");
        let bit = char::from(digit).to_digit(16).expect("a hex digit");
        POOL_PLACES[field] + bit - if field < 6 { 5 } else { 0 }
    };
    let names: ArrayVec<u8, 36> = top_bits.bytes().filter(u8::is_ascii_alphanumeric).collect();
    let places: ArrayVec<u32, 18> = names.as_chunks().0.iter().map(place).collect();
    let fields = array::from_fn(|field| {
        let (width, is_signed) = ([a, c, b, b, d, d][field], field >= 4);
        let sources = places.as_chunks().0.get(field).copied().unwrap_or([0; 3]);
        let own = sources.iter().rev().zip(POOL_PLACES[field]..).take_while(|(source, own)| *source == own);
        Field {
            width,
            sources,
            free_bits: (5 + own.count() as u32).min(width.saturating_sub(is_signed.into())),
        }
    });
    HdrLayout { fields, selector, major_shift }
}
