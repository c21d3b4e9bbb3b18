//! The best contract for a risk-averse agent.

use papu::Utility::{Exponential, Log, Power, Sqrt};
use papu::examples::{RandomOptions, random};
use papu::{AgentModel, Contract, Deal, Optimum, Problem, Purchase, Settings, Terms, Utility};
use reference::draft::{Draft, Shape, seeded};
use reference::fault::{Checked, ensure};
use reference::risk::{ACCURACY, least_pay, pay_for, utility_of};

use crate::{Cases, example, refusal};

const UTILITIES: [Utility; 6] = [Sqrt, Log, Power(0.2), Power(0.8), Power(2.0), Exponential(0.3)];

fn known<const M: usize>(
    rewards: [f64; M],
    rows: &[[f64; M]],
    costs: &[f64],
    outside: f64,
) -> Problem {
    let agent = AgentModel::default().with_outside_option(outside);
    Draft { agent, ..Draft::new(rewards, rows, &[costs]) }.problem(Shape::Finite)
}

fn optimal(problem: &Problem, utility: Utility) -> papu::Result<Optimum> {
    papu::optimal_risk_averse(problem, None, utility, &Settings::default().with_threads(1))
}

fn reason(problem: &Problem, utility: Utility, action: usize) -> String {
    optimal(problem, utility).unwrap().actions[action].reason.clone().unwrap()
}

fn near(one: f64, other: f64, share: f64) -> bool {
    (one - other).abs() <= share * one.abs().max(other.abs())
}

/// Checks that payments obey the rules, buy their action, and have the figures and the bound that
/// are stated.
fn buys(problem: &Problem, utility: Utility, action: usize, found: &Purchase) -> Checked {
    let neutral = problem.clone().with_agent(AgentModel::default())?;
    Contract::deterministic(found.payments.clone()).check(&neutral)?;
    let (rows, costs) = (Vec::from_iter(problem.probabilities()), problem.central_costs());
    let mean = |a: usize, of: &dyn Fn(f64) -> f64| -> f64 {
        let reached = rows[a].iter().zip(&found.payments).filter(|pair| *pair.0 > 0.0);
        reached.map(|(chance, &pay)| chance * of(pay)).sum()
    };
    let worth = |a: usize| mean(a, &|pay| utility_of(utility, pay));
    let outside = problem.agent().outside_option;
    let best = (0..rows.len()).map(|a| worth(a) - costs[a]).fold(outside, f64::max);
    let forgone = best - (worth(action) - costs[action]);
    let size = mean(action, &|pay| utility_of(utility, pay).abs()) + costs[action];
    ensure!(forgone <= 1e-13 * size.max(1.0), "the action is not bought", action, found, forgone);
    let (pay, size) = (mean(action, &|pay| pay), mean(action, &f64::abs));
    ensure!((pay - found.expected).abs() <= 1e-11 * size, "wrong pay", found, pay);
    let premium = pay - pay_for(utility, worth(action)).0;
    let stated = found.risk_premium.unwrap();
    ensure!((premium - stated).abs() <= 1e-8 * size.max(1.0), "wrong premium", found, premium);
    let gap = found.expected - found.lower.unwrap();
    ensure!((0.0..=1e-7 * size.max(1.0)).contains(&gap), "the bound is far off", action, found);
    Ok(())
}

#[test]
fn the_textbook_exercise() {
    let problem = known([30.0, 210.0], &[[2.0, 1.0], [1.0, 2.0]], &[0.0, 1.0], 7.0);
    let found = optimal(&problem, Sqrt).unwrap();
    assert_eq!(
        (found.action.as_deref(), &found.payments[..]),
        (Some(&*found.actions[1].name), &[36.0, 81.0][..])
    );
    assert_eq!((found.utility, found.risk_premium), (84.0, Some(2.0)));
    assert!((84.0..84.000_000_01).contains(&found.upper.unwrap()));
    assert_eq!(found.actions[0].min_pay.as_ref().unwrap().payments, [49.0, 49.0]);
    let first = found.first_best.unwrap();
    assert_eq!((first.utility, first.payments), (86.0, vec![64.0, 64.0]));
}

/// With two outcomes and two actions both rows bind, so `v_good − v_poor = cost / (p − q)`, and
/// `v_poor = outside + cost − p (v_good − v_poor)`.
#[test]
fn two_outcomes_have_a_closed_form() {
    let all = UTILITIES.into_iter().chain([Power(0.01), Power(12.0), Exponential(1e-3)]);
    for (utility, (q, p)) in all.flat_map(|u| [(0.2, 0.7), (0.1, 0.99), (0.4, 0.5)].map(|c| (u, c)))
    {
        let outside = utility_of(utility, 10.0);
        let cost = 0.02 * (utility_of(utility, 20.0) - outside);
        let problem = known([0.0, 1e3], &[[1.0 - q, q], [1.0 - p, p]], &[0.0, cost], outside);
        let bonus = cost / (p - q);
        let poor = outside + cost - p * bonus;
        let [poor, good] = [poor, poor + bonus].map(|v| pay_for(utility, v).0);
        let found = optimal(&problem, utility).unwrap();
        let bought = found.actions[1].min_pay.as_ref().unwrap();
        assert!(near(found.payments[0], poor, 1e-8), "{utility}: {found:?}, not {poor}");
        assert!(near(found.payments[1], good, 1e-8), "{utility}: {found:?}, not {good}");
        assert!(bought.lower.unwrap() <= (1.0 - p) * poor + p * good);
        let sure = pay_for(utility, outside + cost).0;
        assert!(near(found.first_best.unwrap().payments[0], sure, 1e-10));
        buys(&problem, utility, 1, bought).unwrap();
    }
}

/// A problem with any rules, whose floors the reference can take, and whose costs are in utility.
fn seeded_problem(seed: u64, utility: Utility) -> Problem {
    let mut draft = Draft::of(seed, [2 + seed as usize % 4, 2 + seed as usize % 3, 1]);
    if seed.is_multiple_of(2) {
        draft = draft.termed(&mut seeded(seed));
    }
    draft.ends.resize(draft.rewards.len(), (0.0, None));
    let is_kept = matches!(utility, Exponential(_));
    draft.ends.iter_mut().filter(|_| !is_kept).for_each(|ends| ends.0 = ends.0.max(0.125));
    let outside = utility_of(utility, [0.1, 0.4, 1.5][seed as usize / 4 % 3]);
    let unit = 0.1 * (utility_of(utility, 2.0) - utility_of(utility, 1.0));
    draft.scenarios[0].iter_mut().for_each(|cost| *cost *= unit);
    Draft { agent: AgentModel::default().with_outside_option(outside), ..draft }
        .problem(Shape::Finite)
}

#[test]
fn every_utility_agrees_with_cutting_planes() {
    const MOST: f64 = 15.0;
    let (mut cases, mut compared) = (Cases::default(), 0);
    for (seed, utility) in (0..40).flat_map(|seed| UTILITIES.map(|utility| (seed, utility))) {
        let problem = &seeded_problem(seed, utility);
        let found = optimal(problem, utility);
        cases.check((seed, utility), problem, || {
            let (found, rewards, mut best) = (found?, problem.rewards(), 0.0f64);
            for ((a, price), row) in found.actions.iter().enumerate().zip(problem.probabilities()) {
                let agree = |own: f64, other: f64| {
                    (own - other).abs() <= 10.0 * ACCURACY * own.abs().max(1.0)
                };
                let seen = least_pay(problem, utility, (a, false), MOST);
                let is_right =
                    seen.is_none_or(|pay| price.first_best_pay.is_some_and(|own| agree(own, pay)));
                ensure!(is_right, "wrong first best", price, seen);
                let least = least_pay(problem, utility, (a, true), MOST);
                let Some(bought) = &price.min_pay else {
                    ensure!(
                        least.is_none() && price.reason.is_some(),
                        "it can be bought",
                        a,
                        least
                    );
                    continue;
                };
                buys(problem, utility, a, bought)?;
                if let Some(least) = least.filter(|_| bought.payments.iter().all(|&pay| pay < MOST))
                {
                    ensure!(agree(bought.expected, least), "not the least pay", bought, least);
                    compared += usize::from(bought.risk_premium > Some(0.0));
                }
                let reward: f64 = row.iter().zip(&rewards).map(|(f, r)| f * r).sum();
                best = best.max(reward - bought.expected);
            }
            let in_order = found.utility <= found.upper.unwrap()
                && found.upper.unwrap() <= found.utility + 1e-6
                && found.utility <= found.first_best.as_ref().unwrap().utility + 1e-9;
            ensure!(in_order && (found.utility - best).abs() < 1e-9, "wrong profit", found, best);
            Ok(())
        });
    }
    cases.finish();
    assert!(compared > 200, "{compared}");
}

#[test]
fn larger_problems_close_their_gaps() {
    let mut cases = Cases::default();
    for (family, seed) in ["ladder", "scatter"].into_iter().zip(0..) {
        let options = RandomOptions::default().with_size("12x8x1".parse().unwrap()).with_seed(seed);
        for utility in [Sqrt, Log, Power(0.05), Exponential(1.0)] {
            let agent = AgentModel::default().with_outside_option(utility_of(utility, 0.1));
            let problem = &random(family, &options).unwrap().with_agent(agent).unwrap();
            cases.check((family, utility), problem, || {
                let found = optimal(problem, utility)?.actions.into_iter().enumerate();
                let mut bought =
                    found.filter_map(|(a, price)| Some((a, price.min_pay?))).peekable();
                ensure!(bought.peek().is_some(), "no action is bought");
                bought.try_for_each(|(a, own)| buys(problem, utility, a, &own))
            });
        }
    }
    cases.finish();
}

/// `−e^(−ax)` is near `ax − 1`, so there the costs are times `a`, and the outside option is −1.
#[test]
fn a_utility_near_the_linear_one_gives_the_risk_neutral_contract() {
    let vendor = example("vendor", None);
    let costs = vendor.central_costs();
    for terms in
        [Terms::default(), Terms::default().with_min_payment(2.0).with_max_payment(Some(70.0))]
    {
        let problem = vendor.clone().with_terms(terms).unwrap();
        let neutral = papu::optimal(&problem, Some(&costs)).unwrap();
        for (utility, factor, outside) in
            [(Power(0.0), 1.0, 0.0), (Power(1e-7), 1.0, 0.0), (Exponential(1e-8), 1e-8, -1.0)]
        {
            let problem =
                problem.clone().with_agent(AgentModel::default().with_outside_option(outside));
            let costs = Vec::from_iter(costs.iter().map(|cost| cost * factor));
            let found = papu::optimal_risk_averse(
                &problem.unwrap(),
                Some(&costs),
                utility,
                &Settings::default(),
            )
            .unwrap();
            assert_eq!(found.action, neutral.action);
            let mut pairs = found.payments.iter().zip(&neutral.payments);
            assert!(pairs.all(|(own, other)| (own - other).abs() < 1e-3), "{found:?}\n{neutral:?}");
            for (own, other) in found.actions.iter().zip(&neutral.actions) {
                let [own, other] = [own, other]
                    .map(|price| price.min_pay.as_ref().map_or(-1.0, |one| one.expected));
                assert!(near(own, other, 1e-4), "{utility}: {own}, not {other}");
            }
        }
    }
}

#[test]
fn a_bounded_utility_may_buy_nothing() {
    let problem =
        |cost, outside| known([0.0, 9.0], &[[0.75, 0.25], [0.25, 0.75]], &[0.0, cost], outside);
    for utility in [Exponential(1.0), Power(2.0)] {
        let found = optimal(&problem(0.1, 0.0), utility).unwrap();
        assert_eq!(
            (found.action, found.utility, found.first_best.unwrap().action),
            (None, 0.0, None)
        );
        assert!(found.notes[0].contains("cannot reach the outside option of 0"));
        // The good outcome needs a utility of `outside + 1.5 × cost`.
        assert!(optimal(&problem(0.19, -0.3), utility).unwrap().actions[1].min_pay.is_some());
        assert!(reason(&problem(0.2, -0.3), utility, 1).contains("no finite one is enough"));
        assert!(reason(&problem(0.21, -0.3), utility, 1).contains("more utility than any pay"));
        assert!(reason(&problem(0.3, -0.3), utility, 1).contains("never covers"));
    }
    assert!(reason(&problem(200.0, 0.0), Log, 1).contains("above 1e100"));
}

/// The textbook has no floor, so one that is far too low must change nothing, though its utility is
/// vast or overflows.
#[test]
fn a_floor_that_does_not_bind_has_no_effect() {
    let rows = [[0.0, 0.6, 0.4], [0.0, 0.3, 0.7], [0.2, 0.1, 0.7]];
    let problem = known([0.0, 1.0, 9.0], &rows, &[0.0, 0.1, 0.0], -1.0);
    // As for two outcomes, the utilities are −0.9 − 0.7/3 and a third more.
    let least = [0.9 + 0.7 / 3.0, 0.9 - 0.3 / 3.0].map(|v: f64| -v.ln());
    for floor in [-3.0, -40.0, -600.0, -5000.0] {
        let problem = problem.clone().with_terms(Terms::default().with_min_payment(floor)).unwrap();
        let bought =
            optimal(&problem, Exponential(1.0)).unwrap().actions.remove(1).min_pay.unwrap();
        buys(&problem, Exponential(1.0), 1, &bought).unwrap();
        assert!((1..3).all(|w| near(bought.payments[w], least[w - 1], 1e-8)), "{bought:?}");
    }
}

/// An outcome that only shirking gives makes the first best possible, and a rare one nearly so.
#[test]
fn a_telling_outcome_is_punished() {
    let problem = |own: f64, rival: f64| {
        known([0.0, 99.0], &[[rival, 1.0 - rival], [own, 1.0 - own]], &[0.0, 1.0], 0.0)
    };
    let bought = |found: &Optimum| found.actions[1].min_pay.clone().unwrap();
    let found = optimal(&problem(0.0, 0.5), Log).unwrap();
    buys(&problem(0.0, 0.5), Log, 1, &bought(&found)).unwrap();
    assert_eq!((bought(&found).payments[0], bought(&found).risk_premium), (0.36, Some(0.0)));

    let found = optimal(&problem(0.0, 0.0001), Log).unwrap();
    assert!(bought(&found).payments[0] == 0.0 && found.notes[0].contains("minus infinity"));

    // The least pay is near e^1, with e^−679 or e^−999 on the rare outcome.
    let found = optimal(&problem(0.000_001, 0.001_471_6), Log).unwrap();
    assert!(found.notes[0].contains("not attained") && bought(&found).payments[0] > 0.0);
    assert!((2.72..2.73).contains(&bought(&found).lower.unwrap()), "{found:?}");
    let found = optimal(&problem(0.000_001, 0.001_001), Log).unwrap();
    assert!(found.actions[1].reason.as_ref().unwrap().contains("too near to 0"));
}

#[test]
fn a_fallback_a_judge_and_a_type_apply() {
    let plain = example("grossman-hart", None);
    let usual = optimal(&plain, Sqrt).unwrap();
    let with = |fallback: f64| {
        optimal(&plain.clone().with_deal(Deal::default().with_fallback(fallback)).unwrap(), Sqrt)
            .unwrap()
    };
    assert!(
        with(20.0).payments == usual.payments && near(with(20.0).utility, usual.utility, 1e-12)
    );
    let idle = with(500.0);
    assert_eq!((idle.action, idle.utility, idle.upper), (None, 500.0, Some(500.0)));

    let (support, costs) = (example("support", None), [0.02, 0.1, 0.25, 0.02]);
    let [judged, plain] = [support.clone(), support.plain().unwrap()].map(|problem| {
        let problem = problem.with_agent(AgentModel::default().with_outside_option(-1.0)).unwrap();
        papu::optimal_risk_averse(&problem, Some(&costs), Exponential(0.5), &Settings::default())
            .unwrap()
    });
    assert!(judged.action.is_some() && near(judged.utility, plain.utility, 1e-9));
    assert_eq!((&judged.cases, judged.first_best.unwrap().payments.len()), (&support.cases(), 4));

    let novice = example("screening", None).scenario(0).unwrap();
    let found = optimal(&novice, Power(0.1)).unwrap();
    buys(&novice, Power(0.1), 1, found.actions[1].min_pay.as_ref().unwrap()).unwrap();
}

#[test]
fn what_has_no_meaning_is_refused() {
    let problem = example("grossman-hart", None);
    let under = |terms: Terms| problem.clone().with_terms(terms).unwrap();
    let penalty = under(Terms::default().with_min_payment(-5.0));
    assert!(refusal(optimal(&penalty, Sqrt)).contains("no value below 0"));
    assert!(
        refusal(optimal(&under(Terms::default().with_max_payment(Some(0.0))), Log))
            .contains("minus infinity")
    );
    let renewed = problem.clone().with_period(papu::Period::declined(vec![0.0; 3])).unwrap();
    assert!(refusal(optimal(&renewed, Sqrt)).contains("history"));
    for utility in [Power(-1.0), Power(f64::NAN), Power(51.0), Exponential(0.0)] {
        assert!(refusal(optimal(&problem, utility)).contains("risk aversion"));
    }

    let eager = problem.with_agent(AgentModel::default().with_outside_option(-1.0)).unwrap();
    assert_eq!(Problem::from_json(&eager.to_json()).as_ref(), Ok(&eager));
    assert!(eager.to_json().contains("papu-problem/3"));
    let (settings, contract) = (&Settings::default(), &Contract::deterministic(vec![1.0; 3]));
    let refusals = [
        refusal(papu::solve(&eager, settings)),
        refusal(papu::optimal(&eager, None)),
        refusal(papu::evaluate(&eager, contract)),
        refusal(papu::respond(&eager, contract, &[vec![0.0; 3]])),
        refusal(papu::deal(&eager, contract, settings)),
        refusal(papu::compare(&eager, settings)),
        refusal(papu::compare_objectives(&eager, settings)),
        refusal(papu::sweep(&eager, settings, 2, None)),
        refusal(papu::sweep_assure(&eager, settings, 2)),
        refusal(papu::review(&eager, contract, &papu::Seen::counts(vec![1.0; 3]))),
        refusal(papu::report(&eager, settings, &Default::default())),
        refusal(papu::term_sheet(&eager, contract, &Default::default())),
    ];
    assert!(refusals.iter().all(|one| one.contains("may not be negative")), "{refusals:?}");
}

#[test]
fn the_classic_examples_show_what_they_say() {
    let found = optimal(&example("grossman-hart", None), Sqrt).unwrap();
    let actions = [found.action, found.first_best.unwrap().action].map(Option::unwrap);
    assert_eq!(actions, ["medium", "high"]);
    let share = Contract::deterministic(vec![0.0, 40.0, 80.0]);
    let deal = papu::deal(&example("carroll", None), &share, &Settings::default()).unwrap();
    assert!(near(deal.assured, 36.0, 1e-9) && near(deal.most_assured, 36.0, 1e-6));
}
