//! A menu of lotteries as points of the space, and what each scenario does with it.

use crate::program::PaymentSpace;
use crate::solve::task::Task;
use crate::{Contract, Draw, Lottery};
use papu_lp::vector::greater;
use papu_model::tolerance::SEARCH_TIE;

/// A draw: its chance, which may be 0, and its point.
pub(super) type Part = (f64, Vec<f64>);

/// The draws of each item.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Mix(pub Vec<Vec<Part>>);

/// What the scenarios do with a mix.
pub(super) struct Responses {
    /// The stacked pays under every draw, the items' one after another.
    pub pays: Vec<Vec<f64>>,
    /// For each scenario, the item that it picks and its loss.
    pub picks: Vec<(usize, f64)>,
    /// The mix's loss.
    pub loss: f64,
}

impl Mix {
    pub fn of(space: &PaymentSpace, contract: &Contract) -> Self {
        let part = |draw: &Draw| (draw.probability, space.point(&draw.payments));
        Self(contract.menu.iter().map(|item| item.draws.iter().map(part).collect()).collect())
    }

    pub fn contract(&self, space: &PaymentSpace) -> Contract {
        let item = |parts: &Vec<Part>| {
            let drawn = parts.iter().filter(|part| part.0 > 0.0);
            Lottery::new(drawn.map(|part| Draw::new(part.0, space.payments(&part.1))).collect())
        };
        Contract::new(self.0.iter().map(item).collect())
    }

    /// How many draws each item has.
    pub fn shape(&self) -> Vec<usize> {
        self.0.iter().map(Vec::len).collect()
    }

    pub fn responses(&self, task: &Task) -> Responses {
        let pays = Vec::from_iter(self.0.iter().flatten().map(|part| task.pay.pays(&part.1)));
        let mut payoffs = Vec::with_capacity(self.0.len());
        let pick = |k: usize| {
            let mut each = pays.iter();
            payoffs.clear();
            payoffs.extend(self.0.iter().map(|parts| {
                let drawn = parts.iter().zip(&mut each).filter(|pair| pair.0.0 > 0.0);
                drawn.fold((0.0, 0.0), |(utility, profit), ((chance, _), pays)| {
                    let one = task.respond(k, pays).1;
                    (utility + chance * one.utility, profit + chance * one.profit)
                })
            }));
            let most = payoffs.iter().fold(f64::MIN, |most, pair| greater(pair.0, most));
            let tied = payoffs.iter().enumerate().filter(|(_, pair)| pair.0 >= most - SEARCH_TIE);
            let losses = tied.map(|(item, pair)| (item, task.loss(k).of(pair.1)));
            losses.min_by(|one, other| one.1.total_cmp(&other.1)).unwrap_or((0, f64::INFINITY))
        };
        let picks = Vec::from_iter((0..task.scenarios.len()).map(pick));
        let loss = task.scenarios.join(picks.iter().map(|pick| pick.1));
        Responses { pays, picks, loss }
    }

    /// This mix with exactly so many items and draws, if it has no more. Further items are copies,
    /// and further draws have no chance.
    pub fn padded(mut self, items: usize, draws: usize) -> Self {
        let copies = self.0.iter().cycle().take(items.saturating_sub(self.0.len())).cloned();
        self.0.extend(Vec::from_iter(copies));
        for parts in &mut self.0 {
            parts.resize(draws.max(parts.len()), (0.0, vec![0.0; parts[0].1.len()]));
        }
        self
    }
}
