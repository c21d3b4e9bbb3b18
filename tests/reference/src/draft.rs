//! Seeded random problems, in a form that is easy to change.

use chacha20::ChaCha8Rng;
use papu::{Action, AgentModel, Constraint, CostSet, Outcome, Problem, Rules, Terms};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use crate::{Q, exact, float, sum};

pub fn seeded(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

/// A product of decimals, without the noise of binary arithmetic.
pub fn times(value: f64, factor: f64) -> f64 {
    float(&(exact(value) * exact(factor)))
}

/// An agent for rewards up to about 10. The round amounts often put a choice exactly on the edge of
/// the margin.
pub fn random_agent(seed: u64) -> AgentModel {
    let rng = &mut seeded(!seed);
    let margin = *[0.0, 0.01, 0.07, 0.25, 0.5, 0.5, 1.0, 3.0].choose(rng).unwrap();
    let options = if margin == 0.0 { &[0.3, 0.5, 2.0][..] } else { &[0.0, 0.0, 0.0, 0.3, 0.5] };
    AgentModel::default().with_margin(margin).with_outside_option(*options.choose(rng).unwrap())
}

/// A way to draw numbers.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Family {
    /// Unrelated probabilities and costs.
    Scatter,
    /// Better actions cost more.
    Ladder,
    /// Few distinct values, so that exact ties are common.
    Ties,
    /// As `Ladder`, with a first outcome that does harm.
    Harm,
    /// As `Ties`, with rewards of either sign and in any order.
    HarmfulTies,
}

impl Family {
    pub const ALL: [Self; 5] =
        [Self::Scatter, Self::Ladder, Self::Ties, Self::Harm, Self::HarmfulTies];
}

/// A kind of cost set to draw around the scenarios.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Shape {
    Finite,
    Box,
    Scaled,
    Ball(f64),
    Polytope,
}

impl Shape {
    pub const CONTINUOUS: [Self; 7] = [
        Self::Box,
        Self::Scaled,
        Self::Polytope,
        Self::Ball(1.0),
        Self::Ball(2.0),
        Self::Ball(3.0),
        Self::Ball(f64::INFINITY),
    ];
}

#[derive(Debug, Clone)]
pub struct Draft {
    pub rewards: Vec<f64>,
    /// Counts where all are whole, and otherwise probabilities.
    pub rows: Vec<Vec<f64>>,
    pub scenarios: Vec<Vec<f64>>,
    /// The coefficients of a polytope's cut, which every scenario meets.
    pub cut: Vec<f64>,
    pub agent: AgentModel,
    pub rules: Rules,
    /// Each outcome's floor and its own cap. Outcomes past the end have neither.
    pub ends: Vec<(f64, Option<f64>)>,
    /// Groups of outcomes that must pay alike.
    pub same_pay: Vec<Vec<usize>>,
}

impl Draft {
    pub fn new<const M: usize>(rewards: [f64; M], rows: &[[f64; M]], scenarios: &[&[f64]]) -> Self {
        Self {
            rewards: rewards.to_vec(),
            rows: rows.iter().map(|row| row.to_vec()).collect(),
            scenarios: scenarios.iter().map(|costs| costs.to_vec()).collect(),
            cut: vec![0.0; rows.len()],
            agent: AgentModel::default(),
            rules: Rules::default(),
            ends: Vec::new(),
            same_pay: Vec::new(),
        }
    }

    pub fn capped(self, cap: f64) -> Self {
        Self { rules: self.rules.with_max_payment(cap), ..self }
    }

    /// A problem with `n` actions, `m` outcomes and `k` scenarios, and rewards up to about 10.
    pub fn random(rng: &mut impl RngExt, family: Family, [n, m, k]: [usize; 3]) -> Self {
        let coarse = matches!(family, Family::Ties | Family::HarmfulTies);
        let mut number = |low: i32, high: i32| f64::from(rng.random_range(low..=high));
        let mut rewards: Vec<f64> = (0..m)
            .map(|w| match family {
                Family::Ties => 4.0 * number(w.min(1) as i32, 2),
                Family::HarmfulTies => 4.0 * number(-1, 3),
                Family::Harm if w == 0 => -number(1, 80) / 10.0,
                Family::Ladder if w == 0 => 0.0,
                _ => number(1, 100) / 10.0,
            })
            .collect();
        if matches!(family, Family::Ladder | Family::Harm) {
            rewards.sort_by(f64::total_cmp);
        }
        let (mut rows, mut base) = (Vec::new(), Vec::new());
        for a in 0..n {
            let level = (a as f64 + 0.5) / n as f64;
            let mut row: Vec<f64> = (0..m)
                .map(|w| match family {
                    _ if coarse => number(0, 2),
                    Family::Scatter => number(0, 30),
                    _ => {
                        let distance = (level - (w as f64 + 0.5) / m as f64).abs();
                        (number(20, 40) * (-4.0 * distance).exp()).round()
                    }
                })
                .collect();
            if row.iter().all(|&count| count == 0.0) {
                row[a % m] = 1.0;
            }
            rows.push(row);
            base.push(if family == Family::Scatter { 1.5 } else { 3.0 * level * level });
        }
        let mut cost = |base: f64| match family {
            _ if coarse => number(0, 4) / 2.0,
            _ => (base * number(20, 180)).round() / 100.0,
        };
        let scenarios = (0..k).map(|_| base.iter().map(|&base| cost(base)).collect()).collect();
        let cut = (0..n).map(|_| number(-2, 2)).collect();
        Self {
            rewards,
            rows,
            scenarios,
            cut,
            agent: AgentModel::default(),
            rules: Rules::default(),
            ends: Vec::new(),
            same_pay: Vec::new(),
        }
    }

    /// The problem of this seed, whose family the seed picks too.
    pub fn of(seed: u64, size: [usize; 3]) -> Self {
        Self::random(&mut seeded(seed), Family::ALL[seed as usize % Family::ALL.len()], size)
    }

    /// Adds a cap, the monotone rule or both.
    pub fn ruled(mut self, rng: &mut impl RngExt) -> Self {
        let cap = *[1.0, 1.5, 2.0, 3.0, 4.0, 6.0].choose(rng).unwrap();
        let (capped, monotone) = *[(true, false), (false, true), (true, true)].choose(rng).unwrap();
        self.rules.max_payment = capped.then_some(cap);
        self.rules.monotone = monotone;
        self
    }

    /// Adds any of floors, caps by outcome, tiers and the monotone rule, such that none conflict.
    pub fn termed(self, rng: &mut impl RngExt) -> Self {
        let (count, mut draft) = (self.rewards.len(), self);
        loop {
            let floors: &[f64] =
                [&[0.0][..], &[0.5], &[-1.0], &[0.0, 0.25, 0.5, 1.0], &[-2.0, -0.35, 0.0, 0.5]]
                    .choose(rng)
                    .unwrap();
            let caps: &[Option<f64>] = [
                &[None][..],
                &[None, None, Some(1.0), Some(2.5), Some(4.0)],
                &[Some(0.5), Some(3.0), Some(6.0)],
            ]
            .choose(rng)
            .unwrap();
            let ends = |_| (*floors.choose(rng).unwrap(), *caps.choose(rng).unwrap());
            draft.ends = (0..count).map(ends).collect();
            let groups = if count > 1 { *[0, 0, 1, 1, count / 2].choose(rng).unwrap() } else { 0 };
            let pair = |_| rand::seq::index::sample(rng, count, 2).into_vec();
            draft.same_pay = (0..groups).map(pair).collect();
            draft.rules.monotone = rng.random_bool(0.3);
            if draft.on(draft.set(Shape::Finite)).is_ok_and(|made| !made.terms().is_empty()) {
                return draft;
            }
        }
    }

    /// Converts every amount.
    pub fn convert(&mut self, to: impl Fn(f64) -> f64) {
        let costs = self.scenarios.iter_mut().flatten();
        let agent = [&mut self.agent.margin, &mut self.agent.outside_option];
        let ends = self.ends.iter_mut().flat_map(|(floor, cap)| [floor].into_iter().chain(cap));
        let limits = ends.chain(&mut self.rules.max_payment);
        for amount in costs.chain(agent).chain(&mut self.rewards).chain(limits) {
            *amount = to(*amount);
        }
    }

    /// Adds an action, with its cost in terms of each scenario's other costs.
    pub fn add_action(&mut self, row: Vec<f64>, cost: impl Fn(&[f64]) -> f64) {
        self.rows.push(row);
        self.cut.push(0.0);
        self.scenarios.iter_mut().for_each(|costs| costs.push(cost(costs)));
    }

    /// Adds a last outcome, with its count or probability under each action.
    pub fn add_outcome(&mut self, reward: f64, chance: impl Fn(usize) -> f64) {
        self.rewards.push(reward);
        self.rows.iter_mut().enumerate().for_each(|(a, row)| row.push(chance(a)));
    }

    pub fn set(&self, shape: Shape) -> CostSet {
        let extreme = |pick: fn(f64, f64) -> f64| -> Vec<f64> {
            let column = |a| self.scenarios.iter().map(|costs| costs[a]).reduce(pick).unwrap();
            (0..self.rows.len()).map(column).collect()
        };
        let (low, high, first) = (extreme(f64::min), extreme(f64::max), self.scenarios[0].clone());
        match shape {
            Shape::Finite => CostSet::finite(self.scenarios.clone()),
            Shape::Box => CostSet::boxed(low, high),
            Shape::Scaled => CostSet::scaled(first, 0.5, 1.5),
            Shape::Ball(p) => {
                let widths = low.iter().zip(&high).map(|(&l, &h)| float(&(exact(h) - exact(l))));
                CostSet::ball(first, 0.5, p, Some(widths.collect()))
            }
            Shape::Polytope => {
                let level = |costs: &Vec<f64>| -> Q {
                    sum(costs.iter().zip(&self.cut).map(|(&c, &k)| exact(c) * exact(k)))
                };
                let most = self.scenarios.iter().map(level).max().unwrap();
                let nearest = float(&most);
                let at_most = if exact(nearest) < most { nearest.next_up() } else { nearest };
                CostSet::polytope(low, high, vec![Constraint::new(self.cut.clone(), at_most)])
            }
        }
    }

    pub fn problem(&self, shape: Shape) -> Problem {
        self.on(self.set(shape)).expect("a valid problem")
    }

    /// The problem with the given set in place of the scenarios.
    pub fn on(&self, costs: CostSet) -> papu::Result<Problem> {
        let outcome = |(w, &reward)| Outcome::new(format!("outcome {}", w + 1), reward);
        let action = |(a, row): (usize, &Vec<f64>)| {
            let counted = row.iter().all(|value| value.fract() == 0.0);
            let make = if counted { Action::with_counts } else { Action::with_probabilities };
            make(format!("action {}", a + 1), row.clone())
        };
        let outcomes = self.rewards.iter().enumerate().map(outcome).collect();
        Problem::new(outcomes, self.rows.iter().enumerate().map(action).collect(), costs)?
            .with_agent(self.agent)?
            .with_terms(self.terms())
    }

    fn terms(&self) -> Terms {
        let ends = (0..self.rewards.len()).map(|w| self.ends.get(w).copied().unwrap_or_default());
        let (floors, caps): (Vec<f64>, Vec<_>) =
            ends.map(|(floor, cap)| (floor, cap.or(self.rules.max_payment))).unzip();
        let terms = Terms::default().with_min_payment(floors).with_max_payment(caps);
        let named =
            |group: &Vec<usize>| Vec::from_iter(group.iter().map(|w| format!("outcome {}", w + 1)));
        let terms = self.same_pay.iter().map(named).fold(terms, Terms::with_same_pay);
        terms.with_monotone(self.rules.monotone)
    }
}
