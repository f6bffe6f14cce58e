//! The postfix IR of a whole program: tables of what its instructions name.

use std::ops::Range;

use cranelift_entity::{PrimaryMap, SecondaryMap};

use super::{Base, ClassId, PostfixInstr, ValueType};
use crate::base::id;
use crate::base::source::{Lines, Span};
use crate::classfile::model;
use crate::flow::Position;
use crate::ir::tree::Cases;
use crate::ir::{Constant, FunctionId, GlobalId, JavaMember, LocalId, TextId};

id!(MemberId, "member");
id!(DataId, "data");
id!(SwitchId, "switch");

/// Translation keeps the ids of the program's functions and texts; it may add more of both.
#[derive(Clone, Debug, Default)]
pub struct Module {
    /// For the `SourceFile` attribute.
    pub source_file: String,
    /// Turns the start of a span into a line. Without it, the start is the line.
    pub lines: Option<Lines>,
    pub classes: PrimaryMap<ClassId, JvmClass>,
    pub globals: PrimaryMap<GlobalId, PostfixGlobal>,
    pub functions: PrimaryMap<FunctionId, PostfixFunction>,
    pub members: PrimaryMap<MemberId, Member>,
    pub texts: PrimaryMap<TextId, Vec<u8>>,
    /// Elements of arrays of numbers, by ascending index, for `Op::Fill`.
    pub data: PrimaryMap<DataId, Vec<(u32, Constant)>>,
    /// `void ()`. Runs once, when the class is loaded. It loads no global, and computing a value
    /// that it stores in one has no other effect.
    pub initializer: Option<FunctionId>,
    /// `void (Object arguments)`. `java Main` runs it on a thread with a deep stack.
    pub entry: Option<FunctionId>,
    /// `int (Object frame)`, which gives the line of a `StackTraceElement`. In a file with more
    /// lines than a class file can number, the assembler replaces its code.
    pub frame_line: Option<FunctionId>,
    /// Set by `-O`: the assembler lets locals share slots, and pools constants that are used often.
    pub is_optimised: bool,
    /// The builder's further classes, each without the methods that have code.
    pub declared: Vec<model::Class>,
    /// What each Java class is known to extend or implement. Only the builder fills this in.
    pub supertypes: SecondaryMap<ClassId, Vec<ClassId>>,
}

#[derive(Clone, Debug)]
pub enum JvmClass {
    /// A class of the Java library, as in `java/lang/Object`.
    Java(String),
    /// A class to generate, with public fields that start at zero. Names need not be unique.
    Record { name: String, fields: Vec<TypedName> },
}

impl JvmClass {
    /// The Java class of this name, which is added to `classes` if it is new.
    pub fn java(name: &str, classes: &mut PrimaryMap<ClassId, JvmClass>) -> Base {
        let is_it = |class: &JvmClass| matches!(class, JvmClass::Java(known) if known == name);
        // Java's classes come last, after what may be very many records.
        let known = classes.iter().rev().find_map(|(id, class)| is_it(class).then_some(id));
        Base::Class(known.unwrap_or_else(|| classes.push(JvmClass::Java(name.to_owned()))))
    }
}

/// A variable or a field. Names need not be unique, nor legal on the JVM.
#[derive(Clone, Debug)]
pub struct TypedName {
    /// Empty for a local that a debugger should not list.
    pub name: String,
    pub ty: ValueType,
    /// For a local of an inner block, the source offset from which a debugger should not list it.
    pub scope_end: Option<u32>,
}

impl TypedName {
    pub fn new(name: String, ty: ValueType) -> TypedName {
        TypedName { name, ty, scope_end: None }
    }
}

#[derive(Clone, Debug)]
pub struct PostfixGlobal {
    pub declaration: TypedName,
    /// Only the initializer assigns it, so that HotSpot may treat an array's length as constant.
    pub is_final: bool,
    /// The user did not name it. Java code cannot use it, and it is left out if no method does.
    pub is_support: bool,
}

/// A member of a Java class, with its stack effect. A receiver is the first parameter.
#[derive(Clone, Debug)]
pub struct Member {
    pub java: JavaMember,
    pub parameters: Vec<ValueType>,
    pub result: Option<ValueType>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Linkage {
    /// A public static method under its own name.
    Public,
    /// A routine of ours. It gives way in a clash of names, and is left out if nothing calls it.
    Support,
    /// A piece of this function, which was too big for one method.
    PieceOf(FunctionId),
}

/// Every local is zero until it is stored to. Code may be unreachable, but control never runs
/// past the last instruction, and all paths reach an instruction with the same types on the stack.
#[derive(Clone, Debug)]
pub struct PostfixFunction {
    pub name: String,
    pub span: Span,
    pub linkage: Linkage,
    /// The first `parameters` locals are the parameters.
    pub parameters: usize,
    pub locals: PrimaryMap<LocalId, TypedName>,
    pub result: Option<ValueType>,
    pub code: Vec<PostfixInstr>,
    pub switches: PrimaryMap<SwitchId, Cases<Position>>,
    /// Whether only one thread at a time may be in such a function.
    pub is_synchronized: bool,
    /// `void (Object thrown)`. It runs if an exception leaves this function, which then goes on.
    pub on_throw: Option<FunctionId>,
    /// Without one, it is a static method of the main class.
    pub home: Option<Home>,
    /// The first that suits an exception gets it.
    pub handlers: Vec<Handler>,
    /// It has handlers or calls its superclass, so it is neither optimised nor split.
    pub stays_as_written: bool,
}

/// The declared class of which a function is a method.
#[derive(Clone, Copy, Debug)]
pub struct Home {
    pub class: usize,
    /// Then the first parameter is `this`.
    pub has_receiver: bool,
}

/// The code at `target` gets the exceptions of this class that the covered instructions throw.
#[derive(Clone, Debug)]
pub struct Handler {
    pub covers: Range<Position>,
    pub target: Position,
    pub class: ValueType,
}
