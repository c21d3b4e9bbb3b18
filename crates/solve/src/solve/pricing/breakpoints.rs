//! Where the agents change their actions as the payments move along a ray.

use papu_model::tolerance::{PARALLEL, SEARCH_TIE};

/// A scenario's change from one action to another, some way along a ray.
pub(super) struct Breakpoint {
    pub distance: f64,
    /// These and the two below are places in a stacked list.
    pub from: u32,
    pub to: u32,
    /// The two actions whose comparison causes the change.
    pub cause: (u32, u32),
    pub weight: f64,
}

/// The pays along a ray, and the breakpoints that have been found on it.
pub(super) struct Ray {
    /// How fast each action's pay rises, stacked.
    pub slopes: Vec<f64>,
    pub breakpoints: Vec<Breakpoint>,
    length: f64,
    /// Where the actions of the technology at hand start, and how many it has.
    first: Option<usize>,
    count: usize,
    /// For each pair of actions, `1 / (slopes[second] − slopes[first])` if that is above 0, or else
    /// 0.
    closing: Vec<f64>,
    /// Working space: the stretches in which actions are within reach, and the ends of those.
    stretches: Vec<(usize, f64, f64)>,
    ends: Vec<(f64, (u32, u32))>,
}

/// One scenario at the start of a ray. Its lists are its own part of the stacked ones.
#[derive(Clone, Copy)]
pub(super) struct Start<'a> {
    pub pays: &'a [f64],
    pub costs: &'a [f64],
    pub action: usize,
    pub weight: f64,
}

impl Ray {
    /// For so many actions of each technology, and of them all.
    pub fn new(count: usize, stacked: usize) -> Self {
        Self {
            slopes: vec![0.0; stacked],
            breakpoints: Vec::new(),
            length: 0.0,
            first: None,
            count,
            closing: vec![0.0; count * count],
            stretches: Vec::new(),
            ends: Vec::new(),
        }
    }

    /// Starts on a new ray, whose slopes have been written.
    #[inline(always)]
    pub fn begin(&mut self, length: f64) {
        self.breakpoints.clear();
        (self.length, self.first) = (length, None);
    }

    /// Turns to the technology whose actions start at `first`.
    #[inline(always)]
    pub fn turn_to(&mut self, first: usize) {
        if self.first.replace(first) == Some(first) {
            return;
        }
        let slopes = &self.slopes[first..][..self.count];
        for (row, own) in self.closing.chunks_exact_mut(self.count).zip(slopes) {
            for (entry, other) in row.iter_mut().zip(slopes) {
                *entry = if other - own > PARALLEL { 1.0 / (other - own) } else { 0.0 };
            }
        }
    }

    /// Adds the breakpoints of an agent who optimizes exactly.
    #[inline(always)]
    pub fn follow_best(&mut self, Start { pays, costs, action, weight }: Start) {
        let (count, first) = (pays.len(), self.first.unwrap_or(0));
        let (mut from, costs) = (action, &costs[..count]);
        loop {
            let (own, closing) = (pays[from] - costs[from], &self.closing[from * count..][..count]);
            let (mut distance, mut to) = (self.length, from);
            for other in 0..count {
                let time = (own - pays[other] + costs[other]) * closing[other];
                if closing[other] > 0.0 && time < distance {
                    (distance, to) = (time, other);
                }
            }
            if to == from {
                return;
            }
            let cause = ((first + from) as u32, (first + to) as u32);
            let point = Breakpoint { distance, from: cause.0, to: cause.1, cause, weight };
            self.breakpoints.push(point);
            from = to;
        }
    }

    /// Adds the breakpoints of an agent with a margin. Between two changes of what is within
    /// reach, the agent is taken to keep the action that is worst for the principal halfway.
    #[inline(always)]
    pub fn follow_worst(&mut self, start: Start, margin: f64, rewards: &[f64]) {
        self.find_stretches(start, margin);
        let first = self.first.unwrap_or(0);
        let (mut from, mut last) = ((first + start.action) as u32, (0.0, (0, 0)));
        for &end in &self.ends {
            let ((distance, cause), middle) = (last, 0.5 * (last.0 + end.0));
            last = end;
            let near = self.stretches.iter().filter(|one| one.1 < middle && middle < one.2);
            let profit = |a: usize| rewards[a] - start.pays[a] - middle * self.slopes[first + a];
            let worst = near.map(|one| one.0).min_by(|&a, &b| profit(a).total_cmp(&profit(b)));
            if let Some(to) =
                worst.map(|to| (first + to) as u32).filter(|&to| to != from && distance < end.0)
            {
                let weight = start.weight;
                self.breakpoints.push(Breakpoint { distance, from, to, cause, weight });
                from = to;
            }
        }
    }

    /// Finds where each action is within reach. It is within the margin of one other action on a
    /// half-line, so of all the others on one stretch.
    #[inline(always)]
    fn find_stretches(&mut self, Start { pays, costs, .. }: Start, margin: f64) {
        let (count, first) = (pays.len(), self.first.unwrap_or(0));
        self.stretches.clear();
        self.ends.clear();
        for a in 0..count {
            let (mut low, mut high) = ((0.0, a), (self.length, a));
            for b in 0..count {
                let room = pays[a] - costs[a] - pays[b] + costs[b] + margin;
                let (gaining, losing) = (self.closing[b * count + a], self.closing[a * count + b]);
                if gaining > 0.0 && -room * gaining > low.0 {
                    low = (-room * gaining, b);
                } else if losing > 0.0 && room * losing < high.0 {
                    high = (room * losing, b);
                } else if gaining + losing == 0.0 && room <= SEARCH_TIE {
                    high = (0.0, a);
                }
            }
            if low.0 < high.0 {
                self.stretches.push((a, low.0, high.0));
                let inner = [low, high].into_iter().filter(|end| end.1 != a);
                self.ends.extend(
                    inner.map(|(distance, b)| (distance, ((first + a) as u32, (first + b) as u32))),
                );
            }
        }
        self.ends.sort_unstable_by(|one, other| one.0.total_cmp(&other.0));
        self.ends.push((self.length, (0, 0)));
    }
}
