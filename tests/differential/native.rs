//! Runs programs through gcc or Free Pascal, many in one executable.

use std::fmt::Write;

use assert_cmd::Command;

use crate::c::HEADERS;
use crate::common::{self, Run};
use crate::pascal::HELPERS;
use crate::program::{LAST_LINE, Program, Spelling};

/// Without `-frounding-math`, gcc makes `0.0 - n` into `-n`, which has the wrong sign at zero.
const GCC: &str = "gcc -w -fwrapv -ffp-contract=off -frounding-math -oall";

/// What each program prints, unless fpc itself crashes on it. All have one spelling.
pub fn run(programs: &[&Program]) -> Vec<Option<String>> {
    let (file, text, compiler) = match programs.first().map(|program| program.spelling()) {
        None => return Vec::new(),
        Some(Spelling::C) => ("all.c", c_file(programs), GCC),
        Some(Spelling::Pascal) => ("all.pas", pascal_file(programs), "fpc -Mobjfpc -Sg -v0"),
    };
    let folder = common::folder_with(&[(file, text)]);
    let mut words = compiler.split(' ');
    let mut compile = Command::new(words.next().unwrap());
    let compiled = Run::of(compile.current_dir(folder.path()).args(words).arg(file));
    if compiled.stdout.contains("Fatal: Internal error") {
        if let [program] = programs {
            eprintln!("fpc crashes on seed {}", program.seed);
            return vec![None];
        }
        return programs.chunks(programs.len().div_ceil(4)).flat_map(run).collect();
    }
    compiled.success();

    let printed = Run::of(common::isolate(&mut Command::new(folder.path().join("all")))).success();
    let outputs: Vec<_> =
        printed.split_inclusive(&format!("{LAST_LINE}\n")).map(|it| Some(it.to_owned())).collect();
    assert_eq!(outputs.len(), programs.len());
    outputs
}

fn c_file(programs: &[&Program]) -> String {
    let mut text = HEADERS.to_owned();
    let mut calls = String::new();
    for (number, program) in programs.iter().enumerate() {
        text += &program.for_native(&format!("p{number}_"));
        writeln!(calls, "p{number}_main();").unwrap();
    }
    format!("{text}int main(void) {{\n{calls}}}\n")
}

/// Each program becomes a procedure.
fn pascal_file(programs: &[&Program]) -> String {
    let mut text = format!("program all;\n{HELPERS}");
    let mut calls = String::new();
    for (number, program) in programs.iter().enumerate() {
        writeln!(text, "procedure program{number};\n{}", program.for_native("")).unwrap();
        writeln!(calls, "program{number};").unwrap();
    }
    format!("{text}begin\n{calls}end.\n")
}
