//! Calls and returns, and the instructions that are calls of the runtime: input and output.

use super::QuadEmitter;
use crate::base::diagnostic::Problem;
use crate::flow::Position;
use crate::front::runtime;
use crate::front::tac_text::cursor::{Checked, fail};
use crate::front::tac_text::typing::infer::element_of;
use crate::front::tac_text::untyped::{
    Atom, AtomValue, Callee, DraftStep, NameId, StepOp, TOP_LEVEL,
};
use crate::ir::quad::{Instr, Operand};
use crate::ir::{Constant, FunctionId, Scalar, TypeId, Variable};

impl<'a> QuadEmitter<'_, 'a> {
    pub(super) fn routine(&mut self, name: &str) -> Callee<'a> {
        Callee::Routine(runtime::require(self.program, name))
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
    pub(super) fn run_for_value(&mut self, name: &str, operands: &[Operand]) -> Operand {
        let routine = runtime::require(self.program, name);
        let call = self.pass(routine, operands);
        self.compute(self.program.functions[routine].result, |result| call(Some(result)))
    }

    fn run(&mut self, name: &str, arguments: &[Atom]) -> Checked<()> {
        let routine = self.routine(name);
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
        self.run("exit", &[self.constant(0)])
    }

    pub(super) fn read(&mut self, result: Option<NameId>) -> Checked<()> {
        let name = result.map(|result| &self.draft.names[result]);
        let ty = name.map_or(TypeId::INT, |name| name.ty);
        let routine = match self.program.types.scalar(ty) {
            Some(Scalar::Double) => "read_real",
            Some(Scalar::Float) => "read_float",
            Some(Scalar::Long | Scalar::UnsignedInt | Scalar::UnsignedLong) => "read_long",
            Some(Scalar::Char | Scalar::Character) => "read_char",
            Some(_) => "read_whole",
            None => return fail(self.mismatch(self.span, ty, "a variable that holds a number")),
        };
        let routine = self.routine(routine);
        self.call(routine, result, &[])
    }

    pub(super) fn output(&mut self, step: &DraftStep, operands: &[Atom]) -> Checked<()> {
        if step.result.is_some_and(|result| self.read.contains(result)) {
            return fail(Problem::error(self.span, "printing gives no value"));
        }
        match (&step.op, operands) {
            (
                StepOp::Printf,
                &[format @ Atom { value: AtomValue::String(_), .. }, ref values @ ..],
            ) => self.printf(format, values),
            (StepOp::Printf, _) => fail(Problem::error(
                self.span,
                "the first argument of `printf` is a string, written in the `param` or the call",
            )),
            (StepOp::Trace, &[text, ref values @ ..]) => {
                self.run("start_trace", &[text])?;
                for &value in values {
                    let ty = self.type_of_atom(value);
                    let shown = match self.program.types.scalar(ty) {
                        Some(Scalar::Char | Scalar::Character) => self.run("print_int", &[value]),
                        Some(_) => self.print(value),
                        None if self.program.types.is_aggregate(ty) => {
                            self.run("trace_aggregate", &[])
                        }
                        None => self.run("trace_address", &[]),
                    };
                    shown?;
                }
                self.run("end_trace", &[])
            }
            _ => {
                for (index, &value) in operands.iter().enumerate() {
                    if index > 0 {
                        self.run("print_char", &[self.constant(b' '.into())])?;
                    }
                    self.print(value)?;
                }
                self.run("print_newline", &[])
            }
        }
    }

    fn print(&mut self, value: Atom) -> Checked<()> {
        if matches!(value.value, AtomValue::String(_)) {
            return self.run("print_text", &[value]);
        }
        let ty = self.type_of_atom(value);
        let routine = match self.program.types.scalar(ty) {
            Some(Scalar::Bool) => "print_bool",
            Some(Scalar::Char | Scalar::Character) => "print_char",
            Some(
                Scalar::Byte
                | Scalar::Short
                | Scalar::Int
                | Scalar::UnsignedByte
                | Scalar::UnsignedShort,
            ) => "print_int",
            Some(Scalar::Long | Scalar::UnsignedInt) => "print_long",
            Some(Scalar::UnsignedLong) => "print_unsigned",
            Some(Scalar::Float) => "print_float",
            Some(Scalar::Double) => "print_real",
            None if element_of(&self.program.types, ty).is_some_and(|it| self.is_byte(it)) => {
                "print_string"
            }
            None => return fail(self.mismatch(value.span, ty, "a number or a string to print")),
        };
        self.run(routine, &[value])
    }

    fn printf(&mut self, format: Atom, values: &[Atom]) -> Checked<()> {
        self.run("start_format", &[format])?;
        for &value in values {
            let ty = self.type_of_atom(value);
            let routine = match self.program.types.scalar(ty) {
                Some(scalar) if scalar.is_real() => "format_next_real",
                Some(_) => "format_next_integer",
                None => "format_next_string",
            };
            self.run(routine, &[value])?;
        }
        self.run("end_format", &[])
    }

    fn constant(&self, value: i32) -> Atom {
        Atom { value: AtomValue::Constant(Constant::Int(value), TypeId::INT), span: self.span }
    }
}
