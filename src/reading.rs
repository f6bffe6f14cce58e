//! From the bytes of a file to a checked program: which language it is in, and its front end.

use crate::base::diagnostic::{Problem, Problems};
use crate::base::source::{Source, Span};
use crate::front::{bril, check, doubts, postfix_text, tac_text};
use crate::ir::quad::Instr;
use crate::ir::tree::ExprKind;
use crate::ir::{Body, Function, FunctionId, Program, Spelling};
use crate::middle::tac;
use crate::options::{Language, Options};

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
