//! `papu solve`: the contract with the least worst-case regret.

use super::flags::{ClassFlag, OutputFlags, ProblemFlags, SearchFlags, values};
use super::view::{self, Digits, Page, words};
use crate::io::prose::proof;
use crate::{Method, Problem, Result, Settings, Solution, Status};

const PAPER: &str = "The paper's constructions";

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  papu example vendor | papu solve -
  papu solve problem.json --class menu --round 0.01 -o result.json
  papu solve models.csv --outcomes fail,pass --rewards -10,100 \\
      --cost price --spread 20%")]
pub struct Args {
    #[command(flatten)]
    class: ClassFlag,
    /// Pay in whole multiples of this step, such as 0.01
    #[arg(long, value_name = "STEP", value_parser = values::number, allow_hyphen_values = true)]
    round: Option<f64>,
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    search: SearchFlags,
    #[command(flatten)]
    problem: ProblemFlags,
    /// Use a construction in place of the certified search
    #[arg(long, default_value_t, help_heading = PAPER)]
    #[arg(value_parser = values::one_of(Method::ALL, Method::name))]
    method: Method,
    /// The step of the grid of costs, for --method cover
    #[arg(long, value_name = "AMOUNT", required_if_eq("method", "cover"), help_heading = PAPER)]
    #[arg(value_parser = values::number, allow_hyphen_values = true)]
    epsilon: Option<f64>,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let Self { method, epsilon, round, .. } = self;
        let class = self.class.class;
        let settings = Settings { class, method, epsilon, round, ..self.search.settings() };
        settings.check()?;
        let output = self.output.open(&[self.problem.path()])?;
        let problem = self.problem.load()?;
        let solution = self.search.run(&problem, &settings, |run| crate::solve(&problem, run))?;
        output.deliver(&solution.to_json(), |page| summarize(page, &problem, &settings, &solution))
    }
}

fn summarize(page: &mut Page, problem: &Problem, run: &Settings, found: &Solution) -> Result<()> {
    let digits = Digits::new(problem, found.regret.upper);
    view::contract(page, problem, &found.contract, "Offer");
    if let Some(share) = found.share {
        let harm = problem.rewards().iter().any(|&reward| reward < 0.0);
        let each = if harm { "each reward above 0" } else { "each reward" };
        page.say(&format!("That is {} of {each}.", view::exact_percent(share)));
    }
    let upper = digits.up(found.regret.upper);
    page.say(&if found.regret.upper == 0.0 {
        "Regret: 0. Whatever the costs are, you earn as much as if you knew them.".into()
    } else {
        format!(
            "Regret: at most {upper}. That is the most you can lose, against what you would earn \
             if you knew the agent's costs."
        )
    });
    if let Some(guarantee) = found.guarantee {
        page.say_next(&format!(
            "Guarantee: the paper's theorem allows this contract a regret of {}.",
            digits.up(guarantee)
        ));
    }
    page.say_next(&proof(found, digits));
    if found.status == Status::TimeLimit {
        page.say_next("--time-limit allows more.");
    }
    found.notes.iter().for_each(|note| page.say_next(&words::sentence(note)));
    view::behavior(page, problem, run, &found.contract, &found.worst_case, found.regret.upper)
}
