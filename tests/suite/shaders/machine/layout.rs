//! Gives each expression and variable its place in the machine's memory.

use naga::{Expression, Handle, TypeInner};

use super::{Frame, Place, State};

pub fn word_count(module: &naga::Module, inner: &TypeInner) -> usize {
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
    /// Gives a function its places, and fills those of its constants and pointers.
    pub fn lay_out<'a>(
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
}
