//! The `papu` command. A subcommand is one file with an `Args` that has a `run`, a variant of
//! `Command`, and an arm of its `match`. `flags` has the flags that commands share, and `process`
//! the streams and signals. What a command prints for people is in `present`.

mod compare;
mod completions;
mod estimate;
mod evaluate;
mod example;
mod flags;
mod optimal;
mod pilot;
mod process;
mod report;
mod responses;
mod review;
mod schema;
mod show;
mod solve;
mod summary;
mod sweep;
mod ui;
mod verify;

use std::ffi::OsString;

use clap::{CommandFactory, Parser, Subcommand};
use process::exit::Ending;

use crate::Result;

/// Finds the pay-for-outcome contract that is best when you do not know what the work costs, and
/// proves how good it is. By default, best means the least worst-case regret.
#[derive(Parser)]
#[command(name = "papu", bin_name = "papu", version, max_term_width = 80)]
#[command(after_help = "\
Examples:
  papu ui                             (a page, with no flags to learn)
  papu example coding | papu solve -
  papu example vendor -o mine.csv     (a table to edit)
  papu solve mine.csv")]
struct Papu {
    #[command(subcommand)]
    command: Command,
}

// Only the chosen command's flags are built. A doc comment on a struct of flags would replace the
// command's line below, so those structs have plain comments.
#[derive(Subcommand)]
#[command(defer = true)]
enum Command {
    /// Find the best contract, by regret or another objective
    Solve(solve::Args),
    /// Measure a given contract, by regret or another objective
    Evaluate(evaluate::Args),
    /// Check a result's bounds against its certificate, exactly
    Verify(verify::Args),
    /// Find the best contract for known costs, and each action's price
    Optimal(optimal::Args),
    /// Compare the classes of contract, or the objectives
    Compare(compare::Args),
    /// Show what knowing the costs is worth, or what assurance costs
    Sweep(sweep::Args),
    /// Write an HTML page for a colleague, or a term sheet
    Report(report::Args),
    /// Choose a trial offer, for what the agent's answer would teach
    Pilot(pilot::Args),
    /// Say what is owed for a period, and whether it went as expected
    Review(review::Args),
    /// Open a page in the browser that solves as you type
    Ui(ui::Args),
    /// Print a problem as papu understood it
    Show(show::Args),
    /// Make a problem from a log of trials
    Estimate(estimate::Args),
    /// List the built-in problems, or print one
    Example(example::Args),
    /// Print the JSON Schema of a kind of file
    Schema(schema::Args),
    /// Print a script that completes papu's commands in a shell
    Completions(completions::Args),
}

impl Command {
    fn run(self) -> Result<Ending> {
        let done = match self {
            Self::Solve(args) => args.run(),
            Self::Evaluate(args) => args.run(),
            Self::Verify(args) => return args.run(),
            Self::Optimal(args) => args.run(),
            Self::Compare(args) => args.run(),
            Self::Sweep(args) => args.run(),
            Self::Report(args) => args.run(),
            Self::Pilot(args) => args.run(),
            Self::Review(args) => args.run(),
            Self::Ui(args) => args.run(),
            Self::Show(args) => args.run(),
            Self::Estimate(args) => args.run(),
            Self::Example(args) => args.run(),
            Self::Schema(args) => args.run(),
            Self::Completions(args) => args.run(Papu::command()),
        };
        done.map(|()| Ending::Done)
    }
}

/// Runs the command and returns its exit status. The first argument is the program's name.
///
/// It takes over Ctrl-C for the rest of the process, and Ctrl-C may end the process, so this is
/// for a program's entry point.
pub fn run(args: impl IntoIterator<Item = OsString>) -> u8 {
    process::interrupt::survive_file_size_limit();
    match Papu::try_parse_from(args) {
        Ok(papu) => process::exit::status(|| papu.command.run()),
        Err(usage) => process::exit::usage(&usage),
    }
}
