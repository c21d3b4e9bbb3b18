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
use self::score::{Allows, Scorer};
use super::runner::Incumbent;
use crate::evaluate::Posterior;
use crate::program::{Instance, PaymentSpace};
use crate::run::Clock;
use crate::{Class, Contract, Settings};
use papu_lp::vector::rising;

/// The larger sample has about this much work.
const SAMPLE_WORK: usize = 800_000;
/// The fewest and the most truths that this gives it.
const SAMPLE_SIZES: (usize, usize) = (500, 2_000);
/// At a high confidence it grows, until so many truths lie beyond that confidence.
const TAIL_TRUTHS: f64 = 20.0;
/// It never has more work than this.
const MOST_WORK: usize = 4_000_000;
/// The smaller sample is this many times smaller.
const COARSENESS: usize = 5;
/// No sample has fewer truths than this.
const LEAST_TRUTHS: usize = 100;
/// How many starting points get a search on the smaller sample.
const SEARCHES: usize = 3;
/// The first and the last step on the smaller sample, as shares of the score.
const COARSE_STEPS: (f64, f64) = (0.5, 0.03);
/// The same on the larger sample.
const FINE_STEPS: (f64, f64) = (0.025, 5e-3);
/// Those shares are this many times smaller for a profit or a ratio.
const PROFIT_PER_REGRET: f64 = 4.0;
/// A result on the smaller sample is scored on the larger if it is within this share of the best.
const CONTENDING: f64 = 0.02;
/// A gain of less than this share of the score may be noise. It earns neither a menu nor payments
/// that fall.
const NOISE: f64 = 5e-3;
/// The share of the time left for the search on the smaller sample.
const COARSE_TIME: f64 = 0.5;
/// The share of the time left for drawing the larger sample.
const DRAWING_TIME: f64 = 0.3;
/// The share of the time left for each class but the last that is wanted.
const INNER_TIME: [f64; 3] = [0.15, 0.2, 0.6];

/// The classes that can be searched, each after those inside it.
pub(crate) const CLASSES: [Class; 4] =
    [Class::Linear, Class::Threshold, Class::Deterministic, Class::Menu];

/// The search on one problem, after it has been solved at face value.
pub(super) struct QuantileSearch<'a> {
    instance: &'a Instance<'a>,
    settings: &'a Settings,
    /// The contracts that were found at face value.
    known: &'a [&'a Incumbent],
    /// The smaller sample and the larger, each unless there was no time to draw it.
    samples: [Option<Scorer<'a>>; 2],
    allows: Allows<'a>,
    /// The winner of each class that has been searched.
    winners: Vec<(Class, Candidate)>,
    pub out_of_time: bool,
}

impl<'a> QuantileSearch<'a> {
    /// Searches the `wanted` classes, each in its `space`. A menu needs the best single contract,
    /// so that comes too.
    pub fn run(
        posterior: &'a Posterior<'a>,
        settings: &'a Settings,
        known: &'a [&'a Incumbent],
        space: impl Fn(Class) -> PaymentSpace,
        allows: Allows<'a>,
        wanted: &[Class],
        clock: &Clock,
    ) -> Self {
        let work = posterior.work();
        let for_tail =
            ((TAIL_TRUTHS / (1.0 - posterior.confidence)) as usize).min(MOST_WORK / work);
        let usual =
            (SAMPLE_WORK / work).clamp(SAMPLE_SIZES.0, SAMPLE_SIZES.1).min(MOST_WORK / work);
        let size = usual.max(for_tail);
        let sample = |size: usize, clock: &Clock| {
            Scorer::new(posterior, allows, size.max(LEAST_TRUTHS), clock)
        };
        let samples = [sample(size / COARSENESS, clock), sample(size, &clock.share(DRAWING_TIME))];
        let mut search = Self {
            instance: posterior.instance,
            settings,
            known,
            out_of_time: samples.iter().any(Option::is_none),
            samples,
            allows,
            winners: Vec::new(),
        };
        for (place, class) in CLASSES.into_iter().enumerate() {
            let for_menu = class == Class::Deterministic && wanted.contains(&Class::Menu);
            if wanted.contains(&class) || for_menu {
                let is_last = wanted.last() == Some(&class);
                let clock = clock.share(if is_last { 1.0 } else { INNER_TIME[place] });
                let winner = search.sensible_winner(class, &space(class), &clock);
                search.winners.extend(winner.map(|winner| (class, winner)));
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
        let (known, family) = (self.known.iter().copied(), self.settings.family_of(class));
        let is_menu = |kept: &&Incumbent| kept.family.class == Class::Menu;
        // Single contracts were tried in their own class.
        let suits = |kept: &&Incumbent| match class {
            Class::Menu if !is_menu(kept) => false,
            _ => kept.contract.draws().all(|draw| moves.space.allowed.admits(&draw.payments)),
        };
        let mut all = Vec::new();
        for kept in known.clone().filter(|kept| family.contains(kept.family) && suits(kept)) {
            // A contract that was best at face value sits on the agent's ties, which noise breaks.
            all.extend(moves.variations(&kept.contract));
            all.push(Candidate::new(kept.contract.clone(), kept.share));
        }
        if class == Class::Menu {
            let single = self.inner(class).filter(|_| family.items > 1);
            all.extend(single.iter().flat_map(|single| moves.with_second_item(&single.contract)));
            return all;
        }
        if class == Class::Deterministic {
            let menus = known.filter(is_menu);
            let items = menus.flat_map(|kept| kept.contract.menu.iter().cloned());
            all.extend(items.map(|item| Candidate::new(Contract::new(vec![item]), None)));
        }
        all.extend(moves.plain_contracts());
        all
    }

    /// A class's winner, or else one whose payments rise with the reward, if that is as good.
    fn sensible_winner(
        &mut self,
        class: Class,
        whole: &PaymentSpace,
        clock: &Clock,
    ) -> Option<Candidate> {
        let winner = self.search(class, whole, clock)?;
        let worth = whole.allowed.worth(&self.instance.problem.likely_rewards());
        let falls = |one: &Candidate| one.contract.fall(&worth).is_some();
        let rising = (class != Class::Linear && falls(&winner))
            .then(|| whole.allowed.rising(&worth, &worth));
        let space = rising.flatten().map(|allowed| self.instance.part_of(whole, allowed));
        let other =
            space.filter(|_| !clock.expired()).and_then(|space| self.search(class, &space, clock));
        let most = winner.score + NOISE * winner.score.abs();
        other.filter(|other| !falls(other) && other.score <= most).or(Some(winner))
    }

    fn search(&mut self, class: Class, whole: &PaymentSpace, clock: &Clock) -> Option<Candidate> {
        let instance = self.instance;
        let spaces = match class {
            Class::Threshold => instance.threshold_spaces(whole).collect(),
            _ => vec![whole.clone()],
        };
        let starts = |space| self.starts(class, &Moves::new(instance, space));
        let starts = Vec::from_iter(spaces.into_iter().flat_map(starts));
        let inner = self.inner(class).cloned();
        let unscored = starts.iter().find(|start| (self.allows)(&start.contract)).cloned();
        let moves_of = |start: &Candidate| {
            Moves::new(instance, instance.holding(whole, class, &start.contract).into_owned())
        };
        let ([Some(coarse), fine], unit) = (&mut self.samples, step_unit(instance)) else {
            return inner.or(unscored);
        };
        let (early, mut leaders) = (&clock.share(COARSE_TIME), Vec::new());
        for start in best_few(coarse, starts, early) {
            let mut search =
                PatternSearch { moves: &moves_of(&start), scorer: coarse, clock: early, unit };
            leaders.push(search.improve(start, COARSE_STEPS, &leaders));
        }
        leaders.sort_by_cached_key(|one| rising(one.score));
        let least = leaders.first().map_or(0.0, |first| first.score);
        leaders.retain(|one| one.score <= least + CONTENDING * least.abs());
        self.out_of_time |= early.expired();

        let refined = fine.as_mut().and_then(|fine| {
            let start = best_few(fine, leaders.clone(), clock).into_iter().next()?;
            let mut search = PatternSearch { moves: &moves_of(&start), scorer: fine, clock, unit };
            let found = search.improve(start, FINE_STEPS, &[]);
            Some(search.simplify(found))
        });
        self.out_of_time |= clock.expired();
        let gain = if class == Class::Menu { NOISE } else { 0.0 };
        let beats = |new: &Candidate| {
            inner.as_ref().is_none_or(|old| new.score <= old.score - gain * old.score.abs())
        };
        match refined {
            Some(found) => Some(found).filter(beats).or(inner),
            // With no time for the larger sample, the smaller one decides, or else the order.
            None if class != Class::Menu && self.out_of_time => {
                leaders.into_iter().next().or(inner).or(unscored)
            }
            None => inner,
        }
    }

    /// The contract that was chosen for a class, unless there was no time for any.
    pub fn winner(&self, class: Class) -> Option<&Candidate> {
        self.winners.iter().find(|pair| pair.0 == class).map(|pair| &pair.1)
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
