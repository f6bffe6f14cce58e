//! Objects and arrays, and a collector that marks and sweeps.

use smallvec::{SmallVec, smallvec};

use super::classes::ClassId;
use super::stop::{Abrupt, Outcome};
use super::value::{Reference, Slot, Value};
use crate::classfile::descriptor::Primitive;

/// So many bytes can always be taken between two collections. A program that has just run out of
/// memory needs them to say so.
const SLACK: usize = 4 << 20;

pub struct Heap {
    objects: Vec<Object>,
    free: Vec<Reference>,
    /// In bytes, as the next two are.
    used: usize,
    collect_at: usize,
    limit: usize,
}

pub struct Object {
    pub class: ClassId,
    is_marked: bool,
    pub body: Body,
}

/// The fields of a small object lie in the table itself, which saves a trip to memory.
pub type Slots = SmallVec<[Slot; 3]>;

#[derive(Clone)]
pub enum Body {
    /// Of null, and of a number that is not in use.
    Nothing,
    /// The fields of an object, or the elements of an array of references.
    Slots(Slots),
    Booleans(Vec<u8>),
    Bytes(Vec<u8>),
    /// Chars or shorts, or the text of a `String` or a `StringBuilder`.
    Shorts(Vec<u16>),
    /// Ints or floats.
    Words(Vec<u32>),
    /// Longs or doubles.
    Longs(Vec<u64>),
}

/// Evaluates an expression on the vector of a body, whichever type its elements have.
macro_rules! with_elements {
    ($body:expr, |$elements:ident| $use:expr, $otherwise:expr) => {
        match $body {
            Body::Slots($elements) => $use,
            Body::Longs($elements) => $use,
            Body::Booleans($elements) | Body::Bytes($elements) => $use,
            Body::Shorts($elements) => $use,
            Body::Words($elements) => $use,
            Body::Nothing => $otherwise,
        }
    };
}

impl Body {
    /// An array of zeros, or of nulls if the elements are no primitives.
    pub fn array(element: Option<Primitive>, length: usize) -> Body {
        match element {
            None => Body::Slots(smallvec![0; length]),
            Some(Primitive::Boolean) => Body::Booleans(vec![0; length]),
            Some(Primitive::Byte) => Body::Bytes(vec![0; length]),
            Some(Primitive::Char | Primitive::Short) => Body::Shorts(vec![0; length]),
            Some(Primitive::Int | Primitive::Float) => Body::Words(vec![0; length]),
            Some(Primitive::Long | Primitive::Double) => Body::Longs(vec![0; length]),
        }
    }

    /// The bytes that an array would take.
    pub fn size_of_array(element: Option<Primitive>, length: usize) -> usize {
        let width = match element {
            Some(Primitive::Boolean | Primitive::Byte) => 1,
            Some(Primitive::Char | Primitive::Short) => 2,
            Some(Primitive::Int | Primitive::Float) => 4,
            Some(Primitive::Long | Primitive::Double) | None => 8,
        };
        length.saturating_mul(width).saturating_add(size_of::<Object>())
    }

    #[inline]
    pub fn length(&self) -> Option<usize> {
        with_elements!(self, |elements| Some(elements.len()), None)
    }

    pub fn size(&self) -> usize {
        fn of<T>(_: &[T], capacity: usize) -> usize {
            size_of::<Object>() + size_of::<T>() * capacity
        }
        with_elements!(self, |elements| of(elements, elements.capacity()), 0)
    }

    /// Copies elements within an array. Both ranges must lie in it.
    fn copy_within(&mut self, from: usize, to: usize, count: usize) {
        with_elements!(self, |elements| elements.copy_within(from..from + count, to), ());
    }

    /// The same from another array of the same kind.
    fn copy_from(&mut self, source: &Body, from: usize, to: usize, count: usize) {
        let (from, to) = (from..from + count, to..to + count);
        match (source, self) {
            (Body::Slots(source), Body::Slots(target)) => target[to].copy_from_slice(&source[from]),
            (Body::Longs(source), Body::Longs(target)) => target[to].copy_from_slice(&source[from]),
            (Body::Booleans(source), Body::Booleans(target))
            | (Body::Bytes(source), Body::Bytes(target)) => {
                target[to].copy_from_slice(&source[from])
            }
            (Body::Shorts(source), Body::Shorts(target)) => {
                target[to].copy_from_slice(&source[from])
            }
            (Body::Words(source), Body::Words(target)) => target[to].copy_from_slice(&source[from]),
            _ => {}
        }
    }
}

impl Heap {
    pub fn new(limit: usize) -> Heap {
        let null = Object { class: ClassId::OBJECT, is_marked: false, body: Body::Nothing };
        Heap { objects: vec![null], free: Vec::new(), used: 0, collect_at: SLACK.min(limit), limit }
    }

    /// This never collects, so whoever calls it can hold references that the collector cannot see.
    pub fn add(&mut self, class: ClassId, body: Body) -> Reference {
        self.used += body.size();
        let object = Object { class, is_marked: false, body };
        if let Some(reference) = self.free.pop() {
            self.objects[reference.0 as usize] = object;
            return reference;
        }
        self.objects.push(object);
        Reference(self.objects.len() as u32 - 1)
    }

    /// Null has a body too, which is `Nothing`.
    #[inline(always)]
    pub fn body(&self, reference: Reference) -> &Body {
        self.objects.get(reference.0 as usize).map_or(&Body::Nothing, |object| &object.body)
    }

    #[inline(always)]
    pub fn body_mut(&mut self, reference: Reference) -> Option<&mut Body> {
        self.objects.get_mut(reference.0 as usize).map(|object| &mut object.body)
    }

    #[inline]
    pub fn class_of(&self, reference: Reference) -> Outcome<ClassId> {
        let object = self.objects.get(reference.0 as usize).filter(|_| !reference.is_null());
        object.map(|object| object.class).ok_or_else(Abrupt::null_pointer)
    }

    pub fn slots(&self, reference: Reference) -> Outcome<&[Slot]> {
        let Body::Slots(slots) = self.body(reference) else { return Err(Abrupt::null_pointer()) };
        Ok(slots)
    }

    pub fn bytes(&self, reference: Reference) -> Outcome<&[u8]> {
        let Body::Bytes(bytes) = self.body(reference) else { return Err(Abrupt::null_pointer()) };
        Ok(bytes)
    }

    pub fn chars(&self, reference: Reference) -> Outcome<&[u16]> {
        let Body::Shorts(chars) = self.body(reference) else { return Err(Abrupt::null_pointer()) };
        Ok(chars)
    }

    pub fn field<T: Value>(&self, object: Reference, index: usize) -> Outcome<T> {
        self.slots(object)?.get(index).map(|&slot| T::of(slot)).ok_or_else(Abrupt::null_pointer)
    }

    pub fn set_field(&mut self, object: Reference, index: usize, value: impl Value) -> Outcome {
        let Some(Body::Slots(slots)) = self.body_mut(object) else {
            return Err(Abrupt::null_pointer());
        };
        slots.get_mut(index).map(|slot| *slot = value.slot()).ok_or_else(Abrupt::null_pointer)
    }

    /// Changes a body in a way that may make it grow. `edit` gives nothing for the wrong kind of body.
    pub fn change<T>(
        &mut self,
        reference: Reference,
        edit: impl FnOnce(&mut Body) -> Option<T>,
    ) -> Outcome<T> {
        let body = self.body_mut(reference).filter(|_| !reference.is_null());
        let body = body.ok_or_else(Abrupt::null_pointer)?;
        let (before, result, after) = (body.size(), edit(body), body.size());
        self.used = self.used - before + after;
        result.ok_or_else(Abrupt::null_pointer)
    }

    /// Each array comes with the index of its first element.
    pub fn copy(&mut self, source: (Reference, usize), target: (Reference, usize), count: usize) {
        match self.objects.get_disjoint_mut([source.0.0 as usize, target.0.0 as usize]) {
            Ok([from, to]) => to.body.copy_from(&from.body, source.1, target.1, count),
            Err(_) => self.objects[source.0.0 as usize].body.copy_within(source.1, target.1, count),
        }
    }

    #[inline]
    pub fn has_room_for(&self, bytes: usize) -> bool {
        self.used.saturating_add(bytes) <= self.collect_at
    }

    /// Frees what `roots` do not lead to, and tells whether `wanted` more bytes then fit.
    pub fn collect(&mut self, roots: impl Iterator<Item = Slot>, wanted: usize) -> bool {
        let mut pending: Vec<_> = roots.filter_map(Reference::perhaps_in).collect();
        while let Some(Reference(number)) = pending.pop() {
            let Some(object) = self.objects.get_mut(number as usize) else { continue };
            if !std::mem::replace(&mut object.is_marked, true)
                && let Body::Slots(slots) = &object.body
            {
                pending.extend(slots.iter().filter_map(|&slot| Reference::perhaps_in(slot)));
            }
        }
        self.used = 0;
        self.free.clear();
        for (number, object) in self.objects.iter_mut().enumerate().skip(1).rev() {
            if !std::mem::take(&mut object.is_marked) {
                object.body = Body::Nothing;
                self.free.push(Reference(number as u32));
            }
            self.used += object.body.size();
        }
        let needed = self.used.saturating_add(wanted);
        let fits = needed <= self.limit;
        let kept = if fits { needed } else { self.used };
        // Each collection looks at the whole table, so there must be as much work between two.
        let interval = kept.max(self.objects.len() * size_of::<Object>());
        self.collect_at = kept.saturating_add(interval).min(self.limit).max(kept + SLACK);
        fits
    }
}
