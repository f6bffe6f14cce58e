//! Verifies by inference: a data-flow analysis that finds the types at the start of each block.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::state::{State, Value};
use super::subroutines::Returns;
use super::types::Type;
use super::{Verdict, Verifier};
use crate::base::source::Span;
use crate::classfile::opcode::JSR;

/// Memory runs out sooner than time, so keeping a value counts as much as this many comparisons.
const COST_OF_KEEPING: usize = 16;

/// The start of a block that control has reached.
pub struct Leader<'a> {
    pub state: State<'a>,
    /// What first led here.
    pub from: Span,
}

pub struct Flow<'a> {
    /// By position.
    pub leaders: Vec<Option<Box<Leader<'a>>>>,
    pub is_reached: Vec<bool>,
    /// The leaders whose state has changed. The first in the text goes first.
    pub(super) pending: BTreeSet<usize>,
}

impl<'a> Verifier<'a> {
    pub(super) fn infer(&mut self) -> Verdict<Flow<'a>> {
        let (instructions, is_leader) = (self.instructions(), self.leaders());
        let leaders = instructions.iter().map(|_| None).collect();
        let mut flow =
            Flow { leaders, is_reached: vec![false; instructions.len()], pending: BTreeSet::new() };
        let mut returns = Returns::default();
        if !instructions.is_empty() {
            self.merge_into(&mut flow, 0, &self.first_state(), self.method.span)?;
        }
        while let Some(start) = flow.pending.pop_first() {
            let mut state =
                flow.leaders[start].as_ref().expect("it has been reached").state.clone();
            for (at, instruction) in instructions.iter().enumerate().skip(start) {
                flow.is_reached[at] = true;
                self.advance(at, &mut state, &mut |this, to, state, from| {
                    this.merge_into(&mut flow, to, state, from)
                })?;
                self.return_from_subroutine(at, &state, &mut returns, &mut flow)?;
                if !instruction.opcode.falls_through() {
                    break;
                } else if is_leader[at + 1] {
                    self.merge_into(&mut flow, at + 1, &state, instruction.span)?;
                    break;
                }
            }
        }
        Ok(flow)
    }

    /// A `jsr` is a leader too, since its state is needed when the subroutine returns.
    fn leaders(&self) -> Vec<bool> {
        let mut is_leader = vec![false; self.instructions().len() + 1];
        self.method.code.targets().for_each(|target| is_leader[target] = true);
        for (at, instruction) in self.instructions().iter().enumerate() {
            is_leader[at] |= instruction.opcode.general() == JSR;
            is_leader[at + 1] |= instruction.operand.targets().next().is_some();
        }
        is_leader
    }

    /// Control comes to the leader at a position with this state.
    pub(super) fn merge_into(
        &mut self,
        flow: &mut Flow<'a>,
        at: usize,
        arriving: &State<'a>,
        from: Span,
    ) -> Verdict {
        let size = 1 + arriving.locals.len() + arriving.stack.len() + arriving.subroutines.len();
        let Some(leader) = &mut flow.leaders[at] else {
            flow.leaders[at] = Some(Box::new(Leader { state: arriving.clone(), from }));
            flow.pending.insert(at);
            return self.spend(size * COST_OF_KEEPING);
        };
        let merged = |(old, new): (&Value<'a>, &Value<'a>)| {
            Some(Value { ty: old.ty.merged(new.ty, self.hierarchy)?, ..*old })
        };
        let stack: Option<Vec<_>> =
            leader.state.stack.iter().zip(&arriving.stack).map(merged).collect();
        let Some(stack) = stack.filter(|_| leader.state.stack.len() == arriving.stack.len()) else {
            return Err(self.paths_disagree(at, [(&leader.state, leader.from), (arriving, from)]));
        };
        let state = &mut leader.state;
        let changes = [
            state.stack.iter().zip(&stack).any(|(old, new)| old.ty != new.ty),
            arriving.needs_constructor && !state.needs_constructor,
            self.merge_locals(state, arriving, [leader.from, from]),
            state.merge_subroutines(arriving),
        ];
        state.stack = stack;
        state.needs_constructor |= arriving.needs_constructor;
        flow.pending.extend(changes.contains(&true).then_some(at));
        self.spend(size)
    }

    /// Tells whether any has changed. `paths` are what led to each of the two states.
    fn merge_locals(
        &mut self,
        state: &mut State<'a>,
        arriving: &State<'a>,
        paths: [Span; 2],
    ) -> bool {
        if Rc::ptr_eq(&state.locals, &arriving.locals) {
            return false;
        }
        let mut has_changed = false;
        for slot in 0..state.locals.len().max(arriving.locals.len()) {
            let (old, new) = (state.local(slot), arriving.local(slot));
            let ty = match (old.ty, new.ty) {
                (Type::Conflict(_), _) => continue,
                (_, Type::Conflict(_)) => new.ty,
                _ => old.ty.merged(new.ty, self.hierarchy).unwrap_or_else(|| {
                    // A path that has stored nothing is shown by how it came here.
                    let shown = |it: Value<'a>, origin| {
                        if it.ty == Type::Unset { Value { origin, ..it } } else { it }
                    };
                    self.conflicts.push([shown(old, paths[0]), shown(new, paths[1])]);
                    self.work += COST_OF_KEEPING;
                    Type::Conflict(self.conflicts.len() - 1)
                }),
            };
            if ty != old.ty {
                state.set_local(slot, Value { ty, ..old });
                has_changed = true;
            }
        }
        has_changed
    }
}
