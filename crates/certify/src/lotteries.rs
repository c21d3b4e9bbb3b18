//! Refutes offers with lotteries by a dual solution: a weight on each scenario's profit, and one on
//! each way in which it might envy another's item. That gives a lemma for each item, and in their
//! sum the utilities cancel.

use std::collections::BTreeMap;

use dashu_int::IBig;

use crate::approximate::RealSetting;
use crate::lemma::{Lemma, Terms};
use crate::numbers::{ALL_DIGITS, exponent_of, real, whole};
use crate::writer::{Attempt, Stuck, Writer};
use papu_model::certificate::step::{Name, Step, Sum, Variable};
use papu_solve::run::map_each;
use papu_solve::solve::request::Envy;
use papu_verify::{Case, Offers, Row};

/// The weights are made whole numbers whose sum has this many digits.
const TOTAL_DIGITS: i32 = 20;
/// With more lemmas than this, they are proved in parallel.
const WORTH_THREADS: usize = 8;

/// Multipliers in floating point. The weights sum to 1.
pub struct Dual<'d> {
    pub weights: &'d [f64],
    pub envy: &'d [Envy],
    /// The share that is mixed in of a dual solution without envy. A lemma must then fall as its
    /// payments rise without end, whatever rounding did.
    pub caution: f64,
}

impl Dual<'_> {
    /// A sum of the needs or of the goal, and the weight that it gives each scenario's profit.
    fn profits(&self, offers: &Offers) -> (Sum, Vec<IBig>) {
        let count = self.weights.len();
        let Some(goal) = &offers.goal else {
            let caution = if self.envy.is_empty() { 0.0 } else { self.caution };
            let mixed = |weight: &f64| (1.0 - caution) * weight.max(0.0) + caution / count as f64;
            let rounded = |weight| whole(mixed(weight), TOTAL_DIGITS, ALL_DIGITS);
            let weights = Vec::from_iter(self.weights.iter().map(rounded));
            let needs =
                weights.iter().cloned().zip((0..).map(Name::Need)).filter(|row| !row.0.is_zero());
            return (Sum { rows: needs.collect(), ..Sum::default() }, weights);
        };
        let digits = TOTAL_DIGITS - exponent_of(&goal.terms.values().sum());
        let times = whole(1.0, if self.envy.is_empty() { 0 } else { digits.max(0) }, 1);
        let weight =
            |k: usize| goal.terms.get(&Variable::Gain(k)).map_or(IBig::ZERO, |own| own * &times);
        let weights = (0..count).map(weight).collect();
        (Sum { rows: vec![(times, Name::Goal)], ..Sum::default() }, weights)
    }

    /// For each leader, the terms of its item's lemma.
    fn terms(&self, offers: &Offers, weights: &[IBig]) -> BTreeMap<usize, Terms> {
        let total: IBig = weights.iter().sum();
        let (exponent, mut rows) = (exponent_of(&total), BTreeMap::<usize, Row>::new());
        for (k, weight) in weights.iter().enumerate().filter(|one| !one.1.is_zero()) {
            rows.entry(offers.leader(k)).or_default().put(weight.clone(), Variable::Gain(k));
        }
        let share = (1.0 - self.caution) * real(&total, exponent);
        for &Envy { owner, rival, weight } in self.envy.iter().filter(|envy| envy.weight > 0.0) {
            let weight = whole(share * weight, exponent, ALL_DIGITS);
            let (owners, rivals) = (offers.leader(owner), offers.leader(rival));
            if rows.contains_key(&owners) && rows.contains_key(&rivals) {
                rows.entry(owners).or_default().put(-&weight, Variable::Utility(rival));
                rows.entry(rivals).or_default().put(weight, Variable::Utility(rival));
            }
        }
        let terms = |row: Row| {
            let terms = row.terms.into_iter().map(|(variable, weight)| (weight, variable));
            terms.filter(|term| !term.0.is_zero()).collect()
        };
        rows.into_iter().map(|(leader, row)| (leader, terms(row))).collect()
    }

    /// Refutes a case, if these multipliers can. Where they `explore`, the appeals that stand in
    /// their way are added to that list.
    pub fn refute(
        &self,
        writer: &mut Writer,
        (offers, approx): (&Offers, &RealSetting),
        mut explore: Option<&mut Vec<Vec<f64>>>,
    ) -> Attempt {
        let (mut sum, weights) = self.profits(offers);
        let mut needed = Row::default();
        for (multiplier, name) in &sum.rows {
            needed.add(multiplier, &offers.row(name)?);
        }
        let items = Vec::from_iter(self.terms(offers, &weights));
        // One lemma must give the whole bound. Several share it out as they can.
        let bound = (offers.assumption.family.items == 1 && explore.is_none())
            .then(|| -&needed.constant - 1);
        let (is_long, parent) = (items.len() > WORTH_THREADS, &*writer);
        let proved = map_each(items, is_long, |(leader, terms)| {
            let (claim, mut points) = ((leader, terms, bound.clone()), Vec::new());
            (Lemma::prove(parent.part(), (offers, approx), claim, &mut points), points)
        });
        let mut lemmas = Vec::new();
        for (lemma, mut points) in proved {
            explore.iter_mut().for_each(|all| all.append(&mut points));
            lemmas.push(lemma);
        }
        let lemmas = lemmas.into_iter().collect::<Attempt<Vec<_>>>()?;
        if lemmas.iter().map(|lemma| &lemma.most).sum::<IBig>() + needed.constant >= IBig::ZERO {
            return Err(Stuck::Tight);
        }
        let mut offers = offers.clone();
        for lemma in lemmas {
            sum.rows.push((IBig::ONE, lemma.state(writer, &mut offers)?));
        }
        writer.take(&mut offers, &Step::Refute(sum)).map(drop)
    }
}
