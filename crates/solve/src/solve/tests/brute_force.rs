//! Random problems with two outcomes, and their answers by plane geometry. It uses nothing of the
//! solvers: every optimum lies where two lines cross, and it tries every crossing.

use chacha20::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use crate::{Action, Contract, CostSet, Objective, Outcome, Problem, Rules};

/// Choices this close are tied.
const TIE: f64 = 1e-11;
/// The scale is at most 100, so this is the error allowed in a comparison.
pub const ALLOWED: f64 = 1e-7;

/// The payments `p` with `a·p = b`.
type Line = ([f64; 2], f64);

/// One scenario. Each action has its chance of the second outcome, and its cost.
#[derive(Debug, Clone)]
pub struct Type {
    pub chances: Vec<f64>,
    pub costs: Vec<f64>,
}

#[derive(Debug, Clone)]
pub struct Case {
    pub rewards: [f64; 2],
    pub least: [f64; 2],
    pub rules: Rules,
    /// The regret or the worst case.
    pub objective: Objective,
    pub types: Vec<Type>,
}

impl Type {
    /// The probabilities and the cost of each action, and of declining.
    fn actions(&self) -> Vec<([f64; 2], f64)> {
        let all = self.chances.iter().zip(&self.costs).map(|(&q, &cost)| ([1.0 - q, q], cost));
        all.chain([([0.0; 2], 0.0)]).collect()
    }

    fn indifference(&self) -> Vec<Line> {
        let actions = self.actions();
        let line =
            |a: usize, b: usize| (minus(actions[a].0, actions[b].0), actions[a].1 - actions[b].1);
        (0..actions.len()).flat_map(|a| (0..a).map(move |b| line(a, b))).collect()
    }
}

fn dot(left: [f64; 2], right: &[f64]) -> f64 {
    left[0] * right[0] + left[1] * right[1]
}

fn minus(left: [f64; 2], right: [f64; 2]) -> [f64; 2] {
    [left[0] - right[0], left[1] - right[1]]
}

/// Of pairs of the agent's utility and the principal's profit, the one that the agent picks.
fn chosen(options: Vec<(f64, f64)>) -> (f64, f64) {
    let most = options.iter().map(|option| option.0).fold(f64::MIN, f64::max);
    let tied = options.iter().filter(|option| option.0 >= most - TIE);
    (most, tied.map(|option| option.1).fold(f64::MIN, f64::max))
}

impl Case {
    /// A base fee may exceed a cost, and a least payment may be a penalty.
    pub fn new(seed: u64) -> Self {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let mut whole = |low: i32, high: i32| f64::from(random.random_range(low..=high));
        let rewards = [whole(-30, 20), whole(40, 100)];
        let mut rules = Rules::default().with_monotone(whole(0, 3) == 0.0);
        rules.max_payment = (whole(0, 3) == 0.0).then(|| whole(30, 70));
        let least = match whole(0, 3) {
            0.0 => [0.0; 2],
            _ if rules.monotone => [whole(-15, 15); 2],
            _ => [whole(-15, 15), whole(-15, 15)],
        };
        let objective = if whole(0, 2) == 2.0 { Objective::Regret } else { Objective::WorstCase };
        let actions = whole(1, 4) as usize;
        let chances = Vec::from_iter((0..actions).map(|_| whole(0, 10) / 10.0));
        let count = whole(1, 5) as usize;
        let mut costs = || Vec::from_iter(chances.iter().map(|q| (whole(0, 50) * q).round()));
        let types = (0..count).map(|_| Type { chances: chances.clone(), costs: costs() }).collect();
        Self { rewards, least, rules, objective, types }
    }

    /// The problem with one type's probabilities, and these costs.
    pub fn problem(&self, of: &Type, costs: CostSet) -> Problem {
        let outcomes =
            vec![Outcome::new("bad", self.rewards[0]), Outcome::new("good", self.rewards[1])];
        let action = |(a, q): (usize, &f64)| {
            Action::with_counts(a.to_string(), vec![(10.0 - 10.0 * q).round(), (10.0 * q).round()])
        };
        let actions = of.chances.iter().enumerate().map(action).collect();
        let problem =
            Problem::new(outcomes, actions, costs).unwrap().with_rules(self.rules).unwrap();
        let terms = problem.terms().clone().with_min_payment(self.least.to_vec());
        problem.with_terms(terms).unwrap()
    }

    pub fn costs(&self) -> Vec<Vec<f64>> {
        self.types.iter().map(|one| one.costs.clone()).collect()
    }

    fn profit(&self, of: &Type, contract: &Contract) -> f64 {
        let draw = |payments: &[f64]| {
            let gains = |(row, cost)| {
                (dot(row, payments) - cost, dot(row, &self.rewards) - dot(row, payments))
            };
            chosen(of.actions().into_iter().map(gains).collect())
        };
        let item = |item: &crate::Lottery| {
            item.draws.iter().fold((0.0, 0.0), |sum, one| {
                let (utility, profit) = draw(&one.payments);
                (sum.0 + one.probability * utility, sum.1 + one.probability * profit)
            })
        };
        chosen(contract.menu.iter().map(item).collect()).1
    }

    /// The allowed contracts at which two of these lines, or of the limits, cross.
    fn crossings(&self, mut lines: Vec<Line>) -> Vec<Contract> {
        let cap = self.rules.max_payment.unwrap_or(1e4);
        lines.extend([
            ([1.0, 0.0], self.least[0]),
            ([0.0, 1.0], self.least[1]),
            ([1.0, -1.0], 0.0),
        ]);
        lines.extend([([1.0, 0.0], cap), ([0.0, 1.0], cap)]);
        let cross = |(a, b): Line, (c, d): Line| {
            let determinant = a[0] * c[1] - a[1] * c[0];
            let point =
                vec![(b * c[1] - a[1] * d) / determinant, (a[0] * d - b * c[0]) / determinant];
            let allowed = (0..2).all(|w| self.least[w] - TIE <= point[w] && point[w] <= cap + TIE)
                && (!self.rules.monotone || point[0] <= point[1] + TIE);
            (determinant.abs() > 1e-9 && allowed).then(|| Contract::deterministic(point))
        };
        let pairs = (0..lines.len()).flat_map(|i| (0..i).map(move |j| (i, j)));
        pairs.filter_map(|(i, j)| cross(lines[i], lines[j])).collect()
    }

    fn target(&self, of: &Type) -> f64 {
        let profits = self.crossings(of.indifference()).into_iter().map(|c| self.profit(of, &c));
        f64::from(self.objective == Objective::Regret) * profits.fold(0.0, f64::max)
    }

    pub fn loss_of(&self, of: &Type, contract: &Contract) -> f64 {
        self.target(of) - self.profit(of, contract)
    }

    pub fn loss(&self, contract: &Contract) -> f64 {
        self.types.iter().map(|one| self.loss_of(one, contract)).fold(f64::MIN, f64::max)
    }

    /// The least loss of a single contract. It lies where agents are indifferent, or losses equal.
    pub fn least_loss(&self) -> f64 {
        let targets = Vec::from_iter(self.types.iter().map(|one| self.target(one)));
        let mut losses: Vec<Line> = Vec::new();
        for (one, target) in self.types.iter().zip(&targets) {
            losses.extend(
                one.actions().iter().map(|&(row, _)| (row, dot(row, &self.rewards) - target)),
            );
        }
        let mut lines = Vec::from_iter(self.types.iter().flat_map(Type::indifference));
        for (i, one) in losses.iter().enumerate() {
            lines.extend(losses[..i].iter().map(|other| (minus(one.0, other.0), one.1 - other.1)));
        }
        self.least_among(self.crossings(lines))
    }

    pub fn least_among(&self, contracts: impl IntoIterator<Item = Contract>) -> f64 {
        let targets = Vec::from_iter(self.types.iter().map(|one| self.target(one)));
        let loss = |contract: Contract| {
            let each =
                self.types.iter().zip(&targets).map(|(one, t)| t - self.profit(one, &contract));
            each.fold(f64::MIN, f64::max)
        };
        contracts.into_iter().map(loss).fold(f64::MAX, f64::min)
    }
}
