//! Jump threading, and the removal of unreachable code and needless jumps.

use super::history::differences;
use super::{Cache, Optimiser, Pass, code_of};
use crate::flow::{
    ControlFlow, FlowGraph, Merging, Moves, Position, destinations, fall_through, retarget,
};
use crate::ir::quad::{Instr, Quad};

impl Optimiser<'_> {
    /// Says whether it changed anything.
    pub(super) fn simplify_jumps(&mut self) -> bool {
        let is_all_reached =
            |graph: &FlowGraph| graph.reverse_postorder().len() == graph.blocks().len();
        if !self.plan.passes.has(Pass::Jumps)
            || !has_detours(self.function.quads()) && is_all_reached(self.analyses().graph())
        {
            return false;
        }
        let code = code_of(self.function);
        let before = self.history.is_some().then(|| code.clone());
        let destinations = destinations(code);
        retarget(code, &destinations);
        let is_unreachable = FlowGraph::of(&code[..]).unreachable();
        let mut moves = Vec::new();
        if is_unreachable.contains(&true) {
            moves.push(Moves::retain(code, |at| !is_unreachable[at]));
        }
        moves.push(fall_through(code, std::iter::empty(), Merging::AnyGoto));
        if code.jumps().any(|at| is_idle_test(code, at)) {
            let is_idle: Vec<_> = (0..code.len()).map(|at| is_idle_test(code, at)).collect();
            moves.push(Moves::retain(code, |at| !is_idle[at]));
        }

        if let (Some(history), Some(before)) = (&mut self.history, before) {
            let follow =
                |at: usize| moves.iter().fold(Position::from(at), |at, it| it.new_target(at));
            let moved: Vec<_> = (0..=before.len()).map(follow).collect();
            let sense = |quad: &Quad| matches!(quad.instr, Instr::If { sense: true, .. });
            let reason = |at: usize, new: Option<&Quad>| match new {
                Some(new) if sense(new) != sense(&before[at]) => "it jumped over a `goto`",
                Some(_) => "it jumped to a `goto`",
                None if is_unreachable[at] => "control never gets here",
                None => "control gets there without this jump",
            };
            history.add(Pass::Jumps, code, differences(before.clone(), code, &moved, reason));
        }
        self.cache = Cache::default();
        self.verify(Pass::Jumps);
        self.function.quads().len() < is_unreachable.len()
    }
}

/// Whether a jump goes to a `goto`, over one, or to the next instruction.
fn has_detours(code: &[Quad]) -> bool {
    let is_goto = |at: usize| code.get(at).is_some_and(|it| matches!(it.instr, Instr::Goto(_)));
    let is_detour = |at: usize, to: usize| match code[at].instr {
        Instr::If { .. } if to == at + 2 && is_goto(at + 1) => true,
        _ => to == at + 1 || is_goto(to),
    };
    code.jumps().any(|at| code[at].instr.targets().any(|to| is_detour(at, to.index())))
}

fn is_idle_test(code: &[Quad], at: usize) -> bool {
    matches!(code[at].instr, Instr::If { target, .. } if target.index() == at + 1)
}
