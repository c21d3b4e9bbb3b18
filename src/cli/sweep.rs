//! `papu sweep`: the least regret as the cost set shrinks to its center.

use super::flags::values::{self, Numbers};
use super::flags::{ClassFlag, OutputFlags, ProblemFlags, SearchFlags};
use super::view::{self, Digits, Page, Table, words};
use crate::model::costs::check_per_action;
use crate::{Problem, Result, Settings, Status, Sweep, SweepPoint, io};

/// A longer sweep shows only this many steps.
const STEPS_SHOWN: usize = 20;
/// The length of the longest bar.
const BAR: f64 = 20.0;

#[derive(clap::Args)]
#[command(after_help = "\
Example:
  papu example vendor | papu sweep - --steps 5")]
pub struct Args {
    #[command(flatten)]
    class: ClassFlag,
    /// The number of steps from known costs to the whole set
    #[arg(long, value_name = "N", default_value_t = 10)]
    #[arg(value_parser = values::count, allow_hyphen_values = true)]
    steps: usize,
    /// The costs to shrink to, one per action [default: the set's center]
    #[arg(long, value_name = "LIST", value_parser = values::numbers, allow_hyphen_values = true)]
    center: Option<Numbers>,
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    search: SearchFlags,
    #[command(flatten)]
    problem: ProblemFlags,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let settings = Settings { class: self.class.class, ..self.search.settings() };
        settings.check()?;
        let output = self.output.open(&[self.problem.path()])?;
        let problem = self.problem.load()?;
        let center = self.center.as_deref();
        if let Some(costs) = center {
            check_per_action(costs, problem.actions(), "cost").map_err(|e| e.at("--center"))?;
        }
        let sweep = |run: &Settings| crate::sweep(&problem, run, self.steps, center);
        let found = self.search.run(&problem, &settings, sweep)?;
        output.deliver(&io::to_json(&found)?, |page| {
            page.say(&format!(
                "The least regret in the {} class, as the uncertainty about costs grows from \
                 none to all that the problem allows:",
                settings.class
            ));
            summarize(page, &problem, &found);
            Ok(())
        })
    }
}

fn summarize(page: &mut Page, problem: &Problem, found: &Sweep) {
    let Some((whole, smaller)) = found.points.split_last() else { return };
    let most = found.points.iter().fold(0.0, |most, point| point.regret.upper.max(most));
    let digits = Digits::new(problem, most);
    let all_proved = found.points.iter().all(|point| point.status == Status::Optimal);
    let cells = |point: &SweepPoint| {
        let length = if most > 0.0 { (BAR * point.regret.upper / most).round() } else { 0.0 };
        let (upper, lower) = (digits.up(point.regret.upper), digits.down(point.regret.lower));
        let status = if all_proved { "" } else { words::status(point.status) };
        vec![view::percent(point.delta), upper, lower, status.into(), "█".repeat(length as usize)]
    };
    let stride = smaller.len().div_ceil(STEPS_SHOWN).max(1);
    let table = Table::new().numbers(["uncertainty", "regret", "floor"]).text("search").text("");
    page.show(&table.rows(smaller.iter().step_by(stride).chain([whole]).map(cells)));
    page.say(
        "Regret is the most you can lose, against what you would earn if you knew the agent's \
         costs. No contract of the class has less than the floor.",
    );
    if let Some(half) = smaller.iter().rfind(|point| point.delta > 0.0 && point.delta <= 0.5) {
        let saved = whole.regret.lower - half.regret.upper;
        if saved > 0.0 {
            page.say_next(&format!(
                "Narrowing the uncertainty to {} would cut the regret by at least {}.",
                view::percent(half.delta),
                digits.down(saved)
            ));
        }
    }
    page.say_next("--json gives every step, with its contract.");
}
