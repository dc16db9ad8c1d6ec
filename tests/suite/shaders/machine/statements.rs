//! Runs calls, branches and loops.

use naga::{Expression, Handle, Statement};

use super::words::Word;
use super::{Frame, Place, Program, State, offset_of};

enum Flow {
    Next,
    Break,
    Continue,
    Return(Option<Place>),
}

impl Program<'_> {
    pub fn call(&self, state: &mut State, function: usize, arguments: &[Place]) -> Option<Place> {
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
}

impl State {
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
