//! The costs at which a contract does worst, and what it earns there.

use super::problem::{action_names, cost_ranges};
use crate::present::document::{Column, Document, Table};
use crate::present::style::Style;
use crate::present::{objective, words};
use crate::{CostSet, FiniteCosts, Objective, Problem, WorstCase};
use papu_model::{decimal, tolerance};

/// The most actions whose costs are shown.
const ACTIONS_SHOWN: usize = 8;
/// A factor is found by a division, so its digits past this power of ten are noise.
const FACTOR_PLACE: i32 = -13;

/// What the contract earns there, against the best possible.
pub fn earnings(style: &Style, worst: &WorstCase) -> String {
    let [utility, best] =
        [worst.utility, worst.best_possible].map(|amount| style.amount(style.digits.near(amount)));
    format!(
        "{}, you earn {utility}, and knowing the costs would earn {best}.",
        style.words().where_worst
    )
}

/// The cost of each action.
pub fn cost_column(style: &Style, worst: &WorstCase) -> Column {
    Column::numbers("cost", worst.costs.iter().copied(), |cost| style.digits.cost(cost))
        .titled(format!("cost for the {}", style.words().worst))
}

/// Each scenario's share of the weights, if the set has weights and the objective uses them.
pub fn weights(style: &Style, set: &FiniteCosts) -> Option<Vec<f64>> {
    (style.objective == Objective::Expected && set.weights.is_some()).then(|| set.shares())
}

/// Says which scenario is the worst case.
pub fn which_scenario(style: &Style, set: &FiniteCosts, worst: &WorstCase) -> Option<String> {
    let k = worst.place_in(set)?;
    let name = set.names.as_ref().map_or((k + 1).to_string(), |names| words::quoted(&names[k]));
    Some(objective::worst_scenario(style, &name))
}

/// Says what the costs are. Of many actions, those that the agent has `taken` are shown first.
pub fn costs(
    doc: &mut Document,
    style: &Style,
    problem: &Problem,
    worst: &WorstCase,
    taken: &[usize],
) {
    // Where it is measured against `OPT`, a contract that loses nothing has no worst case.
    let loss = worst.best_possible - worst.utility;
    if style.objective.needs_optimum() && loss <= tolerance::NEGLIGIBLE_LOSS * problem.unit() {
        return;
    }
    match problem.costs() {
        CostSet::Finite(set) if set.scenarios.len() == 1 => {}
        CostSet::Finite(set) => doc.say_each(which_scenario(style, set, worst)),
        CostSet::Scaled(set) => {
            let factor = worst.costs.iter().sum::<f64>() / set.base.iter().sum::<f64>();
            if factor.is_finite() {
                let factor = style.digits.cost(decimal::round_at(factor, FACTOR_PLACE));
                doc.say(format!(
                    "{}, every cost is {factor} times its base.",
                    style.words().where_worst
                ));
            }
        }
        _ => within_ranges(doc, style, problem, worst, taken),
    }
}

fn within_ranges(
    doc: &mut Document,
    style: &Style,
    problem: &Problem,
    worst: &WorstCase,
    taken: &[usize],
) {
    let extent = problem.extent();
    let (costs, (low, high)) = (&worst.costs, &extent);
    let inside = |a: usize| low[a] < costs[a] && costs[a] < high[a];
    let at_top = |a: usize| low[a] < costs[a] && !inside(a);
    // Most costs tend to be at the same end of their ranges. The others tell more, so they come
    // next after the actions taken.
    let mostly_top = 2 * (0..costs.len()).filter(|&a| at_top(a)).count() > costs.len();
    let mut order = Vec::from_iter(0..costs.len());
    order.sort_by_key(|&a| (!taken.contains(&a), !inside(a) && at_top(a) == mostly_top));
    let (shown, rest) = order.split_at_mut(costs.len().min(ACTIONS_SHOWN));
    shown.sort_unstable();
    let ranges = cost_ranges(&extent, ["low", "high"], |cost| style.digits.cost(cost));
    let columns = [action_names(style, problem), cost_column(style, worst)];
    doc.table(Table::new(columns.into_iter().chain(ranges)).pick(shown));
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
    let hint = style.hints.json.map(|json| format!(" {json} has them all.")).unwrap_or_default();
    doc.say(format!("Other costs: {}.{hint}", Vec::from_iter(parts).join(", ")));
}
