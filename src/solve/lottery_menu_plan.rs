//! The searches for a menu of lotteries on a continuous set.

use super::generation::Search;
use super::session::Session;
use crate::Class::{Randomized, RandomizedMenu};
use crate::run::Clock;

/// On a continuous set, menus of lotteries and single lotteries take this many turns each, or fewer
/// in whole steps. A turn has these shares of the time left, and narrows the lottery's gap.
const TURNS: i32 = 12;
const STEPPED_TURNS: i32 = 2;
const MENU_TURN_TIME: f64 = 0.7;
const LOTTERY_TURN_TIME: f64 = 0.5;
const GAP_PER_TURN: f64 = 0.6;
/// On a segment, the share of the time for menus with an item for each interval.
const INTERVALS_TIME: f64 = 0.9;

impl Session<'_> {
    /// On a continuous set, a menu of lotteries for a few cost vectors gives the lower bound, but
    /// it often does badly between them. One lottery, solved ever more closely, may do better.
    pub(super) fn search_lottery_menus(&mut self, clock: &Clock) {
        let (wanted, single) = (RandomizedMenu.into(), Randomized.into());
        self.search_intervals(&clock.share(INTERVALS_TIME));
        for turn in 0..if self.stepped.is_some() { STEPPED_TURNS } else { TURNS } {
            let menus = Search { iterations: 2 << turn, ..self.search(wanted, wanted) };
            self.resume(menus, &clock.share(MENU_TURN_TIME));
            let gap = self.gap(single).times(GAP_PER_TURN.powi(turn));
            self.search_segment(wanted, gap, &clock.share(LOTTERY_TURN_TIME));
            let lottery = Search { gap, ..self.search(single, wanted) };
            self.resume(lottery, &clock.share(LOTTERY_TURN_TIME));
        }
    }
}
