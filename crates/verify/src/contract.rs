//! What must be refuted for the bound on the result's contract.

use dashu_int::IBig;
use dashu_ratio::RBig;

use super::cell::{Chooser, Setting};
use super::costs::Shortfall;
use super::facts::{Facts, Space, decimals};
use super::offer::Offer;
use super::row::Row;
use super::set::Set;
use papu_model::certificate::reader::fractions;
use papu_model::certificate::step::{Checked, Variable, ensure};
use papu_model::decimal::exact;
use papu_model::{FiniteCosts, Objective};

/// That a contract's value is no worse than a level.
pub struct ContractBound<'a> {
    pub facts: &'a Facts<'a>,
    /// Every allowed payment vector.
    pub payments: &'a Space,
    pub offer: &'a Offer,
    pub objective: Objective,
    pub level: RBig,
    /// For a ratio below 0, the payments that bound `OPT` from below.
    pub purchases: &'a [String],
}

impl<'a> ContractBound<'a> {
    fn purchase(&self, place: usize) -> Checked<Option<Vec<RBig>>> {
        let count = self.facts.problem.outcomes().len();
        self.purchases.get(place).map(|text| fractions(text, count)).transpose()
    }

    /// The costs of a listed scenario, and what the contract earns there.
    pub fn replay(&self, list: &FiniteCosts, k: usize) -> Checked<(Vec<IBig>, RBig)> {
        let costs = self.facts.full_costs(&decimals(&list.scenarios[k]))?;
        let profit = self.offer.profit(self.facts, self.facts.first(k), &costs);
        Ok((costs, profit))
    }

    /// The expected profit, as a count.
    pub fn expected_profit(&self, list: &FiniteCosts) -> Checked<RBig> {
        let (mut sum, mut total) = (RBig::ZERO, RBig::ZERO);
        for k in 0..list.scenarios.len() {
            let weight = list.weights.as_ref().map_or(RBig::ONE, |weights| exact(weights[k]));
            sum += self.replay(list, k)?.1 * &weight;
            total += weight;
        }
        Ok(sum / total)
    }

    /// Checks a listed scenario. Returns that `OPT` is too high there, if that is left to refute.
    pub fn in_scenario(&self, list: &FiniteCosts, k: usize) -> Checked<Option<Shortfall<'a>>> {
        let (facts, level, first) = (self.facts, &self.level, self.facts.first(k));
        let (costs, profit) = self.replay(list, k)?;
        let most = match self.objective {
            Objective::Regret => profit + facts.counted(level),
            Objective::Ratio if *level > RBig::ZERO => profit / level,
            objective => {
                let least = match (objective, self.purchase(k)?) {
                    (Objective::Ratio, Some(paid)) => {
                        level * facts.earned_by(&paid, first, &costs)?
                    }
                    (Objective::Ratio, None) => RBig::ZERO,
                    _ => facts.counted(level),
                };
                ensure!(profit >= least, "the contract earns too little");
                return Ok(None);
            }
        };
        Ok(Some(Shortfall::at_known_costs(facts, self.payments, (first, &costs), &most)))
    }

    /// That the agent picks this item at some costs of a set, and the principal earns too little.
    pub fn in_set(&self, set: &'a Set, item: usize) -> Checked<Shortfall<'a>> {
        let Self { facts, payments, offer, level, .. } = self;
        let chooser = |pays: &[IBig], reach: IBig| Chooser {
            first: 0,
            offsets: pays.to_vec(),
            heights: pays.iter().zip(&facts.rewards).map(|(pay, reward)| pay - reward).collect(),
            reach,
        };
        let (draws, total) = (&offer.items[item], IBig::from(offer.total.clone()));
        let mut choosers =
            Vec::from_iter(draws.iter().map(|d| chooser(&d.1, facts.margin.clone())));
        // The goal is that `weight × OPT + constant − scale × profit` is above 0.
        let (mut weight, constant, scale) = match self.objective {
            Objective::Regret => (IBig::ONE, -facts.amount(level)?, IBig::ONE),
            Objective::WorstCase => (IBig::ZERO, facts.amount(level)?, IBig::ONE),
            Objective::Ratio => {
                (level.numerator().clone(), IBig::ZERO, level.denominator().clone().into())
            }
            _ => return Err("an expected profit needs a finite set".into()),
        };
        weight *= &total;
        let gains = draws.iter().enumerate().map(|(d, draw)| (&draw.0 * &scale, Variable::Gain(d)));
        let mut goal = Row { strict: true, ..Row::new(constant * total, gains) };
        if let Some(paid) = self.purchase(0)?.filter(|_| weight < IBig::ZERO) {
            facts.check_payments(&paid)?;
            goal.put(-&weight, Variable::Gain(choosers.len()));
            choosers.push(chooser(&facts.expected(&facts.numerators(&paid)?), IBig::ZERO));
        }
        let setting = Setting::new(false, facts.actions, choosers, set.space(facts)?);
        let (weight, choice) = (weight.max(IBig::ZERO), Some((set, *offer, item)));
        let ideals = (0..facts.actions).filter(|_| !weight.is_zero()).collect();
        Ok(Shortfall { facts, payments, first: 0, setting, goal, weight, ideals, choice })
    }
}
