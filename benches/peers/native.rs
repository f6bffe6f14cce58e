//! Programs that are written as C and Pascal usually are, against `gcc -O2` and `fpc -O2`, for the
//! whole process.

use std::fs;
use std::path::Path;

use crate::tools::{Job, Outcome, TAC2JVM, Unit, agree, files, mean_row, race, row};

/// It must be fast without `-O` too.
const ALSO_UNOPTIMISED: &str = "scratch_array.c";

/// The compiler has been tuned on the first two folders. The third shows what is left of that on
/// other programs, so it must never be tuned on.
const FOLDERS: [&str; 3] = ["idioms", "exercises", "held_out"];

pub fn report(scratch: &Path) -> Outcome<()> {
    FOLDERS.into_iter().try_for_each(|set| report_on(set, scratch))
}

fn report_on(set: &str, scratch: &Path) -> Outcome<()> {
    let programs = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches").join(set);
    let mut times = Vec::new();
    for program in files(&programs, &["c", "pas"])? {
        let name = &*program.file_name().unwrap_or_default().to_string_lossy();
        let folder = scratch.join(set).join(name);
        fs::create_dir_all(&folder)?;
        fs::copy(&program, folder.join(name))?;
        let (peer, compile): (_, &[&str]) = match name.ends_with(".c") {
            true => ("gcc -O2", &["gcc", "-O2", name, "-o", "native"]),
            false => ("fpc -O2", &["fpc", "-O2", "-Mobjfpc", "-onative", name]),
        };
        Job::new(&folder, compile).run()?;

        let measure = |flags: &[&str], label: &str| -> Outcome<(f64, f64)> {
            Job::new(&folder, &[&[TAC2JVM, name], flags].concat()).run()?;
            let jobs = [Job::new(&folder, &["java", "Main"]), Job::new(&folder, &["./native"])];
            agree(name, &jobs.each_ref())?;
            let [ours, theirs] = race(jobs.each_ref(), 5)?;
            row(&format!("`{name}`, {label}"), Unit::Seconds, ours, peer, theirs);
            Ok((ours, theirs))
        };
        times.push(measure(&["-O"], "`-O`")?);
        if name == ALSO_UNOPTIMISED {
            measure(&[], "without `-O`")?;
        }
    }
    mean_row(&format!("geometric mean of `{set}`, `-O`"), Unit::Seconds, "native", &times);
    Ok(())
}
