//! The types and operators that users of the builder name.

use crate::base::intern;
use crate::ir::postfix::{Base, Module, ValueType};
use crate::ir::{BinaryOp, Relation};
use crate::jvm::is_identifier;

/// The type of a variable, an element or a result.
///
/// On the stack, whatever is narrower than an `int` is an `int`. A reference may stand where its
/// own type or a supertype is wanted. The builder knows the supertypes of the classes that it builds,
/// and of the common ones of Java's library; any other needs a [`cast`](super::Code::cast).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Type {
    innermost: Innermost,
    dimensions: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Innermost {
    Primitive(Base),
    Class(&'static str),
}

/// With these, any descriptor fits in a class file.
const MOST_DIMENSIONS: u8 = 32;
const LONGEST_NAME: usize = 255;

impl Type {
    /// Java's `boolean`: 0 or 1.
    pub const BOOLEAN: Type = Type::primitive(Base::Boolean);
    /// 8 bits, signed.
    pub const BYTE: Type = Type::primitive(Base::Byte);
    /// 16 bits, unsigned.
    pub const CHAR: Type = Type::primitive(Base::Char);
    /// 16 bits, signed.
    pub const SHORT: Type = Type::primitive(Base::Short);
    /// 32 bits, signed.
    pub const INT: Type = Type::primitive(Base::Int);
    /// 64 bits, signed.
    pub const LONG: Type = Type::primitive(Base::Long);
    /// IEEE 754, 32 bits.
    pub const FLOAT: Type = Type::primitive(Base::Float);
    /// IEEE 754, 64 bits.
    pub const DOUBLE: Type = Type::primitive(Base::Double);
    /// `java.lang.String`
    pub const STRING: Type = Type::class("java.lang.String");
    /// `java.lang.Object`
    pub const OBJECT: Type = Type::class("java.lang.Object");

    const fn primitive(base: Base) -> Type {
        Type { innermost: Innermost::Primitive(base), dimensions: 0 }
    }

    /// A Java class, as in `java.io.PrintStream`.
    pub const fn class(name: &'static str) -> Type {
        Type { innermost: Innermost::Class(name), dimensions: 0 }
    }

    /// The same for a name that is made at run time. Each distinct name is kept until the process ends.
    pub fn named(name: &str) -> Type {
        Type::class(intern(name))
    }

    /// An array of this type. There may be up to 32 dimensions.
    #[must_use]
    pub const fn array(self) -> Type {
        Type { dimensions: self.dimensions.saturating_add(1), ..self }
    }

    /// The JVM's name for it, which must be a class.
    pub(super) fn class_name(self) -> Result<String, String> {
        match self.innermost {
            Innermost::Class(name) if self.dimensions == 0 => internal_name(name),
            _ => Err("a class is wanted, not a number or an array".to_owned()),
        }
    }

    pub(super) fn resolve(self, module: &mut Module) -> Result<ValueType, String> {
        if self.dimensions > MOST_DIMENSIONS {
            return Err(format!("an array has at most {MOST_DIMENSIONS} dimensions"));
        }
        let base = match self.innermost {
            Innermost::Primitive(base) => base,
            Innermost::Class(name) => module.java_type(&internal_name(name)?).base,
        };
        Ok(ValueType { base, dimensions: self.dimensions })
    }
}

/// `java/lang/Math` for `java.lang.Math`.
pub fn internal_name(class: &str) -> Result<String, String> {
    if class.len() <= LONGEST_NAME && class.split('.').all(is_identifier) {
        Ok(class.replace('.', "/"))
    } else {
        Err(format!("`{class}` is not a class name such as `java.lang.Math`"))
    }
}

pub fn is_member_name(name: &str) -> bool {
    name.len() <= LONGEST_NAME && is_identifier(name)
}

/// An operator on two numbers of one type. Integers wrap, and division truncates.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Operator {
    /// `+`
    Add,
    /// `-`
    Subtract,
    /// `*`
    Multiply,
    /// `/`
    Divide,
    /// `%`
    Remainder,
    /// `&`, on integers.
    And,
    /// `|`, on integers.
    Or,
    /// `^`, on integers.
    Xor,
    /// `<<`, on an integer and an `int`.
    ShiftLeft,
    /// `>>`, on an integer and an `int`.
    ShiftRight,
    /// `>>>`, on an integer and an `int`.
    ShiftRightUnsigned,
}

impl Operator {
    pub(super) fn internal(self) -> BinaryOp {
        match self {
            Operator::Add => BinaryOp::Add,
            Operator::Subtract => BinaryOp::Subtract,
            Operator::Multiply => BinaryOp::Multiply,
            Operator::Divide => BinaryOp::Divide,
            Operator::Remainder => BinaryOp::Remainder,
            Operator::And => BinaryOp::And,
            Operator::Or => BinaryOp::Or,
            Operator::Xor => BinaryOp::Xor,
            Operator::ShiftLeft => BinaryOp::ShiftLeft,
            Operator::ShiftRight => BinaryOp::ShiftRight,
            Operator::ShiftRightUnsigned => BinaryOp::ShiftRightUnsigned,
        }
    }
}

/// A comparison of two values of one type. With a NaN, only `NotEqual` holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    /// `==`, on numbers or references.
    Equal,
    /// `!=`, on numbers or references.
    NotEqual,
    /// `<`
    Less,
    /// `<=`
    LessOrEqual,
    /// `>`
    Greater,
    /// `>=`
    GreaterOrEqual,
}

impl Comparison {
    pub(super) fn internal(self) -> Relation {
        match self {
            Comparison::Equal => Relation::Equal,
            Comparison::NotEqual => Relation::NotEqual,
            Comparison::Less => Relation::Less,
            Comparison::LessOrEqual => Relation::LessOrEqual,
            Comparison::Greater => Relation::Greater,
            Comparison::GreaterOrEqual => Relation::GreaterOrEqual,
        }
    }
}
