//! Looking into a search: `--stats`, and the hidden flags of the benchmark and the tests.

use std::sync::mpsc;

use crate::cli::process::console;
use crate::{Result, Settings, Stage};
use papu_solve::run::Engine;

#[derive(clap::Args)]
pub struct ProbeFlags {
    /// List each stage with its engine, bounds and time, and count the linear programs solved, on
    /// standard error
    #[arg(long)]
    stats: bool,
    /// Leave an engine out of the plan
    #[arg(long, hide = true, value_parser = engine)]
    without: Vec<Engine>,
    /// Count work in place of time
    #[arg(long, hide = true)]
    count_work: bool,
}

impl ProbeFlags {
    /// Does a search as these flags ask, and then prints its statistics.
    pub fn run<T>(
        &self,
        settings: &Settings,
        search: impl FnOnce(&Settings) -> Result<T>,
    ) -> Result<T> {
        let mut settings = settings.clone();
        settings.probe.without.clone_from(&self.without);
        settings.probe.counts_work = self.count_work;
        if !self.stats {
            return search(&settings);
        }
        let (sender, stages) = mpsc::channel();
        let found = search(&settings.with_stages(move |&stage| sender.send(stage).unwrap_or(())))?;
        stages.try_iter().for_each(|stage| console::tell(&line(&stage)));
        let papu_lp::Totals { solves, fallbacks } = papu_lp::totals();
        console::tell(&format!("linear programs: {solves}, fallbacks: {fallbacks}"));
        Ok(found)
    }
}

fn engine(name: &str) -> std::result::Result<Engine, String> {
    let names = || Engine::OPTIONAL.map(Engine::name).join(", ");
    Engine::OPTIONAL
        .into_iter()
        .find(|one| one.name() == name)
        .ok_or_else(|| format!("the optional engines are {}", names()))
}

/// Such as `stage few-draws: randomized of 2 draws, regret 0.05 to 0.0501, 1.2 ms`.
fn line(stage: &Stage) -> String {
    let Stage { engine, class, objective, value, .. } = *stage;
    let limits = [(stage.max_items, "items"), (stage.max_draws, "draws")];
    let limits =
        limits.map(|(most, parts)| most.map_or(String::new(), |n| format!(" of {n} {parts}")));
    let (size, millis) = (limits.concat(), stage.time.as_secs_f64() * 1e3);
    format!(
        "stage {engine}: {class}{size}, {objective} {} to {}, {millis:.1} ms",
        value.lower, value.upper
    )
}
