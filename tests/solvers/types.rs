//! Types of agent, with weights and with probabilities of their own.

use papu::Objective::Expected;
use papu::{Class, CostSet, FiniteCosts, Method, Objective, Problem, Settings, Value};
use reference::draft::{Draft, Shape, random_agent, seeded};
use reference::fault::{Checked, ensure};
use reference::game::Game;
use reference::loss::Losses;
use reference::model::Model;
use reference::program::Engine;
use reference::types::typed;
use reference::{SLACK, audit, best, trial};

use crate::objectives::compare_fully;
use crate::{CERTAIN, Cases, for_each, holds, refusal};

fn skilled(seed: u64, draft: &Draft) -> Problem {
    typed(draft, &mut seeded(seed), true)
}

fn listed(problem: &Problem) -> &FiniteCosts {
    let CostSet::Finite(set) = problem.costs() else { panic!("the set is not finite") };
    set
}

#[test]
fn every_class_matches_the_reference_by_every_objective() {
    for &objective in Objective::ALL {
        let make = |seed| skilled(seed, &Draft::of(seed, [3, 3, 3]));
        for_each(0..15, Class::ALL, make, |problem, class| {
            compare_fully(objective, problem, class)
        });
    }
}

#[test]
fn types_combine_with_terms_and_a_margin() {
    let termed = |seed| skilled(seed, &Draft::of(seed, [2, 3, 3]).termed(&mut seeded(seed)));
    let imperfect =
        |seed| skilled(seed, &Draft { agent: random_agent(seed), ..Draft::of(seed, [2, 3, 2]) });
    for &objective in Objective::ALL {
        let compare = |problem: &Problem, class| compare_fully(objective, problem, class);
        for_each(0..8, Class::ALL, termed, compare);
        for_each(0..8, &[CERTAIN, &[Class::Randomized]].concat(), imperfect, compare);
    }
}

/// These are too large to enumerate, so the reference's own search confirms the bound.
#[test]
fn the_reference_confirms_the_bounds_for_many_types() {
    for &objective in Objective::ALL {
        let make = |seed: u64| typed(&Draft::of(seed, [3, 3, 8]), &mut seeded(seed), seed > 1);
        let classes = [Class::Deterministic, Class::Menu, Class::RandomizedMenu];
        for_each(0..5, &classes, make, |problem, class| {
            let found = audit::solve(problem, &trial::settings_for(objective, problem, class))?;
            let is_loose = best::may_be_loose(problem, objective, found.value);
            if is_loose { Ok(()) } else { audit::closed(found.status, found.value) }
        });
    }
}

/// A limit seldom costs anything on problems this small, so the seeds are chosen. On average one
/// draw is as good as any number, which leaves no such lottery for `expected`.
#[test]
fn limits_on_size_match_the_reference_where_they_bind() {
    let menu = (Settings::new(Class::Menu).with_max_items(2), [3, 5, 4]);
    let lottery = (Settings::new(Class::Randomized).with_max_draws(2), [2, 3, 3]);
    let mut cases = Cases::default();
    for ((settings, size), seeds) in [(menu, &[20, 131, 214, 491][..]), (lottery, &[0, 11, 1])] {
        for (&objective, &seed) in Objective::ALL.iter().zip(seeds) {
            let settings = settings.clone().with_objective(objective);
            let problem = skilled(seed, &Draft::of(seed, size));
            cases.check((objective, settings.class), &problem, || {
                // The audit confirms the bound by trying every contract of this size.
                let (model, found) =
                    (Model::new(&problem), audit::solve_fully(&problem, &settings)?);
                let game = Game::on(objective, &model, listed(&problem));
                let least = game.level(Losses::stated(objective, &model, found.value).lower);
                let free = game.least(settings.class, Engine::Clarabel);
                ensure!(least > free + 1e-5, "the limit does not bind", least, free);
                Ok(())
            });
        }
    }
    cases.finish();
}

fn best_value(objective: Objective, problem: &Problem, class: Class) -> Checked<Value> {
    Ok(papu::solve(problem, &Settings::new(class).with_objective(objective))?.value)
}

fn overlap(problem: &Problem, one: Value, other: Value) -> Checked {
    let room = SLACK * problem.scale().max(1.0);
    let same = one.lower <= other.upper + room && other.lower <= one.upper + room;
    ensure!(same, "the best value changes", one, other);
    Ok(())
}

#[test]
fn only_the_expected_profit_heeds_the_weights() {
    let make = |seed| skilled(seed, &Draft::of(seed, [3, 3, 4]));
    for_each(0..6, &Class::ALL[2..], make, |problem, class| {
        let lopsided = listed(problem).clone().with_weights(vec![0.0, 0.0, 0.0, 1.0]);
        let other = problem.clone().with_costs(CostSet::Finite(lopsided))?;
        Objective::ALL.iter().filter(|&&objective| objective != Expected).try_for_each(|&by| {
            overlap(problem, best_value(by, problem, class)?, best_value(by, &other, class)?)
        })
    });
}

#[test]
fn a_weight_is_as_good_as_so_many_copies() {
    let make = |seed| skilled(seed, &Draft::of(seed, [3, 3, 3]));
    for_each(0..10, Class::ALL, make, |problem, class| {
        let (set, order) = (listed(problem), [2, 0, 2, 0, 2]);
        let mut copies = FiniteCosts::new(order.map(|k| set.scenarios[k].clone()).into());
        let copied = |all: &Vec<_>| order.map(|k| Option::clone(&all[k])).into();
        copies.probabilities = set.probabilities.as_ref().map(copied);
        copies.counts = set.counts.as_ref().map(copied);
        let [one, other] = [set.clone().with_weights(vec![0.02, 0.0, 0.03]), copies].map(|set| {
            best_value(Expected, &problem.clone().with_costs(CostSet::Finite(set))?, class)
        });
        overlap(problem, one?, other?)
    });
}

/// Both types have the same cost, and only an index tells them apart. The weak one succeeds half
/// the time, so a bonus of 2 buys its work, and earns 4 from it.
#[test]
fn types_with_the_same_costs_are_told_apart_by_index() -> Checked {
    let draft = Draft::new([0.0, 10.0], &[[1.0, 0.0], [0.0, 1.0]], &[&[0.0, 1.0][..]; 2]);
    let weak = Some(vec![vec![1.0, 0.0], vec![0.5, 0.5]]);
    let set = FiniteCosts::new(draft.scenarios.clone()).with_probabilities(vec![None, weak]);
    let problem = draft.on(CostSet::Finite(set.with_weights(vec![1.0, 3.0])))?;
    for (objective, value, index) in [(Objective::Regret, 1.0, 0), (Expected, 5.0, 1)] {
        let found = compare_fully(objective, &problem, Class::Deterministic)?;
        holds(found.value, value, 0.0)?;
        assert_eq!(found.worst_case.index, Some(index), "{objective}");
        assert_eq!(found.witness.indices.map(|indices| indices.len()), Some(2), "{objective}");
    }
    let alike = compare_fully(Expected, &draft.problem(Shape::Finite), Class::Deterministic)?;
    assert_eq!((alike.worst_case.index, alike.witness.indices), (None, None));
    Ok(())
}

#[test]
fn the_papers_methods_refuse_types_with_their_own_probabilities() {
    let draft = Draft::new([0.0, 10.0], &[[0.2, 0.8]], &[&[1.0], &[2.0]]);
    let set = FiniteCosts::new(draft.scenarios.clone());
    let own = set.clone().with_probabilities(vec![None, Some(vec![vec![0.5, 0.5]])]);
    let [own, weighted] =
        [own, set.with_weights(vec![1.0, 2.0])].map(|set| draft.on(CostSet::Finite(set)).unwrap());
    let cover = Settings::default().with_method(Method::Cover).with_epsilon(0.1);
    for settings in [cover, Settings::default().with_method(Method::Linearize)] {
        let message = refusal(papu::solve(&own, &settings));
        assert!(message.contains("probabilities"), "{message}");
        assert!(papu::solve(&weighted, &settings).unwrap().guarantee.is_some());
    }
}

/// Only a fortune on the last outcome buys the second type's work, or buys it with no rent.
#[test]
fn a_speck_of_one_type_beside_a_common_outcome_of_another_is_refused() {
    let problem = |specks: [f64; 2], rules: &str| {
        let [first, second] = specks;
        let text = format!(
            r#"{{"format": "papu-problem/2",
            "outcomes": [{{"name": "bad", "reward": 0}}, {{"name": "good", "reward": 10}},
                {{"name": "rare", "reward": 10}}],
            "actions": [{{"name": "idle", "probabilities": [0.5, 0.5, {first:e}]}},
                {{"name": "work", "probabilities": [0.25, 0.75, {second:e}]}}],
            "costs": {{"type": "finite", "scenarios": [[1, 2], [1, 2]],
                "probabilities": [[[0.5, 0.25, 0.25], [0.25, 0.25, 0.5]], null]}}{rules}}}"#
        );
        Problem::from_json(&text).unwrap()
    };
    let solve = |problem: Problem| papu::solve(&problem, &Settings::new(Class::Deterministic));
    let caps = r#", "rules": {"max_payment": [0.5, 0.5, null]}"#;
    for (specks, rules) in [([1e-70, 1e-70], caps), ([0.0, 1e-12], ""), ([0.0, 1e-70], "")] {
        let message = solve(problem(specks, rules)).unwrap_err().to_string();
        assert!(message.contains("\"rare\"") && message.contains("in scenario 2"), "{message}");
    }
    // A flat bonus does as much as equal specks, and a cap rules the fortune out.
    solve(problem([1e-70, 1e-70], "")).unwrap();
    solve(problem([0.0, 1e-12], r#", "rules": {"max_payment": 100}"#)).unwrap();
}
