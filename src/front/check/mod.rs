//! From a syntax tree to the typed tree: names are resolved, types checked, conversions made.
//!
//! The checker keeps the program as it was written. It translates nothing, and never calls the
//! runtime: that is left to `middle::lower`.
//!
//! One walk serves both spellings and their fragments. Where they differ it follows the named
//! [`Rules`], or calls one of the [`Handlers`] in `c/` and `pascal/`.

mod c;
mod call;
mod constant;
mod expression;
mod fragment;
mod function;
mod function_value;
mod initializer;
mod java;
mod jump;
mod leaves;
mod name;
mod operator;
mod overlap;
mod pascal;
mod place;
mod scope;
mod statement;
mod switch;
mod types;

use cranelift_entity::SecondaryMap;
use function::{Heading, OpenBody};
use rustc_hash::{FxHashMap, FxHashSet};
use scope::{Entity, Scopes};

use crate::base::diagnostic::{Problem, Problems, clipped};
use crate::base::source::{Source, Span};
use crate::front::builtins::Library;
use crate::front::doubts;
use crate::front::syntax::ast::{self, Declaration, ExpressionId, Identifier, TypeExpressionId};
use crate::front::syntax::{self, Ast, Name};
use crate::front::typing::{Rules, Typer, Typing};
use crate::ir::tree::ExprId;
use crate::ir::{FunctionId, GlobalId, Program, RecordId, Spelling, Tree, TypeId};

/// What a name of the runtime stands for.
#[derive(Clone, Copy, Debug)]
pub enum RuntimeName {
    Function(FunctionId),
    Global(GlobalId),
}

/// Brings in the part of the runtime that has this name.
type Resolver<'a> = &'a dyn Fn(&mut Program, &str) -> Option<RuntimeName>;

/// The constructs that each spelling checks in its own way.
struct Handlers {
    rules: fn(&Source) -> Rules,
    library: Library,
    program: fn(&mut Checker),
    declaration: fn(&mut Checker, &Declaration, Span),
    /// Gives the function if it has a body to be checked.
    declare_function: fn(&mut Checker, &ast::FunctionDeclaration) -> Option<FunctionId>,
    define_function: fn(&mut Checker, FunctionId, &ast::FunctionDeclaration),
    ty: fn(&mut Checker, TypeExpressionId) -> TypeId,
    basic_type: fn(&mut Checker, Name) -> Option<BasicType>,
    /// A statement that is an expression.
    simple_statement: fn(&mut Checker, ExpressionId, Span),
    return_statement: fn(&mut Checker, Option<ExpressionId>, Span),
    /// Whether a name is that of a built-in which the library does not list.
    is_special_form: fn(&str) -> bool,
    call_built_in: fn(&mut Checker, &str, &[ExpressionId], Span) -> ExprId,
    /// How to declare an array of this name and rank, for a hint.
    array_declaration: fn(&str, usize) -> String,
}

/// A predeclared type, or the feature for which it is refused.
type BasicType = Result<TypeId, &'static str>;

fn handlers(ast: &Ast) -> &'static Handlers {
    match ast.spelling {
        Spelling::C if ast.is_java => &java::HANDLERS,
        Spelling::C => &c::HANDLERS,
        Spelling::Pascal => &pascal::HANDLERS,
    }
}

struct Checker<'a> {
    ast: &'a Ast<'a>,
    handlers: &'static Handlers,
    build: Typer<'a>,
    /// Set while a piece of the runtime is checked.
    runtime: Option<Resolver<'a>>,
    known: Knowledge,
    /// What the names that were never declared have come to mean.
    undeclared: FxHashMap<Name, (Entity, Span)>,
    /// In C, the definitions of functions, which a call may need before they are reached.
    definitions: FxHashMap<Name, &'a ast::FunctionDeclaration>,
    /// The function being checked.
    body: OpenBody,
    /// Several names can share one type expression, which must define its types only once.
    resolved: SecondaryMap<TypeExpressionId, Option<TypeId>>,
    /// Set within `sizeof` and constant expressions, whose code never runs.
    is_unevaluated: bool,
    /// Kept only when a view asks.
    findings: Option<Vec<Finding>>,
    refused: FxHashSet<&'static str>,
    pascal: pascal::PascalState,
    fragment: fragment::FragmentState<'a>,
}

/// What the declarations so far have established. It refers to no syntax tree.
#[derive(Default)]
struct Knowledge {
    scopes: Scopes<Entity>,
    headings: SecondaryMap<FunctionId, Heading>,
    field_positions: FxHashMap<(RecordId, Name), u32>,
    /// The code that gives static storage the values that `Global::data` cannot hold.
    initializer: Tree,
    /// The compound literals within the starting value of a global, which still lack their own.
    waiting_literals: Vec<(GlobalId, Vec<leaves::Leaf>)>,
    /// An empty tree whose arenas have grown already, in which the next function is built.
    workbench: Tree,
    c: c::CState,
}

/// Parses and checks a source. The program is whole only if no error is reported. `is_guessed` is
/// for [`doubts::report`].
pub fn check(
    source: &Source,
    spelling: Option<Spelling>,
    is_guessed: bool,
    problems: &mut Problems,
) -> Program {
    let spelling = spelling.unwrap_or_else(|| syntax::spelling(source));
    overlap::check_while_parsing(source, spelling, problems).unwrap_or_else(|| {
        check_in_order(&syntax::parse(source, Some(spelling), problems), is_guessed, problems)
    })
}

/// The same for static methods in Java.
pub fn check_java(source: &Source, is_guessed: bool, problems: &mut Problems) -> Program {
    check_in_order(&syntax::parse_java(source, problems), is_guessed, problems)
}

/// The type that the checker found for an expression of the source.
#[cfg_attr(not(feature = "inspect"), expect(dead_code))]
pub struct Finding {
    pub span: Span,
    pub ty: TypeId,
}

/// Checks a source again, and tells the type of each expression, even of one with an error.
#[cfg(feature = "inspect")]
pub fn findings(
    source: &Source,
    spelling: Option<Spelling>,
    problems: &mut Problems,
) -> (Program, Vec<Finding>) {
    check_noting(&syntax::parse(source, spelling, problems), Some(Vec::new()), problems)
}

/// Checks a syntax tree, even one with errors.
fn check_in_order(ast: &Ast, is_guessed: bool, problems: &mut Problems) -> Program {
    let (program, _) = check_noting(ast, None, problems);
    if !problems.has_errors() {
        doubts::report(&program, program.functions.keys(), ast.source, is_guessed, problems);
    }
    program
}

fn check_noting(
    ast: &Ast,
    findings: Option<Vec<Finding>>,
    problems: &mut Problems,
) -> (Program, Vec<Finding>) {
    let mut program = Program::new(ast.spelling);
    program.directives = ast.switches.directives.clone();
    let mut checker = Checker::new(ast, &mut program, problems);
    checker.findings = findings;
    checker.build.program.pointers_are_arrays = checker.rules().pointers_are_arrays;
    if ast.is_fragment {
        checker.fragment()
    } else {
        (checker.handlers.program)(&mut checker)
    }
    let findings = checker.findings.take().unwrap_or_default();
    checker.finish();
    (program, findings)
}

/// Adds one declaration of the runtime's C to a program. `resolve` gives its other names.
pub fn runtime(program: &mut Program, text: &str, resolve: Resolver) {
    let source = Source::new("runtime", text);
    let mut problems = Problems::default();
    let ast = syntax::parse_support(&source, &mut problems);
    let mut checker = Checker::new(&ast, program, &mut problems);
    (checker.runtime, checker.build.context.rules) = (Some(resolve), Rules::RUNTIME);
    checker.statements(&ast.top);
    if let Some(diagnostic) = problems.diagnostics(&source).first() {
        panic!("the runtime does not compile:\n{diagnostic}");
    }
}

impl<'a> Checker<'a> {
    fn new(ast: &'a Ast, program: &'a mut Program, problems: &'a mut Problems) -> Self {
        let handlers = handlers(ast);
        Checker {
            ast,
            handlers,
            build: Typer::new(program, Typing::new((handlers.rules)(ast.source), problems)),
            runtime: None,
            known: Knowledge::default(),
            undeclared: FxHashMap::default(),
            definitions: FxHashMap::default(),
            body: OpenBody::default(),
            resolved: SecondaryMap::new(),
            is_unevaluated: false,
            findings: None,
            refused: FxHashSet::default(),
            pascal: Default::default(),
            fragment: Default::default(),
        }
    }

    /// The checks that need the whole program.
    fn finish(mut self) {
        self.build.program.points_past_the_end = self.rules().has_pointer_arithmetic;
        self.finish_linking();
        self.finish_procedures();
        self.finish_initializer();
        let Typing { void_pointers, problems, .. } = self.build.context;
        for span in void_pointers.reinterpretations() {
            let problem = Problem::unsupported(span, "reading memory as another type");
            problems.report(problem.label("no pointer of this type is ever made a `void *`"));
        }
    }

    #[inline]
    fn rules(&self) -> &Rules {
        self.build.rules()
    }

    fn report(&mut self, problem: Problem) {
        self.build.report(problem);
    }

    /// Refuses a feature by its name, where it is first used.
    fn refuse(&mut self, span: Span, feature: &'static str) {
        if self.refused.insert(feature) {
            self.report(Problem::unsupported(span, feature));
        }
    }

    /// A name as its author wrote it.
    fn written(&self, identifier: Identifier) -> &'a str {
        let ast = self.ast;
        if self.rules().names_ignore_case {
            &ast.source.text[identifier.span.range()]
        } else {
            // Java's methods are marked with brackets.
            ast[identifier.name].trim_end_matches("()")
        }
    }

    /// A name as a message quotes it.
    fn quoted(&self, identifier: Identifier) -> String {
        format!("`{}`", clipped(self.written(identifier)))
    }
}
