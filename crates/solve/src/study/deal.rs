//! The deal's figures for a contract: what each side gets, and what is assured.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::time::Duration;

use dashu_ratio::RBig;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::evaluate::PreparedSet;
use crate::evaluate::assured::{METHOD_PLACES, assured};
use crate::evaluate::net::{lower_sum, sum};
use crate::evaluate::ranges::ranges;
use crate::program::{Instance, Ties};
use crate::run::Clock;
use crate::solve::assured::most::most;
use crate::{Class, Contract, Objective, Problem, Settings, Today, Value};
use papu_lp::Range;
use papu_model::decimal::{self, exact};

/// The figures have this long if they were not asked for, or if the search left them less.
const LEAST_TIME: Duration = Duration::from_millis(400);
/// The share of the time for the assured profit.
const ASSURED_TIME: f64 = 0.3;
/// The share of the time then left for the most that can be assured.
const MOST_TIME: f64 = 0.4;
/// The places that the chance of a loss keeps.
const CHANCE_PLACES: i32 = 7;

/// What a contract comes to for each side. Amounts are for one task, and counts are taken at face
/// value. A range runs from the least to the most over the cost set.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct DealFigures {
    /// How many tasks are bought, if that is stated.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub volume: Option<u64>,
    /// How many tasks are paid at once.
    pub invoice: u64,
    /// The currency, if it is stated.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub unit: Option<String>,
    /// The names of the actions that the agent takes at some costs.
    pub actions: Vec<String>,
    /// Whether it declines at some costs.
    pub declines: bool,
    /// What the principal pays.
    pub spend: Value,
    /// What the principal keeps.
    pub profit: Value,
    /// What the agent has after its cost, or its outside option where it declines.
    pub agent_profit: Value,
    /// The greatest chance that an invoice pays less than its work cost, to within 0.002. A lottery
    /// is drawn once for the invoice.
    pub loss_chance: f64,
    /// If false, the ranges, the actions and that chance hold, but may be wider than they need be.
    pub exact: bool,
    /// The present deal, at the outcomes seen.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub today: Option<TodayFigures>,
    /// The least that the principal keeps, even if the agent has methods that are not listed. With
    /// lotteries it is a lower bound on that.
    pub assured: f64,
    /// The most that a single contract under the rules was found to assure.
    pub most_assured: f64,
    /// The chance of each outcome, or case, under the unlisted method that hurts most, or none if
    /// the agent would take no such method.
    pub unlisted: Option<Vec<f64>>,
}

/// What the present price comes to, for one task.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct TodayFigures {
    /// What the principal pays.
    pub spend: f64,
    /// What it keeps, if the outcomes were counted.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub profit: Option<f64>,
}

/// A contract that suits its problem.
#[derive(Clone, Copy)]
pub struct Offered<'a> {
    pub problem: &'a Problem,
    pub contract: &'a Contract,
    /// Whether choices that are all but equal count as tied, as for a contract that sits on ties.
    pub is_lenient: bool,
}

impl<'a> Offered<'a> {
    pub fn new(problem: &'a Problem, contract: &'a Contract) -> Self {
        Self { problem, contract, is_lenient: false }
    }

    /// The figures, if the problem has a deal or the settings assure a profit. They may use the
    /// time that the `search` left.
    pub fn if_asked(self, settings: &Settings, search: &Clock) -> Option<DealFigures> {
        self.is_asked(settings).then(|| self.figures_in(search.left(), settings))
    }

    pub(super) fn is_asked(self, settings: &Settings) -> bool {
        !self.problem.deal().is_empty() || settings.assure.is_some()
    }

    /// The figures in a moment.
    pub fn figures(self, settings: &Settings) -> DealFigures {
        self.figures_in(Duration::ZERO, settings)
    }

    /// A result's `own` figures, or else those that are given unasked.
    pub fn figures_unless(self, own: &Option<DealFigures>, settings: &Settings) -> DealFigures {
        own.clone().unwrap_or_else(|| self.figures(settings))
    }

    /// Each of the problem's matrices, by its place, with each action that is taken under it.
    pub fn taken(self) -> Vec<(usize, usize)> {
        let (net, clock) = (self.problem.net(), &Clock::endless().for_another(LEAST_TIME));
        let instance = &Instance::with(&net, Objective::WorstCase);
        let set = &PreparedSet::unpriced(instance);
        // The size of an invoice matters only to the chance of a loss, and one task is the quickest.
        let found = ranges(instance, set, &self.plain(), (self.ties(instance), 1), clock);
        found.taken.into_iter().filter(|pair| pair.1 != instance.decline()).collect()
    }

    /// The assured profit alone.
    pub fn assured(self, settings: &Settings) -> f64 {
        let (net, clock) = (self.problem.net(), &Clock::start(settings).for_another(LEAST_TIME));
        let instance = &Instance::with(&net, Objective::WorstCase);
        let found = assured(
            instance,
            &PreparedSet::unpriced(instance),
            &self.plain(),
            self.ties(instance),
            clock,
        );
        lower_sum(found.profit, self.problem.fallback())
    }

    /// The contract as the solvers get it.
    fn plain(self) -> Cow<'a, Contract> {
        self.problem.spread_contract(self.contract)
    }

    fn ties(self, instance: &Instance) -> Ties {
        if self.is_lenient { Ties::Within(instance.user_tie(self.contract)) } else { Ties::Exact }
    }

    /// The figures within this time.
    pub fn figures_in(self, time: Duration, settings: &Settings) -> DealFigures {
        let (problem, contract, net) = (self.problem, &*self.plain(), self.problem.net());
        let whole = Clock::start(&settings.clone().with_time_limit(time));
        let is_short = whole.left() < LEAST_TIME || settings.cancel.is_cancelled();
        let clock = &if is_short { whole.for_another(LEAST_TIME) } else { whole };
        let instance = &Instance::with(&net, Objective::WorstCase);
        let (set, ties) = (&PreparedSet::unpriced(instance), self.ties(instance));
        let (deal, fallback) = (problem.deal(), problem.fallback());
        let own = assured(instance, set, contract, ties, &clock.share(ASSURED_TIME));
        let most =
            most(instance, set, Class::Deterministic, &instance.space, &clock.share(MOST_TIME));
        let most =
            if contract.payments().is_some() { most.assured.max(own.profit) } else { most.assured };
        let found = ranges(instance, set, contract, (ties, deal.tasks_per_invoice()), clock);
        let value = |range: Range, more: f64| {
            Value::new(sum(instance.tidy(range.low), more), sum(instance.tidy(range.high), more))
        };
        let mut actions = BTreeSet::from_iter(found.taken.iter().map(|pair| pair.1));
        let declines = actions.remove(&instance.decline());
        let profit = value(found.profit, fallback);
        DealFigures {
            volume: deal.volume,
            invoice: deal.tasks_per_invoice(),
            unit: deal.unit.clone(),
            actions: actions.into_iter().map(|a| problem.actions()[a].name.clone()).collect(),
            declines,
            spend: value(found.spend, 0.0),
            profit,
            agent_profit: value(found.agent_profit, 0.0),
            loss_chance: decimal::round_at(found.loss_chance, -CHANCE_PLACES),
            exact: found.exact,
            today: deal.today.as_ref().map(|today| at_outcomes_seen(problem, today)),
            assured: lower_sum(own.profit, fallback),
            most_assured: lower_sum(most, fallback),
            unlisted: own.unlisted.map(|chances| by_case(problem, chances)),
        }
    }
}

/// With a judge, the chances of the plain problem's outcomes as those of the cases.
fn by_case(problem: &Problem, chances: Vec<f64>) -> Vec<f64> {
    let Some(judging) = problem.judging() else { return chances };
    let sums = judging.cases.sums(&chances).into_iter();
    sums.map(|sum| decimal::round_at(sum, -METHOD_PLACES)).collect()
}

fn at_outcomes_seen(problem: &Problem, Today { payments, counts, .. }: &Today) -> TodayFigures {
    let Some(counts) = counts else { return TodayFigures { spend: payments.get(0), profit: None } };
    let total = |amount: &dyn Fn(usize) -> f64| {
        let terms = counts.iter().enumerate().map(|(w, &count)| exact(count) * exact(amount(w)));
        terms.fold(RBig::ZERO, |sum, term| sum + term)
    };
    let (tasks, paid) = (total(&|_| 1.0), total(&|w| payments.get(w)));
    let kept = total(&|w| problem.outcomes()[w].reward) - &paid;
    let mean = |amount: RBig| decimal::nearest(&(amount / &tasks));
    TodayFigures { spend: mean(paid), profit: Some(mean(kept)) }
}
