//! How long compiling takes, and how much memory, for the whole process.

use std::fs;
use std::path::Path;

use crate::tools::{Job, Outcome, TAC2JVM, Unit, agree, race, row};
use crate::workload::{self, FUNCTIONS};

pub fn report(scratch: &Path) -> Outcome<()> {
    c(scratch)?;
    pascal(&scratch.join("pascal"))
}

fn size(text: &str) -> String {
    format!("{} lines, {:.1} MB", text.lines().count(), text.len() as f64 / 1e6)
}

/// `fpc -s` stops before the linker.
fn pascal(folder: &Path) -> Outcome<()> {
    let text = workload::pascal_program(FUNCTIONS);
    fs::create_dir_all(folder)?;
    fs::write(folder.join("large.pas"), &text)?;
    let ours = Job::new(folder, &[TAC2JVM, "large.pas"]);
    ours.run()?;
    Job::new(folder, &["fpc", "large.pas"]).run()?;
    agree("large.pas", &[&Job::new(folder, &["java", "Main"]), &Job::new(folder, &["./large"])])?;
    let [time, fpc_time] = race([&ours, &Job::new(folder, &["fpc", "-s", "large.pas"])], 11)?;
    row(&format!("compile Pascal, {}", size(&text)), Unit::Seconds, time, "fpc -s", fpc_time);
    Ok(())
}

fn c(scratch: &Path) -> Outcome<()> {
    let large = workload::program(scratch, "large", FUNCTIONS)?;
    let [compiled, ..] = large.build()?;
    large.job(&["tcc", &large.file, "-o", "by-tcc"]).run()?;
    agree("large", &[&compiled, &large.job(&["./by-tcc"])])?;

    let size = size(&fs::read_to_string(large.folder.join(&large.file))?);
    let ours = large.job(&[TAC2JVM, &large.file]);
    let optimised = large.job(&[TAC2JVM, &large.file, "-O"]);
    let tcc = large.job(&["tcc", "-c", &large.file]);
    let [time, optimised_time, tcc_time] = race([&ours, &optimised, &tcc], 21)?;
    row(&format!("compile {size}"), Unit::Seconds, time, "tcc", tcc_time);

    let slow_peers: [&[&str]; 3] = [
        &["ecj", "-8", "-proc:none", "-nowarn", "-d", "ecj", "Main.java"],
        &["javac", "-d", "javac", "Main.java"],
        &["gcc", "-O0", "-c", &large.file],
    ];
    for words in slow_peers {
        let peer = large.job(words);
        peer.run()?;
        row("the same", Unit::Seconds, time, words[0], race([&peer], 1)?[0]);
    }
    row("the same with `-O`", Unit::Seconds, optimised_time, "tcc", tcc_time);
    row("peak memory", Unit::Megabytes, ours.megabytes()?, "tcc", tcc.megabytes()?);
    row("peak memory with `-O`", Unit::Megabytes, optimised.megabytes()?, "tcc", tcc.megabytes()?);

    let tenfold = workload::program(scratch, "tenfold", 10 * FUNCTIONS)?;
    let ours_tenfold = tenfold.job(&[TAC2JVM, &tenfold.file]);
    ours_tenfold.run()?;
    tenfold.job(&["tcc", &tenfold.file, "-o", "by-tcc"]).run()?;
    agree("tenfold", &[&tenfold.job(&["java", "Main"]), &tenfold.job(&["./by-tcc"])])?;
    let [once, ten_times] = race([&ours, &ours_tenfold], 7)?;
    row("ten times the input", Unit::Seconds, ten_times, "once", once);

    let small = workload::program(scratch, "small", 2)?;
    small.build()?;
    let lines = fs::read_to_string(small.folder.join(&small.file))?.lines().count();
    let [time, tcc_time] =
        race([&small.job(&[TAC2JVM, &small.file]), &small.job(&["tcc", "-c", &small.file])], 201)?;
    row(&format!("compile {lines} lines, with the runtime"), Unit::Seconds, time, "tcc", tcc_time);
    Ok(())
}
