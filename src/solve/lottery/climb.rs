//! Local search for a payment vector with a low average regret.
//!
//! The best vectors are corners, where the agents' ties and the limits on payments meet. From a
//! corner, each edge keeps all its ties but one. The search finds the best point on the whole line
//! of each edge, across any number of other ties, and moves there, as the simplex method pivots.

use super::market::Market;
use crate::evaluate::Space;
use crate::lp::vector::{add_scaled_any, dispatch, inner};
use crate::solve::task::Task;

/// Slopes closer than this are parallel.
const PARALLEL: f64 = 1e-7;

/// A point, with the directions of its edges.
#[derive(Debug, Clone)]
pub(super) struct Corner {
    pub point: Vec<f64>,
    pub pays: Vec<f64>,
    edges: Vec<f64>,
}

impl Corner {
    /// A point whose edges run along the coordinates.
    pub fn at(space: &Space, point: Vec<f64>) -> Self {
        let size = point.len();
        let edges = (0..size * size).map(|i| f64::from(i / size == i % size)).collect();
        Self { pays: space.pays(&point), point, edges }
    }

    /// Takes `normal` as the tie that edge `left` now leaves.
    fn pivot(&mut self, left: usize, normal: &[f64]) {
        let size = self.point.len();
        let leaving = self.edges[left * size..][..size].to_vec();
        let rate = inner(normal, &leaving);
        for (_, edge) in self.edges.chunks_exact_mut(size).enumerate().filter(|e| e.0 != left) {
            add_scaled_any(edge, -inner(normal, edge) / rate, &leaving);
            let length = edge.iter().fold(1e-300, |most, step| step.abs().max(most));
            edge.iter_mut().for_each(|step| *step /= length);
        }
    }
}

/// What ends a move.
#[derive(Debug, Clone, Copy)]
enum Wall {
    Tie(u32, u32),
    Coordinate(usize),
    Total,
}

/// A scenario's change from one action to another, some way along a ray.
struct Change {
    distance: f64,
    from: u32,
    to: u32,
    weight: f64,
}

pub(super) struct Climber<'a> {
    task: &'a Task<'a>,
    market: &'a Market<'a>,
    total: Option<(Vec<f64>, f64)>,
    actions: Vec<usize>,
    spare: Vec<usize>,
    slopes: Vec<f64>,
    /// One over how much faster the second action's pay rises than the first's, or 0.
    closing: Vec<f64>,
    changes: Vec<Change>,
}

impl<'a> Climber<'a> {
    pub fn new(task: &'a Task<'a>, market: &'a Market<'a>) -> Self {
        let count = task.instance.actions();
        Self {
            task,
            market,
            total: task.space.total_row(),
            actions: Vec::new(),
            spare: Vec::new(),
            slopes: vec![0.0; count],
            closing: vec![0.0; count * count],
            changes: Vec::new(),
        }
    }

    /// A corner that no edge improves on, with its average regret.
    pub fn climb(&mut self, start: Corner) -> (Corner, f64) {
        let (space, market) = (self.task.space, self.market);
        let (corner, regret) = dispatch(
            #[inline(always)]
            || self.ascend(start.clone()),
        );
        if space.steps.is_none() {
            return (corner, regret);
        }
        let stepped = market.cheapest(&self.actions, &corner.pays);
        let corner = stepped.map_or(start, |point| Corner::at(space, point));
        let regret = market.regret(&corner.pays, &mut self.actions);
        (corner, regret)
    }

    #[inline(always)]
    fn ascend(&mut self, mut corner: Corner) -> (Corner, f64) {
        let (space, size) = (self.task.space, corner.point.len());
        let mut regret = self.market.regret(&corner.pays, &mut self.actions);
        let (mut idle, mut normal) = (0, vec![0.0; size]);
        let (mut point, mut pays) = (corner.point.clone(), corner.pays.clone());
        for edge in (0..size).cycle().take(20 * size) {
            idle += 1;
            if idle > size || (pays.len() * size > 2000 && self.task.clock.expired()) {
                break;
            }
            let direction = &corner.edges[edge * size..][..size];
            let forward = self.ray(&corner, direction, 1.0);
            let backward = self.ray(&corner, direction, -1.0);
            let (gain, distance, wall) = if forward.0 > backward.0 { forward } else { backward };
            if gain <= 1e-11 {
                continue;
            }
            for (w, range) in space.ranges.iter().enumerate() {
                let value = corner.point[w] + distance * direction[w];
                point[w] = if value < 1e-13 { 0.0 } else { range.nearest(value) };
            }
            space.write_pays(&point, &mut pays);
            let moved = self.market.regret(&pays, &mut self.spare);
            if moved >= regret - 1e-12 {
                continue;
            }
            match (wall, &self.total) {
                (Wall::Tie(a, b), _) => space.write_advantage(a as usize, b as usize, &mut normal),
                (Wall::Total, Some((entries, _))) => normal.copy_from_slice(entries),
                (Wall::Total, None) => {}
                (Wall::Coordinate(w), _) => (0..size).for_each(|v| normal[v] = f64::from(v == w)),
            }
            corner.pivot(edge, &normal);
            corner.point.copy_from_slice(&point);
            corner.pays.copy_from_slice(&pays);
            std::mem::swap(&mut self.actions, &mut self.spare);
            (regret, idle) = (moved, 1);
        }
        (corner, regret)
    }

    /// How far a ray stays among the allowed payments, and what ends it.
    #[inline(always)]
    fn reach(&self, point: &[f64], direction: &[f64], sign: f64) -> (f64, Option<Wall>) {
        let mut end = (4.0, None);
        let mut meet = |room: f64, rate: f64, wall: Wall| {
            if rate > 1e-11 && room < end.0 * rate {
                end = ((room / rate).max(0.0), Some(wall));
            }
        };
        for (w, range) in self.task.space.ranges.iter().enumerate() {
            meet(point[w], -sign * direction[w], Wall::Coordinate(w));
            meet(range.high - point[w], sign * direction[w], Wall::Coordinate(w));
        }
        if let Some((entries, total)) = &self.total {
            meet(total - inner(entries, point), sign * inner(entries, direction), Wall::Total);
        }
        end
    }

    /// The greatest gain along a ray, with its signed distance and the wall there.
    #[inline(always)]
    fn ray(&mut self, corner: &Corner, direction: &[f64], sign: f64) -> (f64, f64, Wall) {
        let mut best = (0.0, 0.0, Wall::Total);
        let (reach, end) = self.reach(&corner.point, direction, sign);
        if reach < 1e-12 {
            return best;
        }
        let (pays, count) = (&corner.pays[..], corner.pays.len());
        self.task.space.write_pays(direction, &mut self.slopes);
        self.slopes.iter_mut().for_each(|slope| *slope *= sign);
        for (row, own) in self.closing.chunks_exact_mut(count).zip(&self.slopes) {
            for (entry, other) in row.iter_mut().zip(&self.slopes) {
                *entry = if other - own > PARALLEL { 1.0 / (other - own) } else { 0.0 };
            }
        }
        self.changes.clear();
        let mut rate = 0.0;
        for ((&first, costs), &weight) in
            self.actions.iter().zip(&self.market.costs).zip(&self.market.weights)
        {
            let (mut from, costs) = (first, &costs[..count]);
            rate -= weight * self.slopes[first];
            loop {
                let (own, closing) =
                    (pays[from] - costs[from], &self.closing[from * count..][..count]);
                let (mut distance, mut to) = (reach, from);
                for other in 0..count {
                    let time = (own - pays[other] + costs[other]) * closing[other];
                    if closing[other] > 0.0 && time < distance {
                        (distance, to) = (time, other);
                    }
                }
                if to == from {
                    break;
                }
                self.changes.push(Change { distance, from: from as u32, to: to as u32, weight });
                from = to;
            }
        }
        self.changes.sort_unstable_by(|one, other| one.distance.total_cmp(&other.distance));
        // The gain at a distance is `base + rate × distance`. At a tie the principal gets the
        // better side, so changes at one distance are counted only if they help.
        let (rewards, mut base) = (&self.task.instance.rewards, 0.0);
        let (mut at, mut here) = (f64::MIN, 0.0);
        for &Change { distance, from, to, weight } in &self.changes {
            let (a, b) = (from as usize, to as usize);
            if distance > at + 1e-11 {
                (at, here) = (distance, base + rate * distance);
            }
            let step = weight * (rewards[b] - pays[b] - rewards[a] + pays[a]);
            let turn = weight * (self.slopes[a] - self.slopes[b]);
            (base, rate, here) =
                (base + step, rate + turn, here + (step + turn * distance).max(0.0));
            if here > best.0 && distance > 1e-9 {
                best = (here, sign * distance, Wall::Tie(from, to));
            }
        }
        match end {
            Some(wall) if base + rate * reach > best.0 => (base + rate * reach, sign * reach, wall),
            _ => best,
        }
    }
}
