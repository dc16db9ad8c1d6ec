//! The blocks of the self-check reach every branch, and a kernel's cost is what they take.

use std::collections::BTreeMap;

use bcn_wgpu::Format;
use rayon::prelude::*;

use super::{RUNS, run_on};
use crate::{DEFAULT, blocks, corpus, flat, from_blocks};

/// Conditions that are there to steer a compiler, and always hold.
fn always_holds(quote: &str) -> bool {
    ["settled: ", "hidden: ", "store_row: "].iter().any(|function| quote.starts_with(function))
        || [" until_break() {", " != IMPOSSIBLE_TRIALS {"].iter().any(|test| quote.ends_with(test))
}

#[test]
fn every_if_and_loop_of_every_kernel_goes_both_ways() {
    let mut one_way = Vec::new();
    for run in &*RUNS {
        let branches =
            run.findings.branches.iter().filter(|(branch, ways)| !branch.is_select && **ways != [true; 2]);
        let quotes = branches.map(|(branch, _)| run.kernel.quote(branch.offset));
        let unexpected = quotes.filter(|quote| !always_holds(quote));
        one_way.extend(unexpected.map(|quote| format!("{} to {}, {quote}", run.format, run.output)));
    }
    assert!(one_way.is_empty(), "{one_way:#?}");
}

/// Shared code has choices that one format never makes. The test on real files looks at each kernel alone.
#[test]
fn every_select_goes_both_ways_in_some_kernel() {
    let mut ways_by_quote: BTreeMap<String, [bool; 2]> = BTreeMap::new();
    for run in &*RUNS {
        for (branch, ways) in &run.findings.branches {
            let all = ways_by_quote.entry(run.kernel.quote(branch.offset)).or_default();
            *all = [all[0] | ways[0], all[1] | ways[1]];
        }
    }
    assert!(ways_by_quote.len() > 200);
    ways_by_quote.retain(|quote, ways| *ways != [true; 2] && !always_holds(quote));
    assert!(ways_by_quote.is_empty(), "{ways_by_quote:#?}");
}

#[test]
#[ignore = "needs BCN_CORPUS"]
fn real_blocks_take_no_way_that_the_check_misses() {
    const BLOCKS_PER_FILE: usize = 32;
    let mut real: BTreeMap<Format, Vec<u8>> = BTreeMap::new();
    corpus::check(|image| {
        let (format, all) = (image.layout().format(), blocks(image));
        let each = all.chunks(format.block_bytes() as usize);
        real.entry(format)
            .or_default()
            .extend(each.clone().step_by(each.len().div_ceil(BLOCKS_PER_FILE)).flatten());
        crate::decode(image)
    });
    let missed = RUNS.par_iter().flat_map_iter(|run| {
        let blocks = &real[if run.format == Format::Bc1Rgb { &Format::Bc1 } else { &run.format }];
        let image =
            from_blocks(flat(run.format, 4 * blocks.len() as u32 / run.format.block_bytes(), 4), blocks);
        let branches = run_on(&run.kernel, &image, DEFAULT.output(run.output)).branches.into_iter();
        let is_missed =
            |branch, way: usize| !run.findings.branches.get(&branch).is_some_and(|ways| ways[way]);
        let missed =
            branches.filter(move |&(branch, ways)| (0..2).any(|way| ways[way] && is_missed(branch, way)));
        missed.map(|(branch, _)| {
            format!("{} to {}, {}", run.format, run.output, run.kernel.quote(branch.offset))
        })
    });
    assert_eq!(missed.collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn costs_are_in_proportion_to_the_operations_of_a_hard_block() {
    let operations_per_block = |run: &super::Run| {
        let block = flat(run.format, 4, 4).decoded_bytes(DEFAULT.output(run.output));
        let span_rows =
            if run.format.decoded_format(Default::default(), DEFAULT.output(run.output)).is_compressed() {
                1
            } else {
                4
            };
        run.findings.most_operations as f64 / (16 * span_rows / block).max(1) as f64
    };
    // A cost of 1 is 65,536 blocks of so many operations.
    const UNIT: f64 = 22_000.0;
    let wrong = RUNS.iter().filter_map(|run| {
        let counted = operations_per_block(run);
        let stated = UNIT * flat(run.format, 1024, 1024).cost(DEFAULT.output(run.output));
        let is_right = (0.95..1.4).contains(&(stated / counted));
        (!is_right).then(|| format!("{} to {}: {stated}, but {counted}", run.format, run.output))
    });
    assert_eq!(wrong.collect::<Vec<_>>(), [""; 0]);
}
