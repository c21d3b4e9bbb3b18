//! The contract whose loss is least at a given confidence, for the classes without lotteries.
//!
//! A quantile of the loss is neither convex nor continuous in the payments, so this is a local
//! search, and it proves nothing. It ranks many starting points by their [`score`] on a small
//! sample of truths, runs a [`pattern`] search from the best few, and refines the winner on a
//! larger sample. A class keeps the winner of the one inside it if it finds nothing better. The
//! figure that is reported comes from other draws, so it holds however the contract was chosen.

mod candidate;
mod moves;
mod pattern;
mod score;

use self::candidate::Candidate;
use self::moves::Moves;
use self::pattern::PatternSearch;
use self::score::Scorer;
use super::incumbents::Certified;
use super::{Session, Solution};
use crate::evaluate::Posterior;
use crate::program::Instance;
use crate::run::Clock;
use crate::{Class, Contract, Status};

/// The larger sample has about this much work, within these numbers of truths. A high confidence
/// raises the least number until so many truths lie beyond it, if the work stays within the most.
const SAMPLE_WORK: usize = 800_000;
const SAMPLE_SIZES: (usize, usize) = (500, 2_000);
const TAIL_TRUTHS: f64 = 20.0;
const MOST_WORK: usize = 4_000_000;
/// The smaller sample is this many times smaller. No sample has fewer truths than the second.
const COARSENESS: usize = 5;
const LEAST_TRUTHS: usize = 100;
/// How many starting points get a search on the smaller sample.
const SEARCHES: usize = 3;
/// The first and the last step on each sample, as shares of the score.
const COARSE_STEPS: (f64, f64) = (0.5, 0.03);
const FINE_STEPS: (f64, f64) = (0.025, 5e-3);
/// Those shares are this many times smaller for a profit or a ratio.
const PROFIT_PER_REGRET: f64 = 4.0;
/// A result on the smaller sample is scored on the larger if it is within this share of the best.
const CONTENDING: f64 = 0.02;
/// A menu must lower the score of a single contract by this share, or the gain may be noise.
const MENU_GAIN: f64 = 5e-3;
/// The share of the time left for the search on the smaller sample, and for each class before the
/// last.
const COARSE_TIME: f64 = 0.5;
const INNER_TIME: [f64; 3] = [0.15, 0.2, 0.6];
/// The share of the time left for certifying the contract at face value.
const CERTIFYING_TIME: f64 = 0.3;

/// The classes that can be searched, each after those inside it.
pub(crate) const CLASSES: [Class; 4] =
    [Class::Linear, Class::Threshold, Class::Deterministic, Class::Menu];

/// The search on one problem, after its session has solved it at face value.
pub(crate) struct QuantileSearch<'a> {
    session: &'a Session<'a>,
    posterior: &'a Posterior<'a>,
    /// The smaller sample and the larger, unless there was no time to draw them.
    samples: Option<[Scorer<'a>; 2]>,
    /// The winner of each class that has been searched.
    winners: Vec<(Class, Candidate)>,
    out_of_time: bool,
}

impl<'a> QuantileSearch<'a> {
    /// Searches the `wanted` classes. A menu needs the best single contract, so that comes too.
    pub fn run(
        session: &'a Session<'a>,
        posterior: &'a Posterior<'a>,
        wanted: &[Class],
        clock: &Clock,
    ) -> Self {
        let work = posterior.work();
        let for_tail =
            ((TAIL_TRUTHS / (1.0 - posterior.confidence)) as usize).min(MOST_WORK / work);
        let usual =
            (SAMPLE_WORK / work).clamp(SAMPLE_SIZES.0, SAMPLE_SIZES.1).min(MOST_WORK / work);
        let size = usual.max(for_tail);
        let sample = |size: usize| Scorer::new(posterior, size.max(LEAST_TRUTHS), clock);
        let samples = sample(size / COARSENESS).zip(sample(size)).map(Into::into);
        let mut search =
            Self { session, posterior, samples, winners: Vec::new(), out_of_time: false };
        for (place, class) in CLASSES.into_iter().enumerate() {
            let for_menu = class == Class::Deterministic && wanted.contains(&Class::Menu);
            if wanted.contains(&class) || for_menu {
                let is_last = wanted.last() == Some(&class);
                let clock = clock.share(if is_last { 1.0 } else { INNER_TIME[place] });
                search.search(class, &clock);
                search.out_of_time |= clock.expired();
            }
        }
        search
    }

    /// The best winner of the classes inside one.
    fn inner(&self, class: Class) -> Option<&Candidate> {
        let inside = self.winners.iter().filter(|pair| class.contains(pair.0)).map(|pair| &pair.1);
        inside.min_by(|one, other| one.score.total_cmp(&other.score))
    }

    /// The contracts of one space that a class starts from, the likeliest to be good first.
    fn starts(&self, class: Class, moves: &Moves) -> Vec<Candidate> {
        let (incumbents, family) =
            (&self.session.incumbents, self.session.settings.family_of(class));
        let is_menu = |kept: &&Certified| kept.family.class == Class::Menu;
        // Single contracts were tried in their own class.
        let suits = |kept: &&Certified| match class {
            Class::Menu => is_menu(kept),
            _ => kept.contract.draws().all(|draw| moves.space.allowed.admits(&draw.payments)),
        };
        let mut all = Vec::new();
        for kept in incumbents.within(family).filter(suits) {
            all.push(Candidate::new(kept.contract.clone(), kept.share));
            all.extend(moves.variations(&kept.contract));
        }
        if class == Class::Menu {
            let single = self.inner(class).filter(|_| family.items > 1);
            all.extend(single.iter().flat_map(|single| moves.with_second_item(&single.contract)));
            return all;
        }
        if class == Class::Deterministic {
            let menus = incumbents.within(Class::Menu.into()).filter(is_menu);
            let items = menus.flat_map(|kept| kept.contract.menu.iter().cloned());
            all.extend(items.map(|item| Candidate::new(Contract::new(vec![item]), None)));
        }
        all.extend(moves.plain_contracts());
        all
    }

    fn search(&mut self, class: Class, clock: &Clock) {
        let (session, instance) = (self.session, self.session.instance);
        let whole = session.space(class);
        let spaces = match class {
            Class::Threshold => instance.threshold_spaces(&whole).collect(),
            _ => vec![whole.clone()],
        };
        let starts = |space| self.starts(class, &Moves::new(instance, space));
        let (starts, inner) =
            (spaces.into_iter().flat_map(starts).collect(), self.inner(class).cloned());
        let moves_of = |start: &Candidate| {
            Moves::new(instance, session.holding(&whole, class, &start.contract).into_owned())
        };
        let (Some([coarse, fine]), unit) = (&mut self.samples, step_unit(instance)) else { return };
        let (early, mut leaders) = (&clock.share(COARSE_TIME), Vec::new());
        for start in best_few(coarse, starts, early) {
            let mut search =
                PatternSearch { moves: &moves_of(&start), scorer: coarse, clock: early, unit };
            leaders.push(search.improve(start, COARSE_STEPS, &leaders));
        }
        leaders.sort_by(|one, other| one.score.total_cmp(&other.score));
        let least = leaders.first().map_or(0.0, |first| first.score);
        leaders.retain(|one| one.score <= least + CONTENDING * least.abs());
        self.out_of_time |= early.expired();

        let refined = best_few(fine, leaders.clone(), clock).into_iter().next().map(|start| {
            let mut search = PatternSearch { moves: &moves_of(&start), scorer: fine, clock, unit };
            let found = search.improve(start, FINE_STEPS, &[]);
            search.simplify(found)
        });
        let gain = if class == Class::Menu { MENU_GAIN } else { 0.0 };
        let beats = |new: &Candidate| {
            inner.as_ref().is_none_or(|old| new.score <= old.score - gain * old.score.abs())
        };
        // With no time for the larger sample, the smaller one decides.
        let hurried =
            || leaders.into_iter().next().filter(|_| clock.expired() && class != Class::Menu);
        let winner = match refined {
            Some(found) => Some(found).filter(beats),
            None => hurried(),
        };
        self.winners.extend(winner.or(inner).map(|winner| (class, winner)));
    }

    /// The result for a class that was searched, from its result at face value.
    pub fn solution(&self, face_value: Solution, clock: &Clock) -> Solution {
        let mut found = face_value;
        if let Some((class, winner)) = self.winners.iter().find(|pair| pair.0 == found.class) {
            let late = clock.share(CERTIFYING_TIME).with_grace();
            let certified = self.session.certify(winner.contract.clone(), winner.share, &late);
            let lower = self.session.incumbents.lower(found.family()).min(certified.upper);
            (found.value, found.regret) = self.session.class_figures(lower, &certified, &late);
            (found.contract, found.worst_case) = (certified.contract, certified.worst_case);
            found.share = certified.share.filter(|_| *class == Class::Linear);
        }
        let simulation = self.posterior.simulate(&found.contract, false, &clock.with_grace());
        let hurried = self.out_of_time || !simulation.complete || found.status == Status::TimeLimit;
        let status = match clock.status() {
            Status::Approximate if hurried => Status::TimeLimit,
            status => status,
        };
        Solution { status, sampling: Some(simulation.figure), ..found }
    }
}

/// What a score is divided by to size the steps. A profit or a ratio is larger than a regret tends
/// to be, and needs steps that are as fine.
fn step_unit(instance: &Instance) -> f64 {
    instance.loss_unit * if instance.objective.is_maximized() { PROFIT_PER_REGRET } else { 1.0 }
}

/// The few different candidates with the least scores, the best first.
fn best_few(scorer: &mut Scorer, candidates: Vec<Candidate>, clock: &Clock) -> Vec<Candidate> {
    let mut leaders: Vec<Candidate> = Vec::new();
    for candidate in candidates {
        let limit = leaders.get(SEARCHES - 1).map_or(f64::INFINITY, |last| last.score);
        if leaders.iter().all(|old| old.contract != candidate.contract)
            && let Some(score) = scorer.below(&candidate.contract, limit, clock)
        {
            let new = Candidate { score, ..candidate };
            leaders.insert(leaders.partition_point(|old| old.score <= new.score), new);
            leaders.truncate(SEARCHES);
        }
    }
    leaders
}
