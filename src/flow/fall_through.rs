//! Removes the jumps that falling through makes needless.
//!
//! Backpatching ends every test with `if c goto T; goto F`, and one of `T` and `F` is nearly always
//! the next instruction. If it is `F`, the `goto` goes. If it is `T`, the pair becomes
//! `ifFalse c goto F`. One pass from the end finds both, since by then it knows which of the later
//! instructions are left.

use super::{Instruction, Position, retarget};

/// Which `goto`s a conditional jump may swallow.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Merging {
    /// Only the one that came with it, which gives the textbook's fall-through code.
    OwnGoto,
    /// Also those after it, so that `if (c) break;` is one jump.
    AnyGoto,
}

/// Where the instructions went when some were removed.
pub struct Moves {
    /// For each old position and the end, where the first instruction kept from there on is now.
    positions: Vec<Position>,
    /// `goto`s that were swallowed, and by which conditional jump, in old positions.
    swallowed: Vec<(Position, Position)>,
}

impl Moves {
    /// Removes the instructions that are not to be kept, and mends the targets of the others.
    pub fn retain<I: Instruction>(code: &mut Vec<I>, keep: impl Fn(usize) -> bool) -> Moves {
        let mut positions = Vec::with_capacity(code.len() + 1);
        let mut kept = 0;
        positions.extend((0..code.len()).map(|at| {
            let position = kept;
            code.swap(position, at);
            kept += usize::from(keep(at));
            Position::from(position)
        }));
        positions.push(kept.into());
        code.truncate(kept);
        retarget(code, &positions);
        Moves { positions, swallowed: Vec::new() }
    }

    pub fn new_target(&self, old: Position) -> Position {
        self.positions[old.index()]
    }

    /// For each of these old jumps, the instruction that now goes where it went. There is none
    /// for a jump that became a fall-through.
    pub fn follow(&self, jumps: &[Position]) -> Vec<Option<Position>> {
        let mut heir: Vec<Option<Position>> =
            self.positions.windows(2).map(|pair| (pair[0] != pair[1]).then_some(pair[0])).collect();
        let mut last_swallowed = rustc_hash::FxHashMap::default();
        for &(goto, branch) in &self.swallowed {
            let previous = last_swallowed.insert(branch, goto).unwrap_or(branch);
            heir[goto.index()] = heir[previous.index()].take();
        }
        jumps.iter().map(|jump| heir[jump.index()]).collect()
    }
}

/// `other_targets` are those of jumps whose table lies outside the code.
pub fn fall_through<I: Instruction>(
    code: &mut Vec<I>,
    other_targets: impl Iterator<Item = Position>,
    merging: Merging,
) -> Moves {
    let end = code.len();
    // How many jumps go to each position.
    let mut entries = vec![0_u32; end + 1];
    other_targets.for_each(|target| entries[target.index()] += 1);
    let mut jumps = Vec::with_capacity(end / 4);
    for (at, instruction) in code.iter_mut().enumerate() {
        instruction.for_each_target_mut(|target| {
            entries[target.index()] += 1;
            jumps.push(at);
        });
    }

    // Where a jump to each position now lands: the position itself while its instruction is
    // kept, and a later one once it is removed.
    let mut leads_to: Vec<u32> = (0..=end as u32).collect();
    let mut swallowed = Vec::with_capacity(jumps.len() / 2);
    for at in jumps.into_iter().rev() {
        let mut next = landing(&mut leads_to, at + 1);
        if let Some(target) = code[at].goto_target() {
            if target.index() > at && landing(&mut leads_to, target.index()) == next {
                leads_to[at] = next as u32;
                // The jumps to this `goto` now land on `next`, which loses the `goto` itself.
                entries[next] = entries[next] + entries[at] - 1;
            }
            continue;
        }
        while let Some(far) = code.get(next).and_then(I::goto_target)
            && let Some((sense, target)) = code[at].branch_mut()
            && entries[next] == 0
            && landing(&mut leads_to, target.index()) == landing(&mut leads_to, next + 1)
        {
            (*sense, *target) = (!*sense, far);
            swallowed.push((next.into(), at.into()));
            leads_to[next] += 1;
            next = landing(&mut leads_to, next);
            entries[next] -= 1;
            if merging == Merging::OwnGoto {
                break;
            }
        }
    }
    Moves { swallowed, ..Moves::retain(code, |at| leads_to[at] as usize == at) }
}

/// The first instruction kept from `from` on.
fn landing(leads_to: &mut [u32], from: usize) -> usize {
    let mut at = from;
    while leads_to[at] as usize != at {
        at = leads_to[at] as usize;
    }
    leads_to[from] = at as u32;
    at
}
