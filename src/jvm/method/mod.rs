//! Assembles one function into the `Code` attribute of a method.
//!
//! [`plan`] decides which instructions are emitted and where frames stand, [`slots`] where the
//! locals are kept, and [`assigned`] which of them hold a value at each frame. [`bytecode`] then
//! writes the instructions that [`instruction`] selects, and [`frames`] and [`debug`] write the tables
//! that describe them.

mod assigned;
mod bytecode;
mod debug;
mod frames;
mod instruction;
mod objects;
mod plan;
mod sharing;
mod slots;
mod switch;

use assigned::AssignedLocals;
use bytecode::Bytecode;
use plan::Plan;
use slots::Slots;
pub use switch::table_bounds;

use super::Placement;
use super::long_lines::Numbering;
use super::map::Trace;
use super::near::NearConstants;
use super::symbol::Symbol;
use crate::classfile::write::{Code, Handler, Unlinked};
use crate::ir::FunctionId;
use crate::ir::postfix::{Module, PostfixFunction};
use crate::middle::postfix::stack::StackEffects;

/// What all the methods of a module share.
#[derive(Clone, Copy)]
pub struct Context<'m> {
    pub module: &'m Module,
    pub effects: &'m StackEffects,
    pub near_constants: &'m NearConstants,
}

/// All that is kept of a function's code once it has been assembled.
#[derive(Clone)]
pub struct AssembledMethod {
    pub function: FunctionId,
    pub attribute: Unlinked<Symbol>,
    pub frame_slots: usize,
    pub numbering: Numbering,
    pub trace: Option<Trace>,
}

/// A function as bytecode.
pub struct Assembly<'m> {
    context: Context<'m>,
    function: &'m PostfixFunction,
    plan: Plan,
    slots: Slots,
    assigned: AssignedLocals,
    bytecode: Bytecode,
}

impl<'m> Assembly<'m> {
    pub fn of(function: &'m PostfixFunction, context: Context<'m>) -> Assembly<'m> {
        let mut plan = Plan::of(function, context);
        let slots = Slots::of(
            function,
            &plan.graph,
            context.module.is_optimised && !function.stays_as_written,
        );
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
        self.bytecode.out.address()
    }

    /// How many slots the locals and the stack take together.
    pub fn frame_slots(&self) -> usize {
        self.slots.count + self.bytecode.max_stack
    }

    pub fn code_attribute(&self, numbering: &Numbering) -> Unlinked<Symbol> {
        let handlers = Vec::from_iter(self.own_handlers().chain(self.handler()));
        let code = Code {
            max_stack: self.bytecode.max_stack,
            max_locals: self.slots.count,
            instructions: &self.bytecode.out,
            handlers: &handlers,
        };
        code.attribute(|tables| {
            self.write_frames(tables);
            tables.lines(self.lines(numbering));
            self.write_variables(tables);
        })
    }

    /// Where each instruction went, if control can reach it.
    pub fn trace(&self, method: FunctionId) -> Trace {
        let starts = &self.bytecode.starts;
        let place = |at: usize| Placement {
            method,
            bytes: starts[at].address..starts[at + 1].address,
            instructions: starts[at + 1].instructions - starts[at].instructions,
            jump: self.bytecode.jump_of(at),
        };
        let code = self.function.code.iter().enumerate();
        let reached = code.filter(|&(at, _)| self.plan.stacks.before(at).is_some());
        let placements = reached.map(|(at, instr)| (instr.span.end, place(at))).collect();
        Trace { prologue: starts[0].instructions, placements }
    }

    /// A row of the exception table may not be empty.
    fn own_handlers(&self) -> impl Iterator<Item = Handler<Symbol>> {
        let rows = self.function.handlers.iter().map(|it| Handler {
            addresses: self.address(it.covers.start.index())..self.address(it.covers.end.index()),
            target: self.address(it.target.index()),
            class: Some(Symbol::Class(it.class)),
        });
        rows.filter(|row| !row.addresses.is_empty())
    }

    /// The code that calls `on_throw` follows the function's own, and covers all of it.
    fn handler(&self) -> Option<Handler<Symbol>> {
        let end = self.address(self.function.code.len());
        self.function.on_throw.map(|_| Handler { addresses: 0..end, target: end, class: None })
    }

    fn address(&self, at: usize) -> usize {
        self.bytecode.starts[at].address as usize
    }
}
