//! The pricing of one item: the most valuable payment vector under which its scenario takes one
//! action.
//!
//! A vector is worth what it gives the agent and the principal, less what it would give the rivals,
//! each weighted by its dual. The variables are the coordinates and, for each rival, what it gains
//! over taking the same action, or over declining if its technology is another. Incentive
//! constraints are added as they are violated. The program is built anew each time from the rows
//! that last bound it, which is faster than keeping thousands warm.
//!
//! Where some cost or the cap is *vast*, or where the rivals' technologies differ, the best vector
//! may be a fortune with a tiny chance, which floating point cannot hold beside ordinary amounts.
//! The program is then homogenized: the variables are the payments times their chance, and the
//! chance itself, and their size is limited to 1.

use crate::evaluate::Prices;
use crate::program::{PayMatrix, most_tempting};
use crate::solve::task::Task;
use papu_lp::vector::{add_scaled_any, inner};
use papu_lp::{Lp, Range, Verdict};
use papu_model::tolerance::{ROW_VIOLATION, SCREENING, VAST};

/// A cost this many times the priced action's own gets no row. That can only raise the bound.
const IGNORED: f64 = 1e5;
/// The least chance of a vector.
const RAREST: f64 = 1e-6;
/// The same for types with their own probabilities, which often need a rarer one.
const RAREST_FOR_TYPES: f64 = 1e-8;
/// How often the least chance is raised to make a vector usable.
const CHANCE_ATTEMPTS: usize = 4;
/// Each time, it is raised to this multiple of what seems to be needed.
const CHANCE_SPARE: f64 = 1.02;
/// No pay reaches this multiple of the cap, even if probabilities sum to a little over 1.
const PAST_CAP: f64 = 1.01;
/// The most rows that are remembered for rivals that have no weight at present.
const MOST_IDLE: usize = 32;

/// The multipliers of an item's rows.
pub(super) struct Duals {
    pub agent: f64,
    pub principal: f64,
    /// Scenarios with their weights.
    pub rivals: Vec<(usize, f64)>,
    /// Whether the first of them shares the item, and so must take the same action. Its weight may
    /// then be negative.
    pub shared: bool,
    /// What the best vector at hand is worth.
    pub threshold: f64,
    pub vast: bool,
}

/// A lottery gains no more over the threshold than `most`, and `per_pay` times its pay.
#[derive(Default)]
pub(super) struct Gain {
    pub most: f64,
    pub per_pay: f64,
    /// Vectors that gain.
    pub points: Vec<Vec<f64>>,
}

/// Whether pricing must allow for a vast payment with a tiny chance.
pub(super) fn has_vast_amounts(task: &Task, members: &[usize]) -> bool {
    let costly = members.iter().flat_map(|&k| task.scenarios.costs(k)).any(|&c| c > VAST);
    // With caps on only some outcomes, such a payment on another stands in for a flat bonus. With
    // types, it is a bonus that one of them is likelier to win.
    let unbounded = costly || task.instance.has_types() || !task.space.allows_flat_bonus();
    let is_vast =
        |room: f64| if room.is_finite() { room > VAST * task.instance.unit } else { unbounded };
    task.space.is_convex() && task.space.headrooms().any(is_vast)
}

/// The pricers of a scenario, with the first points of its item: the origin, and the cheapest that
/// buy each action.
pub(super) fn pricers(
    task: &Task,
    scenario: usize,
    prices: &mut Prices,
) -> (Vec<Pricer>, Vec<Vec<f64>>) {
    let (agent, mut points) = (task.scenarios.agent(scenario), vec![task.space.origin()]);
    let pricer = |action: usize| {
        let (pricer, cheapest) =
            Pricer::new(task, scenario, action, prices.under(agent.technology))?;
        points.extend(cheapest);
        Some(pricer)
    };
    let actions = (0..task.instance.decline()).filter(|&action| !agent.is_redundant(action));
    (actions.filter_map(pricer).collect(), points)
}

/// Prices some actions. Returns nothing if no bound could be found.
pub(super) fn price<'a>(
    task: &Task,
    pricers: impl IntoIterator<Item = &'a mut Pricer>,
    duals: &Duals,
    workspace: &mut Workspace,
) -> Option<Gain> {
    let mut all = Gain::default();
    for pricer in pricers {
        let Gain { most, per_pay, points } = pricer.price(task, duals, workspace)?;
        (all.most, all.per_pay) = (all.most.max(most), all.per_pay.max(per_pay));
        pricer.has_gained = !points.is_empty();
        all.points.extend(points);
    }
    Some(all)
}

/// A scenario, and the action that it must not gain by.
type Row = (u32, u32);

/// What is kept between solves for one scenario and action.
pub(super) struct Pricer {
    scenario: usize,
    pub action: usize,
    /// Whether its last solve found a vector.
    pub has_gained: bool,
    /// No less pay buys the action.
    price: f64,
    /// The rows to start from.
    binding: Vec<Row>,
    /// The last point, and the pays there under the scenario's technology.
    point: Vec<f64>,
    pays: Vec<f64>,
}

/// The memory of a program, which pricers use in turn.
pub(super) struct Workspace {
    lp: Lp,
    rows: Vec<Row>,
    pays: Vec<f64>,
}

impl Workspace {
    pub fn new() -> Self {
        Self { lp: Lp::new(Vec::new()), rows: Vec::new(), pays: Vec::new() }
    }
}

/// One solve of a pricer.
struct Pricing<'a> {
    task: &'a Task<'a>,
    pricer: &'a mut Pricer,
    rivals: &'a [(usize, f64)],
    shared: bool,
    /// If the program is homogenized, what the chance is multiplied by to give its variable, which
    /// follows the coordinates.
    stretch: Option<f64>,
    rows: &'a mut Vec<Row>,
    /// Working space: the pays under a rival's technology.
    pays: &'a mut Vec<f64>,
}

/// A vector gains `gross × chance − rate × pay − Σ weight × rival's gain`.
#[derive(Clone, Copy)]
struct Value {
    gross: f64,
    rate: f64,
}

impl Pricer {
    /// The pricer, unless no payments buy the action. With it come the cheapest that do, if they
    /// are known to be in the task's space.
    fn new(
        task: &Task,
        scenario: usize,
        action: usize,
        prices: &mut Prices,
    ) -> Option<(Self, Option<Vec<f64>>)> {
        let agent = task.scenarios.agent(scenario);
        let (binding, pays) = (Vec::new(), vec![0.0; agent.costs.len()]);
        let (price, point) = (agent.costs[action], task.space.origin());
        let mut new = Self { scenario, action, has_gained: true, price, binding, point, pays };
        if task.clock.expired() || new.price > VAST {
            return Some((new, None));
        }
        let price = prices.price(action, |other| agent.required_lead(action, other));
        new.price = Some(price.low).filter(|price| price.is_finite())?;
        let Some(point) = prices.point(action).filter(|_| price.high < VAST) else {
            return Some((new, None));
        };
        let (whole, rivals) = (&task.instance.space, prices.binding_rivals(action));
        new.binding.extend(rivals.into_iter().map(|(other, _)| (scenario as u32, other as u32)));
        whole.pay(agent.technology).write_pays(point, &mut new.pays);
        let same_space = task.space.is_complete() && task.space.allowed == whole.allowed;
        if same_space {
            point.clone_into(&mut new.point);
        }
        Some((new, same_space.then(|| point.to_vec())))
    }

    /// Returns nothing if no bound could be found.
    fn price(&mut self, task: &Task, duals: &Duals, workspace: &mut Workspace) -> Option<Gain> {
        let stretch = duals.vast.then(|| task.scenarios.costs(self.scenario)[self.action].max(1.0));
        let Workspace { lp, rows, pays } = workspace;
        let (rivals, shared) = (&duals.rivals, duals.shared);
        let mut pricing = Pricing { task, pricer: self, rivals, shared, stretch, rows, pays };
        let (mut value, mut per_pay) = (pricing.value(duals), 0.0);
        if task.space.allows_flat_bonus() && !duals.vast && !task.instance.has_types() {
            // The rate is the reduced cost of the bonus, so only rounding can make it negative.
            (per_pay, value.rate) = ((-value.rate).max(0.0), value.rate.max(0.0));
        }
        let least = pricing.least_cost(value.rate);
        if least.is_some_and(|least| value.gross <= least) || pricing.is_past_cap() {
            return Some(Gain { per_pay, ..Gain::default() });
        }
        pricing.build(lp, value);
        let gain = match stretch {
            Some(stretch) => pricing.solve_homogenized(lp, stretch)?,
            None => pricing.solve_plain(lp, value.gross, least)?,
        };
        pricing.remember_rows(lp);
        Some(Gain { per_pay: gain.per_pay.max(per_pay), ..gain })
    }
}

impl<'a> Pricing<'a> {
    /// A cost per unit of the chance's variable. Where nothing is vast, no pay comes near the
    /// limit.
    fn cost(&self, k: usize, action: usize) -> f64 {
        let cost = self.task.scenarios.costs(k)[action];
        self.stretch.map_or(cost.min(2.0 * VAST), |stretch| cost / stretch)
    }

    /// Whether a scenario has the technology of the pricer's own.
    #[inline(always)]
    fn is_alike(&self, k: usize) -> bool {
        let technology = |k: usize| self.task.scenarios.agent(k).technology.index;
        !self.task.instance.has_types() || technology(k) == technology(self.pricer.scenario)
    }

    /// What the coordinates pay a scenario.
    #[inline(always)]
    fn pay(&self, k: usize) -> &'a PayMatrix {
        self.task.space.pay(self.task.scenarios.agent(k).technology)
    }

    /// The action that a scenario's gain is measured from.
    fn reference(&self, k: usize) -> usize {
        let far = self.stretch.is_some() && self.cost(k, self.pricer.action) > VAST;
        if far || !self.is_alike(k) { self.task.instance.decline() } else { self.pricer.action }
    }

    /// The variable of the first rival's gain.
    fn first_gain(&self) -> usize {
        self.task.space.dimension() + usize::from(self.stretch.is_some())
    }

    /// The pricer's own scenario, and then each rival with the variable of its gain.
    fn scenarios(&self) -> impl Iterator<Item = (usize, Option<usize>)> + use<'a> {
        let rivals = self.rivals.iter().zip(self.first_gain()..);
        [(self.pricer.scenario, None)]
            .into_iter()
            .chain(rivals.map(|(r, column)| (r.0, Some(column))))
    }

    fn value(&self, duals: &Duals) -> Value {
        let (task, Pricer { scenario, action, .. }) = (self.task, &*self.pricer);
        let mut gross = (duals.principal
            * task.scenarios.agent(*scenario).technology.rewards[*action]
            - duals.threshold)
            / self.stretch.unwrap_or(1.0)
            - duals.agent * self.cost(*scenario, *action);
        let mut rate = duals.principal - duals.agent;
        for &(k, weight) in self.rivals.iter().filter(|rival| self.reference(rival.0) == *action) {
            (gross, rate) = (gross + weight * self.cost(k, *action), rate + weight);
        }
        Value { gross, rate }
    }

    /// A lower bound on the program's cost that takes no solve: the pay is at least the price, and
    /// a rival whom it leaves at a loss gains by declining.
    fn least_cost(&self, rate: f64) -> Option<f64> {
        (rate >= 0.0).then_some(())?;
        let (action, price) = (self.pricer.action, self.pricer.price);
        if let Some(stretch) = self.stretch {
            return Some(rate * price.max(0.0) / stretch);
        }
        let alike = || self.rivals.iter().filter(|rival| self.is_alike(rival.0));
        let at = |pay: f64| {
            let gain = |&(k, weight): &(usize, f64)| weight * (self.cost(k, action) - pay).max(0.0);
            rate * pay + alike().map(gain).sum::<f64>()
        };
        let kinks = alike().map(|rival| self.cost(rival.0, action));
        Some(kinks.filter(|&pay| pay > price).map(at).fold(at(price), f64::min))
    }

    fn is_past_cap(&self) -> bool {
        let most = |room: f64| PAST_CAP * room / self.task.instance.unit + SCREENING;
        self.task.space.headrooms().all(|room| self.pricer.price > most(room))
    }

    fn build(&mut self, lp: &mut Lp, value: Value) {
        let (space, pay) =
            (self.task.space, self.pay(self.pricer.scenario).row(self.pricer.action));
        let gain = |i| if self.shared && i == 0 { Range::exactly(0.0) } else { Range::POSITIVE };
        let gains = (0..self.rivals.len()).map(gain);
        if let Some(stretch) = self.stretch {
            lp.renew(space.open_ranges().chain([Range::POSITIVE]).chain(gains));
            lp.add_row(Range::at_most(1.0), |row| {
                add_scaled_any(row, 0.5, pay);
                row[space.dimension()] = 1.0;
            });
            // A vast limit is left to the chance. That can only raise the bound.
            for limit in space.all_limits().iter().filter(|limit| limit.at_most <= VAST) {
                lp.add_row(Range::at_most(0.0), |row| {
                    add_scaled_any(row, 1.0, &limit.entries);
                    row[space.dimension()] = -limit.at_most / stretch;
                });
            }
        } else {
            lp.renew(space.ranges.iter().copied().chain(gains));
            space.add_limits(lp, 0);
        }
        self.add_remembered_rows(lp);
        let first = self.first_gain();
        lp.set_cost(|cost| {
            add_scaled_any(cost, value.rate, pay);
            cost[space.dimension()..first].fill(-value.gross);
            cost[first..].iter_mut().zip(self.rivals).for_each(|(cost, rival)| *cost = rival.1);
        });
    }

    fn add_remembered_rows(&mut self, lp: &mut Lp) {
        self.rows.clear();
        for (k, gain) in self.scenarios() {
            let before = self.rows.len();
            for place in 0..self.pricer.binding.len() {
                let (other_k, other) = self.pricer.binding[place];
                if other_k as usize == k && self.cost(k, other as usize) <= IGNORED {
                    self.add_row(lp, (k, other as usize), gain);
                }
            }
            // A new rival's row is guessed from the last point, which saves a solve.
            if self.rows.len() == before && self.stretch.is_none() {
                self.add_most_violated(lp, k, gain);
            }
        }
    }

    /// Keeps the rows of this program that bind, and some of those that had no part in it.
    fn remember_rows(&mut self, lp: &Lp) {
        let (first, own, rivals) = (lp.rows() - self.rows.len(), self.pricer.scenario, self.rivals);
        let binding = &mut self.pricer.binding;
        binding.retain(|row| row.0 as usize != own && rivals.iter().all(|r| r.0 != row.0 as usize));
        binding.drain(..binding.len().saturating_sub(MOST_IDLE));
        let held = (first..).zip(&*self.rows).filter(|&(row, _)| lp.dual(row) != 0.0);
        binding.extend(held.map(|(_, &row)| row));
    }

    /// `least` bounds the cost if the program cannot be solved.
    fn solve_plain(&mut self, lp: &mut Lp, gross: f64, least: Option<f64>) -> Option<Gain> {
        Some(match self.task.space.minimize(lp, 1, gross, |lp| self.solve(lp, gross)) {
            Ok(Some((point, cost))) => {
                Gain { most: gross - cost, per_pay: 0.0, points: vec![point] }
            }
            Ok(None) => Gain::default(),
            Err(_) => Gain { most: gross - least?, ..Gain::default() },
        })
    }

    /// The bound allows any chance. The vector has one large enough that the cap and the ignored
    /// costs hold.
    fn solve_homogenized(&mut self, lp: &mut Lp, stretch: f64) -> Option<Gain> {
        let size = self.task.space.dimension();
        (self.solve(lp, 0.0) == Verdict::Optimal).then_some(())?;
        // The sizes of a lottery's draws sum to at most 1 for the chances, and then half the pay
        // and, through the stretch, the cost, which is at most the pay.
        let most = -lp.bound().min(0.0);
        let mut gain = Gain { most, per_pay: 1.5 * most, points: Vec::new() };
        for _ in 0..CHANCE_ATTEMPTS {
            if lp.bound() >= 0.0 {
                break;
            }
            let (point, chance) = (&lp.point()[..size], lp.point()[size]);
            let least = self.least_chance(point, stretch);
            if chance >= least {
                gain.points.push(point.iter().map(|x| x * stretch / chance).collect());
                break;
            }
            lp.set_column(size, Range::at_least(CHANCE_SPARE * least));
            if self.solve(lp, 0.0) != Verdict::Optimal {
                break;
            }
        }
        Some(gain)
    }

    /// The least value of the chance's variable at which a homogenized point is a usable vector.
    fn least_chance(&self, point: &[f64], stretch: f64) -> f64 {
        let space = self.task.space;
        let vast = space.all_limits().into_iter().filter(|limit| limit.at_most > VAST);
        let used = vast.map(|limit| inner(&limit.entries, point) / limit.at_most);
        let mut least = stretch
            * used.fold(
                if self.task.instance.has_types() { RAREST_FOR_TYPES } else { RAREST },
                f64::max,
            );
        for (k, _) in self.scenarios() {
            let far = (0..self.pricer.pays.len()).filter(|&a| self.cost(k, a) > IGNORED);
            least = far
                .map(|a| inner(self.pay(k).row(a), point) / self.cost(k, a))
                .fold(least, f64::max);
        }
        least
    }

    /// Solves with the rows of the scenario and of the rivals, or until the cost reaches `cutoff`.
    fn solve(&mut self, lp: &mut Lp, cutoff: f64) -> Verdict {
        lp.solve_lazily(cutoff, |lp| {
            let pay = self.pay(self.pricer.scenario);
            let Pricer { point, pays, .. } = &mut *self.pricer;
            point.iter_mut().zip(lp.point()).for_each(|(old, new)| *old = *new);
            pay.write_pays(point, pays);
            let before = self.rows.len();
            self.scenarios().for_each(|(k, gain)| self.add_most_violated(lp, k, gain));
            self.rows.len() > before
        })
    }

    /// Adds the row of a scenario that the pays at hand violate the most.
    fn add_most_violated(&mut self, lp: &mut Lp, k: usize, gain: Option<usize>) {
        let at = |column: usize| lp.point().get(column).copied().unwrap_or(0.0);
        let chance = self.stretch.map_or(1.0, |_| at(self.task.space.dimension()));
        if !self.is_alike(k) {
            self.pays.resize(self.pricer.pays.len(), 0.0);
            self.pay(k).write_pays(&self.pricer.point, self.pays);
        }
        let pays = if self.is_alike(k) { &self.pricer.pays } else { &*self.pays };
        let utility = |a: usize| pays[a] - chance * self.cost(k, a);
        let threshold = utility(self.reference(k)) + gain.map_or(0.0, at) + ROW_VIOLATION;
        if self.stretch.is_none() && self.task.scenarios.agent(k).utility(pays) <= threshold {
            return;
        }
        let has_no_row =
            |a: usize| self.cost(k, a) <= IGNORED && !self.rows.contains(&(k as u32, a as u32));
        if let Some(other) = most_tempting((0..pays.len()).map(utility), threshold, has_no_row) {
            self.add_row(lp, (k, other), gain);
        }
    }

    /// [`Agent::add_incentive_row`](crate::program::Agent::add_incentive_row) on this program's
    /// costs, with a rival's gain added to the lead.
    fn add_row(&mut self, lp: &mut Lp, (k, other): (usize, usize), gain: Option<usize>) {
        let (task, action) = (self.task, self.reference(k));
        let lead = self.cost(k, action) - self.cost(k, other);
        lp.add_row(Range::at_least(if self.stretch.is_some() { 0.0 } else { lead }), |row| {
            self.pay(k).write_lead(action, other, row);
            self.stretch.into_iter().for_each(|_| row[task.space.dimension()] = -lead);
            gain.into_iter().for_each(|column| row[column] = 1.0);
        });
        self.rows.push((k as u32, other as u32));
    }
}
