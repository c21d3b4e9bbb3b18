//! Built-in problems: some from public data, two with types of agent, and those of the paper.
//!
//! ```
//! let problem = papu::examples::get("hard", Some(0.08))?;
//! assert_eq!(problem.actions().len(), 2);
//! # Ok::<(), papu::Error>(())
//! ```

use crate::{
    Action, Audit, Confusion, CostSet, Deal, Error, FiniteCosts, Judge, Outcome, Problem, Result,
    Terms, Today,
};
use papu_model::{decimal, require};

/// A built-in problem.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Example {
    /// The name that [`get`] takes.
    pub name: &'static str,
    /// One line on what it shows.
    pub description: &'static str,
    build: Build,
}

#[derive(Debug, Clone, Copy)]
enum Build {
    Fixed(fn() -> Result<Problem>),
    Family { default: f64, largest: f64, member: fn(f64) -> Result<Problem> },
}

/// How many of the first examples are a buyer's. The others are the paper's.
#[doc(hidden)]
pub const OF_BUYERS: usize = 6;

const EXAMPLES: &[Example] = &[
    Example {
        name: "vendor",
        description: "Buying 225 coding tasks from a vendor who picks one of six AI models. \
            Counts and list costs: Aider polyglot leaderboard (Aider-AI/aider, Apache-2.0). \
            Rewards and cost ranges are illustrative.",
        build: Build::Fixed(vendor_box),
    },
    Example {
        name: "vendor-finite",
        description: "The same vendor and Aider leaderboard rows, with four illustrative price \
            lists.",
        build: Build::Fixed(vendor_finite),
    },
    Example {
        name: "coding",
        description: "Buying 50,000 coding tasks that now cost 50 cents each, from the same vendor. \
                      Amounts are dollars for one task. All but the Aider leaderboard's counts and \
                      list costs is illustrative.",
        build: Build::Fixed(coding),
    },
    Example {
        name: "support",
        description: "Buying 20,000 tickets from a support bot, whose vendor can please the judge \
            without solving them. Audits catch that, at a cost. The figures are illustrative.",
        build: Build::Fixed(support),
    },
    Example {
        name: "suppliers",
        description: "Buying parts from one of three kinds of supplier, who differ in skill and \
            cost. Each objective chooses another contract. The figures are illustrative.",
        build: Build::Fixed(suppliers),
    },
    Example {
        name: "screening",
        description: "A novice or an expert. For the expected profit, a menu beats a single \
            contract, and a menu of lotteries beats both.",
        build: Build::Fixed(screening),
    },
    Example {
        name: "hard",
        description: "The paper's hard family: a lottery halves the regret (delta up to 0.5, \
            default 0.02).",
        build: Build::Family { default: 0.02, largest: 0.5, member: hard },
    },
    Example {
        name: "menus-win",
        description: "The paper's family where a menu beats every lottery for small delta \
            (default 0.01).",
        build: Build::Family { default: 0.01, largest: 1.0, member: menus_win },
    },
    Example {
        name: "unknown-cost",
        description: "Success costs anything from 0 to 1: lotteries approach regret 1/e, and \
            none reaches it.",
        build: Build::Fixed(unknown_cost),
    },
    Example {
        name: "exact-cover",
        description: "The paper's hardness reduction, on sets that have an exact cover: regret 0.",
        build: Build::Fixed(|| {
            reduction(&[[1, 2, 3], [1, 2, 4], [1, 3, 5], [2, 5, 6], [3, 4, 6], [4, 5, 6]])
        }),
    },
    Example {
        name: "no-exact-cover",
        description: "The same reduction, on sets that have none: regret above 1/200.",
        build: Build::Fixed(|| {
            reduction(&[[1, 2, 3], [1, 2, 4], [1, 5, 6], [2, 5, 6], [3, 4, 5], [3, 4, 6]])
        }),
    },
];

/// Every built-in problem.
pub fn list() -> &'static [Example] {
    EXAMPLES
}

/// The built-in problem of this name. `delta` picks a member of `hard` or `menus-win`.
pub fn get(name: &str, delta: Option<f64>) -> Result<Problem> {
    let example = EXAMPLES.iter().find(|example| example.name == name).ok_or_else(|| {
        let names: Vec<&str> = EXAMPLES.iter().map(|example| example.name).collect();
        Error::Input(format!("\"{name}\" is not an example; the examples are {}", names.join(", ")))
    })?;
    match example.build {
        Build::Fixed(build) => {
            require!(delta.is_none(), "the example \"{name}\" takes no delta");
            build()
        }
        Build::Family { default, largest, member } => {
            let delta = delta.unwrap_or(default);
            require!(
                delta > 0.0 && delta <= largest,
                "delta is {delta}, but for \"{name}\" it must be above 0 and at most {largest}"
            );
            member(delta)
        }
    }
}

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

fn outcomes(list: &[(&str, f64)]) -> Vec<Outcome> {
    list.iter().map(|&(name, reward)| Outcome::new(name, reward)).collect()
}

fn actions<const M: usize>(list: &[(&str, [f64; M])]) -> Vec<Action> {
    list.iter().map(|(name, row)| Action::with_probabilities(*name, row.to_vec())).collect()
}

fn named<const N: usize>(list: &[(&str, [f64; N])]) -> CostSet {
    let (names, scenarios) =
        list.iter().map(|(name, row)| (name.to_string(), row.to_vec())).unzip();
    CostSet::named(scenarios, names)
}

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

fn vendor_box() -> Result<Problem> {
    vendor(TASKS, CostSet::boxed(prices([0.5; 6]).to_vec(), prices([1.5; 6]).to_vec()))
}

fn vendor_finite() -> Result<Problem> {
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
fn coding() -> Result<Problem> {
    let per_task =
        |factor: f64| MODELS.map(|model| decimal::round_at(model.2 * factor / TASKS, -4)).to_vec();
    let today = Today::new(0.5, Some(MODELS[4].1.to_vec()));
    let deal = Deal::default().with_volume(50_000).with_unit("USD").with_today(today);
    vendor(1.0, CostSet::boxed(per_task(0.5), per_task(1.5)))?.with_deal(deal)
}

/// A ticket that is resolved saves $5. "Deflect and close" resolves the fewest, but the judge
/// accepts most of those that it leaves open. Such a ticket may be charged for, if an audit finds
/// it.
fn support() -> Result<Problem> {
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
fn suppliers() -> Result<Problem> {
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

fn screening() -> Result<Problem> {
    let novice = [([0.9, 0.0, 0.1], 0.0), ([0.5, 0.3, 0.2], 16.0), ([0.2, 0.5, 0.3], 28.0)];
    let expert = [([0.4, 0.3, 0.3], 0.0), ([0.0, 0.9, 0.1], 22.0), ([0.1, 0.0, 0.9], 24.0)];
    with_types(
        &[("poor", 0.0), ("fair", 60.0), ("good", 100.0)],
        ["quick", "steady", "ambitious"],
        &[("novice", 2.0, novice), ("expert", 3.0, expert)],
    )
}

/// A number to 15 significant digits, which drops the noise of binary arithmetic.
fn clean(value: f64) -> f64 {
    format!("{value:.14e}").parse().unwrap_or(value)
}

/// A root to 13 places, so that its quarter and its distance from 1 are exact decimals too.
fn root(value: f64) -> f64 {
    decimal::round_at(value.sqrt(), -13)
}

fn rest(whole: f64, part: f64) -> f64 {
    decimal::nearest(&(decimal::exact(whole) - decimal::exact(part)))
}

fn hard(delta: f64) -> Result<Problem> {
    let alpha = root(2.0 * delta);
    Problem::new(
        outcomes(&[("success", 1.0), ("failure", 0.0)]),
        actions(&[("careful", [1.0, 0.0]), ("hasty", [rest(1.0, alpha), alpha])]),
        named(&[("care is free", [0.0, 0.0]), ("care is costly", [delta, 0.0])]),
    )
}

fn menus_win(delta: f64) -> Result<Problem> {
    let slip = root(delta);
    let (hit, mixed) = (rest(1.0, slip), rest(0.5, clean(slip / 4.0)));
    let (low, high) = (clean(slip / 10.0), clean(slip / 10.0 + delta));
    Problem::new(
        outcomes(&[("success A", 1.0), ("success B", 1.0), ("failure", 0.0)]),
        actions(&[
            ("careful A", [1.0, 0.0, 0.0]),
            ("hasty A", [hit, 0.0, slip]),
            ("careful B", [0.0, 1.0, 0.0]),
            ("hasty B", [0.0, hit, slip]),
            ("routine", [mixed, mixed, clean(slip / 2.0)]),
        ]),
        named(&[
            ("good at A", [low, low, high, low, 0.0]),
            ("good at B", [high, low, low, low, 0.0]),
            ("good at neither", [high, low, high, low, 0.0]),
        ]),
    )
}

fn unknown_cost() -> Result<Problem> {
    Problem::new(
        outcomes(&[("failure", 0.0), ("success", 1.0)]),
        actions(&[("idle", [1.0, 0.0]), ("work", [0.0, 1.0])]),
        CostSet::boxed(vec![0.0, 0.0], vec![0.0, 1.0]),
    )
}

/// The paper's reduction from exact cover by 3-sets, with ε = 1/10. Each element is in three of
/// the sets, so there are as many elements as sets. Each scenario has its own actions, and pays 1
/// for any other.
fn reduction(sets: &[[usize; 3]]) -> Result<Problem> {
    let label = |[a, b, c]: &[usize; 3]| format!("set {a}{b}{c}");
    let mut results: Vec<Outcome> = sets.iter().map(|set| Outcome::new(label(set), 0.0)).collect();
    results.extend(outcomes(&[("failure", 0.0), ("success", 1.0)]));
    let (mut all, mut scenarios, mut names) = (Vec::new(), Vec::new(), Vec::new());
    // An effort is its name, its chance of success and of each marked set, and its cost.
    let mut add = |name: String, marked: Vec<bool>, efforts: &[(&str, f64, f64)]| {
        let mut costs = vec![1.0; 4 * sets.len() + 1];
        for &(effort, chance, cost) in efforts {
            let mut row: Vec<f64> = marked.iter().map(|&m| if m { chance } else { 0.0 }).collect();
            row.extend([rest(1.0, row.iter().sum::<f64>() + chance), chance]);
            costs[all.len()] = cost;
            all.push(Action::with_probabilities(format!("{name} {effort}"), row));
        }
        scenarios.push(costs);
        names.push(name);
    };
    for set in sets {
        let marked = sets.iter().map(|other| other == set).collect();
        add(label(set), marked, &[("high", 0.1, 0.025), ("low", 0.05, 0.0)]);
    }
    for element in 1..=sets.len() {
        let marked = sets.iter().map(|set| set.contains(&element)).collect();
        add(format!("element {element}"), marked, &[("high", 0.25, 0.075), ("low", 0.125, 0.0125)]);
    }
    add("free".into(), vec![false; sets.len()], &[("success", 1.0, 0.0)]);
    Problem::new(results, all, CostSet::named(scenarios, names))
}
