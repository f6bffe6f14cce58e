//! Postfix code: typed stack code over variables and jump targets.

mod code;
mod module;
mod op;

pub use module::{
    DataId, Handler, Home, JvmClass, Linkage, Member, MemberId, Module, PostfixFunction,
    PostfixGlobal, SwitchId, TypedName,
};
pub use op::{Base, ClassId, Op, PostfixInstr, StackTest, ValueKind, ValueType};
