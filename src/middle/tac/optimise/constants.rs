//! Conditional constant propagation, after Wegman and Zadeck (compare the textbook, 2nd edition,
//! section 9.4).
//!
//! It is optimistic. At first no block but the entry is known to run, and no version of a variable
//! has a value. Each round evaluates the blocks that may run, and follows only the edges that their
//! tests allow. So `x` is found to be 1 in `x = 1; while (...) if (x != 1) x = 2;`.

use cranelift_entity::EntityRef;
use rustc_hash::FxHashSet;

use super::edits::{Edits, because};
use super::{Analyses, fold};
use crate::flow::{Accesses, BlockId, Phis, Position, Ssa, Version};
use crate::ir::quad::{Instr, Operand};
use crate::middle::tac::dag::Literal;

/// More rounds than this are rare, and the pass then gives up.
const MOST_ROUNDS: usize = 24;

/// What is known of a version. It only ever moves down this list.
#[derive(Clone, Copy, PartialEq)]
enum Value {
    Undefined,
    Constant(Literal),
    Varying,
}

impl Value {
    fn meet(self, other: Value) -> Value {
        match (self, other) {
            (Value::Undefined, it) | (it, Value::Undefined) => it,
            _ if self == other => self,
            _ => Value::Varying,
        }
    }
}

pub fn propagate(function: &Analyses, edits: &mut Edits) {
    let Some(phis) = function.phis().filter(|phis| may_gain(function, phis, edits)) else { return };
    let (graph, locals) = (function.graph(), function.function.locals.len());
    let mut analysis = Propagation {
        function,
        phis,
        ssa: Ssa::of(function.code, graph, function.dominators(), locals, phis),
        results: vec![Value::Undefined; function.code.len()],
        merged: vec![Value::Undefined; phis.variables.items().len()],
        taken: FxHashSet::default(),
        may_run: graph.blocks().map(|block| block.index() == 0).collect(),
    };
    if (0..MOST_ROUNDS).any(|_| !analysis.round()) {
        let running = graph.blocks().filter(|block| analysis.may_run[block.index()]);
        running.flat_map(|block| graph.range(block)).for_each(|at| analysis.rewrite(at, edits));
    }
}

/// Value numbering finds the constants that pass through no φ-function. On the way to the JVM, it is
/// not worth looking for others unless a variable that has one is given a constant, and is no counter.
fn may_gain(function: &Analyses, phis: &Phis, edits: &Edits) -> bool {
    if !edits.is_for_stack() {
        return true;
    }
    let mut is_candidate = vec![false; function.function.locals.len()];
    let assignments = || {
        (0..function.code.len())
            .filter_map(|at| Some((function.code.written(at)?, &function.code[at].instr)))
    };
    for (local, instr) in assignments() {
        is_candidate[local] |= matches!(instr, Instr::Copy { value: Operand::Constant(..), .. });
    }
    for (local, instr) in assignments() {
        is_candidate[local] &= fold::increment(instr).is_none();
    }
    phis.variables.items().iter().any(|&local| is_candidate[local])
}

struct Propagation<'a> {
    function: &'a Analyses<'a>,
    phis: &'a Phis,
    ssa: Ssa,
    /// The value of each instruction, and of each φ-function.
    results: Vec<Value>,
    merged: Vec<Value>,
    /// The edges that control may take.
    taken: FxHashSet<(BlockId, BlockId)>,
    may_run: Vec<bool>,
}

impl Propagation<'_> {
    /// Says whether anything changed.
    fn round(&mut self) -> bool {
        let (graph, edges) = (self.function.graph(), self.taken.len());
        let mut is_changed = false;
        for &block in graph.reverse_postorder() {
            if !self.may_run[block.index()] {
                continue;
            }
            for phi in self.phis.variables.range(block.index()) {
                let arguments = self.ssa.arguments[phi].iter();
                let arriving = arguments
                    .filter(|(from, _)| from.is_none_or(|it| self.taken.contains(&(it, block))));
                let value =
                    arriving.fold(Value::Undefined, |all, &(_, it)| all.meet(self.value(it)));
                is_changed |= std::mem::replace(&mut self.merged[phi], value) != value;
            }
            for at in graph.range(block) {
                if self.results[at] != Value::Varying {
                    self.results[at] = self.results[at].meet(self.evaluate(at));
                }
            }
            let only = graph.range(block).last().and_then(|at| self.destination(at));
            let only = only.map(|position| graph.block_at(position));
            for &next in
                graph.successors(block).iter().filter(|&&it| only.is_none_or(|only| only == it))
            {
                self.taken.insert((block, next));
                self.may_run[next.index()] = true;
            }
        }
        is_changed || self.taken.len() > edges
    }

    fn value(&self, version: Version) -> Value {
        match version {
            Version::Entry => Value::Varying,
            Version::Instruction(at) => self.results[at as usize],
            Version::Phi(phi) => self.merged[phi as usize],
        }
    }

    /// Only a private local has values, since anything else may change unseen.
    fn evaluate(&self, at: usize) -> Value {
        let result = self.function.code[at].instr.result();
        let local = result.filter(|&it| self.function.private(it).is_some());
        let ty = local.map(|it| self.function.type_of_variable(it));
        let constant =
            ty.and_then(|ty| fold::result(&self.substituted(at).0, ty, self.function.types()));
        constant.map_or(Value::Varying, |it| Value::Constant(Literal(it)))
    }

    fn destination(&self, at: usize) -> Option<Position> {
        let is_jump = self.function.code[at].instr.ends_block();
        let jump = is_jump.then(|| self.substituted(at).0)?;
        fold::destination(&jump, (at + 1).into(), self.function.types())
    }

    /// The instruction with constants for the variables that have them, and the last such pair.
    fn substituted(&self, at: usize) -> (Instr, Option<[Operand; 2]>) {
        let (mut instr, mut versions) =
            (self.function.code[at].instr.clone(), self.ssa.reads[at].iter());
        let pair = fold::substitute(&mut instr, self.function, |operand| {
            let version = operand.local().and_then(|_| versions.next())?;
            if let Value::Constant(Literal(it)) = self.value(*version) { Some(it) } else { None }
        });
        (instr, pair)
    }

    fn rewrite(&self, at: usize, edits: &mut Edits) {
        // The code that returns a fragment's result is not shown. If its operands were replaced,
        // the instructions that compute them would be dead, and the listing empty.
        if self.function.code[at].span.is_none() {
            return;
        }
        let (instr, pair) = self.substituted(at);
        let reason =
            pair.map_or("its operands are constants".into(), |it| because("{0} is {1} here", it));
        match (self.results[at], instr.result(), self.destination(at)) {
            (Value::Constant(Literal(constant)), Some(result), _)
                if !matches!(instr, Instr::Copy { .. }) =>
            {
                let value = Operand::Constant(constant, self.function.type_of_variable(result));
                edits.replace(at, Instr::Copy { result, value }, reason);
            }
            (.., Some(next)) if next.index() == at + 1 => edits.remove(at, reason),
            (.., Some(target)) => edits.replace(at, Instr::Goto(target), reason),
            _ if pair.is_some() => edits.replace(at, instr, reason),
            _ => {}
        }
    }
}
