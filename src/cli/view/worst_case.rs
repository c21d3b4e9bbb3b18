//! The costs at which a contract does worst.

use super::{Page, Table, words};
use crate::io::prose::short;
use crate::model::decimal;
use crate::{CostSet, FiniteCosts, Problem, WorstCase};

/// The most actions whose costs are shown.
const ACTIONS_SHOWN: usize = 8;

/// The index of the scenario that is the worst case.
pub fn scenario(set: &FiniteCosts, worst: &WorstCase) -> Option<usize> {
    set.scenarios.iter().position(|costs| *costs == worst.costs)
}

/// Says what the costs are. Of many actions, those that the agent has `taken` are shown first.
pub fn costs(page: &mut Page, problem: &Problem, worst: &WorstCase, taken: &[usize]) {
    if worst.best_possible - worst.utility <= 1e-9 * problem.scale() {
        return;
    }
    match problem.costs() {
        CostSet::Finite(set) if set.scenarios.len() == 1 => {}
        CostSet::Finite(set) => {
            let Some(k) = scenario(set, worst) else { return };
            let name = set.names.as_ref().map_or((k + 1).to_string(), |n| words::quoted(&n[k]));
            page.say(&format!("The worst case is scenario {name}."));
        }
        CostSet::Scaled(set) => {
            let factor = worst.costs.iter().sum::<f64>() / set.base.iter().sum::<f64>();
            if factor.is_finite() {
                let factor = short(decimal::round_at(factor, -13));
                page.say(&format!("In the worst case, every cost is {factor} times its base."));
            }
        }
        _ => ranges(page, problem, &worst.costs, taken),
    }
}

fn ranges(page: &mut Page, problem: &Problem, costs: &[f64], taken: &[usize]) {
    let (low, high) = problem.costs().kind().extent();
    let inside = |a: usize| low[a] < costs[a] && costs[a] < high[a];
    let at_top = |a: usize| low[a] < costs[a] && !inside(a);
    // After the actions taken come the costs that differ from the common rule.
    let mostly_top = 2 * (0..costs.len()).filter(|&a| at_top(a)).count() > costs.len();
    let mut order = Vec::from_iter(0..costs.len());
    order.sort_by_key(|&a| (!taken.contains(&a), !inside(a) && at_top(a) == mostly_top));
    let (shown, rest) = order.split_at_mut(costs.len().min(ACTIONS_SHOWN));
    shown.sort_unstable();
    let cells = |&a: &usize| {
        let numbers = [costs[a], low[a], high[a]].map(short);
        [words::name(&problem.actions()[a].name)].into_iter().chain(numbers).collect()
    };
    let table = Table::new().text("action").numbers(["worst-case cost", "low", "high"]);
    page.show(&table.rows(shown.iter().map(cells)));
    if rest.is_empty() {
        return;
    }
    let count = |holds: &dyn Fn(usize) -> bool| rest.iter().filter(|&&a| holds(a)).count();
    let (top, between) = (count(&at_top), count(&inside));
    let groups = [
        (top, "at the high end"),
        (rest.len() - top - between, "at the low end"),
        (between, "in between"),
    ];
    let parts = groups.iter().filter(|group| group.0 > 0).map(|(n, place)| format!("{n} {place}"));
    page.say(&format!("Other costs: {}. --json has them all.", Vec::from_iter(parts).join(", ")));
}
