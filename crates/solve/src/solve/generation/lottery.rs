//! The [double oracle](double_oracle) method in place of constraint generation, for one lottery on
//! a convex set. This decides when its mixes are worth an exact search, and how close a one.

use super::Generation;
use crate::Class;
use crate::evaluate::{PreparedSet, Scenarios, Separation};
use crate::run::Clock;
use crate::solve::double_oracle::{self, Rounds};
use crate::solve::incumbents::Certified;
use crate::solve::polish::{Polisher, Raw};
use crate::solve::pricing::{self, Corner, PricingProblem};
use crate::solve::session::Session;
use crate::solve::task::{Proof, Task};
use papu_lp::Range;

/// How much each round counts toward the running estimates of the bounds.
const SMOOTHING: f64 = 0.3;
/// Exact searches are at least so many rounds apart, and this share of the rounds so far. The
/// second share is for when they may close the gap.
const LEAST_PAUSE: usize = 6;
const PAUSE_SHARE: f64 = 0.6;
const NEAR_PAUSE_SHARE: f64 = 0.15;
/// Once this share of the time left is spent, the exact searches are close ones. That for the worst
/// case has the second share of the time that is then left.
const LAST_CALL: f64 = 0.55;
const WORST_CASE_TIME: f64 = 0.8;
/// The game is solved too roughly for estimates nearer than this. They have stalled if twice as
/// many rounds, and at least so many, leave this share of their distance.
const NARROWEST: f64 = 2e-4;
const STALL_ROUNDS: usize = 50;
const STALLED: f64 = 0.9;
/// Shares of the gap, or of a wider distance between the estimates: what polishing may cost, and
/// how far from their estimates the lower bound, a close upper bound and a rough one are proved.
const POLISH_SHARE: f64 = 0.02;
const LOWER_SHARE: f64 = 0.1;
const CLOSE_SHARE: f64 = 0.2;
const ROUGH_SHARE: f64 = 0.7;
/// The gap may close once the estimates leave this share of it to spare. The upper bound may then
/// take this share of what is spare.
const NEAR_SHARE: f64 = 0.25;
const SPARE_SHARE: f64 = 0.7;
/// The lower bound is proved again once that could close this share of the distance.
const WORTH_PRICING: f64 = 0.25;
/// The worst cases that an exact search adds, and the scenarios that later searches are left with.
const MISSED: usize = 8;
const KEPT: usize = 100;

/// When the exact searches are due. Amounts are scaled.
struct Schedule {
    round: usize,
    /// Running estimates of the two bounds.
    estimates: Range,
    /// The round of the last exact searches.
    searched: usize,
    /// The round at which the estimates are next compared with this distance.
    milestone: (usize, f64),
    last_call: Clock,
}

/// Exact searches that are due.
struct Due {
    /// The gap, or the distance between the estimates if that is wider.
    width: f64,
    /// How far above its estimate the upper bound may be.
    slack: f64,
    /// Whether there may be no others, and whether there will be none.
    is_late: bool,
    is_stalled: bool,
}

impl Schedule {
    /// After a round that `found` these losses against the two mixes.
    fn after(&mut self, found: Range, gap: f64, clock: &Clock) -> Option<Due> {
        let Range { low, high } = &mut self.estimates;
        *low += SMOOTHING * (found.low - *low);
        *high += SMOOTHING * (found.high - *high);
        let (distance, is_usual) = (*high - *low, found.high <= *high);
        self.round += 1;
        let mut is_stalled = false;
        if self.round >= self.milestone.0 {
            is_stalled = distance > STALLED * self.milestone.1 || distance < NARROWEST;
            self.milestone = (2 * self.round, distance);
        }
        let (width, spare, is_late) = (distance.max(gap), gap - distance, self.last_call.expired());
        let is_near = spare > NEAR_SHARE * gap;
        let pause = self.searched as f64 * if is_near { NEAR_PAUSE_SHARE } else { PAUSE_SHARE };
        let is_time = is_late || self.round >= self.searched + LEAST_PAUSE.max(pause as usize);
        // A lottery that seems worse than usual is not worth the search.
        (is_stalled || (is_time && is_usual)).then_some(())?;
        self.searched = self.round;
        if is_late {
            self.last_call = clock.share(LAST_CALL);
        }
        let slack = match is_near || is_late || is_stalled {
            true => (SPARE_SHARE * spare).max(CLOSE_SHARE * width),
            false => ROUGH_SHARE * width,
        };
        Some(Due { width, slack, is_late, is_stalled })
    }
}

impl Generation<'_, '_> {
    /// Goes on until the search is done, time runs out, or the estimates stop coming nearer.
    pub(super) fn search_double_oracle(&mut self) {
        let (search, clock, instance) = (self.search, self.clock, self.session.instance);
        let (PreparedSet::Convex(set), space) = (&self.session.set, &search.space) else { return };
        if self.is_done() || !double_oracle::suits(instance, set, space) {
            return;
        }
        let known = self.session.incumbents.within(search.family).chain(&self.best);
        let draws = known.flat_map(|kept| kept.contract.draws());
        let starts = draws.map(|draw| space.point(&draw.payments)).chain([space.origin()]);
        let task = Task::new(space, &self.session.generated, clock, &self.session.progress);
        let mut rounds = Rounds::new(&task, set, starts.collect());
        let (milestone, last_call) = ((STALL_ROUNDS, f64::INFINITY), clock.share(LAST_CALL));
        let mut schedule =
            Schedule { round: 0, estimates: rounds.play(&task), searched: 0, milestone, last_call };
        while !clock.expired() && !self.is_done() {
            let found = rounds.play(&task);
            let Some(due) = schedule.after(found, self.gap(), clock) else { continue };
            let (scenarios, weights) = rounds.adversary_mix(clock);
            let task = Task { scenarios: &scenarios, gap: LOWER_SHARE * due.width, ..task };
            let certified = certify(self.session, &task, &mut rounds, found.high, &due);
            if certified.upper < self.own_upper() {
                self.best = Some(certified);
            }
            if let Some(cutoff) = self.pricing_cutoff(found.low, &due) {
                let proof = price(&task, &mut rounds, weights, cutoff);
                self.lower = self.lower.max(proof.lower);
                self.session.incumbents.record(search.family, proof, &scenarios);
            }
            let lower = self.session.incumbents.lower(search.family);
            self.session.progress.set(Class::Randomized, lower, self.upper(), false);
            if due.is_stalled {
                break;
            }
        }
        let Scenarios { written, .. } = rounds.adversary_mix(clock).0;
        let heaviest = written.iter().take(KEPT).cloned().collect();
        self.session.generated.extend(heaviest, &clock.with_grace());
    }

    /// The lower bound to prove, if one is worth it, where local search found this loss.
    fn pricing_cutoff(&self, found: f64, due: &Due) -> Option<f64> {
        let (upper, gap) = (self.upper() / self.session.instance.loss_unit, self.gap());
        let (enough, hoped) = (upper - (1.0 - POLISH_SHARE) * gap, found - LOWER_SHARE * due.width);
        let least_rise = if due.is_late { 0.0 } else { WORTH_PRICING * (upper - self.lower) };
        let cutoff = match enough < found - POLISH_SHARE * gap {
            true => Some(enough),
            false => Some(hoped).filter(|hoped| hoped - self.lower > least_rise),
        };
        cutoff.filter(|_| !self.is_done())
    }
}

/// The principal's mix, polished and with a proved bound. Local search found this `loss` for it.
fn certify(session: &Session, task: &Task, rounds: &mut Rounds, loss: f64, due: &Due) -> Certified {
    let (goal, clock) = (loss + POLISH_SHARE * due.width, task.clock);
    let raw = Raw { contract: rounds.lottery(), loss, goal, allow_ties: false, shorten_to: None };
    let contract = Polisher::new(task.space, task.scenarios, clock).polish(raw).0;
    let (known, slack) = (rounds.worst_for(&contract), due.slack);
    let separation =
        Separation { slack, level: loss, base: loss, count: MISSED, ..Separation::NONE };
    let early = &clock.share(WORST_CASE_TIME);
    let mut found = session.set.assess_from(task.instance, &contract, known, separation, early);
    rounds.add_missed(std::mem::take(&mut found.violated), clock);
    Certified::new(contract, Class::Deterministic, None, found)
}

/// The bound that exact pricing proves under the adversary's weights, up to `cutoff`.
fn price(task: &Task, rounds: &mut Rounds, weights: Vec<(usize, f64)>, cutoff: f64) -> Proof {
    let problem = PricingProblem::new(task, weights);
    let priced = pricing::exactly(task, &problem, cutoff, usize::MAX);
    rounds.add_payments(priced.points.into_iter().map(|point| Corner::at(task, point)).collect());
    Proof::new(priced.lower, problem.scenarios, Some(problem.weights))
}
