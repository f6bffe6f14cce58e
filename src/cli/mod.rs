//! The command line.

/// Runs the command that the process's arguments ask for.
pub fn main() -> std::process::ExitCode {
    std::process::ExitCode::from(2)
}
