//! The `StackMapTable`: the types of the locals and the stack at each jump target (the
//! specification, section 4.7.4).
//!
//! A frame is written as its difference from the one before, in the shortest form that can say it.
//! The frame before the first is the method's parameters.

use super::{PoolSymbol, Unlinked};

/// A long or a double is one of these for two slots.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum VerificationType<S> {
    /// A slot that holds nothing usable.
    Top,
    Integer,
    Float,
    Double,
    Long,
    Null,
    /// `this`, before the constructor of its superclass has run.
    UninitializedThis,
    /// What the `new` at this address has made, before its constructor has run.
    Uninitialized(usize),
    /// A reference, and the symbol of its class.
    Object(S),
}

impl<S> VerificationType<S> {
    /// The same type, with its class or its address given in another way.
    pub fn map<'s, T>(
        &'s self,
        class: impl FnOnce(&'s S) -> T,
        address: impl FnOnce(usize) -> usize,
    ) -> VerificationType<T> {
        use VerificationType::*;
        match self {
            Top => Top,
            Integer => Integer,
            Float => Float,
            Double => Double,
            Long => Long,
            Null => Null,
            UninitializedThis => UninitializedThis,
            Uninitialized(at) => Uninitialized(address(*at)),
            Object(name) => Object(class(name)),
        }
    }
}

/// The first byte of a frame. The two short forms add the distance to it, if that is below 64.
const SAME: u8 = 0;
const ONE_ON_STACK: u8 = 64;
const ONE_ON_STACK_EXTENDED: u8 = 247;
/// Subtracting 1 to 3 from this drops that many of the last locals, and adding appends some.
const SAME_EXTENDED: u8 = 251;
const FULL: u8 = 255;

pub struct FrameWriter<'a, S> {
    out: &'a mut Unlinked<S>,
    previous: Vec<VerificationType<S>>,
    /// A frame's distance is counted from the byte after the address of the frame before it.
    base: usize,
    pub(super) count: usize,
}

impl<'a, S: PoolSymbol> FrameWriter<'a, S> {
    pub(super) fn new(out: &'a mut Unlinked<S>, parameters: Vec<VerificationType<S>>) -> Self {
        FrameWriter { out, previous: parameters, base: 0, count: 0 }
    }

    /// Adds the next frame in the order of addresses. Without `locals`, it has those of the frame
    /// before. The top of the stack comes last.
    pub fn add(
        &mut self,
        address: usize,
        locals: Option<&[VerificationType<S>]>,
        stack: &[VerificationType<S>],
    ) {
        let distance = address - std::mem::replace(&mut self.base, address + 1);
        let (out, known) = (&mut *self.out, self.previous.len());
        let agrees =
            locals.is_none_or(|locals| locals.iter().zip(&self.previous).all(|(a, b)| a == b));
        if let Some(locals) = locals {
            locals.clone_into(&mut self.previous);
        }
        let locals = &self.previous;
        let growth = locals.len() as isize - known as isize;
        match (agrees, growth, stack.len()) {
            (true, 0, 0) if distance < 64 => out.u8(SAME + distance as u8),
            (true, 0, 1) if distance < 64 => out.u8(ONE_ON_STACK + distance as u8),
            (true, 0, 1) => {
                out.u8(ONE_ON_STACK_EXTENDED);
                out.u16(distance);
            }
            (true, -3..=3, 0) => {
                out.u8(SAME_EXTENDED.wrapping_add_signed(growth as i8));
                out.u16(distance);
                write_types(locals.get(known..).unwrap_or_default(), out);
            }
            _ => {
                out.u8(FULL);
                out.u16(distance);
                out.u16(locals.len());
                write_types(locals, out);
                out.u16(stack.len());
            }
        }
        write_types(stack, out);
        self.count += 1;
    }
}

fn write_types<S: PoolSymbol>(types: &[VerificationType<S>], out: &mut Unlinked<S>) {
    for &ty in types {
        match ty {
            VerificationType::Top => out.u8(0),
            VerificationType::Integer => out.u8(1),
            VerificationType::Float => out.u8(2),
            VerificationType::Double => out.u8(3),
            VerificationType::Long => out.u8(4),
            VerificationType::Null => out.u8(5),
            VerificationType::UninitializedThis => out.u8(6),
            VerificationType::Uninitialized(address) => {
                out.u8(8);
                out.u16(address);
            }
            VerificationType::Object(class) => {
                out.u8(7);
                out.symbol(class);
            }
        }
    }
}
