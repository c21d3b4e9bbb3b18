//! The paper's program for a fixed behaviour, and its relaxation where only a part is fixed.
//!
//! The variables are the loss and, for each draw, its chance `γ` and its point times that chance.
//! Pays, utilities and profits, each times the chance, are linear in those. Where a scenario's
//! action is open, a draw earns at most `OPT`, and at most the first-best surplus less what the
//! agent can get. All rows but the sums of chances are added as they are violated. Where losses
//! are averaged, one row has the profit of every scenario.

use std::hash::{DefaultHasher, Hash, Hasher};

use super::behaviour::Behaviour;
use super::mix::Mix;
use crate::branching::{Backtrack, Safeguard};
use crate::program::{LimitRow, Minimum};
use crate::solve::task::Task;
use papu_lp::vector::{add_scaled_any, argmax, falling, inner};
use papu_lp::{Checkpoint, Lp, Range};
use papu_model::Loss;
use papu_model::tolerance::{ACTIVE, ROW_VIOLATION};

/// The column of the loss.
const LOSS: usize = 0;
/// The most rows that are added after one solve, for each draw.
const NEW_ROWS: usize = 3;
/// A solve counts as this many passes over its table, and one more for each draw.
const SOLVE_PASSES: usize = 8;
/// A solve counts as this much work besides, however small it is.
const SOLVE_WORK: usize = 2_000;
/// Separation counts as this much for each pay that a scenario looks at.
const PAY_WORK: usize = 4;

/// The [`Loss`] that makes a row `Σ terms ≥ 0`.
const NOT_NEGATIVE: Loss = Loss { target: 0.0, scale: 0.0 };

pub(super) struct Program<'a> {
    task: &'a Task<'a>,
    pub behaviour: Behaviour,
    lp: Lp,
    limits: Vec<LimitRow>,
    /// A hash of each lazy row, so that rounding never has one added twice.
    added: Vec<u64>,
    /// About how many multiplications it has done.
    pub work: usize,
}

/// `γ × (pay × P + chance)`, where `γ` is a draw's chance and `P` a stacked action's pay under it.
#[derive(Clone, Copy)]
struct Term {
    slot: usize,
    action: usize,
    pay: f64,
    chance: f64,
}

impl Term {
    fn negated(self) -> Self {
        self.times(-1.0)
    }

    fn times(self, factor: f64) -> Self {
        Self { pay: factor * self.pay, chance: factor * self.chance, ..self }
    }

    fn with_chance(self, extra: f64) -> Self {
        Self { chance: self.chance + extra, ..self }
    }
}

/// A violated row: `Σ terms + loss_weight × loss ≥ least`.
struct Cut {
    violation: f64,
    terms: Vec<Term>,
    loss_weight: f64,
    least: f64,
}

/// The search of one point for violated rows.
struct Separator<'a> {
    task: &'a Task<'a>,
    behaviour: &'a Behaviour,
    loss: f64,
    chances: Vec<f64>,
    /// Each draw's pays, times its chance.
    pays: Vec<Vec<f64>>,
    cuts: Vec<Cut>,
    /// Where losses are averaged, the terms of the average profit so far, and the least of the
    /// bounds on the profit in the scenario at hand.
    average: Vec<Term>,
    least: Option<Vec<Term>>,
}

impl<'a> Program<'a> {
    /// How many variables a program with so many draws in all has.
    pub fn columns(task: &Task, slots: usize) -> usize {
        slots.saturating_mul(task.space.dimension() + 1).saturating_add(1)
    }

    /// About how many multiplications one solve of such a program takes, with its separation.
    pub fn work(task: &Task, slots: usize, rows: usize) -> usize {
        let pays = task.scenarios.len() * slots * task.instance.actions();
        SOLVE_WORK + (SOLVE_PASSES + slots) * rows * Self::columns(task, slots) + PAY_WORK * pays
    }

    pub fn new(task: &'a Task<'a>, behaviour: Behaviour) -> Self {
        let slot = Vec::from_iter([Range::POSITIVE].into_iter().chain(task.space.open_ranges()));
        let columns =
            [vec![Range::at_least(task.least_loss())], slot.repeat(behaviour.slots.len())];
        let mut lp = Lp::new(columns.concat()).halted_by(task.clock.halt());
        lp.set_cost(|cost| cost[LOSS] = 1.0);
        for slots in &behaviour.items {
            let chances = slots.clone().map(|slot| Self::columns(task, slot));
            lp.add_row(Range::exactly(1.0), |row| chances.for_each(|column| row[column] = 1.0));
        }
        Self { task, behaviour, lp, limits: task.space.all_limits(), added: Vec::new(), work: 0 }
    }

    /// Keeps a draw's payments at a point, and leaves its chance free.
    pub fn freeze(&mut self, slot: usize, point: &[f64]) {
        let chance = Self::columns(self.task, slot);
        for (column, x) in (chance + 1..).zip(point) {
            self.lp.add_row(Range::exactly(0.0), |row| (row[column], row[chance]) = (1.0, -x));
        }
    }

    /// Keeps some variables at 0.
    pub fn forbid(&mut self, columns: std::ops::Range<usize>) {
        columns.for_each(|column| self.lp.set_column(column, Range::exactly(0.0)));
    }

    /// Gives a least chance to each draw that now pays something with less. Returns whether any
    /// did.
    pub fn raise_chances(&mut self, point: &[f64], least: f64) -> bool {
        let slots = point[1..].chunks(self.task.space.dimension() + 1).enumerate();
        let rare =
            slots.filter(|(_, slot)| slot[0] < least && slot[1..].iter().any(|&z| z > ACTIVE));
        let columns = Vec::from_iter(rare.map(|(slot, _)| Self::columns(self.task, slot)));
        columns.iter().for_each(|&column| self.lp.set_column(column, Range::at_least(least)));
        !columns.is_empty()
    }

    /// Solves, or stops once the loss is proved to reach `cutoff`.
    pub fn solve(&mut self, cutoff: f64) -> Minimum {
        let Self { task, behaviour, lp, limits, added, work } = self;
        let round = |lp: &Lp| Self::work(task, behaviour.slots.len(), lp.rows());
        let mut late = false;
        *work += round(lp);
        let verdict = lp.solve_lazily(cutoff, |lp| {
            let (before, point) = (lp.rows(), lp.point().to_vec());
            (*work, late) = (*work + round(lp), task.clock.expired());
            let mut add_new = |lp: &mut Lp, range: Range, entries: Vec<f64>| {
                let mut hasher = DefaultHasher::new();
                entries.iter().chain([&range.low]).for_each(|x| x.to_bits().hash(&mut hasher));
                if !added.contains(&hasher.finish()) {
                    added.push(hasher.finish());
                    lp.add_row(range, |row| row.copy_from_slice(&entries));
                }
            };
            for entries in violated_limits(task, limits, &point) {
                add_new(lp, Range::at_most(0.0), entries);
            }
            let most = lp.rows() + NEW_ROWS * behaviour.slots.len();
            for cut in Separator::cuts(task, behaviour, &point) {
                if lp.rows() < most {
                    add_new(lp, Range::at_least(cut.least), cut.entries(task, point.len()));
                }
            }
            lp.rows() > before && !late
        });
        match Minimum::of(verdict, lp, cutoff) {
            Minimum::Is(_) if late => Minimum::Unknown,
            minimum => minimum,
        }
    }

    /// The variables after [`Minimum::Is`].
    pub fn point(&self) -> &[f64] {
        self.lp.point()
    }

    /// The mix there. A draw with no chance pays the least.
    pub fn mix(&self) -> Mix {
        let part = |slot: usize| {
            let values =
                &self.point()[Self::columns(self.task, slot)..Self::columns(self.task, slot + 1)];
            match values[0] > ACTIVE {
                true => (values[0], values[1..].iter().map(|z| z / values[0]).collect()),
                false => (0.0, self.task.space.origin()),
            }
        };
        Mix(self.behaviour.items.iter().map(|slots| slots.clone().map(part).collect()).collect())
    }
}

/// Only the rows go back. The behaviour is the caller's to put back.
impl Backtrack for Program<'_> {
    type Snapshot = (Checkpoint, usize);

    fn save(&self, (checkpoint, added): &mut Self::Snapshot) {
        self.lp.save(checkpoint);
        *added = self.added.len();
    }

    fn restore(&mut self, (checkpoint, added): &Self::Snapshot) {
        self.lp.restore(checkpoint);
        self.added.truncate(*added);
    }
}

/// The rows of the limits on payments that a point breaks. Each is to be at most 0.
fn violated_limits(task: &Task, limits: &[LimitRow], point: &[f64]) -> Vec<Vec<f64>> {
    let mut rows = Vec::new();
    for chance in (1..point.len()).step_by(task.space.dimension() + 1) {
        for LimitRow { entries, at_most } in limits {
            if inner(entries, &point[chance + 1..]) > at_most * point[chance] + ROW_VIOLATION {
                let mut row = vec![0.0; point.len()];
                row[chance] = -at_most;
                add_scaled_any(&mut row[chance + 1..], 1.0, entries);
                rows.push(row);
            }
        }
    }
    rows
}

impl Cut {
    fn entries(&self, task: &Task, columns: usize) -> Vec<f64> {
        let mut row = vec![0.0; columns];
        row[LOSS] = self.loss_weight;
        for term in &self.terms {
            let chance = Program::columns(task, term.slot);
            row[chance] += term.chance;
            add_scaled_any(&mut row[chance + 1..], term.pay, task.pay.row(term.action));
        }
        row
    }
}

impl<'a> Separator<'a> {
    /// The rows that a point violates, the most violated first.
    fn cuts(task: &'a Task<'a>, behaviour: &'a Behaviour, point: &[f64]) -> Vec<Cut> {
        let slots = point[1..].chunks(task.space.dimension() + 1);
        let (chances, pays) = slots.map(|slot| (slot[0], task.pay.pays(&slot[1..]))).unzip();
        let (cuts, average, least, mut best) = Default::default();
        let mut all =
            Self { task, behaviour, loss: point[LOSS], chances, pays, cuts, average, least };
        for k in 0..task.scenarios.len() {
            all.look_at(k, &mut best);
            let terms = all.least.take().into_iter().flatten();
            all.average.extend(terms.map(|term| term.times(task.scenarios.weights[k])));
        }
        if task.instance.averages() {
            let profit = std::mem::take(&mut all.average);
            all.require(&profit, Loss { target: 0.0, scale: 1.0 });
        }
        all.cuts.sort_by_cached_key(|one| falling(one.violation));
        all.cuts
    }

    #[inline(always)]
    fn value(&self, term: Term) -> f64 {
        term.pay * self.pays[term.slot][term.action] + term.chance * self.chances[term.slot]
    }

    #[inline(always)]
    fn utility(&self, k: usize, slot: usize, action: usize) -> Term {
        let agent = self.task.scenarios.agent(k);
        Term { slot, action: agent.first() + action, pay: 1.0, chance: -agent.costs[action] }
    }

    #[inline(always)]
    fn profit(&self, k: usize, slot: usize, action: usize) -> Term {
        let action = self.task.scenarios.agent(k).first() + action;
        Term { slot, action, pay: -1.0, chance: self.task.rewards[action] }
    }

    #[inline(always)]
    fn total(&self, terms: &[Term]) -> f64 {
        terms.iter().map(|&term| self.value(term)).sum()
    }

    /// Keeps the row `Σ terms ≥ target − scale × the program's loss`, if it is violated.
    #[inline(always)]
    fn require(&mut self, terms: &[Term], loss: Loss) {
        let violation = loss.least_profit(self.loss) - self.total(terms);
        if violation > ROW_VIOLATION {
            let (loss_weight, least) = (loss.scale, loss.target);
            self.cuts.push(Cut { violation, terms: terms.to_vec(), loss_weight, least });
        }
    }

    /// Takes an upper bound on the profit in a scenario.
    fn bound_profit(&mut self, k: usize, terms: Vec<Term>) {
        if !self.task.instance.averages() {
            self.require(&terms, self.task.loss(k));
        } else if self.least.as_ref().is_none_or(|old| self.total(&terms) < self.total(old)) {
            self.least = Some(terms);
        }
    }

    /// Looks at the rows of one scenario. `best` is working space, for its utility from each draw.
    fn look_at(&mut self, k: usize, best: &mut Vec<Term>) {
        let (task, behaviour) = (self.task, self.behaviour);
        let agent = task.scenarios.agent(k);
        best.clear();
        best.extend(self.pays.iter().zip(&self.chances).enumerate().map(
            |(slot, (pays, chance))| {
                let utilities =
                    agent.own(pays).iter().zip(agent.costs).map(|(pay, cost)| pay - chance * cost);
                self.utility(k, slot, argmax(utilities).unwrap_or(0))
            },
        ));
        let worth = |item: usize| -> f64 {
            best[behaviour.items[item].clone()].iter().map(|&term| self.value(term)).sum()
        };
        let favourite = argmax((0..behaviour.items.len()).map(worth)).unwrap_or(0);
        let envied = || best[behaviour.items[favourite].clone()].iter().map(|term| term.negated());
        let Some(item) = behaviour.picks[k] else {
            // The chances of an item sum to 1, so a constant is a multiple of each.
            let slots = || behaviour.items[favourite].clone();
            let each = |chance| slots().map(move |slot| Term { slot, action: 0, pay: 0.0, chance });
            if task.instance.averages() {
                self.bound_profit(k, each(task.scenarios.optima[k].high).collect());
            }
            return self.bound_profit(k, envied().chain(each(agent.surplus())).collect());
        };
        let own = behaviour.items[item].clone();
        let profit = Vec::from_iter(own.clone().map(|slot| self.look_at_draw(k, best[slot])));
        self.bound_profit(k, profit);
        if favourite == item {
            return;
        }
        let taken =
            own.clone().map(|slot| Some(self.utility(k, slot, behaviour.slots[slot].taken(k)?)));
        match taken.collect::<Option<Vec<Term>>>() {
            Some(utility) => self.require(&Vec::from_iter(envied().chain(utility)), NOT_NEGATIVE),
            // The two sides share what the actions yield, and the agent gets what it envies.
            None => {
                let shared = own.map(|slot| {
                    let taken = behaviour.slots[slot].taken(k);
                    let chance = taken
                        .map_or(agent.surplus(), |a| agent.technology.rewards[a] - agent.costs[a]);
                    Term { slot, action: 0, pay: 0.0, chance }
                });
                self.bound_profit(k, envied().chain(shared).collect());
            }
        }
    }

    /// Looks at a scenario's rows under the draw whose `best` utility this is. Returns the least of
    /// the bounds on what the draw earns.
    fn look_at_draw(&mut self, k: usize, best: Term) -> Term {
        let (task, slot, fixed) = (self.task, best.slot, &self.behaviour.slots[best.slot]);
        let Some(action) = fixed.taken(k) else {
            let optimum = Term { pay: 0.0, chance: task.scenarios.optima[k].high, ..best };
            let rest = best.negated().with_chance(task.scenarios.agent(k).surplus());
            return self.lesser(optimum, rest);
        };
        let (own, mut profit) = (self.utility(k, slot, action), self.profit(k, slot, action));
        self.require(&[own, best.negated()], NOT_NEGATIVE);
        for (other, safeguard) in fixed.safeguards(k).iter().enumerate() {
            match safeguard {
                None => {}
                Some(Safeguard::Harmless) => {
                    profit = self.lesser(profit, self.profit(k, slot, other))
                }
                Some(Safeguard::OutOfReach) => {
                    let rival = self.utility(k, slot, other).with_chance(task.margin);
                    self.require(&[own, rival.negated()], NOT_NEGATIVE);
                }
            }
        }
        profit
    }

    fn lesser(&self, one: Term, other: Term) -> Term {
        if self.value(other) < self.value(one) { other } else { one }
    }
}
