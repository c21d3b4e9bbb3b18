//! The tolerances of what is shown, as shares of the problem's scale. None affects a result.

/// The rounding error that a response's loss may carry. It is taken off before the loss is rounded
/// up for display, so that a loss of 5 does not show as 5.001.
pub const RESPONSE_ROUNDING: f64 = 1e-11;

/// A response that earns this near to the certified worst case is shown as its cause.
pub const SAME_EARNINGS: f64 = 1e-7;

/// A worst case that loses no more than this is no worse than any other, so its costs are not shown.
pub const NEGLIGIBLE_LOSS: f64 = 1e-9;
