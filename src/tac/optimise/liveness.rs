//! Live variables: which locals may still be read at the end of each block.
//!
//! `in[B] = use[B] ∪ (out[B] − def[B])`, and `out[B]` is the union of `in` over B's successors,
//! iterated backwards until nothing changes. Most temporaries never outlive their block, so only
//! the locals that some block reads before writing get a bit.

use cranelift_entity::{EntityRef, SecondaryMap};
use fixedbitset::FixedBitSet;

use super::Unit;
use crate::program::{LocalId, Variable};
use crate::tac::blocks::{BlockId, Blocks};

/// Past these, the analysis gives up and calls everything live, so that its cost stays linear.
const MOST_BITS: usize = 1 << 27;
const MOST_ROUNDS: usize = 32;

pub struct Liveness {
    pub blocks: Blocks,
    /// The bit of each local that may outlive a block.
    bits: SecondaryMap<LocalId, Option<usize>>,
    /// For each block. There are none if the analysis gave up.
    sets: Vec<Sets>,
}

#[derive(Clone)]
struct Sets {
    written: FixedBitSet,
    live_in: FixedBitSet,
    live_out: FixedBitSet,
}

impl Liveness {
    pub fn of(unit: &Unit) -> Liveness {
        let mut liveness =
            Liveness { blocks: Blocks::of(unit.code), bits: SecondaryMap::new(), sets: Vec::new() };
        let exposed = exposed_reads(unit, &liveness.blocks);
        let mut count = 0;
        for local in
            unit.locals.keys().take(unit.reported).chain(exposed.iter().map(|&(_, local)| local))
        {
            liveness.bits[local].get_or_insert_with(|| {
                count += 1;
                count - 1
            });
        }
        if count * liveness.blocks.ids().len() <= MOST_BITS {
            liveness.sets = liveness.solve(unit, &exposed, count).unwrap_or_default();
        }
        liveness
    }

    pub fn is_live_out(&self, block: BlockId, local: LocalId) -> bool {
        self.bits[local]
            .is_some_and(|bit| self.sets.get(block.index()).is_none_or(|sets| sets.live_out[bit]))
    }

    /// Whether a local may be read before anything is stored to it.
    pub fn is_live_at_entry(&self, local: LocalId) -> bool {
        self.bits[local].is_some_and(|bit| self.sets.first().is_none_or(|sets| sets.live_in[bit]))
    }

    fn solve(
        &self,
        unit: &Unit,
        exposed: &[(BlockId, LocalId)],
        count: usize,
    ) -> Option<Vec<Sets>> {
        let empty = FixedBitSet::with_capacity(count);
        let mut sets =
            vec![
                Sets { written: empty.clone(), live_in: empty.clone(), live_out: empty.clone() };
                self.blocks.ids().len()
            ];
        for &(block, local) in exposed {
            sets[block.index()].live_in.extend(self.bits[local]);
        }
        for block in self.blocks.ids() {
            for quad in &unit.code[self.blocks.range(block)] {
                if let Some(Variable::Local(local)) = quad.instr.result() {
                    sets[block.index()].written.extend(self.bits[local]);
                }
            }
        }
        let mut live = empty;
        for _ in 0..MOST_ROUNDS {
            let mut changed = false;
            for block in self.blocks.ids().rev() {
                live.clear();
                for successor in self.blocks.successors(unit.code, block) {
                    match successor {
                        Some(successor) => live.union_with(&sets[successor.index()].live_in),
                        // The reported locals have the first bits.
                        None => live.insert_range(..unit.reported),
                    }
                }
                let sets = &mut sets[block.index()];
                if live != sets.live_out {
                    changed = true;
                    sets.live_out.clone_from(&live);
                    live.difference_with(&sets.written);
                    sets.live_in.union_with(&live);
                }
            }
            if !changed {
                return Some(sets);
            }
        }
        None
    }
}

/// `use[B]` for every block: the locals that it reads before it writes them.
fn exposed_reads(unit: &Unit, blocks: &Blocks) -> Vec<(BlockId, LocalId)> {
    let mut exposed = Vec::new();
    let mut last_seen_in =
        SecondaryMap::<LocalId, Option<BlockId>>::with_capacity(unit.locals.len());
    for block in blocks.ids() {
        for quad in &unit.code[blocks.range(block)] {
            quad.instr.for_each_operand(|operand| {
                if let Some(local) = operand.local()
                    && last_seen_in[local].replace(block) != Some(block)
                {
                    exposed.push((block, local));
                }
            });
            if let Some(Variable::Local(local)) = quad.instr.result() {
                last_seen_in[local] = Some(block);
            }
        }
    }
    exposed
}
