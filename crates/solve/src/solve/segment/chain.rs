//! The best payments under which the agent takes a given *chain* of actions, from the dear end of
//! the segment to the cheap end.
//!
//! The places of the switches are linear in the payments, and the weighted profit is a sum of one
//! [gain](super::weights) for each. A linear program puts each gain's concave envelope in its
//! place. Branch and bound then narrows the range of the switch whose gain is overstated the most.
//!
//! Falk and Soland, "An algorithm for separable nonconvex programming problems", Management
//! Science 15, 1969.

use std::sync::Arc;

use super::weights::{Change, Cuts, Envelope, Weights};
use crate::branching::DepthFirst;
use crate::run::Clock;
use papu_lp::vector::argmax;
use papu_lp::{Checkpoint, Lp, Range, Verdict};
use papu_model::tolerance::SEARCH_TIE;

/// A gain may pass its envelope by this share of the accuracy before it gets another tangent.
const TANGENT_SHARE: f64 = 0.03;
/// Each side of a branch has at least `1 / LEAST_PART` of the cuts.
const LEAST_PART: usize = 4;
/// A program with this many rows gets no more tangents, which ends any cycle that rounding causes.
const MOST_ROWS: usize = 2_000;

/// Payments, with the chain that they were found for and the shares of its switches.
#[derive(Clone, Default)]
pub(super) struct Vector {
    pub point: Vec<f64>,
    pub actions: Vec<usize>,
    pub shares: Vec<f64>,
}

/// Where a switch may lie, and a bound on its gain there.
#[derive(Clone)]
pub(super) struct Switch {
    pub cuts: Cuts,
    pub envelope: Arc<Envelope>,
}

/// The state of a search for more weighted profit than some level.
pub(super) struct Incumbent {
    /// The profit to beat, and the vector that has raised it, if any has.
    pub level: f64,
    pub best: Option<Vector>,
    /// A node whose bound is within this of the level is pruned.
    pub accuracy: f64,
    /// How many more nodes may be branched on.
    pub nodes: usize,
}

impl Incumbent {
    pub fn new(level: f64, accuracy: f64, nodes: usize) -> Self {
        Self { level, best: None, accuracy, nodes }
    }

    pub fn cutoff(&self) -> f64 {
        self.level + self.accuracy
    }
}

/// The program's variables are the coordinates, and then each switch's share and gain.
pub(super) struct Chain<'a> {
    weights: &'a Weights<'a>,
    actions: &'a [usize],
    switches: Vec<Switch>,
    lp: Lp,
}

impl<'a> Chain<'a> {
    /// The last action is the agent's best from its switch down to the cheap end if the chain
    /// `is_whole`. Otherwise more switches may follow.
    pub fn new(
        weights: &'a Weights<'a>,
        actions: &'a [usize],
        switches: Vec<Switch>,
        is_whole: bool,
    ) -> Self {
        let space = &weights.grid.instance().space;
        let lp = space.program(&vec![Range::exactly(0.0); 2 * switches.len()]);
        let mut chain = Self { weights, actions, switches, lp };
        chain.add_incentive_rows(is_whole);
        (0..chain.switches.len()).for_each(|switch| chain.set_ranges(switch));
        chain.lp.set_cost(|cost| {
            let (coordinates, others) = cost.split_at_mut(space.dimension());
            coordinates.copy_from_slice(space.stacked_pay().row(actions[0]));
            others.iter_mut().skip(1).step_by(2).for_each(|gain| *gain = -1.0);
        });
        chain
    }

    /// The variable of a switch's share. That of its gain is the next.
    fn column(&self, switch: usize) -> usize {
        self.weights.grid.instance().space.dimension() + 2 * switch
    }

    fn change(&self, switch: usize) -> Change {
        Change::new(self.weights.grid, self.actions[switch], self.actions[switch + 1])
    }

    /// An action outside the chain comes nearest to being taken where the chain's slopes pass its
    /// own, so it needs a row only there.
    fn add_incentive_rows(&mut self, is_whole: bool) {
        let (grid, actions, count) = (self.weights.grid, self.actions, self.switches.len());
        for other in (0..grid.slopes.len()).filter(|other| !actions.contains(other)) {
            match actions.partition_point(|&own| grid.slopes[own] < grid.slopes[other]) {
                0 => self.add_lead(actions[0], other, Place::End(1.0), Range::at_least),
                passed if passed <= count => {
                    let place = Place::Switch(passed - 1);
                    self.add_lead(actions[passed], other, place, Range::at_least);
                }
                _ => {
                    let last = count.checked_sub(1).map_or(Place::End(1.0), Place::Switch);
                    let place = if is_whole { Place::End(0.0) } else { last };
                    self.add_lead(actions[count], other, place, Range::at_least);
                }
            }
        }
        for switch in 0..count {
            let place = Place::Switch(switch);
            self.add_lead(actions[switch + 1], actions[switch], place, Range::exactly);
        }
        for switch in 1..count {
            let (dearer, cheaper) = (self.column(switch - 1), self.column(switch));
            self.lp.add_row(Range::POSITIVE, |row| (row[dearer], row[cheaper]) = (1.0, -1.0));
        }
    }

    /// Adds a row on how much more `action` is paid than `other`, beside how much more it costs at
    /// a place.
    fn add_lead(&mut self, action: usize, other: usize, place: Place, range: fn(f64) -> Range) {
        let grid = self.weights.grid;
        let (share, column) = match place {
            Place::End(share) => (share, None),
            Place::Switch(switch) => (0.0, Some(self.column(switch))),
        };
        self.lp.add_row(range(grid.cost(action, share) - grid.cost(other, share)), |row| {
            grid.instance().space.stacked_pay().write_lead(action, other, row);
            if let Some(column) = column {
                row[column] = grid.slopes[other] - grid.slopes[action];
            }
        });
    }

    fn set_ranges(&mut self, switch: usize) {
        let (Switch { cuts, envelope }, column) = (&self.switches[switch], self.column(switch));
        let (low, high) = self.weights.span(*cuts);
        self.lp.set_column(column, Range::new(low, high));
        self.lp.set_column(column + 1, Range::at_most(envelope.peak()));
    }

    /// A bound on the weighted profit, which is −∞ if no payments fit. It is worked out closely
    /// only if it is above the cutoff. There is none if the program could not be solved.
    pub fn bound(&mut self, incumbent: &Incumbent) -> Option<f64> {
        let reward = self.weights.grid.instance().rewards[self.actions[0]];
        let (first, switches) = (self.column(0), &self.switches);
        let allowed = (TANGENT_SHARE * incumbent.accuracy).max(SEARCH_TIE);
        let verdict = self.lp.solve_lazily(reward - incumbent.cutoff(), |lp| {
            let rows = lp.rows();
            for (column, switch) in (first..).step_by(2).zip(switches) {
                let (share, gain) = (lp.point()[column], lp.point()[column + 1]);
                let (height, slope) = switch.envelope.tangent(share);
                if gain > height + slope * share + allowed {
                    let write = |row: &mut [f64]| (row[column], row[column + 1]) = (-slope, 1.0);
                    lp.add_row(Range::at_most(height), write);
                }
            }
            lp.rows() > rows && rows < MOST_ROWS
        });
        match verdict {
            Verdict::Optimal => Some(reward - self.lp.bound()),
            Verdict::Infeasible => Some(f64::NEG_INFINITY),
            _ => None,
        }
    }

    /// Branch and bound. Returns a bound on the profit, which is no more than the `known` one.
    pub fn search(self, incumbent: &mut Incumbent, known: f64, clock: &Clock) -> f64 {
        -Tree { chain: self, incumbent, clock, spare: Vec::new() }.visit(-known)
    }

    /// Holds a switch to some of its cuts, and keeps the others on their sides of it. Returns
    /// whether each still has a cut.
    fn narrow(&mut self, chosen: usize, part: Cuts) -> bool {
        for switch in 0..self.switches.len() {
            let old = self.switches[switch].cuts;
            let first = if switch <= chosen { old.first.max(part.first) } else { old.first };
            let last = if switch >= chosen { old.last.min(part.last) } else { old.last };
            let cuts = Cuts { first, last };
            if first > last {
                return false;
            }
            if cuts != old {
                let envelope = self.weights.envelope(self.change(switch), cuts, |_| 0.0).into();
                self.switches[switch] = Switch { cuts, envelope };
                self.set_ranges(switch);
            }
        }
        true
    }

    /// Keeps the solved program's payments if they beat the level. Returns the switch to branch
    /// on with its cut, unless none has a choice.
    pub fn examine(&self, incumbent: &mut Incumbent) -> Option<(usize, usize)> {
        let (weights, count) = (self.weights, self.switches.len());
        let (point, values) = self.lp.point().split_at(self.column(0));
        let (mut cuts, mut errors) = (Vec::with_capacity(count), Vec::with_capacity(count));
        let mut profit = weights.grid.instance().rewards[self.actions[0]] - self.lp.objective();
        for (switch, Switch { cuts: range, .. }) in self.switches.iter().enumerate() {
            let (share, change) = (values[2 * switch], self.change(switch));
            // A scenario that lies on the switch takes the side that the principal prefers. If it
            // lies on two, it cannot be on the cheap side of only the second.
            let near = weights.cuts_near(share, 0.0);
            let liked = if change.at(share) > 0.0 { near.last } else { near.first };
            let liked = liked.clamp(range.first, range.last);
            let cut = cuts.last().map_or(liked, |&dearer| liked.min(dearer));
            let error = values[2 * switch + 1] - weights.gain(change, cut, share);
            profit -= error;
            cuts.push(cut);
            errors.push(error);
        }
        if profit > incumbent.level {
            let (point, actions) = (point.to_vec(), self.actions.to_vec());
            let shares = values.iter().copied().step_by(2).collect();
            (incumbent.level, incumbent.best) = (profit, Some(Vector { point, actions, shares }));
        }
        // The error of a switch that has one cut left comes from a dearer one at the same place.
        let has_choice = |&s: &usize| self.switches[s].cuts.first < self.switches[s].cuts.last;
        let switch = (0..=argmax(errors)?).rev().find(has_choice)?;
        Some((switch, cuts[switch]))
    }
}

/// The search of one chain. It minimizes, so its bounds are the negatives of profits.
struct Tree<'s, 'a> {
    chain: Chain<'a>,
    incumbent: &'s mut Incumbent,
    clock: &'s Clock,
    spare: Vec<Checkpoint>,
}

impl DepthFirst for Tree<'_, '_> {
    type Program = Lp;

    fn program(&mut self) -> (&mut Lp, &mut Vec<Checkpoint>) {
        (&mut self.chain.lp, &mut self.spare)
    }

    fn cutoff(&self) -> f64 {
        -self.incumbent.cutoff()
    }
}

impl Tree<'_, '_> {
    fn visit(&mut self, known: f64) -> f64 {
        let Some(most) = self.chain.bound(self.incumbent) else { return known };
        let bound = known.max(-most);
        let chosen = (bound < self.cutoff()).then(|| self.chain.examine(self.incumbent)).flatten();
        let goes_on = bound < self.cutoff() && self.incumbent.nodes > 0;
        let Some((switch, cut)) = chosen.filter(|_| goes_on) else { return bound };
        self.incumbent.nodes -= 1;
        let whole = self.chain.switches.clone();
        let Cuts { first, last } = whole[switch].cuts;
        let least = (last - first) / LEAST_PART;
        let split = cut.clamp(first + least, last - 1 - least);
        let mut parts = [Cuts { first, last: split }, Cuts { first: split + 1, last }];
        parts.rotate_left(usize::from(cut > split));
        self.branch(self.clock, parts.map(|part| (part, bound)), |tree, part, bound| {
            let least =
                if tree.chain.narrow(switch, part) { tree.visit(bound) } else { f64::INFINITY };
            tree.chain.switches.clone_from(&whole);
            least
        })
    }
}

#[derive(Clone, Copy)]
enum Place {
    /// An end of the segment, as its share.
    End(f64),
    Switch(usize),
}
