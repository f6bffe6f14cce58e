//! The assembler: postfix code to class files. It selects the JVM's instructions, and hands them
//! down to [`classfile`](crate::classfile), which knows how they are written.
//!
//! [`assembler`] calls the steps in order:
//!
//! 1. [`method`] assembles each function by itself, leaving holes for the constant pool.
//! 2. [`limits`] rewrites the few that exceed a limit of the JVM, which are then assembled too.
//! 3. [`survey`] and [`names`] settle what concerns the whole module.
//! 4. [`link`] puts the methods into classes, and fills the holes.

mod assembler;
mod class_name;
pub mod generate;
mod initializer;
mod limits;
mod link;
mod long_lines;
mod map;
mod method;
mod names;
mod near;
mod select;
mod survey;
mod symbol;
mod uses;

pub use assembler::Assembler;
pub use class_name::{check_class_name, is_identifier};
pub use limits::{LARGEST_WHOLE, fit_limits, fits_whole};
use map::Tracker;
pub use map::{CodeMap, PlacedJump, PlacedMethod, Placement};

use crate::base::map_in_parallel;
use crate::ir::Constant;
use crate::ir::postfix::{Linkage, Module};

/// A compiled class.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ClassFile {
    /// The class's name, as in `Main$Point` or `demo/Main`. Its file is this name plus `.class`.
    pub name: String,
    /// The contents of the file.
    pub bytes: Vec<u8>,
    /// How much stack a recursion of its program may use, or 0 if there is none.
    pub(crate) stack_bytes: usize,
}

/// HotSpot never compiles a method of more bytes than this.
pub const HUGE_METHOD: usize = 8000;

#[derive(Clone, Debug)]
pub struct AssemblerOptions {
    /// A legal class name, with `/` between packages.
    pub class_name: String,
    /// A function of more bytes is split into several methods.
    pub split_threshold: usize,
    /// The program's thread gets no larger a stack.
    pub most_stack_bytes: usize,
}

impl Default for AssemblerOptions {
    fn default() -> AssemblerOptions {
        AssemblerOptions {
            class_name: "Main".to_owned(),
            split_threshold: HUGE_METHOD,
            most_stack_bytes: 2047 << 20,
        }
    }
}

/// The classes of a module, the main class first.
pub fn assemble(module: Module, options: &AssemblerOptions) -> Vec<ClassFile> {
    write_classes(module, options, Vec::new(), None)
}

/// Also tells where each instruction went. `constants` are as for [`Assembler::new`].
pub fn assemble_with_map(
    mut module: Module,
    options: &AssemblerOptions,
    constants: Vec<Constant>,
) -> (Vec<ClassFile>, CodeMap) {
    let mut tracker = Tracker::new(&mut module);
    let classes = write_classes(module, options, constants, Some(&mut tracker));
    (classes, tracker.map)
}

fn write_classes(
    mut module: Module,
    options: &AssemblerOptions,
    constants: Vec<Constant>,
    tracker: Option<&mut Tracker>,
) -> Vec<ClassFile> {
    // The others stay in the module, to be assembled only if something calls them.
    let public = module.functions.iter_mut().filter(|(_, it)| it.linkage == Linkage::Public);
    let public = public.map(|(id, function)| (id, function.take_body())).collect();
    let mut assembler = Assembler::new(module, options, constants);
    assembler.tracker = tracker;
    let drafts = map_in_parallel(public, |(id, function)| assembler.draft(id, function));
    assembler.link(drafts)
}
