//! What the agent does with a contract, and what that leaves the principal.

use std::collections::BTreeMap;

use super::{Digits, Page, Table, percent, survey, words, worst_case};
use crate::{Contract, CostSet, FiniteCosts, Problem, Response, Result, Settings, WorstCase};

/// Up to this many scenarios are all shown; of more, only the worst few.
const ALL_SHOWN: usize = 10;
const WORST_SHOWN: usize = 5;
/// The most actions that one list names.
const ACTIONS_NAMED: usize = 3;
/// The share of the scale that rounding in a response may come to.
const NOISE: f64 = 1e-11;
const LEGEND: &str = "(averages; \"if known\" is what knowing the costs would earn):";

/// Shows the responses in each scenario, or at a range's worst case and center, and then the costs
/// of the worst case. `upper` is the proved bound on the regret.
pub fn behavior(
    page: &mut Page,
    problem: &Problem,
    settings: &Settings,
    contract: &Contract,
    worst: &WorstCase,
    upper: f64,
) -> Result<()> {
    let responses = survey::responses(problem, settings, contract, &worst.costs)?;
    let (at_worst, others) = (responses.first(), responses.get(1..).unwrap_or_default());
    let scene = Scene { problem, contract, worst, upper, digits: Digits::new(problem, upper) };
    if let CostSet::Finite(set) = problem.costs() {
        scene.scenarios(page, set, at_worst, others);
    } else {
        let center = others.iter().map(|response| scene.row("center".into(), response));
        let rows = [scene.worst_row("worst case".into(), at_worst)].into_iter().chain(center);
        page.say(&format!("What happens {LEGEND}"));
        page.show(&table("costs").rows(rows));
    }
    let taken = responses.iter().take(2).flat_map(|response| response.actions.iter().flatten());
    worst_case::costs(page, problem, worst, &Vec::from_iter(taken.copied()));
    Ok(())
}

fn table(case: &str) -> Table {
    let amounts = ["you pay", "you earn", "if known", "regret"];
    Table::new().text(case).text("agent's choice").numbers(amounts)
}

struct Scene<'a> {
    problem: &'a Problem,
    contract: &'a Contract,
    worst: &'a WorstCase,
    upper: f64,
    digits: Digits,
}

impl Scene<'_> {
    fn scenarios(
        &self,
        page: &mut Page,
        set: &FiniteCosts,
        worst: Option<&Response>,
        all: &[Response],
    ) {
        let label =
            |k: usize| set.names.as_ref().map_or((k + 1).to_string(), |n| words::name(&n[k]));
        let (count, worst_index) = (set.scenarios.len(), worst_case::scenario(set, self.worst));
        let mut shown = Vec::from_iter((0..all.len()).filter(|&k| Some(k) != worst_index));
        if count > ALL_SHOWN || all.len() < count {
            self.tally(page, count, all);
            let regret = |&k: &usize| all[k].best_possible - all[k].utility;
            shown.sort_by(|a, b| regret(b).total_cmp(&regret(a)));
            shown.truncate(WORST_SHOWN - 1);
            shown.splice(..0, worst_index);
            page.say(&format!("The worst cases {LEGEND}"));
        } else {
            shown = (0..count).collect();
            page.say(&format!("What happens {LEGEND}"));
        }
        let cells = |k: usize| match Some(k) == worst_index {
            true => self.worst_row(label(k), worst),
            false => self.row(label(k), &all[k]),
        };
        page.show(&table("scenario").rows(shown.into_iter().map(cells)));
    }

    /// One sentence for many scenarios.
    fn tally(&self, page: &mut Page, count: usize, all: &[Response]) {
        if all.is_empty() {
            return;
        }
        let earned = all.iter().map(|response| response.utility);
        let ends = [earned.clone().fold(f64::MAX, f64::min), earned.fold(f64::MIN, f64::max)];
        let [least, most] = ends.map(|amount| self.digits.near(amount));
        page.say(&format!(
            "Across {}{count} scenarios, you earn {}, and the agent chooses {}.",
            if all.len() < count { format!("the first {} of ", all.len()) } else { "the ".into() },
            if least == most { least } else { format!("from {least} to {most}") },
            self.actions(all, words::quoted)
        ));
    }

    fn row(&self, label: String, response: &Response) -> Vec<String> {
        let mut taken = self.actions(std::slice::from_ref(response), words::name);
        if self.contract.menu.len() > 1 && response.actions.iter().any(Option::is_some) {
            taken = format!("item {}: {taken}", response.item + 1);
        }
        let pay = self.digits.near(response.pay);
        [[label, taken, pay], self.earnings(response.utility, response.best_possible)].concat()
    }

    /// The regret is rounded up like its bound, so that the two agree at the worst case.
    fn earnings(&self, utility: f64, best_possible: f64) -> [String; 3] {
        let regret = best_possible - utility - NOISE * self.problem.scale();
        let regret = self.digits.up(regret.min(self.upper).max(0.0));
        [self.digits.near(utility), self.digits.near(best_possible), regret]
    }

    /// The certified figures. A response judges near ties loosely, so it may not be their cause.
    fn worst_row(&self, label: String, response: Option<&Response>) -> Vec<String> {
        let WorstCase { utility, best_possible, .. } = *self.worst;
        let agrees =
            |seen: &&Response| (seen.utility - utility).abs() <= 1e-7 * self.problem.scale();
        if let Some(response) = response.filter(agrees) {
            return self.row(label, response);
        }
        let taken = if response.is_some() { "the worse side of a near tie" } else { "" };
        [[label, taken.into(), String::new()], self.earnings(utility, best_possible)].concat()
    }

    /// The actions taken, the commonest first, with their shares if there are several.
    fn actions(&self, responses: &[Response], spell: fn(&str) -> String) -> String {
        let mut shares = BTreeMap::new();
        for response in responses {
            let draws = self.contract.menu[response.item].draws.iter().zip(&response.actions);
            for (draw, &action) in draws.filter(|(draw, _)| draw.probability > 0.0) {
                *shares.entry(action).or_insert(0.0) += draw.probability / responses.len() as f64;
            }
        }
        let mut shares = Vec::from_iter(shares);
        shares.sort_by(|a, b| b.1.total_cmp(&a.1));
        let name = |action: Option<usize>| match action {
            Some(a) => spell(&self.problem.actions()[a].name),
            None => "to decline".into(),
        };
        if let [(only, _)] = shares[..] {
            return name(only);
        }
        let (named, rest) = shares.split_at(shares.len().min(ACTIONS_NAMED));
        let mut parts = Vec::from_iter(named.iter().map(|&(a, share)| (name(a), share)));
        match rest {
            [] => {}
            &[(a, share)] => parts.push((name(a), share)),
            _ => parts.push((format!("{} others", rest.len()), rest.iter().map(|r| r.1).sum())),
        }
        let part = |(name, share): (String, f64)| format!("{name} ({})", percent(share));
        Vec::from_iter(parts.into_iter().map(part)).join(", ")
    }
}
