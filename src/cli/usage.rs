//! Parses the command line, and explains the slips that people make on it.

use std::ffi::OsString;
use std::io::Write;
use std::path::Path;

use clap::error::{ContextKind, ErrorKind};
use clap::{CommandFactory, Parser};

use super::input::{is_program, similar_file};
use super::output::stdout_failure;
use super::{CommandLine, Failure, help};
use crate::base::diagnostic::printable;

pub fn parse() -> Result<CommandLine, Failure> {
    let arguments: Vec<OsString> = std::env::args_os().collect();
    CommandLine::try_parse_from(&arguments).map_err(|error| {
        let words: Vec<_> = arguments.iter().skip(1).map(|word| word.to_string_lossy()).collect();
        let words: Vec<&str> = words.iter().map(|word| word.as_ref()).collect();
        explain(&error, &words)
    })
}

fn explain(error: &clap::Error, words: &[&str]) -> Failure {
    let done = |()| Failure::silent(0);
    match error.kind() {
        ErrorKind::DisplayVersion => return error.print().map_or_else(stdout_failure, done),
        // To clap, the view in `help show tac` is an unknown command.
        kind if kind == ErrorKind::DisplayHelp || words.starts_with(&["help", "show"]) => {
            let written = write!(anstream::stdout(), "{}", help::page(words).ansi());
            return written.map_or_else(stdout_failure, done);
        }
        ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand => {
            let _ = write!(anstream::stderr(), "{}", help::page(words).ansi());
            return Failure::silent(error.exit_code() as u8);
        }
        _ => {}
    }
    if let Some(slip) = slip(error, words) {
        return slip;
    }
    // clap quotes arguments as they are, control characters and all.
    if words.iter().any(|word| printable(word) != *word) {
        return Failure::usage(error.render().to_string().trim_start_matches("error: ").trim_end());
    }
    // With standard error gone, the exit status still tells.
    let _ = error.print();
    Failure::silent(error.exit_code() as u8)
}

/// A better message than clap's for a word that it has no place for.
fn slip(error: &clap::Error, words: &[&str]) -> Option<Failure> {
    let extra = extra_word(error, words)?;
    let first = *words.first()?;
    if !is_command(first) {
        if let Some(command) = words.iter().find(|word| is_command(word)) {
            return Some(misplaced_command(command));
        }
        if let Some(failure) = mistyped_command(Path::new(first)) {
            return Some(failure);
        }
    }
    let level = words.iter().find(|word| word.strip_prefix("-O").is_some_and(|it| !it.is_empty()));
    let (extra, hint) = match (extra.as_str(), level) {
        (_, Some(&level)) => (level, "`-O` has no levels".into()),
        ("-o", _) if !is_command(first) => {
            ("-o", "`-d DIR`, `--class NAME` and `--jar FILE` say what is written where".into())
        }
        ("-c", _) if words.contains(&"-cp") => ("-cp", "write `--class-path`".into()),
        (flag, _) if flag.starts_with('-') => return None,
        (file, _) if is_program(Path::new(file)) => (file, super::input::ONE_FILE.into()),
        (value, _) if first == "run" => {
            (value, format!("put `--` before the program's arguments: tac2jvm run ... -- {value}"))
        }
        (word, _) => (word, "`--help` shows the usage".into()),
    };
    Some(Failure::usage(format!("unexpected argument `{extra}`")).hint(hint))
}

fn extra_word(error: &clap::Error, words: &[&str]) -> Option<String> {
    let named = match error.kind() {
        ErrorKind::UnknownArgument => error.get(ContextKind::InvalidArg),
        ErrorKind::ValueValidation
            if error
                .get(ContextKind::InvalidArg)?
                .to_string()
                .contains(super::input::MORE_FILES) =>
        {
            error.get(ContextKind::InvalidValue)
        }
        _ => error.get(ContextKind::InvalidSubcommand),
    };
    // Beside `-e TEXT`, clap takes a starting value for FILE, and does not say which word it was.
    let starting_value = || {
        let pairs = words.array_windows().filter(|[before, _]| *before != "-e");
        let mut values = pairs.map(|[_, word]| word).filter(|word| !word.starts_with('-'));
        let is_conflict = error.kind() == ErrorKind::ArgumentConflict && words.contains(&"-e");
        values.find(|word| is_conflict && word.contains('=')).map(ToString::to_string)
    };
    named.map(ToString::to_string).or_else(starting_value)
}

fn is_command(word: &str) -> bool {
    CommandLine::command().find_subcommand(word).is_some()
}

/// The message for a bare word that is neither a file nor close to the name of one.
pub fn mistyped_command(first: &Path) -> Option<Failure> {
    let word = first.to_str()?;
    let is_bare =
        word.split('-').all(|part| part.chars().all(char::is_alphabetic) && !part.is_empty());
    (is_bare && !first.exists() && similar_file(first).is_none()).then(|| unknown_command(word))
}

fn misplaced_command(command: &str) -> Failure {
    Failure::usage(format!("the command `{command}` must come first"))
        .hint(format!("tac2jvm {command} [OPTIONS] ..."))
}

fn unknown_command(word: &str) -> Failure {
    if is_command(word) {
        return misplaced_command(word);
    }
    let mut line = CommandLine::command();
    line.build();
    let names = || line.get_subcommands().map(|command| command.get_name());
    let show = line.find_subcommand("show").into_iter().flat_map(|show| show.get_positionals());
    let is_view =
        show.flat_map(|view| view.get_possible_values()).any(|view| view.matches(word, true));
    let edits = |name: &&str| strsim::osa_distance(&word.to_lowercase(), name);
    let hint = match names().min_by_key(edits).filter(|name| edits(name) <= name.len() / 3) {
        _ if is_view => format!("did you mean `tac2jvm show {word}`?"),
        Some(name) => format!("did you mean `tac2jvm {name}`?"),
        None => format!(
            "`tac2jvm FILE` compiles, and the commands are {}",
            names().collect::<Vec<_>>().join(", ")
        ),
    };
    Failure::usage(format!("there is no command or file `{word}`")).hint(hint)
}
