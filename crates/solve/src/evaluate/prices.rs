//! Known costs: an action's *price* is the least pay that implements it, and `OPT` is the greatest
//! reward less price.
//!
//! This is the two-step method of Grossman and Hart, "An analysis of the principal-agent problem",
//! Econometrica 51, 1983. With a risk-neutral agent, each price is a linear program.

use crate::program::exact::ExactPayments;
use crate::program::{Agent, Instance, Technology};
use crate::run::Clock;
use papu_lp::exact::ExactVerdict;
use papu_lp::vector::argmax;
use papu_lp::{Lp, Range, Verdict};
use papu_model::tolerance::{CLOSE_CALL, LP_CHECK};

/// The most table entries that one set of warm programs may hold.
const MOST_KEPT: usize = 4_000_000;
/// A program with up to this many entries is solved too fast to need the clock.
const SMALL_PROGRAM: usize = 400;
/// With more actions than this, pricing them takes long enough to watch the clock.
pub(super) const MANY_ACTIONS: usize = 100;

/// Warm linear programs for one technology, one per action. Only their right-hand sides depend on
/// the costs.
pub(crate) struct Prices<'a> {
    pub instance: &'a Instance<'a>,
    technology: &'a Technology<'a>,
    clock: Clock,
    pub memory: PriceMemory,
    /// Working space.
    profit_bounds: Vec<f64>,
}

/// What the solves so far have left behind. It may be kept for later ones with the same technology.
#[derive(Default)]
pub(crate) struct PriceMemory {
    /// For each action, the multipliers of its last solve. They stay dual feasible whatever the
    /// costs are, so they bound its price without a solve.
    duals: Vec<LastDuals>,
    /// One for each action, or none at all until the first solve.
    programs: Vec<Option<Box<Lp>>>,
    /// The actions that have a program.
    kept: Vec<usize>,
}

#[derive(Debug, Clone, Default)]
struct LastDuals {
    constant: f64,
    weights: Vec<(usize, f64)>,
}

impl PriceMemory {
    /// No solve yet for any of these actions, of which declining is the last.
    pub fn new(actions: usize) -> Self {
        Self { duals: vec![LastDuals::default(); actions], ..Self::default() }
    }

    /// Frees the programs, and keeps their multipliers.
    pub fn drop_programs(&mut self) {
        (self.programs, self.kept) = Default::default();
    }

    fn program(&self, action: usize) -> Option<&Lp> {
        self.programs.get(action)?.as_deref()
    }

    /// A lower bound on [`Prices::price`].
    #[inline(always)]
    pub fn bound(&self, action: usize, lead: impl Fn(usize) -> f64) -> f64 {
        let duals = &self.duals[action];
        let (bound, size) =
            duals.weights.iter().fold((duals.constant, 1.0), |(sum, size), &(b, y)| {
                (sum + y * lead(b), size + (y * lead(b)).abs())
            });
        (bound - LP_CHECK * (size + duals.constant.abs())).max(lead(self.duals.len() - 1))
    }
}

impl<'a> Prices<'a> {
    pub fn new(instance: &'a Instance<'a>, technology: &'a Technology<'a>, clock: &Clock) -> Self {
        Self::resume(instance, technology, PriceMemory::new(instance.actions()), clock)
    }

    /// Goes on from earlier solves for the same technology.
    pub fn resume(
        instance: &'a Instance<'a>,
        technology: &'a Technology<'a>,
        memory: PriceMemory,
        clock: &Clock,
    ) -> Self {
        Self { instance, technology, clock: clock.clone(), memory, profit_bounds: Vec::new() }
    }

    /// What is worth keeping. A large program is not, and it watches a clock that may run out.
    pub fn into_memory(mut self) -> PriceMemory {
        if self.is_large() {
            self.memory.drop_programs();
        }
        self.memory
    }

    fn is_large(&self) -> bool {
        self.instance.actions() * self.instance.space.dimension() > SMALL_PROGRAM
    }

    /// These programs if they are for the technology, and otherwise new ones in their place.
    pub fn under(&mut self, technology: &Technology) -> &mut Self {
        if technology.index != self.technology.index {
            let technology = &self.instance.technologies[technology.index];
            *self = Self::new(self.instance, technology, &self.clock);
        }
        self
    }

    /// Minimizes an action's pay. The last rows are its lead over each action, with no bounds yet.
    fn program(&self, action: usize) -> Lp {
        let (space, pay) = (&self.instance.space, self.instance.space.pay(self.technology));
        let mut lp = space.program(&[]);
        if self.is_large() {
            lp = lp.halted_by(self.clock.halt());
        }
        for other in 0..self.instance.actions() {
            lp.add_row(Range::FREE, |row| pay.write_lead(action, other, row));
        }
        lp.set_cost(|cost| cost.copy_from_slice(pay.row(action)));
        lp
    }

    /// Bounds on the least pay at which `action` is paid at least `lead(other)` more than each
    /// other action. Both are infinite if no payments do that.
    pub fn price(&mut self, action: usize, lead: impl Fn(usize) -> f64) -> Range {
        let (instance, actions) = (self.instance, self.instance.actions());
        if self.memory.program(action).is_none() {
            self.memory.programs.resize(actions, None);
            if self.memory.kept.len() * actions * instance.space.dimension() > MOST_KEPT {
                self.memory.kept.pop().into_iter().for_each(|old| self.memory.programs[old] = None);
            }
            self.memory.kept.push(action);
            self.memory.programs[action] = Some(Box::new(self.program(action)));
        }
        let unsolved = Range::at_least(lead(instance.decline()).max(0.0));
        let Some(lp) = &mut self.memory.programs[action] else { return unsolved };
        let first = lp.rows() - actions;
        for other in (0..actions).filter(|&other| other != action) {
            lp.set_row(first + other, Range::at_least(lead(other)));
        }
        match lp.solve() {
            Verdict::Optimal => {
                let LastDuals { constant, weights } = &mut self.memory.duals[action];
                weights.clear();
                weights.extend((0..actions).map(|b| (b, lp.dual(first + b))).filter(|w| w.1 > 0.0));
                *constant = weights.iter().fold(lp.bound(), |rest, &(b, y)| rest - y * lead(b));
                Range::new(lp.bound(), lp.objective())
            }
            Verdict::Infeasible => Range::exactly(f64::INFINITY),
            _ => unsolved,
        }
    }

    /// The point of an action's last [`price`](Self::price), if its program is still kept.
    pub fn point(&self, action: usize) -> Option<&[f64]> {
        self.memory.program(action).map(Lp::point)
    }

    /// The actions whose incentive constraints bound an action's last [`price`](Self::price), or
    /// made it infinite, each with its weight in the proof of that.
    pub fn binding_rivals(&self, action: usize) -> Vec<(usize, f64)> {
        let (Some(lp), actions) = (self.memory.program(action), self.instance.actions()) else {
            return Vec::new();
        };
        let weights = (0..actions).map(|other| (other, lp.dual(lp.rows() - actions + other).abs()));
        weights.filter(|rival| rival.1 != 0.0).collect()
    }

    /// A lower bound on [`price`](Self::price) that takes no solve.
    pub fn dual_bound(&self, action: usize, lead: impl Fn(usize) -> f64) -> f64 {
        self.memory.bound(action, lead)
    }

    /// Whether an action that floating point can buy really can be bought. Under limits on the
    /// payments `OPT` jumps where it cannot, so a close call is settled in fractions.
    fn surely_buys(&mut self, agent: Agent, action: usize, written: &[f64]) -> bool {
        let (instance, technology) = (self.instance, self.technology);
        let twins = &technology.twins;
        let spare = |other: usize| if twins[other] == twins[action] { 0.0 } else { CLOSE_CALL };
        let lead = |other: usize| agent.required_lead(action, other) + spare(other);
        instance.space.allowed.is_unrestricted() || self.price(action, lead).high.is_finite() || {
            let (payments, all) = (ExactPayments { instance, technology }, 0..instance.actions());
            matches!(payments.price(action, all, written, &self.clock), ExactVerdict::Least(_))
        }
    }

    /// Bounds on `OPT` at costs that are given both scaled and as written. They differ by rounding
    /// alone, unless a program could not be solved. Actions are tried from the most promising,
    /// until none can beat the best so far.
    pub fn optimum(&mut self, costs: &[f64], written: &[f64]) -> Range {
        let (agent, rewards) = (Agent::exact(self.technology, costs), &self.technology.rewards);
        // The principal can always offer the least payments, or hire nobody.
        // Floors bring rounding errors into the costs, so a tie then counts against the principal.
        let doubt = if self.technology.has_floors() { CLOSE_CALL } else { 0.0 };
        let at_least = Agent { margin: doubt, ..agent }.respond_to_least().1.profit;
        let mut best = Range::exactly(at_least.max(0.0));
        let mut bounds = std::mem::take(&mut self.profit_bounds);
        let bound = |a: usize| rewards[a] - self.dual_bound(a, |b| agent.required_lead(a, b));
        bounds.clear();
        bounds.extend((0..costs.len()).map(bound));
        while let Some(a) = argmax(bounds.iter().copied()).filter(|&a| bounds[a] > best.low) {
            let bound = std::mem::replace(&mut bounds[a], f64::MIN);
            if costs.len() > MANY_ACTIONS && self.clock.expired() {
                best.high = best.high.max(bound);
                break;
            }
            let price = self.price(a, |b| agent.required_lead(a, b));
            best.high = best.high.max(rewards[a] - price.low);
            if rewards[a] - price.high > best.low && self.surely_buys(agent, a, written) {
                best.low = rewards[a] - price.high;
            }
        }
        self.profit_bounds = bounds;
        best
    }
}
