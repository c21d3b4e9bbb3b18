//! The form of a plan: stages, in groups that share a budget of time.

use crate::run::Engine;
use papu_model::Family;

/// How much work a search may do before it gives up. It is counted and not timed, so that the
/// result is the same on every machine.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
pub(in crate::solve) enum Effort {
    /// An attempt at a simpler contract, which every solve makes.
    Glance,
    /// One of the many sizes in a comparison.
    Brief,
    /// A size that was asked for.
    Usual,
    /// Until the gap is closed or the time is up.
    Unlimited,
}

impl Effort {
    /// About how many multiplications are allowed.
    pub fn work(self) -> usize {
        match self {
            Self::Glance => 3_000_000,
            Self::Brief => 400_000_000,
            Self::Usual => 4_000_000_000,
            Self::Unlimited => usize::MAX,
        }
    }
}

/// The gap that a stage works to.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::solve) enum StageGap {
    /// This multiple of its family's gap.
    Times(f64),
    /// Its family's default, whatever gap was given.
    Default,
}

/// One run of one engine.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::solve) struct Stage {
    pub engine: Engine,
    /// What it searches.
    pub family: Family,
    /// The family that it runs for. The stage is skipped, or ends, once that one's gap is closed.
    pub wanted: Family,
    pub gap: StageGap,
    /// The most iterations of constraint generation.
    pub iterations: usize,
    /// The work that an engine which branches may do in all.
    pub effort: Effort,
    /// Whether each search gives up after a few nodes.
    pub brief: bool,
    /// Whether a descent starts from the contract that the stage before it found, and not from the
    /// incumbents.
    pub follows: bool,
    /// Whether it runs even once the gap is closed.
    pub past_gap: bool,
}

impl Stage {
    /// A stage that runs until its family's gap is closed.
    pub fn new(engine: Engine, family: Family, wanted: Family) -> Self {
        Self {
            engine,
            family,
            wanted,
            gap: StageGap::Times(1.0),
            iterations: usize::MAX,
            effort: Effort::Unlimited,
            brief: false,
            follows: false,
            past_gap: false,
        }
    }
}

/// What must be so, when a step's turn comes, for it to run.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::solve) enum When {
    Always,
    /// This family's gap is open.
    Open(Family),
    /// No stage has searched this family.
    Unsearched(Family),
    /// No single contract has been found.
    NoContract,
    /// This family's search has not stalled: its last stage narrowed its gap, or the scenarios are
    /// still few.
    Narrowing(Family),
    /// This family's gap is open, and some stage has used up its time.
    OutOfTime(Family),
}

#[derive(Debug, Clone, PartialEq)]
pub(in crate::solve) enum Work {
    Stage(Stage),
    /// Steps in order.
    Group(Vec<Step>),
    /// From here on, payments are in whole steps. This family's contract is rounded, the others are
    /// dropped, and the lower bounds stay.
    TurnToSteps(Family),
    /// From here on, payments must assure a profit. The contracts so far that do not are dropped,
    /// and the lower bounds stay.
    TurnToAssuring,
}

/// A plan, or a part of one.
#[derive(Debug, Clone, PartialEq)]
pub(in crate::solve) struct Step {
    pub work: Work,
    /// Its share of the time that its group then has left.
    pub time: f64,
    pub when: When,
}

impl Step {
    pub fn within(self, time: f64) -> Self {
        Self { time: self.time * time, ..self }
    }

    pub fn when(self, when: When) -> Self {
        let step = if self.when == When::Always { self } else { Self::from_iter([self]) };
        Self { when, ..step }
    }
}

impl From<Work> for Step {
    fn from(work: Work) -> Self {
        Self { work, time: 1.0, when: When::Always }
    }
}

impl From<Stage> for Step {
    fn from(stage: Stage) -> Self {
        Work::Stage(stage).into()
    }
}

impl<T: Into<Self>> FromIterator<T> for Step {
    fn from_iter<I: IntoIterator<Item = T>>(steps: I) -> Self {
        Work::Group(steps.into_iter().map(Into::into).collect()).into()
    }
}
