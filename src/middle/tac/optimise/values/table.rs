//! Which variables hold which [numbers](Numbers), at the point that the walk has reached.

use std::ops::{Deref, DerefMut};

use cranelift_entity::EntityRef;

use super::memory::Write;
use super::numbers::{Key, NO_VALUE, Numbers, ValueId};
use super::{Analyses, fold};
use crate::flow::Scoped;
use crate::ir::quad::{Instr, MemoryPlace, Operand};
use crate::ir::{Constant, LocalId, Type, TypeId, Variable};
use crate::middle::tac::aliases::Regions;
use crate::middle::tac::dag::{DagOperator, LocationKind};

/// What is known of a value only in the blocks below the one that found it.
#[derive(Clone, Copy, Default)]
pub struct Known {
    /// A variable that was given it and may still have it, and the position where it was.
    holder: Option<(Variable, u32)>,
    /// For a place: its value, and how many writes to memory there had been by then.
    pub(super) contents: Option<(ValueId, u32)>,
}

/// The values of an instruction's operands, from left to right, and then any others.
pub type Operands = [ValueId; 3];

pub struct Table<'a> {
    pub(super) function: &'a Analyses<'a>,
    numbers: Numbers<'a>,
    /// The value of a private local, or the place of an array or record.
    locals: Scoped<Option<ValueId>>,
    /// Whether a private local got its value by a copy.
    is_copy: Scoped<bool>,
    pub(super) known: Scoped<Known>,
    /// What has been written on the way down, and how much of that above each block.
    pub(super) writes: Vec<Write>,
    writes_above: Vec<usize>,
}

impl<'a> Table<'a> {
    pub fn new(function: &'a Analyses<'a>) -> Table<'a> {
        let room = function.code.len() * 3 / 2;
        Table {
            function,
            numbers: Numbers::with_capacity(room, function.types()),
            locals: Scoped::new(vec![None; function.function.locals.len()]),
            is_copy: Scoped::new(vec![false; function.function.locals.len()]),
            known: Scoped::new(Vec::with_capacity(room)),
            writes: Vec::new(),
            writes_above: Vec::new(),
        }
    }

    /// Goes on to a block, where other paths may have changed these locals and regions.
    pub fn enter(&mut self, depth: usize, locals: &[usize], regions: Regions) {
        self.locals.enter(depth);
        self.is_copy.enter(depth);
        self.known.enter(depth);
        self.writes.truncate(self.writes_above.get(depth).copied().unwrap_or(usize::MAX));
        self.writes_above.truncate(depth);
        self.writes_above.push(self.writes.len());
        for &local in locals {
            self.locals.set(local, None);
        }
        self.clobber(regions);
    }

    /// Nothing is known of a value until something is set.
    pub(super) fn known(&self, value: ValueId) -> Known {
        self.known.get_or_default(value.index())
    }

    pub fn operands(&mut self, instr: &Instr) -> Operands {
        let (mut values, mut count) = ([NO_VALUE; 3], 0);
        instr.for_each_operand(|operand| {
            values[count] = self.read(operand);
            count += 1;
        });
        values
    }

    /// The value of an operand. For an array or a record, it is its place.
    pub fn read(&mut self, operand: Operand) -> ValueId {
        let variable = match operand {
            Operand::Constant(constant, ty) => {
                return self.of_constant(constant, ty);
            }
            Operand::Variable(variable) => variable,
        };
        self.current(variable).unwrap_or_else(|| {
            let ty = self.function.type_of(operand);
            if self.function.types().is_aggregate(ty) {
                return self.place_of(variable);
            }
            let value = self.unknown(ty);
            self.bind(variable, value, 0, false);
            value
        })
    }

    /// The value of a variable that is no aggregate, if it is known.
    #[inline]
    pub fn current(&self, variable: Variable) -> Option<ValueId> {
        if let Some(local) = self.function.private(variable) {
            return self.locals.get(local.index());
        }
        let ty = self.function.type_of_variable(variable);
        let is_scalar = !self.function.types().is_aggregate(ty);
        let place = is_scalar.then(|| self.find(Key::Variable(variable), ty))??;
        self.contents(place, self.function.region(variable))
    }

    /// A local array or record gets a new place when it is declared or assigned.
    fn place_of(&mut self, variable: Variable) -> ValueId {
        let ty = self.function.type_of_variable(variable);
        match variable {
            Variable::Local(local) if self.function.types().is_aggregate(ty) => {
                self.locals.get(local.index()).unwrap_or_else(|| {
                    let place = self.add(Key::Variable(variable), ty);
                    self.locals.set(local.index(), Some(place));
                    place
                })
            }
            _ => self.number(Key::Variable(variable), ty),
        }
    }

    /// The variable that a place is now.
    pub fn variable_at(&self, place: ValueId) -> Option<Variable> {
        let Key::Variable(variable) = self.key(place) else { return None };
        let may_move = self.function.types().is_aggregate(self.type_of(place));
        let local = Operand::Variable(variable).local().filter(|_| may_move);
        local.is_none_or(|it| self.locals.get(it.index()) == Some(place)).then_some(variable)
    }

    /// An element, in terms of what the variables hold now.
    pub fn element_at(&self, place: ValueId) -> Option<MemoryPlace> {
        let Key::Place(LocationKind::Indexed, base, offset) = self.key(place) else { return None };
        let types = self.function.types();
        let array = self.variable_at(base).or_else(|| self.holder(base))?;
        let whole = self.function.type_of_variable(array);
        let element = types.flatten(types.target(whole).unwrap_or(whole)).0;
        let (base, offset) = (Operand::Variable(array), self.operand_for(offset)?);
        let is_offset = matches!(types[self.function.type_of(offset)], Type::Offset(_));
        (is_offset && element == self.type_of(place))
            .then_some(MemoryPlace::Indexed { base, offset })
    }

    /// The value that an instruction other than a call gives its result.
    pub fn evaluate(&mut self, instr: &Instr, result: Variable, operands: &Operands) -> ValueId {
        let (ty, types) = (self.function.type_of_variable(result), self.function.types());
        let &[left, right, _] = operands;
        if let Some(constant) = self.folded(instr, ty, operands) {
            return self.of_constant(constant, ty);
        }
        let place = match *instr {
            _ if types.is_aggregate(ty) => return self.unknown(ty),
            Instr::Copy { .. } if self.type_of(left) == ty => return left,
            Instr::Load { from, .. } => {
                let place = self.place(from, ty, operands);
                return self.load(place, self.function.regions_of(from, ty));
            }
            Instr::AddressOfVariable { of, .. } => self.place_of(of),
            Instr::Address { of: of @ MemoryPlace::Field { field, .. }, .. } => {
                self.place(of, types.field(field).ty, operands)
            }
            Instr::Address { of, .. } => self.place(of, types.target(ty).unwrap_or(ty), operands),
            _ if let Some(operator) = DagOperator::computing(instr) => {
                return self.computed(operator, ty, left, right);
            }
            _ => return self.unknown(ty),
        };
        self.number(Key::Pointer(ty, place), ty)
    }

    /// [`fold::substitute`], for an instruction whose operands have these values.
    pub fn substitute(&self, instr: &mut Instr, operands: &[ValueId]) -> Option<[Operand; 2]> {
        let mut values = operands.iter();
        fold::substitute(instr, self.function, |_| self.constant(*values.next()?))
    }

    fn folded(&self, instr: &Instr, ty: TypeId, operands: &Operands) -> Option<Constant> {
        self.constant(operands[0])?;
        let mut instr = instr.clone();
        self.substitute(&mut instr, operands);
        fold::result(&instr, ty, self.function.types())
    }

    pub fn assign(&mut self, variable: Variable, value: ValueId, at: usize, is_copy: bool) {
        if self.function.private(variable).is_some() {
            return self.bind(variable, value, at, is_copy);
        }
        if !self.function.types().is_aggregate(self.function.type_of_variable(variable)) {
            self.clobber(self.function.region(variable));
            return self.bind(variable, value, at, is_copy);
        }
        self.renew(variable);
    }

    pub fn declare(&mut self, local: LocalId) {
        self.renew(Variable::Local(local));
    }

    /// Forgets all about an array or a record.
    fn renew(&mut self, variable: Variable) {
        self.clobber(self.function.regions_in(variable));
        if let Variable::Local(local) = variable {
            self.locals.set(local.index(), None);
        }
    }

    fn bind(&mut self, variable: Variable, value: ValueId, at: usize, is_copy: bool) {
        let local = self.function.private(variable);
        if let Some(local) = local {
            self.locals.set(local.index(), Some(value));
            if self.is_copy.get(local.index()) != is_copy {
                self.is_copy.set(local.index(), is_copy);
            }
        } else {
            let place = self.place_of(variable);
            self.remember(place, value);
        }
        // A local is cheaper to load than what is in memory, and lasts longer.
        let is_better = |holder| {
            holder == variable || local.is_some() && self.function.private(holder).is_none()
        };
        if !is_copy && local.is_some() || self.holder(value).is_none_or(is_better) {
            let known = self.known(value);
            self.known
                .set_or_add(value.index(), Known { holder: Some((variable, at as u32)), ..known });
        }
    }

    /// A variable that has a value now.
    #[inline]
    pub fn holder(&self, value: ValueId) -> Option<Variable> {
        let (holder, _) = self.known(value).holder?;
        (self.current(holder) == Some(value)).then_some(holder)
    }

    /// Another variable with the same value, if this one was copied from that or is in memory.
    #[inline]
    pub fn original(&self, variable: Variable, value: ValueId) -> Option<Variable> {
        let is_copy = self.function.private(variable).is_none_or(|it| self.is_copy.get(it.index()));
        is_copy.then(|| self.holder(value))?.filter(|&holder| holder != variable)
    }

    /// Where its holder got a value.
    pub fn held_since(&self, value: ValueId) -> usize {
        self.known(value).holder.map_or(0, |(_, at)| at as usize)
    }

    /// The cheapest operand that has a value now: a constant, or else a variable.
    pub fn operand_for(&self, value: ValueId) -> Option<Operand> {
        let constant = self.constant(value).map(|it| Operand::Constant(it, self.type_of(value)));
        constant.or_else(|| self.holder(value).map(Operand::Variable))
    }
}

impl<'a> Deref for Table<'a> {
    type Target = Numbers<'a>;

    fn deref(&self) -> &Numbers<'a> {
        &self.numbers
    }
}

impl DerefMut for Table<'_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.numbers
    }
}
