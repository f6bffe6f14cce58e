//! Write stack code, and get classes that verify.
//!
//! A [`Class`] holds functions and globals, and a [`Code`] adds instructions to one function. You
//! choose no opcodes and count no slots: types follow from the stack, and frames, `max_stack` and
//! the JVM's limits are taken care of. Mistakes come back from [`Class::finish`].
//!
//! ```
//! use tac2jvm::builder::{Class, Comparison, Operator, Type};
//!
//! let mut class = Class::new("Numbers");
//! let gcd = class.function("gcd", &[("a", Type::INT), ("b", Type::INT)], Some(Type::INT));
//!
//! let mut code = class.code(gcd);
//! let (a, b) = (code.parameter(0), code.parameter(1));
//! let done = code.load(b).push_int(0).jump_if(Comparison::Equal);
//! code.load(b).load(a).load(b).binary(Operator::Remainder).call(gcd).leave();
//! code.backpatch(done, code.here());
//! code.load(a).leave();
//!
//! // Java code can now call `Numbers.gcd(12, 18)`.
//! let classes = class.finish()?;
//! assert_eq!(classes[0].name, "Numbers");
//! # Ok::<(), tac2jvm::builder::Error>(())
//! ```

mod check;
mod code;
mod error;
mod java;
mod jumps;
mod types;

use std::sync::atomic::{AtomicU64, Ordering};

pub use code::Code;
use code::Recording;
use cranelift_entity::PrimaryMap;
pub use error::Error;
pub use jumps::{JumpList, Label};
pub use types::{Comparison, Operator, Type};

use crate::ir::postfix::{Linkage, Module, PostfixGlobal, TypedName, ValueType};
use crate::ir::{self, FunctionId, GlobalId, LocalId};
use crate::jvm::{self, ClassFile};
use crate::middle::postfix;
use crate::middle::postfix::stack::StackEffects;

/// Tells one class or function from every other, so that a handle used in the wrong one is noticed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Owner(u64);

impl Owner {
    fn new() -> Owner {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Owner(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

/// A function of a [`Class`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Function {
    owner: Owner,
    id: FunctionId,
}

/// A global, a parameter or a local. A global or a local is zero or null until it is stored to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Variable {
    owner: Owner,
    place: VariableKey,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum VariableKey {
    Global(GlobalId),
    Parameter(usize),
    Local(LocalId),
}

/// A class being built.
#[derive(Debug)]
pub struct Class {
    owner: Owner,
    name: String,
    module: Module,
    bodies: PrimaryMap<FunctionId, Recording>,
    optimises: bool,
    /// The first mistake so far.
    error: Option<Error>,
}

impl Class {
    /// Starts a class with a Java name, such as `Main` or `course.Prog`.
    pub fn new(name: &str) -> Class {
        Class {
            owner: Owner::new(),
            name: name.replace('.', "/"),
            module: Module::default(),
            bodies: PrimaryMap::new(),
            optimises: false,
            error: jvm::check_class_name(name).err().map(Error::in_class),
        }
    }

    /// Names the file that the numbers given to [`Code::line`] refer to.
    pub fn source_file(&mut self, name: &str) -> &mut Class {
        const LONGEST: usize = 4096;
        if name.len() > LONGEST {
            self.fail(format!("the name of a source file has at most {LONGEST} bytes"));
        }
        name.clone_into(&mut self.module.source_file);
        self
    }

    /// Makes the code smaller, as the stack side of `-O` does.
    pub fn optimise(&mut self) -> &mut Class {
        self.optimises = true;
        self
    }

    /// Declares a public static field.
    pub fn global(&mut self, name: &str, ty: Type) -> Variable {
        let declaration = self.declaration(name, ty);
        let id = self.module.globals.push(PostfixGlobal {
            declaration,
            is_final: false,
            is_support: false,
        });
        Variable { owner: self.owner, place: VariableKey::Global(id) }
    }

    /// Declares a public static method. It can be called before it has its code.
    ///
    /// `java` runs the function called `main` that has no result, and either no parameter or an
    /// array of strings. A name that is taken, or that the JVM would refuse, is changed a little.
    pub fn function(
        &mut self,
        name: &str,
        parameters: &[(&str, Type)],
        result: Option<Type>,
    ) -> Function {
        let result = result.map(|ty| self.resolve(ty));
        let mut function = ir::postfix::PostfixFunction::new(name, Linkage::Public, result);
        function.parameters = parameters.len();
        function.locals = parameters.iter().map(|&(name, ty)| self.declaration(name, ty)).collect();
        self.bodies.push(Recording::new());
        Function { owner: self.owner, id: self.module.functions.push(function) }
    }

    /// Adds instructions to a function, after those that it has.
    pub fn code(&mut self, mut function: Function) -> Code<'_> {
        if function.owner != self.owner {
            self.fail("code is written for a function of another class".to_owned());
            function = self.function("", &[], None);
        }
        Code::new(self, function.id)
    }

    /// Checks the code and assembles it. This class comes first, and others follow only if its
    /// constant pool overflows.
    ///
    /// # Errors
    ///
    /// With the first mistake: an instruction that finds the wrong types on the stack, paths that
    /// meet with different stacks, a jump that is never backpatched, an illegal name, and so on.
    ///
    /// ```
    /// use tac2jvm::builder::{Class, Operator, Type};
    ///
    /// let mut class = Class::new("Main");
    /// let half = class.function("half", &[], Some(Type::DOUBLE));
    /// class.code(half).push_int(1).push_double(2.0).binary(Operator::Divide).leave();
    /// assert_eq!(
    ///     class.finish().unwrap_err().to_string(),
    ///     "function `half`, instruction 2 (`binary`): needs int, int but finds int, double",
    /// );
    /// ```
    pub fn finish(mut self) -> Result<Vec<ClassFile>, Error> {
        self.error.map_or(Ok(()), Err)?;
        let effects = StackEffects::of(&mut self.module);
        for (id, body) in &self.bodies {
            self.module.functions[id] = check::translate(body, id, &self.module, &effects)?;
        }
        java::add_entry(&mut self.module);
        if self.optimises {
            postfix::optimise::optimise(&mut self.module);
        }
        let options =
            jvm::AssemblerOptions { class_name: self.name, ..jvm::AssemblerOptions::default() };
        Ok(jvm::assemble(self.module, &options))
    }

    fn fail(&mut self, message: String) {
        self.error.get_or_insert(Error::in_class(message));
    }

    fn resolve(&mut self, ty: Type) -> ValueType {
        ty.resolve(&mut self.module).unwrap_or_else(|message| {
            self.fail(message);
            ValueType::INT
        })
    }

    fn declaration(&mut self, name: &str, ty: Type) -> TypedName {
        TypedName::new(name.to_owned(), self.resolve(ty))
    }
}

/// Runs the manual's examples as tests.
#[cfg(doctest)]
#[doc = include_str!("../../docs/library.md")]
struct Manual;
