//! The names that a program has from Free Pascal's units, and its standard variables.

use crate::base::diagnostic::Problem;
use crate::base::source::Span;
use crate::front::builtins::{Export, Unit};
use crate::front::check::Checker;
use crate::front::check::scope::Entity;
use crate::front::syntax::Name;
use crate::front::syntax::ast::{Expression, ExpressionId, Identifier};
use crate::ir::tree::ExprId;
use crate::ir::{
    Constant, FileKind, Global, GlobalId, Operation, Role, Routine, Symbol, Type, TypeId, Variable,
};

/// The standard files, each with its stream and the state in which `pascal_files.c` finds it.
const STANDARD_FILES: [(&str, i32, u8); 5] = [
    ("input", 0, b'r'),
    ("output", 1, b'w'),
    ("stdout", 1, b'w'),
    ("stderr", 2, b'w'),
    ("erroutput", 2, b'w'),
];
const RANDOM_SEED: &str = "randseed";

impl Checker<'_> {
    /// Makes the names of a unit known. The program's own hide them.
    pub(super) fn open_unit(&mut self, unit: &Unit) {
        for (text, export) in unit.exports() {
            let entity = match export {
                Export::Constant(value, ty) => Entity::Constant(value, ty),
                Export::Function(_) | Export::Lacking => Entity::BuiltIn,
            };
            if self.predeclare(text, entity) {
                self.pascal.imports.insert(text, export);
            }
        }
    }

    pub(super) fn use_unit(&mut self, name: Identifier) {
        match Unit::named(&self.ast[name.name]) {
            Some(unit) => self.open_unit(unit),
            None => {
                let problem =
                    Problem::unsupported(name.span, &format!("the unit {}", self.quoted(name)));
                self.report(problem.hint("the units are `crt`, `math` and `sysutils`"));
                self.pascal.lacks_unit = true;
            }
        }
    }

    pub(super) fn open_system(&mut self) {
        self.open_unit(Unit::named("system").expect("it is listed"));
        for name in STANDARD_FILES.map(|(name, ..)| name).into_iter().chain([RANDOM_SEED, "addr"]) {
            self.predeclare(name, Entity::BuiltIn);
        }
        if self.ast.switches.mode.has_short_integers {
            self.predeclare(
                "maxint",
                Entity::Constant(Constant::Int(i16::MAX.into()), TypeId::INT),
            );
        }
    }

    /// Whether a unit of the program's has this name in Free Pascal, but not here.
    pub(in crate::front::check) fn is_lacking(&self, name: Name) -> bool {
        matches!(self.pascal.imports.get(&self.ast[name]), Some(Export::Lacking))
    }

    /// Whether values of this type have methods in Free Pascal, which `sysutils` gives them.
    pub(in crate::front::check) fn has_methods(&self, ty: TypeId) -> bool {
        let is_simple = self.build.category(ty).is_number() || self.build.program.types.is_text(ty);
        is_simple && self.ast.tables.names.find("sysutils").is_some()
    }

    /// For a name that a unit would define.
    pub(in crate::front::check) fn unit_hint(&self, name: Name) -> Option<String> {
        let unit = Unit::defining(&self.ast[name]).filter(|_| self.rules().has_strings)?;
        Some(format!("add `uses {unit};` after the heading"))
    }

    /// Tells whether the name occurs in the file at all.
    fn predeclare(&mut self, text: &str, entity: Entity) -> bool {
        let name = self.ast.tables.names.find(text);
        self.undeclared.extend(name.map(|name| (name, (entity, Span::NONE))));
        name.is_some()
    }

    /// `input`, `output`, `randseed` or the like. Each comes to exist when it is first used.
    pub(super) fn standard_variable(&mut self, name: &str, span: Span) -> Option<ExprId> {
        let file = STANDARD_FILES.into_iter().find(|file| file.0 == name);
        let name = file.map(|file| file.0).or((name == RANDOM_SEED).then_some(RANDOM_SEED))?;
        let program = &mut *self.build.program;
        let global: GlobalId = *self.pascal.standard_variables.entry(name).or_insert_with(|| {
            let (ty, bytes) = match file {
                Some((_, stream, state)) => (
                    program.types.intern(Type::File(FileKind::Text)),
                    vec![state.into(), stream, stream + 1],
                ),
                None => (TypeId::UNSIGNED_INT, Vec::new()),
            };
            let symbol = Symbol { name: name.to_owned(), ty, role: Role::Named, span };
            let data = (0..).zip(bytes.into_iter().map(Constant::Int)).collect();
            program.globals.push(Global { data, ..Global::new(symbol) })
        });
        Some(self.build.variable(Variable::Global(global), span))
    }

    /// In a program that names `randseed`, `random` and `randomize` get its address too.
    pub(super) fn with_random_seed(&mut self, call: ExprId, name: &str) -> ExprId {
        let Some((Operation::Runs(routine), arguments)) = self.build.tree.as_built_in(call) else {
            return call;
        };
        let routine = match routine {
            _ if self.ast.is_fragment || self.ast.tables.names.find(RANDOM_SEED).is_none() => {
                return call;
            }
            Routine::Randomize => Routine::SeededRandomize,
            Routine::RandomReal => Routine::SeededRandomReal,
            Routine::RandomBelow => Routine::SeededRandomBelow,
            Routine::RandomBelowLong => Routine::SeededRandomBelowLong,
            _ => return call,
        };
        let (mut arguments, span) = (arguments.to_vec(), self.build.span(call));
        let seed = self.standard_variable(RANDOM_SEED, span);
        arguments.extend(seed.map(|seed| self.build.address_of(seed, span)));
        self.build.built_in(name, Operation::Runs(routine), &arguments, self.build.ty(call), span)
    }

    pub(super) fn call_import(
        &mut self,
        name: &str,
        export: Export,
        arguments: &[ExpressionId],
        span: Span,
    ) -> ExprId {
        let Export::Function(function) = export else {
            return self.build.error(Problem::unsupported(span, &format!("`{name}`")));
        };
        let arguments = match (name, arguments) {
            ("format", &[pattern, values])
                if let Expression::Set(values) = self.ast[values].kind =>
            {
                [&[pattern], &self.ast[values]].concat()
            }
            ("format", _) => {
                return self.build.error(Problem::error(
                    span,
                    "`format` takes a string, and values in brackets",
                ));
            }
            _ => arguments.to_vec(),
        };
        // These only divide their counts by the same sizes again.
        let counts_own_bytes = matches!(
            function.operation,
            Operation::FillVariable | Operation::MoveVariable | Operation::New | Operation::Release
        );
        let outer = std::mem::replace(&mut self.pascal.counts_own_bytes, counts_own_bytes);
        let call = self.call_built_in(function, name, &arguments, span);
        self.pascal.counts_own_bytes = outer;
        call
    }
}
