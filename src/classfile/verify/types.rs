//! The types that the verifier tells apart, which of them may stand for which, and how two merge.
//!
//! | one path  | the other | merged                                     |
//! |-----------|-----------|--------------------------------------------|
//! | `T`       | `T`       | `T`                                        |
//! | `null`    | a class   | that class                                 |
//! | class `A` | class `B` | their nearest common superclass            |
//! | `A[]`     | `B[]`     | an array of what `A` and `B` merge to      |
//! | an array  | another reference | `Object`                           |
//!
//! Any other two types do not merge.

use std::fmt;

use crate::base::intern;
use crate::classfile::OBJECT;
use crate::classfile::descriptor::{Element, FieldType, Primitive};
use crate::classfile::hierarchy::Hierarchy;

/// What two classes merge to when their superclasses are unknown. No real class has this name.
pub const UNKNOWN_CLASS: &str = "(unknown class)";

/// What one slot holds.
#[derive(Clone, Copy, PartialEq)]
pub enum Type<'a> {
    /// Nothing that may be used.
    Unset,
    /// A local on which two paths disagree. That is an error only if it is read.
    Conflict(usize),
    /// Also a boolean, a byte, a char or a short.
    Int,
    Float,
    Long,
    Double,
    /// The slot after a long or a double.
    SecondHalf,
    Null,
    Reference(FieldType<'a>),
    /// What the `new` at this position has made, before its constructor has run.
    Uninitialized {
        at: u32,
        class: &'a str,
    },
    /// `this`, before the constructor of its superclass has run.
    UninitializedThis,
    /// What a `jsr` to this position has pushed.
    ReturnAddress(usize),
}

/// The types of the values on a stack, with the top last.
#[derive(Clone)]
pub struct Stack<'a> {
    pub top: Vec<Type<'a>>,
    /// Whether there are more values than a line can show.
    pub has_more_below: bool,
}

impl<'a> Type<'a> {
    pub fn of(ty: FieldType<'a>) -> Type<'a> {
        match ty.element {
            Element::Primitive(primitive) if ty.dimensions == 0 => {
                Type::of_letter(primitive.letter())
            }
            _ => Type::Reference(ty),
        }
    }

    /// For a letter of the table of opcodes.
    pub fn of_letter(letter: char) -> Type<'a> {
        match letter {
            'J' => Type::Long,
            'F' => Type::Float,
            'D' => Type::Double,
            'A' => Type::class(OBJECT),
            _ => Type::Int,
        }
    }

    pub fn class(name: &'a str) -> Type<'a> {
        Type::Reference(FieldType::of_class(name))
    }

    pub fn is_wide(self) -> bool {
        matches!(self, Type::Long | Type::Double)
    }

    pub fn is_uninitialized(self) -> bool {
        matches!(self, Type::Uninitialized { .. } | Type::UninitializedThis)
    }

    /// The letter with which the names of its instructions start, as `fadd` does.
    pub fn prefix(self) -> Option<char> {
        match self {
            Type::Int => Some('i'),
            Type::Long => Some('l'),
            Type::Float => Some('f'),
            Type::Double => Some('d'),
            Type::Null | Type::Reference(_) => Some('a'),
            _ => None,
        }
    }

    /// Whether a value of this type may be used where one of `wanted` is.
    pub fn is_assignable_to(self, wanted: Type, hierarchy: &Hierarchy) -> bool {
        match (self, wanted) {
            (_, Type::Unset) | (Type::Null, Type::Reference(_)) => true,
            (Type::Reference(found), Type::Reference(wanted)) => {
                is_subtype(found, wanted, hierarchy)
            }
            _ => self == wanted,
        }
    }

    pub fn merged(self, other: Type<'a>, hierarchy: &Hierarchy) -> Option<Type<'a>> {
        match (self, other) {
            _ if self == other => Some(self),
            (Type::Null, ty @ Type::Reference(_)) | (ty @ Type::Reference(_), Type::Null) => {
                Some(ty)
            }
            (Type::Reference(one), Type::Reference(other)) => {
                Some(Type::Reference(common_supertype(one, other, hierarchy)))
            }
            _ => None,
        }
    }
}

/// Any object passes for an interface: the JVM checks that only when a method is called.
fn is_subtype(found: FieldType, wanted: FieldType, hierarchy: &Hierarchy) -> bool {
    if let (Some(found), Some(wanted)) = (found.component(), wanted.component()) {
        return is_subtype(found, wanted, hierarchy);
    }
    match (found.element, wanted.element) {
        _ if found == wanted => true,
        (_, Element::Class(wanted_class)) if wanted.dimensions == 0 && found.dimensions > 0 => {
            [OBJECT, "java/lang/Cloneable", "java/io/Serializable"].contains(&wanted_class)
        }
        (Element::Class(found_class), Element::Class(wanted_class)) if wanted.dimensions == 0 => {
            wanted_class == OBJECT
                || hierarchy.is_interface(wanted_class) != Some(false)
                || hierarchy.extends(found_class, wanted_class) != Some(false)
        }
        _ => false,
    }
}

fn common_supertype<'a>(
    one: FieldType<'a>,
    other: FieldType<'a>,
    hierarchy: &Hierarchy,
) -> FieldType<'a> {
    let of_references = |array: FieldType<'a>| array.component().filter(|it| it.is_reference());
    if let (Some(one), Some(other)) = (of_references(one), of_references(other)) {
        let component = common_supertype(one, other, hierarchy);
        return FieldType { dimensions: component.dimensions + 1, ..component };
    }
    FieldType::of_class(match (one.element, other.element, one.dimensions.max(other.dimensions)) {
        (Element::Class(one), Element::Class(other), 0) => {
            hierarchy.common_superclass(one, other).map_or(UNKNOWN_CLASS, |name| intern(&name))
        }
        _ => OBJECT,
    })
}

/// The alternate form, `{:#}`, leaves out the packages.
impl fmt::Display for Type<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Type::Unset | Type::Conflict(_) => f.write_str("nothing usable"),
            Type::Int => f.write_str(Primitive::Int.name()),
            Type::Float => f.write_str(Primitive::Float.name()),
            Type::Long => f.write_str(Primitive::Long.name()),
            Type::Double => f.write_str(Primitive::Double.name()),
            Type::SecondHalf => f.write_str("half of a long or a double"),
            Type::Null => f.write_str("null"),
            Type::Reference(FieldType { element, dimensions }) => {
                let name = match element {
                    Element::Primitive(primitive) => primitive.name(),
                    Element::Class(name) if f.alternate() => {
                        name.rsplit('/').next().unwrap_or(name)
                    }
                    Element::Class(name) => name,
                };
                write!(f, "{name}{}", "[]".repeat(dimensions.into()))
            }
            Type::Uninitialized { class, .. } => {
                f.write_str("uninitialized ")?;
                Type::class(class).fmt(f)
            }
            Type::UninitializedThis => f.write_str("uninitialized this"),
            Type::ReturnAddress(_) => f.write_str("return address"),
        }
    }
}

impl Stack<'_> {
    /// Without their packages.
    pub fn short_names(&self) -> Vec<String> {
        self.names(|ty| format!("{ty:#}"))
    }

    fn names(&self, name: impl Fn(&Type) -> String) -> Vec<String> {
        self.has_more_below
            .then(|| "...".to_owned())
            .into_iter()
            .chain(self.top.iter().map(name))
            .collect()
    }
}

impl fmt::Display for Stack<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "[{}]", self.names(|ty| ty.to_string()).join(", "))
    }
}
