//! Measures tac2jvm beside tcc, javac, ecj, gcc, fpc and Jasmin, for the tables in docs/performance.md.
//!
//! `cargo bench -- [compile] [size] [run] [native] [test] [jasmin] [interpret] [mark] [--sysy FOLDER]`; with no
//! section named, all but the last run.
//! No figure is given for programs whose outputs differ.

mod assembling;
mod compile_time;
mod grading;
mod interpreting;
mod marking;
mod native;
mod run_time;
mod size;
mod sysy;
mod tools;
mod workload;

use std::path::Path;

use tools::Outcome;

fn main() -> Outcome<()> {
    // Cargo adds `--bench`.
    let arguments: Vec<String> =
        std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    let wanted = |section: &str| {
        arguments.is_empty() || arguments.iter().any(|argument| argument == section)
    };
    let scratch = tempfile::tempdir()?;
    let scratch = scratch.path();

    println!("| measure | tac2jvm | peer | ratio |\n|---|---|---|---|");
    if wanted("compile") {
        compile_time::report(scratch)?;
    }
    if wanted("size") {
        size::report(scratch)?;
    }
    if wanted("run") {
        run_time::report(scratch)?;
    }
    if wanted("native") {
        native::report(scratch)?;
    }
    if wanted("test") {
        grading::report(scratch)?;
    }
    if wanted("jasmin") {
        assembling::report(scratch)?;
    }
    if wanted("interpret") {
        interpreting::report(scratch)?;
    }
    if wanted("mark") {
        marking::report(scratch)?;
    }
    if let Some(folder) = arguments.iter().skip_while(|&argument| argument != "--sysy").nth(1) {
        sysy::report(scratch, Path::new(folder))?;
    }
    Ok(())
}
