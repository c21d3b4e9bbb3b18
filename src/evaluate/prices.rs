//! Known costs: the least expected pay that buys each action, and the most that can be earned.

use super::instance::Instance;
use crate::lp::vector::argmax;
use crate::lp::{Lp, Range, Verdict};
use crate::run::Clock;

/// The most table entries that one set of warm programs may hold.
const MOST_KEPT: usize = 4_000_000;

/// Warm linear programs, one per action. Only their right-hand sides depend on the costs.
pub(crate) struct Prices<'a> {
    instance: &'a Instance<'a>,
    clock: Clock,
    programs: Vec<Option<Lp>>,
    /// For each action, the multipliers of its last solve. They stay dual feasible whatever the
    /// costs are, so they bound its price without a solve.
    duals: Vec<LastDuals>,
    kept: Vec<usize>,
    ceilings: Vec<f64>,
}

#[derive(Debug, Clone, Default)]
struct LastDuals {
    constant: f64,
    weights: Vec<(usize, f64)>,
}

/// Bounds on the most that the principal can earn at known costs. They differ by rounding alone,
/// unless a program could not be solved.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Best {
    pub low: f64,
    pub high: f64,
    /// An action that earns `low`.
    pub action: usize,
}

impl<'a> Prices<'a> {
    pub fn new(instance: &'a Instance<'a>, clock: &Clock) -> Self {
        let actions = instance.actions();
        let (programs, duals) = (vec![None; actions], vec![LastDuals::default(); actions]);
        Self {
            instance,
            clock: clock.clone(),
            programs,
            duals,
            kept: Vec::new(),
            ceilings: Vec::new(),
        }
    }

    /// A program over the payments with one row per action, last, that says how much more `action`
    /// is paid than that one. Its cost is the expected pay.
    pub fn program(instance: &Instance, action: usize, extra: &[Range]) -> Lp {
        let space = &instance.space;
        let mut lp = space.program(extra);
        for other in 0..instance.actions() {
            lp.add_row(Range::FREE, |row| space.write_advantage(action, other, row));
        }
        lp.set_cost(|cost| cost[..space.dimension()].copy_from_slice(space.pay(action)));
        lp
    }

    /// Bounds on the least expected pay at which `action` is paid at least `extra(other)` more than
    /// each other action. Both are infinite if no payments do that.
    pub fn price(&mut self, action: usize, extra: impl Fn(usize) -> f64) -> Range {
        let (instance, actions) = (self.instance, self.instance.actions());
        if self.programs[action].is_none() {
            if self.kept.len() * actions * instance.space.dimension() > MOST_KEPT {
                self.kept.pop().into_iter().for_each(|old| self.programs[old] = None);
            }
            self.kept.push(action);
        }
        let fresh = || Self::program(instance, action, &[]).halted_by(self.clock.halt());
        let lp = self.programs[action].get_or_insert_with(fresh);
        let first = lp.rows() - actions;
        for other in (0..actions).filter(|&other| other != action) {
            lp.set_row(first + other, Range::at_least(extra(other)));
        }
        match lp.solve() {
            Verdict::Optimal => {
                let duals = &mut self.duals[action];
                duals.weights.clear();
                duals
                    .weights
                    .extend((0..actions).map(|b| (b, lp.dual(first + b))).filter(|w| w.1 > 0.0));
                duals.constant =
                    duals.weights.iter().fold(lp.bound(), |rest, &(b, y)| rest - y * extra(b));
                Range::new(lp.bound(), lp.objective())
            }
            Verdict::Infeasible => Range::exactly(f64::INFINITY),
            _ => Range::at_least(extra(actions - 1).max(0.0)),
        }
    }

    /// The program of an action's last [`price`](Self::price), and the index of its first action row.
    pub fn last(&self, action: usize) -> Option<(&Lp, usize)> {
        self.programs[action].as_ref().map(|lp| (lp, lp.rows() - self.instance.actions()))
    }

    /// A lower bound on [`price`](Self::price) that takes no solve.
    pub fn floor(&self, action: usize, extra: impl Fn(usize) -> f64) -> f64 {
        let duals = &self.duals[action];
        let (bound, size) =
            duals.weights.iter().fold((duals.constant, 1.0), |(sum, size), &(b, y)| {
                (sum + y * extra(b), size + (y * extra(b)).abs())
            });
        (bound - 1e-10 * (size + duals.constant.abs())).max(extra(self.instance.decline()))
    }

    /// Whether an action that floating point can buy really can be bought. Under rules the best
    /// earnings jump where it cannot, so a close call is settled in fractions.
    fn surely_buys(&mut self, action: usize, costs: &[f64], written: &[f64]) -> bool {
        let (instance, twins) = (self.instance, &self.instance.twins);
        let spare = |other: usize| if twins[other] == twins[action] { 0.0 } else { 1e-9 };
        instance.problem.rules().is_empty()
            || self
                .price(action, |other| costs[action] - costs[other] + spare(other))
                .high
                .is_finite()
            || super::exact::buys(instance, action, written, &self.clock)
    }

    /// The most that can be earned at costs, given both scaled and as written. Actions are tried
    /// from the most promising, until none can beat the best so far.
    pub fn best(&mut self, costs: &[f64], written: &[f64]) -> Best {
        let rewards = &self.instance.rewards;
        // Paying nothing gets the best free action, or a refusal.
        let free = rewards.iter().zip(costs).map(|(&r, &c)| if c == 0.0 { r } else { f64::MIN });
        let action = argmax(free).unwrap_or(0);
        let mut best = Best { low: rewards[action], high: rewards[action], action };
        let mut ceilings = std::mem::take(&mut self.ceilings);
        ceilings.clear();
        ceilings
            .extend((0..costs.len()).map(|a| rewards[a] - self.floor(a, |b| costs[a] - costs[b])));
        while let Some(a) = argmax(ceilings.iter().copied()).filter(|&a| ceilings[a] > best.low) {
            let ceiling = std::mem::replace(&mut ceilings[a], f64::MIN);
            if costs.len() > 100 && self.clock.expired() {
                best.high = best.high.max(ceiling);
                break;
            }
            let price = self.price(a, |b| costs[a] - costs[b]);
            best.high = best.high.max(rewards[a] - price.low);
            if rewards[a] - price.high > best.low && self.surely_buys(a, costs, written) {
                (best.low, best.action) = (rewards[a] - price.high, a);
            }
        }
        self.ceilings = ceilings;
        best
    }
}
