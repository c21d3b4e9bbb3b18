//! Each kind of awkward number, in every class and on every kind of set.

use std::time::Duration;

use papu::{Class, Constraint, Contract, CostSet, Problem, Settings, Solution, Status};
use reference::draft::{Draft, Shape, seeded};
use reference::fault::{Checked, ensure};
use reference::game::Game;
use reference::model::Model;
use reference::program::Engine;
use reference::quirks::Quirk;
use reference::trial;

use crate::{Cases, engines, holds, refusal};

#[track_caller]
fn is_solved(quirk: Quirk) {
    let finite = (0..5).map(|seed| (seed, Shape::Finite, [3, 2, 3]));
    let shapes = [Shape::Box, Shape::Scaled, Shape::Polytope, Shape::Ball(2.0)];
    let continuous = (5..).zip(shapes).map(|(seed, shape)| (seed, shape, [2, 2, 2]));
    let mut cases = Cases::default();
    for (seed, shape, size) in finite.chain(continuous) {
        let problem = quirk.apply(Draft::of(seed, size), &mut seeded(seed)).problem(shape);
        for &class in Class::ALL {
            cases.check((seed, class), &problem, || trial::compare_fully(&problem, class));
        }
    }
    cases.finish();
}

macro_rules! tests {
    ($($name:ident: $quirk:ident,)*) => {
        $(#[test]
        fn $name() {
            is_solved(Quirk::$quirk);
        })*
    };
}

tests! {
    huge_units: HugeUnits,
    tiny_units: TinyUnits,
    amounts_with_seventeen_digits: NoisyAmounts,
    probabilities_with_seventeen_digits: NoisyProbabilities,
    a_speck_of_probability: Speck,
    a_rare_telling_outcome: RareTellingOutcome,
    an_impossible_outcome: ImpossibleOutcome,
    a_prohibitive_cost: ProhibitiveCost,
    a_cost_that_is_sometimes_prohibitive: SometimesProhibitive,
    repeated_actions_and_scenarios: Duplicates,
    scenarios_that_nearly_repeat: NearDuplicates,
    an_action_that_no_contract_buys: Unbuyable,
    a_reward_that_dwarfs_the_rest: Jackpot,
    rewards_that_are_all_zero: ZeroRewards,
    rewards_that_are_all_negative: OnlyHarm,
    nothing_worth_buying: NothingWorthBuying,
    actions_that_are_all_free: FreeActions,
    a_cap_of_zero: ZeroCap,
}

/// Paying 7 loses 4 to the cheap agent. A lottery that pays 7 with chance `q`, and otherwise 3,
/// loses `4q` to that agent and `13(1 − q)` to the other.
#[test]
fn one_action_and_one_outcome() -> Checked {
    let problem = Draft::new([20.0], &[[1.0]], &[&[3.0], &[7.0]]).problem(Shape::Finite);
    for &class in Class::ALL {
        let value = if class.is_randomized() { 52.0 / 17.0 } else { 4.0 };
        holds(trial::compare_fully(&problem, class)?.regret, value, 0.0)?;
    }
    Ok(())
}

/// Only effort gives the last outcome, so paying for it alone buys effort at its cost, 1 or 1.5,
/// however rare it is. Paying 1.5 loses 0.5 to the cheap agent, and paying 1 loses 3.5 to the dear
/// one, who idles. The best lottery pays 1.5 seven times in eight.
///
/// Without that outcome, a bonus for success also pays an idle agent, so effort takes 1.8 times
/// its cost. A linear contract cannot single an outcome out.
#[test]
fn a_telling_outcome_is_used_however_rare() {
    let mut cases = Cases::default();
    for chance in [1e-10, 1e-13, 1e-20, 1e-70] {
        let rows = [[0.6, 0.4, 0.0], [0.1, 0.9, chance]];
        let draft = Draft::new([0.0, 10.0, 10.0], &rows, &[&[0.0, 1.0], &[0.0, 1.5]]);
        for shape in [Shape::Finite, Shape::Box] {
            let problem = draft.problem(shape);
            cases.check(chance, &problem, || trial::compare_fully(&problem, Class::Linear));
            for &class in Class::ALL.iter().filter(|&&class| class != Class::Linear) {
                cases.check((chance, class), &problem, || {
                    let found = trial::compare_fully(&problem, class)?;
                    match (class.is_randomized(), shape) {
                        (false, _) => holds(found.regret, 0.5, 0.0)?,
                        (true, Shape::Finite) => holds(found.regret, 0.4375, 1e-8)?,
                        _ => {}
                    }
                    uses_the_last_outcome(&problem, &found, chance)
                });
            }
        }
    }
    cases.finish();
}

/// Checks that a contract pays a real part of effort's cost through the last outcome, and that no
/// contract does as well without it.
fn uses_the_last_outcome(problem: &Problem, found: &Solution, chance: f64) -> Checked {
    let draws = found.contract.menu.iter().flat_map(|item| &item.draws);
    let expected = draws.map(|draw| chance * draw.payments[2]).fold(0.0, f64::max);
    ensure!(expected >= 0.5, "the rare outcome is hardly paid on", expected, found.contract);

    // The best possible earnings stay those of a principal who sees the outcome.
    let model = Model::new(problem);
    let ends = [vec![0.0, 1.0], vec![0.0, 1.5]];
    let blind = Draft::new([0.0, 10.0], &[[0.6, 0.4], [0.1, 0.9]], &[&ends[0], &ends[1]]);
    let blind = Model::new(&blind.problem(Shape::Finite));
    let mut without = Game::new(&blind, &ends, None);
    without.best = Game::new(&model, &ends, None).best;
    let (with, least) =
        (model.share(found.regret.upper), without.least(found.class, Engine::Exact));
    ensure!(with + 0.01 < least, "the rare outcome gains nothing", with, least);
    Ok(())
}

/// Effort gives the telling outcome by `chance`. A third action mostly gives it, at a vast cost.
fn beside_a_prohibitive_action(chance: f64) -> Draft {
    let rows = [[0.5, 0.5, 0.0], [0.1, 0.9, chance], [0.2, 0.2, 0.6]];
    Draft::new([0.0, 10.0, 0.0], &rows, &[&[0.0, 1.0, 1e30], &[0.0, 2.0, 1e30]])
}

/// The least regret is 1 if the telling outcome can be used, and 1.25 if it cannot.
#[test]
fn a_telling_outcome_beside_a_prohibitive_cost_is_used_or_of_no_use() -> Checked {
    let cases =
        [(1e-5, None, 1.0), (1e-9, None, 1.0), (1e-60, None, 1.25), (1e-16, Some(1e3), 1.25)];
    for (chance, cap, least) in cases {
        let mut draft = beside_a_prohibitive_action(chance);
        draft.rules.max_payment = cap;
        let solution = papu::solve(&draft.problem(Shape::Finite), &Settings::default()).unwrap();
        holds(solution.regret, least, 0.0)?;
    }
    Ok(())
}

#[test]
fn a_telling_outcome_too_faint_to_see_beside_a_prohibitive_cost_is_refused() {
    let (contract, costs) = (Contract::deterministic(vec![0.0; 3]), vec![0.0, 1.0, 1e30]);
    for (chance, shape) in [(1e-10, Shape::Finite), (1e-13, Shape::Box), (1e-30, Shape::Finite)] {
        let problem = beside_a_prohibitive_action(chance).problem(shape);
        for message in [
            refusal(papu::solve(&problem, &Settings::default())),
            refusal(papu::compare(&problem, &Settings::default())),
            refusal(papu::evaluate(&problem, &contract)),
            refusal(papu::optimal(&problem, Some(&costs))),
            refusal(papu::respond(&problem, &contract, std::slice::from_ref(&costs))),
        ] {
            assert!(message.contains("max_payment to 1000.0"), "{chance}: {message}");
        }
    }
}

#[test]
fn a_speck_that_all_actions_share_is_solved_beside_a_prohibitive_cost() -> Checked {
    let rows = [[0.66, 0.34, 1e-12], [0.1, 0.9, 1e-12], [0.0, 0.0, 1.0]];
    let draft = Draft::new([-3.0, 7.0, 7.0], &rows, &[&[0.02, 0.9, 1e12], &[0.04, 3.1, 1e12]]);
    trial::compare_fully(&draft.problem(Shape::Finite), Class::Deterministic).map(drop)
}

#[test]
fn an_outcome_that_only_a_prohibitive_action_gives_leaves_no_gap() -> Checked {
    let rows = [[29.0, 3.0, 0.0], [5.0, 40.0, 0.0], [0.0, 0.0, 1.0]];
    let costs: [&[f64]; 3] = [&[0.06, 1.69, 1e12], &[0.05, 1.57, 1e12], &[0.2, 2.99, 1e12]];
    let problem = Draft::new([-7.8, 3.7, 50.0], &rows, &costs).problem(Shape::Finite);
    trial::compare_fully(&problem, Class::Deterministic).map(drop)
}

/// The first cost may rise only as the second grows vast. The bounds may be wide, but must hold.
#[test]
fn a_faint_coefficient_counts_on_a_vast_cost() {
    let draft = Draft::new([0.0, 100.0], &[[0.6, 0.4], [0.1, 0.9]], &[&[0.0, 0.0]]);
    for (ratio, low) in [1e3, 1e11, 1e14].into_iter().flat_map(|r| [(r, 0.0), (r, 5.0)]) {
        let limit = vec![Constraint::new(vec![ratio, -1.0], 0.0)];
        let set = CostSet::polytope(vec![low, 20.0], vec![20.0, 20.0 * ratio], limit);
        let inside = [low + 1e-3, 6.0, 12.0, 20.0].map(|cost| vec![cost, cost * ratio]);
        let inside = inside.into_iter().filter(|costs| costs[1] >= 20.0).collect();
        let (whole, part) = (draft.on(set).unwrap(), draft.on(CostSet::finite(inside)).unwrap());
        let found = papu::solve(&whole, &Settings::default()).unwrap();
        let reached = papu::evaluate(&part, &found.contract).unwrap().regret.lower;
        assert!(reached <= found.regret.upper, "{ratio} {low}: {reached} {found:?}");
        for costs in found.witness.scenarios.iter().chain([&found.worst_case.costs]) {
            assert!(costs[0] <= costs[1] / ratio + 1e-7, "{ratio} {low}: {costs:?}");
        }
    }
}

#[test]
fn rounded_probabilities_are_solved_as_rescaled() -> Checked {
    let rows = [[0.33, 0.33, 0.33], [0.17, 0.17, 0.67]];
    let problem =
        Draft::new([0.0, 3.0, 9.0], &rows, &[&[0.0, 0.5], &[0.1, 0.9]]).problem(Shape::Finite);
    assert_eq!(problem.warnings().len(), 2);
    Class::ALL.iter().try_for_each(|&class| trial::compare_fully(&problem, class).map(drop))
}

#[test]
fn a_set_that_is_a_sliver_is_solved() {
    let (draft, mut cases) = (Draft::of(1, [2, 2, 1]), Cases::default());
    for width in [1e-7, 1e-10, 1e-14] {
        let slivers = [
            CostSet::boxed(vec![0.25, 1.0], vec![0.25 + width, 1.0 + width]),
            CostSet::scaled(vec![0.25, 1.0], 1.0, 1.0 + width),
            CostSet::ball(vec![0.25, 1.0], width, 2.0, None),
        ];
        for problem in slivers.map(|costs| draft.on(costs).unwrap()) {
            for &class in Class::ALL {
                cases.check(class, &problem, || trial::compare_fully(&problem, class));
            }
        }
    }
    cases.finish();
}

/// In each, a cut is violated by so little that the master takes it as met, and gives the same
/// point again.
#[test]
fn benders_ends_once_its_master_stands_still() -> Checked {
    let rows = [[25.0, 5.0], [5.0, 35.0], [1150.0, 1250.0]];
    let mut capped =
        Draft::new([0.0, 5.5], &rows, &[&[0.31, 2.43, 1.37001], &[0.11, 1.43, 0.77001]]);
    capped.rules.max_payment = Some(2.0);
    let rows = [[8.0, 11.0, 19.0], [2.0, 12.0, 1.0], [22.0, 20.0, 25.0]];
    let vast = Draft::new([9.4, 2.8, 1e5], &rows, &[&[2.51, 1.53, 0.74], &[0.75, 1.98, 2.54]]);
    for problem in [capped, vast].map(|draft| draft.problem(Shape::Finite)) {
        let limit = Duration::from_secs(2);
        let settings = trial::limited(Settings::new(Class::RandomizedMenu), limit);
        let (found, stages) = engines::staged(&settings, |own| trial::compare(&problem, own));
        let benders = stages.iter().find(|stage| stage.engine == "benders").unwrap();
        assert!(benders.time < limit / 20, "{benders:?}");
        assert_eq!(found?.status, Status::Optimal);
    }
    Ok(())
}
