//! Writes the code of a whole method: its prologue, each instruction in turn, and then the offsets
//! of its jumps.

use cranelift_entity::EntityRef;

use super::Context;
use super::assigned::AssignedLocals;
use super::instruction::BytecodeWriter;
use super::plan::Plan;
use super::slots::{Slots, in_order};
use crate::base::Bits;
use crate::classfile::opcode::*;
use crate::classfile::write::Encoder;
use crate::ir::postfix::PostfixFunction;
use crate::ir::{FunctionId, LocalId};
use crate::jvm::PlacedJump;
use crate::jvm::select::of_kind;
use crate::jvm::symbol::Symbol;

/// How much code comes before a postfix instruction.
#[derive(Clone, Copy)]
pub struct Start {
    pub address: u32,
    pub instructions: u32,
}

pub struct Bytecode {
    pub out: Encoder<Symbol>,
    /// For each position, and for the end.
    pub starts: Vec<Start>,
    pub max_stack: usize,
}

impl Bytecode {
    /// Fails with the jumps that turn out to need widening.
    pub fn of(
        function: &PostfixFunction,
        context: Context,
        plan: &Plan,
        slots: &Slots,
        assigned: &AssignedLocals,
    ) -> Result<Bytecode, Vec<usize>> {
        let code = Bytecode {
            out: Encoder::with_capacity(2 * function.code.len()),
            starts: Vec::with_capacity(function.code.len() + 1),
            max_stack: plan.stacks.most_slots(),
        };
        let mut writer = BytecodeWriter { code, function, plan, context, slots, at: 0 };
        writer.prologue(&assigned.at_entry);
        for block in plan.graph.blocks().take(plan.graph.exit().index()) {
            let kept = plan.kept(block);
            for (at, instr) in kept.clone().zip(&function.code[kept.clone()]) {
                writer.at = at;
                writer.code.mark_start();
                writer.instruction(&instr.op);
            }
            (kept.end..plan.graph.range(block).end).for_each(|_| writer.code.mark_start());
        }
        writer.code.mark_start();
        function.on_throw.inspect(|&on_throw| writer.handler(on_throw));
        writer.code.fill_offsets()
    }

    fn mark_start(&mut self) {
        self.starts
            .push(Start { address: self.out.address() as u32, instructions: self.out.count() });
    }

    /// Fails with the positions of the jumps whose offsets do not fit.
    fn fill_offsets(mut self) -> Result<Self, Vec<usize>> {
        let starts = &self.starts;
        let too_far = self.out.fill_offsets(|target| starts[target].address as usize);
        let position = |jump| starts.partition_point(|start| start.address as usize <= jump) - 1;
        if too_far.is_empty() { Ok(self) } else { Err(too_far.into_iter().map(position).collect()) }
    }

    /// What the target of the instruction at a position became; for a switch, its default.
    pub fn jump_of(&self, at: usize) -> Option<PlacedJump> {
        let address_of = |at: usize| self.starts[at].address as usize;
        let (jump, target) = self.out.jump_among(address_of(at)..address_of(at + 1))?;
        Some(PlacedJump { address: jump as u32, offset: address_of(target) as i32 - jump as i32 })
    }
}

impl BytecodeWriter<'_, '_> {
    /// Moves the parameters that are kept elsewhere than they arrive, and zeroes the locals that
    /// may be read before they are stored to.
    fn prologue(&mut self, at_entry: &[u64]) {
        let function = self.function;
        let mut moved = Vec::new();
        for (local, home) in
            function.locals.keys().zip(in_order(function)).take(function.parameters)
        {
            if at_entry.has(local.index()) && self.slots.first[local.index()] != home.start {
                self.code.out.local(ILOAD + of_kind(function.locals[local].ty.kind()), home.start);
                moved.push((local, home.len()));
            }
        }
        self.needs_stack(moved.iter().map(|&(_, slots)| slots).sum());
        moved.into_iter().rev().for_each(|(local, _)| self.store(local));

        for local in at_entry.members().filter(|&it| it >= function.parameters).map(LocalId::new) {
            let kind = function.locals[local].ty.kind();
            let zeros = [ICONST_0, LCONST_0, FCONST_0, DCONST_0, ACONST_NULL];
            self.op(zeros[usize::from(of_kind(kind))]);
            self.needs_stack(kind.slots());
            self.store(local);
        }
    }

    /// Shows what was thrown to `on_throw`, and throws it again.
    fn handler(&mut self, on_throw: FunctionId) {
        self.code.max_stack = self.code.max_stack.max(2);
        self.op(DUP);
        self.op_on(INVOKESTATIC, Symbol::Function(on_throw));
        self.op(ATHROW);
    }
}
