//! Stack scheduling: from quadruples back to code for a stack machine.
//!
//! A value can stay on the stack if it is used once, and nothing that it depends on happens in
//! between. That makes the quadruples of a block a forest of expression trees, and the postfix of
//! a tree is its stack code. So this pass rebuilds trees, and leaves the rest to the same
//! translation as the postfix route.
//!
//! The result of a quadruple that is a single-use temporary is not stored, but *waits*. The
//! instruction that uses it takes the waiting tree as its operand. A tree is stored after all if
//! its block ends, or if something that it does not commute with has to go first.
//!
//! Naive scheduling lets nothing wait: each quadruple loads its operands and stores its result.

mod effects;
mod idioms;
mod nodes;
mod recompute;

use cranelift_entity::{PrimaryMap, SecondaryMap};
use effects::Effects;
use recompute::Cheap;

use super::Shared;
use super::census::{Census, Residences};
use crate::base::source::Span;
use crate::flow::jump_targets;
use crate::ir::quad::{Instr, Operand, Quad};
use crate::ir::tree::{ExprId, ExprKind, LabelId, StmtKind};
use crate::ir::{Body, Function, LocalId, Role, Symbol, Tree, Variable};

/// Where temporaries are kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scheduling {
    /// Each in a local.
    Naive,
    /// On the stack, where they can be.
    Stack,
}

/// How far down the waiting trees a search goes, which keeps the pass linear.
const WINDOW: usize = 16;

pub fn schedule(function: &mut Function, shared: Shared, scheduling: Scheduling) {
    let Body::Quads(code) = &function.body else { return };
    let mut tree = Tree::default();
    tree.exprs.reserve(code.len() * 2);
    let is_target = jump_targets(&code[..]);
    let residences = Residences::of(code, &function.locals, shared);
    let census = Census::of(code, &function.locals, &residences, shared);
    let cheap = match scheduling {
        Scheduling::Stack => recompute::find(
            code,
            &is_target,
            &function.locals,
            (&residences, &census),
            shared.types,
        ),
        Scheduling::Naive => SecondaryMap::new(),
    };
    let labels =
        is_target.into_iter().map(|is_target| is_target.then(|| tree.new_label())).collect();
    let mut scheduler = Scheduler {
        shared,
        locals: &function.locals,
        residences,
        census,
        cheap,
        scheduling,
        code,
        labels,
        tree,
        waiting: Vec::new(),
        operands: Vec::new(),
        arguments: Vec::new(),
        pinned: 0,
    };
    let mut at = 0;
    while at < code.len() {
        scheduler.label(at);
        at += scheduler.instruction(at);
    }
    scheduler.store_waiting(usize::MAX);
    scheduler.label(code.len());
    function.body = Body::Tree(scheduler.tree);
}

/// A tree that has been built but not yet placed.
#[derive(Clone, Copy)]
struct Waiting {
    temporary: Variable,
    value: ExprId,
    effects: Effects,
}

struct Scheduler<'a> {
    shared: Shared<'a>,
    locals: &'a PrimaryMap<LocalId, Symbol>,
    residences: Residences,
    census: Census,
    cheap: SecondaryMap<LocalId, Option<Cheap>>,
    scheduling: Scheduling,
    code: &'a [Quad],
    /// For each position that is jumped to, and the end.
    labels: Vec<Option<LabelId>>,
    tree: Tree,
    /// In the order of their quadruples.
    waiting: Vec<Waiting>,
    /// The operands of the current instruction, each with the reads of the plain ones before it.
    operands: Vec<(Operand, Effects)>,
    /// Their trees.
    arguments: Vec<ExprId>,
    /// Statements up to this many can no longer move.
    pinned: usize,
}

impl Scheduler<'_> {
    fn label(&mut self, at: usize) {
        if let Some(label) = self.labels[at] {
            self.store_waiting(usize::MAX);
            self.place(StmtKind::Label(label), Span::NONE);
        }
    }

    /// Schedules the instruction at a position. Gives the number of quadruples that it took.
    fn instruction(&mut self, at: usize) -> usize {
        if self.scheduling == Scheduling::Stack && self.postfix_increment(at) {
            return 2;
        }
        if self.code[at].instr.result().is_some_and(|result| self.cheap(result).is_some()) {
            return 1;
        }
        let params =
            self.code[at..].iter().take_while(|quad| matches!(quad.instr, Instr::Param(_))).count();
        let quads = &self.code[at..=at + params];
        let Quad { instr, span } = &quads[params];
        let effects = self.take_operands(quads).and(self.own_effects(instr));

        if instr.ends_block() {
            self.store_waiting(usize::MAX);
            let jump = self.jump(instr, *span);
            self.place(jump, *span);
        } else if let Instr::Declare(local) = *instr {
            self.make_way(effects);
            self.place(StmtKind::Declare(local), *span);
        } else {
            let value = self.expression(instr, *span);
            self.deliver(instr, value, effects, *span);
        }
        quads.len()
    }

    /// Builds a tree for each operand, into `self.arguments`, and gives their joint effects.
    fn take_operands(&mut self, quads: &[Quad]) -> Effects {
        let mut operands = std::mem::take(&mut self.operands);
        let mut effects = Effects::NONE;
        for quad in quads {
            let mut is_base = quad.instr.location().is_some();
            quad.instr.for_each_operand(|operand| {
                operands.push((operand, effects));
                effects = effects.and(match operand {
                    Operand::Variable(variable) if self.may_wait(variable) => Effects::NONE,
                    Operand::Variable(variable)
                        if is_base && self.shared.types.is_aggregate(self.type_of(operand)) =>
                    {
                        self.locate(variable)
                    }
                    Operand::Variable(variable) => self.read(variable),
                    Operand::Constant(..) => Effects::NONE,
                });
                is_base = false;
            });
        }
        let span = quads[quads.len() - 1].span;
        self.arguments.clear();
        let mut waited = Effects::NONE;
        // The last operand is the one most recently computed.
        for (operand, mut read_before) in operands.drain(..).rev() {
            // To evaluate an array or a record only finds it. What it holds is read after the operands
            // to its right, so a copy of it may wait only if they leave it alone.
            if quads[0].instr.location().is_some()
                && self.shared.types.is_aggregate(self.type_of(operand))
            {
                read_before = read_before.and(waited);
            }
            let argument = match operand {
                Operand::Variable(variable)
                    if let Some(waiting) = self.take_waiting(variable, read_before) =>
                {
                    waited = waited.and(waiting.effects);
                    waiting.value
                }
                _ => self.plain(operand, span),
            };
            self.arguments.push(argument);
        }
        self.arguments.reverse();
        self.operands = operands;
        effects.and(waited)
    }

    fn cheap(&self, variable: Variable) -> Option<Cheap> {
        self.cheap[self.residences.private(variable)?]
    }

    /// The effects of an operand that is not waiting.
    fn read(&self, variable: Variable) -> Effects {
        Effects::read(
            self.cheap(variable).map(|cheap| cheap.variable).or(self.residences.private(variable)),
        )
    }

    /// The effects of finding where a variable is. Only a `Declare` changes that, and an assignment
    /// to a temporary.
    fn locate(&self, variable: Variable) -> Effects {
        match variable {
            Variable::Local(local) if self.locals[local].role == Role::Temporary => {
                self.read(variable)
            }
            Variable::Local(local) => Effects::read(Some(local)),
            Variable::Global(_) | Variable::Captured(_) => Effects::NONE,
        }
    }

    /// The tree of an operand that is not waiting.
    fn plain(&mut self, operand: Operand, span: Span) -> ExprId {
        if let Operand::Variable(variable) = operand
            && let Some(cheap) = self.cheap(variable)
            && let Quad { instr: Instr::Binary { op, left, right, .. }, span } =
                self.code[cheap.defined_at]
        {
            let kind = ExprKind::Binary(op, self.plain(left, span), self.leaf(right, span));
            return self.tree.expr(kind, self.type_of(operand), span);
        }
        self.leaf(operand, span)
    }

    fn may_wait(&self, variable: Variable) -> bool {
        self.scheduling == Scheduling::Stack
            && self.cheap(variable).is_none()
            && self.census.is_single_use(variable, self.locals)
    }

    /// Takes a temporary's tree, if it can move past those that wait after it and past the reads
    /// of the operands to its left. If not, it is stored.
    fn take_waiting(&mut self, temporary: Variable, read_before: Effects) -> Option<Waiting> {
        if !self.may_wait(temporary) {
            return None;
        }
        let Some(depth) = self
            .waiting
            .iter()
            .rev()
            .take(WINDOW)
            .position(|waiting| waiting.temporary == temporary)
        else {
            self.store_waiting(self.waiting.len().saturating_sub(WINDOW));
            return None;
        };
        let position = self.waiting.len() - 1 - depth;
        let passed = self.waiting[position + 1..]
            .iter()
            .fold(read_before, |all, later| all.and(later.effects));
        if self.waiting[position].effects.commute(passed) {
            return Some(self.waiting.remove(position));
        }
        self.store_waiting(position + 1);
        None
    }

    /// Sends a value where its instruction says: to wait, into a variable, or nowhere.
    fn deliver(&mut self, instr: &Instr, value: ExprId, effects: Effects, span: Span) {
        let (value, effects) = match instr.result() {
            Some(temporary) if self.may_wait(temporary) => {
                return self.waiting.push(Waiting { temporary, value, effects });
            }
            Some(result) if !self.is_never_read(result) => (
                self.assignment(result, value, span),
                effects.and(Effects::write(self.residences.private(result))),
            ),
            _ => (value, effects),
        };
        self.make_way(effects);
        if self.scheduling == Scheduling::Stack {
            self.update_in_place(instr, value, effects);
        }
        let statement = self.tree.stmt(StmtKind::Expr(value), span);
        self.tree.top.push(statement);
    }

    fn is_never_read(&self, variable: Variable) -> bool {
        let Variable::Local(local) = variable else { return false };
        self.scheduling == Scheduling::Stack
            && self.locals[local].role == Role::Temporary
            && self.census.count(local).reads == 0
    }

    /// Stores the waiting trees that have to go before a statement with these effects.
    fn make_way(&mut self, effects: Effects) {
        let beyond_window = self.waiting.len().saturating_sub(WINDOW);
        let last_conflict = self.waiting[beyond_window..]
            .iter()
            .rposition(|waiting| !waiting.effects.commute(effects));
        self.store_waiting(beyond_window + last_conflict.map_or(0, |last| last + 1));
    }

    /// Stores the first `count` waiting trees into their temporaries.
    fn store_waiting(&mut self, count: usize) {
        let count = count.min(self.waiting.len());
        for position in 0..count {
            let Waiting { temporary, value, .. } = self.waiting[position];
            let span = self.tree[value].span;
            let assignment = self.assignment(temporary, value, span);
            self.place(StmtKind::Expr(assignment), span);
        }
        self.waiting.drain(..count);
    }

    fn assignment(&mut self, result: Variable, value: ExprId, span: Span) -> ExprId {
        let target = self.leaf(Operand::Variable(result), span);
        self.tree.expr(ExprKind::Assign { target, value }, self.tree[target].ty, span)
    }

    fn place(&mut self, statement: StmtKind, span: Span) {
        let statement = self.tree.stmt(statement, span);
        self.tree.top.push(statement);
        self.pinned = self.tree.top.len();
    }
}
