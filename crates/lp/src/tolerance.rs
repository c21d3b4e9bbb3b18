//! The tolerances of rounding and of linear programs. Those on rounding and on checking an answer
//! decide whether a bound is true, and the others only whether a solve makes progress.

// ---- Rounding ----

/// The relative error of two or three operations.
pub const OPERATION_ROUNDING: f64 = 1e-15;
/// The relative error of a short sum or a norm.
pub const SUM_ROUNDING: f64 = 1e-14;
/// A bound is moved outward by this much, relative to its size, before it is reported.
pub const OUTWARD: f64 = 1e-12;
/// The allowance, relative and absolute, in a bound that is found without a search.
pub const CRUDE_BOUND: f64 = 1e-8;
/// A divisor must be above this, so that an amount divided by it stays finite.
pub const LEAST_DIVISOR: f64 = 1e-100;
/// An outcome rarer than this is scaled as if it had this probability.
pub const LEAST_PROBABILITY: f64 = 1e-90;
/// A vector whose entries are all below this is not rescaled, since the factor could overflow.
pub const LEAST_NORM: f64 = 1e-150;

// ---- The simplex method ----

/// How far outside its range a basic variable may be, relative to its size.
pub const PRIMAL_FEASIBILITY: f64 = 1e-11;
/// How far on the wrong side of 0 a reduced cost may be.
pub const DUAL_FEASIBILITY: f64 = 1e-11;
/// A smaller entry is never a pivot, so the kernel may overlook a slope below this.
pub const PIVOT: f64 = 1e-9;
/// When a basis is factorized again, a column with no larger entry is left out as singular.
pub const SINGULAR: f64 = 1e-11;
/// The accuracy asked of Clarabel as the fallback. It is finer than [`LP_CHECK`], to pass that.
pub const FALLBACK_ACCURACY: f64 = 1e-13;
/// The accuracy asked of Clarabel when its point only aims a cut.
pub const CONE_ACCURACY: f64 = 1e-10;
/// The accuracy asked of Clarabel for a least variance, whose point the kernel then comes near.
pub const SQUARES_ACCURACY: f64 = 1e-14;
/// The accuracy asked of Clarabel for one step of Newton's method.
pub const STEP_ACCURACY: f64 = 1e-12;

// ---- The interior point method. No bound rests on it. ----

/// What is added to the diagonal of a Newton system, so that it can be factorized.
pub const REGULARIZATION: f64 = 1e-10;
/// Once the mean product of a variable and its reduced cost is below this, each step is refined.
pub const REFINE_BELOW: f64 = 1e-6;
/// The least gap that is asked for.
pub const INTERIOR_GAP: f64 = 1e-10;
/// How closely the rows of a last solution should hold.
pub const INTERIOR_FEASIBILITY: f64 = 5e-12;

// ---- Checking a linear program's answer ----

/// The relative error allowed in a residual or in the duality gap.
pub const LP_CHECK: f64 = 1e-10;
/// A proof of infeasibility must rule out every point with entries up to this size, whatever its
/// residuals do. The end of a range beyond it is far.
pub const FAR: f64 = 1e3;
/// A sum that is below this share of its terms has cancelled, and what is left may be rounding.
pub const CANCELLATION: f64 = 1e-3;

// ---- Using a linear program's answer ----

/// A variable, a probability or a multiplier below this is 0.
pub const ZERO: f64 = 1e-13;
/// Two vectors whose entries all agree to this are the same.
pub const DUPLICATE: f64 = 1e-12;
/// Two objective values that differ by less are equally good.
pub const IMPROVEMENT: f64 = 1e-11;
/// A point this near to a limit is on it. A row with more room is slack.
pub const ACTIVE: f64 = 1e-9;
/// A multiplier above this shows that its row is part of a conflict.
pub const CONFLICT_WEIGHT: f64 = 1e-9;
/// How far from a whole number of steps still counts as on it.
pub const INTEGRALITY: f64 = 1e-7;
/// Amounts above this are too large to share a linear program with ordinary ones.
pub const VAST: f64 = 1e3;
