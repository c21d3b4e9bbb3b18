//! What the choice of engines depends on, and what each engine accepts.

use crate::Class::{Menu, Randomized, RandomizedMenu, Threshold};
use crate::evaluate::PreparedSet;
use crate::program::Instance;
use crate::run::{Engine, Gap};
use crate::{Objective, Settings};
use papu_model::Family;
use papu_model::tolerance::VAST;

/// Moving scenarios keep a program for each action, with actions × coordinates entries. This is the
/// most for all of them.
const MOVING_ENTRIES: usize = 1_000_000;
/// The double oracle's local search takes too long with more actions × coordinates than this.
const DOUBLE_ORACLE_ENTRIES: usize = 2_000;
/// Constraint generation soon closes a gap of over this many times the default, and its witness
/// then has fewer scenarios than a grid.
const WIDEST_FOR_GRIDS: f64 = 3.0;
/// Value iteration stands in for the simplex method once more scenarios than this need their own
/// item. It draws level at several hundred, and is far ahead at thousands.
pub(in crate::solve) const MANY_ITEMS: usize = 300;

/// The kind of cost set.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::solve) enum Set {
    /// So many scenarios. A set that is one point counts as a list.
    List(usize),
    /// A scaled set, or one in which a single cost moves.
    Segment,
    /// Any other box, ball or polytope, or a union of pieces.
    Convex,
}

/// What the result is for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    /// It is the answer.
    Answer,
    /// It is where the search for a confidence starts.
    Start,
}

/// All that the plan knows of a problem and its settings.
#[derive(Debug, Clone)]
pub(in crate::solve) struct Traits {
    pub set: Set,
    pub objective: Objective,
    pub has_margin: bool,
    /// Whether payments are whole multiples of a step.
    pub in_steps: bool,
    /// Whether payments must assure a profit.
    pub assures: bool,
    /// Whether some floor is no such multiple, so that the steps raise it.
    pub steps_raise_floors: bool,
    /// The actions, declining included.
    pub actions: usize,
    /// The payments that can be chosen independently.
    pub coordinates: usize,
    /// Whether every expected reward is 0.
    pub has_no_rewards: bool,
    /// Whether some cost has a range that dwarfs the rewards.
    pub has_vast_range: bool,
    /// If a gap was given, its multiple of the default for lotteries on a continuous set.
    pub gap: Option<f64>,
    pub purpose: Purpose,
    /// The engines that are switched off.
    pub without: Vec<Engine>,
}

impl Traits {
    /// The traits of a search whose payments are not in steps, and need assure nothing.
    pub fn new(
        instance: &Instance,
        set: &PreparedSet,
        settings: &Settings,
        purpose: Purpose,
    ) -> Self {
        let (set, ranges) = match set {
            PreparedSet::Finite(list) => (Set::List(list.len()), &[][..]),
            PreparedSet::Convex(set) if set.segment().is_some() => (Set::Segment, &set.ranges[..]),
            PreparedSet::Convex(set) => (Set::Convex, &set.ranges[..]),
        };
        let Instance { objective, problem, .. } = *instance;
        let default_gap = || Gap::new(None, objective, problem, Randomized, false).at(f64::MAX);
        Self {
            set,
            objective,
            has_margin: instance.margin > 0.0,
            in_steps: false,
            assures: false,
            steps_raise_floors: false,
            actions: instance.actions(),
            coordinates: instance.space.dimension(),
            has_no_rewards: problem.expected_size() == 0.0,
            has_vast_range: ranges.iter().any(|range| range.high - range.low >= VAST),
            gap: settings.gap.map(|gap| gap / default_gap()),
            purpose: if settings.gap.is_some() { Purpose::Answer } else { purpose },
            without: settings.probe.without.clone(),
        }
    }

    pub fn is_list(&self) -> bool {
        matches!(self.set, Set::List(_))
    }

    /// Whether a contract's loss is the average over the scenarios, and not the greatest.
    pub fn averages(&self) -> bool {
        self.objective == Objective::Expected
    }

    /// Whether an engine can search a family.
    pub fn accepts(&self, engine: Engine, family: Family) -> bool {
        let (class, is_whole) = (family.class, !family.is_limited());
        let is_smooth = !self.has_margin && !self.in_steps && !self.assures;
        let is_amount = matches!(self.objective, Objective::Regret | Objective::WorstCase);
        let accepts = match engine {
            Engine::Thresholds => class == Threshold,
            Engine::Assured => self.assures,
            Engine::Pricing => self.averages() && family.items == 1,
            Engine::BranchAndCut => self.averages() && class == Menu,
            Engine::DantzigWolfe => self.averages() && family == RandomizedMenu.into(),
            Engine::FixedPoint => family == Menu.into(),
            Engine::BranchAndBound => !class.is_randomized(),
            Engine::ColumnGeneration => family == Randomized.into(),
            Engine::Benders => family == RandomizedMenu.into(),
            Engine::ValueIteration => {
                family == RandomizedMenu.into()
                    && matches!(self.set, Set::List(count) if count > MANY_ITEMS)
            }
            Engine::MovingScenarios => {
                !class.is_randomized()
                    && is_whole
                    && !self.is_list()
                    && !self.in_steps
                    && !self.assures
                    && !self.has_no_rewards
                    && self.actions.pow(2) * self.coordinates <= MOVING_ENTRIES
            }
            Engine::Grids => {
                family == Randomized.into()
                    && self.set == Set::Segment
                    && is_smooth
                    && self.gap.is_none_or(|gap| gap <= WIDEST_FOR_GRIDS)
            }
            Engine::DoubleOracle => {
                family == Randomized.into()
                    && self.set == Set::Convex
                    && is_smooth
                    && is_amount
                    && !self.has_vast_range
                    && self.actions * self.coordinates <= DOUBLE_ORACLE_ENTRIES
            }
            Engine::Intervals => {
                family == RandomizedMenu.into() && self.set == Set::Segment && is_smooth
            }
            Engine::Descent => class == Randomized && !is_whole && !self.is_list(),
            Engine::Relaxations => class == RandomizedMenu && self.has_margin,
            // An average has a bound that takes no search.
            Engine::FewScenarios => !self.averages(),
            Engine::FewDraws
            | Engine::Simplify
            | Engine::Finish
            | Engine::Quantile
            | Engine::Certificate => true,
        };
        accepts && !self.without.contains(&engine)
    }

    /// The engine that solves a family on a list. Under constraint generation, it takes every cost
    /// set, objective, margin and step, so every other engine is only a faster way.
    pub fn general_engine(&self, family: Family) -> Engine {
        const MOST_SPECIAL_FIRST: [Engine; 10] = [
            Engine::Thresholds,
            Engine::Assured,
            Engine::Pricing,
            Engine::BranchAndCut,
            Engine::DantzigWolfe,
            Engine::FixedPoint,
            Engine::BranchAndBound,
            Engine::ColumnGeneration,
            Engine::ValueIteration,
            Engine::Benders,
        ];
        let special = MOST_SPECIAL_FIRST.into_iter().find(|&engine| self.accepts(engine, family));
        special.unwrap_or(Engine::FewDraws)
    }

    /// The engine for a search that may give up early.
    pub fn quickest_engine(&self, family: Family) -> Engine {
        match self.accepts(Engine::MovingScenarios, family) {
            true => Engine::MovingScenarios,
            false => self.general_engine(family),
        }
    }
}
