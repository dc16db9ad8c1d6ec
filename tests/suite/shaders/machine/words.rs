//! The machine's arithmetic: on words that know what a compiler can tell about them. `forbid` hears of each portability
//! rule that an operation could break, and whether it does.

use naga::BinaryOperator;

/// What a compiler can tell about a word, once it has inlined all calls.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
pub enum Origin {
    #[default]
    Constant,
    AmongConstants,
    /// A constant that is shifted up by a run-time amount, plus or minus constants: how a field's mask is made.
    RunTimeMask,
    MaskedByConstant,
    MaskedAtRunTime,
    Negated,
    Unknown,
}

#[derive(Clone, Copy, Default)]
pub struct Word {
    pub bits: u32,
    pub origin: Origin,
}

pub fn binary(
    op: BinaryOperator,
    a: Word,
    b: Word,
    is_signed: bool,
    forbid: &mut impl FnMut(bool, &'static str),
) -> Word {
    use BinaryOperator::*;
    let [x, y] = [a, b].map(|word| value_of(word, is_signed));
    if matches!(op, ShiftLeft | ShiftRight) {
        forbid(b.bits >= 32, "a shift by 32 or more");
        let is_after_mask = a.origin == Origin::MaskedAtRunTime
            || (a.origin == Origin::MaskedByConstant && b.origin != Origin::Constant);
        forbid(op == ShiftRight && is_after_mask, "a mask and then a shift down, not both constant");
    }
    let value = match op {
        Add => x + y,
        Subtract => x - y,
        Multiply => x.wrapping_mul(y),
        Divide | Modulo => {
            forbid(x < 0 || y <= 0, "a division by 0, or of a negative number");
            (if op == Divide { x.checked_div(y) } else { x.checked_rem(y) }).unwrap_or(0)
        }
        And | LogicalAnd => x & y,
        InclusiveOr | LogicalOr => x | y,
        ExclusiveOr => x ^ y,
        ShiftLeft => x << (y & 31),
        ShiftRight => x >> (y & 31),
        Equal => (x == y).into(),
        NotEqual => (x != y).into(),
        Less => (x < y).into(),
        LessEqual => (x <= y).into(),
        Greater => (x > y).into(),
        GreaterEqual => (x >= y).into(),
    };
    let has = |origin| a.origin == origin || b.origin == origin;
    let result = derived(value as u32, &[a, b]);
    let origin = match op {
        _ if result.origin == Origin::Constant => Origin::Constant,
        ShiftLeft if a.origin == Origin::Constant => Origin::RunTimeMask,
        Add | Subtract if has(Origin::RunTimeMask) && has(Origin::Constant) => Origin::RunTimeMask,
        And if has(Origin::RunTimeMask) => Origin::MaskedAtRunTime,
        And if has(Origin::Constant) && result.origin == Origin::Unknown => Origin::MaskedByConstant,
        _ => result.origin,
    };
    Word { origin, ..result }
}

pub fn min_or_max(
    is_max: bool,
    a: Word,
    b: Word,
    is_signed: bool,
    forbid: &mut impl FnMut(bool, &'static str),
) -> Word {
    let is_faulty = |zero: Word, other: Word| {
        zero.origin == Origin::Constant && zero.bits == 0 && other.origin == Origin::AmongConstants
    };
    forbid(is_faulty(a, b) || is_faulty(b, a), "a limit of 0 on a choice among constants");
    forbid(a.origin == Origin::Negated || b.origin == Origin::Negated, "a `min` or `max` of a negated value");
    let is_second = (value_of(b, is_signed) > value_of(a, is_signed)) == is_max;
    derived(if is_second { b.bits } else { a.bits }, &[a, b])
}

pub fn value_of(word: Word, is_signed: bool) -> i64 {
    if is_signed { word.bits.cast_signed().into() } else { word.bits.into() }
}

pub fn derived(bits: u32, operands: &[Word]) -> Word {
    let are_all = |origin| operands.iter().all(|word| word.origin <= origin);
    let origin = [Origin::Constant, Origin::AmongConstants].into_iter().find(|&origin| are_all(origin));
    Word { bits, origin: origin.unwrap_or(Origin::Unknown) }
}
