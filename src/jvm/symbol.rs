//! What a method names in the constant pool, by the module's ids. The linker spells each out.

use super::select;
use crate::classfile::write::PoolSymbol;
use crate::ir::postfix::{ClassId, MemberId, ValueType};
use crate::ir::{Constant, FunctionId, GlobalId, LocalId, TextId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Symbol {
    Utf8(&'static str),
    /// The name of one of the method's own locals.
    LocalName(LocalId),
    Descriptor(ValueType),
    Int(i32),
    Long(i64),
    /// By its bits, which tell 0.0 from -0.0.
    Float(u32),
    Double(u64),
    Text(TextId),
    Class(ValueType),
    Throwable,
    /// The Java class that has this member.
    ClassOf(MemberId),
    Function(FunctionId),
    Global(GlobalId),
    Field(ClassId, u32),
    Constructor(ClassId),
    Member(MemberId),
}

impl PoolSymbol for Symbol {
    fn utf8(text: &'static str) -> Symbol {
        Symbol::Utf8(text)
    }
}

impl Symbol {
    /// The entry that a constant needs, unless an instruction can hold it.
    #[inline]
    pub fn of_constant(constant: Constant) -> Option<Symbol> {
        match constant {
            Constant::Int(value) => i16::try_from(value).is_err().then_some(Symbol::Int(value)),
            _ if select::constant(constant).is_some() => None,
            Constant::Long(value) => Some(Symbol::Long(value)),
            Constant::Float(value) => Some(Symbol::Float(value.to_bits())),
            Constant::Double(value) => Some(Symbol::Double(value.to_bits())),
            Constant::Text(text) => Some(Symbol::Text(text)),
            Constant::Nil => None,
        }
    }

    /// Whether it takes two places in the pool, and `ldc2_w` to load.
    pub fn is_wide(self) -> bool {
        matches!(self, Symbol::Long(_) | Symbol::Double(_))
    }
}
