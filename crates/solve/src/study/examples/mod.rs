//! Built-in problems: a buyer's, those of the literature, and seeded random ones.
//!
//! ```
//! let problem = papu::examples::get("hard", Some(0.08))?;
//! assert_eq!(problem.actions().len(), 2);
//! # Ok::<(), papu::Error>(())
//! ```

mod buyers;
mod families;
mod papers;
mod random;

pub use random::{RandomOptions, RandomSet, Size};

use crate::{CostSet, Error, Outcome, Problem, Result};
use buyers::{coding, screening, suppliers, support, vendor_box, vendor_finite};
use families::Family;
use papers::{carroll, grossman_hart, hard, menus_win, reduction, unknown_cost};
use papu_model::diagnostic::{self, Mention};
use papu_model::require;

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
    ByDelta { default: f64, largest: f64, member: fn(f64) -> Result<Problem> },
    Random(Family),
}

/// How many of the first examples are a buyer's. The others are a researcher's.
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
        build: Build::ByDelta { default: 0.02, largest: 0.5, member: hard },
    },
    Example {
        name: "menus-win",
        description: "The paper's family where a menu beats every lottery for small delta \
            (default 0.01).",
        build: Build::ByDelta { default: 0.01, largest: 1.0, member: menus_win },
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
    Example {
        name: "grossman-hart",
        description: "Grossman and Hart's model, for `optimal` with the utility sqrt: the price of \
            risk makes a lower effort best. The figures are illustrative.",
        build: Build::Fixed(grossman_hart),
    },
    Example {
        name: "carroll",
        description: "Carroll's model: if the agent may have other methods, a share of 40% \
            assures 36, and no contract assures more. The figures are illustrative.",
        build: Build::Fixed(carroll),
    },
    Example {
        name: "ladder",
        description: "Random, by size and seed: effort levels, where more effort costs more and \
            tends to do better.",
        build: Build::Random(families::ladder),
    },
    Example {
        name: "scatter",
        description: "Random, by size and seed: actions in no order, none of them free.",
        build: Build::Random(families::scatter),
    },
    Example {
        name: "catalogue",
        description: "Random, by size and seed: a vendor's methods, whose prices span orders of \
            magnitude and say little of their quality.",
        build: Build::Random(families::catalogue),
    },
];

/// Every built-in problem.
pub fn list() -> &'static [Example] {
    EXAMPLES
}

/// The built-in problem of this name. `delta` picks a member of `hard` or `menus-win`.
pub fn get(name: &str, delta: Option<f64>) -> Result<Problem> {
    Ok(make(name, delta, &RandomOptions::default())?)
}

/// A problem of the random family `ladder`, `scatter` or `catalogue`. The same options give the same
/// problem in every release.
///
/// ```
/// use papu::examples::{RandomOptions, random};
///
/// let options = RandomOptions::default().with_size("10x5x100".parse()?).with_seed(7);
/// assert_eq!(random("ladder", &options)?.actions().len(), 10);
/// # Ok::<(), papu::Error>(())
/// ```
pub fn random(name: &str, options: &RandomOptions) -> Result<Problem> {
    Ok(make(name, None, options)?)
}

/// Any built-in problem, with the error as data.
#[doc(hidden)]
pub fn make(
    name: &str,
    delta: Option<f64>,
    options: &RandomOptions,
) -> diagnostic::Result<Problem> {
    let example = EXAMPLES.iter().find(|example| example.name == name).ok_or_else(|| {
        let names: Vec<&str> = EXAMPLES.iter().map(|example| example.name).collect();
        Error::Input(format!("\"{name}\" is not an example; the examples are {}", names.join(", ")))
    })?;
    let (build, given) = (example.build, options.given());
    require!(
        delta.is_none() || matches!(build, Build::ByDelta { .. }),
        "the example \"{name}\" takes no delta"
    );
    require!(
        given.is_empty() || matches!(build, Build::Random(_)),
        "the example \"{name}\" is not random, so it takes no {}; the random ones are ladder, \
         scatter and catalogue",
        Mention::joined(given, " and no ")
    );
    match build {
        Build::Fixed(build) => Ok(build()?),
        Build::Random(family) => random::draw(family, options),
        Build::ByDelta { default, largest, member } => {
            let delta = delta.unwrap_or(default);
            require!(
                delta > 0.0 && delta <= largest,
                "delta is {delta}, but for \"{name}\" it must be above 0 and at most {largest}"
            );
            Ok(member(delta)?)
        }
    }
}

fn outcomes(list: &[(&str, f64)]) -> Vec<Outcome> {
    list.iter().map(|&(name, reward)| Outcome::new(name, reward)).collect()
}

fn named<const N: usize>(list: &[(&str, [f64; N])]) -> CostSet {
    let (names, scenarios) =
        list.iter().map(|(name, row)| (name.to_string(), row.to_vec())).unzip();
    CostSet::named(scenarios, names)
}
