//! What only the Pascal spelling has: nested and overloaded procedures, structural types,
//! and Free Pascal's way with integers.

mod arithmetic;
mod declaration;
mod expected;
mod far_jumps;
mod function_variables;
mod overload;
mod records;
mod sets;
mod shape;
mod standard;
mod statement;
mod types;
mod units;

use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashMap;
use shape::Shapes;

use super::{Checker, Handlers};
use crate::base::diagnostic::Problem;
use crate::base::source::Span;
use crate::front::builtins;
use crate::front::syntax::ast::{Parameter, StringId};
use crate::front::typing::Rules;
use crate::ir::{CapturedId, FunctionId, GlobalId, LocalId, TypeId};

pub const HANDLERS: Handlers = Handlers {
    rules: |_| Rules::PASCAL,
    library: builtins::PASCAL,
    program: |checker| checker.pascal_program(),
    declaration: |checker, declaration, span| checker.pascal_declaration(declaration, span),
    declare_function: |checker, procedure| checker.declare_procedure(procedure),
    define_function: |checker, id, procedure| checker.define_procedure(id, procedure),
    ty: |checker, id| checker.pascal_type(id),
    basic_type: |checker, name| checker.pascal_basic_type(name),
    simple_statement: |checker, id, span| checker.simple_statement(id, span),
    return_statement: |checker, value, span| checker.exit(value, span),
    is_special_form: |name| matches!(name, "low" | "high" | "sizeof"),
    call_built_in: |checker, name, arguments, span| {
        checker.standard_procedure(name, arguments, span)
    },
    array_declaration: |name, rank| {
        format!("{name}: array [{}] of integer;", vec!["1..10"; rank].join(", "))
    },
};

#[derive(Default)]
pub struct PascalState {
    shapes: Shapes,
    /// The type of each array type's index. Arrays that differ only in that are one type, and
    /// then it is `None`.
    index_types: FxHashMap<TypeId, Option<TypeId>>,
    /// The procedures that are declared `forward`, with their first headings.
    forward: FxHashMap<FunctionId, Vec<Parameter>>,
    /// The locals that inner procedures have used so far.
    pub captured: FxHashMap<(FunctionId, LocalId), CapturedId>,
    /// The values of the string constants.
    pub texts: PrimaryMap<StringId, Vec<u8>>,
    /// What the units define, of the names that occur in the file.
    imports: FxHashMap<&'static str, builtins::Export>,
    /// Whether a unit has been refused, which may be what defines an unknown name.
    pub lacks_unit: bool,
    standard_variables: FxHashMap<&'static str, GlobalId>,
    /// Set within `fillchar` and its like, where `sizeof` need not be Free Pascal's.
    counts_own_bytes: bool,
    /// Each use of a procedure as a value.
    procedure_values: Vec<(FunctionId, Span)>,
    pub far_targets: far_jumps::FarTargets,
    /// Where the latest assignment or call starts.
    statement_start: u32,
    has_warned_of_extended: bool,
}

impl Checker<'_> {
    pub(super) fn pascal_program(&mut self) {
        self.open_system();
        let ast = self.ast;
        let span = ast.top.last().map_or(Span::NONE, |&body| ast[body].span);
        let main = self.new_function("main", Default::default(), TypeId::VOID, span);
        self.build.program.main = Some(main);
        self.within_function(main, |checker| checker.statements(&ast.top));
    }

    /// Reports the `forward` procedures that have no body.
    pub(super) fn finish_procedures(&mut self) {
        self.refuse_values_with_links();
        self.finish_far_jumps();
        for &function in self
            .pascal
            .forward
            .keys()
            .filter(|&&function| !self.known.headings[function].is_defined)
        {
            let function = &self.build.program.functions[function];
            if !self.build.context.rules.declares_implicitly && self.ast.doubtful.is_empty() {
                let message =
                    format!("`{}` is declared `forward`, but never defined", function.name);
                self.build.context.problems.report(Problem::error(function.span, message));
            }
        }
    }
}
