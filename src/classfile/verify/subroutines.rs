//! `jsr` and `ret`, with which old compilers shared the code of a `finally`.
//!
//! A subroutine is verified once for all its callers. When it returns, the locals that it has
//! touched keep its types, and the others get back those of each caller.

use std::collections::BTreeSet;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::infer::Flow;
use super::state::State;
use super::types::Type;
use super::{Verdict, Verifier};
use crate::classfile::model::{Instruction, Operand};
use crate::classfile::opcode::{JSR, RET};

#[derive(Clone, PartialEq)]
pub struct Subroutine {
    entry: usize,
    touched: BTreeSet<usize>,
}

/// What is known of each subroutine, by its entry.
#[derive(Default)]
pub struct Returns<'a> {
    callers: FxHashMap<usize, BTreeSet<usize>>,
    /// The position of its `ret`, and the state there.
    exits: FxHashMap<usize, (usize, State<'a>)>,
}

impl State<'_> {
    pub fn touch(&mut self, slots: Range<usize>) {
        self.subroutines.iter_mut().for_each(|it| it.touched.extend(slots.clone()));
    }

    /// Control is in a subroutine only if it is on both paths. Tells whether anything has changed.
    pub fn merge_subroutines(&mut self, other: &State) -> bool {
        let merged = |it: &Subroutine| {
            let touched = &it.touched | &other.subroutine(it.entry)?.touched;
            Some(Subroutine { entry: it.entry, touched })
        };
        let merged: Vec<_> = self.subroutines.iter().filter_map(merged).collect();
        std::mem::replace(&mut self.subroutines, merged) != self.subroutines
    }

    fn subroutine(&self, entry: usize) -> Option<&Subroutine> {
        self.subroutines.iter().find(|it| it.entry == entry)
    }
}

impl<'a> Verifier<'a> {
    pub(super) fn enter_subroutine(
        &self,
        jsr: &Instruction,
        entry: usize,
        state: &mut State<'a>,
    ) -> Verdict {
        if state.subroutine(entry).is_some() {
            return Err(self.error(jsr, "a subroutine may not call itself", state).into());
        }
        state.subroutines.push(Subroutine { entry, touched: BTreeSet::new() });
        state.push(Type::ReturnAddress(entry), jsr.span);
        Ok(())
    }

    /// After a `jsr` or a `ret`, takes control from the subroutine's exit to after each of its calls.
    pub(super) fn return_from_subroutine(
        &mut self,
        at: usize,
        state: &State<'a>,
        returns: &mut Returns<'a>,
        flow: &mut Flow<'a>,
    ) -> Verdict {
        let instruction = &self.instructions()[at];
        let entry = match (instruction.opcode.general(), &instruction.operand) {
            (JSR, &Operand::Jump(entry)) => {
                returns.callers.entry(entry).or_default().insert(at);
                entry
            }
            (RET, &Operand::Local(slot))
                if let Type::ReturnAddress(entry) = state.local(slot.into()).ty =>
            {
                if returns
                    .exits
                    .insert(entry, (at, state.clone()))
                    .is_some_and(|(other, _)| other != at)
                {
                    return Err(self
                        .error(instruction, "a subroutine may have only one `ret`", state)
                        .into());
                }
                entry
            }
            _ => return Ok(()),
        };
        let Some((ret, exit)) = returns.exits.get(&entry) else { return Ok(()) };
        let ret = &self.instructions()[*ret];
        let Some(Subroutine { touched, .. }) = exit.subroutine(entry) else {
            return Err(self
                .error(ret, "control can come to this `ret` from outside its subroutine", exit)
                .into());
        };
        // The JVM refuses this even if control never reaches that call.
        let is_call =
            |it: &&Instruction| it.opcode.general() == JSR && it.operand.targets().eq([entry]);
        if let Some(last) = self.instructions().last().filter(is_call) {
            return Err(self.falls_off(last, exit));
        }
        for &call in returns.callers.get(&entry).into_iter().flatten() {
            let before = flow.leaders[call].as_ref().expect("a `jsr` is a leader");
            let mut after = State { locals: before.state.locals.clone(), ..exit.clone() };
            touched.iter().for_each(|&slot| after.set_local(slot, exit.local(slot)));
            // As in the JVM, control is then only in those that are around every call of this one.
            after
                .subroutines
                .truncate(exit.subroutines.iter().take_while(|it| it.entry != entry).count());
            self.merge_into(flow, call + 1, &after, ret.span)?;
        }
        Ok(())
    }
}
