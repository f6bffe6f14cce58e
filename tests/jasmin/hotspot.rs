//! Damages one instruction of a valid method, and requires the same verdict from `check` as from HotSpot.
//!
//! Half of the classes are marked as version 49, so that both of the JVM's verifiers are compared.
//! `VERIFIER_MUTANTS` and `VERIFIER_SEED` turn the quick test into a campaign.

use std::collections::BTreeSet;
use std::fs;
use std::ops::Range;
use std::path::Path;

use classfile_parser::attribute_info::code_attribute_parser;
use fastrand::Rng;
use serde_json::Value;
use tempfile::TempDir;

use crate::common::{Run, files_in, fixtures, jdk_tool, root, tac2jvm};
use crate::{program, run_in};

const BATCH: usize = 500;
const MAJOR_VERSION: usize = 7;

/// The opcodes whose instructions have one, two and three bytes.
const OF_LENGTH: [&[Range<u8>]; 3] = [
    &[0..16, 26..54, 59..132, 133..153, 172..178, 190..192, 194..196],
    &[16..17, 18..19, 21..26, 54..59, 169..170, 188..189],
    &[17..18, 19..21, 132..133, 153..169, 178..185, 187..188, 189..190, 192..194, 198..200],
];

struct Method {
    file: String,
    class: Vec<u8>,
    /// Where each instruction lies in the class file.
    instructions: Vec<Range<usize>>,
}

/// Fills a folder with valid classes: javac's, those of Jasmin files, and those of some fixtures.
fn valid_classes(folder: &Path) {
    let javac = ["--release", "8", "-nowarn", "-encoding", "UTF-8", "-d"];
    Run::of(
        jdk_tool("javac")
            .args(javac)
            .arg(folder)
            .arg(program("Features.java"))
            .arg(root().join("tests/library/Lists.java")),
    )
    .success();
    let opcodes = format!(".bytecode 52.0\n{}", fs::read_to_string(program("Opcodes.j")).unwrap());
    Run::of(
        tac2jvm().arg("-").arg(program("Subroutines.j")).arg("-d").arg(folder).write_stdin(opcodes),
    )
    .success();
    for (number, fixture) in fixtures().iter().step_by(80).enumerate() {
        Run::of(
            tac2jvm()
                .arg(&fixture.path)
                .args(fixture.flags())
                .arg(format!("--class=Fixture{number}"))
                .arg("-d")
                .arg(folder),
        )
        .success();
    }
}

fn methods(folder: &Path, file: &str, class: &[u8]) -> Vec<Method> {
    let listing: Value = serde_json::from_str(
        &run_in(folder, &["show", "bytecode", "--format", "json", file]).success(),
    )
    .unwrap();
    let (_, parsed) = classfile_parser::class_parser(class).unwrap();
    let listed = listing["classes"][0]["methods"].as_array().unwrap().iter().zip(parsed.methods);
    let with_code = listed.filter(|(listed, _)| listed["bytes"] != 0).map(|(listed, parsed)| {
        // `Code` is the first attribute of each of these methods.
        let attribute = &parsed.attributes[0].info;
        let length = code_attribute_parser(attribute).unwrap().1.code.len();
        let start = class.windows(attribute.len()).position(|it| it == attribute).unwrap() + 8;
        let offsets = listed["code"]
            .as_array()
            .unwrap()
            .iter()
            .map(|it| it["offset"].as_u64().unwrap() as usize);
        let bounds: Vec<_> = offsets.chain([length]).map(|offset| start + offset).collect();
        Method {
            file: file.to_owned(),
            class: class.to_vec(),
            instructions: bounds.array_windows().map(|&[from, to]| from..to).collect(),
        }
    });
    with_code.collect()
}

fn damaged(Method { class, instructions, .. }: &Method, random: &mut Rng) -> Vec<u8> {
    let mut mutant = class.clone();
    while mutant == *class {
        let place = random.usize(..instructions.len());
        let (at, next) = (instructions[place].clone(), instructions.get(place + 1));
        let other = random
            .choice(instructions.iter().filter(|it| it.len() == at.len()).collect::<Vec<_>>())
            .unwrap();
        let is_jump = matches!(class[at.start], 153..=168 | 198 | 199);
        match (random.u8(..6), OF_LENGTH.get(at.len() - 1), next) {
            (0, ..) => mutant[at].fill(0),
            (1, ..) => mutant[at].copy_from_slice(&class[other.clone()]),
            (2, _, Some(next)) => mutant[at.start..next.end].rotate_left(at.len()),
            (3, ..) if is_jump => {
                let distance =
                    random.choice(instructions).unwrap().start as isize - at.start as isize;
                mutant[at.start + 1..at.end].copy_from_slice(&(distance as i16).to_be_bytes());
            }
            (3, ..) if at.len() > 1 => {
                mutant[at.end - 1] = mutant[at.end - 1].wrapping_add_signed(random.i8(-3..=3))
            }
            (_, Some(opcodes), _) => {
                mutant[at.start] =
                    random.choice(Vec::from_iter(opcodes.iter().cloned().flatten())).unwrap()
            }
            _ => {}
        }
    }
    if random.bool() {
        mutant[MAJOR_VERSION] = 49;
    }
    mutant
}

/// The files that we refuse and those that HotSpot refuses, and what both say.
fn verdicts(folder: &Path, files: &[String], valid: &Path) -> ([BTreeSet<String>; 2], String) {
    let check = Run::of(
        tac2jvm()
            .current_dir(folder)
            .args(["check", "--message-format", "json", "--class-path"])
            .arg(valid)
            .args(files),
    );
    assert!(matches!(check.status, Some(0 | 1)), "{}", check.stderr);
    let diagnostics = check.stderr.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    let ours = diagnostics
        .filter(|it| it["severity"] == "error")
        .map(|it| it["file"].as_str().unwrap().to_owned());
    let report = Run::of(
        jdk_tool("java")
            .current_dir(folder)
            .arg(root().join("tests/fuzz/Verify.java"))
            .arg(".")
            .arg(valid),
    )
    .success();
    let theirs = report.lines().map(|line| line[2..line.find(": ").unwrap()].replace('\\', "/"));
    ([ours.collect(), theirs.collect()], check.stderr.clone() + &report)
}

#[test]
fn the_verifier_agrees_with_hotspot() {
    let setting = |name, default| std::env::var(name).map_or(default, |text| text.parse().unwrap());
    let seeds = Vec::from_iter(
        (setting("VERIFIER_SEED", 0)..).take(setting("VERIFIER_MUTANTS", 500) as usize),
    );
    let valid = TempDir::new().unwrap();
    valid_classes(valid.path());
    let files = files_in(valid.path());
    let by_class: Vec<_> = files
        .iter()
        .map(|(file, class)| methods(valid.path(), file.to_str().unwrap(), class))
        .filter(|it| !it.is_empty())
        .collect();

    let (mut refused, mut disagreements) = (0, Vec::new());
    for batch in seeds.chunks(BATCH) {
        let folder = TempDir::new().unwrap();
        let write = |&seed: &u64| {
            // A class is picked by the square root of its size, so that small ones get their turn.
            let mut random = Rng::with_seed(seed);
            let weighted = by_class
                .iter()
                .flat_map(|it| std::iter::repeat_n(it, it[0].class.len().isqrt() / 16));
            let class = random.choice(Vec::from_iter(weighted)).unwrap();
            let method = random.choice(class).unwrap();
            let file = format!("{seed}/{}", method.file);
            fs::create_dir(folder.path().join(seed.to_string())).unwrap();
            fs::write(folder.path().join(&file), damaged(method, &mut random)).unwrap();
            file
        };
        let ([ours, theirs], said) =
            verdicts(folder.path(), &Vec::from_iter(batch.iter().map(write)), valid.path());
        refused += theirs.len();
        let about = |file: &String| {
            said.lines()
                .filter(|line| {
                    line.contains(&format!("\"{file}")) || line.contains(&format!("/{file}"))
                })
                .collect::<String>()
        };
        disagreements.extend(ours.symmetric_difference(&theirs).map(about));
        if ours != theirs {
            println!("the mutants are kept in {}", folder.keep().display());
        }
    }
    println!("HotSpot refuses {refused} of {} mutants", seeds.len());
    assert!(
        disagreements.is_empty(),
        "{} differ:\n{}",
        disagreements.len(),
        disagreements.join("\n")
    );
    assert!(
        (seeds.len() / 2..seeds.len() * 19 / 20).contains(&refused),
        "both verdicts must be common"
    );
}
