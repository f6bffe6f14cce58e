//! How long assembling takes beside Jasmin 2.4, for the whole process.

use std::fs;
use std::path::Path;

use crate::tools::{Outcome, TAC2JVM, Unit, agree, race, row};
use crate::workload;

pub fn report(scratch: &Path) -> Outcome<()> {
    let jar =
        std::env::var("JASMIN_JAR").map_err(|_| "set JASMIN_JAR to the path of jasmin.jar")?;
    for (name, functions) in [("short", 1), ("long", 270)] {
        let program = workload::program(scratch, name, functions)?;
        let (text, _) = program
            .job(&[TAC2JVM, "show", "bytecode", "--format", "jasmin", &program.file])
            .result()?;
        // With that version stated, we would not have to write frames.
        let text = String::from_utf8(text)?.replacen(".bytecode 49.0", "", 1);
        fs::write(program.folder.join("Main.j"), &text)?;

        let ours = program.job(&[TAC2JVM, "Main.j", "-d", "ours"]);
        let jasmin = program.job(&["java", "-jar", &jar, "-d", "jasmin", "Main.j"]);
        ours.run().and_then(|()| jasmin.run())?;
        agree(
            name,
            &["ours", "jasmin"].map(|it| program.job(&["java", "-cp", it, "Main"])).each_ref(),
        )?;
        let [time, jasmin_time] = race([&ours, &jasmin], 21)?;
        row(
            &format!("assemble {} lines", text.lines().count()),
            Unit::Seconds,
            time,
            "Jasmin",
            jasmin_time,
        );
    }
    Ok(())
}
