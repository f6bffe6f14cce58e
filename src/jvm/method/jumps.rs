//! Selects jumps and switches. The label of a target is its position in the postfix code.

use super::bytecode::{Bytecode, BytecodeWriter};
use crate::classfile::opcode::*;
use crate::flow::Position;
use crate::ir::Relation;
use crate::ir::postfix::{StackTest, ValueKind};
use crate::ir::tree::Cases;
use crate::jvm::PlacedJump;
use crate::jvm::select::of_relation;

/// The lowest and highest case, if `tableswitch` suits them. A table is faster than a search, so
/// it may be up to five words long for each case. javac draws the line at the same place.
pub fn table_bounds(cases: &[(i32, Position)]) -> Option<(i32, i32)> {
    let values = || cases.iter().map(|&(value, _)| value);
    let (low, high) = (values().min()?, values().max()?);
    (u64::from(high.abs_diff(low)) + 11 <= 5 * cases.len() as u64).then_some((low, high))
}

impl BytecodeWriter<'_, '_> {
    pub fn goto(&mut self, target: Position) {
        let is_far = self.plan.is_far(self.at);
        self.code.out.jump(if is_far { GOTO_W } else { GOTO }, target.index());
    }

    pub fn branch(&mut self, test: StackTest, sense: bool, target: Position) {
        let (StackTest::Compare(relation, kind) | StackTest::CompareWithZero(relation, kind)) =
            test;
        // There are two ways to compare reals. Take the one where a NaN makes the relation false.
        let nan_is_greater = u8::from(matches!(relation, Relation::Less | Relation::LessOrEqual));
        let (comparison, family) = match (test, kind) {
            (StackTest::CompareWithZero(..), ValueKind::Reference) => (None, IFNULL),
            (StackTest::CompareWithZero(..), _) => (None, IFEQ),
            (_, ValueKind::Reference) => (None, IF_ACMPEQ),
            (_, ValueKind::Int) => (None, IF_ICMPEQ),
            (_, ValueKind::Long) => (Some(LCMP), IFEQ),
            (_, ValueKind::Float) => (Some(FCMPL + nan_is_greater), IFEQ),
            (_, ValueKind::Double) => (Some(DCMPL + nan_is_greater), IFEQ),
        };
        comparison.into_iter().for_each(|comparison| self.op(comparison));
        if self.plan.is_far(self.at) {
            self.code.out.far_jump_unless(family + of_relation(relation, !sense), target.index());
        } else {
            self.code.out.jump(family + of_relation(relation, sense), target.index());
        }
    }

    pub fn switch(&mut self, table: &Cases<Position>) {
        let mut cases = table.cases.clone();
        cases.sort_unstable();
        let (bounds, default) = (table_bounds(&cases), table.default.index());
        let cases = cases.into_iter().map(|(value, target)| (value, target.index()));
        if let Some((low, high)) = bounds {
            let mut cases = cases.peekable();
            let label =
                |value| cases.next_if(|&(case, _)| case == value).map_or(default, |it| it.1);
            self.code.out.table_switch((low, high), (low..=high).map(label), default);
        } else {
            self.code.out.lookup_switch(cases, default);
        }
    }
}

impl Bytecode {
    /// Fails with the positions of the jumps whose offsets do not fit.
    pub fn fill_offsets(mut self) -> Result<Self, Vec<usize>> {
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
