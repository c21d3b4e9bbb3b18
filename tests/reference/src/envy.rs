//! Whether every menu of lotteries has at least some shortfall on many scenarios.
//!
//! The paper's program has rows for each pair of scenarios, which say that one does not envy the
//! other's lottery. Leaving pairs out can only lower its value, so they are added as they are found
//! broken, until the value is high enough. Clarabel solves the programs, and the exact simplex
//! decides a close call if the program is small enough.

use std::collections::BTreeSet;

use crate::game::Game;
use crate::model::Slot;
use crate::program::{Engine, Form, VAST};
use crate::{Finding, float};

/// The check gives up once its programs have had this many rows in all.
const ROWS: usize = 50_000;

/// The exact simplex takes seconds on a program with this many rows.
const EXACT_ROWS: usize = 1_000;

/// How many of the lotteries that a scenario envies are added in one round.
const ADDED: usize = 4;

/// Envy below this is Clarabel's noise.
const NOISE: f64 = 1e-10;

/// Clarabel's value counts against a bound only if it is this far below. A value that is nearer
/// proves nothing either way.
const CLEARLY: f64 = 1e-6;

/// A scenario with less weight than this adds rows but next to no shortfall. Leaving it out can
/// only lower the value.
const NEGLIGIBLE: f64 = 1e-12;

/// A scenario, and another whose lottery it must not prefer.
type Pairs = BTreeSet<(usize, usize)>;

pub fn forces(game: &Game, target: f64) -> Finding {
    let game = &without_negligible(game);
    let (mut pairs, mut rows, mut engine) = (Pairs::new(), 0, Engine::Clarabel);
    add_nearest(game, &mut pairs, |k, other| k != other);
    let moderate = game.costs.iter().flatten().all(|cost| float(cost) < VAST);
    while rows <= ROWS {
        let (program, items) = game.lottery_menu(|k, other| pairs.contains(&(k, other)));
        rows += program.rows.len();
        let (value, point) = program.solution(engine);
        if value.is_some_and(|value| value >= target) {
            return Finding::Forced;
        }
        let (before, utility) = (pairs.len(), |k, j: usize| utility(game, k, &items[j], &point));
        let own = Vec::from_iter((0..items.len()).map(|k| utility(k, k)));
        add_nearest(game, &mut pairs, |k, other| utility(k, other) > own[k] + NOISE);
        match (value, engine) {
            _ if pairs.len() > before => {}
            (Some(value), _) if moderate && value < target - CLEARLY => {
                return Finding::Beaten(value);
            }
            (Some(value), Engine::Exact) => return Finding::Beaten(value),
            (_, Engine::Clarabel) if program.rows.len() <= EXACT_ROWS => engine = Engine::Exact,
            _ => break,
        }
    }
    Finding::Unknown
}

fn without_negligible<'a>(game: &Game<'a>) -> Game<'a> {
    let counts = |&k: &usize| game.weights.as_ref().is_none_or(|all| float(&all[k]) > NEGLIGIBLE);
    game.only(&Vec::from_iter((0..game.costs.len()).filter(counts)))
}

/// Adds some pairs for each scenario. Agents with like costs are the likeliest to bind each other.
fn add_nearest(game: &Game, pairs: &mut Pairs, envies: impl Fn(usize, usize) -> bool) {
    for k in 0..game.costs.len() {
        let mut others = Vec::from_iter((0..game.costs.len()).map(|j| (distance(game, k, j), j)));
        others.sort_by(|a, b| a.0.total_cmp(&b.0));
        let new = others.iter().filter(|&&(_, j)| !pairs.contains(&(k, j)) && envies(k, j));
        pairs.extend(Vec::from_iter(new.take(ADDED).map(|&(_, j)| (k, j))));
    }
}

/// What a scenario's agent gets from a lottery, at a point of the program.
fn utility(game: &Game, scenario: usize, item: &[Slot], point: &[f64]) -> f64 {
    let value = |form: Form| form.iter().map(|(j, factor)| point[*j] * float(factor)).sum::<f64>();
    let best = |&slot: &Slot| {
        let gains = game
            .model
            .actions()
            .map(|a| game.models[scenario].gain(slot, a, &game.costs[scenario]));
        gains.map(value).fold(0.0, f64::max)
    };
    item.iter().map(best).sum()
}

fn distance(game: &Game, one: usize, other: usize) -> f64 {
    game.costs[one].iter().zip(&game.costs[other]).map(|(a, b)| (float(a) - float(b)).abs()).sum()
}
