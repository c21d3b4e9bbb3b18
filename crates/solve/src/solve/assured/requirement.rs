//! From what the user asks to be assured to an amount, and a contract that assures it.

use super::most::{Most, most};
use super::traded;
use crate::evaluate::PreparedSet;
use crate::evaluate::net::{lower_sum, sum};
use crate::program::Instance;
use crate::run::Clock;
use crate::{Assure, Class, Error, Result, Settings};
use papu_model::decimal;

/// The most may be only neared, and few contracts come near it. So a share of 100% asks for this
/// share of it less, or for the gap less if that is smaller.
const NEARNESS: f64 = 1e-4;
/// The significant digits of an amount that comes from a share, and of one in an error.
const DIGITS: i32 = 7;
/// The share of the time left for finding the most.
const TIME: f64 = 0.3;

/// Amounts are in the user's units.
#[derive(Debug, Clone)]
pub(crate) struct Requirement {
    /// The profit to assure, as the user sees it.
    pub asked: f64,
    /// The same without the fallback.
    pub amount: f64,
    /// A contract of the class that assures it.
    pub example: Most,
}

impl Requirement {
    /// `instance` is without the `fallback`.
    pub fn new(
        assure: Assure,
        fallback: f64,
        (instance, set): (&Instance, &PreparedSet),
        settings: &Settings,
        clock: &Clock,
    ) -> Result<Self> {
        let (class, clock) = (settings.family().class, &clock.share(TIME).with_grace());
        let space = match (class, settings.round) {
            (Class::Linear, _) => instance.linear_space(),
            (_, Some(step)) => instance.stepped_space(step)?,
            _ => instance.space.clone(),
        };
        let example = most(instance, set, class, &space, clock);
        let reached = lower_sum(example.assured, fallback);
        let nearness = (NEARNESS * example.assured.abs()).min(settings.gap.unwrap_or(f64::MAX));
        let near = shortened(example.assured - nearness);
        let asked = match assure {
            Assure::Amount(amount) => amount,
            Assure::Share(1.0) => lower_sum(near, fallback),
            Assure::Share(_) => {
                let is_any = class == Class::Deterministic && settings.round.is_none();
                let any =
                    || most(instance, set, Class::Deterministic, &instance.space, clock).assured;
                let most = sum(
                    if is_any { example.assured } else { any().max(example.assured) },
                    fallback,
                );
                let wanted = 0.0 - shortened(-assure.amount(most));
                if wanted <= reached || is_any {
                    wanted.min(lower_sum(near, fallback))
                } else {
                    wanted
                }
            }
        };
        let amount = -lower_sum(-asked, fallback);
        if amount <= example.assured {
            return Ok(Self { asked, amount, example });
        }
        let kind = if class == Class::Deterministic { "single" } else { class.name() };
        let steps = settings.round.map(|step| format!(" in steps of {step}")).unwrap_or_default();
        let reached = shortened(reached);
        Err(match clock.expired() {
            true => Error::Failure(format!(
                "the run ended before a contract was found that assures {asked}; the most so far is {reached}"
            )),
            // Under audits, the search for the most may miss it in these two cases.
            false
                if traded::has_random_audits(instance)
                    && (settings.round.is_some() || traded::is_needed(instance, &space)) =>
            {
                Error::Input(format!(
                    "no {kind} contract{steps} was found that assures a profit of {asked}; the \
                     most found is {reached}, which 100% asks for"
                ))
            }
            false => Error::Input(format!(
                "no {kind} contract{steps} assures a profit of {asked}; the most is {reached}, which 100% asks for"
            )),
        })
    }
}

/// An amount rounded down to a few digits.
fn shortened(amount: f64) -> f64 {
    let last = decimal::magnitude(amount) + 1 - DIGITS;
    let steps = decimal::steps(amount, last);
    let near = decimal::shifted(steps, last);
    if near <= amount { near } else { decimal::shifted(steps - 1.0, last) }
}
