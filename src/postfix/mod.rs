//! Postfix code: typed stack code over variables and jump targets.

pub mod flow;
mod module;
mod op;
pub mod optimise;
mod translate;

pub use module::{
    Class, DataId, Declaration, Function, Global, Linkage, Member, MemberId, Module, SwitchId,
};
pub use op::{Base, ClassId, Instr, Kind, Op, Test, ValueType};
pub use translate::{follow_jumps, translate};
