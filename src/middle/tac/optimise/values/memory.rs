//! What the places in memory hold.
//!
//! A load or a store leaves a place with a known value. That lasts until a write that may overlap
//! it: one to the same region, unless the two are a constant distance apart, as `a[i]` and
//! `a[i + 1]` are, or two words of the course IR's `DEC` blocks.

use cranelift_entity::EntityRef;

use super::Analyses;
use super::numbers::{Key, ValueId};
use super::table::{Known, Operands, Table};
use crate::flow::{BlockId, Groups};
use crate::ir::TypeId;
use crate::ir::quad::MemoryPlace;
use crate::middle::tac::aliases::Regions;
use crate::middle::tac::dag::LocationKind;

/// A value is forgotten after this many writes, which keeps the walk linear.
const MOST_WRITES: usize = 48;

pub struct Write {
    regions: Regions,
    /// The one number or pointer that it wrote, if that is known.
    place: Option<ValueId>,
}

/// For each block, the regions that may be written on the way to it from its immediate dominator.
pub fn changed_at_joins(function: &Analyses, frontiers: &Groups<BlockId>) -> Vec<Regions> {
    let graph = function.graph();
    let writes = |all, at: usize| all | function.writes(&function.code[at].instr);
    let written = |block| (block, graph.range(block).fold(Regions::NONE, writes));
    let near_joins = graph.blocks().filter(|block| !frontiers[block.index()].is_empty());
    let mut pending: Vec<_> = near_joins.map(written).collect();
    let mut changed = vec![Regions::NONE; graph.blocks().len()];
    while let Some((block, regions)) = pending.pop() {
        for &join in &frontiers[block.index()] {
            let more = changed[join.index()] | regions;
            if std::mem::replace(&mut changed[join.index()], more) != more {
                pending.push((join, more));
            }
        }
    }
    changed
}

impl Table<'_> {
    /// The number of a place that holds a `ty`. A pointer whose target is known stands for that.
    pub fn place(
        &mut self,
        place: MemoryPlace,
        ty: TypeId,
        &[base, offset, _]: &Operands,
    ) -> ValueId {
        let target = if let Key::Pointer(_, target) = self.key(base) { Some(target) } else { None };
        let types = self.function.types();
        let whole = target.filter(|&it| {
            matches!(self.key(it), Key::Variable(_)) && types.is_array(self.type_of(it))
        });
        let key = match place {
            MemoryPlace::Indirect(_)
                if let Some(it) = target.filter(|&it| self.type_of(it) == ty) =>
            {
                return it;
            }
            MemoryPlace::Indirect(_) => Key::Place(LocationKind::Indirect, base, base),
            MemoryPlace::Indexed { .. } => {
                Key::Place(LocationKind::Indexed, whole.unwrap_or(base), offset)
            }
            MemoryPlace::Field { field, .. } => Key::Place(LocationKind::Field(field), base, base),
        };
        self.number(key, ty)
    }

    /// What a place in these regions holds, if that is known.
    pub fn contents(&self, place: ValueId, regions: Regions) -> Option<ValueId> {
        let (value, since) = self.known(place).contents?;
        let later = &self.writes[since as usize..];
        let misses = |write: &Write| {
            !write.regions.overlap(regions)
                || write.place.is_some_and(|it| self.are_apart(it, place))
        };
        (later.len() <= MOST_WRITES && later.iter().all(misses)).then_some(value)
    }

    fn are_apart(&self, one: ValueId, other: ValueId) -> bool {
        match (self.key(one), self.key(other)) {
            (Key::Word(one), Key::Word(other)) => self.differ(one, other),
            (
                Key::Place(LocationKind::Indexed, base, offset),
                Key::Place(LocationKind::Indexed, other_base, other_offset),
            ) => base == other_base && self.differ(offset, other_offset),
            _ => false,
        }
    }

    pub fn load(&mut self, place: ValueId, regions: Regions) -> ValueId {
        self.contents(place, regions).unwrap_or_else(|| {
            let ty = self.type_of(place);
            let value = self.unknown(ty);
            self.remember(place, value);
            value
        })
    }

    pub fn store(&mut self, place: ValueId, regions: Regions, value: ValueId) {
        self.writes.push(Write { regions, place: Some(place) });
        self.remember(place, value);
    }

    /// Notes that anything in these regions may have changed.
    pub fn clobber(&mut self, regions: Regions) {
        if regions != Regions::NONE {
            self.writes.push(Write { regions, place: None });
        }
    }

    pub(super) fn remember(&mut self, place: ValueId, value: ValueId) {
        let contents = Some((value, self.writes.len() as u32));
        let mut known: Known = self.known(place);
        known.contents = contents;
        self.known.set_or_add(place.index(), known);
    }
}
