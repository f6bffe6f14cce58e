//! Jumps, and backpatching for users of the builder.

use rustc_hash::FxHashSet;

use super::code::Request;
use super::{Code, Comparison, Owner};
use crate::flow::Position;
use crate::middle::backpatch;

/// A place in a function's code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Label {
    pub(super) owner: Owner,
    pub(super) position: Position,
}

/// Jumps that all go to one place, which is not known yet. The default list is empty.
#[derive(Debug, Default)]
#[must_use = "the jumps on a list go nowhere until it is backpatched"]
pub struct JumpList {
    owner: Option<Owner>,
    holes: backpatch::JumpList,
}

/// The targets of a function's jumps. A switch has several.
#[derive(Clone, Debug, Default)]
pub struct JumpTargets {
    targets: Vec<Position>,
    is_filled: Vec<bool>,
}

impl JumpTargets {
    pub fn filling(&self, hole: Position) -> Option<Position> {
        self.is_filled[hole.index()].then(|| self.targets[hole.index()])
    }
}

impl backpatch::Patchable for JumpTargets {
    fn next_instr(&self) -> Position {
        self.targets.len().into()
    }

    fn target(&mut self, hole: Position) -> &mut Position {
        &mut self.targets[hole.index()]
    }
}

/// Each jump answers with a list of itself, as the textbook's `makelist` does.
///
/// ```
/// use tac2jvm::builder::{Class, Comparison, Type};
///
/// // return 0 <= i && i < n;
/// let mut class = Class::new("Main");
/// let within = class.function("within", &[("i", Type::INT), ("n", Type::INT)], Some(Type::BOOLEAN));
/// let mut code = class.code(within);
/// let (i, n) = (code.parameter(0), code.parameter(1));
/// let below = code.push_int(0).load(i).jump_unless(Comparison::LessOrEqual);
/// let above = code.load(i).load(n).jump_unless(Comparison::Less);
/// let falselist = code.merge(below, above);
/// code.push_int(1).leave();
/// code.backpatch(falselist, code.here());
/// code.push_int(0).leave();
/// assert!(class.finish().is_ok());
/// ```
impl Code<'_> {
    /// The place of the next instruction.
    pub fn here(&self) -> Label {
        Label { owner: self.body().owner, position: self.body().entries.len().into() }
    }

    /// Always jumps.
    pub fn jump(&mut self) -> JumpList {
        let (hole, list) = self.hole();
        self.add("jump", Request::Jump(hole));
        list
    }

    /// `left right →`, and jumps if the comparison holds.
    pub fn jump_if(&mut self, comparison: Comparison) -> JumpList {
        self.branch("jump_if", comparison, true)
    }

    /// `left right →`, and jumps if the comparison does not hold. With a NaN, that differs from
    /// jumping on the opposite comparison.
    pub fn jump_unless(&mut self, comparison: Comparison) -> JumpList {
        self.branch("jump_unless", comparison, false)
    }

    /// `int →`, and jumps by its value. Gives a list for each of `values`, and one for any other.
    pub fn switch(&mut self, values: &[i32]) -> (Vec<JumpList>, JumpList) {
        let mut seen = FxHashSet::default();
        if let Some(twice) = values.iter().find(|&value| !seen.insert(value)) {
            self.fail("switch", format!("case {twice} appears twice"));
        }
        let (holes, lists): (Vec<_>, _) = values.iter().map(|_| self.hole()).unzip();
        let (default, others) = self.hole();
        let cases = values.iter().copied().zip(holes).collect();
        self.add("switch", Request::Switch { cases, default });
        (lists, others)
    }

    /// The jumps of both lists.
    pub fn merge(&mut self, first: JumpList, second: JumpList) -> JumpList {
        let (first, second) = (self.own("merge", first), self.own("merge", second));
        let holes = backpatch::merge(&mut self.body_mut().holes, first, second);
        JumpList { owner: Some(self.body().owner), holes }
    }

    /// Makes every jump on the list go to `target`.
    pub fn backpatch(&mut self, list: JumpList, target: Label) {
        if target.owner != self.body().owner {
            self.fail("backpatch", "the label belongs to another function".to_owned());
        }
        let list = self.own("backpatch", list);
        let holes = &mut self.body_mut().holes;
        for hole in list.positions(holes, usize::MAX) {
            holes.is_filled[hole.index()] = true;
        }
        backpatch::backpatch(holes, list, target.position);
    }

    fn branch(&mut self, method: &'static str, comparison: Comparison, sense: bool) -> JumpList {
        let (hole, list) = self.hole();
        self.add(method, Request::Branch { relation: comparison.internal(), sense, hole });
        list
    }

    fn hole(&mut self) -> (Position, JumpList) {
        let body = self.body_mut();
        let hole = backpatch::Patchable::next_instr(&body.holes);
        body.holes.targets.push(Position::HOLE);
        body.holes.is_filled.push(false);
        (hole, JumpList { owner: Some(body.owner), holes: backpatch::makelist(hole) })
    }

    /// A list of another function's jumps is a mistake, and counts as empty.
    fn own(&mut self, method: &'static str, list: JumpList) -> backpatch::JumpList {
        if list.owner.is_none_or(|owner| owner == self.body().owner) {
            return list.holes;
        }
        self.fail(method, "the jump list belongs to another function".to_owned());
        backpatch::JumpList::default()
    }
}
