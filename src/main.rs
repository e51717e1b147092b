//! The `waxfit` command.

/// Building and solving a fluid takes many small vectors, which the system's allocator is slower to give.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    waxfit::cli::main()
}
