//! Local search, with an exact line search, for a vector of low shortfall.
//!
//! The best vectors are corners, where the agents' ties and the limits on payments meet. From a
//! corner, each edge keeps all its ties but one. The search finds the best point on the whole line
//! of each edge, across any number of other ties, and moves there, as the simplex method pivots.

use super::breakpoints::{Breakpoint, Ray, Start};
use super::problem::PricingProblem;
use crate::solve::task::Task;
use papu_lp::vector::{add_scaled_any, dispatch, inner};
use papu_model::tolerance::{ACTIVE, DUPLICATE, IMPROVEMENT, LEAST_NORM, LINE_RESOLUTION, ZERO};

/// The longest move along an edge.
const LONGEST_MOVE: f64 = 4.0;
/// How often one search may go through all the edges.
const MOST_CYCLES: usize = 20;
/// With more actions times coordinates than this, a move takes long enough to watch the clock.
const SLOW_MOVE: usize = 2000;

/// A point, with the directions of its edges.
#[derive(Debug, Clone)]
pub(in crate::solve) struct Corner {
    pub point: Vec<f64>,
    pub pays: Vec<f64>,
    edges: Vec<f64>,
}

impl Corner {
    /// A point whose edges run along the coordinates.
    pub fn at(task: &Task, point: Vec<f64>) -> Self {
        let size = point.len();
        let edges = (0..size * size).map(|i| f64::from(i / size == i % size)).collect();
        Self { pays: task.pay.pays(&point), point, edges }
    }

    /// After a move along edge `left` onto the facet with this `normal`, turns the other edges so
    /// that they stay on that facet.
    fn pivot(&mut self, left: usize, normal: &[f64]) {
        let size = self.point.len();
        let leaving = self.edges[left * size..][..size].to_vec();
        let rate = inner(normal, &leaving);
        for (_, edge) in self.edges.chunks_exact_mut(size).enumerate().filter(|e| e.0 != left) {
            add_scaled_any(edge, -inner(normal, edge) / rate, &leaving);
            let length = edge.iter().fold(LEAST_NORM, |most, step| step.abs().max(most));
            edge.iter_mut().for_each(|step| *step /= length);
        }
    }
}

/// The constraint that ends a move.
#[derive(Debug, Clone, Copy)]
enum Facet {
    /// Two actions tie, or one is at the edge of the other's margin.
    Tie(u32, u32),
    Coordinate(usize),
    /// One of the space's rows.
    Limit(usize),
}

pub(in crate::solve) struct LocalSearch<'a> {
    task: &'a Task<'a>,
    problem: &'a PricingProblem<'a>,
    /// Each scenario's action at the corner, and at a point that is being tried.
    actions: Vec<usize>,
    spare: Vec<usize>,
    ray: Ray,
}

impl<'a> LocalSearch<'a> {
    pub fn new(task: &'a Task<'a>, problem: &'a PricingProblem<'a>) -> Self {
        let ray = Ray::new(task.instance.actions(), task.rewards.len());
        Self { task, problem, actions: Vec::new(), spare: Vec::new(), ray }
    }

    /// A corner that no edge improves on, with its shortfall.
    pub fn improve(&mut self, start: Corner) -> (Corner, f64) {
        let (corner, shortfall) = dispatch(
            #[inline(always)]
            || self.descend(start.clone()),
        );
        let corner = match self.problem.allowed_near(&corner.point, &self.actions) {
            Some(point) if point == corner.point => return (corner, shortfall),
            Some(point) => Corner::at(self.task, point),
            None => start,
        };
        let shortfall = self.problem.shortfall(&corner.pays, &mut self.actions);
        (corner, shortfall)
    }

    #[inline(always)]
    fn descend(&mut self, mut corner: Corner) -> (Corner, f64) {
        let (space, size) = (self.task.space, corner.point.len());
        let mut shortfall = self.problem.shortfall(&corner.pays, &mut self.actions);
        let (mut idle, mut normal) = (0, vec![0.0; size]);
        let (mut point, mut pays) = (corner.point.clone(), corner.pays.clone());
        for edge in (0..size).cycle().take(MOST_CYCLES * size) {
            idle += 1;
            if idle > size || (pays.len() * size > SLOW_MOVE && self.task.clock.expired()) {
                break;
            }
            let direction = &corner.edges[edge * size..][..size];
            let forward = self.line_search(&corner, direction, 1.0);
            let backward = self.line_search(&corner, direction, -1.0);
            let (gain, distance, facet) = if forward.0 > backward.0 { forward } else { backward };
            if gain <= IMPROVEMENT {
                continue;
            }
            for (w, range) in space.ranges.iter().enumerate() {
                let value = corner.point[w] + distance * direction[w];
                point[w] = if value < ZERO { 0.0 } else { range.nearest(value) };
            }
            self.task.pay.write_pays(&point, &mut pays);
            let moved = self.problem.shortfall(&pays, &mut self.spare);
            if moved >= shortfall - DUPLICATE {
                continue;
            }
            match facet {
                Facet::Tie(a, b) => self.task.pay.write_lead(a as usize, b as usize, &mut normal),
                Facet::Limit(row) => normal.copy_from_slice(&space.rows[row].entries),
                Facet::Coordinate(w) => (0..size).for_each(|v| normal[v] = f64::from(v == w)),
            }
            corner.pivot(edge, &normal);
            corner.point.copy_from_slice(&point);
            corner.pays.copy_from_slice(&pays);
            std::mem::swap(&mut self.actions, &mut self.spare);
            (shortfall, idle) = (moved, 1);
        }
        (corner, shortfall)
    }

    /// How far a ray stays among the allowed payments, and what ends it.
    #[inline(always)]
    fn reach(&self, point: &[f64], direction: &[f64], sign: f64) -> (f64, Option<Facet>) {
        let mut end = (LONGEST_MOVE, None);
        let mut meet = |room: f64, rate: f64, facet: Facet| {
            if rate > LINE_RESOLUTION && room < end.0 * rate {
                end = ((room / rate).max(0.0), Some(facet));
            }
        };
        for (w, range) in self.task.space.ranges.iter().enumerate() {
            meet(point[w], -sign * direction[w], Facet::Coordinate(w));
            meet(range.high - point[w], sign * direction[w], Facet::Coordinate(w));
        }
        for (index, row) in self.task.space.rows.iter().enumerate() {
            let room = row.at_most - inner(&row.entries, point);
            meet(room, sign * inner(&row.entries, direction), Facet::Limit(index));
        }
        end
    }

    /// The greatest gain along a ray, with its signed distance and the facet there.
    #[inline(always)]
    fn line_search(&mut self, corner: &Corner, direction: &[f64], sign: f64) -> (f64, f64, Facet) {
        let mut best = (0.0, 0.0, Facet::Coordinate(0));
        let (reach, end) = self.reach(&corner.point, direction, sign);
        if reach < DUPLICATE {
            return best;
        }
        let (task, problem, ray, pays) = (self.task, self.problem, &mut self.ray, &corner.pays[..]);
        task.pay.write_pays(direction, &mut ray.slopes);
        ray.slopes.iter_mut().for_each(|slope| *slope *= sign);
        ray.begin(reach);
        let mut rate = 0.0;
        for (&action, (agent, weight)) in self.actions.iter().zip(problem.weighted()) {
            rate -= weight * ray.slopes[agent.first() + action];
            ray.turn_to(agent.first());
            let start = Start { pays: agent.own(pays), costs: agent.costs, action, weight };
            match task.margin > 0.0 {
                true => ray.follow_worst(start, task.margin, &agent.technology.rewards),
                false => ray.follow_best(start),
            }
        }
        ray.breakpoints.sort_unstable_by(|one, other| one.distance.total_cmp(&other.distance));
        // The gain at a distance is `base + rate × distance`. At a tie the principal gets the
        // better side, so breakpoints at one distance are counted only if they help.
        let (rewards, mut base) = (self.task.rewards, 0.0);
        let (mut at, mut here) = (f64::MIN, 0.0);
        for &Breakpoint { distance, from, to, cause, weight } in &ray.breakpoints {
            let (a, b) = (from as usize, to as usize);
            if distance > at + LINE_RESOLUTION {
                (at, here) = (distance, base + rate * distance);
            }
            let step = weight * (rewards[b] - pays[b] - rewards[a] + pays[a]);
            let turn = weight * (ray.slopes[a] - ray.slopes[b]);
            (base, rate, here) =
                (base + step, rate + turn, here + (step + turn * distance).max(0.0));
            if here > best.0 && distance > ACTIVE {
                best = (here, sign * distance, Facet::Tie(cause.0, cause.1));
            }
        }
        match end {
            Some(facet) if base + rate * reach > best.0 => {
                (base + rate * reach, sign * reach, facet)
            }
            _ => best,
        }
    }
}
