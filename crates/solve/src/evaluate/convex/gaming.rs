//! The worst case on a convex set of a trial and its renewals, if the agent knows them in advance.
//!
//! The agent then picks a *course*: an action for the trial, which decides the renewal, and an action
//! under that. The costs at which a course is its best are convex, and the profit is fixed there. So
//! the regret takes one program for each course and each ideal action, as a [leaf](super::leaf) does.

use super::differences::DifferenceBounds;
use super::set::ConvexSet;
use super::tangents::{MOST_TANGENTS, Tangents};
use crate::evaluate::Prices;
use crate::evaluate::gaming::Stages;
use crate::program::Instance;
use crate::run::Clock;
use papu_lp::vector::{add_scaled_any, argmax, falling, rising};
use papu_lp::{Lp, Range, Verdict};
use papu_model::tolerance::{CLOSE_CALL, ITEM_VIOLATION, USER_TIE};

/// Amounts are scaled, and for one task of the whole volume.
struct Course {
    branch: usize,
    /// The action of each stage, with that stage's share of the tasks.
    actions: [(usize, f64); 2],
    pay: f64,
    profit: f64,
}

/// A scaled upper bound on the regret. It is crude if time runs out.
pub(in crate::evaluate) fn worst_regret(stages: &Stages, set: &ConvexSet, clock: &Clock) -> f64 {
    let instance = stages.instance;
    let mut prices = Prices::new(instance, instance.technology(), clock);
    let mut worst = 0.0f64;
    for part in set.parts() {
        let whole = part.differences();
        let search = Search::new(stages, part, &whole, clock);
        let mut most = |a: usize| instance.rewards[a] - prices.price(a, |b| -whole.most(b, a)).low;
        let mut ideals = Vec::from_iter((0..instance.decline()).map(|a| (a, most(a))));
        ideals.sort_by_cached_key(|ideal| falling(ideal.1));
        for course in &search.courses {
            worst = search.regret_above(course, &ideals, worst);
        }
    }
    worst
}

struct Search<'a> {
    instance: &'a Instance<'a>,
    set: &'a ConvexSet,
    clock: &'a Clock,
    /// Those that the ranges of the costs allow, by rising profit.
    courses: Vec<Course>,
}

impl<'a> Search<'a> {
    fn new(
        stages: &Stages<'a>,
        set: &'a ConvexSet,
        whole: &DifferenceBounds,
        clock: &'a Clock,
    ) -> Self {
        let (instance, mut courses) = (stages.instance, Vec::new());
        let (technology, actions) = (instance.technology(), 0..instance.actions());
        let (trial, branches) = (technology.expected(stages.trial), &stages.branches[0]);
        let may_beat = |pays: &[f64], a: usize, b: usize| {
            pays[a] - pays[b] + whole.most(b, a) + instance.margin + CLOSE_CALL >= 0.0
        };
        for (branch, payments) in stages.renewals.iter().enumerate() {
            let later = technology.expected(payments);
            let own = Vec::from_iter(actions.clone().filter(|&a| branches[a] == branch));
            let firsts = own.iter().filter(|&&a| own.iter().all(|&b| may_beat(&trial, a, b)));
            let seconds =
                actions.clone().filter(|&a| actions.clone().all(|b| may_beat(&later, a, b)));
            for (&a, b) in seconds.flat_map(|b| firsts.clone().map(move |a| (a, b))) {
                let (share, rest) = (stages.share, 1.0 - stages.share);
                let pay = share * trial[a] + rest * later[b];
                let profit = share * instance.rewards[a] + rest * instance.rewards[b] - pay;
                courses.push(Course { branch, actions: [(a, share), (b, rest)], pay, profit });
            }
        }
        courses.sort_by_cached_key(|course| rising(course.profit));
        Self { instance, set, clock, courses }
    }

    /// The greater of `worst` and a bound on a course's regret. Each ideal action comes with the most
    /// that it earns anywhere, the greatest first.
    fn regret_above(&self, course: &Course, ideals: &[(usize, f64)], mut worst: f64) -> f64 {
        let Self { instance, set, clock, .. } = *self;
        let crude = ideals.first().map_or(0.0, |ideal| ideal.1.max(0.0)) - course.profit;
        if crude <= worst || clock.expired() {
            return worst.max(crude);
        }
        let helpers = vec![Range::POSITIVE; set.helpers()];
        let mut lp =
            instance.space.program(&[&set.ranges[..], &helpers].concat()).halted_by(clock.halt());
        set.add_rows(&mut lp);
        if self.solve(&mut lp, course, f64::INFINITY) == Verdict::Infeasible {
            return worst;
        }
        // Hiring nobody is always possible, and earns 0.
        worst = worst.max(-course.profit);
        let pay = instance.space.pay(instance.technology());
        for &(ideal, most) in ideals {
            if most - course.profit <= worst {
                break;
            }
            let (mut lp, gross) = (lp.clone(), instance.rewards[ideal] - course.profit);
            for other in (0..instance.actions()).filter(|&other| other != ideal) {
                set.add_incentive(&mut lp, pay, ideal, other);
            }
            lp.set_cost(|cost| add_scaled_any(cost, 1.0, pay.row(ideal)));
            worst = worst.max(match self.solve(&mut lp, course, gross - worst) {
                Verdict::Optimal => gross - lp.bound(),
                Verdict::Infeasible => worst,
                _ => most - course.profit,
            });
        }
        worst
    }

    /// Solves a program, with a row for each course that the agent would rather take at its point.
    fn solve(&self, lp: &mut Lp, course: &Course, cutoff: f64) -> Verdict {
        let (mut tangents, mut is_tangent) = (Tangents::new(self.set, MOST_TANGENTS), Vec::new());
        lp.solve_lazily(cutoff, |lp| {
            if self.clock.expired() {
                return false;
            }
            if self.add_rival(lp, course) {
                tangents.forget_point();
                return true;
            }
            is_tangent.resize(lp.rows(), false);
            let is_added = tangents.add(lp, |row| is_tangent.get(row) == Some(&true), self.clock);
            is_tangent.resize(lp.rows(), true);
            is_added
        })
    }

    /// Adds the row of the course that most tempts the agent away, if any does.
    fn add_rival(&self, lp: &mut Lp, own: &Course) -> bool {
        let (set, costs) = (self.set, self.set.costs(lp.point()));
        let cost = |course: &Course| {
            course.actions.iter().map(|&(a, share)| share * costs[a]).sum::<f64>()
        };
        let most = |other: &Course| own.pay - other.pay + self.slack(own, other);
        let excess = |other: &Course| cost(own) - cost(other) - most(other);
        let rival = argmax(self.courses.iter().map(excess)).map(|place| &self.courses[place]);
        let Some(other) = rival.filter(|other| excess(other) > ITEM_VIOLATION) else {
            return false;
        };
        let terms = own.actions.into_iter().chain(other.actions.map(|(a, share)| (a, -share)));
        let offset = terms.clone().map(|(a, share)| share * set.offset(a, self.instance.decline()));
        lp.add_row(Range::at_most(most(other) + offset.sum::<f64>()), |row| {
            terms.for_each(|(a, share)| set.add_cost(row, a, share));
        });
        true
    }

    /// How much worse for the agent its course may be than another. A margin applies to the renewal
    /// that it aims for, and again to each action. Without one, close choices go to the principal.
    fn slack(&self, own: &Course, other: &Course) -> f64 {
        let differing = own.actions.iter().zip(other.actions).filter(|pair| pair.0.0 != pair.1.0);
        match self.instance.margin {
            0.0 if other.profit > own.profit + CLOSE_CALL => -USER_TIE,
            margin if own.branch != other.branch => 2.0 * margin,
            margin => margin * differing.map(|pair| pair.0.1).sum::<f64>(),
        }
    }
}
