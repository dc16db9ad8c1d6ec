//! The transcoders' tables, packed as their kernels bind them.

use std::array;

use super::tables::{Entry, for_decoding};
use crate::format::Format;
use crate::tables::astc::{
    HDR_LAYOUTS, LIKELY_PATTERNS, NEAREST_PATTERNS, PARTITION_INDEX, RANGE_OPTIONS, RANGES, Range,
};

pub(super) fn for_ldr(format: Format) -> Vec<Entry> {
    match format {
        Format::Bc7 => [common(), likely_patterns(), for_decoding(format), nearest_patterns()].concat(),
        Format::Bc2 | Format::Bc3 => [common(), likely_patterns()].concat(),
        _ => [common(), partition_index()].concat(),
    }
}

pub(super) fn for_hdr(format: Format) -> Vec<Entry> {
    [common(), for_decoding(format), nearest_patterns()[..32].to_vec(), hdr_layouts()].concat()
}

/// Twin of `AstcTables` in shaders/transcode/astc/tables/common.wgsl.
fn common() -> Vec<Entry> {
    let ranges = RANGES.iter().map(|range| {
        let shape = bytes([range.steps(), range.radix, range.bits, range.number]);
        [
            shape,
            range.per_rank as u32,
            range.per_coarse_rank as u32,
            range.share_per_rank | range.density << 16,
        ]
    });
    let options = RANGE_OPTIONS.iter().flat_map(|options| {
        let numbers = |ranges: [&Range; 4]| bytes(ranges.map(|range| range.number));
        let halves =
            |low: [u32; 4], high: [u32; 4]| array::from_fn(|option| low[option] | high[option] << 16);
        let densities = |low: usize| options.weights[low].density | options.weights[low + 2].density << 16;
        let losses: Entry = halves(options.endpoint_losses[0], options.endpoint_losses[1]);
        let more_losses: Entry = halves(options.endpoint_losses[2], options.endpoint_losses[3]);
        let steps =
            [bytes(options.weights.map(Range::steps)), densities(0), densities(1), numbers(options.weights)];
        let each = array::from_fn::<_, 4, _>(|option| {
            let [class_1, class_2, class_3, mixed] = options.endpoints.map(|ranges| ranges[option]);
            [
                losses[option],
                more_losses[option],
                options.step_shares[option],
                numbers([mixed, class_1, class_2, class_3]),
            ]
        });
        [losses, more_losses, options.step_shares, steps].into_iter().chain(each)
    });
    ranges.chain(options).collect()
}

/// Twin of the rest of `Tables` in shaders/transcode/astc/tables/bc1.wgsl.
fn partition_index() -> Vec<Entry> {
    let pages = from_words(PARTITION_INDEX.pages.as_flattened().as_flattened());
    pages
        .chain(from_words(&PARTITION_INDEX.patterns))
        .chain(PARTITION_INDEX.first_pages.map(|page| [page, 0, 0, 0]))
        .collect()
}

/// Twin of `LikelyPatterns` in shaders/transcode/astc/split/nearest_pattern.wgsl.
fn likely_patterns() -> Vec<Entry> {
    from_words(LIKELY_PATTERNS.as_flattened()).collect()
}

/// Twin of `Tables.nearest_patterns` in shaders/transcode/astc/tables/bc7.wgsl. BC6H has the first 32.
fn nearest_patterns() -> Vec<Entry> {
    NEAREST_PATTERNS.iter().flat_map(|patterns| from_words(patterns)).collect()
}

/// Twin of `Tables.layouts` and `Tables.holders` in shaders/transcode/astc/tables/bc6h.wgsl.
fn hdr_layouts() -> Vec<Entry> {
    let layouts = HDR_LAYOUTS.iter().flat_map(|layout| {
        let [a, c, b0, b1, d0, d1] = layout.fields.map(|field| {
            let [top, middle, bottom] = field.sources;
            top | middle << 5 | bottom << 10 | field.free_bits << 16 | field.width << 24
        });
        [[a, c, b0, b1], [d0, d1, bytes([layout.selector, layout.major_shift, 0, 0]), 0]]
    });
    let holders = (0..=16).map(|bits| {
        let holds = |field: usize| {
            (0..)
                .zip(&*HDR_LAYOUTS)
                .map(|(number, layout)| u32::from(bits <= layout.room(field)) << number)
                .sum()
        };
        [holds(1), holds(2), holds(4), 0]
    });
    layouts.chain(holders).collect()
}

fn bytes(values: [u32; 4]) -> u32 {
    u32::from_le_bytes(values.map(|value| value as u8))
}

fn from_words(words: &[u32]) -> impl Iterator<Item = Entry> {
    words.chunks(4).map(|words| array::from_fn(|at| words.get(at).copied().unwrap_or(0)))
}
