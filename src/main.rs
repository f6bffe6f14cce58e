//! The `tac2jvm` command.

/// It is quicker than the system's, and more so the more threads there are. It asks for huge pages,
/// which take more memory, but save a long program most of its page faults.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    tac2jvm::cli::main()
}
