//! A function's quadruples, with the analyses that the passes of `-O` and the views share. Each is
//! made when it is first asked for.

use std::cell::OnceCell;

use cranelift_entity::EntityRef;

use super::Shared;
use super::aliases::Aliases;
use super::census::{Census, Residences};
use crate::flow::{
    Accesses, Control, ControlFlow, Dominators, FlowGraph, Liveness, Loops, Phis, Position,
};
use crate::ir::quad::{Instr, Operand, Quad};
use crate::ir::tree::ExprKind;
use crate::ir::{Function, LocalId, TypeId, Types, Variable};

/// The analyses that have been made of one state of the code.
#[derive(Default)]
pub struct Cache {
    residences: OnceCell<Residences>,
    census: OnceCell<Census>,
    graph: OnceCell<FlowGraph>,
    dominators: OnceCell<Dominators>,
    loops: OnceCell<Loops>,
    phis: OnceCell<Option<Phis>>,
}

impl Cache {
    /// Forgets what does not survive a change to the operands of some instructions.
    pub(super) fn forget_operands(&mut self) {
        self.residences.take();
        self.census.take();
    }
}

#[derive(Clone, Copy)]
pub struct Analyses<'a> {
    pub function: &'a Function,
    pub code: &'a [Quad],
    pub(super) shared: Shared<'a>,
    pub(super) aliases: &'a Aliases,
    cache: &'a Cache,
}

impl<'a> Analyses<'a> {
    #[cfg(feature = "inspect")]
    pub fn of(
        function: &'a Function,
        program: &'a crate::ir::Program,
        aliases: &'a Aliases,
        cache: &'a Cache,
    ) -> Analyses<'a> {
        Analyses::new(function, Shared::of(program), aliases, cache)
    }

    pub(super) fn new(
        function: &'a Function,
        shared: Shared<'a>,
        aliases: &'a Aliases,
        cache: &'a Cache,
    ) -> Analyses<'a> {
        Analyses { function, code: function.quads(), shared, aliases, cache }
    }

    #[inline]
    pub fn residences(&self) -> &'a Residences {
        self.cache
            .residences
            .get_or_init(|| Residences::of(self.code, &self.function.locals, self.shared))
    }

    #[inline]
    pub fn census(&self) -> &'a Census {
        self.cache.census.get_or_init(|| {
            Census::of(self.code, &self.function.locals, self.residences(), self.shared)
        })
    }

    pub fn graph(&self) -> &'a FlowGraph {
        self.cache.graph.get_or_init(|| FlowGraph::of(self.code))
    }

    pub fn dominators(&self) -> &'a Dominators {
        self.cache.dominators.get_or_init(|| Dominators::of(self.graph()))
    }

    pub fn loops(&self) -> &'a Loops {
        self.cache.loops.get_or_init(|| Loops::of(self.graph(), self.dominators()))
    }

    /// Those of the locals, dead or alive. A function of a very unusual shape gets none.
    pub fn phis(&self) -> Option<&'a Phis> {
        let (graph, locals) = (self.graph(), self.function.locals.len());
        let place = || Phis::place(self, graph, self.dominators(), locals, |_, _| true);
        self.cache.phis.get_or_init(place).as_ref()
    }

    /// That of the locals.
    pub fn liveness(&self) -> Liveness {
        let reported = self.reported().filter_map(|it| Operand::Variable(it).local());
        let locals = self.function.locals.len();
        Liveness::ending_with(self.code, self.graph(), locals, reported.map(LocalId::index))
    }

    /// The variables that are read after the code ends, to print a fragment's results.
    pub fn reported(&self) -> impl Iterator<Item = Variable> + Clone + use<'a> {
        let exprs = self.function.epilogue.iter().flat_map(|tree| tree.exprs.values().as_slice());
        exprs
            .filter_map(|expr| if let ExprKind::Variable(it) = expr.kind { Some(it) } else { None })
    }

    pub fn types(&self) -> &'a Types {
        self.shared.types
    }

    #[inline]
    pub fn type_of(&self, operand: Operand) -> TypeId {
        self.shared.type_of(&self.function.locals, operand)
    }

    #[inline]
    pub fn type_of_variable(&self, variable: Variable) -> TypeId {
        self.type_of(Operand::Variable(variable))
    }

    /// The local that a variable is, if only instructions that name it can read or change it.
    #[inline]
    pub fn private(&self, variable: Variable) -> Option<LocalId> {
        self.residences().private(variable)
    }

    /// The variable that an instruction assigns, or gives new storage to.
    #[inline]
    pub fn assigned(&self, instr: &Instr) -> Option<Variable> {
        if let Instr::Declare(local) = *instr {
            Some(Variable::Local(local))
        } else {
            instr.result()
        }
    }

    pub fn may_fault(&self, instr: &Instr) -> bool {
        instr.may_fault(self.shared, &self.function.locals)
    }
}

impl ControlFlow for Analyses<'_> {
    fn length(&self) -> usize {
        self.code.len()
    }

    fn control(&self, at: usize) -> Control {
        self.code.control(at)
    }

    fn for_each_target(&self, at: usize, visit: impl FnMut(Position)) {
        self.code.for_each_target(at, visit);
    }
}

/// The variables are the locals, and a `Declare` writes one too.
impl Accesses for Analyses<'_> {
    #[inline]
    fn for_each_read(&self, at: usize, mut visit: impl FnMut(usize)) {
        self.code.for_each_read(at, &mut visit);
        // Where a local array is, depends on which `Declare` ran last.
        if let Instr::AddressOfVariable { of: Variable::Local(local), .. } = self.code[at].instr {
            visit(local.index());
        }
    }

    #[inline]
    fn written(&self, at: usize) -> Option<usize> {
        Operand::Variable(self.assigned(&self.code[at].instr)?).local().map(LocalId::index)
    }
}
