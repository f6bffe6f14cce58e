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

    /// Distinct labels for a many-way jump, close together or far apart.
    pub fn case_labels(&self) -> Vec<i32> {
        let mut labels: Vec<i32> = (-2..8).filter(|_| self.one_in(2)).collect();
        labels.push(if self.one_in(2) { 8 } else { self.pick(&[100, -32768, 40000]) });
        self.0.borrow_mut().shuffle(&mut labels);
        labels.truncate(5);
        labels
    }
}
