//! How long the classes run, against the same program in plain Java, for the whole process.

use std::path::Path;

use crate::tools::{Outcome, Pair, Unit, mean_row, race, row};
use crate::workload;

pub fn report(scratch: &Path) -> Outcome<()> {
    let mut times = Vec::new();
    for kernel in Pair::kernels(scratch)? {
        let [_, optimised, javac] = kernel.build()?;
        let [ours, theirs] = race([&optimised, &javac], 7)?;
        row(&format!("run `{}`, `-O`", kernel.name), Unit::Seconds, ours, "javac", theirs);
        times.push((ours, theirs));
    }
    mean_row("geometric mean of the kernels", Unit::Seconds, "javac", &times);

    let huge = workload::hot_loop_in_a_huge_function(scratch)?;
    by_default("a hot loop in a function of over 8,000 bytes", &huge, 3)?;
    let printing = one_statement(scratch, "printing", "for (int i = 0; i < 1000000; i++) ", "i")?;
    by_default("print a million integers to a file", &printing, 7)?;
    by_default("start, and print one integer", &one_statement(scratch, "start", "", "42")?, 101)
}

fn by_default(measure: &str, pair: &Pair, rounds: usize) -> Outcome<()> {
    let [ours, _, javac] = pair.build()?;
    let [ours, theirs] = race([&ours, &javac], rounds)?;
    row(measure, Unit::Seconds, ours, "javac", theirs);
    Ok(())
}

/// A program that prints `value`, under the control of `head`.
fn one_statement(scratch: &Path, name: &str, head: &str, value: &str) -> Outcome<Pair> {
    let c = format!("int main() {{ {head}printf(\"%d\\n\", {value}); return 0; }}");
    let java = format!(
        "public class Main {{ public static void main(String[] args) {{ {head}System.out.println({value}); }} }}"
    );
    Pair::write(scratch, name, "c", &c, &java)
}
