//! The changes that a pass wants, each with its reason, and how they are made.
//!
//! A pass only reads the code. So positions and analyses hold until it is done, and no pass has to
//! mend jumps.

use cranelift_entity::EntityRef;
use rustc_hash::FxHashSet;

use super::{Machine, Pass, Plan};
use crate::base::source::Span;
use crate::flow::{Instruction, Position};
use crate::ir::quad::{Instr, Operand, Quad};
use crate::ir::{LocalId, Role, Symbol, TypeId, Variable};

/// A sentence for `show passes`. In it, `{0}` and `{1}` stand for the operands, and `{value}` for
/// the right side of the instruction as it was.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(not(feature = "inspect"), allow(dead_code))]
pub struct Reason {
    pub text: &'static str,
    pub operands: [Option<Operand>; 2],
}

impl From<&'static str> for Reason {
    fn from(text: &'static str) -> Reason {
        Reason { text, operands: [None; 2] }
    }
}

pub fn because<const N: usize>(text: &'static str, operands: [Operand; N]) -> Reason {
    Reason { text, operands: [operands.first().copied(), operands.get(1).copied()] }
}

/// Where new code goes, beside an old instruction.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Side {
    /// Above its label: a jump to the instruction skips the new code, unless it [`Edits::enters`].
    Above,
    /// Between its label and itself.
    Before,
    After,
}

#[derive(Clone)]
pub enum Action {
    Replace(Instr),
    Remove,
    /// `index` is its place in a piece of new code whose jumps count from the start of that piece.
    Insert {
        side: Side,
        quad: Quad,
        index: Option<u32>,
    },
    /// The jump goes to what stands above this target.
    Enter(Position),
}

#[derive(Clone)]
pub struct Edit {
    pub pass: Pass,
    pub at: usize,
    pub action: Action,
    pub reason: Reason,
}

pub struct Edits<'a> {
    pub plan: &'a Plan,
    /// The pass that the next edits are credited to.
    pub pass: Pass,
    pub(super) list: Vec<Edit>,
    pub(super) temporaries: Vec<Symbol>,
    old_locals: usize,
}

impl<'a> Edits<'a> {
    pub(super) fn new(plan: &'a Plan, pass: Pass, old_locals: usize) -> Edits<'a> {
        Edits { plan, pass, list: Vec::new(), temporaries: Vec::new(), old_locals }
    }

    /// Goes on with another pass, and says whether that is to run.
    #[inline]
    pub fn turn_to(&mut self, pass: Pass) -> bool {
        self.pass = pass;
        self.plan.passes.has(pass)
    }

    pub fn is_for_stack(&self) -> bool {
        self.plan.machine == Machine::Stack
    }

    pub fn temporary(&mut self, ty: TypeId, span: Span) -> Variable {
        self.temporaries.push(Symbol { name: String::new(), ty, role: Role::Temporary, span });
        Variable::Local(LocalId::new(self.old_locals + self.temporaries.len() - 1))
    }

    /// Of several replacements of one instruction, the last counts.
    pub fn replace(&mut self, at: usize, instr: Instr, reason: impl Into<Reason>) {
        self.add(at, Action::Replace(instr), reason.into());
    }

    pub fn remove(&mut self, at: usize, reason: impl Into<Reason>) {
        self.add(at, Action::Remove, reason.into());
    }

    /// What is inserted in one place keeps its order.
    pub fn insert(&mut self, side: Side, at: usize, quad: Quad, reason: impl Into<Reason>) {
        self.add(at, Action::Insert { side, quad, index: None }, reason.into());
    }

    /// Inserts code that has positions of its own before an instruction.
    pub fn splice(&mut self, at: usize, code: Vec<Quad>, reason: impl Into<Reason> + Copy) {
        for (index, quad) in (0..).zip(code) {
            self.add(
                at,
                Action::Insert { side: Side::Before, quad, index: Some(index) },
                reason.into(),
            );
        }
    }

    /// Makes a jump run what is inserted above its target.
    pub fn enters(&mut self, jump: usize, target: usize) {
        self.add(jump, Action::Enter(target.into()), "".into());
    }

    fn add(&mut self, at: usize, action: Action, reason: Reason) {
        self.list.push(Edit { pass: self.pass, at, action, reason });
    }
}

/// Where things are once the edits are made.
pub struct Placement {
    /// For each old position, where a jump to it lands.
    pub landings: Vec<Position>,
    /// For each edit, the position of its instruction, or of what follows one that was removed.
    pub edited: Vec<usize>,
}

/// Where a jump comes from, which says how to read its target.
#[derive(Clone, Copy)]
enum Origin {
    Old(usize),
    New,
    /// A piece of new code that starts here.
    Piece(usize),
}

/// Makes the edits. Gives no placement if no instruction has moved.
pub fn apply(code: &mut Vec<Quad>, edits: &[Edit]) -> Option<Placement> {
    let mut moving = Vec::with_capacity(edits.len());
    let mut entering = FxHashSet::default();
    for (number, Edit { at, action, .. }) in edits.iter().enumerate() {
        match action {
            Action::Replace(instr) => code[*at].instr.clone_from(instr),
            Action::Remove => moving.push((*at, Side::Before, number)),
            Action::Insert { side, .. } => moving.push((*at, *side, number)),
            Action::Enter(target) => _ = entering.insert((*at, *target)),
        }
    }
    if moving.is_empty() {
        return None;
    }
    moving.sort_unstable();

    let length = code.len();
    let mut old = std::mem::replace(code, Vec::with_capacity(length + moving.len())).into_iter();
    let mut moving = moving.into_iter().peekable();
    // For each old position: where what stands above it starts, its label, and itself.
    let mut places: Vec<[usize; 3]> = Vec::with_capacity(length + 1);
    let mut edited = vec![0; edits.len()];
    let mut jumps = Vec::with_capacity(length / 2);
    for at in 0..=length {
        let (mut place, mut is_kept) = ([code.len(); 3], true);
        let is_edited = moving.peek().is_some_and(|&(next, ..)| next == at);
        let sides: &[Side] =
            if is_edited { &[Side::Above, Side::Before, Side::After] } else { &[Side::After] };
        for &side in sides {
            place[side as usize] = code.len();
            if side == Side::After
                && let Some(quad) = old.next()
                && is_kept
            {
                if quad.instr.ends_block() {
                    jumps.push((code.len(), Origin::Old(at)));
                }
                code.push(quad);
            }
            while is_edited
                && let Some((.., number)) = moving.next_if(|&(it, its, _)| (it, its) == (at, side))
            {
                let Action::Insert { quad: new, index, .. } = &edits[number].action else {
                    is_kept = false;
                    continue;
                };
                edited[number] = code.len();
                let piece = |index| Origin::Piece(code.len() - index as usize);
                jumps.push((code.len(), index.map_or(Origin::New, piece)));
                code.push(new.clone());
            }
        }
        places.push(place);
    }
    for (new, origin) in jumps {
        code[new].for_each_target_mut(|target| {
            *target = Position::from(match origin {
                Origin::Old(at) if entering.contains(&(at, *target)) => places[target.index()][0],
                Origin::Old(_) | Origin::New => places[target.index()][1],
                Origin::Piece(start) => start + target.index(),
            });
        });
    }
    for (edit, position) in edits.iter().zip(&mut edited) {
        if !matches!(edit.action, Action::Insert { .. }) {
            *position = places[edit.at][2];
        }
    }
    Some(Placement { landings: places.iter().map(|place| place[1].into()).collect(), edited })
}
