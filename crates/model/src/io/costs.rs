//! What tables and logs share about costs: those that a flag gives, and the set around one cost for
//! each action.

use dashu_ratio::RBig;

use super::sheet::labels::{Index, name_key};
use super::wording::{counted, listed, quoted, suggestion};
use super::{Costs, TableOptions};
use crate::diagnostic::{Diagnostic, Kind, Mention, Result, Warnings, option};
use crate::{CostSet, Problem, decimal, limits, require, say};
use papu_lp::vector::inner;

const COSTS: Mention = option("costs");

impl Costs {
    /// The cost of each of these actions, where there is one.
    ///
    /// A list must have one for each action. A name must be an action's, as it is spelled or in
    /// another letter case.
    pub fn assign(&self, actions: &[&str]) -> crate::Result<Vec<Option<f64>>> {
        Ok(self.assign_all(actions)?)
    }

    fn assign_all(&self, actions: &[&str]) -> Result<Vec<Option<f64>>> {
        let (costs, unknown) = self.matched(actions)?;
        unknown.first().map_or(Ok(costs), |name| {
            let hint = suggestion(name, actions);
            Err(say!("{}: there is no action {}; {hint}", COSTS, quoted(name)))
        })
    }

    /// As [`Costs::assign`], but where rows were left out, a name may be that of one of them.
    pub(super) fn assign_kept(
        &self,
        actions: &[&str],
        options: &TableOptions,
        warnings: &mut Warnings,
    ) -> Result<Vec<Option<f64>>> {
        if options.costs_pending {
            return Ok(vec![Some(0.0); actions.len()]);
        }
        if options.filters.is_empty() && !options.skip_missing {
            return self.assign_all(actions);
        }
        let (costs, unknown) = self.matched(actions)?;
        let unused = say!("{} names no action that was read with {}", COSTS, listed(&unknown));
        warnings.extend((!unknown.is_empty()).then_some(unused));
        Ok(costs)
    }

    /// The costs, and the names that are no action's.
    fn matched(&self, actions: &[&str]) -> Result<(Vec<Option<f64>>, Vec<&str>)> {
        let (mut costs, mut unknown) = (vec![None; actions.len()], Vec::new());
        match self {
            Self::List(values) => {
                require!(
                    values.len() == actions.len(),
                    "{}: there are {}, but {}: {}",
                    COSTS,
                    counted(values.len(), "cost"),
                    counted(actions.len(), "action"),
                    listed(actions)
                );
                costs = values.iter().copied().map(Some).collect();
            }
            Self::Named(pairs) => {
                let index = Index::of(actions.iter().copied(), name_key);
                for (name, cost) in pairs {
                    match index.find(name).map(|at| costs[at].replace(*cost)) {
                        Some(earlier) => {
                            require!(earlier.is_none(), "{} names {} twice", COSTS, quoted(name))
                        }
                        None => unknown.push(&**name),
                    }
                }
            }
        }
        for (cost, name) in costs.iter().zip(actions) {
            let what = || format!("the cost of action {}", quoted(name));
            limits::check_not_negative(cost.unwrap_or(0.0), what)
                .map_err(|fault| say!("{}: {fault}", COSTS))?;
        }
        Ok((costs, unknown))
    }

    /// Whether an action of this name needs no cost from the table.
    pub(super) fn covers(&self) -> impl Fn(&str) -> bool + use<> {
        let names = match self {
            Self::List(_) => None,
            Self::Named(pairs) => Some(Index::of(pairs.iter().map(|pair| &*pair.0), name_key)),
        };
        move |action| names.as_ref().is_none_or(|names| names.find(action).is_some())
    }
}

/// The option that gives an action's cost, with a gap for the cost.
pub(super) fn cost_option(action: &str) -> Mention {
    COSTS.named([(action, "COST")])
}

/// Refuses the flags on costs that do not combine.
pub(super) fn check_flags(options: &TableOptions) -> Result<()> {
    require!(
        options.spread.is_none() || options.scaled.is_none(),
        "use {} or {}, not both",
        option("spread"),
        option("scaled")
    );
    require!(
        options.cost.is_none() || !matches!(options.costs, Some(Costs::List(_))),
        "a list in {} has every cost, so {} has no use; drop one, or name the actions, as in {}",
        COSTS,
        option("cost"),
        cost_option("NAME")
    );
    Ok(())
}

/// The set that `--spread` or `--scaled` makes of one cost for each action.
pub(super) fn around(
    costs: Vec<f64>,
    options: &TableOptions,
    warnings: &mut Warnings,
) -> Result<CostSet> {
    Ok(match (options.spread, options.scaled) {
        (Some(share), _) => {
            let ranges = costs.into_iter().map(|cost| spread(cost, share));
            let (low, high) = ranges.collect::<Result<_>>()?;
            CostSet::boxed(low, high)
        }
        (_, Some((low, high))) => CostSet::scaled(costs, low, high),
        _ => {
            warnings.push(known_costs());
            CostSet::finite(vec![costs])
        }
    })
}

/// The warning that a cost set is one point.
pub fn known_costs() -> Diagnostic {
    let known = say!("the costs are taken as known exactly").of_kind(Kind::KnownCosts);
    known.advise(say!("{} or {} gives a range", option("spread"), option("scaled")))
}

/// The range around a cost, in decimal arithmetic: 20% above 0.1 is 0.12.
pub(super) fn spread(cost: f64, share: f64) -> Result<(f64, f64)> {
    limits::check_not_negative(share, || "the spread".into())?;
    let times = |factor: RBig| decimal::nearest(&(decimal::exact(cost) * factor));
    let share = decimal::exact(share);
    Ok((times((RBig::ONE - &share).max(RBig::ZERO)), times(RBig::ONE + share)))
}

/// Publishers write 0 for a cost that they do not know. It shows when a free action does better
/// than one that is not. `given` has the costs that came from a flag, which are meant. With
/// the formula of a `cost`, it offers to leave such actions out. That needs a row for each action:
/// in a log, the same filter would drop other actions' trials that failed before they cost anything.
pub(super) fn free_warning(
    problem: &Problem,
    given: &[Option<f64>],
    cost: Option<&str>,
) -> Option<Diagnostic> {
    let (rewards, (low, high)) = (problem.rewards(), problem.costs().kind().extent());
    let worth = Vec::from_iter(problem.probabilities().map(|row| inner(row, &rewards)));
    let dearer = (0..worth.len()).filter(|&a| low[a] > 0.0 || high[a] > 0.0);
    let worst = dearer.min_by(|&a, &b| worth[a].total_cmp(&worth[b]))?;
    let is_suspect = |&a: &usize| high[a] == 0.0 && given[a].is_none() && worth[a] > worth[worst];
    let name = |a: usize| &problem.actions()[a].name;
    let free = Vec::from_iter((0..worth.len()).filter(is_suspect).map(name));
    let give = say!("if 0 stands for an unknown cost, give it with {}", cost_option(free.first()?));
    let leave_out = cost.map(|cost| say!("use {}", option("where").text(&format!("{cost}>0"))));
    let (worst, free) = (quoted(name(worst)), listed(&free));
    let cause = say!("taken to be free, though better than dearer actions such as {worst}: {free}");
    Some(cause.advise(give).advise_after(", or ", leave_out.unwrap_or_default()))
}
