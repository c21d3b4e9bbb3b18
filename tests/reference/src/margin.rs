//! The least shortfall on a finite set when the agent has a margin.
//!
//! With the agent left `V`, an action with surplus `S` gives the principal `S` less the agent's
//! utility from it. So if an action is harmless while it is within reach, every action with more
//! surplus is harmless or out of reach too. A scenario's *plan* is therefore a best action, and how
//! many of the actions with the least surplus are out of reach. The profit of all the others
//! counts.

use papu::Class;

use crate::behaviours::solved;
use crate::game::Game;
use crate::model::{Model, Slot};
use crate::program::{Engine, Form, ONE, Program, constant};
use crate::sized::{self, Size};
use crate::{Finding, Q, dot, float, simplex};

/// The search for a bound gives up after this many linear programs.
const PROGRAMS: usize = 5_000;

#[derive(Clone)]
struct Plan {
    scenario: usize,
    best: usize,
    deterred: Vec<usize>,
    /// The next action by surplus, which is within reach. Saying so keeps the plans apart.
    reached: usize,
}

fn plans(game: &Game, scenario: usize) -> Vec<Plan> {
    let mut order = Vec::from_iter(game.model.actions());
    order.sort_by_key(|&a| &game.models[scenario].worth[a] - &game.costs[scenario][a]);
    let plan = |place: usize, count: usize| Plan {
        scenario,
        best: order[place],
        deterred: order[..count].to_vec(),
        reached: order[count],
    };
    (0..order.len())
        .rev()
        .flat_map(|place| (0..=place).rev().map(move |count| (place, count)))
        .map(|(p, c)| plan(p, c))
        .collect()
}

impl Plan {
    /// Adds the plan's rows for an agent whose best action is under `own`, one of the `items`.
    /// Returns the profits that count.
    fn impose(&self, game: &Game, program: &mut Program, own: Slot, items: &[Slot]) -> Vec<Form> {
        let (model, costs): (&Model, _) = (game.models[self.scenario], &game.costs[self.scenario]);
        let mut profits = Vec::new();
        for (&item, action) in items.iter().flat_map(|i| model.actions().map(move |a| (i, a))) {
            let mut gain = model.gain(item, action, costs);
            match self.deterred.contains(&action) {
                true => gain.push((item.chance, model.margin.clone())),
                false => profits.push(model.profit(item, action)),
            }
            program.at_most(gain, model.gain(own, self.best, costs));
        }
        if let [only] = *items {
            let raised =
                [model.gain(only, self.reached, costs), vec![(only.chance, model.margin.clone())]];
            program.at_most(model.gain(only, self.best, costs), raised.concat());
        }
        profits
    }
}

/// The least shortfall of the scenarios that have these plans, and the payment vectors that reach
/// it. With `picks`, each scenario has its best action under that item. Otherwise it has its own.
fn best_offer(game: &Game, picks: Option<&[usize]>, fixed: &[Plan]) -> Option<(Q, Vec<Vec<Q>>)> {
    let (model, mut program) = (game.model, game.program());
    let count = picks.map_or(fixed.len().max(2), |picks| picks.iter().max().unwrap() + 1);
    let items = Vec::from_iter((0..count).map(|_| model.slot(&mut program, ONE)));
    for (place, plan) in fixed.iter().enumerate() {
        let own = items[picks.map_or(place, |picks| picks[plan.scenario])];
        for profit in plan.impose(game, &mut program, own, &items) {
            game.charge(&mut program, plan.scenario, profit);
        }
    }
    program.keep_tightest();
    let point = simplex::solution(&program)?;
    let payments = |&item: &Slot| model.payments(item, &point);
    Some((dot(&program.prices, &point), items.iter().map(payments).collect()))
}

/// A branch and bound over plans, in exact arithmetic.
struct Search<'a> {
    game: &'a Game<'a>,
    picks: Option<Vec<usize>>,
    least: Q,
    programs_left: usize,
}

impl Search<'_> {
    fn explore(&mut self, fixed: &[Plan]) {
        let game = self.game;
        self.programs_left = self.programs_left.saturating_sub(1);
        let found = (self.programs_left > 0)
            .then(|| best_offer(game, self.picks.as_deref(), fixed))
            .flatten();
        let Some((bound, offer)) = found.filter(|found| found.0 < self.least) else { return };
        let part = |k: usize| {
            let own = game.models[k];
            let choices = offer.iter().flat_map(|item| own.choices(item, &game.costs[k]));
            game.shortfall(k, &own.choose(choices).1)
        };
        let parts = Vec::from_iter((0..game.costs.len()).map(part));
        self.least = game.joined(parts.iter().cloned()).min(self.least.clone());
        let open = (0..parts.len()).filter(|&k| fixed.iter().all(|plan| plan.scenario != k));
        for plan in open.max_by_key(|&k| &parts[k]).map_or(Vec::new(), |k| plans(game, k)) {
            if bound < self.least {
                self.explore(&[fixed, &[plan]].concat());
            }
        }
    }
}

/// The least shortfall of a single contract, a menu or a lottery.
pub fn least(game: &Game, class: Class, engine: Engine) -> Q {
    assert!(class != Class::RandomizedMenu, "menus of lotteries have no reference under a margin");
    if class == Class::Randomized && game.weights.is_none() {
        return solved(&lottery(game, &ways(game)), engine);
    }
    least_with(game, one_item(game).filter(|_| class != Class::Menu))
}

fn one_item(game: &Game) -> Option<Vec<usize>> {
    Some(vec![0; game.costs.len()])
}

fn least_with(game: &Game, picks: Option<Vec<usize>>) -> Q {
    let least = game.shortfall_of(&game.model.least_payments());
    let mut search = Search { game, picks, least, programs_left: usize::MAX };
    search.explore(&[]);
    search.least
}

/// The least shortfall of a menu of a few items or a lottery of a few draws, unless there is too
/// much to try.
pub fn least_of_size(game: &Game, size: Size, engine: Engine) -> Option<Q> {
    match (size.items?, size.draws?) {
        (items, 1) => {
            let all = sized::partitions(game.costs.len(), items).into_iter();
            all.map(|picks| least_with(game, Some(picks))).min()
        }
        (1, draws) if game.costs.len() <= 3 => {
            let ways = Some(ways(game)).filter(|all| sized::is_feasible(all.len(), draws))?;
            sized::subsets(&ways, draws).iter().map(|few| solved(&lottery(game, few), engine)).min()
        }
        _ => None,
    }
}

/// Whether every single contract, or every menu, has at least the target as its shortfall.
pub fn forces(game: &Game, menu: bool, target: &Q) -> Finding {
    let picks = one_item(game).filter(|_| !menu);
    let mut search = Search { game, picks, least: target.clone(), programs_left: PROGRAMS };
    search.explore(&[]);
    match search.programs_left {
        _ if search.least < *target => Finding::Beaten(float(&search.least)),
        0 => Finding::Unknown,
        _ => Finding::Forced,
    }
}

/// Each way to give every scenario a plan that some payments meet.
fn ways(game: &Game) -> Vec<Vec<Plan>> {
    let extend = |starts: Vec<Vec<Plan>>, k: usize| {
        let longer = |start: &Vec<Plan>| {
            Vec::from_iter(plans(game, k).into_iter().map(|p| [&start[..], &[p]].concat()))
        };
        starts
            .iter()
            .flat_map(longer)
            .filter(|all| best_offer(game, one_item(game).as_deref(), all).is_some())
            .collect()
    };
    (0..game.costs.len()).fold(vec![Vec::new()], extend)
}

/// A lottery with one slot for each of these ways.
fn lottery(game: &Game, ways: &[Vec<Plan>]) -> Program {
    let mut program = game.program();
    let slots = game.slots(&mut program, ways.len());
    for k in 0..game.costs.len() {
        let mut earned = constant(game.target(k).clone());
        for (&slot, way) in slots.iter().zip(ways) {
            // The variable is what this slot earns less than the target, times its chance.
            let lost = program.variables(1);
            let share = vec![(slot.chance, game.target(k).clone()), (lost, -Q::ONE)];
            for profit in way[k].impose(game, &mut program, slot, &[slot]) {
                program.at_most(share.clone(), profit);
            }
            earned.push((lost, -Q::ONE));
        }
        game.charge(&mut program, k, earned);
    }
    program
}
