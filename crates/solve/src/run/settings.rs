//! The settings of a run.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;
use std::time::{Duration, Instant};

use schemars::JsonSchema;
use serde::{Deserialize, Deserializer, Serialize, de};

use super::{Assure, Cancel, Gap, Observer, Probe, Progress, Stage};
use crate::{Class, CostSet, Error, Objective, Problem, Result};
use papu_model::{Family, diagnostic, limits, require, say};

/// How a contract is found.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Method {
    /// Search until a lower and an upper bound are within the gap.
    #[default]
    Certified,
    /// The paper's template: solve on an ε-cover of the costs, then linearize.
    Cover,
    /// The paper's construction: linearize the best contract for the central costs.
    Linearize,
}

impl Method {
    /// Every method.
    pub const ALL: &[Self] = &[Self::Certified, Self::Cover, Self::Linearize];

    /// The name that files and the command use.
    pub fn name(self) -> &'static str {
        match self {
            Self::Certified => "certified",
            Self::Cover => "cover",
            Self::Linearize => "linearize",
        }
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Method {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Self::ALL.iter().copied().find(|method| method.name() == name).ok_or_else(|| {
            Error::Input(format!(
                "\"{name}\" is not a method; the methods are certified, cover, linearize"
            ))
        })
    }
}

/// Writing a certificate may take as long as the time limit, but has at least this long.
const LEAST_CERTIFYING: Duration = Duration::from_secs(10);

/// What to search for, and for how long. Amounts are in the user's units. A run checks the
/// settings before it starts.
///
/// It deserializes from a map of its fields, any of which may be left out. The time limit is then
/// in seconds.
#[derive(Debug, Clone, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Settings {
    /// The kind of contract.
    #[serde(alias = "contract_class", deserialize_with = "from_text")]
    pub class: Class,
    /// What a contract is judged by.
    #[serde(deserialize_with = "from_text")]
    pub objective: Objective,
    /// The most items that a menu may have. The lower bound is then for such menus alone.
    pub max_items: Option<usize>,
    /// The most draws that each lottery may have. The lower bound is then for such lotteries alone.
    pub max_draws: Option<usize>,
    /// How it is found.
    #[serde(deserialize_with = "from_text")]
    pub method: Method,
    /// The step of the cover, for [`Method::Cover`].
    pub epsilon: Option<f64>,
    /// How near the two bounds must come. See [`gap_at`](Self::gap_at) for the default.
    pub gap: Option<f64>,
    /// When to return the best so far; 60 s by default.
    #[serde(deserialize_with = "from_seconds")]
    pub time_limit: Duration,
    /// How many threads to use; all cores by default.
    pub threads: Option<usize>,
    /// Makes every payment a whole multiple of this step.
    pub round: Option<f64>,
    /// Allows for the sampling error of counts, with this confidence, such as 0.95. An evaluation
    /// then adds a [`Sampling`](crate::Sampling) figure, and a search makes that figure least.
    pub confidence: Option<f64>,
    /// The seed of the simulation behind that figure.
    pub seed: u64,
    /// Allows only contracts that earn this much even if the agent has methods that the problem
    /// does not list. It is for the classes without menus or lotteries.
    pub assure: Option<Assure>,
    /// Allows only payments that rise with the reward. Unlike a rule, it leaves `OPT` as it is.
    #[serde(skip)]
    pub(crate) is_rising: bool,
    /// Makes `solve` add a [`Certificate`](crate::Certificate) for its bounds.
    /// Writing it may take as long as the time limit again, or 10 s if that is more.
    pub certify: bool,
    /// Ends the run early.
    #[serde(skip)]
    pub cancel: Cancel,
    #[serde(skip)]
    pub(crate) observer: Option<Observer<Progress>>,
    #[doc(hidden)]
    #[serde(skip)]
    pub probe: Probe,
}

/// Reads a name with `FromStr`, whose error lists the choices.
fn from_text<'de, D: Deserializer<'de>, T: FromStr<Err = Error>>(
    from: D,
) -> std::result::Result<T, D::Error> {
    String::deserialize(from)?.parse().map_err(de::Error::custom)
}

/// Reads a time limit, which may be infinite.
fn from_seconds<'de, D: Deserializer<'de>>(from: D) -> std::result::Result<Duration, D::Error> {
    match f64::deserialize(from)? {
        seconds if seconds >= 0.0 => {
            Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
        }
        seconds => Err(de::Error::custom(format!(
            "the time limit is {seconds}, but it must be a number of seconds, 0 or more"
        ))),
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            class: Class::default(),
            objective: Objective::default(),
            max_items: None,
            max_draws: None,
            method: Method::default(),
            epsilon: None,
            gap: None,
            time_limit: Duration::from_secs(60),
            threads: None,
            round: None,
            confidence: None,
            seed: 0,
            assure: None,
            is_rising: false,
            certify: false,
            cancel: Cancel::new(),
            observer: None,
            probe: Probe::default(),
        }
    }
}

impl Settings {
    /// The default settings for a class.
    pub fn new(class: Class) -> Self {
        Self { class, ..Self::default() }
    }

    /// Sets what a contract is judged by.
    #[must_use]
    pub fn with_objective(self, objective: Objective) -> Self {
        Self { objective, ..self }
    }

    /// Limits the items of a menu.
    #[must_use]
    pub fn with_max_items(self, items: usize) -> Self {
        Self { max_items: Some(items), ..self }
    }

    /// Limits the draws of each lottery.
    #[must_use]
    pub fn with_max_draws(self, draws: usize) -> Self {
        Self { max_draws: Some(draws), ..self }
    }

    /// The contracts of a class that are within the limits on size.
    pub(crate) fn family_of(&self, class: Class) -> Family {
        Family::new(class, self.max_items, self.max_draws)
    }

    /// The contracts to search among.
    #[doc(hidden)]
    pub fn family(&self) -> Family {
        self.family_of(self.class)
    }

    /// Sets the method.
    #[must_use]
    pub fn with_method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Sets the step of the cover.
    #[must_use]
    pub fn with_epsilon(self, epsilon: f64) -> Self {
        Self { epsilon: Some(epsilon), ..self }
    }

    /// Sets the gap.
    #[must_use]
    pub fn with_gap(self, gap: f64) -> Self {
        Self { gap: Some(gap), ..self }
    }

    /// Sets the time limit.
    #[must_use]
    pub fn with_time_limit(self, time_limit: Duration) -> Self {
        Self { time_limit, ..self }
    }

    /// Sets the number of threads.
    #[must_use]
    pub fn with_threads(self, threads: usize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// Makes every payment a whole multiple of `step`.
    #[must_use]
    pub fn with_round(self, step: f64) -> Self {
        Self { round: Some(step), ..self }
    }

    /// Allows for the sampling error of counts, with this confidence.
    #[must_use]
    pub fn with_confidence(self, confidence: f64) -> Self {
        Self { confidence: Some(confidence), ..self }
    }

    /// Sets the seed of the simulation of sampling error.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets the profit that a contract must assure.
    #[must_use]
    pub fn with_assure(self, assure: Assure) -> Self {
        Self { assure: Some(assure), ..self }
    }

    /// Sets whether a solution gets a certificate.
    #[must_use]
    pub fn with_certify(self, certify: bool) -> Self {
        Self { certify, ..self }
    }

    /// Sets the switch that ends the run early.
    #[must_use]
    pub fn with_cancel(self, cancel: Cancel) -> Self {
        Self { cancel, ..self }
    }

    /// Calls `observer`, from any thread, as the bounds move, at most 20 times a second.
    #[must_use]
    pub fn with_progress(self, observer: impl Fn(&Progress) + Send + Sync + 'static) -> Self {
        Self { observer: Some(Arc::new(observer)), ..self }
    }

    /// Calls `observer` as each stage of a search ends.
    #[must_use]
    pub fn with_stages(mut self, observer: impl Fn(&Stage) + Send + Sync + 'static) -> Self {
        self.probe.stages = Some(Arc::new(observer));
        self
    }

    /// Makes the time limit one on work, so that a test ends alike on every machine.
    #[doc(hidden)]
    #[must_use]
    pub fn counting_work(mut self) -> Self {
        self.probe.counts_work = true;
        self
    }

    /// Counts the time limit from this moment for all that these settings are then used for, unless
    /// it already counts from another.
    #[doc(hidden)]
    pub fn counted_from(mut self, start: Instant) -> Self {
        self.probe.deadline = self.probe.deadline.or(start.checked_add(self.time_limit));
        self
    }

    /// The time that writing a certificate may take.
    pub(crate) fn certifying_time(&self) -> Duration {
        if self.certify { self.time_limit.max(LEAST_CERTIFYING) } else { Duration::ZERO }
    }

    /// The widest that the gap can be: [`gap_at`](Self::gap_at) for a large value.
    pub fn gap_for(&self, problem: &Problem) -> f64 {
        self.gap_at(problem, f64::INFINITY)
    }

    /// The gap in force once a contract with this value has been found.
    ///
    /// The default is a small share of the scale or of the value, whichever is less. `docs/model.md`
    /// has the figures.
    pub fn gap_at(&self, problem: &Problem, value: f64) -> f64 {
        let finite = matches!(problem.costs(), CostSet::Finite(_));
        let net = if self.objective.is_profit() { value - problem.fallback() } else { value };
        Gap::of(self, &problem.net(), self.family().class, finite).at(net)
    }

    /// Checks the settings, as every run does first.
    pub fn check(&self) -> Result<()> {
        Ok(self.diagnose()?)
    }

    /// As [`Settings::check`], with the error as data.
    #[doc(hidden)]
    pub fn diagnose(&self) -> diagnostic::Result<()> {
        if let Some(gap) = self.gap {
            limits::check_not_negative(gap, || "the gap".into())?;
        }
        for (value, name) in [(self.epsilon, "epsilon"), (self.round, "the rounding step")] {
            if let Some(value) = value {
                limits::check_amount(value, || name.into())?;
                require!(value > 0.0, "{name} is {value}, but it must be above 0");
            }
        }
        require!(
            self.threads.is_none_or(|threads| (1..=1024).contains(&threads)),
            "the number of threads must be from 1 to 1024"
        );
        for (limit, name) in [(self.max_items, "items"), (self.max_draws, "draws")] {
            require!(limit != Some(0), "the limit on {name} must be 1 or more");
        }
        self.check_sampling()?;
        self.check_assure()?;
        require!(
            !self.certify || self.confidence.is_none(),
            "a certificate cannot cover a confidence: that figure is statistical, and has no proof"
        );
        require!(
            !self.certify || self.method == Method::Certified,
            "a certificate is not for the paper's constructions: use the certified method"
        );
        require!(
            self.class != Class::Threshold || self.method == Method::Certified,
            "the threshold class is only for the certified method: the paper's constructions move \
             each payment toward its own reward, so they would no longer be one amount"
        );
        require!(
            self.objective == Objective::Regret || self.method == Method::Certified,
            "the objective {} is only for the certified method: the paper's guarantees are on the \
             regret",
            self.objective
        );
        let covers = self.method == Method::Cover;
        require!(!covers || self.epsilon.is_some(), "the cover method needs an epsilon");
        require!(covers || self.epsilon.is_none(), "epsilon is only for the cover method");
        require!(
            self.round.is_none() || self.method == Method::Certified,
            "rounding is only for the certified method: the paper's guarantees do not cover it"
        );
        require!(
            self.round.is_none() || self.class != Class::Linear,
            "a {} contract cannot be rounded: its payments would no longer be one share of each \
             reward",
            named(Class::Linear)
        );
        Ok(())
    }

    fn check_assure(&self) -> diagnostic::Result<()> {
        let Some(assure) = self.assure else { return Ok(()) };
        if self.family().items > 1 || self.family().draws > 1 {
            let fault = say!(
                "the class {} cannot be solved to assure a profit: that is for {}",
                named(self.class),
                single_classes()
            );
            return Err(fault.advise_after(". ", "Evaluate gives what any offer assures"));
        }
        require!(
            !self.certify,
            "a certificate cannot cover a search that must assure a profit; drop {} or {}",
            diagnostic::key("certify"),
            diagnostic::key("assure")
        );
        require!(
            self.method == Method::Certified,
            "assure is only for the certified method: the paper's constructions assure no profit"
        );
        Ok(assure.check()?)
    }

    fn check_sampling(&self) -> Result<()> {
        limits::check_seed(self.seed)?;
        let Some(confidence) = self.confidence else { return Ok(()) };
        require!(
            (0.5..=limits::CONFIDENCE).contains(&confidence),
            "the confidence is {confidence}, but it must be from 0.5 to {}, such as 0.95",
            limits::CONFIDENCE
        );
        require!(
            self.method == Method::Certified,
            "a confidence is only for the certified method: the paper's constructions take \
             counts at face value"
        );
        Ok(())
    }

    /// Checks that a search of this class can be made for the confidence, if there is one.
    pub(crate) fn check_search(&self) -> diagnostic::Result<()> {
        if self.confidence.is_none() || !self.class.is_randomized() {
            return Ok(());
        }
        let fault = say!(
            "the class {} cannot be solved for a confidence: that is for contracts without \
             lotteries ({}, {}, {}, {})",
            named(self.class),
            named(Class::Linear),
            named(Class::Threshold),
            named(Class::Deterministic),
            named(Class::Menu)
        );
        Err(fault.advise_after(". ", "Evaluate takes a confidence for any offer"))
    }

    /// Checks that valid settings suit a problem, as a search would before it starts.
    #[doc(hidden)]
    pub fn check_for(&self, problem: &Problem) -> diagnostic::Result<()> {
        problem.agent().check_risk_neutral()?;
        self.check_search()?;
        check_objective(problem, self.objective)?;
        self.certify.then(|| check_provable(problem)).transpose()?;
        if let Some(step) = self.round {
            problem.allowed().in_steps(step, problem.paid())?;
        }
        self.confidence.map_or(Ok(()), |_| check_counts(problem))
    }
}

/// A class in a message.
pub(crate) fn named(class: Class) -> diagnostic::Mention {
    diagnostic::choice("class", class.name())
}

/// The classes that have no menus and no lotteries, in a message.
pub(crate) fn single_classes() -> diagnostic::Diagnostic {
    let [linear, threshold, any] =
        [Class::Linear, Class::Threshold, Class::Deterministic].map(named);
    say!("{}, {} and {}", linear, threshold, any)
}

/// Checks that the cost set is a list, if the objective averages over it.
pub(crate) fn check_objective(problem: &Problem, objective: Objective) -> diagnostic::Result<()> {
    let is_list = problem.costs().listed().is_some();
    if objective != Objective::Expected || is_list || problem.only_costs().is_some() {
        return Ok(());
    }
    let fault = say!(
        "the objective \"{}\" averages over a list of scenarios, and this cost set is continuous",
        diagnostic::choice("objective", objective.name())
    );
    let advice = "List the likely cost vectors as scenarios (in a table, one cost column for each, \
        or a column \"type\"), with weights if they differ. Or choose worst-case, ratio or regret";
    Err(fault.advise_after(". ", advice))
}

/// Checks that a problem's cost set is one that a certificate can be about.
pub(crate) fn check_provable(problem: &Problem) -> diagnostic::Result<()> {
    let fault = say!(
        "a certificate cannot cover a history: the costs that it leaves rest on statistical tests"
    );
    let advice = say!("{} sets the history aside", diagnostic::option("last").numbers(&[0.0]));
    problem.history().is_empty().then_some(()).ok_or_else(|| fault.advise(advice))
}

/// Checks that the problem has the counts that a confidence is about.
pub(crate) fn check_counts(problem: &Problem) -> diagnostic::Result<()> {
    if problem.has_counts() {
        return Ok(());
    }
    let fault = say!(
        "a confidence allows for the sampling error of counts, and this problem has only \
         probabilities, which are exact"
    );
    let advice = "Give each action's number of trials for each outcome: whole numbers in a table, \
        \"counts\" in place of \"probabilities\" in JSON, or counts=True in Python";
    Err(fault.advise_after(". ", advice))
}
