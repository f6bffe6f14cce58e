//! The processes that a test goes through, and the reason that it fails with if one is stopped.

use super::outcome::{Flaw, excerpt};
use crate::base::{Ending, Finished};
use crate::host::RunLimits;

#[derive(Clone, Copy)]
pub struct Stage {
    /// For an error or a crash.
    pub failure: &'static str,
    time_limit: &'static str,
    output_limit: &'static str,
}

impl Stage {
    /// The command of a compiler under test.
    pub const COMPILER: Stage = Stage {
        failure: "compiler failed",
        time_limit: "compiler time limit",
        output_limit: "compiler output limit",
    };
    pub const COMPILING: Stage = Stage { failure: "does not compile", ..Stage::RUNNING };
    pub const COMPILING_OUTPUT: Stage =
        Stage { failure: "output does not compile", ..Stage::RUNNING };
    pub const RUNNING: Stage =
        Stage { failure: "run-time error", time_limit: "time limit", output_limit: "output limit" };

    /// The status of a process that has ended by itself.
    pub fn exit_status(self, process: &Finished, limits: RunLimits) -> Result<i32, Flaw> {
        let (reason, detail) = match process.ending {
            Ending::Exited(status) => return Ok(status),
            Ending::Killed => {
                let messages = excerpt(&String::from_utf8_lossy(&process.stderr));
                (self.failure, format!("killed by a signal\n{messages}"))
            }
            Ending::TimedOut => (self.time_limit, format!("stopped after {:?}", limits.time)),
            Ending::TooMuchOutput => {
                (self.output_limit, format!("stopped after {} bytes", limits.output))
            }
        };
        Err(Flaw::new(reason, detail))
    }
}
