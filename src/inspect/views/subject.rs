//! The program that a view is about. It is lowered once, exactly as for a class.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;

use super::tokens::{TokenRow, tokens};
use crate::base::Failure;
use crate::base::diagnostic::{Problems, closest};
use crate::base::source::{Source, Span};
use crate::inspect::listing::Names;
use crate::ir::notation::Widths;
use crate::ir::postfix::Module;
use crate::ir::tree::{Expr, ExprKind};
use crate::ir::{Body, Effects, Function, FunctionId, Operation, Origin, Program, Variable};
use crate::middle::lower::{Helpers, startup};
use crate::options::{Options, Route};
use crate::pipeline::{self, Lowered};
use crate::reading::{self, Programs};

/// The variables that a fragment uses without declaring them.
pub type Undeclared = FxHashSet<Variable>;

#[derive(Clone)]
pub struct Subject {
    pub source: Source,
    pub options: Options,
    /// Three-address text as it is written. Its functions have the same ids as in `written`.
    pub listing: Option<Program>,
    /// The program as the checker, or typing, left it. If typing failed, the listing stands in for it,
    /// and only the views that need no types are asked for.
    pub written: Program,
    pub lowered: Lowered,
    /// The user's functions that are to be shown, in order, with a fragment's top level last.
    pub functions: Vec<FunctionId>,
    names: SecondaryMap<FunctionId, String>,
}

impl Subject {
    pub fn new(source: Source, options: Options, programs: Programs) -> Subject {
        let Programs { mut listing, typed } = programs;
        // The epilogue tells what is live when a fragment ends.
        listing.iter_mut().for_each(|it| startup::add_epilogue(it, &mut Helpers::default()));
        let written = typed.as_ref().or(listing.as_ref()).cloned().unwrap_or_default();
        let lowered = match typed {
            Some(typed) => pipeline::lower(typed, &source),
            None => Lowered { program: written.clone(), ..Lowered::default() },
        };
        let program = &lowered.program;
        let is_shown = |&id: &FunctionId| {
            let function = &program.functions[id];
            function.is_users()
                && !function.span.is_none()
                && matches!(function.body, Body::Tree(_) | Body::Quads(_))
        };
        let mut functions: Vec<_> = written.functions.keys().filter(is_shown).collect();
        functions.sort_by_key(|&id| program.functions[id].origin == Origin::Fragment);
        let spelt = Names::new(program, Widths::of(program, &[]));
        let names =
            program.functions.keys().map(|id| (id, spelt.function(id).to_owned())).collect();
        Subject { source, options, listing, written, lowered, functions, names }
    }

    pub fn program(&self) -> &Program {
        &self.lowered.program
    }

    /// Narrows the view to one function.
    pub fn pick(&mut self, wanted: &str) -> Result<(), Failure> {
        let mut all = self.functions.iter().copied();
        let exact = all.clone().find(|&id| self.name(id).trim_matches('`') == wanted);
        let declared =
            |&id: &FunctionId| self.program().functions[id].name.eq_ignore_ascii_case(wanted);
        let Some(function) = exact.or_else(|| all.find(declared)) else {
            return Err(no_such_function(wanted, self.functions.iter().map(|&id| self.name(id))));
        };
        self.functions = vec![function];
        Ok(())
    }

    /// Distinct for each function, overloaded or not.
    pub fn name(&self, function: FunctionId) -> &str {
        &self.names[function]
    }

    pub fn is_fragment(&self, function: FunctionId) -> bool {
        self.program().functions[function].origin == Origin::Fragment
    }

    pub fn is_three_address(&self) -> bool {
        self.listing.is_some()
    }

    pub fn is_c_or_pascal(&self) -> bool {
        reading::is_c_or_pascal(&self.source, &self.options)
    }

    /// The listing, if it has the true type of every name.
    pub fn declared_listing(&self) -> Option<&Program> {
        self.listing.as_ref().filter(|it| it.untyped.is_some_and(|text| text.declares_all))
    }

    /// A name that was never declared has its first use for its place in the source.
    pub fn undeclared(&self, id: FunctionId) -> Undeclared {
        let function = &self.written.functions[id];
        let undeclared = |expr: &Expr| match expr.kind {
            ExprKind::Variable(it) if self.written.symbol(function, it).span == expr.span => {
                Some(it)
            }
            _ => None,
        };
        let tree = function.tree().filter(|_| self.is_fragment(id));
        tree.iter().flat_map(|tree| tree.exprs.values()).filter_map(undeclared).collect()
    }

    /// Whether a function is a fragment that declares none of its variables.
    pub fn declares_nothing(&self, id: FunctionId) -> bool {
        let (undeclared, function) = (self.undeclared(id), &self.written.functions[id]);
        let is_declared =
            |expr: &Expr| matches!(expr.kind, ExprKind::Variable(it) if !undeclared.contains(&it));
        self.is_fragment(id)
            && function.tree().is_some_and(|it| !it.exprs.values().any(is_declared))
    }

    /// The places of the names that stand for any statement, such as `S1`.
    pub fn placeholders(&self) -> FxHashSet<Span> {
        let trees = self.written.functions.values().filter_map(Function::tree);
        let spans = trees.flat_map(|tree| {
            let is_placeholder = |&(id, expr): &(_, &Expr)| match expr.kind {
                // In Pascal, a bare name is a call.
                ExprKind::Call { function, .. } => {
                    let callee = &self.written.functions[function];
                    matches!(callee.body, Body::Missing)
                        && expr.span.range().len() == callee.name.len()
                }
                _ => matches!(tree.as_built_in(id), Some((Operation::Placeholder, _))),
            };
            tree.exprs.iter().filter(is_placeholder).map(|(_, expr)| expr.span)
        });
        spans.collect()
    }

    pub fn tokens(&self) -> Option<Vec<TokenRow>> {
        tokens(&self.source, &self.options, &mut Problems::default())
    }

    /// Whether the program can read standard input.
    pub fn reads_input(&self) -> bool {
        self.program().runtime.effects.contains(Effects::READS_INPUT)
    }

    /// Why the program cannot run, as the start of a sentence.
    pub fn obstacle_to_running(&self) -> Option<String> {
        let calls = self.program().functions.values().flat_map(Function::calls);
        let mut functions = calls.map(|(callee, _)| &self.program().functions[callee]);
        match functions.find(|function| matches!(function.body, Body::Missing)) {
            Some(missing) => Some(format!("The function {} is not defined", missing.name)),
            None => {
                self.program().main.is_none().then(|| "The program has no main function".into())
            }
        }
    }

    /// The heading of a function's view. A fragment without functions needs none.
    pub fn heading(&self, function: FunctionId) -> Option<&str> {
        (self.functions.len() > 1 || !self.is_fragment(function)).then(|| self.name(function))
    }

    pub fn options_for(&self, route: Route, optimise: bool) -> Options {
        Options { route: Some(route), optimise, ..self.options.clone() }
    }

    /// Lowers the program again, after `add` has brought in the routines that are to watch it run.
    pub fn lowered_with<T>(&self, add: impl FnOnce(&mut Program) -> T) -> (T, Lowered) {
        let mut program = self.written.clone();
        program.has_output = self.program().has_output;
        (add(&mut program), pipeline::lower(program, &self.source))
    }

    pub fn module(&self, options: &Options) -> Module {
        pipeline::module(self.lowered.clone(), &self.source, options)
    }
}

pub fn no_such_function<'a>(wanted: &str, names: impl Iterator<Item = &'a str> + Clone) -> Failure {
    const MOST_LISTED: usize = 20;
    let listed: Vec<_> = names.clone().take(MOST_LISTED).collect();
    Failure::usage(format!("there is no function `{wanted}`")).hint(match closest(wanted, names) {
        Some(similar) => format!("did you mean `{similar}`?"),
        None => format!("the functions include: {}", listed.join(", ")),
    })
}
