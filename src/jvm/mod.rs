//! The assembler: postfix code to class files. It alone knows the JVM.

mod map;

pub use map::{CodeMap, Jump, Method, Placement};

use crate::postfix::Module;

/// A compiled class.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ClassFile {
    /// The class's name, as in `Main$Point` or `demo/Main`. Its file is this name plus `.class`.
    pub name: String,
    /// The contents of the file.
    pub bytes: Vec<u8>,
}

/// HotSpot never compiles a method of more bytes than this.
pub const HUGE_METHOD: usize = 8000;

#[derive(Clone, Debug)]
pub struct Options {
    /// A legal class name, with `/` between packages.
    pub class_name: String,
    /// A function of more bytes is split into several methods.
    pub split_threshold: usize,
}

impl Default for Options {
    fn default() -> Options {
        Options { class_name: "Main".to_owned(), split_threshold: HUGE_METHOD }
    }
}

/// Rewrites whatever exceeds a limit of the JVM. Assembling does this first.
pub fn lower(_module: &mut Module, _options: &Options) {}

/// The classes of a module, the main class first.
pub fn assemble(_module: Module, _options: &Options) -> Vec<ClassFile> {
    Vec::new()
}

/// Also tells where each instruction went.
pub fn assemble_with_map(module: Module, options: &Options) -> (Vec<ClassFile>, CodeMap) {
    (assemble(module, options), CodeMap::default())
}
