//! What an answer has in common with its source: the variables with their types, the functions, and
//! the results that matter.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::base::Failure;
use crate::base::source::Span;
use crate::front::given::{Given, GivenFunction};
use crate::inspect::listing::Names;
use crate::inspect::views::Subject;
use crate::ir::notation::{Widths, looks_temporary};
use crate::ir::tree::{ExprId, ExprKind, StmtKind};
use crate::ir::{
    BinaryOp, Constant, FunctionId, Global, Program, Results, Role, Scalar, Spelling, Symbol, Tree,
    Type, TypeId, Variable,
};
use crate::middle::lower::startup;

#[derive(Clone)]
pub struct Interface {
    pub given: Arc<Given>,
    /// The variables whose last values are compared.
    pub results: Vec<String>,
    /// The variables that a placeholder such as `S1` may change.
    pub changeable: Vec<String>,
    /// Whether the source is a whole program, which has no input but what it reads.
    pub is_program: bool,
}

/// Which code an interface is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Target {
    ThreeAddress,
    /// Its arrays are flat, and count from 0.
    Stack,
}

impl Interface {
    pub fn of(subject: &Subject, target: Target) -> Result<Interface, Failure> {
        let (program, outermost) = (&subject.written, outermost(subject)?);
        let names = Names::new(program, Widths::of(program, &[]));
        let mut describer = Describer { program, names: &names, target, given: Given::default() };
        describer.given.types = program.types.clone();
        describer.add_variables(outermost);
        let others = subject.functions.iter().filter(|&&id| id != outermost);
        [&outermost].into_iter().chain(others).for_each(|&id| describer.add_function(id));
        let mut given = describer.given;

        let text =
            |span: Span| subject.source.text[span.range()].trim_end_matches(';').trim().to_owned();
        given.placeholders = subject.placeholders().into_iter().map(text).collect();
        given.placeholders.sort();
        given.placeholders.dedup();
        given.ignores_case = program.spelling == Spelling::Pascal && subject.is_c_or_pascal();
        given.needs_conversions = !subject.declares_nothing(outermost) && subject.is_c_or_pascal();
        given.divides_as_reals = !given.needs_conversions
            && subject.is_c_or_pascal()
            && divides_integers_as_reals(program);
        given.needs_three_addresses = true;
        given.only_real = only_real(program);

        let scope = names.scope(outermost);
        let name = |variable| plain(scope.variable(variable));
        let is_program = program.main == Some(outermost) && !subject.is_fragment(outermost);
        let mut changeable: Vec<_> = given
            .variables
            .iter()
            .filter(|it| it.data.is_empty())
            .map(|it| it.symbol.name.clone())
            .collect();
        let results: Vec<_> = match subject.is_fragment(outermost) {
            true => startup::printed_variables(subject.program()).into_iter().map(name).collect(),
            false if is_program => Vec::new(),
            false => given
                .variables
                .iter()
                .filter(|it| !it.is_const)
                .map(|it| it.symbol.name.clone())
                .collect(),
        };
        // What a block to be optimised calls `t1` is a temporary, whose name an answer may use anew.
        let assigned: Vec<_> = startup::assigned(subject.program()).into_iter().map(name).collect();
        let is_temporary = |name: &String| {
            looks_temporary(name) && assigned.contains(name) && !results.contains(name)
        };
        given.variables.retain(|it| !is_temporary(&it.symbol.name));
        let controls = program.functions[outermost].tree().map(loop_controls).unwrap_or_default();
        changeable.retain(|it| controls.iter().all(|&(variable, _)| name(variable) != *it));
        Ok(Interface { given: Arc::new(given), results, changeable, is_program })
    }

    pub fn with(&self, change: impl FnOnce(&mut Given)) -> Interface {
        let mut changed = self.clone();
        change(Arc::make_mut(&mut changed.given));
        changed
    }
}

/// What a fragment assigns, but for what is dead by custom: a name such as `t1`, and the variable of
/// Pascal's `for`, which has no value after its loop. There is none if that is all of it anyway.
pub fn results_by_custom(subject: &Subject) -> Option<Vec<Variable>> {
    let fragment =
        subject.written.fragment().filter(|_| subject.written.results == Results::Assigned)?;
    let (assigned, controls) =
        (startup::printed_variables(subject.program()), loop_controls(fragment.tree()?));
    let mut results = assigned.clone();
    results.retain(|&it| !controls.contains(&(it, true)));
    let is_temporary = |&it: &Variable| looks_temporary(&subject.written.symbol(fragment, it).name);
    if !results.iter().all(is_temporary) {
        results.retain(|it| !is_temporary(it));
    }
    (results != assigned).then_some(results)
}

/// The variables in the headings of Pascal's `for` loops, each with whether it is the one that counts.
fn loop_controls(tree: &Tree) -> Vec<(Variable, bool)> {
    let mut controls = Vec::new();
    for stmt in tree.stmts.values() {
        let StmtKind::ForTo { variable, last, .. } = stmt.kind else { continue };
        for (root, counts) in [(variable, true), (last, false)] {
            controls.extend(tree.nodes(root).filter_map(|expr| match expr.kind {
                ExprKind::Variable(it) => Some((it, counts)),
                _ => None,
            }));
        }
    }
    controls
}

fn only_real(program: &Program) -> Option<Scalar> {
    let own = program.functions.values().filter(|it| it.is_users());
    let of_values =
        own.clone().flat_map(|it| it.trees()).flat_map(|tree| tree.exprs.values().map(|it| it.ty));
    let symbols =
        own.flat_map(|it| it.locals.values()).chain(program.globals.values().map(|it| &it.symbol));
    let types = of_values.chain(
        symbols.filter(|it| it.role != Role::Support).map(|it| program.types.flatten(it.ty).0),
    );
    let mut reals = types.filter_map(|ty| program.types.scalar(ty)).filter(|it| it.is_real());
    reals.next().filter(|&first| reals.all(|other| other == first))
}

/// As Pascal's `p / q = 0` does, where nobody has declared `p` and `q`.
fn divides_integers_as_reals(program: &Program) -> bool {
    let Some(tree) = program.fragment().and_then(|it| it.tree()) else { return false };
    let is_converted = |operand: ExprId| matches!(tree[operand].kind, ExprKind::Convert(_));
    tree.exprs.values().any(|expr| {
        let is_real = program.types.scalar(expr.ty).is_some_and(Scalar::is_real);
        matches!(expr.kind, ExprKind::Binary(BinaryOp::Divide, left, right) if is_real && is_converted(left) && is_converted(right))
    })
}

/// The function that is run: the fragment, `main`, or else the one that no other calls.
fn outermost(subject: &Subject) -> Result<FunctionId, Failure> {
    let program = &subject.written;
    if let Some(main) = program.main.filter(|main| subject.functions.contains(main)) {
        return Ok(main);
    }
    let callees = |&caller: &FunctionId| {
        program.functions[caller].calls().into_iter().map(|it| it.0).filter(move |&it| it != caller)
    };
    let called: FxHashSet<_> = subject.functions.iter().flat_map(callees).collect();
    match subject.functions.iter().filter(|id| !called.contains(id)).collect::<Vec<_>>()[..] {
        [&only] => Ok(only),
        _ => Err(Failure::usage("it is not clear which function the exercise is about")
            .hint("name it with `--function NAME`")),
    }
}

/// A listing puts a name that is also a keyword in backquotes.
fn plain(name: &str) -> String {
    name.trim_matches('`').to_owned()
}

struct Describer<'a> {
    program: &'a Program,
    names: &'a Names<'a>,
    target: Target,
    given: Given,
}

impl Describer<'_> {
    fn symbol(&mut self, name: &str, ty: TypeId) -> Symbol {
        let types = &mut self.given.types;
        let (element, length) = types.flatten(ty);
        let ty = match (types[ty], self.target) {
            (Type::Array { .. }, Target::Stack) => {
                types.intern(Type::Array { low: 0, length: length as u32, element })
            }
            _ => ty,
        };
        Symbol { name: plain(name), ty, role: Role::Named, span: Span::NONE }
    }

    fn add_variables(&mut self, outermost: FunctionId) {
        let (program, scope) = (self.program, self.names.scope(outermost));
        let fragment = program.fragment().filter(|_| program.main == Some(outermost));
        let own = fragment
            .into_iter()
            .flat_map(|it| it.locals.keys().take(it.parameters))
            .map(Variable::Local);
        for variable in own.chain(program.globals.keys().map(Variable::Global)) {
            let original = program.symbol(&program.functions[outermost], variable);
            if original.role == Role::Named {
                let symbol = self.symbol(scope.variable(variable), original.ty);
                self.given.variables.push(match variable {
                    Variable::Global(id) => {
                        Global { symbol, owner: None, ..program.globals[id].clone() }
                    }
                    _ => Global::new(symbol),
                });
            }
        }
        // Three-address code calls the values of an enumeration by their names.
        for ty in program.types.ids() {
            let Type::Enumeration(id) = program.types[ty] else { continue };
            for (value, name) in (0..).zip(&program.types.enumerations[id].values) {
                let (symbol, data) = (self.symbol(name, ty), vec![(0, Constant::Int(value))]);
                self.given.variables.push(Global { data, is_const: true, ..Global::new(symbol) });
            }
        }
    }

    fn add_function(&mut self, id: FunctionId) {
        let (function, scope) = (&self.program.functions[id], self.names.scope(id));
        let is_fragment = self.program.fragment().is_some() && self.program.main == Some(id);
        let name = if is_fragment { String::new() } else { plain(self.names.function(id)) };
        let (parameters, locals, slots) = Default::default();
        let mut given = GivenFunction { name, parameters, locals, result: function.result, slots };
        if is_fragment && self.program.results != Results::Value {
            given.result = TypeId::VOID;
        }
        let mut slot = 0;
        for (at, (local, original)) in function.locals.iter().enumerate() {
            let symbol = self.symbol(scope.variable(Variable::Local(local)), original.ty);
            if at < function.parameters {
                given
                    .slots
                    .extend((original.role == Role::Named).then(|| (slot, symbol.name.clone())));
                slot += self
                    .program
                    .types
                    .scalar(symbol.ty)
                    .map_or(1, |it| it.bytes().div_ceil(4) as u16);
                given.parameters.extend((!is_fragment).then_some(symbol));
            } else if original.role == Role::Named {
                // A listing may add a suffix to the name, which a student would not.
                let is_renamed =
                    symbol.name != original.name && self.given.variable(&original.name).is_none();
                given.locals.extend(
                    is_renamed.then(|| Symbol { name: original.name.clone(), ..symbol.clone() }),
                );
                given.locals.push(symbol);
            }
        }
        self.given.functions.push(given);
    }
}
