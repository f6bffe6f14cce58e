//! Tells whether a call of one function may lead to a call of another.

use std::ops::RangeInclusive;

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;

use super::{Draft, UnitId};

type Edges = SecondaryMap<UnitId, Vec<UnitId>>;

pub struct CallGraph {
    callees: Edges,
    /// The first and the last unit of the text that each unit leads to. A search need not enter one
    /// whose range misses all its goals, which keeps many searches of a long chain of calls short.
    first: SecondaryMap<UnitId, Option<UnitId>>,
    last: SecondaryMap<UnitId, Option<UnitId>>,
}

impl CallGraph {
    pub fn of(draft: &Draft) -> CallGraph {
        let (mut callees, mut callers) = (Edges::new(), Edges::new());
        for (caller, unit) in &draft.units {
            for callee in unit.steps.iter().filter_map(|step| step.op.callee()) {
                callees[caller].push(callee);
                callers[callee].push(caller);
            }
        }
        let first = earliest_reached(&callers, draft.units.keys());
        CallGraph { callees, first, last: earliest_reached(&callers, draft.units.keys().rev()) }
    }

    /// Whether `start` is among the `goals`, which are sorted, or leads to one. `searched` has the
    /// units that earlier searches for the same goals have entered, all in vain.
    pub fn leads_to(
        &self,
        start: UnitId,
        goals: &[UnitId],
        searched: &mut FxHashSet<UnitId>,
    ) -> bool {
        let mut work = vec![start];
        while let Some(unit) = work.pop() {
            let range = self.range(unit);
            let goal = goals.get(goals.partition_point(|goal| goal < range.start()));
            if goal.is_some_and(|goal| range.contains(goal)) && searched.insert(unit) {
                if goals.binary_search(&unit).is_ok() {
                    return true;
                }
                work.extend(&self.callees[unit]);
            }
        }
        false
    }

    fn range(&self, unit: UnitId) -> RangeInclusive<UnitId> {
        self.first[unit].unwrap_or(unit)..=self.last[unit].unwrap_or(unit)
    }
}

/// For each unit, the one that comes earliest in `order` among itself and those that it leads to.
fn earliest_reached(
    callers: &Edges,
    order: impl Iterator<Item = UnitId>,
) -> SecondaryMap<UnitId, Option<UnitId>> {
    let (mut earliest, mut work) = (SecondaryMap::<_, Option<_>>::new(), Vec::new());
    for reached in order {
        work.push(reached);
        while let Some(unit) = work.pop() {
            if earliest[unit].is_none() {
                earliest[unit] = Some(reached);
                work.extend(&callers[unit]);
            }
        }
    }
    earliest
}
