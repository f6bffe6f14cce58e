//! Proves that an answer computes what the key does, by following both along every path.
//!
//! Both start with the same symbol for each input, and run on [`terms`] in place of values. At a
//! test that the [`facts`] of the path do not settle, the path forks. When both have ended, each
//! result must have the same value number in both, and so must memory, what was printed, and what
//! may have faulted. Loops are closed by [`merge`].
//!
//! Each function is proved by itself, and a call only has to be the same call in both.
//!
//! A proof that fails shows nothing: the path may be one that no input takes. Such paths are handed
//! on as suspects, for which [`super::trial`] looks for an input.

mod code;
pub mod facts;
mod merge;
pub mod run;
mod sums;
pub mod terms;

use std::collections::VecDeque;
use std::collections::hash_map::Entry;

use code::Code;
use facts::{Comparison, Facts};
use merge::Merged;
use run::{Event, Pause, Run, Runner};
use rustc_hash::{FxHashMap, FxHashSet};
use terms::{Symbol, Terms};

use super::interface::Interface;
use super::solution::Solution;
use crate::ir::Relation;
use crate::middle::tac::numbers::ValueId;

/// How many instructions one attempt may follow. It takes a few milliseconds.
const FUEL: usize = 20_000;
/// A path that has forked more often than this is in a loop that merging has not closed.
const MOST_FORKS: usize = 48;
const MOST_SUSPECTS: usize = 32;

const KEY: usize = 0;
const ANSWER: usize = 1;

/// The key and the answer, at some point of one path.
#[derive(Clone)]
struct Pair {
    runs: [Run; 2],
    facts: Facts,
}

/// A path on which the two were not shown to agree.
pub struct Suspect {
    pub facts: Vec<Comparison>,
    /// If this holds as well, they differ.
    pub difference: Option<Comparison>,
    pub key_events: Vec<Event>,
    pub answer_events: Vec<Event>,
}

/// What a proof that has failed leaves behind.
pub struct Doubts<'a> {
    pub terms: Terms<'a>,
    pub suspects: Vec<Suspect>,
}

impl Doubts<'_> {
    /// The variables whose starting values are used on some suspect path.
    pub fn inputs_read(&self) -> FxHashSet<&str> {
        let events =
            self.suspects.iter().flat_map(|it| it.key_events.iter().chain(&it.answer_events));
        let symbols =
            events.flat_map(|event| &event.operands).filter_map(|&it| self.terms.symbol(it));
        symbols
            .filter_map(|it| if let Symbol::Input(name) = it { Some(&**name) } else { None })
            .collect()
    }
}

/// Where paths are merged. The more there is of it, the fewer they are, and the less is known of each.
#[derive(Clone, Copy, PartialEq)]
enum Merging {
    InLoops,
    Never,
    Always,
}

/// `Ok` only if the answer does what the key does, for every input.
pub fn prove<'a>(
    interface: &'a Interface,
    key: &Solution,
    answer: &Solution,
) -> Result<(), Box<Doubts<'a>>> {
    let (given, programs) = (&interface.given, [&key.quadruples, &answer.quadruples]);
    let globals = code::globals_in_cells(given, programs);
    let mut doubts = Doubts { terms: Terms::new(&given.types), suspects: Vec::new() };
    // An initializer runs before all else, and is no function that both call.
    let mut is_proved = programs.iter().all(|program| program.initializer.is_none());
    for function in &given.functions {
        let (Some(one), Some(other)) =
            (key.function(&function.name), answer.function(&function.name))
        else {
            continue;
        };
        let terms = &mut doubts.terms;
        let codes = [(programs[KEY], one), (programs[ANSWER], other)]
            .map(|(program, id)| Code::new(program, id, given, &globals, terms));
        // Only the outermost function's parameters are inputs of the exercise.
        let is_outermost = function.name == given.outermost().name;
        let name = |it: &crate::ir::Symbol| match is_outermost && given.variable(&it.name).is_none()
        {
            true => it.name.clone(),
            false => format!("{} of {}", it.name, function.name),
        };
        let parameters: Vec<_> = function.parameters.iter().map(name).collect();
        let start = Pair {
            runs: codes.each_ref().map(|it| it.start(&parameters, terms)),
            facts: Facts::default(),
        };
        let matters = |name: &str| {
            !name.starts_with("local ")
                && (!function.is_fragment() || interface.results.iter().any(|it| it == name))
        };
        let mut prover =
            Prover { codes, terms, matters: &matters, history: Vec::new(), suspects: Vec::new() };
        is_proved &= prover.prove(&start);
        doubts.suspects.append(&mut prover.suspects);
    }
    if is_proved { Ok(()) } else { Err(Box::new(doubts)) }
}

struct Prover<'p, 'a> {
    codes: [Code<'p>; 2],
    terms: &'p mut Terms<'a>,
    /// Whether anybody can see what the function leaves in the variable of some name.
    matters: &'p dyn Fn(&str) -> bool,
    history: Vec<Event>,
    suspects: Vec<Suspect>,
}

impl<'a> Prover<'_, 'a> {
    fn prove(&mut self, start: &Pair) -> bool {
        let attempts = [Merging::InLoops, Merging::Never, Merging::Always];
        let is_proved = attempts.into_iter().any(|merging| self.follow(start.clone(), merging));
        if is_proved {
            self.suspects.clear();
        }
        is_proved
    }

    /// Follows all paths, the shortest first. Without merging, those that fail become suspects.
    fn follow(&mut self, start: Pair, merging: Merging) -> bool {
        let (mut waiting, mut fuel) = (VecDeque::from([start]), FUEL);
        let mut merged = FxHashMap::<_, Merged>::default();
        while let Some(mut pair) = waiting.pop_front() {
            let mut pauses = self.advance(&mut pair, &mut fuel);
            let difference = match pauses {
                [Pause::End, Pause::End] => match self.compare(&pair) {
                    Ok(()) => continue,
                    Err(difference) => difference,
                },
                [Pause::Stuck, _] | [_, Pause::Stuck] => None,
                _ if fuel == 0 || pair.facts.0.len() > MOST_FORKS && merging != Merging::Always => {
                    None
                }
                [Pause::Test(one), Pause::Test(other)] if one.has_operands_of(other) => {
                    let has_looped = pair.runs.iter().any(|run| run.has_jumped_back);
                    pair.runs
                        .iter_mut()
                        .for_each(|run| (run.effects, run.has_jumped_back) = (0, false));
                    if merging == Merging::Always || merging == Merging::InLoops && has_looped {
                        if pair.runs[KEY].hazards != pair.runs[ANSWER].hazards {
                            return false;
                        }
                        match merged.entry(pair.runs.each_ref().map(|run| (run.at, run.case))) {
                            Entry::Vacant(entry) => _ = entry.insert(Merged::new(&pair)),
                            Entry::Occupied(mut entry) => {
                                let Some(general) = entry.get_mut().add(pair, self.terms) else {
                                    continue;
                                };
                                pair = general;
                                pauses = self.advance(&mut pair, &mut fuel);
                            }
                        }
                    }
                    // Both go on from every merge, so neither can loop while the other stands still.
                    for pair in self.fork(pair, KEY, pauses[KEY]) {
                        waiting.extend(self.fork(pair, ANSWER, pauses[ANSWER]));
                    }
                    continue;
                }
                _ => {
                    let side = self.lagging(&pair, pauses);
                    waiting.extend(self.fork(pair, side, pauses[side]));
                    continue;
                }
            };
            if merging != Merging::Never || self.suspects.len() == MOST_SUSPECTS {
                return false;
            }
            self.suspect(pair, difference);
        }
        merging != Merging::Never || self.suspects.is_empty()
    }

    fn advance(&mut self, pair: &mut Pair, fuel: &mut usize) -> [Pause; 2] {
        [KEY, ANSWER].map(|side| self.runner(pair, side).advance(fuel))
    }

    fn runner<'r>(&'r mut self, pair: &'r mut Pair, side: usize) -> Runner<'r, 'a> {
        let (code, history) = (&self.codes[side], &mut self.history);
        Runner { run: &mut pair.runs[side], code, terms: self.terms, history }
    }

    /// Where the two wait at different tests, the one that has done less goes first.
    fn lagging(&self, pair: &Pair, pauses: [Pause; 2]) -> usize {
        let rank = |side: usize| match pauses[side] {
            Pause::Test(test) => {
                (pair.runs[side].effects, pair.facts.settle(test, self.terms).is_none())
            }
            _ => (usize::MAX, true),
        };
        if rank(KEY) < rank(ANSWER) { KEY } else { ANSWER }
    }

    /// The ways in which one side can go on from its test.
    fn fork(&mut self, pair: Pair, side: usize, pause: Pause) -> Vec<Pair> {
        let Pause::Test(test) = pause else { return vec![pair] };
        let ways = match pair.facts.settle(test, self.terms) {
            Some(holds) => vec![(pair, holds)],
            None => {
                let mut ways = vec![(pair.clone(), false), (pair, true)];
                ways[0].0.facts.0.push(test.negated());
                ways[1].0.facts.0.push(test);
                ways
            }
        };
        let go_on = |(mut pair, holds): (Pair, bool)| {
            self.runner(&mut pair, side).decide(test, holds);
            pair
        };
        ways.into_iter().map(go_on).collect()
    }

    /// Compares two runs that have ended. The error says when they differ, if that is known.
    fn compare(
        &mut self,
        Pair { runs: [key, answer], .. }: &Pair,
    ) -> Result<(), Option<Comparison>> {
        let globals = self.codes[KEY].globals.iter().enumerate();
        let results = globals.filter(|(_, (name, _))| (self.matters)(name));
        let mut values = results
            .map(|(at, _)| [key.cells[at], answer.cells[at]])
            .chain([[key.returned, answer.returned]]);
        if let Some([one, other]) = values.find(|[one, other]| one != other) {
            let is_comparable = self.terms.scalar(one) == self.terms.scalar(other);
            return Err(
                is_comparable.then(|| Comparison::new(Relation::NotEqual, one, other, self.terms))
            );
        }
        let memories = [key, answer].map(|run| self.terms.only_where(run.memory, self.matters));
        if memories[KEY] != memories[ANSWER] || key.world != answer.world {
            return Err(None);
        }
        let is_divisor = |&&it: &&ValueId| self.terms.scalar(it).is_some();
        let divisor = answer.hazards.difference(&key.hazards).find(is_divisor).copied();
        let is_zero = divisor.map(|divisor| {
            let zero = self.terms.zero_like(divisor);
            Comparison::new(Relation::Equal, divisor, zero, self.terms)
        });
        if key.hazards == answer.hazards { Ok(()) } else { Err(is_zero) }
    }

    fn suspect(
        &mut self,
        Pair { runs: [key, answer], facts }: Pair,
        difference: Option<Comparison>,
    ) {
        let [key_events, answer_events] = [key, answer].map(|run| run.events(&self.history));
        self.suspects.push(Suspect { facts: facts.0, difference, key_events, answer_events });
    }
}
