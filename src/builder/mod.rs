//! Write stack code, and get classes that verify.
//!
//! A [`Class`] holds functions and globals, and may [declare](Class::declare_class) further classes
//! with fields and methods. A [`Code`] adds instructions to one function or method. You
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
mod classes;
mod code;
mod error;
mod finish;
mod history;
mod java;
mod jumps;
mod objects;
mod types;

use std::sync::atomic::{AtomicU64, Ordering};

pub use classes::Field;
pub use code::Code;
use code::Recording;
use cranelift_entity::SecondaryMap;
pub use error::Error;
pub use jumps::{JumpList, Label};
use rustc_hash::FxHashMap;
pub use types::{Comparison, Operator, Type};

use crate::ir::postfix::{Linkage, Module, Op, PostfixGlobal, TypedName, ValueType};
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

/// A function of a [`Class`], or a method or a constructor of a class that it has declared.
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
    This,
    Parameter(usize),
    Local(LocalId),
}

/// A class being built.
#[derive(Debug)]
pub struct Class {
    owner: Owner,
    name: String,
    module: Module,
    /// Of the user's functions. The builder adds some of its own.
    bodies: SecondaryMap<FunctionId, Recording>,
    /// The place of each declared class in the module, by its name.
    declared: FxHashMap<String, usize>,
    /// The call of the function that runs a constructor, by its class and parameters.
    factories: FxHashMap<Vec<ValueType>, Op>,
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
            bodies: SecondaryMap::new(),
            declared: FxHashMap::default(),
            factories: FxHashMap::default(),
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
        let id = self.module.functions.push(function);
        self.bodies[id] = Recording::default();
        Function { owner: self.owner, id }
    }

    /// Adds instructions to a function, after those that it has.
    pub fn code(&mut self, mut function: Function) -> Code<'_> {
        if function.owner != self.owner {
            self.fail("code is written for a function of another class".to_owned());
            function = self.function("", &[], None);
        } else if self.module.functions[function.id].linkage != Linkage::Public {
            self.fail(format!(
                "code is written for the abstract method `{}`",
                self.module.functions[function.id].name
            ));
        }
        Code::new(self, function.id)
    }

    /// Checks the code and assembles it. This class comes first. The declared ones follow, after
    /// any that it needs because its constant pool overflows.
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
        self.error.take().map_or(Ok(()), Err)?;
        self.complete_constructors();
        let effects = StackEffects::of(&mut self.module);
        self.find_supertypes();
        for (id, body) in self.bodies.iter() {
            if self.module.functions[id].linkage == Linkage::Public {
                self.module.functions[id] = check::translate(body, id, &self.module, &effects)?;
            }
        }
        let has_handlers =
            self.module.functions.values().any(|function| !function.handlers.is_empty());
        java::add_entry(&mut self.module);
        if self.optimises {
            postfix::optimise::optimise(&mut self.module);
        }
        let options =
            jvm::AssemblerOptions { class_name: self.name, ..jvm::AssemblerOptions::default() };
        let classes = jvm::assemble(self.module, &options);
        if has_handlers || !self.declared.is_empty() {
            finish::verify_classes(&classes, &self.declared)?;
        }
        Ok(classes)
    }

    /// Declares something, or notes why it cannot be.
    fn attempt(&mut self, declare: impl FnOnce(&mut Class) -> Result<(), String>) {
        declare(self).unwrap_or_else(|message| self.fail(message));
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
