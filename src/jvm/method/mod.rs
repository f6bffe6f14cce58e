//! Assembles one function into the `Code` attribute of a method.
//!
//! [`plan`] decides which instructions are emitted and where frames stand, [`slots`] where the
//! locals are kept, and [`assigned`] which of them hold a value at each frame. [`bytecode`] then
//! writes the instructions, and [`frames`] and [`debug`] the tables that describe them.

mod assigned;
mod bytecode;
mod debug;
mod frames;
mod jumps;
mod plan;
mod sharing;
mod slots;

use assigned::AssignedLocals;
use bytecode::Bytecode;
pub use frames::handler_frame;
pub use jumps::table_bounds;
use plan::Plan;
use rustc_hash::FxHashMap;
use slots::Slots;

use super::long_lines::Numbering;
use super::unlinked::{PoolEntry, Unlinked};
use super::{Placement, opcode};
use crate::ir::FunctionId;
use crate::ir::postfix::{Module, PostfixFunction};
use crate::middle::postfix::stack::StackEffects;

/// What all the methods of a module share.
#[derive(Clone, Copy)]
pub struct Context<'m> {
    pub module: &'m Module,
    pub effects: &'m StackEffects,
    /// The constants at the start of the pool, which `ldc` reaches with one byte.
    pub near_constants: &'m FxHashMap<PoolEntry<'static>, u8>,
}

/// A function as bytecode.
pub struct Assembly<'m> {
    context: Context<'m>,
    function: &'m PostfixFunction,
    plan: Plan,
    slots: Slots,
    assigned: AssignedLocals,
    bytecode: Bytecode<'m>,
}

impl<'m> Assembly<'m> {
    pub fn of(function: &'m PostfixFunction, context: Context<'m>) -> Assembly<'m> {
        let mut plan = Plan::of(function, context);
        let slots = Slots::of(function, &plan.graph, context.module.is_optimised);
        // Widening a jump may put others out of reach, so try until all of them fit.
        loop {
            let assigned = AssignedLocals::of(function, &plan, &slots);
            match Bytecode::of(function, context, &plan, &slots, &assigned) {
                Ok(bytecode) => {
                    return Assembly { context, function, plan, slots, assigned, bytecode };
                }
                Err(too_far) => plan.widen(function, &too_far),
            }
        }
    }

    pub fn code_length(&self) -> usize {
        self.bytecode.out.len()
    }

    /// How many slots the locals and the stack take together.
    pub fn frame_slots(&self) -> usize {
        self.slots.count + self.bytecode.max_stack
    }

    /// The whole attribute. `on_fault` is called with whatever the code throws.
    pub fn code_attribute(
        &self,
        on_fault: Option<FunctionId>,
        numbering: &Numbering,
    ) -> Unlinked<'m> {
        let mut out = Unlinked::default();
        out.bytes.reserve(2 * self.code_length() + 64);
        let handler = on_fault.map(|_| self.code_length());
        out.attribute("Code", |out| {
            out.u16(self.bytecode.max_stack.max(handler.iter().len()));
            out.u16(self.slots.count);
            out.sized(|out| {
                out.append(&self.bytecode.out);
                if let Some(on_fault) = on_fault {
                    out.u8(opcode::INVOKESTATIC);
                    out.symbol(PoolEntry::Function(on_fault));
                    out.u8(opcode::RETURN);
                }
            });
            write_handler(handler, out);
            out.counted(|out| {
                out.table("StackMapTable", |out| self.write_frames(handler, out))
                    + out.table("LineNumberTable", |out| self.write_lines(numbering, out))
                    + out.table("LocalVariableTable", |out| self.write_variables(out))
            });
        });
        out
    }

    /// How many JVM instructions come before the function's first.
    pub fn prologue_instructions(&self) -> u32 {
        self.bytecode.starts[0].instructions
    }

    /// Where each instruction went, if control can reach it.
    pub fn placements(&self, method: FunctionId) -> impl Iterator<Item = Option<Placement>> {
        self.bytecode.starts.windows(2).enumerate().map(move |(at, pair)| {
            self.plan.stacks.before(at)?;
            Some(Placement {
                method,
                bytes: pair[0].address..pair[1].address,
                instructions: pair[1].instructions - pair[0].instructions,
                jump: self.bytecode.jump_of(at),
            })
        })
    }

    fn address(&self, at: usize) -> usize {
        self.bytecode.starts[at].address as usize
    }
}

/// The exception table of a method whose handler, if it has one, catches whatever is thrown by the
/// code before it.
pub fn write_handler(handler: Option<usize>, out: &mut Unlinked) {
    out.u16(handler.iter().len());
    if let Some(handler) = handler {
        let (from, to, any_class) = (0, handler, 0);
        [from, to, handler, any_class].into_iter().for_each(|field| out.u16(field));
    }
}
