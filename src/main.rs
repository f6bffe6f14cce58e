//! The `tac2jvm` command.

/// A large compilation otherwise spends a third of its time in `malloc` and in page faults.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    tac2jvm::cli::main()
}
