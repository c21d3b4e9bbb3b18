//! The plan, as the table that the docs show.

use super::{Purpose, Set, Stage, Step, Traits, When, Work, plan};
use crate::Class::{self, Deterministic, Linear, Menu, Randomized, RandomizedMenu, Threshold};
use crate::Objective;
use crate::run::Engine;
use papu_model::Family;

/// An ordinary problem on a set.
fn on(set: Set) -> Traits {
    Traits {
        set,
        objective: Objective::Regret,
        has_margin: false,
        in_steps: false,
        assures: false,
        steps_raise_floors: false,
        actions: 11,
        coordinates: 5,
        has_no_rewards: false,
        has_vast_range: false,
        gap: None,
        purpose: Purpose::Answer,
        without: Vec::new(),
    }
}

/// A plan's stages, without the inner classes that an open gap brings in.
fn stages(step: Step) -> Vec<Stage> {
    match step.work {
        _ if matches!(step.when, When::Unsearched(_)) => Vec::new(),
        Work::Stage(stage) => vec![stage],
        Work::Group(steps) => steps.into_iter().flat_map(stages).collect(),
        Work::TurnToSteps(_) | Work::TurnToAssuring => Vec::new(),
    }
}

/// A plan's engines in the order of their first stages, without the two that end every plan. One
/// that searches another class than the plan's names it.
fn engines(family: Family, traits: &Traits) -> String {
    let mut names = Vec::new();
    for Stage { engine, family: own, .. } in stages(plan(family, traits)) {
        let name = match own.class == family.class {
            true => format!("`{}`", engine.name()),
            false => format!("`{}` ({})", engine.name(), own.class),
        };
        if !names.contains(&name) && ![Engine::FewScenarios, Engine::Simplify].contains(&engine) {
            names.push(name);
        }
    }
    names.join(", ")
}

#[test]
fn the_docs_show_the_plan() {
    let list = || on(Set::List(100));
    let whole = |classes: &[Class]| Vec::from_iter(classes.iter().map(|&class| class.into()));
    let situations: [(&str, Traits, Vec<Family>); 11] = [
        ("a list", list(), whole(Class::ALL)),
        ("a list of over 300", on(Set::List(301)), whole(&[RandomizedMenu])),
        (
            "a list, with a margin",
            Traits { has_margin: true, ..list() },
            whole(&[Randomized, RandomizedMenu]),
        ),
        (
            "a list, for `expected`",
            Traits { objective: Objective::Expected, ..list() },
            whole(&[Deterministic, Menu, Randomized, RandomizedMenu]),
        ),
        ("a list, with a limit on size", list(), vec![Family::sized(2, 1), Family::sized(1, 2)]),
        (
            "a continuous set",
            on(Set::Convex),
            whole(&[Linear, Threshold, Deterministic, Menu, Randomized, RandomizedMenu]),
        ),
        ("a segment", on(Set::Segment), whole(&[Randomized, RandomizedMenu])),
        (
            "a continuous set, with a margin",
            Traits { has_margin: true, ..on(Set::Convex) },
            whole(&[Randomized]),
        ),
        (
            "a continuous set, for `ratio`",
            Traits { objective: Objective::Ratio, ..on(Set::Convex) },
            whole(&[Deterministic, Randomized]),
        ),
        ("a continuous set, with a limit on size", on(Set::Convex), vec![Family::sized(1, 2)]),
        (
            "a continuous set, with `--assure`",
            Traits { assures: true, ..on(Set::Convex) },
            whole(&[Deterministic]),
        ),
    ];
    let mut table = String::from("| costs | class | engines |\n| --- | --- | --- |\n");
    for (name, traits, families) in situations {
        for (row, family) in families.into_iter().enumerate() {
            let name = if row == 0 { format!("{name} ") } else { String::new() };
            table += &format!("| {name}| `{}` | {} |\n", family.class, engines(family, &traits));
        }
    }
    let docs = include_str!("../../../../../docs/algorithms.md").replace('\r', "");
    assert!(docs.contains(&format!("{table}\n")), "docs/algorithms.md should have:\n\n{table}");
}

/// Every combination of the traits that matter, and of the engines that can be switched off.
fn all_traits() -> impl Iterator<Item = Traits> {
    let sets = [Set::List(3), Set::List(1_000), Set::Segment, Set::Convex];
    let pairs = sets.into_iter().flat_map(|set| Objective::ALL.iter().map(move |&one| (set, one)));
    let traits = pairs.flat_map(|(set, objective)| {
        (0..16).map(move |bits| Traits {
            objective,
            has_margin: bits & 1 > 0,
            in_steps: bits & 2 > 0,
            gap: (bits & 4 > 0).then_some(10.0),
            without: if bits & 8 > 0 { Engine::OPTIONAL.into() } else { Vec::new() },
            ..on(set)
        })
    });
    traits.filter(|traits| traits.is_list() || !traits.averages())
}

#[test]
fn every_plan_has_a_general_engine_and_none_that_is_switched_off() {
    let limits = [None, Some(2), Some(4)];
    let sizes = limits.into_iter().flat_map(|items| limits.map(|draws| (items, draws)));
    let families = Vec::from_iter(sizes.flat_map(|(items, draws)| {
        Class::ALL.iter().map(move |&class| Family::new(class, items, draws))
    }));
    for traits in all_traits() {
        for &family in &families {
            let stages = stages(plan(family, &traits));
            let finds_contracts = |stage: &Stage| {
                family.contains(stage.family) && stage.engine == traits.general_engine(stage.family)
            };
            assert!(stages.iter().any(finds_contracts), "{family:?} {traits:?}");
            assert!(
                stages.iter().all(|stage| !traits.without.contains(&stage.engine)),
                "{family:?} {traits:?}"
            );
        }
    }
}

#[test]
fn whole_steps_come_after_an_unrounded_search_and_take_the_general_engine() {
    let Work::Group(steps) = plan(Menu.into(), &Traits { in_steps: true, ..on(Set::Convex) }).work
    else {
        panic!("a plan is a group");
    };
    let engines = |place: usize| {
        Vec::from_iter(stages(steps[place].clone()).iter().map(|stage| stage.engine))
    };
    assert_eq!(engines(0), [Engine::MovingScenarios, Engine::FixedPoint, Engine::Simplify]);
    assert_eq!(steps[1].work, Work::TurnToSteps(Menu.into()));
    assert_eq!(engines(2), [Engine::BranchAndBound, Engine::FixedPoint]);
}
