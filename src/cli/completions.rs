//! `papu completions`: a script that completes the command in a shell.

use clap_complete::Shell;

use super::process::console;
use crate::Result;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  source <(papu completions bash)
  papu completions fish > ~/.config/fish/completions/papu.fish")]
pub struct Args {
    /// The shell
    shell: Shell,
}

impl Args {
    pub fn run(self, mut papu: clap::Command) -> Result<()> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut papu, "papu", &mut script);
        console::print_verbatim(&script)
    }
}
