//! The `tac2jvm` command.

/// It is quicker than the system's, and more so the more threads there are. It asks for huge pages,
/// which cost a few megabytes, and save a long program a quarter of its time in page faults.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    tac2jvm::cli::main()
}
