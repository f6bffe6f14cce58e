//! Differential testing: random well-defined programs must print the same by every route, and the
//! same as gcc and Free Pascal make them print. docs/testing.md lists the settings.

#[path = "../common/mod.rs"]
mod common;

mod c;
mod dice;
mod jvm;
mod native;
mod pascal;
mod program;
mod reduce;

use std::ops::Range;
use std::{env, fs};

use jvm::{OTHER_ROUTES, Runner, SPLITS, USUAL_ROUTES};
use program::{Program, Spelling};

/// How many programs share one run of the JVM, and one of gcc or fpc.
const BATCH: usize = 100;

#[test]
fn c_programs_agree() {
    campaign(Spelling::C);
}

#[test]
fn pascal_programs_agree() {
    campaign(Spelling::Pascal);
}

fn setting(name: &str, default: u64) -> u64 {
    env::var(name)
        .map_or(default, |text| text.parse().unwrap_or_else(|_| panic!("{name} takes a number")))
}

/// Even seeds give C programs, and odd seeds Pascal programs.
fn seeds() -> Range<u64> {
    let first = setting("DIFFERENTIAL_SEED", 0);
    first..first + setting("DIFFERENTIAL_PROGRAMS", 16)
}

/// The usual routes, and as many others as are asked for, at which the batches take turns.
fn variants(batch: usize) -> Vec<&'static str> {
    let others = [&OTHER_ROUTES[..], &[SPLITS[batch % SPLITS.len()]]].concat();
    let count = others.len().min(setting("DIFFERENTIAL_OTHER_WAYS", u64::MAX) as usize);
    let in_turn = others.into_iter().cycle().skip(batch * count).take(count);
    USUAL_ROUTES.into_iter().chain(in_turn).collect()
}

fn campaign(spelling: Spelling) {
    let judge =
        Judge { runner: Runner::new(), asks_native: setting("DIFFERENTIAL_NATIVE", 0) != 0 };
    let seeds: Vec<u64> = seeds().filter(|&seed| Spelling::of_seed(seed) == spelling).collect();
    let mut failures = Vec::new();
    for (number, batch) in seeds.chunks(BATCH).enumerate() {
        let programs: Vec<Program> = batch.iter().map(|&seed| Program::generate(seed)).collect();
        let verdicts = judge.judge(&programs, &variants(number + spelling as usize));
        for (program, verdict) in programs.into_iter().zip(verdicts) {
            let Some(difference) = verdict else { continue };
            // One fault tends to show in many programs, and reducing takes a while.
            let is_reduced = (failures.len() as u64) < setting("DIFFERENTIAL_REDUCE", 1);
            failures.push(program.seed);
            report(
                &if is_reduced { reduce::reduce(program, &difference, &judge) } else { program },
                &difference,
            );
        }
        let done = number * BATCH + batch.len();
        eprintln!("{spelling:?}: {done} programs, {} failed", failures.len());
    }
    assert!(failures.is_empty(), "the programs of these seeds failed: {failures:?}");
}

fn report(program: &Program, difference: &Difference) {
    let name = format!("seed-{}.{}", program.seed, program.spelling().extension());
    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    fs::write(&path, program.for_us()).unwrap();
    let Difference { variant, expected, found } = difference;
    eprintln!("{} {variant}\n  expected: {expected}\n     found: {found}", path.display());
}

/// The first line on which a variant's output is wrong.
struct Difference {
    variant: &'static str,
    expected: String,
    found: String,
}

struct Judge {
    runner: Runner,
    asks_native: bool,
}

impl Judge {
    /// Compares each variant with the native compiler, or else with the first variant.
    fn judge(&self, programs: &[Program], variants: &[&'static str]) -> Vec<Option<Difference>> {
        let ours = self.runner.run(programs, variants);
        let defined: Vec<&Program> = programs.iter().filter(|program| !program.may_fault).collect();
        let mut native =
            if self.asks_native { native::run(&defined) } else { Vec::new() }.into_iter();
        let verdict = |(program, outputs): (&Program, Vec<String>)| {
            let expected = if program.may_fault { None } else { native.next().flatten() };
            let expected = expected.unwrap_or_else(|| outputs[0].clone());
            let mut runs = variants.iter().zip(&outputs);
            runs.find_map(|(variant, found)| difference(program, variant, &expected, found))
        };
        programs.iter().zip(ours).map(verdict).collect()
    }
}

fn difference(
    program: &Program,
    variant: &'static str,
    expected: &str,
    found: &str,
) -> Option<Difference> {
    // Routes that all went wrong in one way would agree, so a run must also end properly.
    let last = found.lines().last().unwrap_or_default();
    let has_faulted =
        ["division by zero", "out of bounds"].iter().any(|cause| last.contains(cause));
    let (expected, found) = if last == program::LAST_LINE || (program.may_fault && has_faulted) {
        let lines = |text| str::lines(text).chain(["(the end)"]);
        lines(expected).zip(lines(found)).find(|(expected, found)| expected != found)?
    } else {
        (program::LAST_LINE, last)
    };
    Some(Difference { variant, expected: expected.to_owned(), found: found.to_owned() })
}
