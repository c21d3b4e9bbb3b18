//! `papu optimal`: the best contract for known costs, and the price of each action.

use super::flags::{LimitFlags, OutputFlags, PageFlag, ProblemFlags};
use super::process::progress;
use crate::{Contract, CostSet, Error, Objective, Optimum, Problem, Result, Settings, io};
use papu_core::present::{Document, command};
use papu_model::costs::check_per_action;
use papu_model::io::Costs;
use papu_model::require;
use papu_solve::study::deal::Offered;
use papu_solve::study::rising::best_rising;

const NO_COSTS: &str =
    "the problem allows more than one vector of costs; say which with --costs, one per action";
const NO_SCENARIO: &str = "the scenarios differ in their probabilities; say which with --scenario, \
    by name or by number";

const COSTS: &str =
    "The cost of each action, in order or as NAME=COST; needed unless the problem fixes them";
const UTILITY: &str = "For a risk-averse agent: sqrt, log, power:GAMMA or exponential:A. The costs and \
    the outside option are then in units of this utility";

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  papu example vendor | papu optimal - --costs 0.3,2,5,10,18,29
  papu example suppliers | papu optimal - --scenario 2
  papu example grossman-hart | papu optimal - --utility sqrt")]
#[command(mut_arg("utility", |flag| flag.help(UTILITY).hide(false).help_heading(None)))]
#[command(mut_arg("costs", |flag| flag.help(COSTS).help_heading(None)))]
pub struct Args {
    /// Take the costs and the probabilities of this scenario: its name, or its number from 1
    #[arg(long, value_name = "NAME")]
    scenario: Option<String>,
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    page: PageFlag,
    #[command(flatten)]
    limits: LimitFlags,
    #[command(flatten)]
    problem: ProblemFlags,
}

impl Args {
    pub fn run(mut self) -> Result<()> {
        let settings = self.limits.set(Settings::default());
        settings.check()?;
        let output = self.output.open(&self.problem.inputs())?;
        let page = self.page.open(&self.problem.inputs(), self.output.path())?;
        let utility = self.problem.take_utility();
        let (problem, given) = self.problem.load_with_known_costs()?;
        // A history must not choose the type for a risk-averse agent, which refuses it.
        let takes_type = given.is_none() && (utility.is_none() || problem.history().is_empty());
        let problem = match (&self.scenario, problem.narrowed().costs()) {
            (Some(name), _) => scenario(&problem, name).map_err(|error| error.at("--scenario"))?,
            (None, CostSet::Finite(set)) if problem.narrowed().has_types() && takes_type => {
                require!(set.scenarios.len() == 1, "{NO_SCENARIO}");
                problem.narrowed().scenario(0)?
            }
            _ => problem,
        };
        let costs = known_costs(&problem, given)?;
        check_per_action(&costs, problem.actions(), "cost").map_err(|error| error.at("--costs"))?;
        let found = progress::watch(&problem, &settings, |run| match utility {
            Some(utility) => crate::optimal_risk_averse(&problem, Some(&costs), utility, run),
            None => crate::optimal_with(&problem, Some(&costs), run),
        })?;
        if let Some(page) = &page {
            page.write(&crate::optimal_report(
                &problem,
                Some(&costs),
                &found,
                &Default::default(),
            )?)?;
        }
        output.deliver(
            || io::to_json(&found),
            |doc| {
                match utility {
                    Some(_) => command::optimum(doc, (&problem, &costs), &found, None, None),
                    None => summarize(doc, (&problem, &costs), &found, &settings)?,
                }
                page.iter().for_each(|page| command::saved(doc, page.path()));
                Ok(())
            },
        )
    }
}

/// For a risk-neutral agent, the summary also has what the contract assures, and what payments that
/// rise would cost.
fn summarize(
    doc: &mut Document,
    (problem, costs): (&Problem, &[f64]),
    found: &Optimum,
    settings: &Settings,
) -> Result<()> {
    let known = problem.narrowed().clone().with_costs(CostSet::finite(vec![costs.into()]))?;
    let known = &known.with_agent(problem.agent().with_margin(0.0))?;
    let contract = &Contract::deterministic(found.payments.clone());
    let deal = Offered { problem: known, contract, is_lenient: true }.figures(settings);
    let rising =
        best_rising(known, contract, &settings.clone().with_objective(Objective::WorstCase));
    command::optimum(doc, (problem, costs), found, Some(&deal), rising.as_ref());
    Ok(())
}

/// The problem of one scenario. A name that looks like a number is still a name.
fn scenario(problem: &Problem, wanted: &str) -> Result<Problem> {
    let CostSet::Finite(set) = problem.costs() else { return problem.scenario(0) };
    let names = Vec::from_iter(set.names.iter().flatten().map(String::as_str));
    let count = set.scenarios.len();
    let numbered = || wanted.trim().parse::<usize>().ok()?.checked_sub(1).filter(|&k| k < count);
    match names.iter().position(|&name| name == wanted).or_else(numbered) {
        Some(index) => problem.scenario(index),
        None => {
            let first = names.first().map(|name| format!(", or a name such as \"{name}\""));
            Err(Error::Input(format!(
                "there is no scenario \"{wanted}\"; give a number from 1 to {count}{}",
                first.unwrap_or_default()
            )))
        }
    }
}

/// An action that `--costs` does not name has the one cost that the problem allows it.
fn known_costs(problem: &Problem, given: Option<&Costs>) -> Result<Vec<f64>> {
    let costs = match given {
        Some(Costs::List(costs)) => Some(costs.clone()),
        Some(named) => {
            let names = Vec::from_iter(problem.actions().iter().map(|action| &*action.name));
            let (low, high) = problem.extent();
            let fixed = |a: usize| (low[a] == high[a]).then_some(low[a]);
            let costs = named.assign(&names)?.into_iter().enumerate();
            costs.map(|(a, cost)| cost.or_else(|| fixed(a))).collect()
        }
        None => problem.only_costs(),
    };
    let is_listed = matches!(problem.costs(), CostSet::Finite(_));
    let other_way = if is_listed { ", or with --scenario" } else { "" };
    costs.ok_or_else(|| Error::Input(format!("{NO_COSTS}{other_way}")))
}
