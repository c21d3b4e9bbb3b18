//! The problems of the paper that papu implements, and of two classic models.

use super::{named, outcomes};
use crate::{Action, CostSet, Outcome, Problem, Result};
use papu_model::decimal;

fn actions<const M: usize>(list: &[(&str, [f64; M])]) -> Vec<Action> {
    list.iter().map(|(name, row)| Action::with_probabilities(*name, row.to_vec())).collect()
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

pub fn hard(delta: f64) -> Result<Problem> {
    let alpha = root(2.0 * delta);
    Problem::new(
        outcomes(&[("success", 1.0), ("failure", 0.0)]),
        actions(&[("careful", [1.0, 0.0]), ("hasty", [rest(1.0, alpha), alpha])]),
        named(&[("care is free", [0.0, 0.0]), ("care is costly", [delta, 0.0])]),
    )
}

pub fn menus_win(delta: f64) -> Result<Problem> {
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

pub fn unknown_cost() -> Result<Problem> {
    Problem::new(
        outcomes(&[("failure", 0.0), ("success", 1.0)]),
        actions(&[("idle", [1.0, 0.0]), ("work", [0.0, 1.0])]),
        CostSet::boxed(vec![0.0, 0.0], vec![0.0, 1.0]),
    )
}

/// The paper's reduction from exact cover by 3-sets, with ε = 1/10. Each element is in three of
/// the sets, so there are as many elements as sets. Each scenario has its own actions, and pays 1
/// for any other.
pub fn reduction(sets: &[[usize; 3]]) -> Result<Problem> {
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

/// For `u = √pay`. Seeing the action, the principal would buy "high" for a sure 100. Not seeing it,
/// the risk that "high" would take costs more than it gains, and "medium" is bought. The costs
/// include an outside option of 8, so that a table can hold the problem.
pub fn grossman_hart() -> Result<Problem> {
    Problem::new(
        outcomes(&[("poor", 0.0), ("fair", 150.0), ("good", 250.0)]),
        actions(&[
            ("low", [0.6, 0.3, 0.1]),
            ("medium", [0.2, 0.5, 0.3]),
            ("high", [0.1, 0.5, 0.4]),
        ]),
        named(&[("known", [8.0, 9.0, 10.0])]),
    )
}

/// "skilled" brings `R = 100` at a cost of `c = 16`. So the share `√(c/R)` = 40% assures
/// `(√R − √c)²` = 36, and no contract assures more.
pub fn carroll() -> Result<Problem> {
    Problem::new(
        outcomes(&[("poor", 0.0), ("fair", 100.0), ("good", 200.0)]),
        actions(&[("routine", [0.7, 0.3, 0.0]), ("skilled", [0.25, 0.5, 0.25])]),
        named(&[("known", [1.0, 16.0])]),
    )
}
