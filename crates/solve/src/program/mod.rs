//! What every algorithm shares: the scaled problem, the payments as variables, and the agent.
//!
//! Amounts here are divided by the problem's unit, and measured from the least payments: what an
//! action earns under those is taken off its reward and off its cost. So the origin is always an
//! allowed contract and no pay is negative, but a cost may be.
//!
//! An action's *pay* is its expected payment. The agent's *utility* is pay less cost, and the
//! principal's *profit* is reward less pay. Declining is one more action, the last, with no
//! outcome and no cost.
//!
//! A *technology* is a matrix of outcome probabilities, with a row for each action. Scenarios that
//! are types may each have their own. A *stacked* list has an entry for each action of each
//! technology in turn. A *ceiling* is an upper bound on an action's pay.

mod agent;
mod chances;
mod conditioning;
pub(crate) mod exact;
mod incentives;
mod instance;
mod offer;
mod space;
mod steps;
mod technology;

pub(crate) use agent::{Agent, Payoffs, Ties, most_tempting};
pub(crate) use chances::Chances;
pub(crate) use conditioning::{checked_instance, checked_instance_up_to};
pub(crate) use incentives::{IncentiveProgram, Minimum, Snapshot};
pub use instance::Instance;
pub(crate) use offer::{Decision, Offer, Offers};
pub(crate) use space::{Choice, LimitRow, PayMatrix, PaymentSpace};
pub use technology::FEW_TYPES;
pub(crate) use technology::Technology;
