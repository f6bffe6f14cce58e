//! Checks the instructions of one function, and turns each into a quadruple where one can hold it.

use cranelift_entity::PrimaryMap;

use super::opcodes::BrilOp;
use super::signatures::{Definitions, Signatures, symbol};
use super::syntax::{BodyItem, BrilFunction, BrilInstr, BrilType, TypedName, Word};
use crate::base::diagnostic::{Problem, Problems, Severity, clipped};
use crate::base::source::{Source, Span};
use crate::flow::{Position, retarget};
use crate::front::runtime::Commands;
use crate::front::tac_text::{Checked, ReaderOptions, counted, fail};
use crate::ir::quad::{Instr, MemoryPlace, Operand, Quad, Test};
use crate::ir::{
    Body, FunctionId, LocalId, Program, Role, Routine, Symbol, Type, TypeId, UnaryOp, Variable,
};

pub struct BrilTranslator<'b> {
    pub(super) program: &'b mut Program,
    pub(super) commands: &'b mut Commands,
    pub(super) source: &'b Source,
    options: &'b ReaderOptions,
    pub(super) signatures: &'b Signatures<'b>,
    pub(super) function: &'b BrilFunction,
    pub(super) locals: PrimaryMap<LocalId, Symbol>,
    pub(super) variables: Definitions<'b, (Variable, BrilType)>,
    /// A label stands for the number of the instruction after it, and so does the target of a jump
    /// until the function is finished.
    pub(super) labels: Definitions<'b, Position>,
    pub(super) quads: Vec<Quad>,
    pub(super) span: Span,
}

impl<'b> BrilTranslator<'b> {
    pub fn new(
        program: &'b mut Program,
        commands: &'b mut Commands,
        source: &'b Source,
        options: &'b ReaderOptions,
        signatures: &'b Signatures<'b>,
        function: &'b BrilFunction,
    ) -> BrilTranslator<'b> {
        BrilTranslator {
            program,
            commands,
            source,
            options,
            signatures,
            function,
            locals: PrimaryMap::new(),
            variables: Definitions::new("variable"),
            labels: Definitions::new("label"),
            quads: Vec::new(),
            span: function.name.span,
        }
    }

    pub fn define(mut self, problems: &mut Problems) {
        let Ok((id, function)) = self.signatures.find(&self.function.name) else { return };
        self.declare_names(problems);
        self.check_destinations(problems);
        let mut starts = Vec::new();
        for instruction in function.instructions() {
            if problems.is_full(Severity::Error) {
                return;
            }
            starts.push(Position::from(self.quads.len()));
            let translated = self.observed(instruction, starts.len().into());
            translated.unwrap_or_else(|problem| problems.report(*problem));
        }
        starts.push(Position::from(self.quads.len()));
        retarget(&mut self.quads, &starts);
        if function.result.is_some() && self.may_run_off_the_end() {
            let cause = self.text(format!("`@{}` ends without `ret`", function.name.identifier()));
            self.run(Routine::Fail, &[cause]);
        }
        let function = &mut self.program.functions[id];
        (function.locals, function.body) = (self.locals, Body::Quads(self.quads));
    }

    /// A variable is declared by being a destination, anywhere in its function.
    pub(super) fn declare_names(&mut self, problems: &mut Problems) {
        let function = self.function;
        function.parameters.iter().for_each(|parameter| self.declare(parameter, problems));
        let mut count = 0_usize;
        for item in &function.body {
            match item {
                BodyItem::Label(label) => self.labels.define(label, count.into(), problems),
                BodyItem::Instruction(_) => count += 1,
            }
        }
        for new in function.instructions().filter_map(|it| it.destination.as_ref()) {
            if self.variables.get(&new.name).is_none() {
                self.declare(new, problems);
            }
        }
    }

    /// A variable has the same type wherever it is a destination.
    fn check_destinations(&self, problems: &mut Problems) {
        for new in self.function.instructions().filter_map(|it| it.destination.as_ref()) {
            if let Some((first, (_, ty))) = self.variables.get(&new.name)
                && ty != new.ty
            {
                let message = format!("`{}` has the type `{}` here", first.text, new.ty);
                let problem = Problem::error(new.name.span, message);
                problems.report(problem.related(first.span, format!("but `{ty}` here")));
            }
        }
    }

    fn declare(&mut self, variable: &'b TypedName, problems: &mut Problems) {
        let local = self.locals.push(symbol(variable, &mut self.program.types));
        self.variables.define(&variable.name, (Variable::Local(local), variable.ty), problems);
    }

    fn may_run_off_the_end(&self) -> bool {
        let end = Position::from(self.quads.len());
        self.quads.last().is_none_or(|last| last.instr.falls_through())
            || self.quads.iter().any(|quad| quad.instr.targets().any(|target| target == end))
    }

    /// An instruction, with the calls that count and trace it. `next` is the one after it.
    fn observed(&mut self, instruction: &BrilInstr, next: Position) -> Checked<()> {
        let op = BrilOp::named(&instruction.opcode)?;
        check_shape(op, instruction)?;
        self.span = instruction.span;
        if self.options.count {
            self.run(Routine::CountInstruction, &[]);
        }
        if !self.options.trace {
            return self.instruction(op, instruction, next);
        }
        let texts = self.trace_texts(instruction, op);
        texts.before.map_or(Ok(()), |text| self.trace(text, None))?;
        self.instruction(op, instruction, next)?;
        let written = instruction.destination.as_ref().map(|it| &it.name);
        texts.after.map_or(Ok(()), |text| self.trace(text, written))
    }

    fn instruction(&mut self, op: BrilOp, written: &BrilInstr, next: Position) -> Checked<()> {
        let BrilInstr { arguments, labels, .. } = written;
        let instr = match op {
            BrilOp::Binary(op, ty) => {
                let (left, right) =
                    (self.typed(&arguments[0], ty)?, self.typed(&arguments[1], ty)?);
                Instr::Binary { result: self.result(written, ty)?, op, left, right }
            }
            BrilOp::Compare(relation, ty) => {
                let (left, right) =
                    (self.typed(&arguments[0], ty)?, self.typed(&arguments[1], ty)?);
                let result = self.result(written, BrilType::BOOL)?;
                Instr::Compare { result, relation, left, right }
            }
            BrilOp::Runs(routine, from, to) => {
                let (operand, result) =
                    (self.typed(&arguments[0], from)?, self.result(written, to)?);
                self.command(&written.opcode.text, vec![routine], &[operand], Some(result));
                return Ok(());
            }
            BrilOp::CharToInt => {
                let operand = self.typed(&arguments[0], BrilType::CHAR)?;
                Instr::Convert { result: self.result(written, BrilType::INT)?, operand }
            }
            BrilOp::Not => {
                let operand = self.typed(&arguments[0], BrilType::BOOL)?;
                let result = self.result(written, BrilType::BOOL)?;
                Instr::Unary { result, op: UnaryOp::Not, operand }
            }
            BrilOp::Const => self.constant(written)?,
            BrilOp::Id => {
                let (value, ty) = self.operand(&arguments[0])?;
                Instr::Copy { result: self.result(written, ty)?, value }
            }
            BrilOp::Jump => Instr::Goto(self.labels.find(&labels[0])?),
            BrilOp::Branch => {
                return self.branch(self.typed(&arguments[0], BrilType::BOOL)?, written, next);
            }
            BrilOp::Call => return self.call(written),
            BrilOp::Return => {
                let wanted = self.function.result;
                check_count(&written.opcode, "argument", wanted.iter().len(), arguments)?;
                Instr::Return(wanted.map(|ty| self.typed(&arguments[0], ty)).transpose()?)
            }
            BrilOp::Print => return self.print(arguments),
            BrilOp::Nop => return Ok(()),
            // The JVM collects what is no longer used.
            BrilOp::Free => return self.pointer(&arguments[0]).map(drop),
            BrilOp::Alloc => {
                let name = &destination(written)?.name;
                self.pointer(name)?;
                let count = self.narrowed(&arguments[0], TypeId::INT)?;
                Instr::New { result: self.variables.find(name)?.0, count }
            }
            BrilOp::Load => {
                let (pointer, target) = self.pointer(&arguments[0])?;
                let from = MemoryPlace::Indirect(pointer);
                Instr::Load { result: self.result(written, target)?, from }
            }
            BrilOp::Store => {
                let (pointer, target) = self.pointer(&arguments[0])?;
                let value = self.typed(&arguments[1], target)?;
                Instr::Store { to: MemoryPlace::Indirect(pointer), value }
            }
            BrilOp::PointerAdd => {
                let (base, target) = self.pointer(&arguments[0])?;
                let result = self.result(written, self.operand(&arguments[0])?.1)?;
                let element = target.id(&mut self.program.types);
                let offset = self.program.types.intern(Type::Offset(element));
                let offset = self.narrowed(&arguments[1], offset)?;
                Instr::Address { result, of: MemoryPlace::Indexed { base, offset } }
            }
        };
        self.push(instr);
        Ok(())
    }

    pub(super) fn constant(&mut self, written: &BrilInstr) -> Checked<Instr> {
        let ty = destination(written)?.ty;
        let missing = || Problem::error(written.span, "`const` needs a value");
        let Word { text, span } = written.value.as_ref().ok_or_else(missing)?;
        let constant = ty.constant(text).ok_or_else(|| {
            Problem::error(*span, format!("`{}` is not a constant of type `{ty}`", clipped(text)))
        })?;
        let value = Operand::Constant(constant, ty.id(&mut self.program.types));
        Ok(Instr::Copy { result: self.result(written, ty)?, value })
    }

    /// A quadruple has one target, so a `br` takes two unless one of its labels comes next.
    pub(super) fn branch(
        &mut self,
        condition: Operand,
        written: &BrilInstr,
        next: Position,
    ) -> Checked<()> {
        let test = Test::NotZero(condition);
        let (yes, no) =
            (self.labels.find(&written.labels[0])?, self.labels.find(&written.labels[1])?);
        let (sense, target, otherwise) =
            if yes == next { (false, no, yes) } else { (true, yes, no) };
        self.push(Instr::If { test, sense, target });
        if otherwise != next {
            self.push(Instr::Goto(otherwise));
        }
        Ok(())
    }

    fn call(&mut self, written: &BrilInstr) -> Checked<()> {
        let name = &written.functions[0];
        let (id, callee) = self.signatures.find(name)?;
        check_count(name, "argument", callee.parameters.len(), &written.arguments)?;
        let pairs = written.arguments.iter().zip(&callee.parameters);
        let operands: Checked<Vec<_>> = pairs.map(|(it, to)| self.typed(it, to.ty)).collect();
        let result = match (&written.destination, callee.result) {
            (None, _) => None,
            (Some(_), Some(ty)) => Some(self.result(written, ty)?),
            (Some(_), None) => {
                return fail(Problem::error(
                    name.span,
                    format!("`{}` returns no value", name.text),
                ));
            }
        };
        self.push_call(id, &operands?, result);
        Ok(())
    }

    pub(super) fn push_call(
        &mut self,
        function: FunctionId,
        operands: &[Operand],
        result: Option<Variable>,
    ) {
        operands.iter().for_each(|&operand| self.push(Instr::Param(operand)));
        self.push(Instr::Call { result, function, arguments: operands.len() as u32 });
    }

    pub(super) fn push(&mut self, instr: Instr) {
        self.quads.push(Quad { instr, span: self.span });
    }

    /// A size or an offset, in the 32 bits that the JVM's arrays take.
    fn narrowed(&mut self, name: &Word, ty: TypeId) -> Checked<Operand> {
        let operand = self.typed(name, BrilType::INT)?;
        let symbol = Symbol { name: String::new(), ty, role: Role::Temporary, span: self.span };
        let result = Variable::Local(self.locals.push(symbol));
        self.push(Instr::Convert { result, operand });
        Ok(Operand::Variable(result))
    }

    pub(super) fn operand(&self, name: &Word) -> Checked<(Operand, BrilType)> {
        self.variables.find(name).map(|(variable, ty)| (Operand::Variable(variable), ty))
    }

    fn typed(&self, name: &Word, wanted: BrilType) -> Checked<Operand> {
        let (operand, ty) = self.operand(name)?;
        if ty == wanted { Ok(operand) } else { fail(mismatch(name, ty, &format!("`{wanted}`"))) }
    }

    /// A pointer, and the type that it points to.
    fn pointer(&self, name: &Word) -> Checked<(Operand, BrilType)> {
        let (operand, ty) = self.operand(name)?;
        Ok((operand, ty.target().ok_or_else(|| mismatch(name, ty, "a pointer"))?))
    }

    /// The destination, which is given a value of type `ty`.
    fn result(&self, written: &BrilInstr, ty: BrilType) -> Checked<Variable> {
        let TypedName { name, ty: declared } = destination(written)?;
        if *declared != ty {
            let message = format!("this `{}` gives `{ty}`, not `{declared}`", written.opcode.text);
            return fail(Problem::error(written.span, message));
        }
        Ok(self.variables.find(name)?.0)
    }
}

pub(super) fn destination(written: &BrilInstr) -> Checked<&TypedName> {
    let message = || format!("`{}` needs a destination", written.opcode.text);
    written.destination.as_ref().ok_or_else(|| Problem::error(written.span, message()).into())
}

fn mismatch(name: &Word, found: BrilType, wanted: &str) -> Problem {
    Problem::error(
        name.span,
        format!("expected {wanted}, but `{}` has the type `{found}`", name.text),
    )
}

/// Checks that an instruction has the parts that its operation takes, and no others.
pub(super) fn check_shape(op: BrilOp, written: &BrilInstr) -> Checked<()> {
    let BrilInstr { opcode, arguments, functions, labels, .. } = written;
    if op.is_effect() && written.destination.is_some() {
        return fail(Problem::error(opcode.span, format!("`{}` gives no value", opcode.text)));
    }
    check_count(opcode, "argument", op.argument_count().unwrap_or(arguments.len()), arguments)?;
    check_count(opcode, "function", matches!(op, BrilOp::Call).into(), functions)?;
    check_count(opcode, "label", op.label_count(), labels)
}

fn check_count(taker: &Word, noun: &str, wanted: usize, given: &[Word]) -> Checked<()> {
    if given.len() == wanted {
        return Ok(());
    }
    let (name, wanted, given) = (&taker.text, counted(wanted, noun), given.len());
    fail(Problem::error(taker.span, format!("`{name}` takes {wanted} here, but is given {given}")))
}
