//! Writes class files.
//!
//! An [`Encoder`] takes the instructions of a method, and [`Code`] wraps them with their tables.
//! The result is [`Unlinked`]: it has holes where indexes into the constant pool will go. A
//! [`ClassWriter`] takes such methods, and fills the holes from its [`ConstantPool`].

mod class;
mod code;
mod encoder;
mod frames;
mod pool;
mod straight;
mod unlinked;

pub use class::ClassWriter;
pub use code::{Code, Handler, LocalVariable, Tables};
pub use encoder::Encoder;
pub use frames::{FrameWriter, VerificationType};
pub use pool::{ConstantPool, Entry, MemberName};
pub use straight::StraightCode;
pub use unlinked::{PoolSymbol, Unlinked};
