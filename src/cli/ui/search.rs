//! The controls that say what to search for. They become the flags of `papu solve` and go through
//! its own parser, so the command that the page shows is the one that it ran.

use std::error::Error as _;

use clap::{CommandFactory, Parser};

use super::draft::Draft;
use super::fault::{Checked, Fault};
use super::jobs::Outlet;
use crate::cli::flags::{ContractFlags, GoalFlags, LimitFlags};
use crate::{Problem, Settings};
use papu_model::diagnostic::{Diagnostic, Result};
use papu_model::io::editing::typed;
use papu_model::io::wording::flag;
use papu_model::say;

/// What the page calls the problem when it is downloaded.
const PROBLEM_FILE: &str = "problem.json";

// The flags that the page may set. A control has the name of its flag.
#[derive(Parser)]
#[command(no_binary_name = true, disable_help_flag = true)]
struct Flags {
    #[command(flatten)]
    contract: ContractFlags,
    #[command(flatten)]
    goal: GoalFlags,
    #[command(flatten)]
    limits: LimitFlags,
}

pub struct Search {
    pub command: String,
    /// The command's settings, or else why they do not suit the problem.
    settings: Checked<Settings>,
}

impl Search {
    pub fn of(draft: &Draft, problem: &Problem) -> Checked<Self> {
        let (mut arguments, mut settings) = (Vec::new(), Settings::default());
        let (mut command, mut refusal) = (format!("papu solve {PROBLEM_FILE}"), None);
        // The flags are added one by one, so that an error has the control that brought it.
        for known in Flags::command().get_arguments() {
            let Some(name) = known.get_long().filter(|&name| name != "threads") else { continue };
            let is_default = |text: &&str| known.get_default_values().iter().any(|own| own == text);
            let Some(text) = draft.field(name).filter(|text| !is_default(text)) else { continue };
            let (long, text) = (format!("--{name}"), &typed::plain(text));
            let (argument, shown) = match known.get_action().takes_values() {
                true => (format!("{long}={text}"), flag(&long, text)),
                false => (long.clone(), long),
            };
            arguments.push(argument);
            command += &format!(" {shown}");
            // The advice speaks of files and commands.
            let at_control = |fault: Diagnostic| Fault::at_field(fault.without_advice(), name);
            settings = parsed(&arguments).map_err(at_control)?;
            settings.diagnose().map_err(at_control)?;
            refusal = refusal.or(settings.check_for(problem).map_err(at_control).err());
        }
        // Each search has threads of its own, so that a quick one does not queue behind a long one.
        let threads = std::thread::available_parallelism().map_or(1, usize::from);
        Ok(Self { command, settings: refusal.map_or(Ok(settings.with_threads(threads)), Err) })
    }

    /// The settings for a run that ends when the outlet's request is stopped.
    pub fn settings_for(self, outlet: &Outlet) -> Checked<Settings> {
        Ok(self.settings?.with_cancel(outlet.cancel.clone()))
    }
}

fn parsed(arguments: &[String]) -> Result<Settings> {
    let flags = Flags::try_parse_from(arguments).map_err(|error| match error.source() {
        Some(cause) => say!("{cause}"),
        None => say!("{}", error.kind()),
    })?;
    Ok(flags.contract.set(flags.goal.set(flags.limits.set(Settings::default()))))
}
