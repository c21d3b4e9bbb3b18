//! Which problem of a random family is wanted, and its cost set.
//!
//! The actions, the cost set, the weights and the types each have a stream of their own. So problems
//! that differ only in their cost set share their actions, and a shorter list of scenarios is the
//! start of a longer one.

use std::fmt;
use std::str::FromStr;

use chacha20::ChaCha8Rng;
use chacha20::rand_core::SeedableRng;
use rand_distr::{Distribution, StandardNormal};

use super::families::{Drawn, Family, LEAST_CONCENTRATION, dirichlet, rounded, uniform};
use crate::{Action, Constraint, CostSet, Error, FiniteCosts, Outcome, Problem, Result};
use papu_lp::vector::inner;
use papu_model::diagnostic::{self, Mention, option};
use papu_model::{limits, require};

/// The size if none is given. A continuous set leaves out the scenarios.
const USUAL_SIZE: Size = Size { actions: 6, outcomes: 4, scenarios: Some(10) };
/// The decimals of a cost.
const COST_DECIMALS: i32 = 6;
/// In a box, each cost may be off by this share. A ball is measured in the same steps.
const SPREAD: f64 = 0.2;
/// The constraints of a polytope, for each action.
const CONSTRAINTS_PER_ACTION: usize = 2;
/// A type's row is as far from the action's own as a sample of this size would be.
const TYPE_CONCENTRATION: f64 = 50.0;

/// The numbers of actions, outcomes and scenarios. It reads and prints as `10x5x100`, or as `10x5`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Size {
    /// Two or more.
    pub actions: usize,
    /// Two or more.
    pub outcomes: usize,
    /// One or more, or none for a continuous set.
    pub scenarios: Option<usize>,
}

impl Size {
    /// A size from its parts.
    pub fn new(actions: usize, outcomes: usize, scenarios: Option<usize>) -> Self {
        Self { actions, outcomes, scenarios }
    }

    /// Refuses a problem that would pass a limit, before it is drawn.
    fn check(self, has_types: bool) -> Result<()> {
        let Self { actions, outcomes, scenarios } = self;
        require!(
            actions >= 2 && outcomes >= 2 && scenarios != Some(0),
            "the size is {self}, and the least is 2x2x1"
        );
        let scenarios = scenarios.unwrap_or(0);
        limits::check_matrix(actions, outcomes)?;
        limits::check_scenarios(scenarios, actions)?;
        let own = if has_types { (actions * outcomes).saturating_mul(scenarios) } else { 0 };
        limits::check(own, limits::TYPE_PROBABILITIES, "probabilities of the types' own")
    }
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}x{}", self.actions, self.outcomes)?;
        self.scenarios.map_or(Ok(()), |count| write!(f, "x{count}"))
    }
}

impl FromStr for Size {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let counts = text.split(['x', 'X', '×']).map(|count| count.trim().parse().ok());
        match Option::<Vec<usize>>::from_iter(counts).as_deref() {
            Some(&[actions, outcomes]) => Ok(Self::new(actions, outcomes, None)),
            Some(&[actions, outcomes, count]) => Ok(Self::new(actions, outcomes, Some(count))),
            _ => Err(Error::Input(
                "a size counts actions, outcomes and scenarios, as in 10x5x100, or is as in 10x5 \
                 for a continuous set"
                    .into(),
            )),
        }
    }
}

/// A continuous set around the central costs of a random problem.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum RandomSet {
    /// Each cost within 20%.
    Box,
    /// A round ball, in which one cost alone can move by 40%.
    Ball,
    /// A ball with `p = 1`, in which one cost alone can move by 80%.
    Diamond,
    /// All costs times one factor from 0.6 to 1.4.
    Scaled,
    /// The box, cut by two random dense constraints for each action.
    Polytope,
}

impl RandomSet {
    /// Every kind.
    pub const ALL: &[Self] = &[Self::Box, Self::Ball, Self::Diamond, Self::Scaled, Self::Polytope];

    /// The name that the command uses.
    pub fn name(self) -> &'static str {
        match self {
            Self::Box => "box",
            Self::Ball => "ball",
            Self::Diamond => "diamond",
            Self::Scaled => "scaled",
            Self::Polytope => "polytope",
        }
    }

    fn around(self, costs: &[f64], random: &mut ChaCha8Rng) -> CostSet {
        let times = |factor: f64| Vec::from_iter(costs.iter().map(|c| cost(c * factor)));
        let (low, center, high) = (times(1.0 - SPREAD), times(1.0), times(1.0 + SPREAD));
        match self {
            Self::Box => CostSet::boxed(low, high),
            Self::Ball => CostSet::ball(center, 2.0, 2.0, Some(times(SPREAD))),
            Self::Diamond => CostSet::ball(center, 4.0, 1.0, Some(times(SPREAD))),
            Self::Scaled => CostSet::scaled(center, 0.6, 1.4),
            Self::Polytope => {
                let cuts = (0..CONSTRAINTS_PER_ACTION * costs.len()).map(|_| cut(&center, random));
                CostSet::polytope(low, high, cuts.collect())
            }
        }
    }
}

impl FromStr for RandomSet {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Self::ALL.iter().copied().find(|set| set.name() == name).ok_or_else(|| {
            let names = Vec::from_iter(Self::ALL.iter().map(|set| set.name())).join(", ");
            Error::Input(format!("\"{name}\" is not a continuous set; they are {names}"))
        })
    }
}

/// A constraint in a random direction, which touches the ellipsoid inside the box.
fn cut(center: &[f64], random: &mut ChaCha8Rng) -> Constraint {
    let row = Vec::from_iter(center.iter().map(|_| rounded(StandardNormal.sample(random), 2)));
    let reach: f64 = row.iter().zip(center).map(|(entry, c)| (SPREAD * entry * c).powi(2)).sum();
    let at_most = cost(inner(&row, center) + reach.sqrt());
    Constraint::new(row, at_most)
}

fn cost(amount: f64) -> f64 {
    rounded(amount, COST_DECIMALS)
}

/// Which problem of a [random family](super::random()) is drawn.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct RandomOptions {
    /// By default `6x4x10`, or `6x4` for a continuous set.
    pub size: Option<Size>,
    /// By default 0.
    pub seed: Option<u64>,
    /// A continuous set in place of scenarios. A size with no scenarios gets a box by default.
    pub cost_set: Option<RandomSet>,
    /// Gives the scenarios random weights.
    pub weights: bool,
    /// Gives each scenario a weight, and probabilities of its own.
    pub types: bool,
}

impl RandomOptions {
    /// Sets the size.
    #[must_use]
    pub fn with_size(self, size: Size) -> Self {
        Self { size: Some(size), ..self }
    }

    /// Sets the seed.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed: Some(seed), ..self }
    }

    /// Sets a continuous set.
    #[must_use]
    pub fn with_cost_set(self, set: RandomSet) -> Self {
        Self { cost_set: Some(set), ..self }
    }

    /// The options that are set.
    pub(super) fn given(&self) -> Vec<Mention> {
        let all = [
            ("size", self.size.is_some()),
            ("seed", self.seed.is_some()),
            ("cost-set", self.cost_set.is_some()),
            ("weights", self.weights),
            ("types", self.types),
        ];
        all.into_iter().filter(|one| one.1).map(|one| option(one.0)).collect()
    }

    fn checked_size(&self) -> diagnostic::Result<Size> {
        let scenarios = USUAL_SIZE.scenarios.filter(|_| self.cost_set.is_none());
        let size = self.size.unwrap_or(Size { scenarios, ..USUAL_SIZE });
        size.check(self.types)?;
        require!(
            size.scenarios.is_none() || self.cost_set.is_none(),
            "{} makes a continuous set, which has no scenarios; give the size as {}",
            option("cost-set"),
            Size { scenarios: None, ..size }
        );
        require!(
            size.scenarios.is_some() || !(self.weights || self.types),
            "{} is for scenarios, and a continuous set has none; give a size such as {size}x10",
            option(if self.types { "types" } else { "weights" })
        );
        Ok(size)
    }
}

pub(super) fn draw(family: Family, options: &RandomOptions) -> diagnostic::Result<Problem> {
    let (size, seed) = (options.checked_size()?, options.seed.unwrap_or(0));
    limits::check_seed(seed)?;
    let [mut for_actions, mut for_costs, mut for_weights, mut for_types] =
        [0, 1, 2, 3].map(|stream| {
            let mut random = ChaCha8Rng::seed_from_u64(seed);
            random.set_stream(stream);
            random
        });
    let Drawn { rewards, probabilities, costs, factors } =
        family(&mut for_actions, size.actions, size.outcomes);
    let set = match size.scenarios {
        None => options.cost_set.unwrap_or(RandomSet::Box).around(&costs, &mut for_costs),
        Some(count) => {
            let scenario = |_| {
                let factors = factors(&mut for_costs, size.actions);
                costs.iter().zip(factors).map(|(c, factor)| cost(c * factor)).collect()
            };
            let mut set = FiniteCosts::new((0..count).map(scenario).collect());
            let weight = |_| rounded(uniform(&mut for_weights, 0.1, 1.0), 3);
            set.weights =
                (options.weights || options.types).then(|| (0..count).map(weight).collect());
            let own = |_| Some(probabilities.iter().map(|row| near(row, &mut for_types)).collect());
            set.probabilities = options.types.then(|| (0..count).map(own).collect());
            CostSet::Finite(set)
        }
    };
    let outcomes = rewards.into_iter().zip(1..).map(|(r, w)| Outcome::new(format!("o{w}"), r));
    let action = |(row, a): (_, usize)| Action::with_probabilities(format!("a{a}"), row);
    Ok(Problem::new(
        outcomes.collect(),
        probabilities.into_iter().zip(1..).map(action).collect(),
        set,
    )?)
}

/// A type's probabilities for an action that has this row.
fn near(row: &[f64], random: &mut ChaCha8Rng) -> Vec<f64> {
    dirichlet(random, row.iter().map(|chance| TYPE_CONCENTRATION * chance + LEAST_CONCENTRATION))
}
