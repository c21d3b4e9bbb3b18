//! `papu compare`: every class, beside the contract that is best for the central guess.

use super::flags::{OutputFlags, ProblemFlags, SearchFlags};
use super::view::{self, Digits, Page, Table, words};
use crate::{Class, Comparison, ComparisonRow, Problem, Result, Settings, io};

#[derive(clap::Args)]
#[command(after_help = "\
Example:
  papu example vendor | papu compare - --time-limit 10")]
pub struct Args {
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    search: SearchFlags,
    #[command(flatten)]
    problem: ProblemFlags,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let settings = self.search.settings();
        settings.check()?;
        let output = self.output.open(&[self.problem.path()])?;
        let problem = self.problem.load()?;
        let found = self.search.run(&problem, &settings, |run| crate::compare(&problem, run))?;
        output.deliver(&io::to_json(&found)?, |page| {
            summarize(page, &problem, &settings, &found);
            Ok(())
        })
    }
}

fn is_class(row: &ComparisonRow) -> bool {
    row.name.parse::<Class>().is_ok()
}

fn summarize(page: &mut Page, problem: &Problem, settings: &Settings, found: &Comparison) {
    let least = found.rows.iter().map(|row| row.regret.upper).fold(f64::INFINITY, f64::min);
    let digits = Digits::new(problem, least);
    page.say(
        "Regret is the most you can lose, against what you would earn if you knew the agent's \
         costs. No contract of a class has less regret than its floor. Proved means that \
         the two are within --gap.",
    );
    let cells = |row: &ComparisonRow| {
        let (floor, status) = match is_class(row) {
            true => (digits.down(row.regret.lower), words::status(row.status)),
            false => (String::new(), ""),
        };
        let upper = digits.up(row.regret.upper);
        vec![row.name.clone(), upper, floor, status.into(), view::outline(&row.contract)]
    };
    let table = Table::new().text("contract").numbers(["regret", "floor"]).text("search");
    page.show(&table.text("pays").rows(found.rows.iter().map(cells)));
    // The classes come from the simplest to the richest.
    let near_least = |row: &&ComparisonRow| row.regret.upper <= least + settings.gap_for(problem);
    if let Some(best) = found.rows.iter().filter(|row| is_class(row)).find(near_least) {
        let (name, upper) = (&best.name, digits.up(best.regret.upper));
        page.say(&format!(
            "The simplest class with the least regret found is {name}: at most {upper}. \
             `papu solve --class {name}` shows such a contract."
        ));
    }
    page.say(
        "The central guess is the contract that would be best if the costs were at their center.",
    );
    if found.rows.iter().any(|row| row.name == "linearized") {
        page.say_next("Linearized is that contract, mixed with a share of the reward.");
    }
    found.notes.iter().for_each(|note| page.say_next(&words::sentence(note)));
}
