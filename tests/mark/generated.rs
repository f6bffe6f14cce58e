//! Marks the listings of random fragments, whole and damaged, and asks HotSpot whether each verdict
//! is true. `MARK_FRAGMENTS`, `MARK_SEED` and `MARK_COMPILER` set a longer campaign.

use std::collections::BTreeMap;
use std::process::Command;
use std::{env, fs};

use fastrand::Rng;
use rayon::prelude::*;
use serde_json::Value;
use tempfile::TempDir;

use crate::common::{self, OneJvm};
use crate::damage::damage;
use crate::fragments::{Fragment, INTEGERS};

const STYLES: [&str; 19] = [
    "tac",
    "tac --jumps labels",
    "tac --jumps fallthrough",
    "tac --jumps numeric",
    "tac --jumps zero",
    "tac --jumps cjmp",
    "tac --jumps mixed",
    "tac -O",
    "tac -O --jumps fallthrough",
    "tac --reuse-temporaries --tuples",
    "quads",
    "triples",
    "triples -O",
    "postfix",
    "postfix --jumps numeric",
    "postfix -O",
    "postfix --machine p-code",
    "bytecode",
    "bytecode -O",
];
const DAMAGED: usize = 6;
/// How many random inputs HotSpot tries on a damaged answer that is said to be right.
const INPUTS: usize = 20;
/// After so many jumps, a damaged answer stops with a fault. HotSpot could not be stopped.
const MOST_JUMPS: u32 = 20_000_000;

type Tally = BTreeMap<String, usize>;

fn setting(name: &str, usual: u64) -> u64 {
    env::var(name).map_or(usual, |it| it.parse().unwrap())
}

/// One fragment, in a folder of its own.
struct Trial {
    fragment: Fragment,
    folder: TempDir,
    random: Rng,
}

impl Trial {
    fn new(seed: u64) -> Trial {
        let mut random = Rng::with_seed(seed);
        let fragment = Fragment::random(&mut random);
        Trial { folder: common::folder_with(&[("source.src", &fragment.source)]), fragment, random }
    }

    /// What the command prints, unless it fails with nothing to print. All the variables are live.
    fn tac2jvm(&self, words: &str) -> Result<String, String> {
        let mut command =
            Command::new(env::var_os("MARK_COMPILER").unwrap_or(common::BINARY.into()));
        command.current_dir(self.folder.path()).args(words.split_whitespace());
        let run = command.arg("--live").arg(self.fragment.variables().join(",")).output().unwrap();
        let has_product = run.status.success() || !run.stdout.is_empty();
        if has_product { Ok(common::text(&run.stdout)) } else { Err(common::text(&run.stderr)) }
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.folder.path().join(name), text).unwrap();
    }

    /// There is no mark if the source faults or loops on every input.
    fn mark(&self, answer: &str, view: &str) -> Option<Value> {
        self.write("answer.txt", answer);
        match self.tac2jvm(&format!("mark source.src answer.txt --format json --as {view}")) {
            Ok(json) => Some(serde_json::from_str(&json).unwrap()),
            Err(error) if error.contains("the source faults or does not end") => None,
            Err(error) => panic!("{}\n{answer}\n{error}", self.fragment.source),
        }
    }

    fn whole_listings(&self) -> Vec<String> {
        let verdict = |style: &str| {
            let listing = self.tac2jvm(&format!("show {style} source.src")).unwrap();
            // `-O` may leave nothing, and nobody hands that in.
            let mark = self
                .mark(&listing, style.split(' ').next()?)
                .filter(|_| !listing.trim().is_empty())?;
            assert_ne!(
                mark["verdict"], "wrong",
                "{}\n{style}\n{listing}\n{mark}",
                self.fragment.source
            );
            Some(mark["verdict"].as_str()?.to_owned())
        };
        STYLES.into_iter().filter_map(verdict).collect()
    }

    /// Compiles an answer with the declarations of the source, by another way than the marker's.
    fn compile(&self, answer: &str, view: &str, folder: &str) -> bool {
        let (name, text) = if view == "tac" {
            let more =
                if self.fragment.is_plain { "" } else { "var v: array(8, integer)\nvar r: real\n" };
            let counted = |line: &str| match line.split_once(':') {
                Some((label, rest)) => format!(
                    "{label}:\njumps = jumps + 1\nif jumps > {MOST_JUMPS} goto endless\n{rest}\n"
                ),
                None => format!("{line}\n"),
            };
            let code: String = answer.lines().map(counted).collect();
            let end = "goto done\nendless: jumps = 0\njumps = 1 / jumps\ndone:\n";
            ("answer.tac", format!("var {}: integer\n{more}{code}{end}", INTEGERS.join(", ")))
        } else {
            let counted =
                answer.replace(": ", &format!(": inc(jumps,1) jumps {MOST_JUMPS} j> endless "));
            let mentions = INTEGERS.map(|name| format!("{name} {name} =")).join(" ");
            (
                "answer.postfix",
                format!("{mentions}\n{counted}\ngoto done endless: jumps 1 0 / = done:\n"),
            )
        };
        self.write(name, &text);
        self.tac2jvm(&format!("{name} -d {folder}")).is_ok()
    }

    fn damaged_listings(&mut self, jvm: &OneJvm) -> Vec<String> {
        let whole = self.tac2jvm("show tac source.src").unwrap();
        assert!(self.compile(&whole, "tac", "whole"));
        self.tac2jvm("source.src -d source").unwrap();
        let (mut verdicts, mut commands, mut claims) = (Vec::new(), Vec::new(), Vec::new());
        for number in 0..DAMAGED {
            let style = ["tac", "tac --jumps fallthrough", "postfix"]
                [number % if self.fragment.is_plain { 3 } else { 2 }];
            let (view, folder) = (style.split(' ').next().unwrap(), format!("answer{number}"));
            let answer = damage(
                &self.tac2jvm(&format!("show {style} source.src")).unwrap(),
                &mut self.random,
            );
            let Some(mark) = self.mark(&answer, view) else { continue };
            let arguments = mark["arguments"]
                .as_array()
                .map(|all| Vec::from_iter(all.iter().filter_map(Value::as_str)).join(" "));
            let verdict = mark["verdict"].as_str().unwrap();
            // A random input may be one on which the source loops, so that gets the counter too.
            let (source, inputs) = match arguments {
                Some(arguments) => ("source", vec![arguments]),
                None if verdict == "wrong" => ("", Vec::new()),
                None => {
                    ("whole", (0..INPUTS).map(|_| self.fragment.input(&mut self.random)).collect())
                }
            };
            verdicts.push(if inputs.is_empty() { "unreadable" } else { verdict }.to_owned());
            assert!(inputs.is_empty() || self.compile(&answer, view, &folder), "{answer}\n{mark}");
            for input in inputs {
                commands.extend([source, &folder].map(|it| format!("{it} {input}")));
                claims.push((mark.clone(), format!("{}\n{answer}\n{input}", self.fragment.source)));
            }
        }
        let outputs = jvm.run(self.folder.path(), &commands);
        for ((mark, case), outputs) in claims.iter().zip(outputs.chunks(2)) {
            let [source, answer] = [0, 1].map(|at| results(&outputs[at]));
            let is_true = match mark["verdict"].as_str().unwrap() {
                "wrong" => {
                    source.is_some()
                        && source != answer
                        && source == results(mark["expected"].as_str().unwrap())
                }
                "agrees" => source.is_none() || source == answer,
                _ => source == answer,
            };
            assert!(is_true, "{case}\n{mark}\n{outputs:?}");
        }
        verdicts
    }
}

/// The variables in the order of their names, unless the run has faulted.
fn results(output: &str) -> Option<Vec<&str>> {
    let mut lines: Vec<_> = output.lines().collect();
    lines.sort_unstable();
    (!output.contains("run-time error")).then_some(lines)
}

fn campaign(name: &str, usual: u64, verdicts: impl Fn(Trial) -> Vec<String> + Sync) -> Tally {
    let first = setting("MARK_SEED", 0);
    let seeds = (first..first + setting("MARK_FRAGMENTS", usual)).into_par_iter();
    let mut tally = Tally::new();
    for verdict in seeds.flat_map_iter(|seed| verdicts(Trial::new(seed))).collect::<Vec<_>>() {
        *tally.entry(verdict).or_default() += 1;
    }
    println!("{name}: {tally:?}");
    tally
}

#[test]
fn what_the_views_print_is_never_wrong() {
    let tally = campaign("whole", 6, |trial| trial.whole_listings());
    assert!(tally["same"] > 0 && tally["equivalent"] > 0, "{tally:?}");
}

#[test]
fn hotspot_bears_out_each_verdict_on_a_damaged_answer() {
    let jvm = OneJvm::new();
    let tally = campaign("damaged", 8, |mut trial| trial.damaged_listings(&jvm));
    assert!(2 * tally["wrong"] > tally.values().sum(), "{tally:?}");
}
