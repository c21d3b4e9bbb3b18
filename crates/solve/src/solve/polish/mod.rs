//! From a solver's contract to one that can be printed.
//!
//! An optimum sits on the agent's ties, so plain rounding can cost much of the reward. Candidates
//! are moved a little in a direction that breaks the ties in the principal's favour, and then
//! rounded, to as few digits as will do.

mod context;
mod digits;
mod directions;
mod linear;
mod prune;
mod replay;
mod slide;
mod ties;

use self::context::{Context, Direction, MOST_DIGITS};
pub(super) use self::digits::tidied;
use self::directions::{Move, Setting};
pub(super) use self::linear::paying;
use self::replay::Replay;
use crate::evaluate::Scenarios;
use crate::program::PaymentSpace;
use crate::run::Clock;
use crate::{Class, Contract};
use papu_model::decimal;
use papu_model::tolerance::ROUNDING_TIE;

/// A contract with up to this many payments in all is small.
const FEW_PAYMENTS: usize = 60;
/// With more outcomes than this, there are too many pairs of payments to [`slide`].
const FEW_OUTCOMES: usize = 8;
/// With more draws times scenarios than this, each candidate is so slow to replay that only those
/// that are all but sure to pass are tried.
const SLOW_REPLAY: usize = 1_000_000;
/// The loss that polishing may add to a contract whose loss is unknown.
const UNKNOWN_ROOM: f64 = 1e-3;
/// The *room* is the loss that polishing may add. Dropping items may use this share of it.
const PRUNING_SHARE: f64 = 0.25;
/// The ties that are left unbroken may use this share of the room.
const TIES_SHARE: f64 = 0.5;
/// The sizes of a move, as multiples of the room. A large contract skips the first.
const MOVE_SIZES: [f64; 3] = [2.0, 0.6, 0.1];
/// No move is larger than this.
const LARGEST_MOVE: f64 = 0.5;
/// Without a move, up to this many digits more than the room has are tried.
const EXTRA_DIGITS_IN_PLACE: i32 = 2;
/// The same with a move.
const EXTRA_DIGITS: i32 = 8;
/// If no candidate meets the goal, moves down to 10^−this are tried.
const SMALLEST_MOVE_POWER: i32 = 12;
/// Each of those is rounded to this many digits more than the move has.
const DIGITS_PAST_MOVE: i32 = 6;
/// The move if there is no time to try any.
const BLIND_MOVE: f64 = 1e-7;
/// The digits if there is no time to try any.
const BLIND_DIGITS: i32 = 13;

/// The move of a contract that must stay good between the scenarios, as a multiple of the room.
const BETWEEN_MOVE: f64 = 0.6;
/// It has this many digits beyond twice those of the room. After a linearization by `ε`, a rounding
/// error of `δ` costs at most `2δ/ε` at any costs.
const BETWEEN_DIGITS: i32 = 2;

/// A solver's contract, and what is asked of its printable form. Amounts are scaled.
#[derive(Clone)]
pub(super) struct Raw {
    pub contract: Contract,
    /// Its loss on the scenarios with ties allowed for, or infinite if that is unknown.
    pub loss: f64,
    /// The loss that is good enough.
    pub goal: f64,
    /// Whether the result may sit exactly on a tie. Otherwise it is moved off them all.
    pub allow_ties: bool,
    /// If no more scenarios will come, the loss up to which every spare digit is worth removing.
    pub shorten_to: Option<f64>,
}

/// A contract that can be printed.
pub(super) struct Polished {
    pub contract: Contract,
    /// Set if the contract is linear.
    pub share: Option<f64>,
    /// The class of the space that its payments are from.
    pub spanned: Class,
}

impl From<Contract> for Polished {
    fn from(contract: Contract) -> Self {
        Self { contract, share: None, spanned: Class::Deterministic }
    }
}

/// Whether a contract is small enough for the costlier kinds of care.
pub(super) fn is_small(contract: &Contract) -> bool {
    contract.draws().map(|draw| draw.payments.len()).sum::<usize>() <= FEW_PAYMENTS
}

/// Polishes the contracts of one space, against a list of scenarios.
pub(super) struct Polisher<'a>(Context<'a>);

impl<'a> Polisher<'a> {
    pub fn new(space: &'a PaymentSpace, scenarios: &'a Scenarios<'a>, clock: &'a Clock) -> Self {
        Self(Context::new(space, scenarios, clock))
    }

    /// Payments that are tied to one share cannot be rounded one by one.
    fn is_linear(&self) -> bool {
        self.0.space.basis.class == Class::Linear
    }

    /// A contract in short decimals that meets the goal if one is found, or else the best that was.
    pub fn polish(&self, raw: Raw) -> Polished {
        let spanned = self.0.space.basis.class;
        if self.is_linear() {
            let (contract, share) =
                linear::polish(&self.0, &raw.contract, raw.goal, raw.allow_ties);
            return Polished { contract, share: Some(share), spanned };
        }
        let mut candidates = Candidates::new(&self.0, raw);
        let (contract, level) = match candidates.first_within_goal() {
            Some(found) => (found, candidates.raw.shorten_to),
            None => candidates.best_effort(),
        };
        let contract = match level.filter(|_| candidates.small) {
            Some(level) => self.shorten(contract, level, |_| true),
            None => contract,
        };
        Polished { contract, share: None, spanned }
    }

    /// A menu without the items that no scenario picks.
    pub fn without_idle_items(&self, contract: Contract) -> Contract {
        prune::items(&self.0, contract, f64::INFINITY)
    }

    /// Polishes a menu that has this `loss` on a whole set, of which the scenarios are a sample.
    /// Every item stays, and no digit is saved on the strength of the sample.
    pub fn polish_between(&self, contract: Contract, loss: f64, room: f64) -> Contract {
        let (context, contract) = (&self.0, prune::draws(contract));
        let digits = (BETWEEN_DIGITS - 2 * decimal::magnitude(room)).clamp(0, MOST_DIGITS);
        let size = (BETWEEN_MOVE * room).min(LARGEST_MOVE);
        let setting = Setting { level: loss + TIES_SHARE * room, allow_ties: false, small: false };
        let (mut replay, mut best) = (Replay::new(context), None::<(f64, Contract)>);
        for way in [Move::Linearize, Move::LinearizeRaised, Move::BreakTies] {
            let Some(direction) = way.direction(context, &contract, setting) else { continue };
            let candidate = digits::rounded(context, &contract, &direction, size, digits);
            let reached = replay.loss(&candidate, f64::INFINITY);
            if reached <= loss + room {
                return candidate;
            }
            best = best.filter(|best| best.0 <= reached).or(Some((reached, candidate)));
        }
        best.map_or(contract, |best| best.1)
    }

    /// Drops the items, the rare draws and the digits that a contract can do without. Each change
    /// must keep the loss on the scenarios within `goal`, and then pass `accept`.
    pub fn shorten(
        &self,
        contract: Contract,
        goal: f64,
        accept: impl FnMut(&Contract) -> bool,
    ) -> Contract {
        if self.is_linear() { contract } else { digits::shorten(&self.0, contract, goal, accept) }
    }
}

/// The rounded contracts near a pruned one.
struct Candidates<'a> {
    context: &'a Context<'a>,
    raw: Raw,
    /// The loss that polishing may add.
    room: f64,
    small: bool,
    replay: Replay<'a>,
    /// The directions that did not meet the goal.
    tried: Vec<Direction>,
}

impl<'a> Candidates<'a> {
    fn new(context: &'a Context<'a>, raw: Raw) -> Self {
        let room = if raw.loss.is_finite() {
            (raw.goal - raw.loss).max(ROUNDING_TIE)
        } else {
            UNKNOWN_ROOM
        };
        let contract =
            prune::items(context, prune::draws(raw.contract), raw.loss + PRUNING_SHARE * room);
        let (small, replay) = (is_small(&contract), Replay::new(context));
        Self { context, raw: Raw { contract, ..raw }, room, small, replay, tried: Vec::new() }
    }

    fn is_slow(&self) -> bool {
        let contract = &self.raw.contract;
        contract.menu.len() > 1
            && contract.draws().count() * self.context.scenarios.len() > SLOW_REPLAY
    }

    fn direction(&self, way: Move) -> Option<Direction> {
        (way != Move::LinearizePaid || !self.is_slow()).then_some(())?;
        let (level, allow_ties) = (self.raw.loss + TIES_SHARE * self.room, self.raw.allow_ties);
        way.direction(
            self.context,
            &self.raw.contract,
            Setting { level, allow_ties, small: self.small },
        )
    }

    fn rounded(&self, direction: &Direction, size: f64, digits: i32) -> Contract {
        digits::rounded(self.context, &self.raw.contract, direction, size, digits)
    }

    /// Tries each move with ever more digits.
    fn first_within_goal(&mut self) -> Option<Contract> {
        self.raw.loss.is_finite().then_some(())?;
        let (goal, clock) = (self.raw.goal, self.context.clock);
        for way in Move::ALL.into_iter().filter(|_| !clock.expired()) {
            let Some(direction) = self.direction(way) else { continue };
            for (digits, size) in self.digits_and_sizes(way) {
                let candidate = self.rounded(&direction, size, digits);
                if self.replay.loss(&candidate, goal) <= goal {
                    return Some(candidate);
                }
            }
            self.tried.push(direction);
        }
        let may_slide = self.raw.allow_ties
            && self.raw.contract.menu[0].draws[0].payments.len() <= FEW_OUTCOMES;
        may_slide.then_some(())?;
        let slid = slide::candidates(self.context, &self.raw.contract);
        slid.into_iter().find(|candidate| self.replay.loss(candidate, goal) <= goal)
    }

    fn digits_and_sizes(&self, way: Move) -> Vec<(i32, f64)> {
        // A large contract has so many ties that some are sure to need more digits than the room.
        let first =
            -decimal::magnitude(self.room) + if self.small && self.raw.allow_ties { -1 } else { 1 };
        if way == Move::Stay {
            // Rounding in place keeps a tie only if the exact payments have few digits anyway, so
            // many digits are not worth trying.
            return (0..=MOST_DIGITS.min(first + EXTRA_DIGITS_IN_PLACE))
                .map(|d| (d, 0.0))
                .collect();
        }
        let first = if self.is_slow() { 2 * first - 1 } else { first };
        let sizes = MOVE_SIZES[usize::from(!self.small)..].iter();
        let sizes = sizes.map(|size| (size * self.room).min(LARGEST_MOVE));
        let digits = first.clamp(0, MOST_DIGITS)..=MOST_DIGITS.min(first + EXTRA_DIGITS);
        digits.flat_map(|digits| sizes.clone().map(move |size| (digits, size))).collect()
    }

    /// The best candidate over moves of every size, with its loss if the search for it finished.
    fn best_effort(&mut self) -> (Contract, Option<f64>) {
        let linearization = directions::linearization(self.context, &self.raw.contract);
        let mut best = (f64::INFINITY, self.rounded(&linearization, BLIND_MOVE, BLIND_DIGITS));
        for direction in
            [linearization].into_iter().chain(std::mem::take(&mut self.tried).into_iter().rev())
        {
            for (digit, power) in (1..=SMALLEST_MOVE_POWER).flat_map(|p| [(3.0, p), (1.0, p)]) {
                if self.context.clock.expired() {
                    return (best.1, None);
                }
                let digits = MOST_DIGITS.min(power + DIGITS_PAST_MOVE);
                let candidate = self.rounded(&direction, decimal::shifted(digit, -power), digits);
                let loss = self.replay.loss(&candidate, best.0);
                best = if loss < best.0 { (loss, candidate) } else { best };
            }
        }
        (best.1, Some(best.0).filter(|loss| loss.is_finite()))
    }
}
