//! Resolves the constant pool's indexes into text. A wrong index prints as `#index`.

use crate::classfile::read::{Class, Constant};
use crate::inspect::views::text::clip;

/// Thousands of instructions can name one 64 KB constant, so each mention is cut short.
const LONGEST_TEXT: usize = 200;

pub struct PoolSpeller<'a>(pub &'a Class);

impl PoolSpeller<'_> {
    pub fn text(&self, index: u16) -> String {
        let text = self.0.pool.text(index).map(|text| clip(text, LONGEST_TEXT).into_owned());
        text.unwrap_or_else(|| format!("#{index}"))
    }

    pub fn class(&self, index: u16) -> String {
        match self.0.pool.get(index) {
            Some(&Constant::Class { name }) => self.text(name),
            _ => format!("#{index}"),
        }
    }

    /// Whatever an instruction can name.
    pub fn constant(&self, index: u16) -> String {
        use Constant::*;
        match self.0.pool.get(index) {
            Some(Integer(value)) => value.to_string(),
            Some(Long(value)) => format!("{value}L"),
            Some(Float(value)) => format!("{value:?}f"),
            Some(Double(value)) => format!("{value:?}"),
            Some(&String { text }) => format!("{:?}", self.text(text)),
            Some(&(Class { name } | Module { name } | Package { name })) => self.text(name),
            Some(&MethodType { descriptor }) => self.text(descriptor),
            Some(&MethodHandle { member }) => self.member(member),
            Some(&(Dynamic { name_and_type } | InvokeDynamic { name_and_type, .. })) => {
                self.signature(name_and_type)
            }
            _ => self.member(index),
        }
    }

    /// A field or method. Those of this class go without the class's name.
    fn member(&self, index: u16) -> String {
        let Some(
            &(Constant::Field { class, name_and_type }
            | Constant::Method { class, name_and_type }
            | Constant::InterfaceMethod { class, name_and_type }),
        ) = self.0.pool.get(index)
        else {
            return format!("#{index}");
        };
        if class == self.0.this_class {
            self.signature(name_and_type)
        } else {
            format!("{}.{}", self.class(class), self.signature(name_and_type))
        }
    }

    fn signature(&self, index: u16) -> String {
        let Some(&Constant::NameAndType { name, descriptor }) = self.0.pool.get(index) else {
            return format!("#{index}");
        };
        let descriptor = self.text(descriptor);
        let separator = if descriptor.starts_with('(') { "" } else { ":" };
        format!("{}{separator}{descriptor}", self.text(name))
    }
}
