//! Ceilings, which are upper bounds on each action's pay, for offers without lotteries.
//!
//! A scenario's best action must leave the principal what it needs. That limits what the agent is
//! left with, and no other action may offer more. Under a margin, an action that would leave too
//! little must offer less by the margin.

use std::collections::BTreeMap;

use dashu_int::IBig;

use super::cell::Cell;
use super::facts::Facts;
use super::row::Row;
use papu_model::certificate::step::{Checked, Fall, Name, Variable, ensure};

/// A scenario that must earn the principal some profit.
pub struct Need<'a> {
    pub facts: &'a Facts<'a>,
    pub scenario: usize,
    pub profit: &'a IBig,
}

impl Need<'_> {
    /// The most that a stacked action can be paid and leave enough.
    fn harmless(&self, action: usize) -> IBig {
        &self.facts.rewards[action] - self.profit
    }

    /// The most that the agent is left with, if each action is paid at most this.
    fn left(&self, cell: &Cell, pay: impl Fn(usize) -> IBig) -> IBig {
        let chooser = &cell.setting.choosers[self.scenario];
        let utility = |a: usize| pay(chooser.first + a) + &chooser.offsets[a];
        cell.possible(self.scenario).map(utility).max().unwrap_or(IBig::NEG_ONE)
    }

    /// Two limits on the pay of a stacked action, without the margin and with it.
    fn limits(&self, cell: &Cell, left: &IBig, action: usize) -> [IBig; 2] {
        let chooser = &cell.setting.choosers[self.scenario];
        let tie = left - &chooser.offsets[action - chooser.first];
        let out_of_reach = (&tie - &self.facts.margin).max(self.harmless(action));
        [tie, out_of_reach]
    }

    pub fn lower_ceilings(&self, cell: &mut Cell) {
        let (setting, k) = (cell.setting, self.scenario);
        let (chooser, decline) = (&setting.choosers[k], setting.decline(setting.choosers[k].first));
        let pay = |cell: &Cell, a: usize| {
            cell.ceiling(a).cloned().into_iter().fold(self.harmless(a), IBig::min)
        };
        for (a, offset) in chooser.offsets.iter().enumerate() {
            if pay(cell, chooser.first + a) + offset < IBig::ZERO {
                cell.rule_out(k, a);
            }
        }
        let left = self.left(cell, |a| pay(cell, a));
        for action in chooser.first..=decline {
            let [tie, out_of_reach] = self.limits(cell, &left, action);
            cell.tighten(action, decline, (tie.min(out_of_reach), 0));
        }
    }
}

/// What a ceiling falls by: a scenario's need, or a row that limits its pay by the others.
pub enum Reason<'a> {
    Need(Need<'a>),
    Row(Row),
}

/// Lowers several ceilings at once, where single steps would creep.
///
/// Each reason says `z[b] ≤ f(z)` for a rising, convex `f`, and must have `f(from) < from[b]` and
/// `f(to) ≤ to[b]`. By convexity, `f(c) < c[b]` at every other `c` on the segment from `from` to
/// `to`. If `z ≤ to` were false, the lowest such `c` with `z ≤ c` would have some `z[b] = c[b]`,
/// and then `z[b] ≤ f(z) ≤ f(c) < c[b]` is a contradiction.
pub fn descend<'a>(
    cell: &mut Cell,
    falls: &[Fall],
    reason: impl Fn(&Name) -> Checked<Reason<'a>>,
) -> Checked<()> {
    let listed = BTreeMap::from_iter(falls.iter().map(|fall| (fall.action, fall)));
    ensure!(listed.len() == falls.len(), "it lists an action twice");
    let ends = |a: usize| match listed.get(&a) {
        Some(fall) => Some([&fall.from, &fall.to]),
        None => cell.ceiling(a).map(|ceiling| [ceiling; 2]),
    };
    for Fall { action, from, to, reason: name } in falls {
        cell.setting.check_pair(*action, *action)?;
        let is_fall = to <= from && cell.ceiling(*action).is_some_and(|ceiling| ceiling <= from);
        ensure!(is_fall, "the ceiling of {action} does not fall from where it is");
        let holds = match reason(name)? {
            Reason::Need(need) => {
                cell.setting.check_pair(*action, cell.setting.choosers[need.scenario].first)?;
                // `min(ceiling, harmless)` is not convex, so the same one stands at both ends.
                let pay = |a: usize, end: usize| match ends(a) {
                    Some(ends) if *ends[0] <= need.harmless(a) => ends[end].clone(),
                    _ => need.harmless(a),
                };
                let at = |end| need.limits(cell, &need.left(cell, |a| pay(a, end)), *action);
                at(0).iter().zip(at(1)).any(|(old, new)| old < from && new <= *to)
            }
            Reason::Row(row) => {
                let mut sums = [row.constant.clone(), row.constant];
                for (variable, weight) in row.terms {
                    let Variable::Appeal(a) = variable else { return Err("no such lemma".into()) };
                    ensure!(a == *action || weight >= IBig::ZERO, "a lemma limits two pays");
                    let ends = ends(a).ok_or("a lemma rests on a pay that has no ceiling")?;
                    sums.iter_mut().zip(ends).for_each(|(sum, end)| *sum += &weight * end);
                }
                sums[0] < IBig::ZERO && sums[1] <= IBig::ZERO
            }
        };
        ensure!(holds, "its reason does not lower the ceiling of {action} that far");
    }
    for Fall { action, to, .. } in falls {
        cell.tighten(*action, cell.setting.decline(*action), (to.clone(), 0));
    }
    Ok(())
}
