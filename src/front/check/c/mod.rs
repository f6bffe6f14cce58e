//! What only the C spelling has: its declarations, its pointers and its linkage.

mod argument_lists;
mod declaration;
mod library;
mod linkage;
mod pointer;
mod size;
mod statement;
mod structs;
mod types;
mod variable_lengths;

use linkage::Linked;
use rustc_hash::{FxHashMap, FxHashSet};
use structs::Likeness;

use super::scope::Scopes;
use super::{Checker, Handlers};
use crate::base::diagnostic::Problem;
use crate::base::source::Span;
use crate::front::builtins;
use crate::front::syntax::Name;
use crate::front::syntax::ast::{Declaration, Statement, StorageClass};
use crate::front::typing::Rules;
use crate::ir::{FunctionId, RecordId, Type, TypeId, Variable};

pub const HANDLERS: Handlers = Handlers {
    rules: |source| match source.extension().as_str() {
        "sy" => Rules::SYSY,
        "cmm" => Rules::CMM,
        _ => Rules::C,
    },
    library: builtins::C,
    program: |checker| checker.c_program(),
    declaration: |checker, declaration, span| checker.c_declaration(declaration, span),
    declare_function: |checker, function| checker.declare_c_function(function),
    define_function: |checker, id, function| checker.define_c_function(id, function),
    ty: |checker, id| checker.c_type(id),
    basic_type: |checker, name| checker.c_basic_type(name),
    simple_statement: |checker, id, span| checker.expression_statement(id, span),
    return_statement: |checker, value, span| checker.c_return(value, span),
    is_special_form: |name| matches!(name, "va_start" | "va_copy" | "va_end"),
    call_built_in: |checker, name, arguments, span| checker.call_c_built_in(name, arguments, span),
    array_declaration: |name, rank| format!("int{} {name};", "[10]".repeat(rank)),
};

/// What the tag of a `struct`, a `union` or an `enum` stands for.
#[derive(Clone, Copy)]
pub enum Tag {
    Struct {
        record: RecordId,
        is_defined: bool,
    },
    /// Its `least` value is known once it is defined.
    Enumeration {
        least: Option<i32>,
    },
}

#[derive(Default)]
pub struct CState {
    /// Tags are a name space of their own.
    pub tags: Scopes<Tag>,
    /// The `struct`s at the top level of this file, and those of earlier files that it has not met.
    structs: Vec<(Likeness, RecordId)>,
    earlier_structs: FxHashMap<Likeness, Vec<RecordId>>,
    /// The `typedef`s of an `enum` with no negative value.
    unsigned_enumerations: FxHashSet<Name>,
    /// For an array whose rows have a computed length, the variables that hold its strides.
    strides: FxHashMap<(Option<FunctionId>, Variable), Vec<Variable>>,
    /// The functions and globals, which all declarations of one name share.
    linked: FxHashMap<Name, Linked>,
    /// Those of earlier files whose names this one has given to something `static`.
    hidden_by_statics: Vec<(Name, Linked)>,
    /// The function that stands for each built-in which is used as a value.
    stand_ins: FxHashMap<Name, FunctionId>,
    /// Whether the source names `<unistd.h>`, once somebody has asked.
    includes_posix: Option<bool>,
    /// How many files of the command line came before this one.
    unit: usize,
    /// The functions that have a body somewhere in the program.
    defined: FxHashSet<Name>,
    /// The built-ins that the file calls, or has a prototype for.
    pub built_in: FxHashSet<Name>,
}

impl Checker<'_> {
    pub(super) fn c_program(&mut self) {
        self.note_definitions();
        self.statements(&self.ast.top);
        self.find_main();
    }

    /// Lists the definitions of functions that the file being checked can call: its own, and those
    /// of other files that are not `static`.
    pub(super) fn note_definitions(&mut self) {
        let (ast, mut unit) = (self.ast, 0);
        self.definitions.clear();
        for &statement in &ast.top {
            let Statement::Declaration(id) = ast[statement].kind else { continue };
            match &ast[id] {
                Declaration::NextUnit => unit += 1,
                Declaration::Function(function) if function.body.is_some() => {
                    let name = function.name.name;
                    if unit == self.known.c.unit
                        || function.storage != StorageClass::Static
                            && !self.definitions.contains_key(&name)
                    {
                        self.definitions.insert(name, function);
                    }
                }
                _ => {}
            }
        }
        self.known.c.defined.extend(self.definitions.keys());
    }

    /// Forgets all that belongs to one file alone.
    fn start_next_unit(&mut self) {
        self.unlink_statics();
        let c = &mut self.known.c;
        for (likeness, record) in c.structs.drain(..).rev() {
            c.earlier_structs.entry(likeness).or_default().insert(0, record);
        }
        (c.tags, c.unsigned_enumerations, c.defined, self.known.scopes) = Default::default();
        c.unit += 1;
        self.note_definitions();
    }

    /// Whether a prototype was taken for a built-in's before the program's own definition was seen.
    pub(super) fn has_mistaken_prototype(&self) -> bool {
        self.known.c.built_in.iter().any(|name| self.known.c.defined.contains(name))
    }

    pub(super) fn find_main(&mut self) {
        let Some(name) = self.ast.tables.names.find("main") else { return };
        let Some((main, span)) = self.defined_function(name) else {
            if !self.build.problems().has_errors() {
                let span = self.known.c.linked.get(&name).map_or(Span::NONE, |linked| linked.span);
                self.report(Problem::error(span, "`main` has no definition"));
            }
            return;
        };
        let text = self.build.program.types.pointer_to(TypeId::CHAR);
        let texts = self.build.program.types.intern(Type::Pointer(text));
        let parameters: Vec<TypeId> = self.parameter_types(main).collect();
        let result = self.build.program.functions[main].result;
        let is_valid = [TypeId::INT, texts].starts_with(&parameters)
            && matches!(result, TypeId::INT | TypeId::VOID | TypeId::LONG);
        if !is_valid && !self.build.problems().has_errors() {
            let problem = Problem::error(span, "`main` has the wrong type");
            self.report(
                problem.hint("write `int main(void)` or `int main(int argc, char **argv)`"),
            );
        }
        self.build.program.main = Some(main);
    }
}
