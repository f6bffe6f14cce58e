//! The tables that debuggers and stack traces read: lines, and the names of locals.

use std::ops::Range;

use cranelift_entity::{EntityRef, SecondaryMap};

use super::Assembly;
use crate::base::source::LineCursor;
use crate::base::{BitRows, Bits, side_table};
use crate::classfile::write::{LocalVariable, Tables};
use crate::ir::LocalId;
use crate::ir::postfix::Linkage;
use crate::jvm::long_lines::Numbering;
use crate::jvm::symbol::Symbol;

impl Assembly<'_> {
    /// Each address at which the line changes, and the number of the new line.
    pub(super) fn lines(&self, numbering: &Numbering) -> impl Iterator<Item = (usize, usize)> {
        let mut cursor = LineCursor::new(self.context.module.lines.as_ref());
        let mut current = None;
        self.function.code.iter().enumerate().filter_map(move |(at, instr)| {
            if cursor.is_at(instr.span) || self.address(at) == self.address(at + 1) {
                return None;
            }
            let line = cursor.line(instr.span).filter(|&line| current != Some(line))?;
            // The prologue belongs to the first line.
            let address = current.replace(line).map_or(0, |_| self.address(at));
            Some((address, numbering.number(line) as usize))
        })
    }

    /// Lists each named local wherever it is sure to hold a value.
    pub(super) fn write_variables(&self, tables: &mut Tables<Symbol>) {
        let function = self.function;
        if function.linkage == Linkage::Support {
            return;
        }
        let mut scopes = LocalRanges::new(function.locals.len());
        let mut assigned = self.assigned.at_entry.clone();
        scopes.update(&assigned, self.address(0));
        let mut frames = self.plan.frames.iter().peekable();
        for at in self.assigned.first_stores.members() {
            while let Some(frame) = frames.next_if(|frame| frame.at <= at) {
                scopes.update(self.assigned.at(frame), self.address(frame.at));
            }
            if let Some(local) = function.code[at].op.local_stored() {
                assigned.copy_from_slice(&scopes.open);
                self.slots.store(function, local, &mut assigned);
                scopes.update(&assigned, self.address(at + 1));
            }
        }
        frames.for_each(|frame| scopes.update(self.assigned.at(frame), self.address(frame.at)));
        assigned.fill(0);
        scopes.update(&assigned, self.address(function.code.len()));

        let mut scopes = scopes.closed;
        let ends = self.scope_ends();
        scopes.retain_mut(|(local, addresses)| {
            addresses.end = addresses.end.min(ends[*local].unwrap_or(usize::MAX));
            addresses.start < addresses.end && !function.locals[*local].name.is_empty()
        });
        scopes.sort_unstable_by_key(|(local, addresses)| (*local, addresses.start));
        scopes.truncate(u16::MAX.into());
        tables.variables(scopes.into_iter().map(|(local, addresses)| {
            // A debugger stops at address 0, and should see the arguments there.
            let is_argument = function.is_parameter(local) && addresses.start == self.address(0);
            let start = if is_argument && !self.slots.are_shared() { 0 } else { addresses.start };
            LocalVariable {
                addresses: start..addresses.end,
                name: Symbol::LocalName(local),
                descriptor: Symbol::Descriptor(function.locals[local].ty),
                slot: self.slots.first[local.index()],
            }
        }));
    }

    /// For each local of an inner block, the address that follows the last code of that block.
    fn scope_ends(&self) -> SecondaryMap<LocalId, Option<usize>> {
        let locals = self.function.locals.iter();
        let mut ends: Vec<_> =
            locals.filter_map(|(id, local)| Some((local.scope_end?, id))).collect();
        ends.sort_unstable();
        let (mut addresses, mut code) =
            (side_table(self.function.locals.len()), &self.function.code[..]);
        for (end, local) in ends.into_iter().rev() {
            let Some(last) = code.iter().rposition(|instr| instr.span.start < end) else { break };
            addresses[local] = Some(self.address(last + 1));
            code = &code[..=last];
        }
        addresses
    }
}

/// The ranges of addresses over which locals hold a value.
struct LocalRanges {
    open: Vec<u64>,
    opened_at: Vec<usize>,
    closed: Vec<(LocalId, Range<usize>)>,
    /// Scratch space.
    changed: Vec<u64>,
}

impl LocalRanges {
    fn new(locals: usize) -> LocalRanges {
        let none = BitRows::single(locals);
        LocalRanges {
            open: none.clone(),
            opened_at: vec![0; locals],
            closed: Vec::with_capacity(2 * locals),
            changed: none,
        }
    }

    /// From `address` on, the locals with a value are `assigned`.
    fn update(&mut self, assigned: &[u64], address: usize) {
        if assigned.iter().eq(&self.open) {
            return;
        }
        self.changed.copy_from_slice(assigned);
        self.changed.combine(&self.open, |now, before| now ^ before);
        for local in self.changed.members() {
            if assigned.has(local) {
                self.opened_at[local] = address;
            } else if self.opened_at[local] < address {
                self.closed.push((LocalId::new(local), self.opened_at[local]..address));
            }
        }
        self.open.copy_from_slice(assigned);
    }
}
