//! Splits a temporary that is used again and again into one temporary for each use.
//!
//! Some compilers reuse `t1` as soon as its value is dead: for a real here, for an integer or an
//! address there. A *web* is a set of assignments and the reads that they reach. Each web becomes
//! a temporary of its own, and so gets a type of its own.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use crate::front::tac_text::sets::Sets;
use crate::front::tac_text::untyped::flow::{Finding, Read, ValueWalker, reads};
use crate::front::tac_text::untyped::{AtomValue, Draft, Name, NameId, NameKind, Unit};

/// The webs of some names in one unit. A web goes by a number.
pub struct Webs {
    /// The members are the steps, for their results, and after them the atoms.
    sets: Sets,
    step_count: usize,
    /// The reads that the value of a name on entry to the unit may reach.
    entries: Vec<(NameId, usize)>,
}

impl Webs {
    pub fn of(unit: &Unit, reads: &[Read]) -> Webs {
        let step_count = unit.steps.len();
        let (mut sets, mut entries) = (Sets::new(step_count + unit.atoms.len()), Vec::new());
        let mut flow = ValueWalker::of(unit);
        let member = |read: Read| step_count + read.atom;
        for reads in reads.chunk_by(|one, other| one.name == other.name) {
            for (read, finding) in flow.walk(reads) {
                match finding {
                    Finding::Assignment(position) => sets.union(member(read), position),
                    Finding::EarlierRead(other) => sets.union(member(read), member(other)),
                    Finding::Entry => entries.push((read.name, member(read))),
                    Finding::Passage(_) => {}
                }
            }
        }
        Webs { sets, step_count, entries }
    }

    pub fn of_result(&mut self, position: usize) -> usize {
        self.sets.find(position)
    }

    pub fn of_operand(&mut self, atom: usize) -> usize {
        self.sets.find(self.step_count + atom)
    }

    /// The webs that hold what their names start with.
    pub fn at_entry(&mut self) -> Vec<(NameId, usize)> {
        self.entries.iter().map(|&(name, member)| (name, self.sets.find(member))).collect()
    }

    pub fn is_assigned(&self, web: usize) -> bool {
        web < self.step_count
    }
}

pub fn split(draft: &mut Draft) {
    let Draft { units, names, .. } = draft;
    let mut assignments = SecondaryMap::<NameId, u32>::new();
    for unit in units.values_mut() {
        let mut has_reuse = false;
        for name in unit.steps.iter().filter_map(|step| step.result) {
            let Name { storage, is_declared, is_address_taken, .. } = names[name];
            assignments[name] +=
                u32::from(storage == NameKind::Temporary && !is_declared && !is_address_taken);
            has_reuse |= assignments[name] > 1;
        }
        if !has_reuse {
            continue;
        }
        let reads = reads(unit, |name| assignments[name] > 1);
        let (mut webs, mut temporaries) = (Webs::of(unit, &reads), FxHashMap::default());
        let mut temporary = |web, name: NameId| {
            *temporaries.entry(web).or_insert_with(|| names.push(names[name].clone()))
        };
        for (position, step) in unit.steps.iter_mut().enumerate() {
            if let Some(name) = step.result.filter(|&name| assignments[name] > 1) {
                step.result = Some(temporary(webs.of_result(position), name));
            }
        }
        for Read { name, atom, .. } in reads {
            unit.atoms[atom].value = AtomValue::Name(temporary(webs.of_operand(atom), name));
        }
    }
}
