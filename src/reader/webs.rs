//! Splits a temporary that is used again and again into one temporary for each use.
//!
//! Some compilers reuse `t1` as soon as its value is dead: for a real here, for an integer or an
//! address there. A *web* is a set of assignments and the reads that they reach. Each web becomes
//! a temporary of its own, and so gets a type of its own.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use super::draft::{Draft, Name, NameId, Storage, Value};
use super::flow::{Flow, Found, reads};
use super::sets::Sets;

pub fn split(draft: &mut Draft) {
    let Draft { units, names, .. } = draft;
    let mut assignments = SecondaryMap::<NameId, u32>::new();
    for unit in units.values_mut() {
        let mut has_reuse = false;
        for name in unit.steps.iter().filter_map(|step| step.result) {
            let Name { storage, is_declared, is_address_taken, .. } = names[name];
            assignments[name] +=
                u32::from(storage == Storage::Temporary && !is_declared && !is_address_taken);
            has_reuse |= assignments[name] > 1;
        }
        if !has_reuse {
            continue;
        }
        // The members of the sets are the steps, for their results, and after them the atoms.
        let step_count = unit.steps.len();
        let mut webs = Sets::new(step_count + unit.atoms.len());
        let (mut flow, reads) = (Flow::of(unit), reads(unit, |name| assignments[name] > 1));
        for read in &reads {
            let member = step_count + read.atom;
            flow.walk(unit, read.name, read.position, member, |found| {
                if let Found::Assignment(other) | Found::EarlierWalk(other) = found {
                    webs.union(member, other);
                }
            });
        }
        let mut temporaries = FxHashMap::default();
        let mut temporary = |member, name: NameId| {
            *temporaries.entry(webs.find(member)).or_insert_with(|| names.push(names[name].clone()))
        };
        for (position, step) in unit.steps.iter_mut().enumerate() {
            step.result = step
                .result
                .map(|it| if assignments[it] > 1 { temporary(position, it) } else { it });
        }
        for read in reads {
            unit.atoms[read.atom].value = Value::Name(temporary(step_count + read.atom, read.name));
        }
    }
}
