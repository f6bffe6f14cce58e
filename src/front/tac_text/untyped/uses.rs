//! Answers questions about how the value of an undeclared name flows in its unit.
//!
//! Each answer is worked out when it is asked for, and no further than it must be. To list the
//! calls that each value outlives would take the number of names times the number of calls.

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashMap;

use super::flow::{Finding, Read, ValueWalker, reads};
use super::{Draft, NameId, StepOp, TOP_LEVEL, Unit, UnitId};

pub struct Uses<'d, 'a> {
    draft: &'d Draft<'a>,
    reads: SecondaryMap<NameId, Vec<Read>>,
    /// The names whose first mention assigns them, with no jump that goes round it.
    assigned_first: EntitySet<NameId>,
    flows: FxHashMap<UnitId, UnitFlow>,
}

struct UnitFlow {
    walker: ValueWalker,
    is_unreachable: Vec<bool>,
    /// The position and the callee of each call of one of the text's functions, in order.
    calls: Vec<(usize, UnitId)>,
}

impl<'d, 'a> Uses<'d, 'a> {
    pub fn of(draft: &'d Draft<'a>, undeclared: &[NameId]) -> Self {
        let assigned_first = assigned_first(draft);
        let followed = worth_following(draft, undeclared, &assigned_first);
        let mut all = SecondaryMap::<NameId, Vec<Read>>::new();
        for unit in draft.units.values() {
            for read in reads(unit, |name| followed.contains(name)) {
                if !matches!(unit.steps[read.position].op, StepOp::AddressOfName | StepOp::Trace) {
                    all[read.name].push(read);
                }
            }
        }
        // A fragment reads the variables that it prints when it ends. No operand stands for those.
        let top = &draft.units[TOP_LEVEL];
        let by_default = if draft.prints_variables() { undeclared } else { &[] };
        for &name in draft.results.as_deref().unwrap_or(by_default) {
            if draft.names[name].unit == TOP_LEVEL && followed.contains(name) {
                all[name].push(Read { name, position: top.steps.len(), atom: top.atoms.len() });
            }
        }
        Uses { draft, reads: all, assigned_first, flows: FxHashMap::default() }
    }

    pub fn is_read(&self, name: NameId) -> bool {
        !self.reads[name].is_empty()
    }

    /// Whether it may be read before anything in its unit has assigned it.
    pub fn is_read_first(&mut self, name: NameId) -> bool {
        if !self.is_read(name) || self.assigned_first.contains(name) {
            return false;
        }
        let is_assigned = self.draft.names[name].is_assigned;
        let (flow, reads) = self.flow(name);
        // With no assignment to stop it, a walk from any read that can run would reach the entry.
        let can_run = |read: &Read| flow.is_unreachable.get(read.position) == Some(&false);
        !is_assigned && reads.iter().any(can_run)
            || flow.walker.walk(reads).any(|(_, finding)| matches!(finding, Finding::Entry))
    }

    /// Whether one of the chosen functions is called while its value is still needed.
    pub fn outlives_call(
        &mut self,
        name: NameId,
        mut is_chosen: impl FnMut(UnitId) -> bool,
    ) -> bool {
        if !self.is_read(name) {
            return false;
        }
        let (UnitFlow { walker, calls, .. }, reads) = self.flow(name);
        let first_from = |position| calls.partition_point(|&(call, _)| call < position);
        !calls.is_empty()
            && walker.walk(reads).any(|(_, finding)| {
                let Finding::Passage(steps) = finding else { return false };
                let passed = &calls[first_from(steps.start)..first_from(steps.end)];
                passed.iter().any(|&(_, callee)| is_chosen(callee))
            })
    }

    fn flow(&mut self, name: NameId) -> (&mut UnitFlow, &[Read]) {
        let unit = self.draft.names[name].unit;
        let flow = self.flows.entry(unit).or_insert_with(|| UnitFlow::of(&self.draft.units[unit]));
        (flow, &self.reads[name])
    }
}

impl UnitFlow {
    fn of(unit: &Unit) -> UnitFlow {
        let walker = ValueWalker::of(unit);
        let steps = unit.steps.iter().enumerate();
        let calls = steps.filter_map(|(position, step)| Some((position, step.op.callee()?)));
        UnitFlow { is_unreachable: walker.graph.unreachable(), walker, calls: calls.collect() }
    }
}

fn assigned_first(draft: &Draft) -> EntitySet<NameId> {
    let (mut mentioned, mut assigned_first) = (EntitySet::new(), EntitySet::new());
    for unit in draft.units.values() {
        let mut furthest_target = 0;
        for (position, step) in unit.steps.iter().enumerate() {
            mentioned.extend(unit.operands(step).iter().filter_map(|atom| atom.name()));
            let is_first = |&name: &NameId| mentioned.insert(name) && furthest_target <= position;
            assigned_first.extend(step.result.filter(is_first));
            furthest_target =
                step.op.targets().map(|it| unit.position(it)).fold(furthest_target, usize::max);
        }
    }
    assigned_first
}

/// A name that a single unit uses is plainly that unit's own if the unit runs only once, or assigns
/// it first. The reads of such a name are left out.
fn worth_following(
    draft: &Draft,
    undeclared: &[NameId],
    assigned_first: &EntitySet<NameId>,
) -> EntitySet<NameId> {
    let mut users = FxHashMap::<&str, u32>::default();
    undeclared.iter().for_each(|&name| *users.entry(&draft.names[name].text).or_default() += 1);
    let is_open = |&id: &NameId| {
        let name = &draft.names[id];
        users[&*name.text] > 1 || !draft.runs_once(name.unit) && !assigned_first.contains(id)
    };
    let mut followed = EntitySet::new();
    followed.extend(undeclared.iter().copied().filter(is_open));
    followed
}
