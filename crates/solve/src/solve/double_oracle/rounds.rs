//! The rounds of the double oracle method, in which only local searches look for new strategies.

use super::adversary::{Adversary, DrawBlocks};
use super::game::{self, Player};
use crate::evaluate::{ConvexSet, Prices, Scenarios};
use crate::program::{Agent, Instance, Offer};
use crate::run::{Clock, map_each};
use crate::solve::pricing::{Corner, LocalSearch, PricingProblem};
use crate::solve::task::Task;
use crate::{Contract, Draw, Lottery};
use papu_lp::Range;
use papu_lp::vector::{argmax, falling, rising};
use papu_model::tolerance::SEARCH_TIE;

/// The pieces that a round's local searches are split into.
const LANES: usize = 4;
/// The principal's searches in each lane.
const DESCENTS: usize = 4;
/// The adversary's searches in each lane that start from its mix.
const MIX_CLIMBS: usize = 3;
/// Those that start from extreme costs.
const FRESH_CLIMBS: usize = 2;
/// Those that start from the archive.
const ARCHIVE_CLIMBS: usize = 2;
/// The worst costs of a round that are remembered as starts.
const LEADERS: usize = 6;
/// The worst costs of an exact search that are remembered as starts.
const MISSED: usize = 3;
/// The steps of regret matching in a round.
const GAME_STEPS: usize = 50;
/// The rounds for which a strategy may go unused.
const MOST_IDLE: usize = 12;
/// The scenarios that the game starts with.
const FIRST_COSTS: usize = 200;
/// The most cost vectors that are remembered after they leave the game.
const ARCHIVE: usize = 6_000;

/// A strategy of the adversary.
struct Costs {
    written: Vec<f64>,
    scaled: Vec<f64>,
    /// What the loss is measured from.
    target: f64,
}

impl Costs {
    fn loss(&self, instance: &Instance, pays: &[f64]) -> f32 {
        let agent = Agent::exact(instance.technology(), &self.scaled);
        (self.target - agent.respond(pays, SEARCH_TIE).1.profit) as f32
    }
}

/// Each strategy of a mix, with its weight.
type Mix<'a, T> = &'a [(&'a T, f64)];

pub(in crate::solve) struct Rounds<'a> {
    instance: &'a Instance<'a>,
    set: &'a ConvexSet,
    payments: Player<Corner>,
    costs: Player<Costs>,
    /// Costs that have left the game. The lottery may drift back to doing badly there.
    archive: Vec<Costs>,
    /// One for each lane.
    adversaries: Vec<Adversary<'a>>,
    /// Costs to climb from: the worst of the last round, and those that only the exact search
    /// found.
    leaders: Vec<Vec<f64>>,
    missed: Vec<Vec<f64>>,
}

impl<'a> Rounds<'a> {
    /// The game starts with these points, and the last of the task's scenarios.
    pub fn new(task: &Task<'a>, set: &'a ConvexSet, starts: Vec<Vec<f64>>) -> Self {
        let instance = task.instance;
        let prices = || Prices::new(instance, instance.technology(), task.clock);
        let adversaries =
            (0..LANES as u64).map(|seed| Adversary::new(set, prices(), seed)).collect();
        let (payments, costs, archive, leaders, missed) = Default::default();
        let mut rounds =
            Self { instance, set, payments, costs, archive, adversaries, leaders, missed };
        rounds.add_payments(starts.into_iter().map(|point| Corner::at(task, point)).collect());
        rounds.add_costs(
            task.scenarios.written.iter().rev().take(FIRST_COSTS).cloned().collect(),
            task.clock,
        );
        rounds
    }

    pub fn add_payments(&mut self, corners: Vec<Corner>) {
        let (instance, rows) = (self.instance, &self.costs);
        let payoffs = |corner: Corner| {
            (Vec::from_iter(rows.labels().map(|row| -row.loss(instance, &corner.pays))), corner)
        };
        for (payoffs, corner) in map_each(corners, true, payoffs) {
            self.payments.add(corner, payoffs, &mut self.costs);
        }
    }

    fn add_costs(&mut self, written: Vec<Vec<f64>>, clock: &Clock) {
        let (instance, columns) = (self.instance, &self.payments);
        let priced = Scenarios::new(instance, written, &clock.with_grace());
        let payoffs = |k: usize| {
            let (written, scaled) = (priced.written[k].clone(), priced.costs(k).to_vec());
            let costs = Costs { written, scaled, target: priced.loss(k).target };
            (
                Vec::from_iter(columns.labels().map(|corner| costs.loss(instance, &corner.pays))),
                costs,
            )
        };
        for (payoffs, costs) in map_each((0..priced.len()).collect(), true, payoffs) {
            self.costs.add(costs, payoffs, &mut self.payments);
        }
    }

    /// Adds costs that the local searches missed, the worst first.
    pub fn add_missed(&mut self, written: Vec<Vec<f64>>, clock: &Clock) {
        let scaled =
            written.iter().take(MISSED).map(|costs| self.instance.technology().scaled_costs(costs));
        self.missed.extend(scaled.clone());
        self.leaders.extend(scaled);
        self.add_costs(written, clock);
    }

    /// One round. Returns the losses that the local searches found against the two mixes.
    pub fn play(&mut self, task: &Task) -> Range {
        game::solve(&mut self.payments, &mut self.costs, GAME_STEPS);
        self.payments.drop_idle(MOST_IDLE, &mut self.costs);
        self.archive.extend(self.costs.drop_idle(MOST_IDLE, &mut self.payments));
        self.archive.drain(..self.archive.len().saturating_sub(ARCHIVE));
        let (rows, columns) =
            (&Vec::from_iter(self.costs.mix()), &Vec::from_iter(self.payments.mix()));
        let draws =
            Vec::from_iter(columns.iter().map(|(corner, weight)| (&corner.pays[..], *weight)));
        let lottery = &DrawBlocks::new(&self.instance.rewards, &draws);
        let loss = |costs: &Costs| costs.target - lottery.profit(&costs.scaled);
        let value: f64 = rows.iter().map(|(row, weight)| weight * loss(row)).sum();

        let list = rows.iter().map(|(row, _)| (&row.scaled[..], row.target));
        let scenarios = &Scenarios::unwritten(self.instance, list);
        let task = &Task { scenarios, ..*task };
        let problem =
            &PricingProblem::new(task, rows.iter().map(|row| row.1).enumerate().collect());
        let (set, known, archive) = (self.set, [&self.leaders[..], &self.missed], &self.archive);
        let search = |(lane, adversary): (usize, &mut Adversary)| {
            let old = archive.iter().skip(lane).step_by(LANES).map(|costs| (loss(costs), costs));
            let mut old = Vec::from_iter(old.filter(|pair| pair.0 > value));
            old.sort_by_cached_key(|one| falling(one.0));
            let mut costs = climbs(adversary, lottery, rows, known);
            costs.extend(
                old.iter().take(ARCHIVE_CLIMBS).map(|old| adversary.climb(lottery, &old.1.scaled)),
            );
            let costs = costs.into_iter().map(|(loss, costs)| (loss, set.written_costs(&costs)));
            (descents(task, problem, adversary, columns), Vec::from_iter(costs))
        };
        let found = map_each(self.adversaries.iter_mut().enumerate().collect(), true, search);
        let (corners, costs): (Vec<_>, Vec<_>) = found.into_iter().unzip();

        let (mut corners, mut costs) = (corners.concat(), costs.concat());
        corners.sort_by_cached_key(|one| rising(one.1));
        costs.sort_by_cached_key(|one| falling(one.0));
        corners.dedup_by(|one, other| one.1 == other.1);
        costs.dedup_by(|one, other| one.0 == other.0);
        let (low, technology) = (corners[0].1.min(value), self.instance.technology());
        let high = costs[0].0.max(value);
        self.leaders =
            costs.iter().take(LEADERS).map(|one| technology.scaled_costs(&one.1)).collect();
        self.add_payments(
            corners.into_iter().filter(|one| one.1 < value).map(|one| one.0).collect(),
        );
        self.add_costs(
            costs.into_iter().filter(|one| one.0 > value).map(|one| one.1).collect(),
            task.clock,
        );
        Range::new(low, high)
    }

    /// Of the costs in the game, those at which a contract does worst, with its loss there.
    pub fn worst_for(&self, contract: &Contract) -> (f64, Vec<f64>) {
        let offer = Offer::new(self.instance, self.instance.technology(), contract);
        let loss = |costs: &'_ Costs| costs.target - offer.at(&costs.scaled).profit(SEARCH_TIE);
        let all = Vec::from_iter(self.costs.labels());
        let losses =
            map_each(all.chunks(all.len().div_ceil(LANES)).collect(), true, |part: &[&Costs]| {
                Vec::from_iter(part.iter().map(|costs| loss(costs)))
            })
            .concat();
        let worst = argmax(losses.iter().copied()).unwrap_or(0);
        (losses[worst], all[worst].written.clone())
    }

    /// The adversary's last mix, as scenarios and their weights, the heaviest first.
    pub fn adversary_mix(&self, clock: &Clock) -> (Scenarios<'a>, Vec<(usize, f64)>) {
        let mut mix = Vec::from_iter(self.costs.mix());
        mix.sort_by_cached_key(|one| falling(one.1));
        let written = Vec::from_iter(mix.iter().map(|(row, _)| row.written.clone()));
        let weights = mix.iter().map(|pair| pair.1).enumerate().collect();
        (Scenarios::new(self.instance, written, &clock.with_grace()), weights)
    }

    /// The principal's last mix.
    pub fn lottery(&self) -> Contract {
        let (space, total) =
            (&self.instance.space, self.payments.mix().map(|pair| pair.1).sum::<f64>());
        let draw = |(corner, weight): (&Corner, f64)| {
            Draw::new(weight / total, space.payments(&corner.point))
        };
        Contract::new(vec![Lottery::new(self.payments.mix().map(draw).collect())])
    }
}

/// The adversary's local searches, from its mix, from the `known` lists, and afresh.
fn climbs(
    adversary: &mut Adversary,
    lottery: &DrawBlocks,
    mix: Mix<Costs>,
    known: [&[Vec<f64>]; 2],
) -> Vec<(f64, Vec<f64>)> {
    let mut starts = Vec::from_iter(known.iter().filter_map(|list| adversary.pick(list).cloned()));
    starts.extend((0..FRESH_CLIMBS).map(|_| adversary.extreme_costs()));
    for turn in 0..MIX_CLIMBS {
        let (Some(one), Some(other)) = (adversary.pick(mix), adversary.pick(mix)) else { break };
        let share = if turn % 2 == 1 { adversary.uniform() } else { 0.0 };
        let ends = one.0.scaled.iter().zip(&other.0.scaled);
        starts.push(ends.map(|(from, to)| from + share * (to - from)).collect());
    }
    starts.iter().map(|start| adversary.climb(lottery, start)).collect()
}

/// The principal's, from its mix and from between two of its vectors.
fn descents(
    task: &Task,
    problem: &PricingProblem,
    random: &mut Adversary,
    mix: Mix<Corner>,
) -> Vec<(Corner, f64)> {
    let mut search = LocalSearch::new(task, problem);
    let descend = |turn: usize| {
        let (mut start, other) = (random.pick(mix)?.0.clone(), random.pick(mix)?.0);
        if turn % 2 == 1 {
            task.space.blend(&mut start.point, &other.point, random.uniform());
            start = Corner::at(task, start.point);
        }
        Some(search.improve(start))
    };
    (0..DESCENTS).filter_map(descend).collect()
}
