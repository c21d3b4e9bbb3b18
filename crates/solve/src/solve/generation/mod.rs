//! Constraint generation: the search of one class over the whole cost set.
//!
//! A class's solver works on a list of scenarios, which relaxes the problem and so gives the lower
//! bound. Its contract is polished and certified on the whole set, which gives the upper bound. On
//! a continuous set, the costs that the contract violates by the widest margin then join the list.
//! On a finite set the list is the whole set. One iteration is then enough, unless it finds so
//! small a loss that the gap narrows.
//!
//! In robust optimization this is the cutting-set method: Mutapcic and Boyd, "Cutting-set methods
//! for robust convex optimization with pessimizing oracles", Optimization Methods and Software 24,
//! 2009.

mod lottery;
mod moving;

use super::incumbents::Certified;
use super::polish::{Polisher, Raw};
use super::session::Session;
use super::task::{Found, Proof, Solver, Task};
use crate::evaluate::Separation;
use crate::program::PaymentSpace;
use crate::run::{Clock, Gap};
use crate::{Class, Contract};
use papu_model::Family;
use papu_model::tolerance::{CLOSE_CALL, SEARCH_TIE};

/// A lottery is left to the double oracle method after the first number of iterations if its bounds
/// are still so many gaps apart, and else after the second. Nearer bounds close sooner without it.
const LOTTERY_ITERATIONS: (usize, usize) = (5, 30);
const FAR_GAPS: f64 = 6.0;
/// Violated cost vectors to add in an iteration.
const NEW_SCENARIOS: usize = 16;
/// Nodes for the first separation. They grow by this factor whenever they were too few to find any.
pub(super) const FIRST_NODES: usize = 2_000;
const NODE_GROWTH: usize = 4;
/// While the bounds are far apart, the relaxation is solved only to this share of their distance.
const LOOSENESS: f64 = 0.15;
/// A menu's ceilings fall by about the distance between its level and the least loss with each new
/// scenario, so a level that is close to it takes very many.
const MENU_LOOSENESS: f64 = 0.35;
/// A greater distance between the bounds counts as this.
const WIDEST: f64 = 0.1;
/// A relaxation that leaves this share of the distance has made no progress.
const STALLED: f64 = 0.9;
/// The relaxation is solved to this share of the gap in the end.
const FINAL_SHARE: f64 = 0.2;
/// A gap below this costs little more to beat tenfold, and then its last digit is right.
const FINE_GAP: f64 = 1.1e-6;
const FINE_FINAL_SHARE: f64 = 0.1;
/// On a continuous set, polishing may cost this share of the gap.
const POLISH_SHARE: f64 = 0.1;
/// On a finite set, shorter digits may cost all of the gap but this share.
const UNUSED_SHARE: f64 = 0.01;
/// Costs are violated if their loss passes that of the polished contract by this share of the gap,
/// and the lower bound by this one.
const VIOLATION_SHARE: f64 = 0.3;
const OPEN_SHARE: f64 = 0.95;
/// The level for a contract whose loss is unknown. It is finite so that it can stand in a row.
const HIGHEST_LEVEL: f64 = 1e9;

/// What to search for. Amounts are in the user's units.
pub(super) struct Search {
    pub family: Family,
    /// The family that the search is for. It ends once that needs no more work.
    pub wanted: Family,
    pub space: PaymentSpace,
    /// Whether the space is the whole class, so that its lower bounds count.
    pub proves: bool,
    pub gap: Gap,
    /// If set, any contract with at most this loss will do, and no other.
    pub aim: Option<f64>,
    /// Whether each iteration gives up after a fixed amount of work.
    pub brief: bool,
    pub iterations: usize,
}

/// The best contract that the search certifies. Its lower bounds go to the session.
pub(super) fn run(
    session: &mut Session,
    search: &Search,
    solver: &mut dyn Solver,
    clock: &Clock,
) -> Option<Certified> {
    let mut state = Generation::new(session, search, clock);
    state.share_bounds();
    if !state.is_done() && state.search_moving() {
        return state.best;
    }
    state.suggest_incumbents(solver);
    let is_whole = search.aim.is_none() && search.proves && search.iterations == usize::MAX;
    let mut may_hand_over = is_whole && search.family == Class::Randomized.into();
    let unit = state.session.instance.loss_unit;
    for iteration in 0..search.iterations {
        let (early, late) = LOTTERY_ITERATIONS;
        let is_far = state.upper() / unit - state.lower > FAR_GAPS * state.gap();
        if may_hand_over && (iteration == late || (iteration == early && is_far)) {
            may_hand_over = false;
            state.search_double_oracle();
        }
        state.share_bounds();
        if state.is_done() || solver.is_spent() || (iteration > 0 && clock.expired()) {
            break;
        }
        let (accuracy, gap) = (state.accuracy(), state.gap());
        let found = state.solve_relaxation(solver, accuracy);
        let check =
            found.map(|(contract, loss)| state.polish_and_certify(contract, loss, accuracy));
        let goes_on = match check {
            _ if !state.growing => state.has_narrowed_from(gap),
            None => state.tighten_relaxation(accuracy),
            Some(check) => check.added > 0 || state.try_harder(check, accuracy),
        };
        if !goes_on {
            break;
        }
    }
    state.best
}

/// A search under way. Amounts are scaled, but for those of `best`.
struct Generation<'s, 'a> {
    session: &'s mut Session<'a>,
    search: &'s Search,
    clock: &'s Clock,
    /// Whether scenarios are generated, as they are on a continuous set.
    growing: bool,
    best: Option<Certified>,
    /// A lower bound for the search's space.
    lower: f64,
    looseness: f64,
    nodes: usize,
    /// Whether payments may be so short that they sit exactly on a tie.
    allow_ties: bool,
}

/// How closely one iteration solves its relaxation.
#[derive(Clone, Copy)]
struct Accuracy {
    /// Contracts with this much loss are of no interest.
    cutoff: f64,
    /// The distance between the bounds at the start.
    width: f64,
    gap: f64,
}

/// What certifying a contract showed.
#[derive(Clone, Copy)]
struct Check {
    /// How many new scenarios it violates.
    added: usize,
    /// Whether its bound on the whole set is worse than the relaxation promised.
    falls_short: bool,
    /// Whether separation looked everywhere.
    complete: bool,
}

impl<'s, 'a> Generation<'s, 'a> {
    fn new(session: &'s mut Session<'a>, search: &'s Search, clock: &'s Clock) -> Self {
        let growing = !session.set.is_finite();
        let looseness = if search.family.class == Class::Menu { MENU_LOOSENESS } else { LOOSENESS };
        Self {
            lower: session.instance.objective.least_loss(),
            session,
            search,
            clock,
            growing,
            best: None,
            looseness: if growing { looseness } else { 0.0 },
            nodes: FIRST_NODES,
            allow_ties: true,
        }
    }

    /// Gives the solver the session's contracts of its class to start from, moved into its space.
    fn suggest_incumbents(&self, solver: &mut dyn Solver) {
        let space = &self.search.space;
        for kept in self.session.incumbents.within(self.search.family.class.into()) {
            let mut start = kept.contract.clone();
            for draw in start.draws_mut() {
                draw.payments = space.nearest_allowed(std::mem::take(&mut draw.payments));
            }
            solver.suggest(space, &start);
        }
    }

    /// The loss of this search's best contract, in the user's units.
    fn own_upper(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, |best| best.upper)
    }

    /// The least loss of any contract of the class so far, in the user's units.
    fn upper(&self) -> f64 {
        self.own_upper().min(self.session.incumbents.upper(self.search.family))
    }

    /// The gap in force. Until a contract is found, its loss is taken to be the unit.
    fn gap(&self) -> f64 {
        let (upper, unit) =
            (self.search.aim.unwrap_or(self.upper()), self.session.instance.loss_unit);
        self.search.gap.at(if upper.is_finite() { upper } else { unit }) / unit
    }

    /// The gap to which the relaxation is solved in the end.
    fn finest(&self) -> f64 {
        let gap = self.gap();
        (gap * if gap < FINE_GAP { FINE_FINAL_SHARE } else { FINAL_SHARE }).max(SEARCH_TIE)
    }

    /// Whether the bounds are within an earlier gap, which the contract just found has narrowed.
    fn has_narrowed_from(&self, earlier: f64) -> bool {
        self.gap() < earlier
            && self.upper() / self.session.instance.loss_unit - self.lower <= earlier
    }

    /// Takes over the session's lower bound, and tells the user where the search stands.
    fn share_bounds(&mut self) {
        let (session, family) = (&*self.session, self.search.family);
        let lower = session.incumbents.lower(family);
        self.lower = (lower / session.instance.loss_unit).max(self.lower);
        let global = !self.growing && self.search.proves;
        session.progress.set(family.class, lower, self.upper(), global);
    }

    fn is_done(&self) -> bool {
        let (session, unit) = (&*self.session, self.session.instance.loss_unit);
        let Search { family, wanted, aim, proves, gap, .. } = *self.search;
        match aim {
            Some(aim) => self.own_upper() <= aim || self.lower * unit > aim,
            None if !proves => gap.is_closed(self.lower * unit, self.upper()),
            None => {
                gap.is_closed(session.incumbents.lower(family), self.upper())
                    || session.is_closed(wanted)
                    || (wanted.contains(family) && session.closes(wanted, self.own_upper()))
            }
        }
    }

    fn accuracy(&self) -> Accuracy {
        let cutoff = self.search.aim.unwrap_or(self.upper()) / self.session.instance.loss_unit;
        let width = (cutoff - self.lower).min(WIDEST);
        Accuracy { cutoff, width, gap: self.finest().max(self.looseness * width) }
    }

    /// Solves on the scenarios so far, and records the bounds that this proves. Returns the
    /// solver's contract and its loss there, unless it is known to be of no interest.
    fn solve_relaxation(
        &mut self,
        solver: &mut dyn Solver,
        accuracy: Accuracy,
    ) -> Option<(Contract, f64)> {
        let (session, Accuracy { cutoff, gap, .. }) = (&*self.session, accuracy);
        let whole = &session.instance.space;
        let task = Task::new(whole, session.scenarios(), self.clock, &session.progress);
        let (lower, brief, growing) = (self.lower, self.search.brief, self.growing);
        let task = Task { gap, lower, cutoff, brief, growing, ..task };
        let Found { best, proofs } = task.within(&self.search.space, |task| solver.search(task));
        proofs.into_iter().for_each(|(family, proof)| self.record(family, proof));
        let fits = |contract: &Contract| contract.check_size(self.session.instance.problem).is_ok();
        best.filter(|(contract, loss)| (*loss < cutoff || loss.is_infinite()) && fits(contract))
    }

    fn record(&mut self, family: Family, proof: Proof) {
        self.lower = proof.lower.max(self.lower);
        if self.search.proves {
            let Session { incumbents, set, generated, .. } = &mut *self.session;
            incumbents.record(family, proof, set.listed().unwrap_or(generated));
        }
    }

    /// After a relaxation that gave no contract. Returns whether it can be solved more closely.
    fn tighten_relaxation(&mut self, accuracy: Accuracy) -> bool {
        if accuracy.cutoff - self.lower > STALLED * accuracy.width {
            self.looseness *= 0.5;
        }
        accuracy.gap > self.finest()
    }

    /// Makes the solver's contract printable, keeps it if it is the best on the whole set, and adds
    /// the scenarios that it violates. Each step may run a moment past the time limit.
    fn polish_and_certify(&mut self, contract: Contract, loss: f64, accuracy: Accuracy) -> Check {
        let (session, late) = (&*self.session, self.clock.with_grace());
        let allowance =
            if self.growing { POLISH_SHARE * accuracy.gap.max(self.gap()) } else { self.finest() };
        let (goal, allow_ties) = (loss + allowance, self.allow_ties);
        let shorten_to = (!self.growing).then(|| self.within_gap(loss).max(goal));
        let space = session.holding(&self.search.space, self.search.family.class, &contract);
        let raw = Raw { contract, loss, goal, allow_ties, shorten_to };
        let (contract, share) = Polisher::new(&space, session.scenarios(), &late).polish(raw);

        let spanned = space.basis.class;
        match self.quick_violations(&contract, goal) {
            0 => self.certify(contract, share, spanned, goal),
            added => Check { added, falls_short: true, complete: false },
        }
    }

    /// Keeps a contract from a space of the class `spanned` if it is the best on the whole set, and
    /// adds the scenarios in which its loss is past `goal`.
    fn certify(
        &mut self,
        contract: Contract,
        share: Option<f64>,
        spanned: Class,
        goal: f64,
    ) -> Check {
        let (session, separation) = (&*self.session, self.separation(goal));
        let late = self.clock.with_grace().with_grace();
        let mut assessment = session.assess(&contract, separation, &late);
        let falls_short = assessment.upper > separation.level * session.instance.loss_unit;
        let (violated, complete) = (std::mem::take(&mut assessment.violated), assessment.complete);
        if assessment.upper < self.own_upper() {
            self.best = Some(Certified::new(contract, spanned, share, assessment));
        }
        Check { added: self.session.generated.extend(violated, &late), falls_short, complete }
    }

    /// The most loss at which a contract that has this much is still within the wanted gap.
    fn within_gap(&self, loss: f64) -> f64 {
        let (session, wanted, unit) =
            (&*self.session, self.search.wanted, self.session.instance.loss_unit);
        let gap = session.gap(wanted).at(loss * unit);
        let most =
            (session.incumbents.lower(wanted) + gap).min(self.search.aim.unwrap_or(f64::MAX));
        (most - UNUSED_SHARE * gap) / unit - CLOSE_CALL
    }

    /// What counts as violated for a contract whose loss on the scenarios is at most `goal`.
    fn separation(&self, goal: f64) -> Separation {
        let past_goal = (goal + VIOLATION_SHARE * self.gap()).min(HIGHEST_LEVEL);
        let level = past_goal.max(self.lower + OPEN_SHARE * self.gap());
        let base = 0.5 * (goal.min(level) + level);
        Separation { level, base, count: NEW_SCENARIOS, nodes: self.nodes, ..Separation::NONE }
    }

    /// After an iteration that added no scenario. Returns whether anything is left to try.
    fn try_harder(&mut self, check: Check, accuracy: Accuracy) -> bool {
        if check.falls_short && !check.complete {
            self.nodes = self.nodes.saturating_mul(NODE_GROWTH);
        } else if check.falls_short && self.allow_ties {
            self.allow_ties = false;
        } else if accuracy.gap > self.finest() {
            self.looseness *= 0.5;
        } else {
            return false;
        }
        true
    }
}
