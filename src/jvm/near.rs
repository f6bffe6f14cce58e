//! Chooses the constants that `ldc` loads.
//!
//! `ldc` has one byte for its index, so it reaches only 255 *near* constants. The others take
//! `ldc_w`, which is a byte longer. The choice changes the addresses in a method, so it is made
//! before the method is assembled, in favour of the constants that are loaded most often.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::symbol::Symbol;
use crate::ir::Constant;

#[derive(Default)]
pub struct NearConstants {
    /// Each constant that has been considered, and whether it is near.
    verdicts: FxHashMap<Symbol, bool>,
    chosen: usize,
}

const PLACES: usize = u8::MAX as usize;

/// The symbol of a constant that `ldc` might load. With `-O`, that includes an int that `sipush`
/// could hold.
#[inline]
pub fn candidate(constant: Constant, is_optimised: bool) -> Option<Symbol> {
    match constant {
        Constant::Int(value @ (..-128 | 128..)) if is_optimised => Some(Symbol::Int(value)),
        _ => Symbol::of_constant(constant).filter(|symbol| !symbol.is_wide()),
    }
}

fn fits_sipush(symbol: Symbol) -> bool {
    matches!(symbol, Symbol::Int(-32768..=32767))
}

impl NearConstants {
    pub fn has(&self, symbol: Symbol) -> bool {
        self.verdicts.get(&symbol) == Some(&true)
    }

    /// Whether a candidate has yet to be considered, and there is still a place for it. What
    /// `sipush` can hold gains too little to be waited for.
    pub fn is_undecided(&self, symbol: Symbol) -> bool {
        self.chosen < PLACES && !fits_sipush(symbol) && !self.verdicts.contains_key(&symbol)
    }

    /// Gives the free places to the most frequent of these loads of candidates. Among equals, the
    /// first to appear wins.
    pub fn choose(&mut self, loads: impl Iterator<Item = Symbol>) {
        // `ldc` is a byte shorter than `sipush`, which must make up for the entry in the pool.
        const ENTRY_BYTES: usize = 5;
        let mut tallies = FxHashMap::default();
        for (order, symbol) in loads.enumerate() {
            tallies.entry(symbol).or_insert((0_usize, order)).0 += 1;
        }
        let mut tallies: Vec<_> = tallies.into_iter().collect();
        tallies.sort_unstable_by_key(|&(_, (loads, first))| (Reverse(loads), first));
        for (symbol, (loads, _)) in tallies {
            if self.chosen == PLACES {
                break;
            }
            let is_worth_it = !fits_sipush(symbol) || loads > ENTRY_BYTES;
            let is_near = self.verdicts.entry(symbol).or_default();
            if is_worth_it && !*is_near {
                *is_near = true;
                self.chosen += 1;
            }
        }
    }
}
