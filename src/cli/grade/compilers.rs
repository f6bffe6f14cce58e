//! The compilers to grade, from the command line and from files.

use std::path::{Path, PathBuf};
use std::str::FromStr;

use crate::base::Failure;
use crate::base::source::Source;
use crate::cli::input::RawInput;

const EXAMPLE: &str = "write NAME=COMMAND, as in `team-a=team-a/compile {}`";

#[derive(Debug, clap::Args)]
pub struct CompilerFlags {
    /// Grade a compiler: the shell runs COMMAND, unconfined, with {} for the path of each test, and
    /// what it prints is run. Give this once for each student
    #[arg(long = "compiler", value_name = "NAME=COMMAND", help_heading = "Compilers")]
    given: Vec<String>,
    /// Read compilers from a file, which has one NAME=COMMAND on each line
    #[arg(long = "compilers", value_name = "FILE", help_heading = "Compilers")]
    files: Vec<PathBuf>,
}

pub struct Compiler {
    pub name: String,
    pub command: String,
}

impl FromStr for Compiler {
    type Err = &'static str;

    /// A name may start with `=`, and a command may have any number of them.
    fn from_str(text: &str) -> Result<Compiler, &'static str> {
        let text = text.trim();
        let separator = text.match_indices('=').map(|(at, _)| at).find(|&at| at > 0);
        let parts = separator.map(|at| (text[..at].trim_end(), text[at + 1..].trim_start()));
        // Such a name is the start of a command, which has an `=` in some flag.
        let is_command = |name: &str| name.contains("{}") || name.contains(" --");
        match parts.filter(|(name, _)| !is_command(name)) {
            None => Err("this compiler has no name"),
            Some((_, "")) => Err("this compiler has no command"),
            Some((name, command)) => Ok(Compiler { name: name.into(), command: command.into() }),
        }
    }
}

impl CompilerFlags {
    pub fn compilers(&self) -> Result<Vec<Compiler>, Failure> {
        let mut entries: Vec<_> = self.given.iter().map(|it| Entry::of_flag(it)).collect();
        for file in &self.files {
            entries.extend(Entry::all_in(file)?);
        }
        let mut compilers = Vec::<Compiler>::new();
        for Entry { place, text } in &entries {
            let compiler: Compiler = text
                .parse()
                .map_err(|why| Failure::usage(format!("{place}: {why}")).hint(EXAMPLE))?;
            if let Some(first) = compilers.iter().position(|it| it.name == compiler.name) {
                let message = format!("{place}: the name `{}` is given twice", compiler.name);
                return Err(Failure::usage(message).hint(format!("see {}", entries[first].place)));
            }
            compilers.push(compiler);
        }
        Ok(compilers)
    }
}

/// A `NAME=COMMAND`, and where the user wrote it.
struct Entry {
    place: String,
    text: String,
}

impl Entry {
    fn of_flag(text: &str) -> Entry {
        Entry { place: format!("--compiler '{text}'"), text: text.to_owned() }
    }

    fn all_in(file: &Path) -> Result<Vec<Entry>, Failure> {
        let RawInput { name, bytes } = RawInput::read(file)?;
        let source =
            Source::decode(&name, bytes, None).map_err(|it| Failure::io("read", file, it))?;
        let entries: Vec<_> = (1..)
            .zip(source.text.lines().map(str::trim))
            .filter(|(_, line)| !line.is_empty() && !line.starts_with('#'))
            .map(|(number, line)| Entry { place: format!("{name}:{number}"), text: line.into() })
            .collect();
        if entries.is_empty() {
            return Err(Failure::usage(format!("{name} lists no compiler")).hint(EXAMPLE));
        }
        Ok(entries)
    }
}
