//! The constant pool of a class that has been read (the specification, section 4.4).

use super::cursor::Cursor;
use crate::classfile::tag;

/// An entry of the pool. It refers to others by their indexes, which may be wrong.
#[derive(Debug)]
pub enum Constant {
    /// With its UTF-16, if it holds half of a character, which the `String` cannot.
    Utf8(String, Option<Vec<u16>>),
    Integer(i32),
    Float(f32),
    Long(i64),
    Double(f64),
    Class {
        name: u16,
    },
    String {
        text: u16,
    },
    Field {
        class: u16,
        name_and_type: u16,
    },
    Method {
        class: u16,
        name_and_type: u16,
    },
    InterfaceMethod {
        class: u16,
        name_and_type: u16,
    },
    NameAndType {
        name: u16,
        descriptor: u16,
    },
    MethodHandle {
        member: u16,
    },
    MethodType {
        descriptor: u16,
    },
    Dynamic {
        name_and_type: u16,
    },
    InvokeDynamic {
        bootstrap_method: u16,
        name_and_type: u16,
    },
    Module {
        name: u16,
    },
    Package {
        name: u16,
    },
}

/// There is nothing at index 0, nor at the index after a long or a double.
pub struct Pool(Vec<Option<Constant>>);

impl Pool {
    pub(super) fn read(cursor: &mut Cursor) -> Option<Pool> {
        let count = usize::from(cursor.u16()?);
        let mut constants = vec![None];
        while constants.len() < count {
            let constant = Constant::read(cursor)?;
            let is_wide = matches!(constant, Constant::Long(_) | Constant::Double(_));
            constants.push(Some(constant));
            constants.extend(is_wide.then_some(None));
        }
        (constants.len() == count).then_some(Pool(constants))
    }

    pub fn get(&self, index: u16) -> Option<&Constant> {
        self.0.get(usize::from(index))?.as_ref()
    }

    /// The text of a `Utf8` entry.
    pub fn text(&self, index: u16) -> Option<&str> {
        if let Constant::Utf8(text, _) = self.get(index)? { Some(text) } else { None }
    }
}

/// Each unit is one byte of modified UTF-8, and six bits from each that continues it.
fn utf16(bytes: &[u8]) -> Vec<u16> {
    let unit = |sequence: &[u8]| {
        let first = u16::from(sequence[0]) & if sequence.len() == 1 { 0x7f } else { 0x1f };
        sequence[1..].iter().fold(first, |unit, &next| unit << 6 | u16::from(next & 0x3f))
    };
    bytes.chunk_by(|_, next| next & 0xc0 == 0x80).map(unit).collect()
}

impl Constant {
    fn read(cursor: &mut Cursor) -> Option<Constant> {
        Some(match cursor.u8()? {
            tag::UTF8 => {
                let length = cursor.u16()?;
                let bytes = cursor.bytes(length.into())?;
                match cesu8::from_java_cesu8(bytes) {
                    Ok(text) => Constant::Utf8(text.into_owned(), None),
                    Err(_) => Constant::Utf8(
                        String::from_utf8_lossy(bytes).into_owned(),
                        Some(utf16(bytes)),
                    ),
                }
            }
            tag::INTEGER => Constant::Integer(cursor.i32()?),
            tag::FLOAT => Constant::Float(f32::from_be_bytes(cursor.array()?)),
            tag::LONG => Constant::Long(i64::from_be_bytes(cursor.array()?)),
            tag::DOUBLE => Constant::Double(f64::from_be_bytes(cursor.array()?)),
            tag::CLASS => Constant::Class { name: cursor.u16()? },
            tag::STRING => Constant::String { text: cursor.u16()? },
            tag::FIELD => Constant::Field { class: cursor.u16()?, name_and_type: cursor.u16()? },
            tag::METHOD => Constant::Method { class: cursor.u16()?, name_and_type: cursor.u16()? },
            tag::INTERFACE_METHOD => {
                Constant::InterfaceMethod { class: cursor.u16()?, name_and_type: cursor.u16()? }
            }
            tag::NAME_AND_TYPE => {
                Constant::NameAndType { name: cursor.u16()?, descriptor: cursor.u16()? }
            }
            tag::METHOD_HANDLE => {
                let _kind = cursor.u8()?;
                Constant::MethodHandle { member: cursor.u16()? }
            }
            tag::METHOD_TYPE => Constant::MethodType { descriptor: cursor.u16()? },
            tag::DYNAMIC => {
                let [_bootstrap_method, name_and_type] = cursor.numbers()?;
                Constant::Dynamic { name_and_type }
            }
            tag::INVOKE_DYNAMIC => {
                let [bootstrap_method, name_and_type] = cursor.numbers()?;
                Constant::InvokeDynamic { bootstrap_method, name_and_type }
            }
            tag::MODULE => Constant::Module { name: cursor.u16()? },
            tag::PACKAGE => Constant::Package { name: cursor.u16()? },
            _ => return None,
        })
    }
}
