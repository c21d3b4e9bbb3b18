//! One lottery on a cost set that is a line segment.

use super::session::Session;
use crate::model::Family;
use crate::run::{Clock, Gap};

impl Session<'_> {
    /// Searches the lotteries to within `gap`, for the sake of the `wanted` family.
    pub(super) fn search_segment(&mut self, _wanted: Family, _gap: Gap, _clock: &Clock) {}
}
