//! `Object`, `Class`, and exceptions.

use crate::classfile::descriptor::{Element, FieldType};
use crate::machine::Machine;
use crate::machine::classes::ClassId;
use crate::machine::console::Stream;
use crate::machine::exceptions::{CAUSE, Call, MESSAGE};
use crate::machine::stop::{Abrupt, Outcome};
use crate::machine::value::{Reference, Slot, Text, Value, text};

const GET_STRING: &str = "()Ljava/lang/String;";

members! {
    pub fn object(machine) {
        "<init>()V" () => ();
        "getClass()Ljava/lang/Class;" (this: Reference) => {
            machine.mirror(machine.heap.class_of(this)?)
        };
        "hashCode()I" (this: Reference) => identity(this);
        "equals(@)Z" (this: Reference, other: Reference) => this == other;
        "toString()$" (this: Reference) => {
            let hash = machine.call_method(this, ("hashCode", "()I"), &[])? as u32;
            format!("{}@{hash:x}", machine.classes.dotted(machine.heap.class_of(this)?))
        };
        "clone()@" (this: Reference) => machine.clone_of(this);
    }

    pub fn objects(machine) {
        "requireNonNull(@)@" (object: Reference) => machine.heap.class_of(object).map(|_| object);
        "equals(@@)Z" (one: Reference, other: Reference) => machine.are_equal(one, other);
    }

    pub fn class(machine) {
        "getName()$" (this: Reference) => machine.classes.dotted(machine.mirrored(this)?);
        "getTypeName()$" (this: Reference) => {
            let ty = FieldType::of_class(&machine.classes[machine.mirrored(this)?].name);
            let element = match ty.element {
                Element::Primitive(primitive) => primitive.name(),
                Element::Class(name) => name,
            };
            element.replace('/', ".") + &"[]".repeat(ty.dimensions.into())
        };
        "desiredAssertionStatus()Z" () => false;
        "toString()$" (this: Reference) => {
            format!("class {}", machine.classes.dotted(machine.mirrored(this)?))
        };
    }

    /// The constructors, which no class inherits.
    pub fn exception(machine) {
        "<init>()V" (this: Reference) => machine.record_trace(this);
        "<init>($)V" (this: Reference, message: Reference) => {
            machine.heap.set_field(this, MESSAGE, message)?;
            machine.record_trace(this)
        };
        "<init>($Ljava/lang/Throwable;)V" | "<init>($&)V"
        (this: Reference, message: Reference, cause: Reference) => {
            machine.heap.set_field(this, MESSAGE, message)?;
            machine.heap.set_field(this, CAUSE, cause)?;
            machine.record_trace(this)
        };
    }

    pub fn throwable(machine) {
        "getMessage()$" (this: Reference) => machine.heap.field::<Reference>(this, MESSAGE);
        "getCause()&" (this: Reference) => machine.heap.field::<Reference>(this, CAUSE);
        "toString()$" (this: Reference) => {
            let message = machine.call_method(this, ("getMessage", GET_STRING), &[])?;
            let message = Reference::of(message);
            let name = text(&machine.classes.dotted(machine.heap.class_of(this)?));
            machine.heap.chars(message).map_or(name.clone(), |it| [&name, &text(": "), it].concat())
        };
        "printStackTrace()V" (this: Reference) => machine.print_stack_trace(this, Stream::Error);
        "getStackTrace()[Ljava/lang/StackTraceElement;" (this: Reference) => {
            const ELEMENT: &str = "java/lang/StackTraceElement";
            let calls = machine.trace_of(this)?.into_iter();
            let elements = calls.map(|call| Ok(machine.new_with(ELEMENT, &[call.slot()])?.slot()));
            let elements = elements.collect::<Outcome<_>>()?;
            machine.new_array_of(ELEMENT, elements)
        };
    }

    pub fn stack_trace_element(machine) {
        "getLineNumber()I" (this: Reference) => {
            machine.heap.field::<Call>(this, 0)?.line.map_or(-1, i32::from)
        };
        "getMethodName()$" (this: Reference) => {
            let call: Call = machine.heap.field(this, 0)?;
            machine.classes.methods[call.method].declared.name.clone()
        };
        "getFileName()$" (this: Reference) => {
            let method = &machine.classes.methods[machine.heap.field::<Call>(this, 0)?.method];
            machine.classes[method.class].source_file.clone()
        };
        "toString()$" (this: Reference) => machine.describe(machine.heap.field(this, 0)?);
    }
}

/// A number that looks as random as HotSpot's do. No two objects that are alive share one.
pub fn identity(object: Reference) -> i32 {
    object.0.wrapping_mul(0x1b87_3593) as i32 & i32::MAX
}

impl Machine {
    /// What `String.valueOf` gives.
    pub(in crate::machine) fn text_of(&mut self, mut object: Reference) -> Outcome<Text> {
        if !object.is_null() && self.heap.class_of(object)? != ClassId::STRING {
            object = Reference::of(self.call_method(object, ("toString", GET_STRING), &[])?);
        }
        Ok(self.heap.chars(object).map_or_else(|_| text("null"), <[u16]>::to_vec))
    }

    pub(super) fn are_equal(&mut self, one: Reference, other: Reference) -> Outcome<bool> {
        const EQUALS: (&str, &str) = ("equals", "(Ljava/lang/Object;)Z");
        Ok(one == other
            || !one.is_null() && bool::of(self.call_method(one, EQUALS, &[other.slot()])?))
    }

    fn mirrored(&self, mirror: Reference) -> Outcome<ClassId> {
        Ok(ClassId::from_u32(self.heap.field::<Slot>(mirror, 0)? as u32))
    }

    fn clone_of(&mut self, object: Reference) -> Outcome<Reference> {
        let (class, cloneable) =
            (self.heap.class_of(object)?, self.classes.load("java/lang/Cloneable")?);
        if !self.classes.is_subtype(class, cloneable) {
            return Err(Abrupt::fault(
                "lang/CloneNotSupportedException",
                self.classes.dotted(class),
            ));
        }
        self.make_room(self.heap.body(object).size())?;
        Ok(self.heap.add(class, self.heap.body(object).clone()))
    }
}
