//! Judges and audits from their definition: written out by hand, simulated task by task, and drawn
//! from their counts.

use papu::{
    Action, Audit, Class, Confusion, Contract, CostSet, Deal, Distribution, Judge, Outcome,
    Problem, Settings, Solution, Status, Terms,
};
use rand::RngExt;
use rand::distr::Distribution as _;
use rand::distr::weighted::WeightedIndex;
use rand::seq::IndexedRandom;

use crate::draft::{seeded, times};
use crate::fault::{Checked, ensure};
use crate::loss::{self, Losses};
use crate::model::Model;
use crate::witness::Bound;
use crate::{Q, SLACK, assured, audit, best, deal, exact, float, region};

/// How many contracts near a solution's are tried against what it says is assured.
const RIVALS: usize = 40;

/// A true outcome, a verdict, and whether the task is audited.
#[derive(Clone, Copy)]
struct Event {
    outcome: usize,
    verdict: usize,
    is_audited: bool,
}

/// A problem that has a judge.
#[derive(Clone, Copy)]
pub struct Judged<'a>(pub &'a Problem);

/// The problem with a judge whose chances are in tenths, and with audits. Some actions get matrices
/// of their own. There is none if the judge tells nothing, or the rules then conflict.
pub fn random(problem: &Problem, rng: &mut impl RngExt) -> Option<Problem> {
    let (outcomes, count) = (problem.outcomes().len(), *[2, 2, 2, 3].choose(rng)?);
    let matrix = |rng: &mut dyn rand::Rng| {
        let row = |t: usize| {
            let mut tenths = vec![0.0; count];
            for _ in 0..10 {
                let right = t * count / outcomes;
                tenths[if rng.random_bool(0.5) { right } else { rng.random_range(0..count) }] +=
                    1.0;
            }
            tenths
        };
        Confusion::counts((0..outcomes).map(row).collect())
    };
    let mut judge = Judge::new((0..count).map(|v| format!("verdict {v}")), matrix(rng));
    for action in problem.actions() {
        if rng.random_bool(0.25) {
            judge = judge.with_action(&action.name, matrix(rng));
        }
    }
    let rates = Vec::from_iter((0..count).map(|_| *[0.0, 0.0, 0.1, 0.5, 1.0].choose(rng).unwrap()));
    let cost = times(problem.scale(), *[0.0, 0.05, 0.5].choose(rng)?);
    problem.clone().with_judge(judge).ok()?.with_audit(Audit::new(cost, rates)).ok()
}

impl Judged<'_> {
    fn judge(&self) -> &Judge {
        self.0.judge().unwrap()
    }

    fn rate(self, verdict: usize) -> f64 {
        self.0.audit().unwrap().rate.get(verdict)
    }

    /// An action's row of the judge for an outcome, as it was written.
    fn verdicts(self, action: usize, outcome: usize) -> Vec<f64> {
        let own =
            self.judge().own.get(&self.0.actions()[action].name).map(|own| &own.rows[outcome]);
        let own = own.filter(|row| row.iter().any(|&entry| entry > 0.0));
        own.unwrap_or(&self.judge().shared.rows[outcome]).clone()
    }

    /// The place of an event's case, by its name, unless that cannot occur.
    fn case(self, Event { outcome, verdict, is_audited }: Event) -> Option<usize> {
        let mut name = self.judge().verdicts[verdict].clone();
        if is_audited {
            name += &format!(" / {}", self.0.outcomes()[outcome].name);
        }
        self.0.cases().iter().position(|case| *case == name)
    }

    fn pairs(self) -> Vec<(usize, usize)> {
        let verdicts = self.judge().verdicts.len();
        (0..self.0.outcomes().len()).flat_map(|t| (0..verdicts).map(move |v| (t, v))).collect()
    }

    /// The events that can occur, in the order of their cases.
    fn events(self) -> Vec<Event> {
        let both = |(outcome, verdict)| {
            [false, true].map(|is_audited| Event { outcome, verdict, is_audited })
        };
        let mut all = Vec::from_iter(self.pairs().into_iter().flat_map(both));
        all.retain(|&event| self.chance(event) > 0.0);
        all.sort_by_key(|&event| self.case(event).expect("an event that can occur has a case"));
        all
    }

    /// The chance that a task with an event's verdict is audited, or is not, as the event says.
    fn chance(self, event: Event) -> f64 {
        let rate = self.rate(event.verdict);
        if event.is_audited { rate } else { float(&(Q::ONE - exact(rate))) }
    }

    fn reward(self, outcome: usize, audited: f64) -> f64 {
        let cost = exact(audited) * exact(self.0.audit().unwrap().cost);
        float(&(exact(self.0.outcomes()[outcome].reward) - cost))
    }

    /// The problem with other outcomes. Each has a reward, a true outcome, a verdict and a factor
    /// on their joint chance. It is exact if the judge's chances and the factors are in hundredths.
    fn with_outcomes(self, all: &[(f64, usize, usize, f64)]) -> Problem {
        let row = |action: usize, written: &[f64], scale: f64| {
            let chance = |&(_, t, v, factor): &(f64, usize, usize, f64)| {
                let verdicts = self.verdicts(action, t);
                let share = exact(verdicts[v]) / crate::sum(verdicts.iter().copied().map(exact));
                float(&(exact(written[t]) * share * exact(factor) * exact(scale)))
            };
            Vec::from_iter(all.iter().map(chance))
        };
        let action = |(a, own): (usize, &Action)| match &own.distribution {
            Distribution::Counts(counts) => Action::with_counts(&own.name, row(a, counts, 1e4)),
            other => Action::with_probabilities(&own.name, row(a, other.values(), 1.0)),
        };
        let mut costs = self.0.costs().clone();
        if let CostSet::Finite(set) = &mut costs {
            for (lists, scale) in [(&mut set.probabilities, 1.0), (&mut set.counts, 1e4)] {
                let rows =
                    lists.iter_mut().flatten().flatten().flat_map(|all| all.iter_mut().enumerate());
                rows.for_each(|(a, written)| *written = row(a, written, scale));
            }
        }
        let outcomes = all.iter().enumerate().map(|(w, one)| Outcome::new(w.to_string(), one.0));
        let actions = self.0.actions().iter().enumerate().map(action);
        let problem = Problem::new(outcomes.collect(), actions.collect(), costs).unwrap();
        let deal = self
            .0
            .deal()
            .invoice
            .map_or(Deal::default(), |tasks| Deal::default().with_invoice(tasks));
        problem.with_agent(self.0.agent()).unwrap().with_deal(deal).unwrap()
    }

    /// An outcome for each event, and tiers for those that cannot be told apart.
    pub fn by_hand(self) -> Problem {
        let (events, own, names) = (self.events(), self.0.terms(), self.0.cases());
        let outcome = |&e: &Event| {
            (self.reward(e.outcome, f64::from(e.is_audited)), e.outcome, e.verdict, self.chance(e))
        };
        let cases = Vec::from_iter(events.iter().filter_map(|&event| self.case(event)));
        let mut terms = Terms::default()
            .with_min_payment(Vec::from_iter(cases.iter().map(|&case| own.min_payment.get(case))))
            .with_max_payment(Vec::from_iter(cases.iter().map(|&case| own.max_payment.get(case))))
            .with_monotone(own.monotone);
        for group in names.iter().map(|name| vec![name.clone()]).chain(own.same_pay.clone()) {
            let members =
                Vec::from_iter((0..cases.len()).filter(|&w| group.contains(&names[cases[w]])));
            if members.len() > 1 {
                terms = terms.with_same_pay(members.iter().map(usize::to_string));
            }
        }
        self.with_outcomes(&Vec::from_iter(events.iter().map(outcome))).with_terms(terms).unwrap()
    }

    /// A contract by case, as one of that problem.
    pub fn spread(self, contract: &Contract) -> Contract {
        let (mut contract, events) = (contract.clone(), self.events());
        for draw in contract.menu.iter_mut().flat_map(|item| &mut item.draws) {
            draw.payments =
                events.iter().map(|&event| draw.payments[self.case(event).unwrap()]).collect();
        }
        contract
    }

    /// What payments by case assure, in the user's units. An unlisted method chooses the outcome
    /// and the verdict, and gets the average over the audit.
    pub fn assured(self, payments: &[f64]) -> f64 {
        let pairs = self.pairs();
        let each = pairs.iter().map(|&(t, v)| (self.reward(t, self.rate(v)), t, v, 1.0));
        let problem = &self.with_outcomes(&Vec::from_iter(each));
        let model = &Model::new(problem);
        let average = |&(outcome, verdict): &(usize, usize)| {
            let both = [false, true].map(|is_audited| Event { outcome, verdict, is_audited });
            let paid = |event| {
                self.case(event).map(|w| exact(self.chance(event)) * model.amount(payments[w]))
            };
            crate::sum(both.into_iter().filter_map(paid))
        };
        float(
            &(assured::profit(problem, model, &Vec::from_iter(pairs.iter().map(average)))
                * &model.unit),
        )
    }

    /// Checks a solution as one of the problem by hand, and its deal's figures if it has them.
    pub fn check(self, settings: &Settings, found: &Solution) -> Checked<Bound> {
        ensure!(found.cases == self.0.cases(), "the result names other cases", found.cases);
        let (plain, mut spread) = (&self.by_hand(), found.clone());
        spread.contract = self.spread(&found.contract);
        if let Some(figures) = &found.deal {
            deal::ranges(plain, &spread.contract, figures)?;
            self.check_assured(settings, found)?;
        }
        if settings.assure.is_some() || settings.class == Class::Linear {
            // The reference's own searches know neither the amount nor the face values.
            let mut any = settings.clone();
            (any.class, any.assure) = (Class::Deterministic, None);
            audit::offer(plain, &any, Status::Approximate, found.value, &spread.contract)?;
            return Ok(Bound::Confirmed);
        }
        let bound = audit::solution(plain, settings, &spread)?;
        best::bounds(plain, settings, &spread)?;
        Ok(bound)
    }

    /// Checks what one payment vector assures. No contract near it may assure more than the most,
    /// or assure enough and beat the bound on the class.
    fn check_assured(self, settings: &Settings, found: &Solution) -> Checked {
        let (problem, figures) = (self.0, found.deal.as_ref().unwrap());
        let Some(own) = found.contract.payments() else { return Ok(()) };
        let (plain, objective, rng) = (&self.by_hand(), settings.objective, &mut seeded(1));
        let (model, truth) = (&Model::new(plain), self.assured(own));
        let room = 100.0 * SLACK * truth.abs().max(float(&model.unit));
        ensure!(figures.assured <= truth + room, "too much is assured", figures.assured, truth);
        let is_exact = matches!(problem.costs(), CostSet::Finite(_) | CostSet::Box(_));
        ensure!(
            !is_exact || figures.assured >= truth - room,
            "too little is assured",
            figures.assured,
            truth
        );
        ensure!(
            found.assure.is_none_or(|asked| asked <= figures.assured),
            "the contract assures too little"
        );
        let is_free = settings.class == Class::Deterministic && region::is_flat(problem.costs());
        for _ in (0..RIVALS).filter(|_| is_free && found.status != Status::TimeLimit) {
            let reach = *[0.003, 0.03, 0.3].choose(rng).unwrap() * problem.scale();
            let moved = own.iter().zip(problem.least_payments()).map(|(pay, floor)| {
                (pay + reach * f64::from(rng.random_range(-8..=8)) / 8.0).max(*floor)
            });
            let rival = Contract::deterministic(moved.collect());
            if rival.check(problem).is_err() {
                continue;
            }
            let assured = self.assured(rival.payments().unwrap());
            let most = figures.most_assured + 1e-6 * float(&model.unit);
            ensure!(assured <= most, "a contract beats the most", rival, assured, most);
            if let (CostSet::Finite(set), true) =
                (plain.costs(), found.assure.is_some_and(|asked| assured > asked + room))
            {
                let lower = Losses::stated(objective, model, found.value).widened(objective).lower;
                let loss = float(&loss::on(objective, model, &self.spread(&rival), set));
                ensure!(lower <= loss, "an allowed contract beats lower", rival, loss, lower);
            }
        }
        Ok(())
    }

    /// Simulates tasks of an action: the outcome, the verdict, and then the audit. Gives `each` the
    /// place of the case, and what the task is worth after any audit's cost.
    pub fn simulate(
        self,
        action: usize,
        tasks: usize,
        rng: &mut impl RngExt,
        mut each: impl FnMut(usize, f64),
    ) {
        let (pairs, count) = (self.pairs(), self.judge().verdicts.len());
        let truth = WeightedIndex::new(self.0.actions()[action].distribution.values()).unwrap();
        let judge = (0..self.0.outcomes().len())
            .map(|t| WeightedIndex::new(self.verdicts(action, t)).unwrap());
        let judge = Vec::from_iter(judge);
        let of_pair = |&(outcome, verdict): &(usize, usize)| {
            let seen = |is_audited| {
                Some((
                    self.case(Event { outcome, verdict, is_audited })?,
                    self.reward(outcome, f64::from(is_audited)),
                ))
            };
            [false, true].map(seen)
        };
        let seen = Vec::from_iter(pairs.iter().map(of_pair));
        for _ in 0..tasks {
            let outcome = truth.sample(rng);
            let verdict = judge[outcome].sample(rng);
            let is_audited = rng.random_bool(self.rate(verdict));
            let (case, worth) = seen[outcome * count + verdict][usize::from(is_audited)].unwrap();
            each(case, worth);
        }
    }

    /// A truth that the counts leave plausible, as a problem with probabilities alone. A shared row
    /// is drawn once if it `is_shared`, as it should be, and otherwise again for each action.
    pub fn drawn_truth(self, is_shared: bool, rng: &mut impl RngExt) -> Problem {
        let mut row = |counts: &[f64]| {
            let gamma =
                |count: &f64| rand_distr::Gamma::new(count + 1.0 / counts.len() as f64, 1.0);
            let variates =
                Vec::from_iter(counts.iter().map(|count| gamma(count).unwrap().sample(rng)));
            Vec::from_iter(variates.iter().map(|one| one / variates.iter().sum::<f64>()))
        };
        let action = |own: &Action| match &own.distribution {
            Distribution::Counts(counts) => Action::with_probabilities(&own.name, row(counts)),
            _ => own.clone(),
        };
        let actions = Vec::from_iter(self.0.actions().iter().map(action));
        let mut matrix = |own: &Confusion| match own.are_counts {
            true => Confusion::probabilities(own.rows.iter().map(|counts| row(counts)).collect()),
            false => own.clone(),
        };
        let mut judge = Judge::new(self.judge().verdicts.clone(), matrix(&self.judge().shared));
        for Action { name, .. } in &actions {
            let own = self.judge().own.get(name).or((!is_shared).then_some(&self.judge().shared));
            judge.own.extend(own.map(|own| (name.clone(), matrix(own))));
        }
        let problem = Problem::new(self.0.outcomes().to_vec(), actions, self.0.costs().clone());
        let problem = problem.unwrap().with_judge(judge).unwrap();
        problem
            .with_audit(self.0.audit().unwrap().clone())
            .unwrap()
            .with_terms(self.0.terms().clone())
            .unwrap()
    }
}
