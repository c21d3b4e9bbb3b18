//! A checked problem.

mod net;
mod sizes;

use std::sync::{Arc, OnceLock};

use super::allowed::{Allowed, check_payments};
use super::costs::Shape;
use super::costs::region::Region;
use super::history::History;
use super::judge::{Layer, PureMethod};
use super::matrix::{Matrix, TypeMatrices};
use super::names::check_names;
use super::{
    Action, AgentModel, CostSet, Deal, Distribution, Judge, Outcome, Rules, Terms, limits,
};
use crate::diagnostic::{self, Diagnostic, Kind, Piece, Warnings, option};
use crate::io::wording::listed;
use crate::{Error, Result, require, say};

/// Outcomes, actions, a set that holds the agent's costs, and rules. It is always valid.
#[derive(Debug, Clone, PartialEq)]
pub struct Problem {
    outcomes: Vec<Outcome>,
    actions: Vec<Action>,
    costs: CostSet,
    agent: AgentModel,
    terms: Terms,
    pub(crate) deal: Deal,
    pub(crate) history: History,
    pub(crate) layer: Layer,
    allowed: Allowed,
    matrix: Matrix,
    types: TypeMatrices,
    warnings: Warnings,
    pub(crate) derived: Derived,
}

/// What takes work to derive from the rest of a problem, once it has been needed.
#[derive(Debug, Clone, Default)]
pub(crate) struct Derived {
    pub reward: OnceLock<f64>,
    pub floor: OnceLock<f64>,
    pub surplus: OnceLock<f64>,
    pub cases: OnceLock<Vec<Outcome>>,
    pub plain: OnceLock<Arc<Problem>>,
    pub pure_methods: OnceLock<Vec<PureMethod>>,
}

impl PartialEq for Derived {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Problem {
    /// Checks the parts and makes a problem with no rules.
    pub fn new(outcomes: Vec<Outcome>, actions: Vec<Action>, costs: CostSet) -> Result<Self> {
        require!(!outcomes.is_empty(), "the problem has no outcomes");
        require!(!actions.is_empty(), "the problem has no actions");
        limits::check_matrix(actions.len(), outcomes.len())?;
        check_names(outcomes.iter().map(|o| &o.name), "outcome")?;
        check_names(actions.iter().map(|a| &a.name), "action")?;
        check_rewards(&outcomes)?;
        let matrix = Matrix::of(&actions, &outcomes)?;
        costs.check(&actions)?;
        let types = TypeMatrices::new(&costs, &actions, &outcomes, &matrix)?;
        let mut warnings = Warnings::default();
        warnings.extend(matrix.warnings().chain(types.warning.clone()));
        warnings.extend(example_warning(&outcomes));
        let (agent, terms, deal, history, layer, derived) = Default::default();
        let allowed = Allowed::new(&terms, &outcomes)?;
        Ok(Self {
            outcomes,
            actions,
            costs,
            agent,
            terms,
            deal,
            history,
            layer,
            allowed,
            matrix,
            types,
            warnings,
            derived,
        })
    }

    /// This problem under other rules. The [`Terms`] that [`Rules`] cannot express stay.
    pub fn with_rules(self, rules: Rules) -> Result<Self> {
        let terms = self.every_case().1.clone().with_rules(rules);
        Ok(self.under_every_case(terms)?)
    }

    /// This problem under other terms, which replace every rule. If they conflict, the error names
    /// the rules that do. With a judge, they are by [case](Self::cases).
    pub fn with_terms(self, terms: Terms) -> Result<Self> {
        Ok(self.under(terms)?)
    }

    /// As [`Problem::with_terms`], with the error as data.
    #[doc(hidden)]
    pub fn under(self, terms: Terms) -> diagnostic::Result<Self> {
        let min_payment = self.for_every_case("min-payment", terms.min_payment)?;
        let max_payment = self.for_every_case("max-payment", terms.max_payment)?;
        self.under_every_case(Terms { min_payment, max_payment, ..terms })
    }

    /// This problem under terms for each payment of a contract.
    pub(crate) fn under_paid(self, terms: Terms) -> diagnostic::Result<Self> {
        let allowed = Allowed::new(&terms, self.paid())?;
        check_floors(self.paid(), scale(&self.net_outcomes()), &terms, &allowed)?;
        Ok(Self { terms: terms.shortened(), allowed, ..self }.changed())
    }

    /// This problem with an agent who has a margin or an outside option.
    pub fn with_agent(self, agent: AgentModel) -> Result<Self> {
        agent.check()?;
        Ok(Self { agent, ..self }.changed())
    }

    /// This problem in another deal.
    pub fn with_deal(self, deal: Deal) -> Result<Self> {
        Ok(self.in_deal(deal)?)
    }

    /// As [`Problem::with_deal`], with the error as data.
    #[doc(hidden)]
    pub fn in_deal(self, deal: Deal) -> diagnostic::Result<Self> {
        deal.check(&self.outcomes)?;
        Self { deal, ..self }.changed().checked_amounts()
    }

    /// This problem with another reward for each outcome.
    pub fn with_rewards(mut self, rewards: &[f64]) -> Result<Self> {
        let (given, count) = (rewards.len(), self.outcomes.len());
        require!(given == count, "there are {given} rewards, but {count} outcomes");
        self.outcomes.iter_mut().zip(rewards).for_each(|(outcome, &new)| outcome.reward = new);
        check_rewards(&self.outcomes)?;
        Ok(self.with_examples(|_| false).checked_amounts()?)
    }

    /// This problem if the rewards at these places, and no others, are [examples](Outcome::example).
    #[doc(hidden)]
    #[must_use]
    pub fn with_examples(mut self, is_example: impl Fn(usize) -> bool) -> Self {
        example_warning(&self.outcomes).iter().for_each(|old| self.warnings.remove(old));
        self.outcomes.iter_mut().enumerate().for_each(|(w, one)| one.example = is_example(w));
        let warning = example_warning(&self.outcomes);
        self.with_warnings(warning)
    }

    /// Forgets what followed from the problem as it was.
    pub(crate) fn changed(self) -> Self {
        Self { derived: Derived::default(), history: self.history.renewed(), ..self }
    }

    /// Checks the amounts that the solvers will get.
    pub(crate) fn checked_amounts(self) -> diagnostic::Result<Self> {
        let net = self.net_outcomes();
        let taken =
            if self.judge().is_some() { "audit's cost and any fallback" } else { "fallback" };
        check_rewards(&net).map_err(|error| error.at(format!("with the {taken} taken off")))?;
        check_floors(self.paid(), scale(&net), &self.terms, &self.allowed)?;
        Ok(self)
    }

    /// A problem with these actions and costs, and this one's outcomes, agent, deal and rules.
    fn rebuilt(&self, actions: Vec<Action>, costs: CostSet, judge: Option<Judge>) -> Result<Self> {
        let mut problem =
            Self::new(self.outcomes.clone(), actions, costs)?.with_agent(self.agent)?;
        if let Some((judge, audit)) = judge.zip(self.audit()) {
            problem = problem.judged_by(judge, audit.clone())?;
        }
        Ok(problem.in_deal(self.deal.clone())?.under_every_case(self.every_case().1.clone())?)
    }

    /// This problem with another cost set. Any history then narrows that.
    pub fn with_costs(mut self, costs: CostSet) -> Result<Self> {
        costs.check(&self.actions)?;
        let types = TypeMatrices::new(&costs, &self.actions, &self.outcomes, &self.matrix)?;
        self.types.warning.iter().for_each(|old| self.warnings.remove(&say!("{old}")));
        self.warnings.extend(types.warning.clone());
        // A narrowed problem's history was of its old costs.
        let history =
            if self.history.applied.is_some() { History::default() } else { self.history };
        let problem = Self { costs, types, history, ..self }.changed();
        problem.judging().map(|judging| judging.check_size(&problem)).transpose()?;
        Ok(problem)
    }

    /// This problem if the agent is known to be one scenario of its finite set, counted from 0. Its
    /// actions have that scenario's probabilities, and it has no history.
    pub fn scenario(&self, index: usize) -> Result<Self> {
        let CostSet::Finite(set) = &self.costs else {
            return Err(Error::Input("only a finite cost set has scenarios".into()));
        };
        let count = set.scenarios.len();
        require!(index < count, "there is no scenario at index {index}: the set has {count}");
        let rows = self.actions.iter().zip(self.matrix_of(index).written());
        let action = |(action, row): (&Action, &Distribution)| Action {
            name: action.name.clone(),
            distribution: row.clone(),
        };
        let costs = CostSet::finite(vec![set.scenarios[index].clone()]);
        let mut judge = self.judge().cloned();
        // Which trials were checked is known only for the actions' own counts.
        let others = judge.iter_mut().filter(|_| self.matrix_of(index) != &self.matrix);
        others.flat_map(|judge| judge.own.values_mut()).for_each(|own| own.checked = None);
        self.rebuilt(rows.map(action).collect(), costs, judge)
    }

    /// The outcomes, in order.
    pub fn outcomes(&self) -> &[Outcome] {
        &self.outcomes
    }

    /// The actions, in order and as written.
    pub fn actions(&self) -> &[Action] {
        &self.actions
    }

    /// The set that holds the agent's costs, as it was stated. A [history](Self::history) narrows it.
    pub fn costs(&self) -> &CostSet {
        &self.costs
    }

    /// The narrowed set as the solvers see it.
    #[doc(hidden)]
    pub fn shape(&self) -> Shape<'_> {
        match self.cut_region() {
            Some(region) => Shape::Convex(region.clone()),
            None => self.narrowed().costs.kind().shape(),
        }
    }

    /// What a history leaves of a continuous set.
    #[doc(hidden)]
    pub fn cut_region(&self) -> Option<&Region> {
        self.narrowing()?.region.as_ref()
    }

    /// The least and the greatest cost of each action in the narrowed set, or wider bounds.
    #[doc(hidden)]
    pub fn extent(&self) -> (Vec<f64>, Vec<f64>) {
        let (mut low, mut high) = self.narrowed().costs.kind().extent();
        if let Some((least, most)) = self.cut_region().map(Region::extent) {
            for a in 0..low.len() {
                low[a] = low[a].max(least[a]);
                high[a] = high[a].min(most[a]).max(low[a]);
            }
        }
        (low, high)
    }

    /// Whether costs that are within that extent may be the center of the narrowed set.
    #[doc(hidden)]
    pub fn admits_center(&self, costs: &[f64]) -> bool {
        let holds = |region: &Region| region.parts().iter().any(|part| part.holds(costs, 1.0));
        self.costs.kind().admits_center(costs) && self.cut_region().is_none_or(holds)
    }

    /// The one vector of costs, if the narrowed set holds no other. A polytope takes programs to
    /// answer.
    #[doc(hidden)]
    pub fn only_costs(&self) -> Option<Vec<f64>> {
        let (low, high) = self.extent();
        (low == high).then_some(low)
    }

    /// The central guess: the middle of a continuous set, or the scenarios' weighted mean. With a
    /// history, it is within what that leaves.
    pub fn central_costs(&self) -> Vec<f64> {
        let own = || self.narrowed().costs.kind().center();
        self.cut_region().map_or_else(own, |region| region.center.clone())
    }

    /// How the agent decides.
    pub fn agent(&self) -> AgentModel {
        self.agent
    }

    /// What is bought, and what it replaces.
    pub fn deal(&self) -> &Deal {
        &self.deal
    }

    /// What the principal earns if the agent declines.
    pub fn fallback(&self) -> f64 {
        self.deal.fallback.unwrap_or(0.0)
    }

    /// The cap on every payment, and whether payments are monotone. [`terms`](Self::terms) has
    /// every rule.
    pub fn rules(&self) -> Rules {
        self.terms.rules()
    }

    /// Every rule on payments: with a judge, for the [cases](Self::cases). A list of amounts that
    /// are all alike is given as one.
    pub fn terms(&self) -> &Terms {
        &self.terms
    }

    /// The least that each outcome, or case, can pay. `same_pay` and `monotone` may raise it above
    /// the outcome's own `min_payment`.
    pub fn least_payments(&self) -> &[f64] {
        &self.allowed.least
    }

    /// The reward of each outcome.
    pub fn rewards(&self) -> Vec<f64> {
        self.outcomes.iter().map(|outcome| outcome.reward).collect()
    }

    /// For each action, the probability of each outcome, after counts are divided by their sum.
    /// These are the actions' own, which a scenario may replace.
    pub fn probabilities(&self) -> impl ExactSizeIterator<Item = &[f64]> {
        self.matrix.probabilities()
    }

    /// Whether some scenario has other probabilities or counts than the actions' own.
    pub fn has_types(&self) -> bool {
        !self.types.distinct.is_empty()
    }

    /// The actions' own matrix.
    #[doc(hidden)]
    pub fn matrix(&self) -> &Matrix {
        &self.matrix
    }

    /// The matrix of a scenario.
    #[doc(hidden)]
    pub fn matrix_of(&self, scenario: usize) -> &Matrix {
        self.matrix_at(self.matrix_place(scenario))
    }

    /// The matrix at a [place](Self::matrix_place).
    #[doc(hidden)]
    pub fn matrix_at(&self, place: usize) -> &Matrix {
        self.types.distinct.get(place).unwrap_or(&self.matrix)
    }

    /// The different matrices that the cost set has, the actions' own last if it has that.
    #[doc(hidden)]
    pub fn matrices(&self) -> impl Iterator<Item = &Matrix> {
        self.types.distinct.iter().chain(self.uses_own_matrix().then_some(&self.matrix))
    }

    /// The place of a scenario's matrix among those.
    #[doc(hidden)]
    pub fn matrix_place(&self, scenario: usize) -> usize {
        self.types.places.get(scenario).copied().flatten().unwrap_or(self.types.distinct.len())
    }

    fn uses_own_matrix(&self) -> bool {
        !self.has_types() || self.types.places.contains(&None)
    }

    /// The largest absolute reward. No tolerance is larger than its stated multiple of this.
    pub fn scale(&self) -> f64 {
        scale(&self.outcomes)
    }

    /// Whether some action has counts of trials in some scenario, or its judge has, and so a
    /// sampling error.
    pub fn has_counts(&self) -> bool {
        self.matrices().any(Matrix::has_counts)
            || self.judging().is_some_and(|own| own.has_counts())
    }

    /// This problem as if each count were this many times as large.
    #[doc(hidden)]
    pub fn with_counts_times(mut self, factor: f64) -> Result<Self> {
        let multiply = |counts: &mut Vec<f64>| counts.iter_mut().for_each(|count| *count *= factor);
        for action in &mut self.actions {
            if let Distribution::Counts(counts) = &mut action.distribution {
                multiply(counts);
            }
        }
        if let CostSet::Finite(set) = &mut self.costs {
            set.counts.iter_mut().flatten().flatten().flatten().for_each(multiply);
        }
        let mut judge = self.judge().cloned();
        let matrices =
            judge.iter_mut().flat_map(|one| one.own.values_mut().chain([&mut one.shared]));
        matrices.for_each(|matrix| matrix.multiply_counts(factor));
        let problem = self.rebuilt(self.actions.clone(), self.costs.clone(), judge)?;
        Ok(Self { history: self.history, ..problem }.changed())
    }

    /// What the user should know about how the input was read, and which periods of the history are
    /// left out.
    pub fn warnings(&self) -> &[String] {
        self.narrowed().warnings.texts()
    }

    /// The warnings as data.
    #[doc(hidden)]
    pub fn diagnostics(&self) -> &[Diagnostic] {
        self.narrowed().warnings.all()
    }

    /// The payments that may be offered.
    #[doc(hidden)]
    pub fn allowed(&self) -> &Allowed {
        &self.allowed
    }

    /// Names the first payment that is not allowed, and the rule that it breaks.
    pub(super) fn check_payments(&self, payments: &[f64]) -> diagnostic::Result<()> {
        match payments.len() == self.paid().len() && self.allowed.admits(payments) {
            true => Ok(()),
            false => check_payments(&self.terms, self.paid(), payments),
        }
    }

    pub(crate) fn with_warnings(mut self, warnings: impl IntoIterator<Item = impl Piece>) -> Self {
        self.warnings.extend(warnings);
        self.changed()
    }
}

fn scale(outcomes: &[Outcome]) -> f64 {
    outcomes.iter().fold(0.0, |most, outcome| outcome.reward.abs().max(most))
}

fn example_warning(outcomes: &[Outcome]) -> Option<Diagnostic> {
    let names = Vec::from_iter(outcomes.iter().filter(|one| one.example).map(|one| &one.name));
    (!names.is_empty()).then(|| {
        say!("the reward is only an example for {}", listed(&names))
            .advise(say!("give your own with {}", option("rewards")))
            .of_kind(Kind::ExampleRewards)
    })
}

fn check_rewards(outcomes: &[Outcome]) -> Result<()> {
    for outcome in outcomes {
        let what = || format!("the reward of outcome \"{}\"", outcome.name);
        limits::check_amount(outcome.reward, what)?;
    }
    let (scale, smallest) = (scale(outcomes), limits::SMALLEST_SCALE);
    require!(
        scale == 0.0 || scale >= smallest,
        "the largest reward is {scale:e}, and the limit on how small it may be is {smallest:e}"
    );
    Ok(())
}

fn check_floors(
    outcomes: &[Outcome],
    scale: f64,
    terms: &Terms,
    allowed: &Allowed,
) -> diagnostic::Result<()> {
    let (times, smallest) = (limits::FLOOR_PER_REWARD, limits::SMALLEST_SCALE);
    for (outcome, floor) in outcomes.iter().zip(&allowed.least) {
        let what = || terms.min_payment.describe("min-payment", outcome);
        require!(
            scale == 0.0 || floor.abs() <= times * scale,
            "{} is {floor}, and the limit on its size is {times} times the largest reward",
            what()
        );
        require!(
            *floor == 0.0 || floor.abs() >= smallest,
            "{} is {floor:e}, and the limit on how small it may be is {smallest:e}",
            what()
        );
    }
    Ok(())
}
