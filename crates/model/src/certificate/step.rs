//! The steps of a proof.

use dashu_int::IBig;

/// A value, or the reason that a certificate is refused.
pub type Checked<T> = Result<T, String>;

/// Returns the formatted reason unless the condition holds.
#[doc(hidden)]
#[macro_export]
macro_rules! ensure {
    ($holds:expr, $($reason:tt)+) => {{
        let holds: bool = $holds;
        if !holds {
            return Err(format!($($reason)+));
        }
    }};
}
pub use crate::ensure;

/// What the rows of a proof are written in.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Variable {
    /// What a chooser's action is worth to the side that the proof argues against.
    Gain(usize),
    /// What the agent gets from it.
    Utility(usize),
    /// The part of an action's utility that is unknown: its pay, or minus its cost.
    Appeal(usize),
    /// What the appeals are linear in. None is negative.
    Coordinate(usize),
}

/// A row that the checker builds from the problem.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Name {
    Goal,
    /// The limit on how far one action's appeal is above another's.
    Limit(usize, usize),
    Rule(usize),
    /// A chooser gets at least what an action offers.
    Offered(usize, usize),
    /// A chooser with a margin earns the principal no more than an action within its reach does.
    Harm(usize, usize),
    /// A chooser has some action left.
    Acts(usize),
    Need(usize),
    Lemma(usize),
    /// The ideal action is at least as good for the agent as this one.
    Beats(usize),
    Constraint(usize),
    Tangent(Vec<IBig>),
    /// The item is at least as good for the agent as another, with these actions under its draws.
    Rival(usize, Vec<usize>),
}

/// Rows with multipliers, and hints on how to bound the gains of choosers that are not settled.
#[derive(Debug, Clone, Default)]
pub struct Sum {
    pub rows: Vec<(IBig, Name)>,
    pub slopes: Vec<(IBig, (usize, usize))>,
    pub bases: Vec<usize>,
}

/// A question with two answers.
#[derive(Debug, Clone)]
pub enum Question {
    /// Whether one action's appeal is above another's by more than this.
    Above(usize, usize, IBig),
    /// Whether a chooser takes an action.
    Takes(usize, usize),
}

/// A ceiling that falls `from` one amount `to` another, by a scenario's need or by a lemma.
#[derive(Debug, Clone)]
pub struct Fall {
    pub action: usize,
    pub from: IBig,
    pub to: IBig,
    pub reason: Name,
}

#[derive(Debug, Clone)]
pub enum Step {
    /// Ends a case, by a sum of rows that nothing meets.
    Refute(Sum),
    /// A sum that bounds a multiple of one variable, less the same multiple of another if given.
    Bound(IBig, Variable, Option<usize>, Sum),
    /// Refutes the answer yes, and goes on with no. It may be about a draw of a member's item.
    Branch(Question, Option<(usize, usize)>),
    /// The cases of which item a member has.
    Item(usize),
    /// Refutes that an action is the one that `OPT` buys.
    Ideal(usize),
    /// That a sum of variables is at most an amount under every single payment vector.
    Lemma(IBig, Vec<(IBig, Variable)>),
    /// Lowers the ceilings on pay to what a scenario's need allows.
    Ceilings(usize),
    /// Lowers several ceilings at once.
    Descend(Vec<Fall>),
}
