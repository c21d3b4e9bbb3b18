//! Every numeric tolerance, named for its role.
//!
//! A tolerance allows for the error of floating point. A number that only trades speed, such as a
//! batch size or a share of the gap, is named beside its algorithm instead. Amounts are shares of
//! the problem's unit unless they are called relative.
//!
//! The sections differ in what a wrong value would cost. Those on bounds decide whether a bound is
//! true. The others decide only whether a search makes progress, since its answer is checked
//! afterward.

pub use papu_lp::tolerance::*;

// ---- Reading a problem ----

/// Probabilities whose sum is this near to 1 are taken as they are.
pub const PROBABILITY_SUM: f64 = 1e-9;
/// The relative noise that binary arithmetic may leave in a figure made from short decimals.
pub const DECIMAL_NOISE: f64 = 1e-12;
/// Costs that break a set's inequality by this much, relative to its terms, are still in the set.
pub const MEMBERSHIP: f64 = 1e-9;

// ---- The agent's ties ----

/// In a contract that the user gives, choices this close are read as tied.
pub const USER_TIE: f64 = 1e-9;
/// They must also be within this share of its largest payment.
pub const USER_TIE_SHARE: f64 = 1e-6;
/// During a search, choices this close are tied. It absorbs the error of a linear program.
/// The bound on a contract has no such allowance.
pub const SEARCH_TIE: f64 = 1e-10;
/// A lazy row is added once it is broken by more than this.
pub const ROW_VIOLATION: f64 = 0.01 * SEARCH_TIE;
/// Choices this close may be tied in exact arithmetic.
pub const ROUNDING_TIE: f64 = 1e-12;
/// Polishing treats choices this close as a tie that it must break.
pub const TIE_TO_BREAK: f64 = 30.0 * SEARCH_TIE;
/// A direction breaks a tie only if it opens it faster than this.
pub const TIE_BREAKING_RATE: f64 = 1e-8;
/// A choice is surely better for the principal if it is better by this, relative to the pay.
pub const STRICTLY_BETTER: f64 = 1e-12;
/// A tie decides a figure if it changes it by more than this.
pub const DECISIVE: f64 = 1e-6;

// ---- Bounds ----

/// A comparison that is closer than this in floating point is settled in fractions. A lower bound
/// may pass an exact upper bound by as much.
pub const CLOSE_CALL: f64 = 1e-9;
/// The finest gap that a search tries to prove.
pub const FINEST_GAP: f64 = 1e-9;
/// A limit that rules out an action or a region without a program is this much too generous.
pub const SCREENING: f64 = 1e-7;
/// A search for the best ratio takes a smaller `OPT` for 0. As a row's entry it is past [`PIVOT`].
pub const LEAST_OPTIMUM: f64 = 1e-7;

// ---- The worst case on a continuous set ----

/// Another menu item gets a row once it leads by more than this, which is past [`LP_CHECK`].
pub const ITEM_VIOLATION: f64 = 2.0 * LP_CHECK;
/// A point is outside a curved ball once it is this share of the radius beyond it.
pub const BALL_VIOLATION: f64 = 1e-10;
/// A ball's radius below this is too small for a row to hold, and is left to the cost's range.
pub const LEAST_RADIUS: f64 = 1e-9;
/// How far past a tie the reported worst case is, so that [`USER_TIE`] does not read it as one.
pub const PAST_TIE: f64 = 10.0 * USER_TIE;
/// The most loss that the reported worst case may give up to get past a tie.
pub const PAST_TIE_LOSS: f64 = 1e-5;
/// A worst case this near to costs at which its best action cannot be bought is at that edge.
pub const NEAR_EDGE: f64 = 1e-6;

// ---- Ceilings on pay: menus and single contracts ----

/// Each ceiling is left this much higher than its rule says, relative to its size.
pub const CEILING_SLACK: f64 = 2e-13;
/// A ceiling moves only by more than this, relative to its size.
pub const CEILING_STEP: f64 = 2e-12;
/// Strategy iteration stays this far above the fixed point, which is more than its own error.
pub const STRATEGY_MARGIN: f64 = 3e-11;
/// Bound propagation leaves each limit this much looser than it might be.
pub const PROPAGATION_SLACK: f64 = 1e-10;

// ---- Scenarios that move with the contract. No bound rests on these. ----

/// How near to the lowest limit on a pay a scenario comes.
pub const MINIMAX: f64 = 1e-9;
/// A contract stays this far within the limits on its pays, so that it can be rounded.
pub const LIMIT_CLEARANCE: f64 = 2e-8;

// ---- Lotteries ----

/// A cut of a polytope stays this far from every vertex.
pub const VERTEX_CLEARANCE: f64 = 2e-11;
/// The most that a cut is moved outward to clear the vertices.
pub const CUT_SHIFT: f64 = 1e-9;
/// In a line search, slopes closer than this are parallel.
pub const PARALLEL: f64 = 1e-7;
/// In a line search, a smaller rate is no motion, and points closer than this are one.
pub const LINE_RESOLUTION: f64 = 1e-11;
/// The share of its profit that a pay is raised by, so that single precision sees a tie as broken.
pub const SINGLE_PRECISION_TILT: f64 = 1e-5;
/// A Benders subproblem may fall short of its targets by this much.
pub const SHORTFALL: f64 = 2e-11;

// ---- The assured profit, and the deal ----

/// In floating point, a contract may miss the profit that it must assure by this much. The exact
/// check that follows allows nothing.
pub const ASSURED_ROUNDING: f64 = 1e-13;
/// A part of the search that allows no greater share of the reward than this holds no contract.
pub const LEAST_SHARE: f64 = 1e-9;
/// An invoice that falls short of its cost by no more than this for each task breaks even.
pub const BREAK_EVEN: f64 = 1e-10;
/// A count whose chance is below this share of the likeliest count's is left out of a sum.
pub const NEGLIGIBLE_CHANCE: f64 = 1e-9;

// ---- A risk-averse agent. Payments are checked afterward, and the bound rests on none of these. ----

/// Newton's method ends once the pay is this near to its bound, relative to the payments.
pub const NEWTON_GAP: f64 = 1e-11;
/// The derivatives of a power are taken no nearer to 0 than this share of the trust region.
pub const LEAST_UTILITY: f64 = 1e-9;
/// A utility this near to that of a floor or a cap, relative to their spread, is on it.
pub const AT_LIMIT: f64 = 1e-12;
/// The same, when short payments are tried.
pub const NEAR_LIMIT: f64 = 1e-7;
/// The least payment above 0 that is written. A double soon loses digits below it.
pub const LEAST_PAYMENT: f64 = 1e-290;

// ---- Writing a certificate. Every step is checked exactly, so no bound rests on these. ----

/// Two choices, or a point and a limit, that are this close count as tied in choosing a step.
pub const PROOF_TIE: f64 = 1e-11;
/// A lazy row of a proof's program is added once it is broken by more than this.
pub const PROOF_VIOLATION: f64 = 1e-13;
/// A cost is raised by this share, so that rounded multipliers leave no endless range open.
pub const PROOF_TILT: f64 = 1e-13;
/// A bound is given up by this much, if its gap allows, so that ties do not matter.
pub const PROOF_SLACK: f64 = 1e-8;
/// The least that is given up where a bound cannot be proved as it stands.
pub const PROOF_LEAST_SLACK: f64 = 1e-12;

// ---- What is shown. None of these affects a result. ----

/// The rounding error that a response's loss may carry. It is taken off before the loss is rounded
/// up for display, so that a loss of 5 does not show as 5.001.
pub const RESPONSE_ROUNDING: f64 = 1e-11;
/// A response that earns this near to the proved worst case is shown as its cause.
pub const SAME_EARNINGS: f64 = 1e-7;
/// A worst case that loses no more than this is no worse than any other, so its costs are not
/// shown.
pub const NEGLIGIBLE_LOSS: f64 = 1e-9;
