//! Which variable, element or field an instruction reads or writes.

use super::Replay;
use super::values::Place;
use crate::inspect::explain::moves::{Cell, Move, Raw, Residence, Slot};
use crate::inspect::views::text::one_line;
use crate::ir::notation::written_literal;
use crate::ir::postfix::Op;
use crate::ir::{Role, Variable};

impl Replay<'_> {
    /// If a move reads or writes a variable, an element or a field, notes its value, and gives the place.
    pub(super) fn access(
        &mut self,
        executed: &mut Move,
        operands: &[Cell],
        raw: Raw,
    ) -> Option<Place> {
        let (frame, function) = (executed.frame, self.frames[executed.frame].function);
        let mut place = match self.function(function).code[executed.row].op {
            Op::Load(variable) | Op::Store(variable) => {
                return Some(self.note(executed, frame, variable, raw));
            }
            Op::Increment(local, _) => {
                return Some(self.note(executed, frame, Variable::Local(local), raw));
            }
            Op::LoadElement(_) | Op::StoreElement(_) => {
                self.values.element(operands.first()?.raw, operands.get(1)?.raw)?
            }
            Op::LoadField(class, at) | Op::StoreField(class, at) => {
                self.field(operands.first()?.raw, self.spellers[function].field(class, at))?
            }
            _ => return None,
        };
        place.ty = place.ty.or(self.types[function].of_rows[executed.row]);
        self.values.meet(raw, Some(&place));
        let value = self.values.text(raw, place.ty);
        let pointer =
            operands[0].alias.as_ref().map(|name| (name, self.types[function].of_variable(name)));
        let types = &self.subject.written.types;
        // A `var` parameter that is no array or record stands for the very place.
        if let Some((name, Some(ty))) = pointer
            && types.target(ty).is_some_and(|target| !types.is_aggregate(target))
        {
            let alias = Place {
                name: name.clone(),
                storage: Residence::Local,
                owner: Some(frame),
                ty: None,
            };
            executed.values.extend(alias.holding(value.clone()));
            if place.name == format!("{name}^") {
                return Some(place);
            }
        }
        executed.values.extend(place.holding(value));
        Some(place)
    }

    /// Notes that a variable holds a value, and gives its place.
    pub(super) fn note(
        &mut self,
        executed: &mut Move,
        frame: usize,
        variable: Variable,
        raw: Raw,
    ) -> Place {
        let (function, place) = (self.frames[frame].function, self.variable(frame, variable));
        self.values.meet(raw, Some(&place));
        if let Raw::Object(identity) = raw
            && place.name == "frame"
            && !self.written(function).captured.is_empty()
        {
            self.owners.insert(identity, frame);
        }
        if let Variable::Local(local) = variable
            && let Some(&number) = self.slots[function].get(&local)
        {
            let (name, value) = (place.name.clone(), self.values.on_jvm(raw));
            executed.slots.push(Slot { frame, number, name, value });
        }
        let value = self.values.text(raw, place.ty);
        // The value of a `var` parameter is that of the place which it leads to.
        let is_link =
            self.types[function].is_by_reference(&place.name) && value == self.values.on_jvm(raw);
        // A pointer may come back to the object that is named after it, and that is news.
        let is_pointer = place.ty.is_some_and(|ty| self.subject.written.types.target(ty).is_some());
        let news = if is_pointer { Some(place.with(value)) } else { place.holding(value) };
        executed.values.extend(news.filter(|it| !is_link && !it.name.is_empty()));
        place
    }

    pub(super) fn variable(&self, frame: usize, variable: Variable) -> Place {
        let (function, program) = (self.frames[frame].function, self.subject.program());
        let name = one_line(self.spellers[function].variable(variable)).into_owned();
        let Variable::Global(id) = variable else {
            let ty = self.types[function].of_variable(&name);
            return Place { name, storage: Residence::Local, owner: Some(frame), ty };
        };
        let global = program.globals.get(id);
        let literal = global.filter(|it| it.symbol.role == Role::Literal);
        Place {
            name: literal.map_or(name, |it| written_literal(&program.types, it)),
            storage: Residence::Global,
            owner: None,
            ty: global.map(|it| it.symbol.ty),
        }
    }

    fn field(&self, record: Raw, name: &str) -> Option<Place> {
        if let Raw::Object(identity) = record
            && let Some(&owner) = self.owners.get(&identity)
        {
            let ty = self.types[self.frames[owner].function].of_variable(name);
            return Some(Place {
                name: name.to_owned(),
                storage: Residence::Local,
                owner: Some(owner),
                ty,
            });
        }
        self.values.field(record, name)
    }
}
