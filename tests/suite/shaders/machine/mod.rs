//! Runs a kernel's naga IR on the CPU, and watches what no driver shows: which way each branch goes, how much
//! work an invocation does, and operations that break a portability rule.
//!
//! WGSL has no recursion, so every expression and variable has a fixed place in one array of words. A pointer
//! is an index into it.

mod expressions;
mod layout;
mod statements;
mod words;

use std::collections::{BTreeMap, BTreeSet};

use super::Kernel;
use layout::word_count;
use words::{Origin, Word};

#[derive(Clone, Copy)]
struct Place {
    start: usize,
    length: usize,
    is_signed: bool,
}

struct Frame<'a> {
    function: &'a naga::Function,
    info: &'a naga::valid::FunctionInfo,
    types: &'a naga::UniqueArena<naga::Type>,
    places: Vec<Place>,
    variables: Vec<usize>,
}

/// An `if`, a loop's condition or a `select`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Branch {
    /// Of its source, in bytes.
    pub offset: usize,
    pub is_select: bool,
}

#[derive(Default)]
pub struct Findings {
    /// Whether each branch was met with a false condition, and with a true one. Constant ones are left out.
    pub branches: BTreeMap<Branch, [bool; 2]>,
    /// The most operations on words that one invocation took.
    pub most_operations: u64,
    /// Each has a rule, and the offset of the source that breaks it.
    pub broken_rules: BTreeSet<(&'static str, usize)>,
}

struct State {
    memory: Vec<Word>,
    operations: u64,
    /// By a loop's offset: its rounds each time that an invocation ran it, and the times so far in this invocation.
    rounds: BTreeMap<usize, (Vec<u32>, usize)>,
    findings: Findings,
}

struct Program<'a> {
    module: &'a naga::Module,
    /// Of each type.
    word_counts: Vec<usize>,
    /// The entry point's comes last.
    frames: Vec<Frame<'a>>,
}

/// Runs a row of invocations. `bindings` has each buffer's words, and gets them back.
pub fn run(kernel: &Kernel, bindings: &mut [Vec<u32>], invocations: u32) -> Findings {
    let (module, mut state) = (
        &kernel.module,
        State { memory: vec![], operations: 0, rounds: BTreeMap::new(), findings: Findings::default() },
    );
    let mut starts = Vec::new();
    for words in &*bindings {
        starts.push(state.memory.len());
        state.memory.extend(words.iter().map(|&bits| Word { bits, origin: Origin::Unknown }));
    }
    let frames = kernel.functions().map(|(function, info)| state.lay_out(module, function, info, &starts));
    let word_counts = module.types.iter().map(|(_, ty)| word_count(module, &ty.inner)).collect();
    let program = Program { module, word_counts, frames: frames.collect() };

    let id = state.allocate(3);
    for x in 0..invocations {
        state.memory[id..][..3]
            .copy_from_slice(&[x, 0, 0].map(|bits| Word { bits, origin: Origin::Unknown }));
        state.operations = 0;
        state.rounds.values_mut().for_each(|(_, times)| *times = 0);
        program.call(
            &mut state,
            program.frames.len() - 1,
            &[Place { start: id, length: 3, is_signed: false }],
        );
        state.findings.most_operations = state.findings.most_operations.max(state.operations);
    }
    for (words, start) in bindings.iter_mut().zip(starts) {
        words.iter_mut().zip(&state.memory[start..]).for_each(|(bits, word)| *bits = word.bits);
    }
    state.findings
}

impl State {
    fn allocate(&mut self, length: usize) -> usize {
        self.memory.resize(self.memory.len() + length, Word::default());
        self.memory.len() - length
    }

    /// A scalar stands for each component.
    fn read(&self, place: Place, component: usize) -> Word {
        self.memory[place.start + component.min(place.length - 1)]
    }

    fn copy(&mut self, from: usize, to: usize, length: usize) {
        self.memory.copy_within(from..from + length, to);
    }

    fn decide(&mut self, condition: Word, span: naga::Span, is_select: bool) -> bool {
        if condition.origin != Origin::Constant {
            let branch = Branch { offset: offset_of(span), is_select };
            self.findings.branches.entry(branch).or_default()[condition.bits as usize] = true;
        }
        condition.bits != 0
    }

    fn forbid(&mut self, is_broken: bool, rule: &'static str, span: naga::Span) {
        if is_broken {
            self.findings.broken_rules.insert((rule, offset_of(span)));
        }
    }
}

fn offset_of(span: naga::Span) -> usize {
    span.to_range().map_or(0, |range| range.start)
}
