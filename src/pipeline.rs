//! The stages, in order. The library, the command line and the views all go through here.
//!
//! ```text
//! source ─ program ─ lowering ─ (quadruples ─ -O ─ scheduling) ─ frames ─ postfix ─ -O ─ classes
//! ```

use std::fmt;

use crate::base::diagnostic::{Diagnostic, Problem, Problems};
use crate::base::source::{Encoding, Source, Span};
use crate::front::{bril, check, doubts, postfix_text, tac_text};
use crate::ir::postfix::Module;
use crate::ir::quad::Instr;
use crate::ir::tree::ExprKind;
use crate::ir::{Body, Function, FunctionId, Program, Spelling};
use crate::jvm::{self, ClassFile};
use crate::middle::tac::{self, Jumps, Pass, Passes, Scheduling};
use crate::middle::{lower, postfix};

/// What a source text is written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// The C spelling, of the textbook's second edition.
    C,
    /// The Pascal spelling, of the first edition.
    Pascal,
    /// Three-address code, in the textbook's notations or the course IR.
    Tac,
    /// Bril, as text or as JSON.
    Bril,
    /// Postfix notation, as `show postfix` prints it for a fragment of scalars.
    Postfix,
}

/// The way from the typed tree to the JVM.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Route {
    /// Straight to stack code.
    Postfix,
    /// Through three-address code, whose temporaries are then scheduled onto the stack.
    Tac,
    /// Through three-address code, with every temporary in a local.
    TacNaive,
}

/// How to compile. Start from [`Options::default`], and set what differs.
#[derive(Clone, Debug)]
pub struct Options {
    /// By default, the file name's extension decides, or else the content.
    pub language: Option<Language>,
    /// By default [`Route::Postfix`], or [`Route::Tac`] when optimising.
    pub route: Option<Route>,
    /// The command line's `-O`.
    pub optimise: bool,
    /// Checks each subscript against its own bounds, and not only against the whole array's.
    pub check_bounds: bool,
    /// The main class, as Java code names it: `Main` by default, or say `course.Sieve`.
    pub class_name: String,
    /// Whether a warning is an error.
    pub(crate) is_strict: bool,
    /// The passes of `-O`, if not its usual ones.
    pub(crate) passes: Option<Passes>,
    /// The variables that are live when a fragment ends, if not those that it assigns.
    pub(crate) live: Option<Vec<String>>,
    pub(crate) encoding: Option<Encoding>,
    pub(crate) reader: tac_text::ReaderOptions,
    pub(crate) split_threshold: usize,
}

impl Default for Options {
    fn default() -> Options {
        let jvm::AssemblerOptions { class_name, split_threshold } =
            jvm::AssemblerOptions::default();
        Options {
            language: None,
            route: None,
            optimise: false,
            check_bounds: false,
            class_name,
            is_strict: false,
            passes: None,
            live: None,
            encoding: None,
            reader: tac_text::ReaderOptions::default(),
            split_threshold,
        }
    }
}

impl Options {
    /// The route that a program takes. Three-address text is on that route from the start.
    pub(crate) fn route_of(&self, program: &Program) -> Route {
        let is_text =
            program.functions.values().any(|function| matches!(function.body, Body::Quads(_)));
        match self.route {
            None if self.optimise => Route::Tac,
            None | Some(Route::Postfix) if is_text => Route::Tac,
            route => route.unwrap_or(Route::Postfix),
        }
    }

    pub(crate) fn assembler(&self) -> jvm::AssemblerOptions {
        jvm::AssemblerOptions {
            class_name: self.class_name.replace('.', "/"),
            split_threshold: self.split_threshold,
        }
    }
}

/// A program that compiled.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Compiled {
    /// The main class comes first.
    pub classes: Vec<ClassFile>,
    /// What looks wrong, though it compiles.
    pub warnings: Vec<Diagnostic>,
}

/// A program that did not compile.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CompileError {
    /// At least one error, and any warnings, in the order of the source.
    pub diagnostics: Vec<Diagnostic>,
}

impl fmt::Display for CompileError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.diagnostics.iter().try_for_each(|diagnostic| writeln!(f, "{diagnostic}"))
    }
}

impl std::error::Error for CompileError {}

/// Compiles the contents of a source file. Nothing is read or written, and no Java is needed.
///
/// `file_name` appears in diagnostics and in the classes, and its extension names the language.
///
/// # Errors
///
/// If the program has errors, or the class name is not legal.
pub fn compile(
    file_name: &str,
    contents: impl AsRef<[u8]>,
    options: &Options,
) -> Result<Compiled, CompileError> {
    let mut problems = Problems::default();
    if let Err(reason) = jvm::check_class_name(&options.class_name) {
        problems.report(Problem::error(Span::NONE, reason));
    }
    let source = source(file_name, contents.as_ref().to_vec(), options, &mut problems);
    let classes = classes(&source, options, &mut problems);
    let diagnostics = problems.diagnostics(&source);
    match classes {
        Some(classes) => Ok(Compiled { classes, warnings: diagnostics }),
        None => Err(CompileError { diagnostics }),
    }
}

/// Decodes a file. If it cannot be a program, that is reported and the text is empty.
pub(crate) fn source(
    name: &str,
    bytes: Vec<u8>,
    options: &Options,
    problems: &mut Problems,
) -> Source {
    Source::decode(name, bytes, options.encoding).unwrap_or_else(|reason| {
        problems.report(Problem::error(Span::NONE, reason));
        Source::new(name, "")
    })
}

/// Adds the files that a C source includes. `load` gives the contents of a file, if it can.
#[cfg(feature = "cli")]
pub(crate) fn include_files(
    source: &mut Source,
    options: &Options,
    load: impl Fn(&std::path::Path) -> Option<Vec<u8>>,
) {
    if is_c(source, options) {
        let decode = |path: &std::path::Path| {
            Source::decode(&path.to_string_lossy(), load(path)?, options.encoding).ok()
        };
        crate::front::syntax::add_includes(source, decode);
    }
}

#[cfg(feature = "cli")]
pub(crate) fn is_c(source: &Source, options: &Options) -> bool {
    let spelling = || spelling(options).unwrap_or_else(|| crate::front::syntax::spelling(source));
    !is_three_address(source, options) && spelling() == Spelling::C
}

/// All the stages. There are classes unless there are errors.
pub(crate) fn classes(
    source: &Source,
    options: &Options,
    problems: &mut Problems,
) -> Option<Vec<ClassFile>> {
    let program = runnable_program(source, options, problems)?;
    Some(jvm::assemble(module(program, source, options), &options.assembler()))
}

/// Whether a source is three-address text, which Bril is too.
pub(crate) fn is_three_address(source: &Source, options: &Options) -> bool {
    match (options.language, source.extension().as_str()) {
        (Some(language), _) => matches!(language, Language::Tac | Language::Bril),
        (None, "tac" | "ir" | "i") => true,
        (None, "c" | "sy" | "cmm" | "t" | "pas") => false,
        (None, _) => is_bril(source, options) || tac_text::recognises(&source.text),
    }
}

pub(crate) fn is_postfix(source: &Source, options: &Options) -> bool {
    options.language.map_or_else(|| source.extension() == "postfix", |it| it == Language::Postfix)
}

fn is_bril(source: &Source, options: &Options) -> bool {
    match options.language {
        Some(language) => language == Language::Bril,
        None => source.extension() == "bril" || bril::recognises(&source.text),
    }
}

/// The spelling that the options insist on, if any.
pub(crate) fn spelling(options: &Options) -> Option<Spelling> {
    match options.language? {
        Language::C => Some(Spelling::C),
        Language::Pascal => Some(Spelling::Pascal),
        Language::Tac | Language::Bril | Language::Postfix => None,
    }
}

/// The front end, for views: a fragment may call functions that it does not define.
pub(crate) fn program(
    source: &Source,
    options: &Options,
    problems: &mut Problems,
) -> Option<Program> {
    let reader = tac_text::ReaderOptions {
        allows_undefined_functions: true,
        keeps_written_code: true,
        ..options.reader.clone()
    };
    front_end(source, &Options { reader, ..options.clone() }, problems)
}

/// The front end, for classes: every function that is called must be there.
pub(crate) fn runnable_program(
    source: &Source,
    options: &Options,
    problems: &mut Problems,
) -> Option<Program> {
    let program = front_end(source, options, problems)?;
    report_missing_functions(&program, problems);
    (!problems.has_errors()).then_some(program)
}

fn front_end(source: &Source, options: &Options, problems: &mut Problems) -> Option<Program> {
    if problems.has_errors() {
        return None;
    }
    let mut program = if is_three_address(source, options) {
        let read = if is_bril(source, options) { bril::read } else { tac_text::read };
        read(source, &options.reader, problems)
    } else if is_postfix(source, options) {
        postfix_text::read(source, problems)
    } else {
        let program = check::check(source, spelling(options), options.check_bounds, problems);
        if !problems.has_errors() {
            let is_guessed =
                options.language.is_none() && !matches!(&*source.extension(), "c" | "pas" | "t");
            doubts::report(&program, source, is_guessed, problems);
        }
        program
    };
    if let Some(names) = options.live.as_ref().filter(|_| !problems.has_errors())
        && let Err(problem) = tac::set_live(&mut program, names)
    {
        problems.report(problem);
    }
    if options.is_strict {
        problems.make_warnings_errors();
    }
    (!problems.has_errors()).then_some(program)
}

/// Three-address code for the user's functions, optimised if the options say so.
pub(crate) fn quadruples(program: &mut Program, jumps: Jumps, options: &Options) {
    lower::lower(program);
    tac::generate(program, jumps);
    if options.optimise {
        tac::optimise(program, options.passes);
    }
}

/// From a checked program to postfix code, by the options' route.
pub(crate) fn module(mut program: Program, source: &Source, options: &Options) -> Module {
    lower::lower(&mut program);
    let scheduling = match options.route_of(&program) {
        Route::Postfix => None,
        Route::Tac => Some(Scheduling::Stack),
        Route::TacNaive => Some(Scheduling::Naive),
    };
    // What follows puts other names in the place of some arrays'.
    lower::array_names::record(&mut program, &source.lines);
    lower::parallel_arrays::lower(&mut program);
    match scheduling {
        Some(it) if options.optimise => tac::optimised_round_trip(&mut program, options.passes, it),
        Some(it) => tac::round_trip(&mut program, it),
        None => {}
    }
    let mut module = postfix_code(program, source);
    if options.optimise && options.passes.is_none_or(|passes| passes.has(Pass::Stack)) {
        postfix::optimise::optimise(&mut module);
    }
    module
}

/// Postfix code for a program that has been through quadruples already.
pub(crate) fn translate(mut program: Program, source: &Source) -> Module {
    lower::array_names::record(&mut program, &source.lines);
    postfix_code(program, source)
}

/// From trees to postfix code. The routines that were brought in last may still be as written.
fn postfix_code(mut program: Program, source: &Source) -> Module {
    lower::lower(&mut program);
    lower::frames::lower(&mut program);
    postfix::add_general_copies(&mut program);
    let synchronized = lower::callers::lower(&mut program);
    crate::front::runtime::name_files(&mut program, source);
    lower::lower(&mut program);
    Module { synchronized, ..postfix::translate(program, source) }
}

/// Reports the first call of each function that has no body.
fn report_missing_functions(program: &Program, problems: &mut Problems) {
    let is_missing =
        |(_, function): &(FunctionId, &Function)| matches!(function.body, Body::Missing);
    let mut missing: rustc_hash::FxHashMap<_, _> =
        program.functions.iter().filter(is_missing).collect();
    for caller in program.functions.values() {
        if missing.is_empty() {
            return;
        }
        for (callee, span) in calls(caller) {
            if let Some(Function { name, .. }) = missing.remove(&callee) {
                let problem =
                    Problem::error(span, format!("function `{name}` is called but never defined"));
                problems.report(problem.hint("define it to make a class; `show` works without it"));
            }
        }
    }
}

pub(crate) fn calls(function: &Function) -> Vec<(FunctionId, Span)> {
    match &function.body {
        Body::Written(tree) | Body::Tree(tree) => (tree.exprs.values())
            .filter_map(|expr| match expr.kind {
                ExprKind::Call { function, .. } => Some((function, expr.span)),
                _ => None,
            })
            .collect(),
        Body::Quads(code) => (code.iter())
            .filter_map(|quad| match quad.instr {
                Instr::Call { function, .. } => Some((function, quad.span)),
                _ => None,
            })
            .collect(),
        Body::Java(_) | Body::Missing => Vec::new(),
    }
}
