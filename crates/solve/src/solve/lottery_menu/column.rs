//! The payment vectors that an item mixes, and the lottery that they make.

use crate::program::{Offers, Payoffs};
use crate::run::map_each;
use crate::solve::task::Task;
use crate::{Contract, Draw, Lottery};
use papu_lp::vector::argmax;
use papu_model::decimal;
use papu_model::tolerance::{SEARCH_TIE, VAST, ZERO};

/// A vector that pays more than this has its column scaled down to it.
const ORDINARY_PAY: f64 = 4.0;
/// The share of a declined draw's chance that is split off to carry the bonus.
const BONUS_CHANCE: f64 = 1e-10;
/// A chance below this is tiny.
const TINY_CHANCE: f64 = 1e-5;
/// A tiny chance has no digit past this power of 10.
const LAST_PLACE: i32 = -12;
/// Scenarios that one thread checks against a menu in one go.
const CHECK_BATCH: usize = 128;

pub(super) struct Column {
    pub point: Vec<f64>,
    /// The pays that the item's own scenario sees, its action, and what the two sides get.
    pub pays: Vec<f64>,
    pub action: usize,
    pub payoffs: Payoffs,
    /// The chance per unit of its variable. It is below 1 for a very large vector.
    pub chance: f64,
    /// What it gives each member, as far as that has been needed.
    pub utilities: Vec<f64>,
}

impl Column {
    /// The column of a point in a scenario's item, unless one of the `old` ones has that point.
    pub fn new(task: &Task, scenario: usize, point: Vec<f64>, old: &[Self]) -> Option<Self> {
        let same = |old: &Self| old.point.iter().zip(&point).all(|(a, b)| (a - b).abs() < ZERO);
        (!old.iter().any(same)).then_some(())?;
        let agent = task.scenarios.agent(scenario);
        let pays = task.space.pay(agent.technology).pays(&point);
        let largest = pays.iter().fold(ORDINARY_PAY, |most, pay| pay.max(most));
        let (chance, tie) = (ORDINARY_PAY / largest, SEARCH_TIE * largest / ORDINARY_PAY);
        let (action, payoffs) = agent.respond(&pays, tie);
        Some(Self { point, pays, action, payoffs, chance, utilities: Vec::new() })
    }

    /// Changes to an action that scenario `other` takes too. Returns whether there is one.
    pub fn share(&mut self, task: &Task, scenario: usize, other: usize) -> bool {
        let agents = [scenario, other].map(|k| task.scenarios.agent(k));
        let least = agents.map(|agent| agent.utility(&self.pays) - SEARCH_TIE / self.chance);
        let is_taken = |&a: &usize| (0..2).all(|i| self.pays[a] - agents[i].costs[a] >= least[i]);
        let profit = |a: usize| agents[0].technology.rewards[a] - self.pays[a];
        let taken = (0..self.pays.len()).filter(is_taken);
        let Some(action) = taken.max_by(|&a, &b| profit(a).total_cmp(&profit(b))) else {
            return false;
        };
        (self.action, self.payoffs.profit) = (action, profit(action));
        true
    }

    /// What the vector gives a scenario.
    #[inline(always)]
    pub fn utility(&self, task: &Task, k: usize) -> f64 {
        let agent = task.scenarios.agent(k);
        match task.instance.has_types() {
            true => task.space.pay(agent.technology).utility(&self.point, agent.costs),
            false => agent.utility(&self.pays),
        }
    }

    /// Fills in the utilities of the members that it lacks.
    pub fn fill(&mut self, task: &Task, members: &[usize]) {
        for &k in &members[self.utilities.len()..] {
            self.utilities.push(self.utility(task, k));
        }
    }
}

/// The lottery that has these amounts of the columns' variables. A flat bonus is paid with the
/// likeliest draw that is taken up.
pub(super) fn lottery(
    task: &Task,
    columns: &[Column],
    amounts: &[f64],
    bonus: f64,
) -> Option<Lottery> {
    let (mut parts, decline) = (averaged(task, columns, amounts), task.instance.decline());
    // A fortune with a tiny chance matters through their product, which must survive the rounding
    // of that chance.
    let is_fortune = |part: &&mut (usize, f64, Vec<f64>)| {
        part.1 < TINY_CHANCE && part.2.iter().any(|&x| x > VAST)
    };
    for (_, chance, point) in
        parts.iter_mut().filter(|part| task.space.is_convex() && is_fortune(part))
    {
        let rounded = decimal::shifted(decimal::steps(*chance, LAST_PLACE) + 1.0, LAST_PLACE);
        point.iter_mut().for_each(|x| *x *= *chance / rounded);
        *chance = rounded;
    }
    let mut draws: Vec<Draw> =
        parts.iter().map(|part| Draw::new(part.1, task.space.payments(&part.2))).collect();
    let mut lucky = argmax(parts.iter().map(|part| part.1 - f64::from(part.0 == decline)))?;
    if bonus <= ZERO {
        return Some(Lottery::new(draws));
    }
    if parts[lucky].0 == decline {
        // The agent declines every draw, and must go on doing so nearly always. So the bonus
        // becomes a very large payment in a very rare draw.
        let rare = BONUS_CHANCE * draws[lucky].probability;
        draws[lucky].probability -= rare;
        draws.push(Draw::new(rare, draws[lucky].payments.clone()));
        lucky = draws.len() - 1;
    }
    let Draw { probability, payments, .. } = draws.swap_remove(lucky);
    for (share, extra) in task.space.lottery_for(bonus * task.instance.unit / probability) {
        let raised = payments.iter().map(|payment| payment + extra).collect();
        draws.push(Draw::new(share * probability, task.space.nearest_allowed(raised)));
    }
    Some(Lottery::new(draws))
}

/// The action, the chance and the point of each draw. The columns of one action are replaced by
/// their average if that is allowed: it changes nothing for this scenario, and tempts the others no
/// more.
fn averaged(task: &Task, columns: &[Column], amounts: &[f64]) -> Vec<(usize, f64, Vec<f64>)> {
    let mut parts: Vec<(usize, f64, Vec<f64>)> = Vec::new();
    for (column, amount) in columns.iter().zip(amounts).filter(|pair| *pair.1 > ZERO) {
        let chance = amount * column.chance;
        let same = parts.iter_mut().find(|part| part.0 == column.action);
        if let Some((_, total, point)) = same
            && task.space.blend(point, &column.point, chance / (*total + chance))
        {
            *total += chance;
        } else {
            parts.push((column.action, chance, column.point.clone()));
        }
    }
    parts
}

/// A contract's loss in each of these scenarios. It is infinite once time has run out, or if the
/// contract is too large to judge.
pub(super) fn losses(task: &Task, contract: &Contract, scenarios: &[usize]) -> Vec<f64> {
    if contract.check_size(task.instance.problem).is_err() {
        return vec![f64::INFINITY; scenarios.len()];
    }
    let offers = Offers::new(task.instance, contract);
    let loss = |&k: &usize| match task.clock.expired() {
        true => f64::INFINITY,
        false => task.loss(k).of(offers.to(task.scenarios.agent(k)).profit(SEARCH_TIE)),
    };
    let batch = |batch: &[usize]| Vec::from_iter(batch.iter().map(loss));
    map_each(scenarios.chunks(CHECK_BATCH).collect(), true, batch).concat()
}
