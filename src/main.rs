//! The `tac2jvm` command.

fn main() -> std::process::ExitCode {
    tac2jvm::cli::main()
}
