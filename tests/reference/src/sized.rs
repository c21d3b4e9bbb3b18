//! The least shortfall in the paper's classes `X_{K,W}`, by trying every behaviour: an item for
//! each scenario, and for each draw of an item, a way in which its scenarios act.

use papu::{Class, Settings};

use crate::game::Game;
use crate::model::Slot;
use crate::program::{Engine, Form, ONE, Program};
use crate::{Finding, float, margin};

/// The reference gives up on more programs than this.
const PROGRAMS: usize = 4_000;

/// At most so many items, with at most so many draws each. None is no limit.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Size {
    pub items: Option<usize>,
    pub draws: Option<usize>,
}

impl Size {
    /// The size of a class within the limits of the settings.
    pub fn of(settings: &Settings) -> Self {
        let menus = matches!(settings.class, Class::Menu | Class::RandomizedMenu);
        let lotteries = matches!(settings.class, Class::Randomized | Class::RandomizedMenu);
        Self {
            items: if menus { settings.max_items } else { Some(1) },
            draws: if lotteries { settings.max_draws } else { Some(1) },
        }
    }

    /// The class that the settings come to, and whether they allow less than the whole of it.
    pub fn class(settings: &Settings) -> (Class, bool) {
        let Self { items, draws } = Self::of(settings);
        let class = match (items != Some(1), draws != Some(1)) {
            _ if matches!(settings.class, Class::Linear | Class::Threshold) => settings.class,
            (false, false) => Class::Deterministic,
            (true, false) => Class::Menu,
            (false, true) => Class::Randomized,
            (true, true) => Class::RandomizedMenu,
        };
        (class, items > Some(1) || draws > Some(1))
    }
}

/// Every way to give each of so many scenarios an item, but for the order of the items.
pub fn partitions(scenarios: usize, items: usize) -> Vec<Vec<usize>> {
    let extend = |start: &Vec<usize>| {
        let choices = start.iter().max().map_or(1, |last| last + 2).min(items);
        Vec::from_iter((0..choices).map(|item| [&start[..], &[item]].concat()))
    };
    (0..scenarios).fold(vec![Vec::new()], |starts, _| starts.iter().flat_map(extend).collect())
}

/// Every choice of `count` things, or of all if there are no more.
pub fn subsets<T: Clone>(things: &[T], count: usize) -> Vec<Vec<T>> {
    match things.split_first() {
        _ if count == 0 => vec![Vec::new()],
        Some((first, rest)) if things.len() > count => {
            let with = subsets(rest, count - 1).into_iter();
            let with = with.map(|others| [std::slice::from_ref(first), &others].concat());
            with.chain(subsets(rest, count)).collect()
        }
        _ => vec![things.to_vec()],
    }
}

/// Whether there are few enough such choices to try.
pub fn is_feasible(things: usize, count: usize) -> bool {
    let ways = (0..count.min(things)).map(|i| (things - i) as f64 / (i + 1) as f64);
    ways.product::<f64>() <= PROGRAMS as f64
}

/// The least shortfall, unless there is too much to try.
pub fn least(game: &Game, size: Size, engine: Engine) -> Option<f64> {
    let count = game.costs.len();
    (count <= 6).then_some(())?;
    if game.model.has_margin() {
        return margin::least_of_size(game, size, engine).map(|least| float(&least));
    }
    let mut all = Vec::new();
    for picks in partitions(count, size.items.unwrap_or(count)) {
        let mut offers = vec![Vec::new()];
        for item in 0..=*picks.iter().max()? {
            let ways = ways(game, &Vec::from_iter((0..count).filter(|&k| picks[k] == item)));
            let draws = size.draws.unwrap_or(ways.len());
            is_feasible(ways.len(), draws).then_some(())?;
            let lotteries = subsets(&ways, draws);
            (all.len() + offers.len() * lotteries.len() <= PROGRAMS).then_some(())?;
            let longer = |start: &Vec<Vec<Way>>| {
                Vec::from_iter(
                    lotteries.iter().map(|one| [start, std::slice::from_ref(one)].concat()),
                )
            };
            offers = offers.iter().flat_map(longer).collect();
        }
        all.extend(offers);
    }
    let values = all.iter().filter_map(|offer| program(game, offer).minimum(engine));
    Some(values.min().map_or(f64::INFINITY, |least| float(&least)))
}

/// Whether every contract of a size has at least the target as its shortfall. Where Clarabel says
/// no, exact arithmetic decides.
pub fn forces(game: &Game, size: Size, target: f64) -> Finding {
    let by = |engine| match least(game, size, engine) {
        Some(least) if least < target => Finding::Beaten(least),
        Some(_) => Finding::Forced,
        None => Finding::Unknown,
    };
    match by(Engine::Clarabel) {
        Finding::Beaten(_) => by(Engine::Exact),
        finding => finding,
    }
}

/// Some scenarios, each with its action under one draw.
type Way = Vec<(usize, usize)>;

/// The ways in which some payments make these scenarios act.
fn ways(game: &Game, scenarios: &[usize]) -> Vec<Way> {
    let can_be_bought = |way: &Way| {
        let mut program = Program::default();
        let slot = game.model.slot(&mut program, ONE);
        way.iter().for_each(|&(k, a)| game.models[k].obey(&mut program, slot, a, &game.costs[k]));
        program.minimum(Engine::Exact).is_some()
    };
    scenarios.iter().fold(vec![Way::new()], |starts, &k| {
        let longer = |start: &Way| {
            Vec::from_iter(game.model.actions().map(|a| [&start[..], &[(k, a)]].concat()))
        };
        starts.iter().flat_map(longer).filter(can_be_bought).collect()
    })
}

/// The paper's program for items whose draws have these ways.
fn program(game: &Game, offer: &[Vec<Way>]) -> Program {
    let mut program = game.program();
    let items: Vec<Vec<Slot>> =
        offer.iter().map(|ways| game.slots(&mut program, ways.len())).collect();
    for (own, ways) in offer.iter().enumerate() {
        for (place, &(k, _)) in ways[0].iter().enumerate() {
            let (model, costs) = (game.models[k], &game.costs[k]);
            let (mut gain, mut profit) = (Form::new(), Form::new());
            for (&slot, way) in items[own].iter().zip(ways) {
                model.obey(&mut program, slot, way[place].1, costs);
                gain.extend(model.gain(slot, way[place].1, costs));
                profit.extend(model.profit(slot, way[place].1));
            }
            game.charge(&mut program, k, profit);
            for other in (0..items.len()).filter(|&other| other != own) {
                game.forbid_envy(&mut program, k, &gain, &items[other]);
            }
        }
    }
    program
}
