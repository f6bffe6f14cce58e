//! The commands that compile one program: `tac2jvm FILE`, `check` and `run`.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::builder::{PathBufValueParser, TypedValueParser};

use super::output::{Batch, print};
use super::{Failure, Input, TranslationFlags, jar, usage};
use crate::host::{Child, Java, Scratch, file_name};
use crate::jvm::ClassFile;
use crate::reading;

#[derive(Debug, clap::Args)]
pub struct CompileArguments {
    /// Where the classes go [default: the current folder]
    #[arg(short = 'd', value_name = "DIR")]
    destination: Option<PathBuf>,
    /// The name of the main class, with or without a package
    #[arg(long, value_name = "NAME", default_value = "Main", value_parser = class_name)]
    class: String,
    /// Write a runnable jar, and loose classes only if -d is given too
    #[arg(long, value_name = "FILE", value_parser = PathBufValueParser::new().try_map(jar_path))]
    jar: Option<PathBuf>,
    /// Set by `test`, which is told on standard output how much of this the program may use
    #[arg(long, value_name = "BYTES", hide = true)]
    most_stack: Option<usize>,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    translation: TranslationFlags,
}

#[derive(Debug, clap::Args)]
pub struct RunArguments {
    /// Count the instructions that three-address text executes, on standard error
    #[arg(long)]
    count: bool,
    /// Print each instruction that three-address text executes, on standard error
    #[arg(long)]
    trace: bool,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    translation: TranslationFlags,
    /// For the program; a fragment takes starting values, such as b=3 or a=1,2,3
    #[arg(last = true, value_name = "ARGS")]
    arguments: Vec<OsString>,
}

fn class_name(name: &str) -> Result<String, String> {
    crate::jvm::check_class_name(name).map(|()| name.to_owned())
}

fn jar_path(path: PathBuf) -> Result<PathBuf, &'static str> {
    if path == *"-" { Err("a jar is binary, and needs a file of its own") } else { Ok(path) }
}

pub fn compile(arguments: &CompileArguments) -> Result<(), Failure> {
    let input = &arguments.input;
    let mut loaded = input
        .load()
        .map_err(|failure| input.path().and_then(usage::mistyped_command).unwrap_or(failure))?;
    arguments.translation.apply(&mut loaded.options);
    loaded.options.class_name.clone_from(&arguments.class);
    loaded.options.most_stack_bytes =
        arguments.most_stack.unwrap_or(loaded.options.most_stack_bytes);
    let classes = loaded.classes()?;
    if arguments.most_stack.is_some() {
        print(classes[0].stack_bytes.to_string())?;
    }

    let mut batch = Batch::sparing(input);
    if let Some(path) = &arguments.jar {
        let jar = jar::pack(&arguments.class, &classes);
        batch.add(path, &jar.map_err(|error| Failure::io("write", path, error))?)?;
    }
    if arguments.jar.is_none() || arguments.destination.is_some() {
        add_classes(
            &mut batch,
            arguments.destination.as_deref().unwrap_or(Path::new("")),
            &classes,
        )?;
    }
    batch.commit()
}

/// The main class goes last, so that it never names a class that is not there yet.
fn add_classes(batch: &mut Batch, folder: &Path, classes: &[ClassFile]) -> Result<(), Failure> {
    classes
        .iter()
        .rev()
        .try_for_each(|class| batch.add(&folder.join(file_name(class)), &class.bytes))
}

pub fn check(input: &Input) -> Result<(), Failure> {
    input.load()?.stage(reading::runnable_program).map(std::mem::forget)
}

pub fn run(arguments: &RunArguments) -> Result<(), Failure> {
    let mut loaded = arguments.input.load()?;
    arguments.translation.apply(&mut loaded.options);
    loaded.options.reader.count = arguments.count;
    loaded.options.reader.trace = arguments.trace;
    let is_observed = arguments.count || arguments.trace;
    if is_observed && !reading::is_three_address(&loaded.source, &loaded.options) {
        let hint =
            "for a source program, `tac2jvm compare --run` counts and `tac2jvm explain` steps";
        return Err(Failure::usage("--count and --trace are for three-address text").hint(hint));
    }
    let classes = loaded.classes()?;

    let java = Java::find()?;
    let folder = Scratch::new()?;
    let mut command = java.install(&classes, &folder, &arguments.arguments, None)?;
    let status = Child::spawn(&mut command).and_then(|jvm| jvm.wait());
    let status =
        status.map_err(|error| Failure::io("run", Path::new(command.get_program()), error))?;
    match status.code() {
        Some(0) => Ok(()),
        Some(code) => Err(Failure::silent(code as u8)),
        None => Err(Failure::usage(format!("java was killed ({status})"))),
    }
}
