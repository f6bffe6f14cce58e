//! Selects `tableswitch` or `lookupswitch`.

use super::instruction::BytecodeWriter;
use crate::flow::Position;
use crate::ir::tree::Cases;

/// The lowest and highest case, if `tableswitch` suits them. A table is faster than a search, so
/// it may be up to five words long for each case. javac draws the line at the same place.
pub fn table_bounds(cases: &[(i32, Position)]) -> Option<(i32, i32)> {
    let values = || cases.iter().map(|&(value, _)| value);
    let (low, high) = (values().min()?, values().max()?);
    (u64::from(high.abs_diff(low)) + 11 <= 5 * cases.len() as u64).then_some((low, high))
}

impl BytecodeWriter<'_, '_> {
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
