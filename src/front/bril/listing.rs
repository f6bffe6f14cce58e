//! A function as it is written, for views: one quadruple for each instruction, with Bril's own
//! labels, and with no check of its types. A `call` still has its `param`s, and a `br` its second
//! jump if neither of its labels comes next.

use super::opcodes::BrilOp;
use super::syntax::{BodyItem, BrilInstr, BrilType};
use super::translate::{BrilTranslator, check_shape, destination};
use crate::base::diagnostic::Problems;
use crate::flow::{Position, retarget};
use crate::front::tac_text::Checked;
use crate::ir::quad::{Instr, MemoryPlace, Operand};
use crate::ir::showing::Words;
use crate::ir::{Body, Constant, Labels, TypeId, UnaryOp};

impl BrilTranslator<'_> {
    pub fn list(mut self, words: &mut Words, problems: &mut Problems) {
        let Ok((id, function)) = self.signatures.find(&self.function.name) else { return };
        self.declare_names(problems);
        let (mut labels, mut starts) = (Labels::default(), Vec::new());
        for item in &function.body {
            let here = Position::from(self.quads.len());
            let written = match item {
                BodyItem::Instruction(written) => written,
                BodyItem::Label(label) => {
                    labels.placed.push((here, label.identifier()));
                    continue;
                }
            };
            starts.push(here);
            if let Err(problem) = self.list_instruction(written, starts.len().into(), words) {
                return problems.report(*problem);
            }
            for (at, quad) in self.quads.iter().enumerate().skip(here.index()) {
                let is_target = |it: &&_| self.labels.find(it).ok() == quad.instr.targets().next();
                let label = written.labels.iter().find(is_target);
                labels.of_jumps.extend(label.map(|it| (at.into(), it.identifier())));
            }
        }
        starts.push(self.quads.len().into());
        retarget(&mut self.quads, &starts);
        let function = &mut self.program.functions[id];
        (function.locals, function.body) = (self.locals, Body::Quads(self.quads));
        function.labels = Some(Box::new(labels));
    }

    /// `next` is the number of the instruction after it.
    fn list_instruction(
        &mut self,
        written: &BrilInstr,
        next: Position,
        words: &mut Words,
    ) -> Checked<()> {
        let op = BrilOp::named(&written.opcode)?;
        check_shape(op, written)?;
        self.span = written.span;
        let operands = written.arguments.iter().map(|name| Ok(self.operand(name)?.0));
        let operands: Vec<_> = operands.collect::<Checked<_>>()?;
        let result = written.destination.as_ref().and_then(|it| self.variables.get(&it.name));
        let result = result.map(|(_, (variable, _))| variable);
        let instr = match (op, result, &operands[..]) {
            (BrilOp::Binary(op, _), Some(result), &[left, right]) => {
                Instr::Binary { result, op, left, right }
            }
            (BrilOp::Compare(relation, _), Some(result), &[left, right]) => {
                Instr::Compare { result, relation, left, right }
            }
            (BrilOp::Not, Some(result), &[operand]) => {
                Instr::Unary { result, op: UnaryOp::Not, operand }
            }
            // Every integer is a `long`, so a listing need not mark this one.
            (BrilOp::Const, Some(result), _)
                if let Some(Ok(value)) = written.value.as_ref().map(|it| it.text.parse())
                    && destination(written)?.ty == BrilType::INT =>
            {
                Instr::Copy { result, value: Operand::Constant(Constant::Int(value), TypeId::INT) }
            }
            (BrilOp::Const, ..) => self.constant(written)?,
            (BrilOp::Id, Some(result), &[value]) => Instr::Copy { result, value },
            (BrilOp::Jump, ..) => Instr::Goto(self.labels.find(&written.labels[0])?),
            (BrilOp::Branch, _, &[condition]) => return self.branch(condition, written, next),
            (BrilOp::Call, ..) => {
                self.push_call(self.signatures.find(&written.functions[0])?.0, &operands, result);
                return Ok(());
            }
            (BrilOp::Return, _, [] | [_]) => Instr::Return(operands.first().copied()),
            (BrilOp::Alloc, Some(result), &[count]) => Instr::New { result, count },
            (BrilOp::Load, Some(result), &[pointer]) => {
                Instr::Load { result, from: MemoryPlace::Indirect(pointer) }
            }
            (BrilOp::Store, _, &[pointer, value]) => {
                Instr::Store { to: MemoryPlace::Indirect(pointer), value }
            }
            _ => {
                let word = words.get(&written.opcode.text, self.program);
                Instr::Command { result, word, operands: operands.into() }
            }
        };
        self.push(instr);
        Ok(())
    }
}
