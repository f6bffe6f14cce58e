//! The numbers of `compare`, with what each route executes if the run is short.

use serde::Serialize;

use super::Runs;
use crate::base::{Ending, Failure};
use crate::inspect::views::Subject;
use crate::inspect::views::compare::{Measurements, Variants};

#[derive(Serialize)]
pub struct Comparison {
    #[serde(flatten)]
    measurements: Measurements,
    /// Why there are no counts, or what they are of.
    remark: String,
}

impl Comparison {
    pub fn of(subject: &Subject, variants: &Variants, runs: Runs) -> Comparison {
        let mut measurements = variants.compare(subject);
        let run = |classes: &_| match runs.count(classes) {
            finished if matches!(finished.ending, Ending::Exited(_)) => Ok(finished),
            _ => Err(Failure::failed(
                "the run is too long for this page; `tac2jvm compare --run` counts it",
            )),
        };
        let remark = match subject.obstacle_to_running() {
            Some(obstacle) => format!("{obstacle}, so nothing was executed."),
            None => match measurements.count(subject, variants, &run) {
                Ok(complaint) if complaint.is_empty() => String::new(),
                Ok(_) => "The executed instructions are those up to the fault.".to_owned(),
                Err(failure) => {
                    format!("Nothing was counted: {}.", failure.message.unwrap_or_default())
                }
            },
        };
        Comparison { measurements, remark }
    }
}
