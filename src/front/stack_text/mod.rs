//! Stack code as a source language: postfix notation, and the mnemonics of several stack machines.
//!
//! ```text
//! a b + c *          ─ postfix ───┐
//! iload_1, PUSH a... ─ mnemonics ─┴─ words ─ machine ─ terms ─ infer ─ build ─ typed tree
//! ```
//!
//! Every notation is read into the same [`word`]s. The [`machine`] runs those on a stack of
//! expressions in place of values, which leaves statements. [`infer`] finds their types, and
//! [`build`] makes a fragment of them. From there on, stack code is a program like any other.

mod build;
mod callee;
mod functions;
mod given;
mod infer;
mod machine;
mod mnemonics;
mod postfix;
mod terms;
mod word;

use word::{Instruction, Listing, Read, Word};
#[cfg(feature = "inspect")]
pub use {
    mnemonics::tables::{ABSTRACT, Meaning, P_CODE, Table, ZERO_ADDRESS},
    word::Operator,
};

use crate::base::diagnostic::Problems;
use crate::base::source::Source;
use crate::front::tac_text::{Answer, ReaderOptions};
use crate::ir::Program;

/// The two ways to write stack code.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    /// `a b +`
    Postfix,
    /// `PUSH a`, `iload_1`, `lod a`...
    Mnemonics,
}

/// The layout of a text, if its content shows that it is stack code.
pub fn recognise(source: &Source) -> Option<Layout> {
    // Infix text never passes: its operators come before their second operands.
    let runs = || {
        let ignored = &mut Problems::default();
        let listing = postfix::read(source, ignored).ok()?;
        machine::run(&listing, &ReaderOptions::default(), ignored).ok()
    };
    let is_postfix = postfix::looks_like_postfix(&source.text) && runs().is_some();
    // A few lines of postfix, such as `goto L2`, are mnemonics too.
    let is_whole = || mnemonics::read(&source.text, &mut Problems::default()).is_ok();
    if mnemonics::recognises(&source.text) && (!is_postfix || is_whole()) {
        return Some(Layout::Mnemonics);
    }
    is_postfix.then_some(Layout::Postfix)
}

/// After an error, the program is empty.
pub fn read(
    source: &Source,
    layout: Layout,
    options: &ReaderOptions,
    problems: &mut Problems,
) -> Program {
    let listing = listing(source, layout, options, problems);
    let program = listing.and_then(|listing| program(&listing, source, options, problems));
    program.unwrap_or_else(|problem| {
        problems.report(*problem);
        Program::default()
    })
}

/// Whether a text in mnemonics has the JVM's, and not those of a textbook's machine.
pub fn is_for_jvm(source: &Source) -> bool {
    mnemonics::machine(&source.text) == word::Machine::Jvm
}

/// Reads the answer to the exercise that `options` has the declarations of.
pub fn read_answer(
    source: &Source,
    layout: Layout,
    options: &ReaderOptions,
    problems: &mut Problems,
) -> Option<Answer> {
    let answer = listing(source, layout, options, problems).and_then(|listing| {
        let is_instruction =
            |it: &&Instruction| !it.span.is_none() && !matches!(it.word, Word::Label(_));
        let instructions =
            listing.units.iter().flat_map(|it| &it.code).filter(is_instruction).count();
        Ok(Answer {
            program: program(&listing, source, options, problems)?,
            instructions,
            are_triples: false,
        })
    });
    answer.map_err(|problem| problems.report(*problem)).ok()
}

fn listing<'a>(
    source: &'a Source,
    layout: Layout,
    options: &'a ReaderOptions,
    problems: &mut Problems,
) -> Read<Listing<'a>> {
    let mut listing = match layout {
        Layout::Postfix => postfix::read(source, problems),
        Layout::Mnemonics => mnemonics::read(&source.text, problems),
    }?;
    if let Some(given) = &options.given {
        given::apply(&mut listing, given, (0..source.text.len()).into())?;
    } else {
        functions::share_variables(&mut listing.units);
        listing.choose_entry();
    }
    Ok(listing)
}

fn program(
    listing: &Listing,
    source: &Source,
    options: &ReaderOptions,
    problems: &mut Problems,
) -> Read<Program> {
    let code = machine::run(listing, options, problems)?;
    build::program(listing, &code, source, options, problems)
}
