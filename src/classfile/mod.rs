//! The class-file format (The Java Virtual Machine Specification, chapter 4). Nothing here knows
//! the compiler's own forms of a program.
//!
//! [`opcode`] and [`descriptor`] are the vocabulary. [`mod@write`] makes class files, and [`read`]
//! takes them apart. A [`model`] is a class with its names spelt out, as an assembler has it.
//! [`verify`] checks one as the JVM will, with what a [`hierarchy`] knows of the other classes.

pub mod descriptor;
pub mod flags;
pub mod hierarchy;
pub mod model;
pub mod opcode;
pub mod read;
pub mod verify;
pub mod write;

pub const OBJECT: &str = "java/lang/Object";
pub const STRING: &str = "java/lang/String";
pub const THROWABLE: &str = "java/lang/Throwable";

/// How every class file starts.
pub const MAGIC: &[u8] = b"\xca\xfe\xba\xbe";

/// The first byte of each kind of entry in the constant pool.
mod tag {
    pub const UTF8: u8 = 1;
    pub const INTEGER: u8 = 3;
    pub const FLOAT: u8 = 4;
    pub const LONG: u8 = 5;
    pub const DOUBLE: u8 = 6;
    pub const CLASS: u8 = 7;
    pub const STRING: u8 = 8;
    pub const FIELD: u8 = 9;
    pub const METHOD: u8 = 10;
    pub const INTERFACE_METHOD: u8 = 11;
    pub const NAME_AND_TYPE: u8 = 12;
    pub const METHOD_HANDLE: u8 = 15;
    pub const METHOD_TYPE: u8 = 16;
    pub const DYNAMIC: u8 = 17;
    pub const INVOKE_DYNAMIC: u8 = 18;
    pub const MODULE: u8 = 19;
    pub const PACKAGE: u8 = 20;
}
