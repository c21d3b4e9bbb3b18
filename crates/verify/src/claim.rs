//! What a result claims, and which proofs that takes.

use dashu_ratio::RBig;

use super::case::refute;
use super::class::{Known, assume, plain_bound, spaces};
use super::contract::ContractBound;
use super::costs::{Costs, Shortfall};
use super::facts::Facts;
use super::offer::{Offer, check_family};
use super::offers::Offers;
use super::set::Set;
use papu_model::certificate::reader::{Reader, excerpt, whole};
use papu_model::certificate::step::{Checked, ensure};
use papu_model::certificate::{Certificate, ClassProof, ContractProof, FORMAT, Scenario};
use papu_model::decimal::exact;
use papu_model::{Contract, Family, LEAST_RATIO, Objective, Problem, limits};

/// A result's bounds, each as its lower and its upper end, and what they are about.
pub struct Claim<'a> {
    pub problem: &'a Problem,
    pub contract: &'a Contract,
    pub family: Family,
    pub objective: Objective,
    pub value: (f64, f64),
    pub regret: (f64, f64),
    /// Asked now and then whether to give up.
    pub stop: &'a dyn Fn() -> bool,
}

/// Whether one value is no better than another.
fn is_no_better(objective: Objective, one: f64, other: f64) -> bool {
    if objective.is_maximized() { one <= other } else { one >= other }
}

/// Runs a proof on its steps, which it must use up. Returns how many they are.
fn read(steps: &str, prove: impl FnOnce(&mut Reader) -> Checked<()>) -> Checked<usize> {
    let mut reader = Reader::new(steps);
    prove(&mut reader)?;
    ensure!(reader.is_done(), "it goes on past step {}, where it is complete", reader.count);
    Ok(reader.count)
}

/// Says at which step a refutation failed.
fn at_step(outcome: Checked<()>, steps: &Reader) -> Checked<()> {
    outcome.map_err(|why| format!("step {}, {}: {why}", steps.count, excerpt(steps.last)))
}

impl Claim<'_> {
    /// Checks every bound. Returns the number of steps, or else the first thing that fails.
    pub fn check(&self, certificate: &Certificate) -> Checked<usize> {
        let Certificate { format, round, class, contract, regret, .. } = certificate;
        ensure!(format == FORMAT, "the certificate's format is {}, not {FORMAT}", excerpt(format));
        let texts = contract.iter().chain(regret).map(|proof| &proof.steps);
        let bytes: usize = texts.chain(class.iter().map(|one| &one.steps)).map(String::len).sum();
        let most = limits::PROOF_BYTES;
        ensure!(bytes <= most, "the steps have {bytes} bytes, and the limit is {most}");
        let (objective, (lower, upper)) = (self.objective, self.value);
        let (of_class, of_contract) = match objective {
            Objective::Regret => (lower.max(self.regret.0), upper.min(self.regret.1)),
            _ => (upper, lower),
        };
        self.contract.check(self.problem).map_err(|error| error.to_string())?;
        let family = check_family(self.problem, self.contract, self.family, *round)?;
        let within = |what: &'static str| move |why: String| format!("the proof of {what}: {why}");
        let mut steps = self
            .check_contract(objective, of_contract, contract.as_ref())
            .map_err(within("the contract's value"))?;
        if objective.is_maximized() {
            ensure!(self.regret.0 <= 0.0, "nothing proves that the class has a regret above 0");
            steps += self
                .check_contract(Objective::Regret, self.regret.1, regret.as_ref())
                .map_err(within("the contract's regret"))?;
        }
        let class = self.check_class(family, of_class, class.as_ref());
        steps += class.map_err(within("the bound on the class"))?;
        // Both proofs can hold of a set that has no point at all.
        let is_ordered = lower <= upper && self.regret.0 <= self.regret.1;
        ensure!(is_ordered, "a lower bound of the result is above its upper bound");
        Ok(steps)
    }

    fn check_contract(
        &self,
        objective: Objective,
        claimed: f64,
        proof: Option<&ContractProof>,
    ) -> Checked<usize> {
        let Some(ContractProof { level, denominator, payments: purchases, steps }) = proof else {
            let is_empty = objective == Objective::Ratio && claimed == f64::NEG_INFINITY;
            return is_empty.then_some(0).ok_or_else(|| "it is missing".into());
        };
        let is_enough = level.is_finite() && is_no_better(objective, claimed, *level);
        ensure!(is_enough, "it is for {level}, but the result claims {claimed}");
        ensure!(objective != Objective::Ratio || *level <= 1.0, "no ratio is above 1");
        let facts = &Facts::new(self.problem, whole(denominator, &mut 0)?)?;
        let (payments, offer) = (&facts.all_payments()?, &Offer::new(facts, self.contract)?);
        let level = exact(*level);
        let bound = ContractBound { facts, payments, offer, objective, level, purchases };
        let costs = self.problem.costs();
        read(steps, |steps| {
            let mut run =
                |one: Shortfall| at_step(refute(Costs::new(&one), steps, self.stop), steps);
            match (Set::of(costs)?, costs.listed()) {
                (Some(set), _) => {
                    (0..offer.items.len()).try_for_each(|i| run(bound.in_set(&set, i)?))
                }
                (_, Some(list)) if objective == Objective::Expected => {
                    let is_reached = bound.expected_profit(list)? >= facts.counted(&bound.level);
                    is_reached.then_some(()).ok_or_else(|| "the contract earns too little".into())
                }
                (_, list) => {
                    let list = list.ok_or("there are no costs")?;
                    (0..list.scenarios.len()).try_for_each(|k| {
                        ensure!(!(self.stop)(), "the check was stopped");
                        let checked =
                            bound.in_scenario(list, k).and_then(|one| one.map_or(Ok(()), &mut run));
                        checked.map_err(|why| format!("{}: {why}", list.describe(k)))
                    })
                }
            }
        })
    }

    fn check_class(&self, own: Family, claimed: f64, proof: Option<&ClassProof>) -> Checked<usize> {
        let objective = self.objective;
        let Some(proof) = proof else {
            let plain = plain_bound(self.problem, objective)?;
            let side = if objective.is_maximized() { RBig::ONE } else { RBig::NEG_ONE };
            let is_plain = claimed.is_finite() && (exact(claimed) - plain) * side >= RBig::ZERO;
            ensure!(is_plain, "it is missing");
            return Ok(0);
        };
        // A result gives any ratio below the least as minus infinity.
        let is_none = objective == Objective::Ratio && claimed == f64::NEG_INFINITY;
        let needed = if is_none { LEAST_RATIO.next_down() } else { claimed };
        let level = proof.level;
        let is_enough = level.is_finite() && is_no_better(objective, level, needed);
        ensure!(is_enough, "it is for {level}, but the result claims {claimed}");
        let sized = Family::new(proof.class, proof.max_items, proof.max_draws);
        let family = Family { class: proof.class, ..sized };
        let is_sized = [proof.max_items, proof.max_draws].iter().all(|most| *most != Some(0));
        ensure!(is_sized && family.contains(own), "it is for a narrower class than the result");
        let facts = &Facts::new(self.problem, whole(&proof.denominator, &mut 0)?)?;
        let (set, payments) = (Set::of(self.problem.costs())?, facts.all_payments()?);
        let scenarios = self.scenarios(facts, set.as_ref(), proof)?;
        read(&proof.steps, |steps| {
            for Known { first, costs, most, .. } in &scenarios {
                let Some(most) = most else { continue };
                let above = Shortfall::at_known_costs(facts, &payments, (*first, costs), most);
                at_step(refute(Costs::new(&above), steps, self.stop), steps)?;
            }
            if proof.vanishing {
                return self.check_vanishing(&scenarios, level, set.is_some());
            }
            spaces(facts, family.class)?.into_iter().try_for_each(|space| {
                let assumed =
                    assume(facts, (family, space), &scenarios, (objective, &exact(level)))?;
                at_step(refute(Offers::new(&assumed), steps, self.stop), steps)
            })
        })
    }

    fn scenarios(
        &self,
        facts: &Facts,
        set: Option<&Set>,
        proof: &ClassProof,
    ) -> Checked<Vec<Known>> {
        let mut listed = proof.scenarios.clone();
        if self.objective == Objective::Expected {
            ensure!(listed.is_empty(), "an expected profit lists no scenarios");
            let count = self.problem.costs().listed().map_or(0, |list| list.scenarios.len());
            listed.extend((0..count).map(|k| Scenario { index: Some(k), ..Scenario::default() }));
        }
        let most = limits::SCENARIOS.min(limits::COSTS / self.problem.actions().len());
        ensure!(listed.len() <= most, "it has {} scenarios, and the limit is {most}", listed.len());
        facts.check_size(listed.len() * facts.actions)?;
        let known = |(k, one): (usize, &Scenario)| {
            ensure!(!(self.stop)(), "the check was stopped");
            Known::new(facts, set, one).map_err(|why| format!("its scenario {k}: {why}"))
        };
        listed.iter().enumerate().map(known).collect()
    }

    /// On the way from costs where a continuous `OPT` is above 0 to costs where it is 0, it falls
    /// below each of the finitely many profits that an offer can make. No offer earns more than
    /// `OPT`, so it earns nothing somewhere that `OPT` is above 0.
    fn check_vanishing(&self, scenarios: &[Known], level: f64, is_connected: bool) -> Checked<()> {
        let is_continuous = is_connected && self.problem.has_continuous_optimum();
        let is_plain = is_continuous && self.objective == Objective::Ratio && level >= 0.0;
        ensure!(is_plain, "only a ratio vanishes, and only where OPT is continuous");
        let earns = scenarios.iter().any(|one| one.least > RBig::ZERO);
        let is_barren = scenarios.iter().any(|one| one.most == Some(RBig::ZERO));
        ensure!(earns && is_barren, "OPT is not shown to be above 0 at one point and 0 at another");
        Ok(())
    }
}
