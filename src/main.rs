//! The `papu` command.

use std::process::ExitCode;

fn main() -> ExitCode {
    ExitCode::from(papu::cli::run(std::env::args_os()))
}
