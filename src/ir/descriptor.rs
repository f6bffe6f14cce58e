//! The types that a Java member's descriptor lists, in the terms of postfix code.

use super::JavaMember;
use super::postfix::Base;
use crate::classfile::descriptor::{self, Element, FieldType, Primitive};

/// One type of a descriptor.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct JavaType<'a> {
    pub element: JavaElement<'a>,
    /// 0 for what is no array.
    pub dimensions: u8,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum JavaElement<'a> {
    Primitive(Base),
    Class(&'a str),
}

impl JavaMember {
    /// The parameters that the descriptor lists, which leave out a receiver. A field has none.
    pub fn parameters(&self) -> impl Iterator<Item = JavaType<'_>> {
        descriptor::parameters(&self.descriptor).map(JavaType::from)
    }

    /// The type of a field, or the result of a method that has one.
    pub fn result(&self) -> Option<JavaType<'_>> {
        descriptor::result(&self.descriptor).map(JavaType::from)
    }
}

impl<'a> From<FieldType<'a>> for JavaType<'a> {
    fn from(FieldType { element, dimensions }: FieldType<'a>) -> JavaType<'a> {
        let element = match element {
            Element::Class(name) => JavaElement::Class(name),
            Element::Primitive(primitive) => JavaElement::Primitive(match primitive {
                Primitive::Boolean => Base::Boolean,
                Primitive::Byte => Base::Byte,
                Primitive::Char => Base::Char,
                Primitive::Short => Base::Short,
                Primitive::Int => Base::Int,
                Primitive::Long => Base::Long,
                Primitive::Float => Base::Float,
                Primitive::Double => Base::Double,
            }),
        };
        JavaType { element, dimensions }
    }
}
