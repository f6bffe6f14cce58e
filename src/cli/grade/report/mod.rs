//! The results of a test run, with a file for each format.

mod json;
mod junit;
mod leaderboard;
mod sheet;
mod text;

use super::outcome::{Outcome, Verdict};

/// All the outcomes of a run.
pub struct Report {
    /// By compiler, and then by the name of the test. Those of files that were not run come last.
    pub outcomes: Vec<Outcome>,
    /// Whether instructions were counted.
    pub has_counts: bool,
}

impl Report {
    fn count(&self, is_counted: fn(&Verdict) -> bool) -> usize {
        self.outcomes.iter().filter(|outcome| is_counted(&outcome.verdict)).count()
    }

    fn passed(&self) -> usize {
        self.count(Verdict::has_passed)
    }

    pub fn failed(&self) -> usize {
        self.count(|verdict| matches!(verdict, Verdict::Failed(_)))
    }

    fn skipped(&self) -> usize {
        self.count(|verdict| matches!(verdict, Verdict::Skipped { .. }))
    }
}

impl Outcome {
    fn seconds(&self) -> f64 {
        self.elapsed.as_millis() as f64 / 1000.0
    }
}
