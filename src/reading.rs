//! From the bytes of a file to a checked program: which language it is in, and its front end.

use crate::base::diagnostic::{Problem, Problems};
use crate::base::source::{Source, Span};
use crate::front::tac_text::{Parsed, ReaderOptions};
use crate::front::{bril, check, jasmin, runtime, stack_text, syntax, tac_text};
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
    let mut source = Source::decode(name, bytes, options.encoding).unwrap_or_else(|reason| {
        problems.report(Problem::error(Span::NONE, reason));
        Source::new(name, "")
    });
    source.caret = options.caret;
    source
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
    !is_jasmin(source, options) && !is_three_address(source, options) && spelling() == Spelling::C
}

#[cfg(feature = "inspect")]
pub(crate) fn is_c_or_pascal(source: &Source, options: &Options) -> bool {
    !is_jasmin(source, options)
        && !is_three_address(source, options)
        && !is_java(source, options)
        && stack_layout(source, options).is_none()
}

/// Whether a source is three-address text, which Bril is too.
pub(crate) fn is_three_address(source: &Source, options: &Options) -> bool {
    match (options.language, source.extension().as_str()) {
        (Some(language), _) => matches!(language, Language::Tac | Language::Bril),
        (None, "tac" | "ir" | "i") => true,
        (None, "c" | "sy" | "cmm" | "t" | "pas" | "java" | "jas") => false,
        (None, _) => {
            !is_java(source, options)
                && stack_layout(source, options).is_none()
                && (is_bril(source, options) || tac_text::recognises(&source.text))
        }
    }
}

/// How a source is written, if it is stack code.
pub(crate) fn stack_layout(source: &Source, options: &Options) -> Option<stack_text::Layout> {
    match (options.language, source.extension().as_str()) {
        (Some(Language::Postfix), _) | (None, "postfix") => Some(stack_text::Layout::Postfix),
        (Some(Language::Stack), _) | (None, "jas") => Some(stack_text::Layout::Mnemonics),
        _ if is_told_by_content(source, options) => stack_text::recognise(source),
        _ => None,
    }
}

fn is_java(source: &Source, options: &Options) -> bool {
    let by_content = || is_told_by_content(source, options) && syntax::is_java(&source.text);
    options
        .language
        .map_or_else(|| source.extension() == "java" || by_content(), |it| it == Language::Java)
}

fn is_told_by_content(source: &Source, options: &Options) -> bool {
    const NAMED: [&str; 10] = ["c", "sy", "cmm", "t", "pas", "java", "tac", "ir", "i", "bril"];
    options.language.is_none() && !NAMED.contains(&&*source.extension())
}

pub(crate) fn is_jasmin(source: &Source, options: &Options) -> bool {
    let by_name_or_content = || source.extension() == "j" || jasmin::recognises(&source.text);
    options.language.map_or_else(by_name_or_content, |language| language == Language::Jasmin)
}

fn is_bril(source: &Source, options: &Options) -> bool {
    match options.language {
        Some(language) => language == Language::Bril,
        None => source.extension() == "bril" || bril::recognises(&source.text),
    }
}

/// The language of a text that is intermediate code or assembly, and no source program.
#[cfg(feature = "cli")]
pub(crate) fn code_language(source: &Source, options: &Options) -> Option<Language> {
    if is_jasmin(source, options) {
        return Some(Language::Jasmin);
    }
    if is_three_address(source, options) {
        return Some(if is_bril(source, options) { Language::Bril } else { Language::Tac });
    }
    stack_layout(source, options).map(|layout| match layout {
        stack_text::Layout::Postfix => Language::Postfix,
        stack_text::Layout::Mnemonics => Language::Stack,
    })
}

/// The language in which a text is a right program, if it cannot be read as any kind of code.
#[cfg(feature = "cli")]
pub(crate) fn name_of_source_language(source: &Source) -> Option<&'static str> {
    let (options, mut problems) = (Options::default(), Problems::default());
    if code_language(source, &options).is_some()
        || tac_text::parse(source, &options.reader, &mut Problems::default()).is_some()
    {
        return None;
    }
    source_program(source, &options, &mut problems);
    (!problems.has_errors()).then(|| match syntax::spelling(source) {
        _ if is_java(source, &options) => "Java",
        Spelling::C => "C",
        Spelling::Pascal => "Pascal",
    })
}

/// The spelling that the options insist on, if any.
pub(crate) fn spelling(options: &Options) -> Option<Spelling> {
    match options.language? {
        Language::C => Some(Spelling::C),
        Language::Pascal => Some(Spelling::Pascal),
        _ => None,
    }
}

/// What a command needs of three-address text. A source program always has its types.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Needs {
    /// The listing, and the typed program if the types can be inferred.
    Listing,
    /// Both. A fragment may call functions that it does not define.
    Types,
    /// Both, and every function that is called must be there.
    Running,
    /// The same, without the listing.
    Classes,
}

/// What the front end gives to the views: one of these, or both.
pub struct Programs {
    /// Three-address text as it is written.
    pub listing: Option<Program>,
    pub typed: Option<Program>,
}

/// The front end.
pub(crate) fn programs(
    source: &Source,
    options: &Options,
    needs: Needs,
    problems: &mut Problems,
) -> Option<Programs> {
    if is_jasmin(source, options) {
        let problem = Problem::error(Span::NONE, "this is Jasmin, which is bytecode already");
        problems.report(problem.hint("`show`, `compare`, `run` and `explain` take it"));
    }
    if problems.has_errors() {
        return None;
    }
    let allows_undefined_functions = matches!(needs, Needs::Listing | Needs::Types);
    let reader = ReaderOptions { allows_undefined_functions, ..options.reader.clone() };
    let (listing, typed) = if !is_three_address(source, options) {
        (None, Some(source_program(source, options, problems)))
    } else if is_bril(source, options) {
        listed_and_typed(bril::parse(source, &reader, problems), needs, problems)
    } else {
        listed_and_typed(tac_text::parse(source, &reader, problems), needs, problems)
    };
    if source.is_blank() {
        problems.report(Problem::warning(Span::NONE, "the program is empty"));
    }
    let mut programs = Programs { listing, typed };
    if options.reader.trace && !problems.has_errors() {
        programs.typed.iter_mut().for_each(runtime::trace_calls);
    }
    apply_options(programs.listing.iter_mut().chain(&mut programs.typed), options, problems);
    if let Some(typed) = programs.typed.as_ref().filter(|_| !allows_undefined_functions)
        && !problems.has_errors()
    {
        report_missing_functions(typed, problems);
    }
    (!problems.has_errors()).then_some(programs)
}

/// Typing's errors are dropped if the listing is all that is needed, and there is one.
fn listed_and_typed(
    parsed: Option<impl Parsed>,
    needs: Needs,
    problems: &mut Problems,
) -> (Option<Program>, Option<Program>) {
    let Some(parsed) = parsed else { return (None, None) };
    if needs == Needs::Classes {
        return (None, Some(parsed.typed(problems)));
    }
    let (listing, mut with_typing) = (parsed.listing(), problems.clone());
    let typed = parsed.typed(&mut with_typing);
    if with_typing.has_errors() && needs == Needs::Listing && listing.is_some() {
        return (listing, None);
    }
    *problems = with_typing;
    (listing, Some(typed))
}

/// The front end, for classes: every function that is called must be there.
pub(crate) fn runnable_program(
    source: &Source,
    options: &Options,
    problems: &mut Problems,
) -> Option<Program> {
    programs(source, options, Needs::Classes, problems)?.typed
}

/// After an error, the program is incomplete.
fn source_program(source: &Source, options: &Options, problems: &mut Problems) -> Program {
    if let Some(layout) = stack_layout(source, options) {
        return stack_text::read(source, layout, &options.reader, problems);
    }
    let is_guessed =
        options.language.is_none() && !matches!(&*source.extension(), "c" | "pas" | "t");
    if is_java(source, options) {
        return check::check_java(source, is_guessed, problems);
    }
    let program = check::check(source, spelling(options), is_guessed, problems);
    Program { checks_bounds: options.check_bounds, ..program }
}

/// `--edition`, `--live` and `--strict`.
fn apply_options<'p>(
    programs: impl IntoIterator<Item = &'p mut Program>,
    options: &Options,
    problems: &mut Problems,
) {
    for program in programs {
        program.edition = options.edition;
        if let Some(names) = options.live.as_ref().filter(|_| !problems.has_errors())
            && let Err(problem) = tac::set_live(program, names)
        {
            problems.report(problem);
        }
    }
    if options.is_strict {
        problems.make_warnings_errors();
    }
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
        for (callee, span) in caller.calls() {
            if let Some(Function { name, .. }) = missing.remove(&callee) {
                let problem =
                    Problem::error(span, format!("function `{name}` is called but never defined"));
                problems.report(problem.hint("define it to make a class; `show` works without it"));
            }
        }
    }
}
