//! Runs a kernel's naga IR on the CPU, and watches what no driver shows: which way each branch goes, how much
//! work an invocation does, and operations that break a portability rule.
//!
//! WGSL has no recursion, so every expression and variable has a fixed place in one array of words. A pointer
//! is an index into it.

use std::collections::{BTreeMap, BTreeSet};

use naga::{BinaryOperator, Expression, Handle, MathFunction, Statement, TypeInner, UnaryOperator};

use super::Kernel;
use super::words::{Origin, Word, binary, derived, min_or_max, value_of};

const SIGNED_OVERFLOW: &str = "a signed overflow in `dot` or `abs`";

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

enum Flow {
    Next,
    Break,
    Continue,
    Return(Option<Place>),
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

fn word_count(module: &naga::Module, inner: &TypeInner) -> usize {
    let of = |handle| word_count(module, &module.types[handle].inner);
    match inner {
        TypeInner::Vector { size, .. } => *size as usize,
        TypeInner::Struct { members, .. } => members.iter().map(|member| of(member.ty)).sum(),
        TypeInner::Array { base, size: naga::ArraySize::Constant(count), .. } => {
            of(*base) * count.get() as usize
        }
        _ => 1,
    }
}

/// The words of an expression that only names constants.
fn constant(
    module: &naga::Module,
    arena: &naga::Arena<Expression>,
    handle: Handle<Expression>,
) -> Option<Vec<u32>> {
    Some(match &arena[handle] {
        Expression::Literal(naga::Literal::U32(bits)) => vec![*bits],
        Expression::Literal(naga::Literal::I32(value)) => vec![value.cast_unsigned()],
        Expression::Literal(naga::Literal::Bool(value)) => vec![u32::from(*value)],
        Expression::Constant(named) => {
            constant(module, &module.global_expressions, module.constants[*named].init)?
        }
        Expression::ZeroValue(ty) => vec![0; word_count(module, &module.types[*ty].inner)],
        Expression::Splat { size, value } => constant(module, arena, *value)?.repeat(*size as usize),
        Expression::Compose { components, .. } => {
            components.iter().map(|part| constant(module, arena, *part)).collect::<Option<Vec<_>>>()?.concat()
        }
        _ => return None,
    })
}

impl State {
    fn allocate(&mut self, length: usize) -> usize {
        self.memory.resize(self.memory.len() + length, Word::default());
        self.memory.len() - length
    }

    /// Gives a function its places, and fills those of its constants and pointers.
    fn lay_out<'a>(
        &mut self,
        module: &'a naga::Module,
        function: &'a naga::Function,
        info: &'a naga::valid::FunctionInfo,
        bindings: &[usize],
    ) -> Frame<'a> {
        let variables = function.local_variables.iter().map(|(_, local)| &module.types[local.ty].inner);
        let variables: Vec<_> = variables.map(|inner| self.allocate(word_count(module, inner))).collect();
        let places = function.expressions.iter().map(|(handle, expression)| {
            let inner = info[handle].ty.inner_with(&module.types);
            let length = word_count(module, inner);
            let start = self.allocate(length);
            let known = match *expression {
                Expression::LocalVariable(local) => Some(vec![variables[local.index()] as u32]),
                Expression::GlobalVariable(global) => {
                    let binding =
                        module.global_variables[global].binding.expect("a global is a buffer").binding;
                    Some(vec![bindings[binding as usize] as u32])
                }
                _ => constant(module, &function.expressions, handle),
            };
            known
                .into_iter()
                .flatten()
                .zip(&mut self.memory[start..])
                .for_each(|(bits, word)| word.bits = bits);
            Place { start, length, is_signed: inner.scalar_kind() == Some(naga::ScalarKind::Sint) }
        });
        Frame { function, info, types: &module.types, places: places.collect(), variables }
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

    fn leave_loop(&mut self, body: &naga::Block, round: u32, span: naga::Span) {
        let (rounds, times) = self.rounds.entry(offset_of(span)).or_default();
        if rounds.len() == *times {
            rounds.push(round);
        }
        let is_unlike_a_neighbor = rounds[*times] != round;
        *times += 1;
        let is_broken =
            is_unlike_a_neighbor && matches!(first_store_or_break(body), Some(Statement::Store { .. }));
        self.forbid(
            is_broken,
            "a loop that lanes leave in different rounds, with no test before its result",
            span,
        );
    }

    fn forbid(&mut self, is_broken: bool, rule: &'static str, span: naga::Span) {
        if is_broken {
            self.findings.broken_rules.insert((rule, offset_of(span)));
        }
    }
}

/// Inner loops do not count.
fn first_store_or_break(block: &naga::Block) -> Option<&Statement> {
    block.iter().find_map(|statement| match statement {
        Statement::Store { .. } | Statement::Break => Some(statement),
        Statement::Block(block) => first_store_or_break(block),
        Statement::If { accept, reject, .. } => first_store_or_break(accept).or(first_store_or_break(reject)),
        _ => None,
    })
}

fn offset_of(span: naga::Span) -> usize {
    span.to_range().map_or(0, |range| range.start)
}

impl Program<'_> {
    fn call(&self, state: &mut State, function: usize, arguments: &[Place]) -> Option<Place> {
        let frame = &self.frames[function];
        // naga makes the arguments a function's first expressions.
        for (argument, place) in arguments.iter().zip(&frame.places) {
            state.copy(argument.start, place.start, place.length);
        }
        for ((_, local), &start) in frame.function.local_variables.iter().zip(&frame.variables) {
            let words = &mut state.memory[start..][..self.word_counts[local.ty.index()]];
            words.fill(Word::default());
            if let Some(init) = local.init.map(|init| frame.places[init.index()]) {
                state.copy(init.start, start, init.length);
            }
        }
        match self.execute(state, frame, &frame.function.body) {
            Flow::Return(value) => value,
            _ => None,
        }
    }

    fn execute(&self, state: &mut State, frame: &Frame<'_>, block: &naga::Block) -> Flow {
        let place = |handle: &Handle<Expression>| frame.places[handle.index()];
        for (statement, &span) in block.span_iter() {
            let mut flow = Flow::Next;
            match statement {
                Statement::Emit(range) => {
                    range.clone().for_each(|handle| self.evaluate(state, frame, handle))
                }
                Statement::Block(block) => flow = self.execute(state, frame, block),
                Statement::If { condition, accept, reject } => {
                    let is_true = state.decide(state.read(place(condition), 0), span, false);
                    flow = self.execute(state, frame, if is_true { accept } else { reject });
                }
                Statement::Loop { body, continuing, break_if: None } => {
                    for round in 0.. {
                        match self.execute(state, frame, body) {
                            Flow::Break => {
                                state.leave_loop(body, round, span);
                                break;
                            }
                            Flow::Return(value) => return Flow::Return(value),
                            Flow::Next | Flow::Continue => self.execute(state, frame, continuing),
                        };
                    }
                }
                Statement::Break => flow = Flow::Break,
                Statement::Continue => flow = Flow::Continue,
                Statement::Return { value } => flow = Flow::Return(value.as_ref().map(place)),
                Statement::Store { pointer, value } => state.copy(
                    place(value).start,
                    state.read(place(pointer), 0).bits as usize,
                    place(value).length,
                ),
                Statement::Call { function, arguments, result } => {
                    let arguments: Vec<_> = arguments.iter().map(place).collect();
                    if let (Some(value), Some(result)) =
                        (self.call(state, function.index(), &arguments), result)
                    {
                        state.copy(value.start, place(result).start, value.length);
                    }
                }
                other => panic!("the machine lacks {other:?}"),
            }
            if !matches!(flow, Flow::Next) {
                return flow;
            }
        }
        Flow::Next
    }

    fn evaluate(&self, state: &mut State, frame: &Frame<'_>, handle: Handle<Expression>) {
        let place = |handle: &Handle<Expression>| frame.places[handle.index()];
        let (to, span) = (place(&handle), frame.function.expressions.get_span(handle));
        match &frame.function.expressions[handle] {
            Expression::Compose { components, .. } => {
                components.iter().map(place).fold(to.start, |start, part| {
                    state.copy(part.start, start, part.length);
                    start + part.length
                });
            }
            Expression::Access { base, index } => {
                self.access(state, frame, *base, state.read(place(index), 0).bits as usize, handle)
            }
            Expression::AccessIndex { base, index } => {
                self.access(state, frame, *base, *index as usize, handle)
            }
            Expression::Load { pointer } => {
                state.copy(state.read(place(pointer), 0).bits as usize, to.start, to.length);
                // Which constant a variable holds depends on the way here.
                let constants = state.memory[to.start..][..to.length].iter_mut();
                constants
                    .filter(|word| word.origin == Origin::Constant)
                    .for_each(|word| word.origin = Origin::AmongConstants);
            }
            expression => {
                let is_move = matches!(
                    expression,
                    Expression::Splat { .. } | Expression::Swizzle { .. } | Expression::As { .. }
                );
                for at in 0..to.length {
                    let word = component(state, frame, expression, at, span);
                    state.operations += u64::from(!is_move && word.origin != Origin::Constant);
                    state.memory[to.start + at] = word;
                }
            }
        }
    }

    /// A part of a value, or a pointer to a part.
    fn access(
        &self,
        state: &mut State,
        frame: &Frame<'_>,
        base: Handle<Expression>,
        index: usize,
        result: Handle<Expression>,
    ) {
        let types = &self.module.types;
        let (from, to) = (frame.places[base.index()], frame.places[result.index()]);
        let base_type = frame.info[base].ty.inner_with(types);
        let whole =
            if let TypeInner::Pointer { base, .. } = base_type { &types[*base].inner } else { base_type };
        let words = |ty: Handle<naga::Type>| self.word_counts[ty.index()];
        let offset = match whole {
            TypeInner::Struct { members, .. } => members[..index].iter().map(|member| words(member.ty)).sum(),
            TypeInner::Array { base, size, .. } => {
                let is_past =
                    matches!(size, naga::ArraySize::Constant(count) if index >= count.get() as usize);
                state.forbid(is_past, "an index past the end", frame.function.expressions.get_span(result));
                index * words(*base)
            }
            _ => index,
        };
        if matches!(base_type, TypeInner::Pointer { .. } | TypeInner::ValuePointer { .. }) {
            state.memory[to.start].bits = state.read(from, 0).bits + offset as u32;
        } else {
            state.copy(from.start + offset, to.start, to.length);
        }
    }
}

/// One word of a scalar or a vector.
fn component(
    state: &mut State,
    frame: &Frame<'_>,
    expression: &Expression,
    at: usize,
    span: naga::Span,
) -> Word {
    let place = |handle: &Handle<Expression>| frame.places[handle.index()];
    match expression {
        Expression::Splat { value, .. } => state.read(place(value), 0),
        Expression::Swizzle { vector, pattern, .. } => state.read(place(vector), pattern[at] as usize),
        Expression::As { expr, kind, .. } => {
            let word = state.read(place(expr), at);
            if *kind == naga::ScalarKind::Bool { derived((word.bits != 0).into(), &[word]) } else { word }
        }
        Expression::Unary { op, expr } => {
            let word = state.read(place(expr), at);
            let bits = match op {
                UnaryOperator::Negate => word.bits.wrapping_neg(),
                UnaryOperator::LogicalNot => word.bits ^ 1,
                UnaryOperator::BitwiseNot => !word.bits,
            };
            derived(bits, &[word])
        }
        Expression::Binary { op, left, right } => {
            let [a, b] = [left, right].map(|operand| state.read(place(operand), at));
            let kind = frame.info[*left].ty.inner_with(frame.types).scalar_kind();
            let mut constants = [a, b].into_iter().filter(|word| word.origin == Origin::Constant);
            let has_zero = matches!([constants.next(), constants.next()], [Some(Word { bits: 0, .. }), None]);
            let is_unsigned_equality = *op == BinaryOperator::Equal && kind == Some(naga::ScalarKind::Uint);
            state.forbid(is_unsigned_equality && has_zero, "an unsigned `==` with 0", span);
            binary(*op, a, b, place(left).is_signed, &mut |is_broken, rule| {
                state.forbid(is_broken, rule, span)
            })
        }
        Expression::Select { condition, accept, reject } => {
            let [condition, accept, reject] =
                [condition, accept, reject].map(|operand| state.read(place(operand), at));
            let chosen = if state.decide(condition, span, true) { accept } else { reject };
            let choice = Word { bits: 0, origin: Origin::AmongConstants };
            if condition.origin == Origin::Constant {
                chosen
            } else {
                derived(chosen.bits, &[accept, reject, choice])
            }
        }
        Expression::Relational { fun, argument } => {
            let words = &state.memory[place(argument).start..][..place(argument).length];
            let count = words.iter().filter(|word| word.bits != 0).count();
            derived(
                (if *fun == naga::RelationalFunction::All { count == words.len() } else { count > 0 }).into(),
                words,
            )
        }
        Expression::Math { fun: MathFunction::Dot, arg, arg1: Some(other), .. } => {
            state.operations += 2 * place(arg).length as u64 - 2;
            (0..place(arg).length).fold(Word::default(), |sum, at| {
                let [a, b] = [arg, other].map(|operand| state.read(place(operand), at));
                let product = value_of(a, true) * value_of(b, true);
                let is_too_large =
                    [product, product + value_of(sum, true)].iter().any(|&it| i32::try_from(it).is_err());
                state.forbid(place(arg).is_signed && is_too_large, SIGNED_OVERFLOW, span);
                derived(sum.bits.wrapping_add(a.bits.wrapping_mul(b.bits)), &[sum, a, b])
            })
        }
        Expression::Math {
            fun: fun @ (MathFunction::Min | MathFunction::Max),
            arg,
            arg1: Some(other),
            ..
        } => {
            let [a, b] = [arg, other].map(|operand| state.read(place(operand), at));
            let forbid = &mut |is_broken, rule| state.forbid(is_broken, rule, span);
            min_or_max(*fun == MathFunction::Max, a, b, place(arg).is_signed, forbid)
        }
        Expression::Math { fun, arg, .. } => {
            let (word, is_signed) = (state.read(place(arg), at), place(arg).is_signed);
            let bits = match fun {
                MathFunction::Abs => {
                    state.forbid(is_signed && word.bits == 1 << 31, SIGNED_OVERFLOW, span);
                    value_of(word, is_signed).unsigned_abs() as u32
                }
                MathFunction::CountOneBits => word.bits.count_ones(),
                MathFunction::ReverseBits => word.bits.reverse_bits(),
                MathFunction::FirstLeadingBit if !is_signed => word.bits.checked_ilog2().unwrap_or(u32::MAX),
                MathFunction::FirstTrailingBit => {
                    if word.bits == 0 {
                        u32::MAX
                    } else {
                        word.bits.trailing_zeros()
                    }
                }
                other => panic!("the machine lacks {other:?}"),
            };
            derived(bits, &[word])
        }
        other => panic!("the machine lacks {other:?}"),
    }
}
