//! Calls and returns.

use super::QuadEmitter;
use crate::base::diagnostic::Problem;
use crate::flow::Position;
use crate::front::runtime;
use crate::front::tac_text::cursor::{Checked, fail};
use crate::front::tac_text::untyped::{Atom, AtomValue, Callee, NameId, TOP_LEVEL};
use crate::ir::quad::{Instr, Operand};
use crate::ir::{Constant, FunctionId, Routine, TypeId, Variable};

impl<'a> QuadEmitter<'_, 'a> {
    pub(super) fn routine(&mut self, routine: Routine) -> Callee<'a> {
        Callee::Routine(runtime::link(self.program, routine))
    }

    pub(super) fn call(
        &mut self,
        callee: Callee,
        result: Option<NameId>,
        arguments: &[Atom],
    ) -> Checked<()> {
        let function = match callee {
            Callee::Unit(unit) => self.draft.units[unit].function,
            Callee::Routine(routine) => Some(routine),
            Callee::Named(..) => None,
        };
        let Some(function) = function else { return Ok(()) };
        let types: Vec<_> =
            self.program.functions[function].parameter_symbols().map(|it| it.ty).collect();
        let operands: Checked<Vec<_>> =
            arguments.iter().zip(types).map(|(&it, ty)| self.coerce(it, ty)).collect();
        let call = self.pass(function, &operands?);
        let callee = &self.program.functions[function];
        match result {
            Some(result) if callee.result != TypeId::VOID => {
                return self.assign(result, callee.result, |it| call(Some(it)));
            }
            // Some compilers give every call a result, even that of a procedure, and never use it.
            Some(result) if self.read.contains(result) => {
                return fail(Problem::error(
                    self.span,
                    format!("`{}` returns no value", callee.name),
                ));
            }
            _ => self.push(call(None)),
        }
        Ok(())
    }

    /// Emits the `param`s, and gives the call that must follow, for a result.
    fn pass(
        &mut self,
        function: FunctionId,
        operands: &[Operand],
    ) -> impl FnOnce(Option<Variable>) -> Instr + use<> {
        operands.iter().for_each(|&operand| self.push(Instr::Param(operand)));
        let arguments = operands.len() as u32;
        move |result| Instr::Call { result, function, arguments }
    }

    /// Calls a routine on operands of the right types.
    pub(super) fn run_for_value(&mut self, routine: Routine, operands: &[Operand]) -> Operand {
        let routine = runtime::link(self.program, routine);
        let call = self.pass(routine, operands);
        self.compute(self.program.functions[routine].result, |result| call(Some(result)))
    }

    pub(super) fn run(&mut self, routine: Routine, arguments: &[Atom]) -> Checked<()> {
        let routine = self.routine(routine);
        self.call(routine, None, arguments)
    }

    /// In a function with a result, a `return` with no value returns zero, as reaching the end
    /// does. In a fragment it goes to the end, where the variables are printed.
    pub(super) fn leave(&mut self, function: FunctionId, value: Option<Atom>) -> Checked<Instr> {
        let result = self.program.functions[function].result;
        Ok(match value {
            None if result == TypeId::VOID => Instr::Return(None),
            None => Instr::Goto(Position::from(self.unit.steps.len())),
            Some(value) if value.span.is_none() && result == TypeId::VOID => Instr::Return(None),
            Some(value) if result == TypeId::VOID => {
                return fail(Problem::error(value.span, "there is nothing to return a value to"));
            }
            Some(value) => Instr::Return(Some(self.coerce(value, result)?)),
        })
    }

    /// In a fragment it goes to the end, where the variables are printed.
    pub(super) fn halt(&mut self, function: FunctionId) -> Checked<()> {
        if self.draft.units[TOP_LEVEL].function == Some(function) {
            self.push(Instr::Goto(Position::from(self.unit.steps.len())));
            return Ok(());
        }
        self.run(Routine::Exit, &[self.constant(0)])
    }

    fn constant(&self, value: i32) -> Atom {
        Atom { value: AtomValue::Constant(Constant::Int(value), TypeId::INT), span: self.span }
    }
}
