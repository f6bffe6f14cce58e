//! Finds the divisions of two integers that inference has turned into divisions of reals.
//!
//! A name has one type, so `x = 2.5` makes a real of the 7 in `x = 7`, and `x / 2` would be 3.5.
//! We follow the integers that go into undeclared reals, and report a division that two may reach.
//! A lone 0, with which sums of reals start, divides alike as either.

use cranelift_entity::EntitySet;
use rustc_hash::FxHashMap;

use super::{ARRAY_LENGTH, Offsets, element_of, is_real, type_of};
use crate::base::diagnostic::{Problem, Problems};
use crate::front::tac_text::typing::webs::Webs;
use crate::front::tac_text::untyped::flow::reads;
use crate::front::tac_text::untyped::{
    Atom, Callee, Draft, DraftStep, NameId, NameKind, StepOp, StepOperator, UnitId,
};
use crate::ir::{BinaryOp, Types};

/// What a value that is kept in a real may have started as.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum StartedAs {
    Real,
    Zero,
    Integer,
}

/// Where an undeclared real keeps a value.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Holder {
    /// A global, a result, or a parameter as it is passed.
    Name(NameId),
    Web(UnitId, usize),
    Region(usize),
}

#[derive(Clone, Copy)]
enum Inflow {
    Known(StartedAs),
    Held(Holder),
}

/// A copy of one source, or arithmetic on two.
struct Transfer {
    from: (Inflow, Option<Inflow>),
    to: Holder,
    /// The name whose declaration would settle the holder's type.
    name: NameId,
}

struct Integers<'d, 'a> {
    draft: &'d Draft<'a>,
    types: &'d Types,
    offsets: &'d Offsets,
    transfers: Vec<Transfer>,
    divisions: Vec<(&'d DraftStep<'a>, [Inflow; 2])>,
    /// What each holder may hold, and the name that first made a real of it.
    held: FxHashMap<Holder, (StartedAs, NameId)>,
}

pub fn check(draft: &Draft, types: &Types, offsets: &Offsets, problems: &mut Problems) {
    let (transfers, divisions, held) = Default::default();
    let mut integers = Integers { draft, types, offsets, transfers, divisions, held };
    let has_inferred_real = draft.names.keys().any(|name| integers.is_inferred_real(name));
    if !has_inferred_real || !draft.steps().any(|(_, step)| is_division(step)) {
        return;
    }
    for (id, name) in &draft.names {
        if name.storage == NameKind::Global && name.is_assigned {
            integers.add(
                (Inflow::Known(StartedAs::Zero), None),
                integers.holder(id).map(|it| (it, id)),
            );
        }
    }
    draft.units.keys().for_each(|unit| integers.add_unit(unit));
    integers.propagate();
    let mut reported = EntitySet::new();
    for &(step, sources) in &integers.divisions {
        let [(dividend, left), (divisor, right)] = sources.map(|source| integers.value(source));
        let cause =
            left.or(right).filter(|_| dividend == StartedAs::Integer && divisor != StartedAs::Real);
        if let Some(cause) = cause.filter(|&cause| reported.insert(cause)) {
            problems.report(integers.ambiguous(step, cause));
        }
    }
}

fn is_division(step: &DraftStep) -> bool {
    step.op == StepOp::Binary(StepOperator::Arithmetic(BinaryOp::Divide), None)
}

impl<'d, 'a> Integers<'d, 'a> {
    fn is_inferred_real(&self, name: NameId) -> bool {
        let name = &self.draft.names[name];
        !name.is_declared && is_real(self.types, name.ty)
    }

    /// Whether only its own unit's assignments can change it.
    fn has_webs(&self, name: NameId) -> bool {
        let entry = &self.draft.names[name];
        self.is_inferred_real(name) && entry.storage != NameKind::Global && !entry.is_address_taken
    }

    /// The holder of a name, apart from its webs.
    fn holder(&self, id: NameId) -> Option<Holder> {
        let name = Some(&self.draft.names[id]).filter(|_| self.is_inferred_real(id))?;
        match name.is_address_taken {
            true => self.offsets.undeclared_region(id, name.ty).map(Holder::Region),
            false => Some(Holder::Name(id)),
        }
    }

    /// The holder of the elements that a base leads to.
    fn elements(&self, base: Atom) -> Option<(Holder, NameId)> {
        let element = self.types.target(type_of(self.draft, base))?;
        let base = base.name().filter(|_| is_real(self.types, element))?;
        Some((Holder::Region(self.offsets.undeclared_region(base, element)?), base))
    }

    fn source(&self, atom: Atom, holder: Option<Holder>) -> Inflow {
        let kind = match atom.integer() {
            _ if is_real(self.types, type_of(self.draft, atom)) => StartedAs::Real,
            Some(0) => StartedAs::Zero,
            _ => StartedAs::Integer,
        };
        holder.map_or(Inflow::Known(kind), Inflow::Held)
    }

    fn add_unit(&mut self, id: UnitId) {
        let unit = &self.draft.units[id];
        let reads = reads(unit, |name| self.has_webs(name));
        let mut webs = Webs::of(unit, &reads);
        for (name, web) in webs.at_entry() {
            let (entry, to) = (&self.draft.names[name], Holder::Web(id, web));
            let from = match entry.storage {
                _ if entry.is_free() => continue,
                NameKind::Parameter => Inflow::Held(Holder::Name(name)),
                // Only the command line can give it this value, which would be an integer. The
                // assignment that makes the name a real comes later.
                _ if !webs.is_assigned(web) => Inflow::Known(StartedAs::Integer),
                _ => Inflow::Known(StartedAs::Zero),
            };
            self.add((from, None), Some((to, name)));
        }
        let holder = |this: &Self, name, web| match this.has_webs(name) {
            true => Some(Holder::Web(id, web)),
            false => this.holder(name),
        };
        let mut sources = Vec::new();
        for (position, step) in unit.steps.iter().enumerate() {
            sources.clear();
            for index in step.operands.start as usize..step.operands.end as usize {
                let (atom, web) = (unit.atoms[index], webs.of_operand(index));
                sources.push(self.source(atom, atom.name().and_then(|it| holder(self, it, web))));
            }
            let web = webs.of_result(position);
            let result = step.result.and_then(|name| Some((holder(self, name, web)?, name)));
            self.add_step(id, step, &sources, result);
        }
    }

    fn add_step(
        &mut self,
        unit: UnitId,
        step: &'d DraftStep<'a>,
        sources: &[Inflow],
        result: Option<(Holder, NameId)>,
    ) {
        let (draft, unit) = (self.draft, &self.draft.units[unit]);
        let named = |this: &Self, name| Some((this.holder(name)?, name));
        let types = self.types;
        let of_type = |ty| {
            Inflow::Known(if is_real(types, ty) { StartedAs::Real } else { StartedAs::Integer })
        };
        let (from, to) = match (&step.op, sources) {
            (StepOp::Copy | StepOp::Unary(_), &[value]) => ((value, None), result),
            (
                StepOp::Binary(StepOperator::Arithmetic(_) | StepOperator::Power, None),
                &[left, right],
            ) => {
                self.divisions.extend(is_division(step).then_some((step, [left, right])));
                ((left, Some(right)), result)
            }
            (
                &(StepOp::Binary(StepOperator::Arithmetic(_), Some(ty))
                | StepOp::Convert { to: ty, .. }),
                _,
            ) => ((of_type(ty.id()), None), result),
            (StepOp::Load(_), _) => {
                let base = unit.operands(step)[0];
                let element = element_of(self.types, type_of(draft, base));
                let known = element.filter(|&it| self.types.scalar(it).is_some());
                let known = known.map_or(Inflow::Known(StartedAs::Real), of_type);
                ((self.elements(base).map_or(known, |(it, _)| Inflow::Held(it)), None), result)
            }
            (StepOp::Store(_), &[.., value]) => {
                ((value, None), self.elements(unit.operands(step)[0]))
            }
            (StepOp::Return, &[value]) => ((value, None), named(self, unit.result)),
            (&StepOp::Call(Callee::Unit(callee), _), _) => {
                let callee = &draft.units[callee];
                for (&argument, &parameter) in sources.iter().zip(callee.parameters()) {
                    self.add((argument, None), named(self, parameter));
                }
                let known = of_type(draft.names[callee.result].ty);
                ((self.holder(callee.result).map_or(known, Inflow::Held), None), result)
            }
            (StepOp::Call(..), _) => return,
            _ => ((Inflow::Known(StartedAs::Integer), None), result),
        };
        self.add(from, to);
    }

    fn add(&mut self, from: (Inflow, Option<Inflow>), to: Option<(Holder, NameId)>) {
        self.transfers.extend(to.map(|(to, name)| Transfer { from, to, name }));
    }

    fn value(&self, source: Inflow) -> (StartedAs, Option<NameId>) {
        match source {
            Inflow::Known(kind) => (kind, None),
            Inflow::Held(holder) => self
                .held
                .get(&holder)
                .map_or((StartedAs::Real, None), |&(kind, it)| (kind, Some(it))),
        }
    }

    fn propagate(&mut self) {
        let mut readers = FxHashMap::<Holder, Vec<usize>>::default();
        for (index, Transfer { from: (first, second), .. }) in self.transfers.iter().enumerate() {
            for source in second.iter().chain([first]) {
                if let &Inflow::Held(holder) = source {
                    readers.entry(holder).or_default().push(index);
                }
            }
        }
        let mut work: Vec<_> = (0..self.transfers.len()).rev().collect();
        while let Some(index) = work.pop() {
            let Transfer { from: (first, second), to, name } = self.transfers[index];
            let (kind, cause) = match (self.value(first), second.map(|it| self.value(it))) {
                (copied, None) => copied,
                ((StartedAs::Real, _), _) | (_, Some((StartedAs::Real, _))) => continue,
                ((_, left), Some((_, right))) => (StartedAs::Integer, left.or(right)),
            };
            if kind > self.value(Inflow::Held(to)).0 {
                let cause = cause.filter(|&cause| !self.draft.names[cause].text.is_empty());
                self.held.insert(to, (kind, cause.unwrap_or(name)));
                work.extend(readers.get(&to).into_iter().flatten());
            }
        }
    }

    fn ambiguous(&self, division: &DraftStep, cause: NameId) -> Problem {
        let name = &self.draft.names[cause];
        let message = "it is not clear whether this divides integers or reals";
        let problem = Problem::error(division.span, message);
        if name.text.is_empty() {
            return problem.hint("write `real/` to divide reals");
        }
        let ty = match self.types.target(name.ty) {
            Some(_) if name.is_free() => format!("array({ARRAY_LENGTH}, real)"),
            Some(_) => "pointer(real)".to_owned(),
            None => "real".to_owned(),
        };
        problem.hint(format!(
            "`{}` is given both: add {} to divide reals, or give the integers a name of their own",
            name.text,
            name.declaration(&ty)
        ))
    }
}
