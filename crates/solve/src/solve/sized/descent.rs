//! A local search for one lottery on a continuous set, by sequential linear programming.
//!
//! Fixed scenarios hold a lottery's payments to a grid, so constraint generation nears the best
//! lottery of a few draws slowly. Here the worst costs move with the payments. The search for the
//! worst case gives a [`LossBound`] for each behaviour that comes near to it. A linear program
//! finds the move, within a *trust region*, that lowers all of them the most, and the move is kept
//! if its contract is proved to do better.
//!
//! Madsen, "An algorithm for minimax solution of overdetermined systems of non-linear equations",
//! IMA Journal of Applied Mathematics 16, 1975.

use std::collections::VecDeque;

use super::mix::{Mix, Part};
use super::thinning::Keep;
use crate::evaluate::{Affine, LossBound, Separation};
use crate::program::{Instance, PaymentSpace};
use crate::run::Clock;
use crate::solve::plan::Effort;
use crate::solve::polish::tidied;
use crate::solve::runner::Job;
use crate::{Class, Contract};
use papu_lp::vector::{argmax, inner};
use papu_lp::{Lp, Range, Verdict};
use papu_model::decimal;
use papu_model::tolerance::{ACTIVE, DECISIVE};

/// The most variables in the program.
const MOST_COLUMNS: usize = 1_000;
/// The most moves that are tried.
const MOVES: usize = 400;
/// The same for one of the many sizes in a comparison.
const BRIEF_MOVES: usize = 60;
/// How far a coordinate or a chance may move at first: the *radius*.
const FIRST_RADIUS: f64 = 0.02;
/// The largest radius.
const MOST_RADIUS: f64 = 0.1;
/// The search ends below this radius.
const LEAST_RADIUS: f64 = 1e-5;
/// The radius is multiplied by this after a move that gains half of what it promised.
const GROWTH: f64 = 1.5;
/// It is multiplied by this after a move that fails.
const SHRINKAGE: f64 = 0.6;
/// A move's numbers have this many digits more than its radius.
const EXTRA_DIGITS: i32 = 4;
/// No chance is moved below this, since a draw with none would leave the lottery.
const LEAST_CHANCE: f64 = 1e-4;
/// Bounds are sought for the behaviours whose loss is within this many radii of the worst.
const NEARNESS: f64 = 2.0;
/// So many of them are sought for each draw.
const BOUNDS_PER_DRAW: usize = 12;
/// The most nodes in that search.
const NODES: usize = 50_000;
/// The two halves of a draw that is split pay this share more and less than it did.
const SPLIT: f64 = 0.1;
/// The bounds of this many other contracts are remembered.
const MEMORY: usize = 6;

/// Descends from the goal's start. Without one, it descends from a few of the draws of the best
/// lottery of any size, and from the best one of the family if that has room for another draw.
pub(in crate::solve) fn descend(job: &mut Job) {
    let (family, space) = (job.goal.stage.family, &job.goal.space);
    let parts = |lottery: &Contract| Mix::of(space, lottery).0.swap_remove(0);
    if let Some(start) = &job.goal.start {
        return descend_from(job, &parts(start), job.clock);
    }
    let best = |family| {
        let best = job.known(family).min_by(|one, other| one.upper.total_cmp(&other.upper))?;
        Some(parts(&best.contract))
    };
    let whole = best(Class::Randomized.into()).filter(|all| all.len() > family.draws);
    let thinned =
        whole.iter().flat_map(|all| Keep::ALL.map(|keep| keep.draws(all.clone(), family.draws)));
    let grown = best(family).filter(|all| all.len() < family.draws).map(split_likeliest);
    let starts = Vec::from_iter(thinned.rev().chain(grown));
    for (done, start) in starts.iter().enumerate() {
        descend_from(job, start, &job.clock.share(1.0 / (starts.len() - done) as f64));
    }
}

fn descend_from(job: &mut Job, start: &[Part], clock: &Clock) {
    let (instance, space, draws) = (job.instance, &job.goal.space, start.len());
    if draws == 1 || draws * (space.dimension() + 1) > MOST_COLUMNS || clock.expired() {
        return;
    }
    let moves = if job.goal.stage.effort < Effort::Usual { BRIEF_MOVES } else { MOVES };
    let mut admit = |contract: &Contract, level: f64| {
        let count = BOUNDS_PER_DRAW * draws;
        let separation =
            Separation { level, base: level, count, nodes: NODES, bounds: true, slack: 0.0 };
        let found = job.admit_from(contract.clone().into(), None, separation, clock);
        (found.upper / instance.loss_unit, found.bounds)
    };
    let Some(mut best) = written(instance, space, start, LEAST_RADIUS) else { return };
    let ((mut loss, mut own), mut others) = (admit(&best, f64::MIN), VecDeque::new());
    let mut radius = FIRST_RADIUS;
    for _ in 0..moves {
        let step = Step { instance, space, parts: Mix::of(space, &best).0.swap_remove(0), radius };
        let bounds = own.iter().chain(others.iter().flatten());
        let Some((moved, promised)) = step.best(bounds, loss, clock) else { break };
        if radius < LEAST_RADIUS || promised > loss - ACTIVE || clock.expired() {
            break;
        }
        let Some(moved) = written(instance, space, &moved, radius) else {
            radius *= SHRINKAGE;
            continue;
        };
        let (reached, mut bounds) = admit(&moved, loss - NEARNESS * radius);
        if reached >= loss {
            radius *= SHRINKAGE;
        } else {
            if reached < 0.5 * (loss + promised) {
                radius = (GROWTH * radius).min(MOST_RADIUS);
            }
            (best, loss, bounds) = (moved, reached, std::mem::replace(&mut own, bounds));
        }
        others.push_front(bounds);
        others.truncate(MEMORY);
    }
}

/// These draws in this order, with the digits that a radius needs, unless two become one.
fn written(
    instance: &Instance,
    space: &PaymentSpace,
    parts: &[Part],
    radius: f64,
) -> Option<Contract> {
    let digits = EXTRA_DIGITS - decimal::magnitude(radius);
    let mut contract = Mix(vec![parts.to_vec()]).contract(space);
    for draw in contract.draws_mut() {
        let place = decimal::magnitude(instance.unit) - digits;
        let short = draw.payments.iter().zip(&space.allowed.least).map(|(&payment, &floor)| {
            if payment == floor || !space.is_convex() {
                payment
            } else {
                decimal::round_at(payment, place)
            }
        });
        draw.payments = space.nearest_allowed(short.collect());
    }
    // The bounds number the draws, and tidying sorts them.
    let order = Vec::from_iter(contract.draws().map(|draw| draw.payments.clone()));
    let mut contract = tidied(contract, digits);
    let draws = &mut contract.menu[0].draws;
    draws.sort_by_key(|draw| order.iter().position(|old| *old == draw.payments));
    (draws.len() == parts.len()).then_some(contract)
}

/// These draws, with the likeliest made into one that is more generous and one that is less.
fn split_likeliest(mut parts: Vec<Part>) -> Vec<Part> {
    let (chance, point) = parts.swap_remove(argmax(parts.iter().map(|part| part.0)).unwrap_or(0));
    let half = |factor: f64| (0.5 * chance, point.iter().map(|x| factor * x).collect());
    parts.extend([1.0 - SPLIT, 1.0 + SPLIT].map(half));
    parts
}

/// The program of one move. Its variables are the loss and, for each draw, the change of its chance
/// and of each coordinate.
struct Step<'a> {
    instance: &'a Instance<'a>,
    space: &'a PaymentSpace,
    parts: Vec<Part>,
    radius: f64,
}

impl Step<'_> {
    /// The column of a draw's chance. Those of its coordinates follow.
    fn column(&self, draw: usize) -> usize {
        1 + draw * (self.space.dimension() + 1)
    }

    /// The moves within the radius that keep the payments allowed and the chances' sum.
    fn program(&self) -> Lp {
        let (space, radius) = (self.space, self.radius);
        // In whole steps, a shorter move of the payments would be rounded away.
        let reach = if radius >= space.least_move() { radius } else { 0.0 };
        let within = |range: Range, at: f64, reach: f64| {
            Range::new((range.low - at).clamp(-reach, 0.0), (range.high - at).clamp(0.0, reach))
        };
        let mut columns = vec![Range::at_least(self.instance.objective.least_loss())];
        for (chance, point) in &self.parts {
            columns.push(within(Range::at_least(LEAST_CHANCE), *chance, radius));
            columns.extend(space.ranges.iter().zip(point).map(|(&all, &x)| within(all, x, reach)));
        }
        let mut lp = Lp::new(columns);
        lp.set_cost(|cost| cost[0] = 1.0);
        let chances = (0..self.parts.len()).map(|draw| self.column(draw));
        lp.add_row(Range::exactly(0.0), |row| chances.for_each(|column| row[column] = 1.0));
        for (draw, (_, point)) in self.parts.iter().enumerate() {
            for limit in &space.rows {
                let room = (limit.at_most - inner(&limit.entries, point)).max(0.0);
                lp.add_row(Range::at_most(room), |row| {
                    row[self.column(draw) + 1..self.column(draw + 1)]
                        .copy_from_slice(&limit.entries)
                });
            }
        }
        lp
    }

    /// The draws after the best move from a contract with this `loss`, and the loss that the bounds
    /// promise there.
    fn best<'b>(
        &self,
        bounds: impl Iterator<Item = &'b LossBound>,
        loss: f64,
        clock: &Clock,
    ) -> Option<(Vec<Part>, f64)> {
        let (technology, mut lp) = (self.instance.technology(), self.program());
        let pays_of = |part: &Part| technology.expected(&self.space.payments(&part.1));
        let (pay, pays) =
            (self.space.pay(technology), Vec::from_iter(self.parts.iter().map(pays_of)));
        let add_pay = |row: &mut [f64], (draw, action, weight): (usize, usize, f64)| {
            pay.add_pay(&mut row[self.column(draw) + 1..], weight, (0, action));
        };
        let add = |row: &mut [f64], factor: f64, sum: &Affine| {
            sum.terms
                .iter()
                .for_each(|&(draw, a, weight)| add_pay(row, (draw, a, factor * weight)));
        };
        let objective = self.instance.objective;
        for LossBound { actions, optimum, clearance } in bounds {
            let profit =
                |draw: usize| technology.rewards[actions[draw]] - pays[draw][actions[draw]];
            let draws = || self.parts.iter().map(|part| part.0).enumerate();
            let (most, earned) =
                (optimum.at(&pays), draws().map(|(d, chance)| chance * profit(d)).sum());
            let (value, (rise, fall)) =
                (objective.loss_at(most).of(earned), objective.slopes(most, earned));
            if value <= loss + DECISIVE {
                lp.add_row(Range::at_most(-value), |row| {
                    row[0] = -1.0;
                    add(row, rise, optimum);
                    for (draw, chance) in draws() {
                        row[self.column(draw)] = -fall * profit(draw);
                        add_pay(row, (draw, actions[draw], fall * chance));
                    }
                });
            } else if clearance.at(&pays) <= ACTIVE {
                // No costs give this behaviour now, and none may after the move and its rounding.
                let room = -clearance.at(&pays) - self.radius / 10f64.powi(EXTRA_DIGITS - 1);
                lp.add_row(Range::at_most(room.max(0.0)), |row| add(row, 1.0, clearance));
            }
        }
        let mut lp = lp.halted_by(clock.halt());
        (lp.solve() == Verdict::Optimal).then_some(())?;
        let moved = |(draw, (chance, point)): (usize, &Part)| {
            let change = &lp.point()[self.column(draw)..];
            (chance + change[0], point.iter().zip(&change[1..]).map(|(x, by)| x + by).collect())
        };
        Some((self.parts.iter().enumerate().map(moved).collect(), lp.objective()))
    }
}
