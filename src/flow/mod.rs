//! Control flow and data flow, for any kind of instruction.
//!
//! Quadruples, postfix code and three-address text each describe themselves by [`ControlFlow`], and
//! all get the same [`FlowGraph`]. [`solver`] solves data-flow equations over it, such as those of
//! [`liveness`] and [`mod@reaching`]. [`dominators`] lead to [`loops`] and [`ssa`]. [`threading`] and
//! [`mod@fall_through`] improve jumps.

mod dominators;
mod fall_through;
mod gen_kill;
mod graph;
mod groups;
mod liveness;
mod loops;
#[cfg(feature = "inspect")]
mod next_use;
#[cfg(feature = "inspect")]
mod reaching;
mod solver;
mod ssa;
#[cfg(test)]
mod tests;
mod threading;

pub use dominators::Dominators;
pub use fall_through::{Merging, Moves, fall_through};
pub use gen_kill::{GenKill, Meet};
pub use graph::{BlockId, FlowGraph};
pub use groups::Groups;
pub use liveness::{Accesses, Liveness, carried};
pub use loops::{LoopId, Loops};
#[cfg(feature = "inspect")]
pub use next_use::{NextUse, next_uses};
#[cfg(feature = "inspect")]
pub use reaching::reaching;
pub use solver::{Direction, Framework, Solution};
pub use ssa::{Phis, Scoped, Ssa, Version};
pub use threading::destinations;

/// The index of an instruction in its function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Position(pub u32);

impl Position {
    /// The `_` of `goto _`: a target still to be filled in.
    pub const HOLE: Position = Position(u32::MAX);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl From<usize> for Position {
    fn from(index: usize) -> Position {
        Position(index as u32)
    }
}

/// Where control goes after an instruction.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Control {
    /// To the next instruction.
    Next,
    /// To its target or to the next instruction.
    Branch,
    /// To one of its targets. With none, it stops the program.
    Jump,
    /// Out of the function.
    Return,
}

/// The code of a function, as a flow graph sees it.
pub trait ControlFlow {
    /// The number of instructions. A jump to this position leaves the function.
    fn length(&self) -> usize;

    fn control(&self, at: usize) -> Control;

    /// Visits the places that an instruction may jump to.
    fn for_each_target(&self, at: usize, visit: impl FnMut(Position));

    /// The positions of the jumps and the returns.
    fn jumps(&self) -> impl Iterator<Item = usize> {
        (0..self.length()).filter(|&at| self.control(at) != Control::Next)
    }
}

/// For each position, and for the end, whether some jump goes there.
pub fn jump_targets(code: &(impl ControlFlow + ?Sized)) -> Vec<bool> {
    let mut is_target = vec![false; code.length() + 1];
    code.jumps().for_each(|at| code.for_each_target(at, |target| is_target[target.index()] = true));
    is_target
}

/// What a verifier finds wrong: the position of the instruction, and the reason.
pub type Flaw = (usize, String);

/// Checks that every jump has a target within the function.
pub fn verify_targets(code: &(impl ControlFlow + ?Sized)) -> Result<(), Flaw> {
    (0..code.length()).try_for_each(|at| {
        let mut furthest = Position(0);
        code.for_each_target(at, |target| furthest = furthest.max(target));
        match furthest {
            Position::HOLE => Err((at, "is never backpatched".to_owned())),
            _ if furthest.index() > code.length() => Err((at, "jumps past the end".to_owned())),
            _ => Ok(()),
        }
    })
}

/// An instruction whose jumps can be changed.
pub trait Instruction {
    /// The target of an unconditional jump.
    fn goto_target(&self) -> Option<Position>;

    /// The sense and the target of a conditional jump.
    fn branch_mut(&mut self) -> Option<(&mut bool, &mut Position)>;

    /// Visits every target that the instruction holds.
    fn for_each_target_mut(&mut self, visit: impl FnMut(&mut Position));
}

/// Sends each jump to the position that `new_targets` lists for its old target.
pub fn retarget(code: &mut [impl Instruction], new_targets: &[Position]) {
    for instruction in code {
        instruction.for_each_target_mut(|target| *target = new_targets[target.index()]);
    }
}
