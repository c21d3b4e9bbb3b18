//! The searches for a menu of lotteries on a continuous set.

use super::generation::Search;
use super::lottery_menu::Evolution;
use super::session::Session;
use crate::Class::{Randomized, RandomizedMenu};
use crate::program::Instance;
use crate::run::{Clock, Gap};

/// On a continuous set, menus of lotteries and single lotteries take this many turns each, or fewer
/// in whole steps. A turn has these shares of the time left, and narrows the lottery's gap.
const TURNS: i32 = 12;
const STEPPED_TURNS: i32 = 2;
const MENU_TURN_TIME: f64 = 0.3;
const EVOLUTION_TURN_TIME: f64 = 0.6;
const LOTTERY_TURN_TIME: f64 = 0.5;
const GAP_PER_TURN: f64 = 0.6;
/// Constraint generation for menus goes on while it gives the best contract, or has no more
/// scenarios than this. Evolution starts only past that, since its witnesses are longer.
const FEW_SCENARIOS: usize = 100;
/// A population of scenarios can settle on a poor bound, so each turn tries a new one for this many
/// generations. The best then has as many more for each turn so far, unless it is a survey.
const TRIAL_GENERATIONS: usize = 16;
/// On a segment, the shares of the time for one lottery at the default gap, and then for menus with
/// an item for each interval.
const WIDE_LOTTERY_TIME: f64 = 0.1;
const INTERVALS_TIME: f64 = 0.9;
/// In a survey, the turns end once the menus and the evolution leave this share of what the bounds
/// are too far apart.
const STALLED: f64 = 0.75;

impl Session<'_> {
    /// How much farther apart the bounds of the menus of lotteries are than their gap.
    fn excess_over_gap(&self) -> f64 {
        let (family, incumbents) = (RandomizedMenu.into(), &self.incumbents);
        let upper = incumbents.upper(family);
        upper - incumbents.lower(family) - self.gap(family).at(upper)
    }

    /// On a continuous set, a menu of lotteries for a few cost vectors gives the lower bound, but
    /// it often does badly between them. One lottery, solved ever more closely, may do better.
    pub(super) fn search_lottery_menus(&mut self, clock: &Clock) {
        let (wanted, single) = (RandomizedMenu.into(), Randomized.into());
        if self.segment().is_some() {
            // One lottery is simpler than any such menu, and at a wide gap it may do.
            let Instance { objective, problem, .. } = *self.instance;
            let wide = Gap::new(None, objective, problem, Randomized, false);
            self.search_segment(wanted, wide, &clock.share(WIDE_LOTTERY_TIME));
            let search = Search { gap: wide, ..self.search(single, wanted) };
            self.resume(search, &clock.share(WIDE_LOTTERY_TIME));
            self.search_intervals(&clock.share(INTERVALS_TIME));
        }
        let (mut evolution, mut menus_help) = (Evolution::new(0), true);
        for turn in 0..if self.stepped.is_some() { STEPPED_TURNS } else { TURNS } {
            let excess = self.excess_over_gap();
            let is_hard = self.generated.len() > FEW_SCENARIOS;
            if menus_help || !is_hard {
                let before = self.incumbents.upper(wanted);
                let menus = Search { iterations: 2 << turn, ..self.search(wanted, wanted) };
                self.resume(menus, &clock.share(MENU_TURN_TIME));
                menus_help = self.incumbents.upper(wanted) < before || self.segment().is_some();
            }
            if is_hard {
                let early = clock.share(EVOLUTION_TURN_TIME);
                let mut challenger = Evolution::new(turn as u64);
                challenger.run(self, TRIAL_GENERATIONS, &early);
                if challenger.lower > evolution.lower {
                    evolution = challenger;
                }
                let turns = if self.is_survey { 0 } else { turn as usize };
                evolution.run(self, TRIAL_GENERATIONS * turns, &early);
            }
            if self.is_survey && is_hard && self.excess_over_gap() > STALLED * excess {
                break;
            }
            let gap = self.gap(single).times(GAP_PER_TURN.powi(turn));
            self.search_segment(wanted, gap, &clock.share(LOTTERY_TURN_TIME));
            let lottery = Search { gap, ..self.search(single, wanted) };
            self.resume(lottery, &clock.share(LOTTERY_TURN_TIME));
        }
    }
}
