//! The tree of one instruction, given the trees of its operands.

use super::{Effects, Scheduler};
use crate::base::source::Span;
use crate::flow::Position;
use crate::ir::quad::{Instr, MemoryPlace, Operand, Test};
use crate::ir::tree::{ExprId, ExprKind, LabelId, StmtKind};
use crate::ir::{TypeId, UnaryOp};

impl Scheduler<'_> {
    pub(super) fn type_of(&self, operand: Operand) -> TypeId {
        self.shared.type_of(self.locals, operand)
    }

    pub(super) fn leaf(&mut self, operand: Operand, span: Span) -> ExprId {
        let kind = match operand {
            Operand::Variable(variable) => ExprKind::Variable(variable),
            Operand::Constant(constant, _) => ExprKind::Constant(constant),
        };
        self.tree.expr(kind, self.type_of(operand), span)
    }

    /// What an instruction does besides reading its operands and assigning its result.
    pub(super) fn own_effects(&self, instr: &Instr) -> Effects {
        let fault =
            if instr.may_fault(self.shared, self.locals) { Effects::FAULT } else { Effects::NONE };
        fault.and(match instr {
            Instr::Call { .. } => Effects::CALL,
            Instr::Store { .. } => Effects::write(None),
            Instr::Load { .. } => Effects::read(None),
            Instr::Declare(local) => Effects::write(None).and(Effects::write(Some(*local))),
            Instr::AddressOfVariable { of, .. } => self.locate(*of),
            _ => Effects::NONE,
        })
    }

    /// The tree of an instruction that is no jump, without the assignment of its result.
    pub(super) fn expression(&mut self, instr: &Instr, span: Span) -> ExprId {
        let result_type = instr.result().map(|result| self.type_of(Operand::Variable(result)));
        let ty = result_type.unwrap_or(TypeId::VOID);
        let argument = |position: usize| self.arguments[position];
        let kind = match *instr {
            Instr::Binary { op, .. } => ExprKind::Binary(op, argument(0), argument(1)),
            Instr::Unary { op, .. } => ExprKind::Unary(op, argument(0)),
            Instr::Convert { .. } => ExprKind::Convert(argument(0)),
            Instr::Compare { relation, .. } => {
                ExprKind::Compare(relation, argument(0), argument(1))
            }
            Instr::Distance { .. } => ExprKind::Distance(argument(0), argument(1)),
            Instr::New { .. } => ExprKind::New { count: argument(0) },
            Instr::Copy { .. } => return argument(0),
            Instr::Load { from, .. } => return self.location(from, ty, span),
            Instr::Store { to, value } => {
                let (ty, value) = (self.type_of(value), argument(self.arguments.len() - 1));
                let target = self.location(to, ty, span);
                return self.tree.expr(ExprKind::Assign { target, value }, ty, span);
            }
            Instr::AddressOfVariable { of, .. } => {
                ExprKind::AddressOf(self.leaf(Operand::Variable(of), span))
            }
            Instr::Address { of, .. } => {
                // A pointer to an array may be typed as one to its first element. So the result's
                // type is used only where the location does not say what it holds.
                let target = |pointer| self.shared.types.target(pointer).expect("it is a pointer");
                let place_type = match of {
                    MemoryPlace::Field { field, .. } => self.shared.types.field(field).ty,
                    MemoryPlace::Indirect(pointer) => target(self.type_of(pointer)),
                    MemoryPlace::Indexed { .. } => target(ty),
                };
                ExprKind::AddressOf(self.location(of, place_type, span))
            }
            Instr::Call { function, .. } => {
                return self.tree.call(
                    function,
                    &self.arguments,
                    self.shared.functions[function].result,
                    span,
                );
            }
            Instr::Declare(_)
            | Instr::Param(_)
            | Instr::Goto(_)
            | Instr::If { .. }
            | Instr::Switch { .. }
            | Instr::Command { .. }
            | Instr::Return(_) => {
                unreachable!("it has no value")
            }
        };
        self.tree.expr(kind, ty, span)
    }

    /// The place that a location is. Its operands are the first arguments.
    fn location(&mut self, location: MemoryPlace, ty: TypeId, span: Span) -> ExprId {
        let base = self.arguments[0];
        let kind = match location {
            MemoryPlace::Indexed { .. } => {
                ExprKind::Index { array: base, index: self.arguments[1] }
            }
            MemoryPlace::Indirect(_) => ExprKind::Deref(base),
            MemoryPlace::Field { field, .. } => {
                let record =
                    match (self.tree[base].kind, self.shared.types.target(self.tree[base].ty)) {
                        (ExprKind::AddressOf(place), Some(record))
                            if self.tree[place].ty == record =>
                        {
                            place
                        }
                        (_, Some(record)) => self.tree.expr(ExprKind::Deref(base), record, span),
                        (_, None) => base,
                    };
                ExprKind::Field { record, field }
            }
        };
        self.tree.expr(kind, ty, span)
    }

    pub(super) fn jump(&mut self, instr: &Instr, span: Span) -> StmtKind {
        match *instr {
            Instr::Goto(target) => StmtKind::Goto(self.label_at(target)),
            Instr::If { test, sense, target } => {
                let mut condition = self.arguments[0];
                if let Test::Compare(relation, ..) = test {
                    condition = self.tree.expr(
                        ExprKind::Compare(relation, condition, self.arguments[1]),
                        TypeId::BOOL,
                        span,
                    );
                }
                if !sense {
                    condition = self.tree.expr(
                        ExprKind::Unary(UnaryOp::Not, condition),
                        TypeId::BOOL,
                        span,
                    );
                }
                let then = self.tree.stmt(StmtKind::Goto(self.label_at(target)), span);
                StmtKind::If { condition, then, otherwise: None }
            }
            Instr::Switch { ref table, .. } => StmtKind::JumpTable {
                value: self.arguments[0],
                table: Box::new(table.map(|target| self.label_at(target))),
            },
            Instr::Return(_) => StmtKind::Return(self.arguments.first().copied()),
            _ => unreachable!("it is no jump"),
        }
    }

    fn label_at(&self, target: Position) -> LabelId {
        self.labels[target.index()].expect("every target has a label")
    }
}
