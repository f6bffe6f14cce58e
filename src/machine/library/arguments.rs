//! Turns the arguments of a call into Rust values, and its result back.

use super::numbers::Number;
use crate::classfile::descriptor::{self, Element, FieldType};
use crate::machine::Machine;
use crate::machine::classes::MethodId;
use crate::machine::stop::Outcome;
use crate::machine::value::{Reference, Slot, Text, Value, text};

pub struct Arguments {
    /// Where on the stack the next one is.
    pub next: usize,
    pub method: MethodId,
}

/// The only parameter, as `String.valueOf` writes it.
pub struct Printed(pub Text);

pub trait Argument: Sized {
    fn take(machine: &mut Machine, arguments: &mut Arguments) -> Outcome<Self>;
}

pub trait Returned {
    fn give(self, machine: &mut Machine) -> Outcome<Option<Slot>>;
}

impl Arguments {
    fn advance(&mut self, machine: &Machine, slots: usize) -> Slot {
        self.next += slots;
        machine.stack[self.next - slots]
    }

    fn first_type<'a>(&self, machine: &'a Machine) -> FieldType<'a> {
        let descriptor = &machine.classes.methods[self.method].declared.descriptor;
        descriptor::parameters(descriptor).next().expect("the row has a parameter")
    }
}

macro_rules! in_slots {
    ($($type:ty: $slots:literal),*) => {$(
        impl Argument for $type {
            fn take(machine: &mut Machine, arguments: &mut Arguments) -> Outcome<$type> {
                Ok(Value::of(arguments.advance(machine, $slots)))
            }
        }

        impl Returned for $type {
            fn give(self, _: &mut Machine) -> Outcome<Option<Slot>> {
                Ok(Some(self.slot()))
            }
        }
    )*};
}

in_slots!(bool: 1, i32: 1, f32: 1, i64: 2, f64: 2, Reference: 1);

/// A copy of a string, or of an array of chars.
impl Argument for Text {
    fn take(machine: &mut Machine, arguments: &mut Arguments) -> Outcome<Text> {
        let string = Reference::take(machine, arguments)?;
        Ok(machine.heap.chars(string)?.to_vec())
    }
}

impl Argument for String {
    fn take(machine: &mut Machine, arguments: &mut Arguments) -> Outcome<String> {
        Ok(String::from_utf16_lossy(&Text::take(machine, arguments)?))
    }
}

/// A number of the first parameter's type.
impl Argument for Number {
    fn take(machine: &mut Machine, arguments: &mut Arguments) -> Outcome<Number> {
        let ty = arguments.first_type(machine);
        let Element::Primitive(primitive) = ty.element else { unreachable!("the row has a `#`") };
        Ok(Number { primitive, slot: arguments.advance(machine, ty.slots()) })
    }
}

impl Argument for Printed {
    fn take(machine: &mut Machine, arguments: &mut Arguments) -> Outcome<Printed> {
        Ok(Printed(match arguments.first_type(machine) {
            FieldType { dimensions: 1.., .. } => Text::take(machine, arguments)?,
            FieldType { element: Element::Primitive(_), .. } => {
                Number::take(machine, arguments)?.text()
            }
            _ => {
                let object = Reference::take(machine, arguments)?;
                machine.text_of(object)?
            }
        }))
    }
}

impl Returned for () {
    fn give(self, _: &mut Machine) -> Outcome<Option<Slot>> {
        Ok(None)
    }
}

/// A length or an index, which Java has as an int.
impl Returned for usize {
    fn give(self, machine: &mut Machine) -> Outcome<Option<Slot>> {
        (self as i32).give(machine)
    }
}

impl Returned for Text {
    fn give(self, machine: &mut Machine) -> Outcome<Option<Slot>> {
        machine.new_string(self).give(machine)
    }
}

impl Returned for String {
    fn give(self, machine: &mut Machine) -> Outcome<Option<Slot>> {
        text(&self).give(machine)
    }
}

/// A string or null.
impl<T: Returned> Returned for Option<T> {
    fn give(self, machine: &mut Machine) -> Outcome<Option<Slot>> {
        self.map_or(Ok(Some(Reference::NULL.slot())), |value| value.give(machine))
    }
}

impl<T: Returned> Returned for Outcome<T> {
    fn give(self, machine: &mut Machine) -> Outcome<Option<Slot>> {
        self?.give(machine)
    }
}
