//! What each pass did to a function, for `show passes`.
#![cfg_attr(not(feature = "inspect"), allow(dead_code))]

use rustc_hash::FxHashMap;

use super::Pass;
use super::edits::{Action, Edit, Reason, apply};
use crate::flow::{Position, retarget};
use crate::ir::quad::Quad;

/// Each step holds all the code, so a history stops when it has this many instructions.
const MOST_INSTRUCTIONS: usize = 200_000;

#[derive(Clone, Default)]
pub struct History {
    pub original: Vec<Quad>,
    pub steps: Vec<Step>,
    /// How many more steps there were.
    pub left_out: usize,
}

/// The code after a pass that changed it.
#[derive(Clone)]
pub struct Step {
    pub pass: Pass,
    pub code: Vec<Quad>,
    /// In the order of the code.
    pub changes: Vec<Change>,
}

#[derive(Clone)]
pub struct Change {
    /// A position in the new code. A removed instruction stood before it.
    pub at: usize,
    pub kind: ChangeKind,
    /// The instruction as it was, but jumping to positions of the new code.
    pub old: Option<Quad>,
    pub reason: Reason,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ChangeKind {
    Removed,
    Added,
    Changed,
    Moved,
}

impl History {
    pub(super) fn add(&mut self, pass: Pass, code: &[Quad], mut changes: Vec<Change>) {
        if changes.is_empty() {
            return;
        }
        if self.left_out > 0 || self.steps.len() * code.len() > MOST_INSTRUCTIONS {
            self.left_out += 1;
            return;
        }
        changes.sort_by_key(|change| (change.at, change.kind != ChangeKind::Removed));
        self.steps.push(Step { pass, code: code.to_vec(), changes });
    }

    /// Adds a step for each pass that has edits in the list. The code is right after each, since no
    /// edit counts on one by a later pass.
    pub(super) fn add_edits(&mut self, before: &[Quad], edits: &[Edit]) {
        let mut passes: Vec<_> = edits.iter().map(|edit| edit.pass).collect();
        passes.sort_unstable();
        passes.dedup();
        for pass in passes {
            let so_far: Vec<_> = edits.iter().filter(|edit| edit.pass <= pass).cloned().collect();
            let mut code = before.to_vec();
            let placement = apply(&mut code, &so_far);
            let mut olds = before.to_vec();
            let mut changes = Vec::new();
            // Where the change of each old instruction is in the list: it gets only one.
            let mut listed = FxHashMap::default();
            for (number, edit) in so_far.iter().enumerate() {
                let kind = match &edit.action {
                    Action::Replace(instr) if edit.pass < pass => {
                        olds[edit.at].instr = instr.clone();
                        continue;
                    }
                    Action::Replace(_) => ChangeKind::Changed,
                    Action::Remove if edit.pass == pass => ChangeKind::Removed,
                    Action::Insert { .. } if edit.pass == pass => ChangeKind::Added,
                    _ => continue,
                };
                let mut old = (kind != ChangeKind::Added).then(|| olds[edit.at].clone());
                if let Some(placement) = &placement {
                    retarget(old.as_mut_slice(), &placement.landings);
                }
                let at = placement.as_ref().map_or(edit.at, |it| it.edited[number]);
                let earlier = old.as_ref().and_then(|_| listed.insert(edit.at, changes.len()));
                earlier.into_iter().for_each(|earlier: usize| changes[earlier] = None);
                changes.push(Some((edit.at, Change { at, kind, old, reason: edit.reason })));
            }
            let mut changes: Vec<_> = changes.into_iter().flatten().collect();
            changes.sort_by_key(|&(old_position, _)| old_position);
            self.add(pass, &code, changes.into_iter().map(|(_, change)| change).collect());
        }
    }
}

/// The changes of a pass that only removed instructions and redirected jumps. `moved` has the new
/// place of each old position and of the end. `reason` gets an old position, and what stands for it.
pub fn differences(
    mut before: Vec<Quad>,
    after: &[Quad],
    moved: &[Position],
    reason: impl Fn(usize, Option<&Quad>) -> &'static str,
) -> Vec<Change> {
    retarget(&mut before, moved);
    let change = |(old_at, old): (usize, Quad)| {
        let at = moved[old_at].index();
        let new = after.get(at).filter(|_| moved[old_at + 1].index() > at);
        let kind = if new.is_some() { ChangeKind::Changed } else { ChangeKind::Removed };
        let is_same = new.is_some_and(|new| !new.instr.ends_block() || new.instr == old.instr);
        (!is_same).then(|| Change { at, kind, old: Some(old), reason: reason(old_at, new).into() })
    };
    before.into_iter().enumerate().filter_map(change).collect()
}
