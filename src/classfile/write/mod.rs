//! Writes class files.
//!
//! An [`Encoder`] takes the instructions of a method, and [`Code`] wraps them with their tables.
//! The result is [`Unlinked`]: it has holes where indexes into the constant pool will go. A
//! [`ClassWriter`] takes such methods, and fills the holes from its [`ConstantPool`]. [`assemble()`]
//! does all of that for a [`model`](super::model).

mod assemble;
mod class;
mod code;
mod encoder;
mod frames;
mod pool;
mod straight;
mod unlinked;

pub use assemble::assemble;
pub use class::ClassWriter;
pub use code::{Code, Handler, LocalVariable, Tables};
pub use encoder::Encoder;
pub use frames::{FrameWriter, VerificationType};
pub use pool::{ConstantPool, Entry, MemberName, modified_utf8};
pub use straight::StraightCode;
pub use unlinked::{PoolSymbol, Unlinked};
