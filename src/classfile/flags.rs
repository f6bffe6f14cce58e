//! The access flags of classes, fields and methods. Some bits have two meanings.

pub const PUBLIC: u16 = 0x0001;
pub const PRIVATE: u16 = 0x0002;
pub const PROTECTED: u16 = 0x0004;
pub const STATIC: u16 = 0x0008;
pub const FINAL: u16 = 0x0010;
/// Every class has it, since Java 1.0.2.
pub const SUPER: u16 = 0x0020;
pub const SYNCHRONIZED: u16 = 0x0020;
pub const VOLATILE: u16 = 0x0040;
pub const BRIDGE: u16 = 0x0040;
pub const TRANSIENT: u16 = 0x0080;
pub const VARARGS: u16 = 0x0080;
pub const NATIVE: u16 = 0x0100;
pub const INTERFACE: u16 = 0x0200;
pub const ABSTRACT: u16 = 0x0400;
pub const STRICT: u16 = 0x0800;
/// The compiler made the member up, and Java code cannot name it.
pub const SYNTHETIC: u16 = 0x1000;
pub const ANNOTATION: u16 = 0x2000;
pub const ENUM: u16 = 0x4000;

/// What can have a flag.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Bearer {
    Class,
    Field,
    Method,
}

/// Jasmin's word for each flag, and what it is for.
const WORDS: [(&str, u16, &[Bearer]); 17] = {
    use Bearer::*;
    [
        ("public", PUBLIC, &[Class, Field, Method]),
        ("private", PRIVATE, &[Class, Field, Method]),
        ("protected", PROTECTED, &[Class, Field, Method]),
        ("static", STATIC, &[Class, Field, Method]),
        ("final", FINAL, &[Class, Field, Method]),
        ("synchronized", SYNCHRONIZED, &[Method]),
        ("volatile", VOLATILE, &[Field]),
        ("bridge", BRIDGE, &[Method]),
        ("transient", TRANSIENT, &[Field]),
        ("varargs", VARARGS, &[Method]),
        ("native", NATIVE, &[Method]),
        ("interface", INTERFACE, &[Class]),
        ("abstract", ABSTRACT, &[Class, Method]),
        ("fpstrict", STRICT, &[Method]),
        ("synthetic", SYNTHETIC, &[Class, Field, Method]),
        ("annotation", ANNOTATION, &[Class]),
        ("enum", ENUM, &[Class, Field]),
    ]
};

pub fn named(word: &str) -> Option<u16> {
    WORDS.iter().find(|row| row.0 == word).map(|row| row.1)
}

pub fn words(flags: u16, bearer: Bearer) -> impl Iterator<Item = &'static str> {
    WORDS.iter().filter(move |row| flags & row.1 != 0 && row.2.contains(&bearer)).map(|row| row.0)
}
