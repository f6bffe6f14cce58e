//! Feeds the compiler damaged copies of the fixtures, the assembler damaged Jasmin, and the
//! disassembler and the verifier damaged classes.
//!
//! Each must be accepted or refused with a message: no panic, no hang, no overflow of the stack.
//! Whatever is accepted must pass the JVM's verifier. `FUZZ_MUTANTS` and `FUZZ_SEED` turn the quick
//! test into a campaign.

#[path = "../common/mod.rs"]
mod common;
mod mutate;

use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::time::Duration;

use common::{Fixture, ROUTES, Run, VIEWS, error_fixtures, fixtures, jdk_tool, root, tac2jvm};
use fastrand::Rng;

/// One seed makes one mutant, so that a finding can be made again alone.
fn seeds() -> Range<u64> {
    let setting = |name, default| std::env::var(name).map_or(default, |text| text.parse().unwrap());
    let first = setting("FUZZ_SEED", 0);
    first..first + setting("FUZZ_MUTANTS", 300)
}

/// Where the mutants lie. Those that found nothing are removed.
fn workshop(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{name}-{}", seeds().start));
    if folder.exists() {
        fs::remove_dir_all(&folder).unwrap();
    }
    fs::create_dir_all(&folder).unwrap();
    folder
}

/// Whether the compiler accepts its input, or what went wrong if it neither accepts nor refuses.
fn accepts(folder: &Path, arguments: &[&str]) -> Result<bool, String> {
    let mut command = tac2jvm();
    let run = Run::of(command.current_dir(folder).args(arguments).timeout(Duration::from_secs(60)));
    let is_raw = |character: char| character.is_control() && !"\n\t".contains(character);
    match run.status {
        _ if run.stdout.contains(is_raw) || run.stderr.contains(is_raw) => {
            Err("a raw control character".to_owned())
        }
        Some(0) => Ok(true),
        Some(1 | 2) if run.stderr.contains("error") => Ok(false),
        status => Err(format!("status {status:?}\n{}", run.stderr.trim())),
    }
    .map_err(|what| format!("in {}: tac2jvm {}: {what}", folder.display(), arguments.join(" ")))
}

/// One line for each class that does not verify, in any subfolder of `folder`.
fn unverifiable(folder: &Path) -> Vec<String> {
    let mut java = jdk_tool("java");
    java.args(["-Xverify:remote", "-XX:TieredStopAtLevel=1"]);
    let report = Run::of(java.arg(root().join("tests/fuzz/Verify.java")).arg(folder)).success();
    report.lines().map(str::to_owned).collect()
}

/// Compiles one mutant into a folder named after it, and shows one view of it.
fn try_source(seed: u64, corpus: &[Fixture], folder: &Path) -> Result<bool, String> {
    let mut random = Rng::with_seed(seed);
    let [fixture, donor] = [(); 2].map(|()| random.choice(corpus).unwrap());
    let file = format!("{seed}.{}", fixture.path.extension().unwrap().display());
    let mutant = mutate::source(&fixture.source(), &donor.source(), &mut random);
    fs::write(folder.join(&file), mutant).unwrap();

    let route = random.choice(ROUTES).unwrap();
    let classes = format!("{file}{}", route.concat());
    let is_accepted = accepts(folder, &[&[&file, "-d", &classes], route].concat())?;
    if is_accepted {
        accepts(folder, &["show", random.choice(VIEWS).unwrap(), &file])?;
    } else {
        fs::remove_file(folder.join(&file)).unwrap();
    }
    Ok(is_accepted)
}

#[test]
fn damaged_source_is_refused_or_verifies() {
    let corpus = [fixtures(), error_fixtures()].concat();
    let folder = workshop("sources");
    let results: Vec<_> = seeds().map(|seed| try_source(seed, &corpus, &folder)).collect();
    let accepted = results.iter().filter(|result| **result == Ok(true)).count();
    println!("{accepted} of {} mutants compiled", results.len());

    let mut findings: Vec<String> = results.into_iter().filter_map(Result::err).collect();
    findings.extend(unverifiable(&folder));
    assert!(findings.is_empty(), "{}", findings.join("\n\n"));
    assert!(accepted >= seeds().count() / 20, "too few mutants reach the later stages");
    fs::remove_dir_all(folder).unwrap();
}

#[test]
fn damaged_jasmin_is_refused_or_verifies() {
    let programs = root().join("tests/jasmin/programs");
    let corpus = ["Opcodes.j", "Subroutines.j", "Directives.j", "Note.j"]
        .map(|it| fs::read(programs.join(it)).unwrap());
    let folder = workshop("jasmin");
    let try_text = |seed| {
        let mut random = Rng::with_seed(seed);
        let [text, donor] = [(); 2].map(|()| random.choice(&corpus).unwrap());
        let file = format!("{seed}.j");
        fs::write(folder.join(&file), mutate::source(text, donor, &mut random)).unwrap();
        let is_accepted = accepts(&folder, &[&file, "-d", &seed.to_string()])?;
        accepts(&folder, &["show", "bytecode", "--stack", "--format", "jasmin", &file])
            .map(|_| is_accepted)
    };
    let results: Vec<_> = seeds().map(try_text).collect();
    let accepted = results.iter().filter(|result| **result == Ok(true)).count();
    let mut findings: Vec<String> = results.into_iter().filter_map(Result::err).collect();
    // A damaged name is that of a class which may be elsewhere.
    findings.extend(
        unverifiable(&folder).into_iter().filter(|it| !it.contains("NoClassDefFoundError")),
    );
    assert!(findings.is_empty(), "{}", findings.join("\n\n"));
    assert!(accepted >= seeds().count() / 20, "too few mutants reach the later stages");
    fs::remove_dir_all(folder).unwrap();
}

#[test]
fn damaged_classes_are_refused_or_listed() {
    let fixtures = fixtures();
    let sample = fixtures.iter().step_by(fixtures.len().div_ceil(12));
    let corpus: Vec<_> =
        sample.flat_map(|fixture| fixture.compile(&[]).classes().into_values()).collect();
    let folder = workshop("classes");
    let try_class = |seed| {
        let mut random = Rng::with_seed(seed);
        let file = format!("{seed}.class");
        let mutant = mutate::binary(random.choice(&corpus).unwrap(), &mut random);
        fs::write(folder.join(&file), mutant).unwrap();
        let commands: [&[&str]; 3] = [
            &["check"],
            &["show", "bytecode"],
            &["show", "bytecode", "--stack", "--format", "jasmin"],
        ];
        commands
            .iter()
            .try_for_each(|command| accepts(&folder, &[command, &[&*file][..]].concat()).map(drop))
            .map(|()| fs::remove_file(folder.join(&file)).unwrap())
    };
    let findings: Vec<String> = seeds().map(try_class).filter_map(Result::err).collect();
    assert!(findings.is_empty(), "{}", findings.join("\n\n"));
    fs::remove_dir_all(folder).unwrap();
}

#[test]
fn the_verifier_notices_an_ill_typed_method() {
    const ILOAD_0_INEG_IRETURN: [u8; 3] = [0x1a, 0x74, 0xac];
    const FNEG: u8 = 0x76;
    let compiled = common::Compiled::source("f.c", "int f(int x) { return -x; }", &[""; 0]);
    let mut class = compiled.classes().into_values().next().unwrap();
    let code = class.windows(3).position(|bytes| bytes == ILOAD_0_INEG_IRETURN).unwrap();
    class[code + 1] = FNEG;
    let findings = unverifiable(common::folder_with(&[("f/Main.class", class)]).path());
    assert!(findings.len() == 1 && findings[0].contains("VerifyError"), "{findings:?}");
}
