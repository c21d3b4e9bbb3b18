//! The controls that say what to search for. They become the flags of `papu solve` and go through
//! its own parser, so the command that the page shows is the one that it ran.

use std::error::Error as _;

use clap::Parser;
use clap::error::{ContextKind, ContextValue};

use super::draft::Draft;
use super::fault::{Checked, Fault};
use crate::cli::flags::{ContractFlags, SearchFlags};
use crate::io::flag;
use crate::{Class, Error, Objective, Settings};

/// What the page calls the problem when it is downloaded.
const PROBLEM_FILE: &str = "problem.json";

/// The flags that the page may set, beside `--certify`.
const VALUED: [&str; 9] = [
    "class",
    "objective",
    "confidence",
    "seed",
    "round",
    "max-items",
    "max-draws",
    "gap",
    "time-limit",
];

#[derive(Parser)]
#[command(no_binary_name = true)]
struct Flags {
    #[command(flatten)]
    contract: ContractFlags,
    #[command(flatten)]
    search: SearchFlags,
}

pub struct Search {
    pub settings: Settings,
    pub command: String,
}

impl Search {
    pub fn of(draft: &Draft) -> Checked<Self> {
        let defaults =
            [("class", Class::default().name()), ("objective", Objective::default().name())];
        let given = VALUED.into_iter().filter_map(|name| Some((name, draft.field(name)?)));
        let given = given.filter(|pair| !defaults.contains(pair));
        let (mut arguments, mut shown): (Vec<String>, Vec<String>) = given
            .map(|(name, text)| (format!("--{name}={text}"), flag(&format!("--{name}"), text)))
            .unzip();
        if draft.field("certify").is_some() {
            arguments.push("--certify".into());
            shown.push("--certify".into());
        }
        let flags = Flags::try_parse_from(arguments).map_err(|error| at_its_control(&error))?;
        let settings = flags.contract.added_to(flags.search.settings());
        shown.insert(0, format!("papu solve {PROBLEM_FILE}"));
        // Each search has threads of its own, so that a quick one does not queue behind a long one.
        let threads = std::thread::available_parallelism().map_or(1, usize::from);
        Ok(Self { settings: settings.with_threads(threads), command: shown.join(" ") })
    }
}

fn at_its_control(error: &clap::Error) -> Fault {
    let cause = error.source().map_or_else(|| error.kind().to_string(), ToString::to_string);
    let name = match error.get(ContextKind::InvalidArg) {
        Some(ContextValue::String(flag)) => flag.trim_start_matches('-').split(' ').next(),
        _ => None,
    };
    Fault::at_field(Error::Input(cause), name.unwrap_or_default())
}
