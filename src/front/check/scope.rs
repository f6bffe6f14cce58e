//! The chain of symbol tables, and what a name can stand for.
//!
//! All tables share one stack of entries. Each name knows its innermost entry, and each entry the
//! one that it hides, so a lookup takes one step however deep the nesting.

use cranelift_entity::SecondaryMap;

use super::{Checker, RuntimeName};
use crate::base::diagnostic::Problem;
use crate::base::source::Span;
use crate::front::syntax::Name;
use crate::front::syntax::ast::{Identifier, StringId};
use crate::ir::tree::ExprId;
use crate::ir::{Constant, FunctionId, RecordId, TypeId, Variable};

#[derive(Clone, Copy, Debug)]
pub enum Entity {
    Variable(Binding),
    Constant(Constant, TypeId),
    /// A Pascal string constant.
    Text(StringId),
    Type {
        ty: TypeId,
        is_const: bool,
    },
    /// In Pascal, the latest of the procedures of this name.
    Function(FunctionId),
    /// A built-in function for which the program has a prototype.
    BuiltIn,
    /// A field that Pascal's `with` has opened, with the place and the type of its record.
    Field(ExprId, RecordId),
    /// A Pascal label, and the procedure that declares it.
    Label(Option<FunctionId>),
    /// Its declaration, or the lack of one, has been reported.
    Error,
}

#[derive(Clone, Copy, Debug)]
pub struct Binding {
    pub variable: Variable,
    /// The function that a local belongs to.
    pub owner: Option<FunctionId>,
    pub kind: BindingKind,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum BindingKind {
    Plain,
    /// A `const` scalar whose value is known.
    Known(Constant),
    /// A `var` parameter, which holds a pointer to what the name means.
    Reference,
    /// Declared `extern`, and perhaps never defined.
    Extern,
    /// An array whose length is computed at run time, held as a pointer to its first element.
    VariableLength,
}

impl Entity {
    /// What a message calls it.
    pub fn description(self) -> &'static str {
        match self {
            Entity::Variable(_) | Entity::Error => "a variable",
            Entity::Constant(..) | Entity::Text(_) => "a constant",
            Entity::Type { .. } => "a type",
            Entity::Function(_) | Entity::BuiltIn => "a function",
            Entity::Field(..) => "a field",
            Entity::Label(_) => "a label",
        }
    }
}

impl From<RuntimeName> for Entity {
    fn from(name: RuntimeName) -> Entity {
        match name {
            RuntimeName::Function(function) => Entity::Function(function),
            RuntimeName::Global(global) => {
                let variable = Variable::Global(global);
                Entity::Variable(Binding { variable, owner: None, kind: BindingKind::Plain })
            }
        }
    }
}

struct Entry<T> {
    identifier: Identifier,
    meaning: T,
    hidden: Option<usize>,
}

pub struct Scopes<T> {
    entries: Vec<Entry<T>>,
    innermost: SecondaryMap<Name, Option<usize>>,
    /// Where the entries of each scope but the outermost start.
    starts: Vec<usize>,
}

impl<T> Default for Scopes<T> {
    fn default() -> Self {
        Scopes { entries: Vec::new(), innermost: SecondaryMap::new(), starts: Vec::new() }
    }
}

impl<T: Copy> Scopes<T> {
    pub fn open(&mut self) {
        self.starts.push(self.entries.len());
    }

    pub fn close(&mut self) {
        let start = self.starts.pop().unwrap_or(0);
        for entry in self.entries.drain(start..).rev() {
            self.innermost[entry.identifier.name] = entry.hidden;
        }
    }

    pub fn is_outermost(&self) -> bool {
        self.starts.is_empty()
    }

    #[inline]
    pub fn find(&self, name: Name) -> Option<T> {
        self.get(name).copied()
    }

    /// The same, without making a copy.
    #[inline]
    pub fn get(&self, name: Name) -> Option<&T> {
        self.innermost[name].map(|at| &self.entries[at].meaning)
    }

    /// What the innermost scope itself says of a name, and where.
    pub fn find_here(&self, name: Name) -> Option<(T, Span)> {
        let at = self.innermost[name].filter(|at| at >= self.starts.last().unwrap_or(&0))?;
        Some((self.entries[at].meaning, self.entries[at].identifier.span))
    }

    pub fn insert(&mut self, identifier: Identifier, meaning: T) {
        let hidden = self.innermost[identifier.name].replace(self.entries.len());
        self.entries.push(Entry { identifier, meaning, hidden });
    }

    /// What the innermost scope declares.
    pub fn declared_here(&self) -> impl Iterator<Item = T> {
        self.entries[self.starts.last().copied().unwrap_or(0)..].iter().map(|entry| entry.meaning)
    }

    /// Every name in scope, the latest first.
    pub fn visible(&self) -> impl Iterator<Item = (Name, T)> {
        self.entries.iter().rev().map(|entry| (entry.identifier.name, entry.meaning))
    }
}

impl Checker<'_> {
    pub(super) fn scoped<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        self.known.scopes.open();
        self.known.c.tags.open();
        let checked = check(self);
        self.known.c.tags.close();
        self.known.scopes.close();
        checked
    }

    /// Tells a debugger where the locals of the innermost scope cease to exist.
    pub(super) fn note_scope_end(&mut self, end: u32) {
        let Some(function) = self.body.function.filter(|_| self.runtime.is_none()) else { return };
        for entity in self.known.scopes.declared_here() {
            if let Entity::Variable(Binding { variable: Variable::Local(local), .. }) = entity {
                self.build.program.functions[function].scope_ends[local] = Some(end);
            }
        }
    }

    /// Enters a name in the innermost scope, which must not have it yet.
    pub(super) fn declare(&mut self, identifier: Identifier, entity: Entity) {
        if let Some((_, earlier)) = self.known.scopes.find_here(identifier.name) {
            self.declared_twice(identifier, earlier);
        } else if self.rules().declares_implicitly
            && self.known.scopes.is_outermost()
            && let Some(&(Entity::Variable(_), used)) = self.undeclared.get(&identifier.name)
        {
            let message = format!("{} is declared after its first use", self.quoted(identifier));
            self.report(Problem::error(identifier.span, message).related(used, "first used here"));
        }
        self.known.scopes.insert(identifier, entity);
    }

    pub(super) fn declared_twice(&mut self, identifier: Identifier, earlier: Span) {
        let message = format!("{} is declared twice", self.quoted(identifier));
        self.report(
            Problem::error(identifier.span, message).related(earlier, "first declared here"),
        );
    }
}
