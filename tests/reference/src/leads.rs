//! What some agents' actions show about an offer, as bounds on the differences between the actions'
//! expected pays. On a menu, an action's pay is that of the item that pays it most.

use crate::Q;
use crate::model::Model;

/// A lower bound, and whether it is strict. Of two bounds, the greater says more.
type Lead = (Q, bool);

/// For each pair of actions, how much more the first must be paid than the second.
#[derive(Clone)]
pub struct Leads(Vec<Vec<Option<Lead>>>);

impl Leads {
    /// Declining, which is the last action, is paid nothing, and no other less than its floors.
    pub fn new(model: &Model) -> Self {
        let known = |a: usize, b: usize| match a == b {
            true => Some((Q::ZERO, false)),
            false => (b + 1 == model.rows.len()).then(|| (model.floor_pay(a), false)),
        };
        Self(model.actions().map(|a| model.actions().map(|b| known(a, b)).collect()).collect())
    }

    /// The least pay with which an agent takes an action, unless it would have to lead itself.
    pub fn least_pay(&self, model: &Model, action: usize, costs: &[Q]) -> Option<Q> {
        let direct = direct(model, action, costs);
        let possible = self.implied(&direct, action) <= (Q::ZERO, false);
        possible.then(|| self.implied(&direct, costs.len() - 1).0)
    }

    /// The bounds once an agent with these costs takes this action.
    pub fn with(&self, model: &Model, action: usize, costs: &[Q]) -> Self {
        let direct = direct(model, action, costs);
        let implied = Vec::from_iter(model.actions().map(|other| self.implied(&direct, other)));
        let mut leads = self.clone();
        for row in &mut leads.0 {
            let Some(first) = row[action].clone() else { continue };
            for (lead, second) in row.iter_mut().zip(&implied) {
                *lead = lead.take().max(Some(chained(&first, second)));
            }
        }
        leads
    }

    /// The lead over one action that follows from these leads over each.
    fn implied(&self, direct: &[Lead], over: usize) -> Lead {
        let pairs = direct.iter().zip(&self.0);
        pairs.filter_map(|(lead, row)| Some(chained(lead, row[over].as_ref()?))).max().unwrap()
    }
}

/// How far an action must lead each other one for an agent to take it.
///
/// An indifferent agent does what is best for the principal, which is the action with the most
/// surplus. Keeping to that, and to the order of the actions where it leaves a tie, gives each
/// offer one behaviour, so that a search does not meet the same offer in many branches.
fn direct(model: &Model, action: usize, costs: &[Q]) -> Vec<Lead> {
    let rank = |a: usize| (&model.worth[a] - &costs[a], a);
    let own = rank(action);
    model.actions().map(|other| (&costs[action] - &costs[other], rank(other) > own)).collect()
}

fn chained(first: &Lead, second: &Lead) -> Lead {
    (&first.0 + &second.0, first.1 || second.1)
}
