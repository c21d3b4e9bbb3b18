//! The other items of a menu of lotteries, as rows on the costs at which the agent picks one.

use crate::approximate::RealSpace;
use crate::numbers::{exponent_of, real};
use crate::program::{Inequality, Linear, Source};
use crate::search::Side;
use papu_model::certificate::step::Name;
use papu_model::tolerance::PROOF_TIE;
use papu_verify::{Costs, Facts, Offer};

pub struct Rivals<'s> {
    space: &'s RealSpace,
    /// The draws of each item, as their chances over a power of ten and their pays.
    items: Vec<Vec<(f64, Vec<f64>)>>,
    exponent: i32,
    rewards: Vec<f64>,
}

impl<'s> Rivals<'s> {
    pub fn new(facts: &Facts, offer: &Offer, space: &'s RealSpace) -> Self {
        let exponent = exponent_of(&offer.total.clone().into());
        let item = |draws: &Vec<(_, Vec<_>)>| {
            draws.iter().map(|(chance, pays)| (real(chance, exponent), space.reals(pays))).collect()
        };
        // Under a margin, the checker has no rows on items.
        let items = offer.items.iter().filter(|_| facts.margin.is_zero()).map(item).collect();
        Self { space, items, exponent, rewards: space.reals(&facts.rewards) }
    }

    /// What the agent and the principal get from an item, if these actions are taken under it.
    fn payoffs(&self, item: usize, actions: &[usize], appeals: &[f64]) -> (f64, f64) {
        let (mut utility, mut profit) = (0.0, 0.0);
        for ((chance, pays), &a) in self.items[item].iter().zip(actions) {
            utility += chance * (pays[a] + appeals[a]);
            profit += chance * (self.rewards[a] - pays[a]);
        }
        (utility, profit)
    }

    fn respond(&self, pays: &[f64], appeals: &[f64]) -> usize {
        let most =
            pays.iter().zip(appeals).map(|(pay, appeal)| pay + appeal).fold(f64::MIN, f64::max);
        let tied = (0..pays.len()).filter(|&a| pays[a] + appeals[a] >= most - PROOF_TIE);
        tied.max_by(|&a, &b| (self.rewards[a] - pays[a]).total_cmp(&(self.rewards[b] - pays[b])))
            .unwrap_or(0)
    }
}

impl<'a> Side<Costs<'a>> for Rivals<'_> {
    fn rival(&self, case: &Costs<'a>, appeals: &[f64], clearance: f64) -> Option<Inequality> {
        let (_, _, item) = case.shortfall.choice.filter(|_| self.items.len() > 1)?;
        let own = (0..self.items[item].len()).map(|d| case.cell.settled(d));
        let own = own.collect::<Option<Vec<_>>>()?;
        let (utility, profit) = self.payoffs(item, &own, appeals);
        let lead = |other: usize| {
            let actions =
                Vec::from_iter(self.items[other].iter().map(|draw| self.respond(&draw.1, appeals)));
            let (offered, earned) = self.payoffs(other, &actions, appeals);
            let strict = earned > profit + PROOF_TIE;
            (offered - utility + if strict { clearance } else { 0.0 }, other, actions, strict)
        };
        let leads = (0..self.items.len()).map(lead).filter(|lead| lead.0 > 2.0 * PROOF_TIE);
        let (_, other, actions, strict) = leads.max_by(|one, other| one.0.total_cmp(&other.0))?;
        let mut left = Linear::default();
        for (sign, item, actions) in [(1.0, item, &own), (-1.0, other, &actions)] {
            for ((chance, pays), &a) in self.items[item].iter().zip(actions) {
                left.constant += sign * chance * pays[a];
                left.add_appeal(self.space, sign * chance, a);
            }
        }
        let source = Source::Named(Name::Rival(other, actions), self.exponent);
        Some(Inequality { source, left, strict })
    }
}
