//! A buyer's problems: some from public data, one with a judge, and two with types of agent.

use super::{named, outcomes};
use crate::{
    Action, Audit, Confusion, CostSet, Deal, FiniteCosts, Judge, Problem, Result, Terms, Today,
};
use papu_model::decimal;

/// From the Aider polyglot leaderboard: tasks failed, passed on a retry and passed at once, and
/// the run's cost in dollars, here to the cent.
const MODELS: [(&str, [f64; 3], f64); 6] = [
    ("gpt-4o-mini", [217.0, 6.0, 2.0], 0.32),
    ("gpt-4.1-mini", [152.0, 48.0, 25.0], 1.99),
    ("DeepSeek R1", [97.0, 68.0, 60.0], 5.42),
    ("gpt-5 (low)", [42.0, 86.0, 97.0], 10.37),
    ("gpt-5 (medium)", [30.0, 83.0, 112.0], 17.69),
    ("gpt-5 (high)", [27.0, 81.0, 117.0], 29.08),
];

/// Each model's list cost times its factor, to the cent.
fn prices(factors: [f64; 6]) -> [f64; 6] {
    std::array::from_fn(|a| decimal::round_at(MODELS[a].2 * factors[a], -2))
}

/// The tasks in each run.
const TASKS: f64 = 225.0;

/// A task that passes at once is worth $1, and one that needs a retry 60 cents. Amounts are for so
/// many `tasks`.
fn vendor(tasks: f64, costs: CostSet) -> Result<Problem> {
    let on_retry = decimal::product(0.6, tasks);
    Problem::new(
        outcomes(&[("failed", 0.0), ("passed on retry", on_retry), ("passed first time", tasks)]),
        MODELS
            .iter()
            .map(|(name, counts, _)| Action::with_counts(*name, counts.to_vec()))
            .collect(),
        costs,
    )
}

pub fn vendor_box() -> Result<Problem> {
    vendor(TASKS, CostSet::boxed(prices([0.5; 6]).to_vec(), prices([1.5; 6]).to_vec()))
}

pub fn vendor_finite() -> Result<Problem> {
    vendor(
        TASKS,
        named(&[
            ("list prices", prices([1.0; 6])),
            ("half price", prices([0.5; 6])),
            ("prices double", prices([2.0; 6])),
            ("only gpt-5 doubles", prices([1.0, 1.0, 1.0, 2.0, 2.0, 2.0])),
        ]),
    )
}

/// Today's vendor is paid for every task, and has the outcomes of gpt-5 (medium).
pub fn coding() -> Result<Problem> {
    let per_task =
        |factor: f64| MODELS.map(|model| decimal::round_at(model.2 * factor / TASKS, -4)).to_vec();
    let today = Today::new(0.5, Some(MODELS[4].1.to_vec()));
    let deal = Deal::default().with_volume(50_000).with_unit("USD").with_today(today);
    vendor(1.0, CostSet::boxed(per_task(0.5), per_task(1.5)))?.with_deal(deal)
}

/// A ticket that is resolved saves $5. "Deflect and close" resolves the fewest, but the judge
/// accepts most of those that it leaves open. Such a ticket may be charged for, if an audit finds
/// it.
pub fn support() -> Result<Problem> {
    const GAMER: &str = "deflect and close";
    let methods = [
        ("small model", [110.0, 90.0], [0.02, 0.06]),
        ("large model", [70.0, 130.0], [0.1, 0.25]),
        ("large model with tools", [50.0, 150.0], [0.25, 0.5]),
        (GAMER, [130.0, 70.0], [0.02, 0.06]),
    ];
    let actions = methods.map(|(name, counts, _)| Action::with_counts(name, counts.into()));
    let [low, high] = [0, 1].map(|end| methods.map(|method| method.2[end]).into());
    let judged = |open: [f64; 2]| Confusion::counts(vec![open.into(), vec![5.0, 95.0]]);
    let judge = Judge::new(["rejected", "accepted"], judged([88.0, 12.0]));
    Problem::new(
        outcomes(&[("open", 0.0), ("resolved", 5.0)]),
        actions.into(),
        CostSet::boxed(low, high),
    )?
    .with_judge(judge.with_action(GAMER, judged([31.0, 69.0])))?
    .with_audit(Audit::new(4.0, vec![0.0, 0.1]))?
    .with_terms(
        Terms::default().with_min_payment(vec![-25.0, 0.0, 0.0, 0.0]).with_max_payment(Some(2.0)),
    )?
    .with_deal(Deal::default().with_volume(20_000).with_invoice(2_000).with_unit("USD"))
}

/// A type of agent: its name, its weight, and each action's probabilities and cost.
type Type = (&'static str, f64, [([f64; 3], f64); 3]);

/// The actions' own probabilities are those of the first type.
fn with_types(results: &[(&str, f64)], names: [&str; 3], types: &[Type]) -> Result<Problem> {
    let rows = |(_, _, all): &Type| Vec::from_iter(all.iter().map(|(row, _)| row.to_vec()));
    let own = names.iter().zip(rows(&types[0]));
    let own = own.map(|(name, row)| Action::with_probabilities(*name, row)).collect();
    let costs = types.iter().map(|(_, _, all)| all.iter().map(|&(_, cost)| cost).collect());
    let others = types[1..].iter().map(|one| Some(rows(one)));
    let set = FiniteCosts::new(costs.collect())
        .with_names(types.iter().map(|one| one.0.into()).collect())
        .with_weights(types.iter().map(|one| one.1).collect())
        .with_probabilities([None].into_iter().chain(others).collect());
    Problem::new(outcomes(results), own, CostSet::Finite(set))
}

/// The worst-case profit pays well to get the most from the weak newcomer, and the expected profit
/// pays little since the others are likelier. The regret and the ratio lie between.
pub fn suppliers() -> Result<Problem> {
    let specialist = [([0.3, 0.4, 0.3], 14.0), ([0.2, 0.4, 0.4], 16.0), ([0.1, 0.1, 0.8], 18.0)];
    let generalist = [([0.4, 0.5, 0.1], 8.0), ([0.4, 0.3, 0.3], 30.0), ([0.1, 0.1, 0.8], 70.0)];
    let newcomer = [([0.8, 0.1, 0.1], 2.0), ([0.4, 0.3, 0.3], 14.0), ([0.4, 0.2, 0.4], 38.0)];
    with_types(
        &[("rejected", 0.0), ("reworked", 60.0), ("accepted", 100.0)],
        ["no checks", "spot checks", "full checks"],
        &[
            ("specialist", 9.0, specialist),
            ("generalist", 8.0, generalist),
            ("newcomer", 4.0, newcomer),
        ],
    )
}

pub fn screening() -> Result<Problem> {
    let novice = [([0.9, 0.0, 0.1], 0.0), ([0.5, 0.3, 0.2], 16.0), ([0.2, 0.5, 0.3], 28.0)];
    let expert = [([0.4, 0.3, 0.3], 0.0), ([0.0, 0.9, 0.1], 22.0), ([0.1, 0.0, 0.9], 24.0)];
    with_types(
        &[("poor", 0.0), ("fair", 60.0), ("good", 100.0)],
        ["quick", "steady", "ambitious"],
        &[("novice", 2.0, novice), ("expert", 3.0, expert)],
    )
}
