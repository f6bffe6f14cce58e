//! The `tac2jvm` command.

/// It is quicker than the system's, and more so the more threads there are. Its huge pages are turned
/// off, since each thread would fill megabytes that it hardly uses.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    tac2jvm::cli::main()
}
