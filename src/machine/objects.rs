//! Makes objects and arrays, and tests their classes.

use super::classes::{ClassId, Component};
use super::execute::out_of_reach;
use super::heap::Body;
use super::quad::Quad;
use super::stop::{Abrupt, Outcome};
use super::value::{Reference, Slot, Text, Value, text};
use super::{Machine, Unique};
use crate::classfile::STRING;
use crate::classfile::model::Constant;
use crate::classfile::opcode::*;

impl Machine {
    pub(super) fn perform_on_object(&mut self, quad: &Quad) -> Outcome {
        let (class, object) = (ClassId::from_u32(quad.link), self.register(quad.left));
        let result = match quad.opcode {
            NEW => {
                self.make_room(0)?;
                self.new_object(class).slot()
            }
            NEWARRAY | ANEWARRAY => self.new_arrays(class, &[self.register(quad.left)])?.slot(),
            MULTIANEWARRAY => {
                let lengths = (0..quad.right).map(|at| self.register(quad.left + at));
                self.new_arrays(class, &lengths.collect::<Vec<_>>())?.slot()
            }
            INSTANCEOF => self.is_instance(object, class).slot(),
            CHECKCAST if object.is_null() || self.is_instance(object, class) => object.slot(),
            CHECKCAST => {
                let [found, wanted] = [self.heap.class_of(object)?, class];
                let [found, wanted] = [found, wanted].map(|it| self.classes.dotted(it));
                let message = format!("class {found} cannot be cast to class {wanted}");
                return Err(Abrupt::fault("lang/ClassCastException", message));
            }
            AASTORE => {
                return self.store(object, self.register(quad.right), self.register(quad.result));
            }
            ATHROW => return Err(self.heap.class_of(object).map(|_| Abrupt::Throw(object))?),
            // Only one thread runs at a time, so a lock is always free.
            MONITORENTER | MONITOREXIT => return self.heap.class_of(object).map(drop),
            opcode => return Err(Abrupt::unsupported(format!("`{}`", opcode.name()))),
        };
        let place = self.frame().base as usize + usize::from(quad.result);
        self.stack[place] = result;
        Ok(())
    }

    pub(super) fn is_instance(&self, object: Reference, class: ClassId) -> bool {
        self.heap.class_of(object).is_ok_and(|own| self.classes.is_subtype(own, class))
    }

    /// Stores into an array of references, which may be of a narrower type than the verifier knew.
    pub(super) fn store(&mut self, array: Reference, index: i32, value: Reference) -> Outcome {
        if index as usize >= self.heap.slots(array)?.len() {
            return Err(out_of_reach(self.heap.body(array), index));
        }
        match self.classes[self.heap.class_of(array)?].component {
            Some(Component::Class(class)) if value.is_null() || self.is_instance(value, class) => {
                self.heap.set_field(array, index as usize, value)
            }
            _ => {
                let class = self.classes.dotted(self.heap.class_of(value)?);
                Err(Abrupt::fault("lang/ArrayStoreException", class))
            }
        }
    }

    /// This is the only place where garbage is collected, so it must be called while every reference
    /// that matters is in a register or in an object.
    pub(super) fn make_room(&mut self, bytes: usize) -> Outcome {
        if self.heap.has_room_for(bytes) {
            return Ok(());
        }
        let top = self.stack_top().min(self.stack.len());
        let held = self.unique.values().chain(self.files.values());
        let held = held.chain(&self.threads).chain(&self.hooks).map(|it| it.slot());
        let roots = self.stack[..top].iter().chain(&self.classes.statics).copied().chain(held);
        match self.heap.collect(roots, bytes) {
            true => Ok(()),
            false => Err(Abrupt::fault("lang/OutOfMemoryError", "Java heap space")),
        }
    }

    pub(super) fn new_object(&mut self, class: ClassId) -> Reference {
        self.heap.add(class, Body::array(None, self.classes[class].field_count))
    }

    /// An object of the library, with these in its first fields.
    pub(super) fn new_with(&mut self, class: &str, fields: &[Slot]) -> Outcome<Reference> {
        let class = self.classes.load(class)?;
        let object = self.new_object(class);
        (0..).zip(fields).try_for_each(|(at, &value)| self.heap.set_field(object, at, value))?;
        Ok(object)
    }

    /// The same with one field, where equal values must give the same object.
    pub(super) fn unique_with(&mut self, class: &str, value: impl Value) -> Outcome<Reference> {
        let key = Unique::Wrapper(self.classes.load(class)?, value.slot());
        if let Some(&object) = self.unique.get(&key) {
            return Ok(object);
        }
        let object = self.new_with(class, &[value.slot()])?;
        self.unique.insert(key, object);
        Ok(object)
    }

    /// An array with the first length, of arrays with the second, and so on.
    fn new_arrays(&mut self, class: ClassId, lengths: &[i32]) -> Outcome<Reference> {
        if let Some(negative) = lengths.iter().find(|&&length| length < 0) {
            return Err(Abrupt::fault("lang/NegativeArraySizeException", negative.to_string()));
        }
        self.make_room(self.size_of_arrays(class, lengths))?;
        Ok(self.fill_arrays(class, lengths))
    }

    fn size_of_arrays(&self, class: ClassId, lengths: &[i32]) -> usize {
        let (component, length) = (self.classes[class].component, lengths[0] as usize);
        let inner = match component {
            Some(Component::Class(it)) if lengths.len() > 1 => {
                self.size_of_arrays(it, &lengths[1..])
            }
            _ => 0,
        };
        let own = Body::size_of_array(component.and_then(Component::primitive), length);
        inner.saturating_mul(length).saturating_add(own)
    }

    fn fill_arrays(&mut self, class: ClassId, lengths: &[i32]) -> Reference {
        let body = match self.classes[class].component {
            Some(Component::Class(inner)) if lengths.len() > 1 => {
                let rows = (0..lengths[0]).map(|_| self.fill_arrays(inner, &lengths[1..]).slot());
                Body::Slots(rows.collect())
            }
            component => Body::array(component.and_then(Component::primitive), lengths[0] as usize),
        };
        self.heap.add(class, body)
    }

    /// An array of objects of the class with this name.
    pub(super) fn new_array_of(&mut self, class: &str, elements: Vec<Slot>) -> Outcome<Reference> {
        Ok(self.heap.add(self.classes.array_of(class)?, Body::Slots(elements.into())))
    }

    pub(super) fn new_string(&mut self, text: Text) -> Reference {
        self.heap.add(ClassId::STRING, Body::Shorts(text))
    }

    pub(super) fn new_strings(&mut self, strings: Vec<String>) -> Outcome<Reference> {
        let elements = strings.iter().map(|it| self.new_string(text(it)).slot()).collect();
        self.new_array_of(STRING, elements)
    }

    /// The one string that stands for all literals with this text.
    pub(super) fn intern(&mut self, text: &[u16]) -> Reference {
        let string = self.unique.entry(Unique::Literal(text.to_vec()));
        *string.or_insert_with(|| self.heap.add(ClassId::STRING, Body::Shorts(text.to_vec())))
    }

    /// The `java.lang.Class` of a class.
    pub(super) fn mirror(&mut self, class: ClassId) -> Outcome<Reference> {
        self.unique_with("java/lang/Class", Slot::from(class.as_u32()))
    }

    pub(super) fn constant(&mut self, constant: &Constant) -> Outcome<Slot> {
        Ok(match constant {
            Constant::Int(value) => value.slot(),
            Constant::Long(value) => value.slot(),
            Constant::Float(bits) => Slot::from(*bits),
            Constant::Double(bits) => *bits,
            Constant::String(text) => self.intern(text).slot(),
            Constant::Class(name) => {
                let class = self.classes.load(name)?;
                self.mirror(class)?.slot()
            }
            Constant::Other(descriptor) => {
                return Err(Abrupt::unsupported(format!("constants of the type `{descriptor}`")));
            }
        })
    }
}
