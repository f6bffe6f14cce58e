//! Our interpreter against HotSpot's, on the same classes, for the whole process.

use std::path::Path;

use crate::tools::{Outcome, Pair, TAC2JVM, Unit, agree, mean_row, race, row};

const PEER: &str = "java -Xint";

pub fn report(scratch: &Path) -> Outcome<()> {
    let mut times = Vec::new();
    for kernel in Pair::kernels(scratch)? {
        kernel.job(&[TAC2JVM, &kernel.file, "-d", "interpreted"]).run()?;
        let ours = kernel.job(&[TAC2JVM, "run", "--interpret", &kernel.file]);
        let theirs = kernel.job(&["java", "-Xint", "-cp", "interpreted", "Main"]);
        agree(&kernel.name, &[&ours, &theirs])?;
        let [ours, theirs] = race([&ours, &theirs], 1)?;
        row(&format!("interpret `{}`", kernel.name), Unit::Seconds, ours, PEER, theirs);
        times.push((ours, theirs));
    }
    mean_row("geometric mean of the kernels, interpreted", Unit::Seconds, PEER, &times);
    Ok(())
}
