//! Looks for an input on which an answer differs from the key. Both run on the interpreter.
//!
//! An input counts only if the key runs to its end on it: where the source faults, it does not say
//! what is right. The inputs that lead along the prover's suspect paths come first, and then random
//! ones. Every limit counts instructions and not time, so a slow machine gives the same mark.

mod harness;
pub mod inputs;
mod runnable;
mod shrink;
pub mod solver;

use std::cell::RefCell;

use inputs::{Input, Sampler, Slot};
pub use runnable::End;
use runnable::{Outcome, Runnable};
use solver::Solver;

use super::interface::Interface;
use super::proof::Doubts;
use super::solution::Solution;

const MOST_INPUTS: usize = 200;
/// With fewer than this, the budget is stretched.
const FEWEST_INPUTS: usize = 20;

/// The instructions for the search, and again for the long runs, and for shrinking what is found.
const BUDGET: u64 = 8_000_000;
/// What starting a run costs, in instructions.
const START: u64 = 2_000;
/// The key's limit on one input. The inputs that need more are put off until the end, so that an
/// endless loop does not use up the budget. If the key ends on none, it is given the last limit, once.
const KEY_LIMITS: [u64; 3] = [50_000, 2_000_000, 500_000_000];
/// The answer may take so many times the key's instructions.
const SLOWEST: u64 = 20;
/// And so many more: while inputs are tried, and before it is finally said not to end.
const PATIENCE: [u64; 2] = [200_000, 10_000_000];

pub struct Difference {
    pub input: Input,
    pub expected: Outcome,
    pub actual: Outcome,
}

/// The key, ready to run.
pub struct Oracle {
    key: RefCell<Runnable>,
    pub slots: Vec<Slot>,
    undefined: Vec<String>,
}

impl Oracle {
    pub fn new(key: &Solution, interface: &Interface, undefined: Vec<String>) -> Oracle {
        let (classes, slots) = harness::classes(key, interface, &undefined);
        Oracle { key: Runnable::new(classes).into(), slots, undefined }
    }

    /// The error is the smallest difference that was found. Otherwise it gives how many inputs count.
    pub fn try_answer(
        &self,
        interface: &Interface,
        [key, answer]: [&Solution; 2],
        doubts: &Doubts,
    ) -> Result<usize, Box<Difference>> {
        let (classes, _) = harness::classes(answer, interface, &self.undefined);
        let mut trial = Trial {
            oracle: self,
            answer: Runnable::new(classes),
            spent: 0,
            key_limit: KEY_LIMITS[0],
            good: Vec::new(),
            put_off: Vec::new(),
        };
        let mut sampler = Sampler::new([&key.quadruples, &answer.quadruples]);
        let solver = Solver { terms: &doubts.terms, slots: &self.slots };
        let zeros = vec![Vec::new(); self.slots.len()];
        trial.try_input(zeros.clone())?;
        let mut suspects = doubts.suspects.iter().cycle();
        for round in 0..2 * MOST_INPUTS {
            if trial.spent > BUDGET || trial.good.len() == MOST_INPUTS || self.slots.is_empty() {
                break;
            }
            let near = (round % 3 == 2).then(|| sampler.near(&trial.good, &self.slots)).flatten();
            let mut input = near.unwrap_or_else(|| sampler.input(&self.slots));
            if let Some(suspect) = (round % 2 == 0).then(|| suspects.next()).flatten() {
                let goals: Vec<_> =
                    suspect.facts.iter().copied().chain(suspect.difference).collect();
                input = solver.solve(&goals, input);
            }
            trial.try_input(input)?;
        }
        (trial.key_limit, trial.spent) = (KEY_LIMITS[1], 0);
        for input in std::mem::take(&mut trial.put_off) {
            if trial.spent < BUDGET / 2
                || trial.good.len() < FEWEST_INPUTS && trial.spent < 8 * BUDGET
            {
                trial.try_input(input)?;
            }
        }
        if trial.good.is_empty() {
            trial.key_limit = KEY_LIMITS[2];
            trial.try_input(zeros)?;
        }
        Ok(trial.good.len())
    }

    /// The command line and the standard input that give a run its input.
    pub fn arguments(&self, input: &Input) -> (Vec<String>, String) {
        let (mut arguments, mut stdin) = (Vec::new(), String::new());
        for (slot, values) in self.slots.iter().zip(input).filter(|(_, values)| !values.is_empty())
        {
            let words: Vec<_> = values.iter().map(|&it| slot.spell(it)).collect();
            match &*slot.name {
                "" => stdin = words.join(" ") + "\n",
                name => arguments.push(format!("{name}={}", words.join(","))),
            }
        }
        (arguments, stdin)
    }
}

struct Trial<'a> {
    oracle: &'a Oracle,
    answer: Runnable,
    spent: u64,
    key_limit: u64,
    /// The inputs on which the two have agreed.
    good: Vec<Input>,
    /// Those on which the key did not end within its limit.
    put_off: Vec<Input>,
}

impl Trial<'_> {
    fn try_input(&mut self, input: Input) -> Result<(), Box<Difference>> {
        if self.good.contains(&input) {
            return Ok(());
        }
        let Some(first) = self.compare(&input, PATIENCE[0]) else { return Ok(()) };
        if first.is_real() {
            let (slots, deadline) = (&self.oracle.slots, self.spent + BUDGET);
            let smallest = shrink::shrink(input.clone(), slots, |input| {
                self.spent < deadline
                    && self.compare(input, PATIENCE[0]).is_some_and(|it| it.is_real())
            });
            if let Some(difference) =
                self.compare(&smallest, PATIENCE[1]).filter(Difference::is_real)
            {
                return Err(difference.into());
            }
        } else {
            self.good.push(input);
        }
        Ok(())
    }

    /// Runs both, unless the input does not count.
    fn compare(&mut self, input: &Input, patience: u64) -> Option<Difference> {
        let arguments = self.oracle.arguments(input);
        let expected = self.oracle.key.borrow_mut().run(&arguments, self.key_limit);
        self.spent += START + expected.instructions;
        self.put_off.extend(matches!(expected.end, End::Never(_)).then(|| input.clone()));
        if expected.end != End::Normal {
            return None;
        }
        let actual = self.answer.run(&arguments, SLOWEST * expected.instructions + patience);
        self.spent += START + actual.instructions;
        Some(Difference { input: input.clone(), expected, actual })
    }
}

impl Difference {
    fn is_real(&self) -> bool {
        self.actual.end != End::Normal || self.actual.output != self.expected.output
    }
}
