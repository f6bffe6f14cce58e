//! Seeded random choices.

use std::cell::RefCell;

/// It rolls through a shared reference, so that a roll can stand among a generator's arguments.
pub struct Dice(RefCell<fastrand::Rng>);

impl Dice {
    pub fn new(seed: u64) -> Dice {
        Dice(RefCell::new(fastrand::Rng::with_seed(seed)))
    }

    pub fn below(&self, limit: usize) -> usize {
        self.0.borrow_mut().u32(..limit as u32) as usize
    }

    pub fn one_in(&self, times: usize) -> bool {
        self.below(times) == 0
    }

    pub fn pick<T: Clone>(&self, choices: &[T]) -> T {
        choices[self.below(choices.len())].clone()
    }

    /// A number that is not negative: mostly small, else at the edge of some encoding.
    pub fn number(&self) -> usize {
        const EDGES: [usize; 12] =
            [16, 31, 127, 128, 129, 255, 256, 32767, 32768, 40000, 65536, 2_147_483_647];
        match self.below(8) {
            0 => self.pick(&EDGES),
            1 => self.below(1000),
            _ => self.below(8),
        }
    }

    /// Stores to parts of a few aggregates, copies of them whole, and loads that add to `sum`. They
    /// make one basic block, with no call that would have the optimiser forget what it knows.
    pub fn copying_run(&self, wholes: &[String], parts: &[&str], assign: &str) -> String {
        let part = || self.pick(wholes) + self.pick(parts);
        let statement = |_| match self.below(3) {
            0 => format!("‹{} {assign} {};›", part(), self.below(100)),
            1 => format!("‹{} {assign} {};›", self.pick(wholes), self.pick(wholes)),
            _ => format!("‹sum {assign} sum * 3 + {};›", part()),
        };
        (0..6 + self.below(10)).map(statement).collect::<Vec<_>>().join("\n")
    }

    /// Distinct labels for a many-way jump, close together or far apart.
    pub fn case_labels(&self) -> Vec<i32> {
        let mut labels: Vec<i32> = (-2..8).filter(|_| self.one_in(2)).collect();
        labels.push(if self.one_in(2) { 8 } else { self.pick(&[100, -32768, 40000]) });
        self.0.borrow_mut().shuffle(&mut labels);
        labels.truncate(5);
        labels
    }
}
