//! Under limits on payments, `OPT` jumps at the edge of the costs at which an action can be bought.
//! Constraint generation only nears that edge, so once it stalls, a [`Hull`] finds it exactly.

use super::session::Session;
use crate::evaluate::{Hull, Prices, Support};
use crate::program::Agent;
use crate::program::exact::MOST_ROWS;
use crate::run::Clock;
use crate::{Class, Contract, Objective, Witness};
use papu_lp::vector::{argmax, inner, rising};
use papu_model::decimal;
use papu_model::tolerance::NEAR_EDGE;

/// An edge is sought within this share of the way from some costs to the ends of the set.
const REACH: f64 = 0.01;
/// Besides the worst case, the edges near so many of the latest scenarios are tried.
const LATEST: usize = 12;
/// A search that stalls with so many edges gains nothing by more.
const MOST_EDGES: usize = 16;
/// `OPT` is followed from so many of the scenarios where it is least.
const POOREST: usize = 4;
/// The digits of a point's penalty. More would only make the fractions long.
const PENALTY_DIGITS: i32 = 9;

/// The action that `OPT` buys at some costs.
struct Ideal {
    action: usize,
    /// Whether it can only just be bought.
    is_at_edge: bool,
    /// How much harder to buy each cost makes it.
    slopes: Vec<f64>,
}

fn negated(slopes: &[f64]) -> Vec<f64> {
    slopes.iter().map(|slope| -slope).collect()
}

impl Session<'_> {
    /// Whether a hull is worth a look. A certificate has no step for one.
    fn takes_hulls(&self) -> bool {
        self.instance.actions() <= MOST_ROWS && !self.settings.certify
    }

    /// The action that is best to buy at scaled costs, even if that takes a near tie.
    fn ideal_at(&self, costs: &[f64], clock: &Clock) -> Option<Ideal> {
        let (instance, technology) = (self.instance, self.instance.technology());
        let (agent, twins) = (Agent::exact(technology, costs), &technology.twins);
        let mut prices = Prices::new(instance, technology, clock);
        let mut price = |action: usize, spare: f64| {
            let spare = |other: usize| if twins[other] == twins[action] { 0.0 } else { spare };
            prices.price(action, |other| agent.required_lead(action, other) + spare(other)).high
        };
        let profits = (0..instance.decline()).map(|a| technology.rewards[a] - price(a, -NEAR_EDGE));
        let action = argmax(profits)?;
        let is_at_edge = price(action, NEAR_EDGE).is_infinite();
        let mut slopes = vec![0.0; instance.actions()];
        for (rival, weight) in prices.binding_rivals(action) {
            (slopes[action], slopes[rival]) = (slopes[action] + weight, slopes[rival] - weight);
        }
        Some(Ideal { action, is_at_edge, slopes })
    }

    /// The scaled costs a `share` of the way from these to where a gradient is least in their part
    /// of the set.
    fn toward(&self, costs: &[f64], gradient: &[f64], share: f64) -> Option<Vec<f64>> {
        let end =
            Support::new(self.convex_set().part_at(costs), &Clock::endless()).least(gradient)?;
        Some(costs.iter().zip(end).map(|(cost, end)| cost + share * (end - cost)).collect())
    }

    /// Adds an edge at which a contract does badly, near its `worst` costs or a late scenario.
    /// Returns whether there was a new one.
    pub(super) fn add_edge(&mut self, contract: &Contract, worst: &[f64], clock: &Clock) -> bool {
        let (instance, on) = (self.instance, &self.generated);
        let jumps =
            instance.objective.needs_optimum() && !instance.problem.has_continuous_optimum();
        let count = (0..on.len()).filter(|&k| on.needs_decimals(k)).count();
        if !jumps || count >= MOST_EDGES || !self.takes_hulls() || contract.class().is_randomized()
        {
            return false;
        }
        let mut pays = vec![f64::MIN; instance.actions()];
        for own in contract.draws().map(|draw| instance.expected(&draw.payments)) {
            pays.iter_mut().zip(own).for_each(|(most, own)| *most = own.max(*most));
        }
        let mut places = vec![instance.technology().scaled_costs(worst)];
        let latest = (0..on.len()).rev().take(LATEST).filter(|&k| !on.needs_decimals(k));
        places.extend(latest.map(|k| on.costs(k).to_vec()));
        places.iter().any(|costs| self.add_edge_near(costs, &pays, clock) == Some(true))
    }

    /// Of the edge near some costs, adds the point where these pays most favour a rival.
    fn add_edge_near(&mut self, costs: &[f64], pays: &[f64], clock: &Clock) -> Option<bool> {
        let (instance, set, count) = (self.instance, self.convex_set().part_at(costs), costs.len());
        let Ideal { action, slopes, .. } = self.ideal_at(costs, clock).filter(|i| i.is_at_edge)?;
        // Among rivals that nearly tie, the one that earns the least is the danger.
        let appeal = |a: usize| match a == action {
            true => f64::MIN,
            false => pays[a] - costs[a] - NEAR_EDGE * (instance.rewards[a] - pays[a]),
        };
        let mut favour = vec![-1.0; count];
        favour[action] = -(count as f64);
        favour[argmax((0..count).map(appeal))?] = 2.0 * (count as f64 - 1.0);

        let axes = (0..count - 1).map(|a| Vec::from_iter((0..count).map(|b| f64::from(a == b))));
        let gradients = axes.chain([slopes, favour.clone()]).flat_map(|one| [negated(&one), one]);
        let mut points = Vec::new();
        for point in gradients.filter_map(|gradient| self.toward(costs, &gradient, REACH)) {
            points.extend((!points.contains(&point)).then_some(point));
        }
        let least = points.iter().map(|point| inner(&favour, point)).reduce(f64::min)?;
        let penalty =
            |point: &Vec<f64>| decimal::round_at(inner(&favour, point) - least, -PENALTY_DIGITS);
        let written = Vec::from_iter(points.iter().map(|point| set.written_costs(point)));
        let hull = Hull::new(instance, set, &written, clock);
        let edge = hull.edge(action, &Vec::from_iter(points.iter().map(penalty)))?;
        Some(self.generated.add_edge(action, edge, clock))
    }

    /// Proves that no ratio is above 0, if `OPT` fades to 0 near the scenarios where it is least.
    /// The [first bound](super::first_bound) says why.
    pub(super) fn bound_by_fading_optimum(&mut self, clock: &Clock) {
        let (instance, on) = (self.instance, &self.generated);
        let all = Class::RandomizedMenu.into();
        let (lower, upper) = self.incumbents.range(all);
        if instance.objective != Objective::Ratio
            || lower >= 0.0
            || upper < 0.0
            || !self.takes_hulls()
        {
            return;
        }
        let mut poor = Vec::from_iter((0..on.len()).filter(|&k| on.optima[k].high > 0.0));
        poor.sort_by_cached_key(|&k| rising(on.optima[k].low));
        let fading = |k: usize| {
            let (costs, slopes) = (on.costs(k), self.ideal_at(on.costs(k), clock)?.slopes);
            let ends =
                [self.toward(costs, &slopes, REACH)?, self.toward(costs, &negated(&slopes), 1.0)?];
            let set = self.convex_set().part_at(costs);
            let ends = ends.map(|end| set.written_costs(&end));
            Hull::new(instance, set, &ends, clock).optimum_fades().then_some(ends)
        };
        if let Some(ends) = poor.into_iter().take(POOREST).find_map(fading) {
            let witness = Witness { scenarios: ends.into(), ..Witness::default() };
            self.incumbents.record_witness(all, 0.0, witness);
        }
    }
}
