//! What to search for, and for how long.

use std::time::Duration;

use super::probe::ProbeFlags;
use super::{flags_for, values};
use crate::cli::process::progress;
use crate::{Assure, Class, Objective, Problem, Result, Settings};

flags_for!(Settings => pub struct ClassFlag {
    /// The kind of contract. From a menu the agent picks one; a randomized one is drawn by lot; a
    /// linear one pays a share of the reward; a threshold pays one amount from some outcome on
    #[arg(long, default_value_t, value_parser = values::one_of(Class::ALL, Class::name))]
    class: Class,
});

flags_for!(Settings => pub struct AssureFlag {
    /// The profit for a task that a contract must assure, even if the agent has methods that are
    /// not in the table: an amount, or a share of the most, such as 90%
    #[arg(long, value_name = "AMOUNT", allow_hyphen_values = true)]
    assure: Option<Assure>,
});

// What kind of contract to give.
flags_for!(Settings => pub struct ContractFlags {
    ..class: ClassFlag,
    ..assure: AssureFlag,
    /// Pay in whole multiples of this step, such as 0.01
    #[arg(long, value_name = "STEP", value_parser = values::number, allow_hyphen_values = true)]
    round: Option<f64>,
    /// Add a certificate to the result, with which `papu verify` checks its bounds exactly. Writing
    /// it may take the time limit again
    #[arg(long)]
    certify: bool,
});

flags_for!(Settings => pub struct ObjectiveFlag {
    /// What best means. regret: lose the least against knowing the costs; worst-case: earn the most
    /// at the worst costs; ratio: always earn the largest share of the best possible; expected:
    /// earn the most on average, by the scenarios' weights
    #[arg(long, default_value_t, value_parser = values::one_of(Objective::ALL, Objective::name))]
    objective: Objective,
});

flags_for!(Settings => pub struct LimitFlags {
    /// Stop after this long, or never for inf
    #[arg(long, value_name = "SECONDS", default_value = "60")]
    #[arg(value_parser = values::seconds, allow_hyphen_values = true)]
    time_limit: Duration,
    /// The number of threads [default: one per core]
    #[arg(long, value_name = "N", value_parser = values::count, allow_hyphen_values = true)]
    threads: Option<usize>,
});

flags_for!(Settings => pub struct SamplingFlags {
    /// Allow for the sampling error of counts, with this confidence, such as 0.95
    #[arg(long, value_name = "CHANCE", value_parser = values::share, allow_hyphen_values = true)]
    confidence: Option<f64>,
    /// The seed for simulating the sampling error
    #[arg(long, value_name = "N", default_value_t = Settings::default().seed)]
    #[arg(value_parser = values::whole, allow_hyphen_values = true)]
    seed: u64,
});

// What the search must reach.
flags_for!(Settings => pub struct GoalFlags {
    ..objective: ObjectiveFlag,
    ..sampling: SamplingFlags,
    /// At most this many items in a menu
    #[arg(long, value_name = "K", value_parser = values::count, allow_hyphen_values = true)]
    max_items: Option<usize>,
    /// At most this many draws in each lottery
    #[arg(long, value_name = "W", value_parser = values::count, allow_hyphen_values = true)]
    max_draws: Option<usize>,
    /// Stop when proved to be within this amount of the best; for the ratio it is a share, such as
    /// 0.01 [default: a small share of the value, and more for lotteries on ranges or with --assure]
    #[arg(long, value_name = "AMOUNT", value_parser = values::number, allow_hyphen_values = true)]
    gap: Option<f64>,
});

#[derive(clap::Args)]
pub struct SearchFlags {
    #[command(flatten)]
    goal: GoalFlags,
    #[command(flatten)]
    limits: LimitFlags,
    #[command(flatten)]
    probe: ProbeFlags,
}

impl SearchFlags {
    pub fn settings(&self) -> Settings {
        self.goal.set(self.limits.set(Settings::default()))
    }

    /// Runs a search, with its progress line, Ctrl-C and `--stats`.
    pub fn run<T>(
        &self,
        problem: &Problem,
        settings: &Settings,
        search: impl FnOnce(&Settings) -> Result<T>,
    ) -> Result<T> {
        self.probe.run(settings, |settings| progress::watch(problem, settings, search))
    }
}

#[cfg(test)]
mod tests {
    use clap::{Args, Command, FromArgMatches};

    use super::*;

    #[test]
    fn the_flags_have_the_librarys_defaults() {
        let none = SearchFlags::augment_args(Command::new("papu")).get_matches_from(["papu"]);
        let settings = SearchFlags::from_arg_matches(&none).unwrap().settings();
        assert_eq!(format!("{settings:?}"), format!("{:?}", Settings::default()));
    }
}
