//! Constraint generation, which takes an engine for lists of scenarios to any cost set.
//!
//! A list relaxes the problem, so the engine's bound on it is a lower bound. Its contract is
//! polished and bounded on the whole set, which gives the upper bound. On a continuous set, the
//! costs that the contract violates by the widest margin then join the list. On a finite set the
//! list is the whole set. One iteration is then enough, unless it finds so small a loss that the gap
//! narrows.
//!
//! In robust optimization this is the cutting-set method: Mutapcic and Boyd, "Cutting-set methods
//! for robust convex optimization with pessimizing oracles", Optimization Methods and Software 24,
//! 2009.

use super::job::{FIRST_NODES, Job};
use crate::solve::polish::Raw;
use crate::solve::task::{Found, Solver, Task};
use crate::{Class, Contract};
use papu_model::tolerance::{CLOSE_CALL, SEARCH_TIE};

/// The nodes for separation grow by this factor whenever they were too few to find a violation.
const NODE_GROWTH: usize = 4;
/// While the bounds are far apart, the relaxation is solved only to this share of their distance.
const LOOSENESS: f64 = 0.15;
/// The same for a menu. Each new scenario lowers its ceilings by about the distance between its
/// level and the least loss, so a level that is close to that takes very many.
const MENU_LOOSENESS: f64 = 0.35;
/// A greater distance between the bounds counts as this.
const WIDEST: f64 = 0.1;
/// A relaxation that leaves this share of the distance has made no progress.
const STALLED: f64 = 0.9;
/// The relaxation is solved to this share of the gap in the end.
const FINAL_SHARE: f64 = 0.2;
/// A gap below this costs little more to beat tenfold, and then its last digit is right.
const FINE_GAP: f64 = 1.1e-6;
/// The share of such a gap that the relaxation is solved to.
const FINE_FINAL_SHARE: f64 = 0.1;
/// On a continuous set, polishing may cost this share of the gap.
const POLISH_SHARE: f64 = 0.1;
/// On a finite set, shorter digits may cost all of the gap but this share.
const UNUSED_SHARE: f64 = 0.01;

/// Goes on until the job is done, or has had its iterations, its work or its time.
pub(super) fn run(job: &mut Job, solver: &mut dyn Solver) {
    let (stage, space) = (job.goal.stage, &job.goal.space);
    for kept in job.known(stage.family.class.into()) {
        let mut start = kept.contract.clone();
        for draw in start.draws_mut() {
            draw.payments = space.nearest_allowed(std::mem::take(&mut draw.payments));
        }
        solver.suggest(space, &start);
    }
    let growing = !job.session.set.is_finite();
    let looseness = match stage.family.class {
        _ if !growing => 0.0,
        Class::Menu => MENU_LOOSENESS,
        _ => LOOSENESS,
    };
    let mut state = Generation { job, growing, looseness, nodes: FIRST_NODES, allow_ties: true };
    for iteration in 0..stage.iterations {
        let is_late = iteration > 0 && state.job.clock.expired();
        if is_late || state.job.is_done() || solver.is_spent() || !state.iterate(solver) {
            break;
        }
    }
    if growing && job.goal.aim.is_none() && !job.is_done() {
        job.session.bound_by_fading_optimum(job.clock);
    }
}

/// Amounts are scaled.
struct Generation<'j, 's, 'a> {
    job: &'j mut Job<'s, 'a>,
    /// Whether scenarios are generated, as they are on a continuous set.
    growing: bool,
    /// The share of the distance between the bounds that the relaxation is solved to.
    looseness: f64,
    /// The nodes for separation.
    nodes: usize,
    /// Whether payments may be so short that they sit exactly on a tie.
    allow_ties: bool,
}

/// What bounding a contract on the whole set showed.
struct Check {
    /// How many new scenarios it violates.
    added: usize,
    /// Whether its bound on the whole set is worse than the relaxation promised.
    falls_short: bool,
    /// Whether separation looked everywhere.
    complete: bool,
}

impl Generation<'_, '_, '_> {
    /// One iteration. Returns whether another could gain anything.
    fn iterate(&mut self, solver: &mut dyn Solver) -> bool {
        let (cutoff, gap) = (self.job.cutoff(), self.job.gap());
        let width = (cutoff - self.job.lower).min(WIDEST);
        let accuracy = self.finest().max(self.looseness * width);
        let found = self.solve_relaxation(solver, accuracy);
        let check = found.map(|(contract, loss)| self.admit(contract, loss, accuracy));
        if !self.growing {
            // The contract's small loss may have narrowed a gap that the bounds had just closed.
            return self.job.gap() < gap && self.job.upper() - self.job.lower <= gap;
        }
        match check {
            Some(Check { added: 1.., .. }) => {}
            Some(Check { falls_short: true, complete: false, .. }) => {
                self.nodes = self.nodes.saturating_mul(NODE_GROWTH);
            }
            Some(Check { falls_short: true, .. }) if self.allow_ties => self.allow_ties = false,
            None if cutoff - self.job.lower <= STALLED * width => return accuracy > self.finest(),
            _ => {
                self.looseness *= 0.5;
                return accuracy > self.finest();
            }
        }
        true
    }

    /// The gap to which the relaxation is solved in the end.
    fn finest(&self) -> f64 {
        let gap = self.job.gap();
        (gap * if gap < FINE_GAP { FINE_FINAL_SHARE } else { FINAL_SHARE }).max(SEARCH_TIE)
    }

    /// Solves on the scenarios so far, and admits the bounds that this proves. Returns the solver's
    /// contract and its loss there, unless it is known to be of no interest.
    fn solve_relaxation(&mut self, solver: &mut dyn Solver, gap: f64) -> Option<(Contract, f64)> {
        let (job, growing) = (&mut *self.job, self.growing);
        let (lower, cutoff, brief) = (job.lower, job.cutoff(), job.goal.stage.brief);
        let task = Task { gap, lower, cutoff, brief, growing, ..job.task(job.scenarios()) };
        let Found { best, proofs } = task.within(&job.goal.space, |task| solver.search(task));
        proofs.into_iter().for_each(|(family, proof)| job.prove(family, proof, None));
        let fits = |contract: &Contract| contract.check_size(job.instance.problem).is_ok();
        best.filter(|(contract, loss)| (*loss < cutoff || loss.is_infinite()) && fits(contract))
    }

    /// Polishes and admits the solver's contract, and adds the scenarios that it violates.
    fn admit(&mut self, contract: Contract, loss: f64, accuracy: f64) -> Check {
        let room =
            if self.growing { POLISH_SHARE * accuracy.max(self.job.gap()) } else { self.finest() };
        let (goal, allow_ties) = (loss + room, self.allow_ties);
        let shorten_to = (!self.growing).then(|| self.within_gap(loss).max(goal));
        let job = &mut *self.job;
        let polished =
            job.polish(Raw { contract, loss, goal, allow_ties, shorten_to }, job.scenarios());

        // Most contracts miss an aim, and the oracle of the moving scenarios shows that far sooner.
        if job.goal.aim.is_some() && job.session.has_oracle_for(&polished.contract) {
            let violated =
                job.oracle().borrow_mut().violated(&polished.contract, goal.max(job.cutoff()));
            if let added @ 1.. = job.add_scenarios(violated) {
                return Check { added, falls_short: true, complete: false };
            }
        }
        let separation = job.separation(goal, self.nodes);
        let (contract, found) = (polished.contract.clone(), job.admit(polished, separation));
        let falls_short = found.upper > separation.level * job.instance.loss_unit;
        let mut added = job.add_scenarios(found.violated);
        if added == 0 && falls_short && self.growing && !self.allow_ties {
            // No contract can break the ties at an edge.
            self.allow_ties = job.session.add_edge(&contract, &found.worst_case.costs, job.clock);
            added += usize::from(self.allow_ties);
        }
        Check { added, falls_short, complete: found.complete }
    }

    /// The most loss at which a contract that has this much is still within the wanted gap.
    fn within_gap(&self, loss: f64) -> f64 {
        let (session, goal, unit) =
            (&*self.job.session, self.job.goal, self.job.instance.loss_unit);
        let gap = session.gap(goal.stage.wanted).at(loss * unit);
        let most =
            (session.incumbents.lower(goal.stage.wanted) + gap).min(goal.aim.unwrap_or(f64::MAX));
        (most - UNUSED_SHARE * gap) / unit - CLOSE_CALL
    }
}
