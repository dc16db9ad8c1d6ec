//! The portability rules of `docs/kernels.md`, as far as a kernel's IR shows them.
//!
//! Those about types and statements are checked here. Those about values are checked by the machine, while it
//! takes every branch.

use std::collections::BTreeSet;

use naga::{
    AddressSpace, BinaryOperator, Expression, MathFunction, ScalarKind, Statement, TypeInner, UnaryOperator,
};

use super::{Kernel, RUNS, machine};
use crate::cli::Sandbox;

type Broken = BTreeSet<(&'static str, usize)>;

fn broken_by_expression(
    kernel: &Kernel,
    info: &naga::valid::FunctionInfo,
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
        Expression::Access { base, .. } => match type_of(base).pointer_space() {
            Some(AddressSpace::Uniform | AddressSpace::Storage { .. }) => None,
            _ => Some("a run-time index outside a buffer"),
        },
        _ => None,
    }
}

fn check_statements(function: &naga::Function, block: &naga::Block, is_in_loop: bool, broken: &mut Broken) {
    for (statement, span) in block.span_iter() {
        let mut forbid = |rule| broken.insert((rule, span.to_range().unwrap().start));
        let inner: Vec<&naga::Block> = match statement {
            Statement::Block(block) => vec![block],
            Statement::If { accept, reject, .. } => vec![accept, reject],
            Statement::Loop { body, continuing, .. } => vec![body, continuing],
            Statement::Switch { cases, .. } => {
                let is_small = |case: &naga::SwitchCase| {
                    use naga::SwitchValue::*;
                    matches!(case.value, Default | U32(0..16) | I32(0..16))
                };
                if !cases.iter().all(is_small) {
                    forbid("a wide switch");
                }
                cases.iter().map(|case| &case.body).collect()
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
            broken.extend(broken_by_expression(kernel, info, entry).map(|rule| (rule, offset)));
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
             fn low(word: u32) -> u32 {{ return word & 255u; }}
             fn sign_of(word: u32) -> i32 {{ return select(-1, 1, word > 0u); }}
             @compute @workgroup_size({invocations}) fn main() {{ let n = words[0]; var r = 0u; {body}; words[1] = r; }}"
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
        ("switch n { case 1000u { r = 1u; } default {} }", "a wide switch"),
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
        ("r = u32(-i32(n) / 3)", "a division by 0, or of a negative number"),
        ("r = words[n]", "an index past the end"),
        ("r = low(n >> n) + u32(max(i32(n), 0))", ""),
    ] {
        assert_eq!(rules(machine::run(&kernel(body, 1), &mut [vec![2, 0]], 1).broken_rules), rule, "{body}");
    }
}

/// naga's backends add code of their own, and Arm's Vulkan driver gets this.
#[test]
fn exported_spirv_has_no_bitwise_operation_on_a_vector() {
    const TYPE_VECTOR: u32 = 23;
    /// From `OpShiftRightLogical` to `OpBitCount`.
    const BITWISE: std::ops::RangeInclusive<u32> = 194..=205;
    let sandbox = Sandbox::new();
    for (format, output) in crate::kernels() {
        sandbox.ok(&format!("shader {format} --texels {output} --lang spirv -o kernel.spv --force"));
        let bytes = sandbox.read("kernel.spv");
        let words: Vec<u32> = bytes.as_chunks().0.iter().map(|word| u32::from_le_bytes(*word)).collect();
        let (mut rest, mut vectors, mut scalar_operations) = (&words[5..], BTreeSet::new(), 0);
        while let [first, operands @ ..] = rest {
            if first & 0xFFFF == TYPE_VECTOR {
                vectors.insert(operands[0]);
            } else if BITWISE.contains(&(first & 0xFFFF)) {
                assert!(!vectors.contains(&operands[0]), "{format} to {output}");
                scalar_operations += 1;
            }
            rest = &rest[(first >> 16) as usize..];
        }
        assert!(scalar_operations > 0 && !vectors.is_empty());
    }
}
