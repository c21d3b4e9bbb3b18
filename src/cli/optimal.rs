//! `papu optimal`: the best contract for known costs, and the price of each action.

use super::flags::values::{self, Numbers};
use super::flags::{LimitFlags, OutputFlags, ProblemFlags};
use super::process::progress;
use super::view::{self, Digits, Page, Table, words};
use crate::error::require;
use crate::lp::vector::inner;
use crate::model::costs::check_per_action;
use crate::{Contract, Optimum, Problem, Result, io, optimal_with};

/// The most actions that each list shows.
const PRICED: usize = 15;
const UNPRICED: usize = 3;

#[derive(clap::Args)]
#[command(after_help = "\
Example:
  papu example vendor | papu optimal - --costs 0.3,2,5,10,18,29")]
pub struct Args {
    /// The cost of each action, in order; needed unless the problem fixes them
    #[arg(long, value_name = "LIST", value_parser = values::numbers, allow_hyphen_values = true)]
    costs: Option<Numbers>,
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    limits: LimitFlags,
    #[command(flatten)]
    problem: ProblemFlags,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let settings = self.limits.settings();
        settings.check()?;
        let output = self.output.open(&[self.problem.path()])?;
        let problem = self.problem.load()?;
        let costs = self.costs.map_or_else(|| only_costs(&problem), Ok)?;
        check_per_action(&costs, problem.actions(), "cost").map_err(|error| error.at("--costs"))?;
        let found =
            progress::watch(&problem, &settings, |run| optimal_with(&problem, Some(&costs), run))?;
        output.deliver(&io::to_json(&found)?, |page| {
            recommend(page, &problem, &found);
            prices(page, &problem, &costs, &found);
            reasons(page, &found);
            Ok(())
        })
    }
}

fn only_costs(problem: &Problem) -> Result<Vec<f64>> {
    let (low, high) = problem.costs().kind().extent();
    require!(
        low == high,
        "the problem allows more than one vector of costs; say which with --costs, one per action"
    );
    Ok(low)
}

fn recommend(page: &mut Page, problem: &Problem, found: &Optimum) {
    let Some(action) = &found.action else {
        return page.say("At these costs, no action is worth what it takes to buy. Offer nothing.");
    };
    let earned = Digits::new(problem, 0.0).near(found.utility);
    page.say(&format!("At these costs, buy {}. You earn {earned}.", words::quoted(action)));
    view::contract(page, problem, &Contract::deterministic(found.payments.clone()), "Offer");
}

fn prices(page: &mut Page, problem: &Problem, costs: &[f64], found: &Optimum) {
    let (digits, rewards) = (Digits::new(problem, 0.0), problem.rewards());
    let mut rows = Vec::new();
    for ((action, chances), &cost) in found.actions.iter().zip(problem.probabilities()).zip(costs) {
        if let (Some(cheapest), Some(flattest)) = (&action.min_pay, &action.min_budget) {
            let budget = flattest.payments.iter().fold(0.0, |most, pay| pay.max(most));
            let earned = inner(chances, &rewards) - cheapest.expected;
            let name = words::name(&action.name);
            let [pay, net] = [cheapest.expected, earned].map(|amount| digits.near(amount));
            rows.push((earned, vec![name, view::exact(cost), pay, net, digits.up(budget)]));
        }
    }
    if rows.is_empty() {
        return;
    }
    rows.sort_by(|a, b| b.0.total_cmp(&a.0));
    page.say(&match rows.len() {
        ..=PRICED => "What it takes to buy each action:".into(),
        all => format!("What it takes to buy the best {PRICED} of {all} actions:"),
    });
    let table = Table::new().text("action").numbers(["cost", "least pay", "you earn", "least cap"]);
    page.show(&table.rows(rows.into_iter().take(PRICED).map(|row| row.1)));
    page.say(
        "Least pay is on average. Least cap is the lowest that the largest payment can be. \
         --json gives the payments for both.",
    );
}

fn reasons(page: &mut Page, found: &Optimum) {
    let reasons = found.actions.iter().filter_map(|a| Some((&a.name, a.reason.as_ref()?)));
    let mut reasons =
        reasons.map(|(name, why)| format!("No contract buys {}: {why}.", words::quoted(name)));
    reasons.by_ref().take(UNPRICED).for_each(|reason| page.say(&reason));
    match reasons.count() {
        0 => {}
        more => page.say(&format!("No contract buys {more} more; --json says why.")),
    }
}
