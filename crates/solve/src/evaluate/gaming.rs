//! The regret of a trial and its renewals, if the agent knows them in advance and plays the trial for
//! the renewal that it likes best. That is a menu, whose items differ in what the trial must show.

use super::{PreparedSet, Scenarios, convex};
use crate::program::Instance;
use crate::run::Clock;
use papu_model::tolerance::USER_TIE;

/// A trial offer, and the renewal that each answer to it brings.
pub(crate) struct Stages<'a> {
    pub instance: &'a Instance<'a>,
    /// The trial's share of the tasks.
    pub share: f64,
    pub trial: &'a [f64],
    pub renewals: Vec<&'a [f64]>,
    /// For each technology and each choice under the trial, the place of its renewal.
    pub branches: Vec<Vec<usize>>,
}

impl Stages<'_> {
    /// An upper bound on the regret over the whole volume, in the user's units. Choices that are as
    /// close as in a [given contract](USER_TIE) count as tied.
    pub fn gamed_regret(&self, set: &PreparedSet, clock: &Clock) -> f64 {
        let worst = match set {
            PreparedSet::Convex(set) => convex::worst_regret(self, set, clock),
            PreparedSet::Finite(all) => self.on_list(all),
        };
        self.instance.upper(worst.max(0.0))
    }

    fn on_list(&self, all: &Scenarios) -> f64 {
        let (instance, trial) = (self.instance, self.instance.expected(self.trial));
        let renewals = Vec::from_iter(self.renewals.iter().map(|one| instance.expected(one)));
        let regret = |k: usize| {
            let agent = all.agent(k);
            let (rewards, branches) =
                (&agent.technology.rewards, &self.branches[agent.technology.index]);
            let choice = |pays: &[f64], is_open: &dyn Fn(usize) -> bool| {
                let (pays, open) = (agent.own(pays), (0..rewards.len()).filter(|&a| is_open(a)));
                choose(
                    open.map(|a| (pays[a] - agent.costs[a], rewards[a] - pays[a])).collect(),
                    agent.margin,
                )
            };
            let of_branch = |(branch, later): (usize, &Vec<f64>)| {
                let (first, second) =
                    (choice(&trial, &|a| branches[a] == branch)?, choice(later, &|_| true)?);
                let whole =
                    |first: f64, second: f64| self.share * first + (1.0 - self.share) * second;
                Some((whole(first.0, second.0), whole(first.1, second.1)))
            };
            let chosen =
                choose(renewals.iter().enumerate().filter_map(of_branch).collect(), agent.margin);
            all.optima[k].high - chosen.map_or(0.0, |chosen| chosen.1)
        };
        (0..all.len()).map(regret).fold(0.0, f64::max)
    }
}

/// Of pairs of a utility and a profit: the best utility, and the profit of the agent's choice. That is
/// the greatest among the ties, or under a margin the least within reach.
fn choose(options: Vec<(f64, f64)>, margin: f64) -> Option<(f64, f64)> {
    let best = options.iter().map(|option| option.0).reduce(f64::max)?;
    let within =
        |reach: f64| options.iter().filter(move |one| best - one.0 < reach).map(|one| one.1);
    let profit = match margin > 0.0 {
        true => within(margin).reduce(f64::min),
        false => within(USER_TIE).reduce(f64::max),
    };
    Some((best, profit?))
}
