//! Works out expressions, and counts their operations.

use naga::{BinaryOperator, Expression, Handle, MathFunction, TypeInner, UnaryOperator};

use super::words::{Origin, Word, binary, derived, min_or_max, value_of};
use super::{Frame, Program, State};

const SIGNED_OVERFLOW: &str = "a signed overflow in `dot` or `abs`";

impl Program<'_> {
    pub fn evaluate(&self, state: &mut State, frame: &Frame<'_>, handle: Handle<Expression>) {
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
            match derived(bits, &[word]) {
                Word { origin: Origin::Unknown, .. } if *op == UnaryOperator::Negate => {
                    Word { bits, origin: Origin::Negated }
                }
                result => result,
            }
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
