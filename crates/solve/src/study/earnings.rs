//! What two contracts earn, against the best possible, as the costs vary.

use crate::evaluate::net::Profits;
use crate::evaluate::{Scenarios, responses};
use crate::program::Instance;
use crate::run::Clock;
use crate::{Contract, CostSet, FiniteCosts, Objective, Problem, Response, WorstCase};
use papu_lp::vector::{argmax, rising};
use papu_model::tolerance::{DECIMAL_NOISE, DECISIVE};

/// The most cost vectors in one series.
const SAMPLES: usize = 400;
/// A line that shows this share of the guess's shortfall makes a second one needless.
const ENOUGH_SHOWN: f64 = 0.9;
/// A cost moves along a line if it changes by this share of its range.
const VISIBLE_MOVE: f64 = 1e-3;

/// The chosen contract and the one for the central guess, each with its worst case.
#[derive(Clone, Copy)]
pub(crate) struct Pair<'a> {
    pub chosen: (&'a Contract, &'a WorstCase),
    pub guess: (&'a Contract, &'a WorstCase),
}

/// The responses to both contracts at one cost vector of the set.
pub struct Sample {
    /// The index of a scenario, or the cost of a line's action.
    pub place: f64,
    pub chosen: Response,
    pub guess: Response,
}

/// A straight line across a continuous set, through its center and a worst case.
pub struct Line {
    /// The action whose cost measures the line.
    pub action: usize,
    /// Whether the worst case is the guess's, and not the chosen contract's.
    pub of_guess: bool,
    /// By rising cost.
    pub samples: Vec<Sample>,
}

/// Cost vectors that there was no time to price are left out.
pub enum Earnings {
    /// Some or all of the scenarios in order, the two worst cases among them.
    Scenarios(Vec<Sample>),
    /// The response at the center, and one or two lines.
    Lines(Option<Response>, Vec<Line>),
}

impl WorstCase {
    /// Which scenario this is. Where scenarios differ in skill, their costs may not tell.
    #[doc(hidden)]
    pub fn place_in(&self, set: &FiniteCosts) -> Option<usize> {
        self.index.or_else(|| set.scenarios.iter().position(|costs| *costs == self.costs))
    }

    /// The same among the scenarios that a problem's history leaves.
    #[doc(hidden)]
    pub fn narrowed_place(&self, problem: &Problem) -> Option<usize> {
        Some(problem.narrowed_place(self.place_in(problem.narrowed().costs().listed()?)?))
    }
}

pub(crate) fn trace(
    problem: &Problem,
    objective: Objective,
    pair: Pair,
    clock: &Clock,
) -> Earnings {
    let (net, fallback) = (problem.net(), problem.fallback());
    let [chosen, guess] = [pair.chosen.0, pair.guess.0].map(|one| problem.spread_contract(one));
    let pair = Pair { chosen: (&chosen, pair.chosen.1), guess: (&guess, pair.guess.1) };
    let sampler = Sampler { instance: Instance::new(&net), fallback, pair, clock };
    let (center, (low, high)) = (problem.central_costs(), problem.extent());
    match net.costs() {
        CostSet::Finite(set) => {
            let stride = set.scenarios.len().div_ceil(SAMPLES);
            let worst = [pair.chosen.1, pair.guess.1].map(|worst| worst.narrowed_place(problem));
            let is_shown = |k: &usize| k.is_multiple_of(stride) || worst.contains(&Some(*k));
            let shown = Vec::from_iter((0..set.scenarios.len()).filter(is_shown));
            let places = shown.iter().map(|&k| problem.stated_place(k) as f64).collect();
            let scenarios = Scenarios::listed(&sampler.instance, shown, clock);
            Earnings::Scenarios(sampler.respond(places, &scenarios))
        }
        _ if low == high => Earnings::Scenarios(sampler.sample([(0.0, center)])),
        _ => {
            let central = sampler.sample([(0.0, center)]).pop().map(|sample| sample.chosen);
            let mut lines = Vec::from_iter(sampler.line(false));
            if !shows_guess(problem, objective, &lines, pair.guess.1) {
                lines.extend(sampler.line(true));
            }
            Earnings::Lines(central, lines)
        }
    }
}

/// Whether the guess does nearly as badly somewhere on the lines as at its `worst`.
fn shows_guess(problem: &Problem, objective: Objective, lines: &[Line], worst: &WorstCase) -> bool {
    // The shortfall is from the best possible, but for a profit it is from that of the worst case.
    let shortfall = |best: f64, utility: f64| match objective {
        Objective::Regret => best - utility,
        Objective::Ratio => {
            1.0 + objective.badness(best - problem.fallback(), utility - problem.fallback())
        }
        Objective::WorstCase | Objective::Expected => worst.best_possible - utility,
        _ => unreachable!(),
    };
    let guesses = lines.iter().flat_map(|line| &line.samples).map(|sample| &sample.guess);
    let shown = guesses.fold(0.0, |most, at| shortfall(at.best_possible, at.utility).max(most));
    let noise = if objective == Objective::Ratio { DECISIVE } else { DECISIVE * problem.unit() };
    shown >= ENOUGH_SHOWN * shortfall(worst.best_possible, worst.utility) - noise
}

struct Sampler<'a> {
    instance: Instance<'a>,
    fallback: f64,
    pair: Pair<'a>,
    clock: &'a Clock,
}

impl Sampler<'_> {
    fn sample(&self, points: impl IntoIterator<Item = (f64, Vec<f64>)>) -> Vec<Sample> {
        let (places, costs): (Vec<f64>, Vec<Vec<f64>>) = points.into_iter().unzip();
        self.respond(places, &Scenarios::new(&self.instance, costs, self.clock))
    }

    fn respond(&self, places: Vec<f64>, scenarios: &Scenarios) -> Vec<Sample> {
        let [chosen, guess] = [self.pair.chosen.0, self.pair.guess.0].map(|contract| {
            let mut found = responses(contract, scenarios);
            found.raise(self.fallback, Objective::Regret);
            found
        });
        let all = places.into_iter().zip(chosen).zip(guess).zip(&scenarios.optima);
        all.filter(|(_, best)| best.high - best.low < DECISIVE)
            .map(|(((place, chosen), guess), _)| Sample { place, chosen, guess })
            .collect()
    }

    fn line(&self, of_guess: bool) -> Option<Line> {
        let (problem, worst) =
            (self.instance.problem, if of_guess { self.pair.guess.1 } else { self.pair.chosen.1 });
        let (center, (low, high)) = (problem.central_costs(), problem.extent());
        let toward = |end: &[f64]| Vec::from_iter(end.iter().zip(&center).map(|(e, c)| e - c));
        let mut direction = toward(&worst.costs);
        if (0..center.len()).all(|a| direction[a].abs() <= DECISIVE * (high[a] - low[a])) {
            direction = toward(&high);
        }
        let unclamped = |t: f64| center.iter().zip(&direction).map(move |(c, d)| c + t * d);
        let at = |t: f64| -> Vec<f64> {
            unclamped(t).enumerate().map(|(a, cost)| cost.clamp(low[a], high[a])).collect()
        };
        let inside = |t: f64| {
            let fits = |(a, cost): (usize, f64)| {
                let slack = DECIMAL_NOISE * high[a];
                low[a] - slack <= cost && cost <= high[a] + slack
            };
            unclamped(t).enumerate().all(fits) && problem.admits_center(&at(t))
        };
        // The line may leave one piece of a union before it comes to the worst case in another.
        let beyond = if inside(1.0) { 1.0 + reach(|t| inside(1.0 + t)) } else { 0.0 };
        let (start, end) = (-reach(|t| inside(-t)), reach(inside).max(beyond));
        let steps = (0..=SAMPLES).map(|i| start + (end - start) * i as f64 / SAMPLES as f64);
        let mut samples =
            self.sample(steps.filter(|&t| t <= start || t >= end || inside(t)).map(|t| (t, at(t))));
        // The line is measured by the action that the agent takes most, among those that move.
        let mut taken = vec![0.0; center.len()];
        let actions = samples.iter().flat_map(|sample| sample.chosen.actions.iter().flatten());
        actions.for_each(|&a| taken[a] += 1.0);
        let moves = |a: usize| direction[a].abs() > VISIBLE_MOVE * (high[a] - low[a]);
        let merit =
            |a: usize| if moves(a) { 1.0 + taken[a] } else { f64::from(direction[a] != 0.0) / 2.0 };
        let action = argmax((0..center.len()).map(merit))?;
        samples.iter_mut().for_each(|sample| sample.place = at(sample.place)[action]);
        samples.sort_by_cached_key(|one| rising(one.place));
        (samples.first()?.place < samples.last()?.place).then_some(Line {
            action,
            of_guess,
            samples,
        })
    }
}

/// How far from 0 a condition holds, given that it holds on an interval from 0.
fn reach(holds: impl Fn(f64) -> bool) -> f64 {
    let (mut near, mut far) = (0.0, 1e7);
    for _ in 0..60 {
        let middle = 0.5 * (near + far);
        *(if holds(middle) { &mut near } else { &mut far }) = middle;
    }
    near
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::examples;

    /// Success is worth 1 and costs from 0 to 1. Paying `p` for it earns `1 − p` up to a cost of
    /// `p`.
    #[test]
    fn a_line_follows_the_closed_form() {
        let problem = examples::get("unknown-cost", None).unwrap();
        let paying = |pay: f64| {
            let payments = problem.rewards().iter().map(|reward| pay * reward).collect();
            let contract = Contract::deterministic(payments);
            let found = crate::evaluate::evaluate(&problem, &contract, &crate::Settings::default());
            (found.unwrap().0.worst_case, contract)
        };
        let (chosen, guess) = (paying(0.7003), paying(0.2003));
        let pair = Pair { chosen: (&chosen.1, &chosen.0), guess: (&guess.1, &guess.0) };
        let Earnings::Lines(Some(_), lines) =
            trace(&problem, Objective::Regret, pair, &Clock::endless())
        else {
            panic!("a box gives lines");
        };
        let [Line { samples, .. }] = &lines[..] else { panic!("one line shows both worst cases") };
        assert!(samples[0].place < 1e-6 && samples[SAMPLES].place > 1.0 - 1e-6);
        for Sample { place: cost, chosen, guess } in samples {
            let earned = |pay: f64| if *cost <= pay { 1.0 - pay } else { 0.0 };
            assert!((chosen.best_possible - (1.0 - cost)).abs() < 1e-9);
            assert!((chosen.utility - earned(0.7003)).abs() < 1e-9);
            assert!((guess.utility - earned(0.2003)).abs() < 1e-9);
        }
    }
}
