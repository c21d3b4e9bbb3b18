//! The terms: floors, caps and tiers, for all outcomes, for each, and with a judge for each case.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::payments::{slot_count, slot_of};
use super::{Draft, check_length, read, text, unless_zero};
use crate::cli::ui::fault::{Checked, Fault};
use crate::{Class, Outcome, PerOutcome, Problem, Terms};
use papu_model::diagnostic::{Diagnostic, key};
use papu_model::io::editing::typed;
use papu_model::io::filled;
use papu_model::io::wording::{number_text, quoted};
use papu_model::say;

/// An empty floor or cap leaves that of all outcomes. Outcomes with the same tier pay alike.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct OutcomeTerms {
    floor: String,
    cap: String,
    tier: String,
}

/// The terms that were typed for one outcome or case.
#[derive(Clone)]
struct Own {
    floor: Option<f64>,
    cap: Option<f64>,
    tier: Option<String>,
}

/// The names of the terms' controls begin with `prefix`.
fn parsed(all: &[OutcomeTerms], prefix: &str) -> Checked<Vec<Own>> {
    let own = |(w, own): (usize, &OutcomeTerms)| {
        Ok(Own {
            floor: read(&own.floor, typed::amount, &format!("{prefix}floor-{w}"))?,
            cap: read(&own.cap, typed::amount, &format!("{prefix}cap-{w}"))?,
            tier: filled(&own.tier).map(str::to_lowercase),
        })
    };
    all.iter().enumerate().map(own).collect()
}

impl Draft {
    pub(super) fn take_rules(&mut self, problem: &Problem) {
        let (named, rules) = problem.every_case();
        let tiers = tiers(&named, &rules.same_pay);
        let mut all = Vec::from_iter(tiers.map(|tier| OutcomeTerms { tier, ..<_>::default() }));
        self.set("monotone", if rules.monotone { "on" } else { "" });
        match &rules.min_payment {
            PerOutcome::All(floor) => self.set("min-payment", unless_zero(*floor)),
            PerOutcome::Each(floors) => {
                all.iter_mut().zip(floors).for_each(|(own, &floor)| own.floor = unless_zero(floor));
            }
        }
        match &rules.max_payment {
            PerOutcome::All(cap) => self.set("max-payment", text(*cap)),
            PerOutcome::Each(caps) => {
                all.iter_mut().zip(caps).for_each(|(own, &cap)| own.cap = text(cap));
            }
        }
        let Some((judge, judging)) = self.judge.as_mut().zip(problem.judging()) else {
            return self.terms = all;
        };
        self.terms = vec![OutcomeTerms::default(); problem.outcomes().len()];
        judge.terms = vec![OutcomeTerms::default(); all.len()];
        for (&case, own) in judging.cases.every.iter().zip(all) {
            judge.terms[slot_of(problem, case)] = own;
        }
    }

    /// Those of each outcome or of every case. What a case lacks, it takes from the outcome that it
    /// stands for.
    fn own_terms(&self, problem: &Problem) -> Checked<Vec<Own>> {
        check_length(&self.terms, problem.outcomes().len(), "terms")?;
        let outcomes = parsed(&self.terms, "")?;
        let Some((judge, judging)) = self.judge.as_ref().zip(problem.judging()) else {
            return Ok(outcomes);
        };
        check_length(&judge.terms, slot_count(problem), "terms of the cases")?;
        let cases = parsed(&judge.terms, "case-")?;
        let of_case = judging.cases.every.iter().map(|&case| {
            let own = cases[slot_of(problem, case)].clone();
            let Own { floor, cap, tier } = outcomes[judging.outcome_of(case)].clone();
            Own { floor: own.floor.or(floor), cap: own.cap.or(cap), tier: own.tier.or(tier) }
        });
        Ok(of_case.collect())
    }

    pub(super) fn with_rules(&self, problem: Problem) -> Checked<Problem> {
        let floor = self.fields.amount("min-payment")?.unwrap_or_default();
        let (cap, all) = (self.fields.amount("max-payment")?, self.own_terms(&problem)?);
        let (named, mut tiers) =
            (problem.every_case().0.into_owned(), BTreeMap::<_, Vec<_>>::new());
        for (own, outcome) in all.iter().zip(&named) {
            own.tier.iter().for_each(|tier| tiers.entry(tier).or_default().push(&outcome.name));
        }
        let terms = Terms::default()
            .with_min_payment(Vec::from_iter(all.iter().map(|own| own.floor.unwrap_or(floor))))
            .with_max_payment(Vec::from_iter(all.iter().map(|own| own.cap.or(cap))))
            .with_monotone(self.field("monotone").is_some());
        let shared = tiers.into_values().filter(|names| names.len() > 1);
        let problem = problem.under_every_case(shared.fold(terms, Terms::with_same_pay));
        problem.map_err(|fault| Fault::at_field(fault, "terms"))
    }

    /// Terms that may not do what the user thinks.
    pub fn doubts(&self, problem: &Problem) -> Checked<Vec<Diagnostic>> {
        let (floor, cap) = (self.fields.amount("min-payment")?, self.fields.amount("max-payment")?);
        let mut doubts = Vec::new();
        for (own, outcome) in self.own_terms(problem)?.iter().zip(&*problem.every_case().0) {
            let passes = |limit, word, (own, all): (f64, f64)| {
                let (name, own, all) = (quoted(&outcome.name), number_text(own), number_text(all));
                say!(
                    "{name} may pay as {word} as {own}: its own term wins over the {all} in {}",
                    key(limit)
                )
            };
            let (floors, caps) = (own.floor.zip(floor), own.cap.zip(cap));
            doubts.extend(
                floors.filter(|(own, all)| own < all).map(|f| passes("min-payment", "little", f)),
            );
            doubts.extend(
                caps.filter(|(own, all)| own > all).map(|c| passes("max-payment", "much", c)),
            );
        }
        let goes_by_order =
            problem.terms().monotone || self.field("class") == Some(Class::Threshold.name());
        let fall = problem.outcomes().windows(2).find(|pair| pair[1].reward < pair[0].reward);
        if let Some([earlier, later]) = fall.filter(|_| goes_by_order) {
            let (earlier, later) = (quoted(&earlier.name), quoted(&later.name));
            doubts.push(say!(
                "{later} is worth less than {earlier}, but it comes later and so must pay at least \
                 as much; the arrows above an outcome move it"
            ));
        }
        Ok(doubts)
    }
}

/// A label for each outcome, the same for those that must pay alike. Groups that overlap are one.
fn tiers(outcomes: &[Outcome], groups: &[Vec<String>]) -> impl Iterator<Item = String> {
    let mut tiers = vec![None; outcomes.len()];
    for (number, group) in (1..).zip(groups) {
        let is_member = |w: &usize| group.contains(&outcomes[*w].name);
        let joined = Vec::from_iter((0..tiers.len()).filter(is_member).filter_map(|w| tiers[w]));
        for (w, tier) in tiers.iter_mut().enumerate() {
            if is_member(&w) || tier.is_some_and(|tier: usize| joined.contains(&tier)) {
                *tier = Some(number);
            }
        }
    }
    tiers.into_iter().map(|tier| tier.map(|number| number.to_string()).unwrap_or_default())
}
