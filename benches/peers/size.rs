//! The bytes of code in the user's functions, against javac's for the same program.

use std::fs;
use std::path::Path;

use classfile_parser::attribute_info::code_attribute_parser;
use classfile_parser::constant_info::ConstantInfo;

use crate::tools::{Outcome, Pair, Unit, row};
use crate::workload::{self, FUNCTIONS};

pub fn report(scratch: &Path) -> Outcome<()> {
    rows("the generated program", sizes(&workload::program(scratch, "large", FUNCTIONS)?)?);
    let mut totals = [0.0; 3];
    for kernel in Pair::kernels(scratch)? {
        let sizes = sizes(&kernel)?;
        eprintln!("{}: {sizes:?} bytes by default, with -O, and by javac", kernel.name);
        totals = std::array::from_fn(|compiler| totals[compiler] + sizes[compiler]);
    }
    rows("the kernels", totals);
    Ok(())
}

fn rows(name: &str, [ours, optimised, javac]: [f64; 3]) {
    row(&format!("bytecode of {name}"), Unit::Bytes, ours, "javac", javac);
    row("the same with `-O`", Unit::Bytes, optimised, "javac", javac);
}

fn sizes(pair: &Pair) -> Outcome<[f64; 3]> {
    pair.build()?;
    // Our `main(String[])` and `run()` only start the program. In Java, `main` is the user's.
    let is_launcher = |name: &str, descriptor: &str| {
        matches!((name, descriptor), ("main", "([Ljava/lang/String;)V") | ("run", "()V"))
    };
    let class = |compiler: &str| pair.folder.join(compiler).join("Main.class");
    Ok([
        code_bytes(&class("ours"), is_launcher)?,
        code_bytes(&class("optimised"), is_launcher)?,
        code_bytes(&class("javac"), |_, _| false)?,
    ])
}

/// Leaves out constructors, static initialisers and our runtime, whose names start with `<` or `$`.
fn code_bytes(path: &Path, left_out: impl Fn(&str, &str) -> bool) -> Outcome<f64> {
    let bytes = fs::read(path)?;
    let (_, class) =
        classfile_parser::class_parser(&bytes).map_err(|_| "the class cannot be read")?;
    let text = |index: u16| match &class.const_pool[usize::from(index) - 1] {
        ConstantInfo::Utf8(constant) => constant.utf8_string.as_str(),
        _ => "",
    };
    let mut total = 0;
    for method in &class.methods {
        let name = text(method.name_index);
        if name.starts_with(['<', '$']) || left_out(name, text(method.descriptor_index)) {
            continue;
        }
        for code in method
            .attributes
            .iter()
            .filter(|attribute| text(attribute.attribute_name_index) == "Code")
        {
            total += code_attribute_parser(&code.info)
                .map_err(|_| "the code cannot be read")?
                .1
                .code_length;
        }
    }
    Ok(total.into())
}
