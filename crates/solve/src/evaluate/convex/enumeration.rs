//! Every way in which the agent behaves somewhere in a convex set. It is the search for the worst
//! case, with nothing pruned.

use std::collections::BTreeMap;

use super::exact::only_ties;
use super::leaf::{Leaf, Solved};
use super::node::Node;
use super::set::ConvexSet;
use crate::evaluate::Prices;
use crate::evaluate::ranges::{Choice, Conduct};
use crate::program::{Offer, Ties};
use crate::run::Clock;
use papu_lp::Range;
use papu_model::tolerance::USER_TIE;

/// The most nodes, beyond one for each action under each item.
const MOST_NODES: usize = 3_000;

/// Shows each behaviour to `visit`. Returns whether it came to the end.
pub(in crate::evaluate) fn enumerate(
    offer: &Offer,
    set: &ConvexSet,
    ties: Ties,
    clock: &Clock,
    visit: &mut dyn FnMut(Conduct),
) -> bool {
    let (whole, actions, tie) = (&set.differences(), offer.instance.actions(), ties.width());
    let prices = &mut Prices::new(offer.instance, offer.technology, clock);
    let mut left = MOST_NODES + offer.items.len() * actions;
    // No loss passes this threshold, so nothing is priced.
    let mut narrowed = |node: Node| node.bounded(offer, set, prices, tie, f64::INFINITY, clock);
    for item in 0..offer.items.len() {
        let root = Node::root(offer, set, item, whole, &vec![0.0; actions]);
        // An open node is kept as its parent and a choice, since it has an entry for each pair of
        // actions.
        let mut open = Vec::from_iter(narrowed(root).map(|node| (node, 0)));
        while let Some((mut node, next)) = open.pop() {
            if left == 0 || clock.expired() {
                return false;
            }
            node.unpack(offer, set, tie);
            let Some(choices) = node.branching_slot(offer) else {
                let mut leaf = Leaf::new(offer, set, whole, node.behaviour(offer), ties, clock);
                conduct(&mut leaf, &node, ties, clock).into_iter().for_each(&mut *visit);
                continue;
            };
            let Some(&(slot, action)) = choices.get(next) else { continue };
            let kept = |choice: &(u32, u32)| choice.0 != slot || choice.1 == action;
            let parts = node
                .parts(offer, set, choices, action as usize, tie)
                .take_while(|_| !clock.expired());
            let children = Vec::from_iter(parts.filter_map(|(part, own)| {
                Some(narrowed(node.child(own, kept))?.packed(&node, part))
            }));
            left -= 1;
            open.push((node, next + 1));
            open.extend(children.into_iter().map(|child| (child, 0)));
        }
    }
    !clock.expired()
}

/// What a leaf's behaviour comes to, unless no costs give it.
fn conduct(leaf: &mut Leaf, node: &Node, ties: Ties, clock: &Clock) -> Option<Conduct> {
    match leaf.widest_clearance() {
        Solved::Empty => return None,
        Solved::At(_, point) if leaf.clearance(&point) <= USER_TIE && ties == Ties::Exact => {
            (!only_ties(leaf, clock)).then_some(())?;
        }
        _ => {}
    }
    let (offer, behaviour) = (leaf.rows.offer, leaf.rows.behaviour.clone());
    let decline = offer.instance.decline();
    // The most that a weighted sum of costs can be.
    let mut most = |terms: &[(usize, f64)]| {
        let end = |&(a, weight): &(usize, f64)| match weight > 0.0 {
            true => weight * node.differences.most(a, decline),
            false => -weight * node.differences.most(decline, a),
        };
        leaf.greatest_cost(terms).unwrap_or(f64::INFINITY).min(terms.iter().map(end).sum())
    };
    let weighted = |sign: f64| {
        Vec::from_iter(behaviour.draws(offer).map(|(d, a)| (a, sign * offer.draws[d].probability)))
    };
    let pay = behaviour.pay(offer);
    let utility = Range::new(pay - most(&weighted(1.0)), pay + most(&weighted(-1.0)));
    let mut costs = BTreeMap::new();
    let choice = |(draw, action)| {
        let cost = *costs.entry(action).or_insert_with(|| most(&[(action, 1.0)]));
        Choice { draw, action, cost }
    };
    Some(Conduct { technology: 0, choices: behaviour.draws(offer).map(choice).collect(), utility })
}
