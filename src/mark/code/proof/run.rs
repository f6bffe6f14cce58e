//! One program's way along a path, with terms in place of values.

use std::collections::BTreeSet;

use super::code::{Code, Home};
use super::facts::{Comparison, Orders};
use super::terms::{CalleeKind, Symbol, Terms, term_type};
use crate::base::source::Span;
use crate::flow::Position;
use crate::ir::quad::{Instr, MemoryPlace, Operand, Test};
use crate::ir::{
    BinaryOp, Constant, FunctionId, Origin, Relation, Routine, Scalar, TypeId, UnaryOp, Variable,
};
use crate::middle::tac::numbers::{NO_VALUE, ValueId};

/// Code that goes on for longer than this without a test is in an endless loop, or too long.
const MOST_STEPS_TO_A_TEST: usize = 5000;

#[derive(Clone)]
pub struct Run {
    pub at: usize,
    /// How many cases of the `switch` at that position have been tried.
    pub case: usize,
    /// The variables that are not in memory. The globals come first.
    pub cells: Vec<ValueId>,
    pub memory: ValueId,
    /// The latest call that had effects, which stands for all that has been read and printed.
    pub world: ValueId,
    pub returned: ValueId,
    /// The divisors, places and calls that may have stopped it with a fault.
    pub hazards: BTreeSet<ValueId>,
    /// How many stores, calls and assignments to the source's variables it has made.
    pub effects: usize,
    pub has_jumped_back: bool,
    /// Its place in the history of all paths.
    pub last_event: Option<usize>,
}

/// Something that an instruction has done.
#[derive(Clone)]
pub struct Event {
    pub span: Span,
    pub kind: EventKind,
    pub term: ValueId,
    pub operands: Vec<ValueId>,
    /// Paths share what happened before they forked.
    before: Option<usize>,
}

impl Run {
    /// What it has done, in order.
    pub fn events(&self, history: &[Event]) -> Vec<Event> {
        let places = std::iter::successors(self.last_event, |&at| history[at].before);
        let mut events: Vec<_> = places.map(|at| history[at].clone()).collect();
        events.reverse();
        events
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum EventKind {
    Computes,
    Assigns,
    Calls,
    Tests,
    Jumps,
}

#[derive(Clone, Copy)]
pub enum Pause {
    Test(Comparison),
    End,
    /// At an instruction that has no terms here, such as the copy of a whole record.
    Stuck,
}

/// A run with what it needs to go on.
pub struct Runner<'r, 'a> {
    pub run: &'r mut Run,
    pub code: &'r Code<'r>,
    pub terms: &'r mut Terms<'a>,
    pub history: &'r mut Vec<Event>,
}

impl Runner<'_, '_> {
    /// Runs up to the next test. Each instruction takes one from `fuel`.
    pub fn advance(&mut self, fuel: &mut usize) -> Pause {
        for _ in 0..MOST_STEPS_TO_A_TEST {
            let Some(quad) = self.code.quads.get(self.run.at) else { return Pause::End };
            *fuel = fuel.saturating_sub(1);
            if let Some(test) = self.test() {
                return Pause::Test(test);
            } else if self.step(&quad.instr).is_none() {
                break;
            }
        }
        Pause::Stuck
    }

    /// What the next instruction must know. A comparison whose value is kept is a test too.
    fn test(&mut self) -> Option<Comparison> {
        let (relation, left, right) = match self.code.quads[self.run.at].instr {
            Instr::If { test: Test::Compare(relation, left, right), .. }
            | Instr::Compare { relation, left, right, .. } => (relation, left, Some(right)),
            Instr::If { test: Test::NotZero(value), .. } => (Relation::NotEqual, value, None),
            Instr::Unary { op: UnaryOp::Not, operand, .. } => (Relation::Equal, operand, None),
            Instr::Switch { value, ref table } => {
                let &(case, _) = table.cases.get(self.run.case)?;
                (Relation::Equal, value, Some(Operand::Constant(Constant::Int(case), TypeId::INT)))
            }
            _ => return None,
        };
        let left = self.value(left);
        let right = match right {
            Some(right) => self.value(right),
            None => self.terms.zero_like(left),
        };
        Some(Comparison::new(relation, left, right, self.terms))
    }

    /// Goes on from the `test` that it has paused at.
    pub fn decide(&mut self, test: Comparison, holds: bool) {
        // A test and its negation are the same event.
        let mut plain = if test.orders.contains(Orders::LESS) { test } else { test.negated() };
        plain.orders -= Orders::UNORDERED;
        let term = self.terms.of(Symbol::Test(plain));
        self.note(EventKind::Tests, term, vec![test.left, test.right]);
        match self.code.quads[self.run.at].instr {
            Instr::If { sense, target, .. } if sense == holds => self.jump(target),
            Instr::Switch { ref table, .. } if holds => self.jump(table.cases[self.run.case].1),
            Instr::Switch { .. } => self.run.case += 1,
            ref instr => {
                let truth = self.terms.int(holds.into());
                instr.result().into_iter().for_each(|result| self.assign(result, truth));
                self.run.at += 1;
            }
        }
    }

    fn step(&mut self, instr: &Instr) -> Option<()> {
        let mut has_aggregate = false;
        let mut look_at =
            |it| has_aggregate |= self.code.types().is_aggregate(self.code.type_of(it));
        instr.result().map(Operand::Variable).into_iter().for_each(&mut look_at);
        match *instr {
            Instr::Store { value, .. } | Instr::Param(value) | Instr::Return(Some(value)) => {
                look_at(value)
            }
            _ => {}
        }
        if has_aggregate {
            return None;
        }
        match *instr {
            Instr::Goto(target) => self.jump(target),
            Instr::Switch { ref table, .. } => self.jump(table.default),
            Instr::Return(value) => {
                if let Some(value) = value {
                    self.run.returned = self.value(value);
                    self.note_assignment(NO_VALUE, self.run.returned);
                }
                self.run.at = self.code.quads.len();
            }
            _ => {
                self.execute(instr)?;
                self.run.at += 1;
            }
        }
        Some(())
    }

    fn execute(&mut self, instr: &Instr) -> Option<()> {
        match *instr {
            Instr::Param(_) => {}
            Instr::Copy { result, value } => {
                let value = self.value(value);
                self.assign(result, value);
            }
            Instr::Store { to, value } => {
                let (place, value) = (self.place(to)?, self.value(value));
                self.run.hazards.insert(place);
                self.store(place, value);
            }
            Instr::Declare(local) => {
                let Home::Memory(place) = self.code.home(Variable::Local(local)) else {
                    return None;
                };
                self.run.memory = self.terms.store(self.run.memory, place, NO_VALUE);
            }
            Instr::Call { result, function, arguments } => {
                self.call(function, arguments as usize, result)
            }
            _ => {
                let (result, mut operands) = (instr.result()?, Vec::new());
                instr.for_each_operand(|operand| operands.push(self.value(operand)));
                let value =
                    self.compute(instr, self.code.type_of(Operand::Variable(result)), &operands)?;
                self.note(EventKind::Computes, value, operands);
                self.assign(result, value);
            }
        }
        Some(())
    }

    fn compute(&mut self, instr: &Instr, ty: TypeId, operands: &[ValueId]) -> Option<ValueId> {
        let types = self.code.types();
        Some(match (instr, types.scalar(ty)) {
            (&Instr::Binary { op, .. }, Some(ty)) => {
                let divides = matches!(op, BinaryOp::Divide | BinaryOp::Remainder) && !ty.is_real();
                if divides && self.terms.integer(operands[1]).is_none_or(|it| it == 0) {
                    self.run.hazards.insert(operands[1]);
                }
                self.terms.binary(op, ty.promoted(), operands[0], operands[1])
            }
            (&Instr::Unary { op, .. }, Some(ty)) => {
                self.terms.unary(op, ty.promoted(), operands[0])
            }
            (&Instr::Convert { operand, .. }, Some(to)) => {
                self.terms.convert(operands[0], types.scalar(self.code.type_of(operand))?, to)
            }
            (&Instr::Convert { operand, .. }, None) => {
                let element = |ty| types.target(ty).map(|it| types.flatten(it).0);
                (element(ty)? == element(self.code.type_of(operand))?).then_some(operands[0])?
            }
            (&Instr::Load { from, .. }, _) => {
                let place = self.place(from)?;
                self.run.hazards.insert(place);
                self.terms.load(self.run.memory, place, term_type(ty, types))
            }
            (&Instr::Address { of, .. }, _) => {
                let place = self.place(of)?;
                let is_array = matches!(of, MemoryPlace::Field { field, .. } if types.is_array(types.field(field).ty));
                let address = self.address(place, is_array);
                // Only a record must be there for its address to be taken.
                let needs_record = matches!(of, MemoryPlace::Field { .. })
                    || types.record(types.flatten(types.target(ty)?).0).is_some();
                self.run.hazards.extend(needs_record.then_some(address));
                address
            }
            (&Instr::AddressOfVariable { of, .. }, _) => {
                let Home::Memory(place) = self.code.home(of) else { return None };
                self.address(place, types.is_array(self.code.type_of(Operand::Variable(of))))
            }
            _ => return None,
        })
    }

    fn call(&mut self, function: FunctionId, count: usize, result: Option<Variable>) {
        let mut reads = Vec::new();
        for param in &self.code.quads[self.run.at - count..self.run.at] {
            param.instr.for_each_operand(|operand| reads.push(self.value(operand)));
        }
        let (callee, arguments) = (self.code.callee(function), reads.clone());
        let ty = result.map_or(TypeId::VOID, |it| self.code.term_type(it));
        let divides_offset =
            self.code.program.functions[function].origin == Origin::Routine(Routine::ElementIndex);
        let value =
            if divides_offset && let Some(index) = self.terms.in_elements(reads[0], reads[1]) {
                self.note(EventKind::Computes, index, arguments);
                index
            } else if callee.kind == CalleeKind::Pure {
                let value = self.terms.typed(Symbol::Applied(callee.name, reads), ty);
                self.run.hazards.insert(value);
                self.note(EventKind::Computes, value, arguments);
                value
            } else {
                let is_inside = callee.kind == CalleeKind::Inside;
                let globals = if is_inside { self.code.globals } else { &[] };
                let is_pointer = |&it: &ValueId| {
                    self.terms.scalar(it).is_none()
                        && !matches!(self.terms.symbol(it), Some(Symbol::Text(_)))
                };
                let sees_memory = is_inside || reads.iter().any(is_pointer);
                reads.extend(&self.run.cells[..globals.len()]);
                reads.extend(sees_memory.then_some(self.run.memory));
                let call = self.terms.of(Symbol::Call { callee, before: self.run.world, reads });
                for (cell, (name, ty)) in self.run.cells.iter_mut().zip(globals) {
                    *cell = self.terms.typed(Symbol::After(call, Some(name.clone())), *ty);
                }
                self.run.memory = if sees_memory { call } else { self.run.memory };
                self.run.world = call;
                self.run.effects += 1;
                self.note(EventKind::Calls, call, arguments);
                self.terms.typed(Symbol::After(call, None), ty)
            };
        result.into_iter().for_each(|result| self.assign(result, value));
    }

    /// The value of an array or a record is its place.
    fn value(&mut self, operand: Operand) -> ValueId {
        let ty = self.code.type_of(operand);
        let (is_aggregate, ty) =
            (self.code.types().is_aggregate(ty), term_type(ty, self.code.types()));
        match operand {
            Operand::Constant(Constant::Text(text), _) => {
                self.terms.of(Symbol::Text(self.code.program.texts[text].clone()))
            }
            Operand::Constant(constant, _) => self.terms.numbers.of_constant(constant, ty),
            Operand::Variable(variable) => match self.code.home(variable) {
                Home::Cell(cell) => self.run.cells[cell],
                Home::Memory(place) if is_aggregate => place,
                Home::Memory(place) => self.terms.load(self.run.memory, place, ty),
            },
        }
    }

    fn assign(&mut self, variable: Variable, value: ValueId) {
        match self.code.home(variable) {
            Home::Memory(place) => self.store(place, value),
            Home::Cell(cell) => {
                self.run.cells[cell] = value;
                if let Some((name, _)) = self.code.globals.get(cell) {
                    let place = self.terms.of(Symbol::Variable(name.clone()));
                    self.note_assignment(place, value);
                }
            }
        }
    }

    fn store(&mut self, place: ValueId, value: ValueId) {
        self.run.memory = self.terms.store(self.run.memory, place, value);
        self.note_assignment(place, value);
    }

    /// The address of an array is that of its first element.
    fn address(&mut self, mut place: ValueId, is_array: bool) -> ValueId {
        if is_array {
            let first = self.terms.int(0);
            place = self.terms.of(Symbol::Element(place, first));
        }
        self.terms.of(Symbol::Address(place))
    }

    fn place(&mut self, place: MemoryPlace) -> Option<ValueId> {
        let (MemoryPlace::Indexed { base, .. }
        | MemoryPlace::Field { base, .. }
        | MemoryPlace::Indirect(base)) = place;
        let (ty, start) = (self.code.type_of(base), self.value(base));
        let offset = match place {
            MemoryPlace::Indexed { offset, .. } => self.value(offset),
            _ => self.terms.int(0),
        };
        let whole = match self.terms.symbol(start) {
            _ if self.code.types().is_array(ty) => self.terms.of(Symbol::Element(start, offset)),
            _ if self.code.types().is_aggregate(ty) => start,
            Some(&Symbol::Address(target)) => match self.terms.symbol(target) {
                Some(&Symbol::Element(array, first)) => {
                    let index = self.terms.binary(BinaryOp::Add, Scalar::Int, first, offset);
                    self.terms.of(Symbol::Element(array, index))
                }
                _ => (self.terms.integer(offset)? == 0).then_some(target)?,
            },
            _ => {
                let target = self.terms.of(Symbol::Target(start));
                self.terms.of(Symbol::Element(target, offset))
            }
        };
        let MemoryPlace::Field { field, .. } = place else { return Some(whole) };
        Some(self.terms.of(Symbol::Field(whole, self.code.types().field(field).name.clone())))
    }

    fn jump(&mut self, target: Position) {
        let target = target.index();
        self.note(EventKind::Jumps, NO_VALUE, Vec::new());
        self.run.has_jumped_back |= target <= self.run.at;
        (self.run.at, self.run.case) = (target, 0);
    }

    fn note_assignment(&mut self, place: ValueId, value: ValueId) {
        let term = self.terms.of(Symbol::Stored { memory: NO_VALUE, place, value });
        self.run.effects += 1;
        self.note(EventKind::Assigns, term, vec![place, value]);
    }

    fn note(&mut self, kind: EventKind, term: ValueId, operands: Vec<ValueId>) {
        let before = self.run.last_event.replace(self.history.len());
        self.history.push(Event {
            span: self.code.quads[self.run.at].span,
            kind,
            term,
            operands,
            before,
        });
    }
}
