//! Comparing what a sampler returned with what is expected. No GPU is involved.

use std::collections::BTreeMap;

use half::f16;

use super::expected::Expected;
use super::models::Arithmetic;
use super::report::{BadBlock, Case, CaseCount, LISTED_BLOCKS, NativeReport, Status, count_block, hex};
use crate::format::Format;

/// Collects the evidence on one format, a block at a time.
pub(super) struct Judge {
    format: Format,
    report: NativeReport,
    /// The arithmetics that have given every value so far.
    candidates: Vec<Arithmetic>,
    cases: BTreeMap<Case, u64>,
    /// With how far each is past its bound; the worst first.
    worst: Vec<(f64, BadBlock)>,
    error_sum: f64,
    has_only_8_bit_values: bool,
}

/// The channels of a block's sixteen texels.
pub(super) type Block<T> = [[T; 4]; 16];

impl Judge {
    pub fn new(format: Format) -> Self {
        Self {
            format,
            report: NativeReport::default(),
            candidates: Arithmetic::ALL.to_vec(),
            cases: BTreeMap::new(),
            worst: Vec::new(),
            error_sum: 0.0,
            has_only_8_bit_values: format.is_ramps(),
        }
    }

    pub fn add_block(&mut self, block: &[u8], mode: &str, expected: &Block<Expected>, actual: &Block<f32>) {
        let mut max_error = 0.0f64;
        let mut worst: Option<(f64, usize)> = None;
        for (at, (expected, &actual)) in expected.as_flattened().iter().zip(actual.as_flattened()).enumerate()
        {
            let error = self.add_value(expected, actual.into());
            if error > 0.0 {
                max_error = max_error.max(error);
                let excess = error - expected.bound;
                worst = worst.filter(|&(most, _)| most >= excess).or(Some((excess, at / 4)));
            }
        }

        let failed = worst.is_some_and(|(excess, _)| excess >= 0.0);
        self.report.blocks += 1;
        self.report.failures += u64::from(failed);
        self.report.max_error = self.report.max_error.max(max_error);
        count_block(&mut self.report.modes, mode, failed, max_error);

        let Some((excess, texel)) = worst else { return };
        let rank = self.worst.partition_point(|&(listed, _)| listed >= excess);
        if rank < LISTED_BLOCKS {
            let expected = format!("{:?}", expected[texel].map(|channel| channel.value as f32));
            let actual = format!("{:?}", actual[texel]);
            let entry =
                BadBlock { block: hex(block), mode: mode.to_owned(), texel: texel as u32, expected, actual };
            self.worst.insert(rank, (excess, entry));
            self.worst.truncate(LISTED_BLOCKS);
        }
    }

    /// Returns the value's error.
    fn add_value(&mut self, expected: &Expected, actual: f64) -> f64 {
        let format = self.format;
        let is_right = is_same(format, expected.value, actual);
        if let Some((case, alternative)) = expected.alternative
            && !is_right
            && is_same(format, alternative, actual)
        {
            *self.cases.entry(case).or_default() += 1;
            return 0.0;
        }
        self.candidates.retain(|&arithmetic| is_same(format, expected.by(arithmetic), actual));
        if self.has_only_8_bit_values {
            let one = if format.is_signed() { 127.0 } else { 255.0 };
            self.has_only_8_bit_values = is_same(format, (actual * one).round() / one, actual);
        }
        let error = if is_right { 0.0 } else { distance(format, expected.value, actual) };
        self.error_sum += error;
        error
    }

    pub fn finish(self) -> NativeReport {
        let mut report = self.report;
        let is_exact = report.max_error == 0.0 || self.candidates.contains(&Arithmetic::Precise);
        report.status = match report.failures {
            0 if is_exact && self.cases.is_empty() => Status::Exact,
            0 => Status::WithinTolerance,
            _ => Status::OutsideTolerance,
        };
        if !self.format.is_bptc() {
            report.matching_models = self.candidates.iter().map(|arithmetic| arithmetic.model()).collect();
            report.matching_models.dedup();
            report.model =
                report.matching_models.first().copied().filter(|_| report.matching_models.len() == 1);
        }
        if self.has_only_8_bit_values && report.max_error > 0.0 {
            report.note = Some("values have only 8 bits, too few for Direct3D's bound".into());
        }
        let channels = match self.format {
            Format::Bc4Unorm | Format::Bc4Snorm => 1.0,
            Format::Bc5Unorm | Format::Bc5Snorm => 2.0,
            Format::Bc6hUfloat | Format::Bc6hFloat => 3.0,
            _ => 4.0,
        };
        report.mean_error = self.error_sum / (report.blocks as f64 * 16.0 * channels);
        report.cases = self.cases.into_iter().map(|(case, values)| CaseCount { case, values }).collect();
        report.worst_blocks = self.worst.into_iter().map(|(_, block)| block).collect();
        report
    }
}

/// Equal but for the rounding of a float: its own, and one unit more in the last place.
/// Halves are floats already, and must have the same bits.
fn is_same(format: Format, expected: f64, actual: f64) -> bool {
    if format.is_bc6h() {
        return expected.to_bits() == actual.to_bits();
    }
    (expected - actual).abs() <= expected.abs() * 1.5 * f64::from(f32::EPSILON)
}

/// The error of a value that is wrong. It is finite, because JSON has no other numbers.
fn distance(format: Format, expected: f64, actual: f64) -> f64 {
    if format.is_bc6h() {
        let rank = |value: f64| f64::from(f16::from_f64(value).to_bits() & 0x7FFF).copysign(value);
        return (rank(expected) - rank(actual)).abs().max(1.0);
    }
    const WHOLE_RANGE: f64 = 2.0;
    (expected - actual).abs().min(WHOLE_RANGE)
}
