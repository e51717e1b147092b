//! The `waxfit` command.

fn main() -> std::process::ExitCode {
    waxfit::cli::main()
}
