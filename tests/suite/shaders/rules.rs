//! The portability rules of `docs/kernels.md`, as far as a kernel's IR shows them.
//!
//! Those about types and statements are checked here. Those about values are checked by the machine, while it
//! takes every branch.

use std::collections::BTreeSet;

use bcn_wgpu::shader::{self, Language};
use naga::{
    AddressSpace, BinaryOperator, Expression, MathFunction, ScalarKind, Statement, TypeInner, UnaryOperator,
};

use super::{Kernel, RUNS, machine};
use crate::DEFAULT;

type Broken = BTreeSet<(&'static str, usize)>;

fn broken_by_expression(
    kernel: &Kernel,
    (function, info): (&naga::Function, &naga::valid::FunctionInfo),
    (handle, expression): (naga::Handle<Expression>, &Expression),
) -> Option<&'static str> {
    use {BinaryOperator::*, MathFunction::*};
    let type_of = |handle: naga::Handle<Expression>| info[handle].ty.inner_with(&kernel.module.types);
    let kind = type_of(handle).scalar_kind();
    let is_integer_vector =
        matches!(type_of(handle), TypeInner::Vector { .. }) && kind != Some(ScalarKind::Bool);
    match *expression {
        _ if kind == Some(ScalarKind::Float) => Some("a float"),
        Expression::Binary { op: And | InclusiveOr | ExclusiveOr | ShiftLeft | ShiftRight, .. }
        | Expression::Unary { op: UnaryOperator::BitwiseNot, .. }
        | Expression::Math { fun: CountOneBits | ReverseBits | FirstLeadingBit | FirstTrailingBit, .. } => {
            is_integer_vector.then_some("a bitwise operation on a vector")
        }
        Expression::Binary { op: Divide | Modulo, .. } if kind == Some(ScalarKind::Uint) => {
            Some("a division of u32")
        }
        Expression::Math { fun: Abs | Min | Max | Dot, .. } => None,
        // Among them `extractBits`, the `pack` family, and `clamp`, which the machine does not watch.
        Expression::Math { .. } => Some("a built-in function that is not known to be safe"),
        Expression::Compose { ref components, .. } => {
            let is_promoted = |&part: &_| {
                type_of(part) == &TypeInner::Scalar(naga::Scalar::BOOL) && is_int_in_cpp(function, part)
            };
            components.iter().any(is_promoted).then_some("a `&` or `|` of bools in a constructor")
        }
        Expression::Access { .. } | Expression::AccessIndex { .. }
            if matches!(type_of(handle), TypeInner::ValuePointer { space: AddressSpace::Uniform, .. })
                && has_run_time_index(function, handle) =>
        {
            Some("a lane of a uniform vector, with a run-time index on the way to it")
        }
        Expression::ArrayLength(_) => Some("the length of a buffer"),
        Expression::Access { base, .. } => match type_of(base).pointer_space() {
            Some(AddressSpace::Uniform | AddressSpace::Storage { .. }) => None,
            _ => Some("a run-time index outside a buffer"),
        },
        _ => None,
    }
}

fn has_run_time_index(function: &naga::Function, pointer: naga::Handle<Expression>) -> bool {
    match function.expressions[pointer] {
        Expression::AccessIndex { base, .. } => has_run_time_index(function, base),
        ref other => matches!(other, Expression::Access { .. }),
    }
}

/// Whether MSL's type for a bool is `int`. A `let` gives it a variable of its own type.
fn is_int_in_cpp(function: &naga::Function, handle: naga::Handle<Expression>) -> bool {
    match function.expressions[handle] {
        _ if function.named_expressions.contains_key(&handle) => false,
        Expression::Binary { op: BinaryOperator::And | BinaryOperator::InclusiveOr, .. } => true,
        Expression::Select { accept, reject, .. } => {
            [accept, reject].iter().any(|&side| is_int_in_cpp(function, side))
        }
        _ => false,
    }
}

fn check_statements(function: &naga::Function, block: &naga::Block, is_in_loop: bool, broken: &mut Broken) {
    for (statement, span) in block.span_iter() {
        let mut forbid = |rule| broken.insert((rule, span.to_range().unwrap().start));
        let inner: Vec<&naga::Block> = match statement {
            Statement::Block(block) => vec![block],
            Statement::If { accept, reject, .. } => vec![accept, reject],
            Statement::Loop { body, continuing, .. } => vec![body, continuing],
            Statement::Switch { .. } => {
                forbid("a switch");
                vec![]
            }
            Statement::Store { pointer, value } if is_in_loop => {
                let expressions = &function.expressions;
                if let Expression::Binary { op: BinaryOperator::Subtract, left, right } = expressions[*value]
                    && expressions[left] == (Expression::Load { pointer: *pointer })
                    && matches!(expressions[right], Expression::Literal(_) | Expression::Constant(_))
                {
                    forbid("a loop that counts down");
                }
                vec![]
            }
            _ => vec![],
        };
        let is_in_loop = is_in_loop || matches!(statement, Statement::Loop { .. });
        inner.into_iter().for_each(|block| check_statements(function, block, is_in_loop, broken));
    }
}

fn is_within_limits(module: &naga::Module) -> bool {
    let globals = || module.global_variables.iter().map(|(_, global)| global);
    let bytes = |global: &naga::GlobalVariable| module.types[global.ty].inner.size(module.to_ctx());
    module.entry_points[0].workgroup_size.iter().product::<u32>() <= 128
        && globals().filter(|global| matches!(global.space, AddressSpace::Storage { .. })).count() <= 4
        && globals()
            .filter(|global| global.space == AddressSpace::Uniform)
            .all(|global| bytes(global) <= 16 << 10)
}

fn broken_in_source(kernel: &Kernel) -> Broken {
    let mut broken = Broken::new();
    for (function, info) in kernel.functions() {
        for entry @ (handle, _) in function.expressions.iter() {
            let offset = function.expressions.get_span(handle).to_range().map_or(0, |range| range.start);
            broken.extend(broken_by_expression(kernel, (function, info), entry).map(|rule| (rule, offset)));
        }
        check_statements(function, &function.body, false, &mut broken);
    }
    broken.extend((!is_within_limits(&kernel.module)).then_some(("more than GLES 3.1 allows", 0)));
    broken
}

#[test]
fn every_kernel_keeps_the_portability_rules() {
    let mut broken = BTreeSet::new();
    for run in &*RUNS {
        let rules = &broken_in_source(&run.kernel) | &run.findings.broken_rules;
        broken.extend(
            rules.into_iter().map(|(rule, offset)| format!("{rule}, in {}", run.kernel.quote(offset))),
        );
    }
    assert!(broken.is_empty(), "{broken:#?}");
}

#[test]
fn a_breach_of_each_rule_is_found() {
    let kernel = |body: &str, invocations: u32| {
        Kernel::parse(format!(
            "@group(0) @binding(0) var<storage, read_write> words: array<u32, 2>;
             @group(0) @binding(1) var<uniform> table: array<vec4<u32>, 2>;
             @group(0) @binding(2) var<storage> list: array<u32>;
             struct Flag {{ is_set: bool }}
             fn is(word: u32, other: u32) -> bool {{ return word == other; }}
             fn low(word: u32) -> u32 {{ return word & 255u; }}
             fn sign_of(word: u32) -> i32 {{ return select(-1, 1, word > 0u); }}
             @compute @workgroup_size({invocations})
             fn main(@builtin(global_invocation_id) id: vec3<u32>) {{ let n = words[0]; var r = 0u; {body}; words[1] = r; }}"
        ))
    };
    let rules = |broken: Broken| broken.into_iter().map(|(rule, _)| rule).collect::<Vec<_>>().join(", ");
    for (body, rule) in [
        ("r = u32(f32(n))", "a float"),
        ("r = (vec2(n) & vec2(1u, 2u)).x", "a bitwise operation on a vector"),
        ("r = (vec2(n).yx >> vec2(n)).x", "a bitwise operation on a vector"),
        ("r = (~vec3(n)).x", "a bitwise operation on a vector"),
        ("r = n % 3u", "a division of u32"),
        ("r = extractBits(n, n, n)", "a built-in function that is not known to be safe"),
        ("r = array(1u, 2u, 3u)[n]", "a run-time index outside a buffer"),
        ("r = table[1][n]", "a lane of a uniform vector, with a run-time index on the way to it"),
        ("r = table[n].y", "a lane of a uniform vector, with a run-time index on the way to it"),
        ("r = arrayLength(&list)", "the length of a buffer"),
        ("r = u32(Flag((n > 1u) & (n > 2u)).is_set)", "a `&` or `|` of bools in a constructor"),
        (
            "r = u32(Flag(select(true, (n > 1u) | (n > 2u), n > 3u)).is_set)",
            "a `&` or `|` of bools in a constructor",
        ),
        ("let both = (n > 1u) & (n > 2u); r = u32(Flag(both).is_set) + table[n].yz.x + table[1].w", ""),
        ("switch n { case 1u { r = 1u; } default {} }", "a switch"),
        ("for (var i = n; i <= n; i--) { r += i; }", "a loop that counts down"),
    ] {
        assert_eq!(rules(broken_in_source(&kernel(body, 1))), rule, "{body}");
    }
    assert_eq!(rules(broken_in_source(&kernel("r = n", 256))), "more than GLES 3.1 allows");
    for (body, rule) in [
        ("r = n << (30u + n)", "a shift by 32 or more"),
        ("r = low(n) >> n", "a mask and then a shift down, not both constant"),
        ("r = (n & ((1u << n) - 1u)) >> 5u", "a mask and then a shift down, not both constant"),
        ("r = u32(max(sign_of(n), 0))", "a limit of 0 on a choice among constants"),
        ("r = u32(max(-i32(n), i32(id.x)))", "a `min` or `max` of a negated value"),
        ("r = u32(-i32(n) / 3)", "a division by 0, or of a negative number"),
        ("r = words[n]", "an index past the end"),
        ("r = u32(dot(vec2(i32(n) << 29u), vec2(1, 1)))", "a signed overflow in `dot` or `abs`"),
        ("r = u32(abs(i32(n << 30u)))", "a signed overflow in `dot` or `abs`"),
        ("r = u32(is(0u, n))", "an unsigned `==` with 0"),
        ("r = u32(any(vec2(n) == vec2(1u, 0u)))", "an unsigned `==` with 0"),
        (
            "loop { r += 1u; if r > id.x { break; } }",
            "a loop that lanes leave in different rounds, with no test before its result",
        ),
        ("loop { r += 1u; if r > n { break; } } while r < n + id.x { r += u32(i32(n) != 0); }", ""),
        ("r = low(n >> n) + u32(max(i32(n), 0))", ""),
    ] {
        let findings = machine::run(&kernel(body, 1), &mut [vec![2, 0], vec![0; 8], vec![]], 2);
        assert_eq!(rules(findings.broken_rules), rule, "{body}");
    }
}

/// naga's backends add code of their own, which Vulkan drivers get.
#[test]
fn exported_spirv_keeps_the_rules_on_vectors_and_on_zero() {
    const TYPE_INT: u32 = 21;
    const TYPE_VECTOR: u32 = 23;
    const CONSTANT: u32 = 43;
    const CONSTANT_COMPOSITE: u32 = 44;
    const CONSTANT_NULL: u32 = 46;
    const INTEGER_EQUAL: u32 = 170;
    /// From `OpShiftRightLogical` to `OpBitCount`.
    const BITWISE: std::ops::RangeInclusive<u32> = 194..=205;
    for (format, output) in crate::kernels() {
        let bytes = shader::translate(shader::wgsl(format, DEFAULT.output(output)), Language::Spirv).unwrap();
        let words: Vec<u32> = bytes.as_chunks().0.iter().map(|word| u32::from_le_bytes(*word)).collect();
        let [mut vectors, mut unsigned_types, mut unsigned_zeros] = [const { BTreeSet::new() }; 3];
        let (mut rest, mut scalar_operations) = (&words[5..], 0);
        while let Some(first) = rest.first() {
            let instruction;
            (instruction, rest) = rest.split_at((first >> 16) as usize);
            let has_zero = |operands: &[u32]| operands.iter().any(|id| unsigned_zeros.contains(id));
            match (first & 0xFFFF, &instruction[1..]) {
                (TYPE_INT, &[id, _, 0]) => _ = unsigned_types.insert(id),
                (TYPE_VECTOR, &[id, component, _]) => {
                    vectors.insert(id);
                    unsigned_types.extend(unsigned_types.contains(&component).then_some(id));
                }
                (CONSTANT, &[kind, id, 0]) | (CONSTANT_NULL, &[kind, id])
                    if unsigned_types.contains(&kind) =>
                {
                    unsigned_zeros.insert(id);
                }
                (CONSTANT_COMPOSITE, &[_, id, ref parts @ ..]) if has_zero(parts) => {
                    _ = unsigned_zeros.insert(id)
                }
                (INTEGER_EQUAL, [_, _, sides @ ..]) => assert!(!has_zero(sides), "{format} to {output}"),
                (code, [kind, ..]) if BITWISE.contains(&code) => {
                    assert!(!vectors.contains(kind), "{format} to {output}");
                    scalar_operations += 1;
                }
                _ => {}
            }
        }
        assert!(scalar_operations > 0 && !vectors.is_empty() && !unsigned_zeros.is_empty());
    }
}
