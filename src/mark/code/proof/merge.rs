//! Merges the paths that reach the same two tests, so that a loop need not be followed for ever.
//!
//! The first path is kept as it is. When a later one has other values, each of those becomes an
//! unknown, and variables that were equal on both paths get the same unknown. So all that remains is
//! which variables of the key equal which of the answer. That is the loop's invariant, and a path
//! that satisfies it has nothing new to show.

use rustc_hash::FxHashMap;

use super::Pair;
use super::terms::Terms;
use crate::middle::tac::numbers::ValueId;

/// A state that covers all the paths so far.
pub struct Merged {
    pair: Pair,
    /// For each of its values, whether it is one of the unknowns that merging has made.
    is_unknown: Vec<bool>,
}

impl Pair {
    fn values_mut(&mut self) -> impl Iterator<Item = &mut ValueId> {
        self.runs
            .iter_mut()
            .flat_map(|run| run.cells.iter_mut().chain([&mut run.memory, &mut run.world]))
    }
}

impl Merged {
    pub fn new(pair: &Pair) -> Merged {
        let mut pair = pair.clone();
        Merged { is_unknown: vec![false; pair.values_mut().count()], pair }
    }

    /// Gives the state to go on from, unless this one covers the new path already.
    pub fn add(&mut self, mut new: Pair, terms: &mut Terms) -> Option<Pair> {
        let old = &mut self.pair;
        let known = (old.facts.0.len(), old.runs[0].hazards.len());
        old.facts.0.retain(|fact| new.facts.0.contains(fact));
        for (old, new) in old.runs.iter_mut().zip(&new.runs) {
            old.hazards.retain(|hazard| new.hazards.contains(hazard));
        }
        let mut is_covered = known == (old.facts.0.len(), old.runs[0].hazards.len());
        let (mut stands_for, mut unknowns) = (FxHashMap::default(), FxHashMap::default());
        let mut values = Vec::new();
        for ((&mut old, &mut new), is_unknown) in
            old.values_mut().zip(new.values_mut()).zip(&mut self.is_unknown)
        {
            is_covered &=
                new == if *is_unknown { *stands_for.entry(old).or_insert(new) } else { old };
            *is_unknown |= old != new;
            let unknown = || terms.numbers.unknown(terms.numbers.type_of(old));
            values.push(if *is_unknown {
                *unknowns.entry((old, new)).or_insert_with(unknown)
            } else {
                old
            });
        }
        if is_covered {
            return None;
        }
        old.values_mut().zip(values).for_each(|(old, value)| *old = value);
        Some(old.clone())
    }
}
