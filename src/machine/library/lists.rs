//! Lists, and the helpers for arrays.

use super::input::NO_ELEMENT;
use super::numbers::Number;
use crate::classfile::descriptor::Primitive;
use crate::machine::Machine;
use crate::machine::classes::{ClassId, Component};
use crate::machine::execute::out_of_reach;
use crate::machine::heap::{Body, Slots};
use crate::machine::stop::{Abrupt, Outcome};
use crate::machine::value::{Reference, Slot, Text, Value, text};

/// The hidden fields of a list and of an iterator: an array that can grow, and a place in it.
const ELEMENTS: usize = 0;
const POSITION: usize = 1;

members! {
    pub fn collection(machine) {
        "<init>()V" | "<init>(I)V" | "<init>(II)V" (this: Reference) => {
            let elements = machine.heap.add(ClassId::OBJECT, Body::array(None, 0));
            machine.heap.set_field(this, ELEMENTS, elements)
        };
        "size()I" (this: Reference) => machine.elements(this)?.len();
        "isEmpty()Z" (this: Reference) => machine.elements(this)?.is_empty();
        "clear()V" (this: Reference) => machine.edit_list(this, Slots::clear);
        "add(@)Z" (this: Reference, value: Reference) => {
            machine.edit_list(this, |list| list.push(value.slot())).map(|()| true)
        };
        "addLast(@)V" | "addElement(@)V" (this: Reference, value: Reference) => {
            machine.edit_list(this, |list| list.push(value.slot()))
        };
        "contains(@)Z" (this: Reference, value: Reference) => machine.index_of(this, value)? >= 0;
        "iterator()Ljava/util/Iterator;" (this: Reference) => {
            machine.new_with("java/util/Iterator", &[machine.heap.field(this, ELEMENTS)?])
        };
        "toString()$" (this: Reference) => machine.listed(machine.heap.field(this, ELEMENTS)?);
    }

    pub fn list(machine) {
        "get(I)@" | "elementAt(I)@" (this: Reference, index: i32) => machine.element(this, index);
        "set(I@)@" (this: Reference, index: i32, value: Reference) => {
            let old = machine.element(this, index)?;
            machine.edit_list(this, |list| list[index as usize] = value.slot()).map(|()| old)
        };
        "remove(I)@" (this: Reference, index: i32) => {
            machine.element(this, index)?;
            machine.edit_list(this, |list| Reference::of(list.remove(index as usize)))
        };
        "indexOf(@)I" (this: Reference, value: Reference) => machine.index_of(this, value);
    }

    pub fn deque(machine) {
        "pollLast()@" (this: Reference) => {
            machine.edit_list(this, |list| list.pop().map(Reference::of))
        };
    }

    pub fn iterator(machine) {
        "hasNext()Z" (this: Reference) => {
            machine.heap.field::<Slot>(this, POSITION)? < machine.elements(this)?.len() as Slot
        };
        "next()@" (this: Reference) => {
            let position: i32 = machine.heap.field(this, POSITION)?;
            let element = machine.element(this, position);
            let element = element.map_err(|_| Abrupt::Fault(NO_ELEMENT, None))?;
            machine.heap.set_field(this, POSITION, position + 1).map(|()| element)
        };
    }

    pub fn array(machine) {
        "getLength(@)I" (array: Reference) => {
            machine.component(array)?;
            machine.heap.body(array).length()
        };
        "get(@I)@" (array: Reference, index: i32) => machine.wrapped_element(array, index);
    }

    pub fn arrays(machine) {
        "toString([@)$" | "toString([Z)$" | "toString([C)$" | "toString([B)$" | "toString([S)$"
        | "toString([I)$" | "toString([J)$" | "toString([F)$" | "toString([D)$"
        (array: Reference) => if array.is_null() { text("null") } else { machine.listed(array)? };
    }
}

impl Machine {
    fn elements(&self, list: Reference) -> Outcome<&[Slot]> {
        self.heap.slots(self.heap.field(list, ELEMENTS)?)
    }

    fn element(&self, list: Reference, index: i32) -> Outcome<Reference> {
        let elements = self.elements(list)?;
        let fault = || match self
            .heap
            .class_of(list)
            .is_ok_and(|it| self.classes[it].name.ends_with("Vector"))
        {
            true => out_of_reach(&Body::Slots(elements.into()), index),
            false => Abrupt::bad_index("lang/IndexOutOfBoundsException", index, elements.len()),
        };
        elements.get(index as usize).map(|&it| Reference::of(it)).ok_or_else(fault)
    }

    fn edit_list<T>(&mut self, list: Reference, edit: impl FnOnce(&mut Slots) -> T) -> Outcome<T> {
        let elements = self.heap.field(list, ELEMENTS)?;
        self.heap
            .change(elements, |body| if let Body::Slots(it) = body { Some(edit(it)) } else { None })
    }

    fn index_of(&mut self, list: Reference, value: Reference) -> Outcome<i32> {
        for index in 0..self.elements(list)?.len() as i32 {
            if self.are_equal(value, self.element(list, index)?)? {
                return Ok(index);
            }
        }
        Ok(-1)
    }

    fn component(&self, array: Reference) -> Outcome<Component> {
        let refusal = || Abrupt::fault("lang/IllegalArgumentException", "Argument is not an array");
        self.classes[self.heap.class_of(array)?].component.ok_or_else(refusal)
    }

    /// An element as an object.
    fn wrapped_element(&mut self, array: Reference, index: i32) -> Outcome<Reference> {
        let (body, at) = (self.heap.body(array), index as usize);
        let primitive =
            self.classes[self.heap.class_of(array)?].component.and_then(Component::primitive);
        let slot = match body {
            Body::Slots(elements) => elements.get(at).copied(),
            Body::Longs(elements) => elements.get(at).copied(),
            Body::Booleans(elements) | Body::Bytes(elements) => {
                elements.get(at).map(|&it| i32::from(it as i8).slot())
            }
            Body::Shorts(elements) if primitive == Some(Primitive::Short) => {
                elements.get(at).map(|&it| i32::from(it as i16).slot())
            }
            Body::Shorts(elements) => elements.get(at).map(|&it| it.into()),
            Body::Words(elements) => elements.get(at).map(|&it| it.into()),
            Body::Nothing => None,
        };
        let slot = slot.ok_or_else(|| out_of_reach(body, index))?;
        primitive.map_or(Ok(Reference::of(slot)), |primitive| self.wrap(Number { primitive, slot }))
    }

    /// As in `[1, 2, 3]`.
    fn listed(&mut self, array: Reference) -> Outcome<Text> {
        let mut listed = text("[");
        for index in 0..self.heap.body(array).length().unwrap_or(0) {
            self.make_room(2 * listed.len())?;
            listed.extend(text(if index > 0 { ", " } else { "" }));
            let element = self.wrapped_element(array, index as i32)?;
            listed.extend(self.text_of(element)?);
        }
        Ok([listed, text("]")].concat())
    }
}
