//! The result's contract in whole numbers, and what it earns at given costs.

use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::facts::{Facts, common_denominator, decimals, over};
use papu_model::certificate::step::{Checked, ensure};
use papu_model::decimal::exact;
use papu_model::{Class, Contract, Family, Problem};

/// A draw's chance, as a count of the offer's `total`, and its stacked pays.
pub type Draw = (IBig, Vec<IBig>);

pub struct Offer {
    /// The draws of each item. A menu without lotteries is one draw, of the most that any item
    /// pays each action, since the agent chooses among those alone.
    pub items: Vec<Vec<Draw>>,
    pub total: UBig,
}

impl Offer {
    /// Checks that a contract obeys the rules.
    pub fn new(facts: &Facts, contract: &Contract) -> Checked<Self> {
        facts.check_size(contract.draws().count() * facts.rewards.len())?;
        let chances = Vec::from_iter(contract.draws().map(|draw| exact(draw.probability)));
        let (total, mut items) = (common_denominator(&chances), Vec::<Vec<Draw>>::new());
        for item in &contract.menu {
            let mut draws = Vec::new();
            for draw in item.draws.iter().filter(|draw| draw.probability > 0.0) {
                let payments = decimals(&draw.payments);
                facts.check_payments(&payments)?;
                let pays = facts.expected(&facts.numerators(&payments)?);
                draws.push((over(&exact(draw.probability), &total), pays));
            }
            let is_whole = draws.iter().map(|draw| &draw.0).sum::<IBig>() == total.clone().into();
            ensure!(is_whole, "a lottery's probabilities do not sum to exactly 1");
            items.push(draws);
        }
        if items.iter().all(|draws| draws.len() == 1) {
            let top = |a: usize| items.iter().map(|draws| draws[0].1[a].clone()).max();
            items = vec![vec![(IBig::ONE, (0..facts.rewards.len()).filter_map(top).collect())]];
        }
        Ok(Self { items, total })
    }

    /// What the principal earns from the agent whose actions start at `first` and have these costs.
    pub fn profit(&self, facts: &Facts, first: usize, costs: &[IBig]) -> RBig {
        let utility = |pays: &[IBig], a: usize| &pays[first + a] - &costs[a];
        let best =
            |pays: &[IBig]| (0..costs.len()).map(|a| utility(pays, a)).max().unwrap_or_default();
        let of_draw = |(chance, pays): &Draw| {
            let utilities = Vec::from_iter((0..costs.len()).map(|a| utility(pays, a)));
            let earned = |a: usize| &facts.rewards[first + a] - &pays[first + a];
            chance * choose(&utilities, earned, &facts.margin)
        };
        let of_item =
            |draws: &Vec<Draw>| draws.iter().map(|(chance, pays)| chance * best(pays)).sum();
        let utilities = Vec::from_iter(self.items.iter().map(of_item));
        let earned = |item: usize| self.items[item].iter().map(of_draw).sum();
        let profit = choose(&utilities, earned, &(&facts.margin * &self.total));
        RBig::from_parts(profit, self.total.clone())
    }
}

/// The profit of the choice that is made: with no margin the best for the principal of those that
/// tie, and else the worst of those that are less than the margin below the best.
fn choose(utilities: &[IBig], profit: impl Fn(usize) -> IBig, margin: &IBig) -> IBig {
    let least = utilities.iter().max().cloned().unwrap_or_default() - margin;
    let all = 0..utilities.len();
    let earned = match margin.is_zero() {
        true => all.filter(|&i| utilities[i] == least).map(profit).max(),
        false => all.filter(|&i| utilities[i] > least).map(profit).min(),
    };
    earned.unwrap_or_default()
}

/// Checks that a contract that obeys the rules is in a family. Returns the family that the other
/// bound must hold for: a threshold above rounded floors is only sure to be one payment vector.
pub fn check_family(
    problem: &Problem,
    contract: &Contract,
    family: Family,
    round: Option<f64>,
) -> Checked<Family> {
    let (size, mut floors) = (Family::of(contract), decimals(problem.least_payments()));
    if let Some(step) = round {
        let is_whole = |&payment: &f64| (exact(payment) / exact(step)).is_int();
        let mut payments = contract.draws().flat_map(|draw| &draw.payments);
        let is_rounded = step.is_finite() && step > 0.0 && payments.all(is_whole);
        ensure!(is_rounded, "a payment is not in whole steps");
        floors.iter_mut().for_each(|floor| *floor = (&*floor / exact(step)).ceil() * exact(step));
    }
    ensure!(size.items <= family.items, "the contract has more items than its class allows");
    ensure!(size.draws <= family.draws, "the contract has more draws than its class allows");
    let payments = contract.payments().unwrap_or_default();
    let is_member = match family.class {
        Class::Threshold => {
            let place = (0..payments.len()).find(|&w| exact(payments[w]) != floors[w]);
            payments[place.unwrap_or(payments.len())..].windows(2).all(|pair| pair[0] == pair[1])
        }
        Class::Linear => is_linear(payments, problem.least_payments(), &problem.face_values()),
        _ => true,
    };
    ensure!(is_member, "the contract is not in the class {}", family.class);
    let is_raised =
        family.class == Class::Threshold && floors != decimals(problem.least_payments());
    Ok(if is_raised { Class::Deterministic.into() } else { family })
}

/// Whether some share from 0 to 1 gives each payment, or an amount that no double holds and that is
/// next to it.
fn is_linear(payments: &[f64], floors: &[f64], rewards: &[f64]) -> bool {
    let share = |w: usize, paid: f64| (exact(paid) - exact(floors[w])) / exact(rewards[w]);
    let (paid, unpaid): (Vec<_>, Vec<_>) = (0..payments.len()).partition(|&w| rewards[w] > 0.0);
    let least = paid.iter().map(|&w| share(w, payments[w].next_down())).max();
    let most = paid.iter().map(|&w| share(w, payments[w].next_up())).min();
    let has_share = least.zip(most).is_none_or(|(least, most)| least < most.min(RBig::ONE));
    has_share && unpaid.iter().all(|&w| payments[w] == floors[w])
}
