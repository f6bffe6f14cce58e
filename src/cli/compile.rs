//! The commands that compile one program: `tac2jvm FILE`, `check` and `run`.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::builder::{PathBufValueParser, TypedValueParser};

use super::grade::WorkerFlags;
use super::input::{Loaded, RawInput};
use super::jasmin::{self, Purpose};
use super::output::Batch;
use super::{Failure, Input, TranslationFlags, data_files, interpret, jar, usage};
use crate::base::diagnostic::Problem;
use crate::base::source::Span;
use crate::host::{Child, Extent, Java, Scratch, file_name};
use crate::inspect::instrument::bytecode::{Probes, Trace};
use crate::jvm::ClassFile;
use crate::{assembly, reading};

#[derive(Debug, clap::Args)]
pub struct CompileArguments {
    /// Where the classes go [default: the current folder]
    #[arg(short = 'd', value_name = "DIR")]
    destination: Option<PathBuf>,
    /// The name of the main class, with or without a package [default: Main]
    #[arg(long, value_name = "NAME", value_parser = class_name)]
    class: Option<String>,
    /// Write a runnable jar, and loose classes only if -d is given too
    #[arg(long, value_name = "FILE", value_parser = PathBufValueParser::new().try_map(jar_path))]
    jar: Option<PathBuf>,
    #[command(flatten)]
    worker: WorkerFlags,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    translation: TranslationFlags,
}

#[derive(Debug, clap::Args)]
pub struct RunArguments {
    /// Count the instructions that three-address text, stack code or Jasmin executes, on standard error
    #[arg(long)]
    count: bool,
    /// Print the first 100,000 of those instructions, each with its value or with the stack after it
    #[arg(long)]
    trace: bool,
    /// Run on the built-in interpreter, which needs no Java and keeps files in memory
    #[arg(long)]
    interpret: bool,
    /// Stop the interpreter after so many of the JVM's instructions
    #[arg(long, value_name = "N", requires = "interpret", default_value_t = interpret::MOST_INSTRUCTIONS)]
    max_instructions: u64,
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
    let Product { classes, main_class, libraries } = product(arguments)?;
    let mut batch = Batch::sparing(input);
    if let Some(path) = &arguments.jar {
        let jar = jar::pack(main_class.as_deref(), classes.iter().chain(&libraries));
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

/// What a compilation writes.
struct Product {
    classes: Vec<ClassFile>,
    /// As Java code names it. Jasmin files need not have one.
    main_class: Option<String>,
    /// What a jar needs from the class path, to run by itself.
    libraries: Vec<ClassFile>,
}

fn product(arguments: &CompileArguments) -> Result<Product, Failure> {
    let input = &arguments.input;
    if arguments.worker.most_stack.is_some() {
        let classes = arguments.worker.classes(input, &arguments.translation)?;
        return Ok(Product { classes, main_class: None, libraries: Vec::new() });
    }
    let mut loaded = input
        .load()
        .map_err(|failure| input.path().and_then(usage::mistyped_command).unwrap_or(failure))?;
    arguments.translation.apply(&mut loaded.options);
    arguments.class.iter().for_each(|name| loaded.options.class_name.clone_from(name));
    if loaded.is_jasmin() {
        return assemble(&mut loaded, arguments);
    }
    let classes = loaded.classes()?;
    Ok(Product { classes, main_class: Some(loaded.options.class_name), libraries: Vec::new() })
}

fn assemble(loaded: &mut Loaded, arguments: &CompileArguments) -> Result<Product, Failure> {
    let class_path = loaded.class_path.clone();
    loaded.assemble(Purpose::Writing, |classes, _, _, problems| {
        let mut mains = classes
            .iter()
            .filter(|class| class.has_main())
            .map(|class| class.name.replace('/', "."));
        let main_class =
            mains.find(|name| arguments.class.as_ref().is_none_or(|wanted| wanted == name));
        if let Some(wanted) = arguments.class.as_ref().filter(|_| main_class.is_none()) {
            let problem =
                Problem::error(Span::NONE, format!("there is no class `{wanted}` with a `main`"));
            let hint =
                "Jasmin files name their own classes; `--class` picks one for a jar to start";
            problems.report(problem.hint(hint));
        }
        let libraries = arguments
            .jar
            .iter()
            .flat_map(|_| assembly::needed_from(&|it| class_path.find(it), classes))
            .collect();
        Some(Product { classes: assembly::class_files(classes, problems)?, main_class, libraries })
    })
}

/// The main class goes last, so that it never names a class that is not there yet.
fn add_classes(batch: &mut Batch, folder: &Path, classes: &[ClassFile]) -> Result<(), Failure> {
    classes
        .iter()
        .rev()
        .try_for_each(|class| batch.add(&folder.join(file_name(class)), &class.bytes))
}

pub fn check(input: &Input) -> Result<(), Failure> {
    let first = input.read()?;
    if first.is_class_file() {
        let mut verdict = jasmin::check_class_file(input, &first);
        for path in &input.more {
            verdict = verdict.and(jasmin::check_class_file(input, &RawInput::read(path)?));
        }
        return verdict;
    }
    let mut loaded = input.open(first)?;
    if loaded.is_jasmin() {
        return loaded.assembled_files().map(drop);
    }
    loaded.stage(reading::runnable_program).map(std::mem::forget)
}

pub fn run(arguments: &RunArguments) -> Result<(), Failure> {
    let mut loaded = arguments.input.load()?;
    arguments.translation.apply(&mut loaded.options);
    loaded.options.reader.count = arguments.count;
    loaded.options.reader.trace = arguments.trace;
    let is_observed = arguments.count || arguments.trace;
    if is_observed
        && !loaded.is_jasmin()
        && !reading::is_three_address(&loaded.source, &loaded.options)
        && reading::stack_layout(&loaded.source, &loaded.options).is_none()
    {
        let hint =
            "for a source program, `tac2jvm compare --run` counts and `tac2jvm explain` steps";
        return Err(Failure::usage(
            "--count and --trace are for three-address text, stack code and Jasmin",
        )
        .hint(hint));
    }
    let class_path = loaded.class_path.clone();
    let mut libraries = Vec::new();
    let classes = if loaded.is_jasmin() {
        let probes = Probes {
            counts: arguments.count,
            trace: arguments.trace.then_some(Trace::ForTerminal),
        };
        loaded.assemble(Purpose::Running, |classes, source, hierarchy, problems| {
            assembly::require_main(classes, problems);
            let plain = assembly::class_files(classes, problems)?;
            if arguments.interpret {
                libraries = assembly::needed_from(&|name| class_path.find(name), classes);
            }
            if is_observed {
                probes.class_files(classes, source, hierarchy, problems)
            } else {
                Some(plain)
            }
        })?
    } else {
        loaded.classes()?
    };
    if arguments.interpret {
        interpret::verify(&libraries, &class_path)?;
        let classes = [classes, libraries].concat();
        let words = arguments.arguments.iter().map(|it| it.to_string_lossy().into_owned());
        let data_files = data_files::within(Path::new("."));
        let mut setup = interpret::setup(data_files, words.collect());
        setup.limits.instructions = arguments.max_instructions;
        return interpret::run(&classes, setup);
    }
    let java = Java::find()?.with_class_path(&class_path);
    let folder = Scratch::new()?;
    let mut command = java.install(&classes, &folder, &arguments.arguments, None)?;
    let status = Child::spawn(&mut command, Extent::Alone).and_then(|jvm| jvm.wait());
    let status =
        status.map_err(|error| Failure::io("run", Path::new(command.get_program()), error))?;
    match status.code() {
        Some(0) => Ok(()),
        Some(code) => Err(Failure::silent(code as u8)),
        None => Err(Failure::usage(format!("java was killed ({status})"))),
    }
}
