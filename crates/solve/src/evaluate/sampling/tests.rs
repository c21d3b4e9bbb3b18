//! The shortcuts in a drawn truth give the loss that a full assessment does.

use chacha20::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use super::{Posterior, Purpose};
use crate::evaluate::{PreparedSet, Separation};
use crate::program::{Instance, Ties};
use crate::run::Clock;
use crate::{Action, AgentModel, Contract, CostSet, Draw, Lottery, Outcome, Problem, Rules};

/// Small whole numbers, so that flat payments, free actions and exact actions often tie.
fn problem(seed: u64, whole: &mut impl FnMut(u8) -> f64) -> Problem {
    let outcomes = (0..3).map(|w| Outcome::new(w.to_string(), 4.0 * (whole(5) - 1.0))).collect();
    let mut actions = vec![Action::with_counts("counted", vec![3.0, whole(9), whole(9)])];
    actions.extend((1..4).map(|a| match whole(2) {
        0.0 => Action::with_probabilities(a.to_string(), vec![0.5, 0.25, 0.25]),
        _ => Action::with_counts(a.to_string(), vec![whole(9), 1.0, whole(20)]),
    }));
    let low = Vec::from_iter((0..4).map(|_| whole(2)));
    let high = Vec::from_iter(low.iter().map(|low| low + whole(2)));
    let costs = match seed % 4 {
        0 => CostSet::finite(vec![low, high]),
        1 => CostSet::scaled(high, 0.5, 1.0),
        _ => CostSet::boxed(low, high),
    };
    let mut rules = Rules::default().with_monotone(whole(3) == 0.0);
    rules.max_payment = (whole(3) == 0.0).then_some(6.0);
    let agent = AgentModel::default().with_margin((whole(3) - 1.0).max(0.0) / 2.0);
    let agent = agent.with_outside_option(f64::from(whole(3) == 0.0));
    Problem::new(outcomes, actions, costs)
        .unwrap()
        .with_rules(rules)
        .unwrap()
        .with_agent(agent)
        .unwrap()
}

fn contract(whole: &mut impl FnMut(u8) -> f64) -> Contract {
    let (items, draws) = (1 + usize::from(whole(2) == 0.0), 1 + usize::from(whole(4) == 0.0));
    let mut draw = |_| {
        let (base, bonus) = (whole(2), whole(1) * whole(4));
        Draw::new(1.0 / draws as f64, vec![base, base + whole(1) * bonus, base + bonus])
    };
    Contract::new((0..items).map(|_| Lottery::new((0..draws).map(&mut draw).collect())).collect())
}

#[test]
fn a_loss_is_exact_above_the_floor_and_a_bound_below_it() {
    let (clock, mut only_bounded) = (Clock::endless(), 0);
    for seed in 0..600 {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let whole = &mut |most: u8| f64::from(random.random_range(0..=most));
        let problem = problem(seed, whole);
        let instance = Instance::new(&problem);
        let posterior = Posterior::new(&instance, 0.95, seed).unwrap();
        let [mut truth, same] = [0; 2].map(|index| posterior.draw(Purpose::Judging, index));
        let set = PreparedSet::new(&same.instance, &clock);
        for _ in 0..5 {
            let (contract, floor) = (contract(whole), whole(8) - 2.0);
            let assessed =
                set.assess(&same.instance, &contract, Ties::Exact, Separation::NONE, &clock);
            let (found, loss) = (truth.loss(&contract, floor, &clock), assessed.upper);
            let right = loss - 1e-6 <= found && found <= loss.max(floor) + 1e-6;
            assert!(right, "{found} for {loss}, floor {floor}: {contract:?} {}", problem.to_json());
            only_bounded += usize::from(found > loss + 1e-3);
        }
    }
    assert!(only_bounded > 50, "the floor saved work only {only_bounded} times");
}

#[test]
fn the_draws_that_judge_a_contract_are_not_those_that_chose_it() {
    let problem = crate::examples::get("vendor", None).unwrap();
    let instance = Instance::new(&problem);
    let posterior = Posterior::new(&instance, 0.95, 0).unwrap();
    let all = [Purpose::Choosing, Purpose::Judging]
        .into_iter()
        .flat_map(|p| (0..50).map(move |i| (p, i)));
    let mut rewards =
        Vec::from_iter(all.map(|(p, i)| posterior.draw(p, i).instance.technology().rewards[3]));
    rewards.sort_by(f64::total_cmp);
    rewards.dedup();
    assert_eq!(rewards.len(), 100);
}
