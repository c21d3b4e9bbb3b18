//! Judges that err, and audits that cost money.

use papu::{
    Action, Assure, Audit, Class, Confusion, Contract, CostSet, Deal, Judge, Method, Objective,
    Outcome, Period, Problem, Seen, Settings, Terms,
};
use reference::draft::{Draft, Shape, seeded};
use reference::fault::ensure;
use reference::judge::Judged;
use reference::model::Model;
use reference::trial::Trial;
use reference::witness::Bound;
use reference::{audit, certified, float};

use crate::{Cases, example, holds, refusal};

fn cautious() -> Settings {
    Settings::default().with_objective(Objective::WorstCase)
}

fn support_at(rate: f64) -> Problem {
    example("support", None).with_audit(Audit::new(4.0, vec![0.0, rate])).unwrap()
}

/// Good work costs 10, and raises the chance of a right answer from 20% to 80%.
fn two_efforts(shared: Confusion) -> Problem {
    let outcomes = vec![Outcome::new("wrong", 0.0), Outcome::new("right", 100.0)];
    let actions = [("cheap", [0.8, 0.2]), ("good", [0.2, 0.8])];
    let actions = actions.map(|(name, row)| Action::with_probabilities(name, row.into()));
    let problem = Problem::new(outcomes, actions.into(), CostSet::finite(vec![vec![0.0, 10.0]]));
    problem.unwrap().with_judge(Judge::new(["rejected", "accepted"], shared)).unwrap()
}

/// The bonus of a perfect judge is divided by the two accuracies' sum, less 1. Only a verdict of
/// "accepted" stands for any reward, so a linear contract does as well.
#[test]
fn a_judge_that_errs_needs_a_larger_bonus() {
    let problem = two_efforts(Confusion::probabilities(vec![vec![0.7, 0.3], vec![0.1, 0.9]]));
    let bonus = 10.0 / 0.6 / (0.7 + 0.9 - 1.0);
    for class in [Class::Linear, Class::Threshold, Class::Deterministic] {
        let found =
            certified::solve(&problem, &Settings::new(class).with_objective(Objective::WorstCase))
                .unwrap();
        holds(found.value, 80.0 - 0.78 * bonus, 1e-9).unwrap();
        assert!((found.contract.payments().unwrap()[1] - bonus).abs() < 1e-3, "{found:?}");
        let judge = found.judge.unwrap();
        assert!((judge.best_if_seen.unwrap() - (80.0 - 0.8 * 10.0 / 0.6)).abs() < 1e-6);
        assert!((judge.best.unwrap() - (80.0 - 0.78 * bonus)).abs() < 1e-6);
        let overrated = judge.overrated.unwrap();
        assert_eq!((&*overrated.action, overrated.seems, overrated.worth), ("cheap", 42.0, 20.0));
    }
}

/// The values are from linear programs in SciPy.
#[test]
fn the_support_bot_has_its_known_values_at_each_rate() {
    let found = papu::sweep_audit(&example("support", None), &cautious(), Some(100)).unwrap();
    for (percent, value) in
        [(0, 2.17953), (2, 2.15052), (5, 2.38976), (10, 2.44328), (15, 2.49680), (25, 2.34050)]
    {
        let point = &found.points[percent];
        assert_eq!(
            (point.rate, &point.cases),
            (percent as f64 / 100.0, &support_at(point.rate).cases())
        );
        holds(point.value, value, 1e-5).unwrap();
        assert!((point.profit - value).abs() < 3e-4, "{point:?}");
    }
    let usual = papu::sweep_audit(&example("support", None), &cautious(), None).unwrap();
    assert_eq!(usual.points[usual.best], found.points[found.best]);
    assert!(found.points.iter().all(|point| point.profit <= found.points[found.best].profit));
    let is_sensible = |point: &papu::AuditPoint| point.contract.payments().unwrap().is_sorted();
    assert!(
        usual.points[1..].iter().filter(|point| point.rate < 0.5).all(is_sensible),
        "{usual:?}"
    );
    assert!(usual.notes.is_empty() && usual.verdicts == ["accepted"]);
}

/// The counts, the costs and the four profits are those of the AlpacaEval study in
/// edensaig/adaptive-contracts.
#[test]
fn inspecting_answers_by_their_length_has_the_published_values() {
    let own = [
        [[135.0, 602.0], [37.0, 31.0]],
        [[48.0, 403.0], [31.0, 323.0]],
        [[46.0, 323.0], [39.0, 397.0]],
    ];
    let counts = |rows: [[f64; 2]; 2]| Confusion::counts(rows.map(Vec::from).into());
    let (mut judge, mut actions) =
        (Judge::new(["short", "long"], counts([[229.0, 1328.0], [107.0, 751.0]])), Vec::new());
    for (name, rows) in ["one", "two", "three"].into_iter().zip(own) {
        judge = judge.with_action(name, counts(rows));
        actions.push(Action::with_counts(name, rows.map(|row| row[0] + row[1]).into()));
    }
    let costs = CostSet::finite(vec![vec![1.956_614_9e-5, 0.0, 0.004_404_443_168]]);
    let problem =
        Problem::new(vec![Outcome::new("lose", 0.0), Outcome::new("win", 2.0)], actions, costs);
    let problem = problem.unwrap().with_judge(judge).unwrap();
    for (rates, value) in
        [([0.0, 0.0], 0.87950), ([1.0, 0.0], 1.00228), ([0.0, 1.0], 0.79128), ([1.0, 1.0], 0.76142)]
    {
        let audited = problem.clone().with_audit(Audit::new(0.3, rates.to_vec())).unwrap();
        holds(papu::solve(&audited, &cautious()).unwrap().value, value, 1e-5).unwrap();
        assert!((papu::optimal(&audited, None).unwrap().utility - value).abs() < 1e-5);
    }
}

#[test]
fn every_class_set_objective_and_rule_agrees_with_the_problem_by_hand() {
    let mut cases = Cases::default();
    for (seeds, shapes) in [(0..60, &[Shape::Finite][..]), (0..20, &Shape::CONTINUOUS)] {
        for seed in seeds {
            let Trial { problem, settings, .. } = &Trial::with_judge(seed, shapes);
            cases.check(seed, problem, || {
                let found = papu::solve(problem, settings)?;
                if Judged(problem).check(settings, &found)? == Bound::Unconfirmed {
                    audit::count_unconfirmed(&found)?;
                }
                if certified::is_covered(problem) && settings.assure.is_none() && seed % 3 == 0 {
                    certified::solve(problem, settings)?;
                }
                ensure!(
                    Problem::from_json(&problem.to_json())?.to_json() == problem.to_json(),
                    "it reads back otherwise"
                );
                Ok(())
            });
        }
    }
    cases.finish();
}

#[test]
fn simulated_tasks_earn_the_stated_profits() {
    const TASKS: usize = 400_000;
    for (seed, rate) in (0..).zip([0.0, 0.1, 0.5, 1.0]) {
        let (problem, rng) = (&support_at(rate), &mut seeded(seed));
        let found = papu::solve(problem, &cautious()).unwrap();
        let (payments, costs) = (found.contract.payments().unwrap(), &found.worst_case.costs);
        let response =
            &papu::respond(problem, &found.contract, std::slice::from_ref(costs)).unwrap()[0];
        // For each action, the means of the pay and of the profit, with four standard errors.
        let simulated = (0..costs.len()).map(|action| {
            let mut sums = [[0.0; 2]; 2];
            Judged(problem).simulate(action, TASKS, rng, |case, worth| {
                for (sum, amount) in sums.iter_mut().zip([payments[case], worth - payments[case]]) {
                    *sum =
                        [sum[0] + amount / TASKS as f64, sum[1] + amount * amount / TASKS as f64];
                }
            });
            sums.map(|[mean, square]| (mean, 4.0 * ((square - mean * mean) / TASKS as f64).sqrt()))
        });
        let simulated = Vec::from_iter(simulated);
        let [(pay, pay_error), (profit, error)] = simulated[response.actions[0].unwrap()];
        assert!((profit - found.value.lower).abs() < error && error < 0.03, "{profit} {found:?}");
        assert!((pay - response.pay).abs() < pay_error);
        for ([(pay, error), _], cost) in simulated.into_iter().zip(costs) {
            assert!(pay - cost < response.agent_utility + error, "another action pays better");
        }
    }
}

/// Where the judge is one sample, its error moves both actions' pay together, and the bonus still
/// tells them apart. Drawn for each action, it would often not.
#[test]
fn the_figure_at_a_confidence_has_one_sample_of_a_shared_judge() {
    const TRUTHS: usize = 600;
    let problem = two_efforts(Confusion::counts(vec![vec![28.0, 12.0], vec![4.0, 36.0]]));
    let sampled =
        support_at(0.1).with_costs(CostSet::finite(vec![vec![0.04, 0.2, 0.4, 0.04]])).unwrap();
    let share = |problem: &Problem, payments: &[f64], is_shared: bool| {
        let (contract, rng) = (Contract::deterministic(payments.into()), &mut seeded(0));
        let figure = papu::evaluate_with(problem, &contract, &cautious().with_confidence(0.9));
        let (value, costs) = (figure.unwrap().sampling.unwrap().value, problem.central_costs());
        let mut holds = || {
            let truth = Judged(problem).drawn_truth(is_shared, rng);
            let model = Model::new(&Judged(&truth).by_hand());
            float(&model.replay(&Judged(&truth).spread(&contract), &model.costs(&costs)).1)
                >= model.share(value)
        };
        (0..TRUTHS).filter(|_| holds()).count() as f64 / TRUTHS as f64
    };
    let shares =
        [share(&problem, &[0.0, 35.0], true), share(&sampled, &[-25.0, 0.0, 1.2, 2.0], true)];
    assert!(shares.iter().all(|share| (0.87..0.94).contains(share)), "{shares:?}");
    assert!(share(&problem, &[0.0, 35.0], false) < 0.86);
    let [careful, plain] = [cautious().with_confidence(0.9), cautious()]
        .map(|one| papu::solve(&problem, &one).unwrap());
    let judged =
        papu::evaluate_with(&problem, &plain.contract, &cautious().with_confidence(0.9)).unwrap();
    assert!(careful.sampling.unwrap().value > judged.sampling.unwrap().value + 10.0);
}

/// Of 1,000 accepted trials, 40 were checked, and 30 of those were right. So the profit is `100 q`,
/// less a fee, where `q` follows Beta(30.5, 10.5) and not the narrow law of the scaled counts.
#[test]
fn counts_that_were_scaled_up_have_the_error_of_their_checks() {
    use statrs::distribution::{Beta, ContinuousCDF};
    let own =
        Confusion::counts(vec![vec![0.0, 250.0], vec![0.0, 750.0]]).with_checked(vec![0.0, 40.0]);
    let shared = Confusion::probabilities(vec![vec![0.7, 0.3], vec![0.1, 0.9]]);
    let judge = Judge::new(["rejected", "accepted"], shared).with_action("good", own);
    let actions = vec![
        Action::with_counts("good", vec![250.0, 750.0]),
        Action::with_probabilities("idle", vec![1.0, 0.0]),
    ];
    let outcomes = vec![Outcome::new("wrong", 0.0), Outcome::new("right", 100.0)];
    let problem = Problem::new(outcomes, actions, CostSet::finite(vec![vec![0.0, 50.0]])).unwrap();
    let (problem, fee) =
        (problem.with_judge(judge).unwrap(), Contract::deterministic(vec![1.0, 1.0]));
    let figure = papu::evaluate_with(&problem, &fee, &cautious().with_confidence(0.95))
        .unwrap()
        .sampling
        .unwrap();
    let level = Beta::new(30.5, 10.5).unwrap().cdf((figure.value + 1.0) / 100.0);
    assert!((0.035..0.055).contains(&level), "{level}");
}

/// With no audit, an unlisted method gets every task accepted for nothing. With audits, it pays the
/// penalty as often as they come.
#[test]
fn an_unlisted_method_games_the_judge_but_not_an_audit() {
    let assured = |rate: f64, payments: &[f64]| {
        let found = papu::deal(
            &support_at(rate),
            &Contract::deterministic(payments.into()),
            &Settings::default(),
        );
        found.map(|found| (found.assured, found.unlisted.unwrap(), found.most_assured)).unwrap()
    };
    assert_eq!(assured(0.0, &[0.0, 1.0]), (-1.0, vec![0.0, 1.0], assured(0.0, &[0.0, 0.0]).2));
    let (least, method, most) = assured(0.1, &[-25.0, 0.0, 1.0, 1.0]);
    assert!(
        least > 0.5 && method[0] == 0.0 && (method[2] - 9.0 * method[3]).abs() < 1e-9,
        "{method:?}"
    );
    let found = papu::solve(&support_at(0.1), &Settings::default().with_assure(Assure::Share(1.0)))
        .unwrap();
    let reached = Judged(&support_at(0.1)).assured(found.contract.payments().unwrap());
    assert!(least < reached && (reached - most).abs() < 1e-3 * most, "{reached} {most}");
}

/// Under `monotone`, a higher payment for one verdict holds down another's. Linear programs in
/// SciPy, at 50 shares, assure 5.3779. Raising each payment in turn assures only 4.07.
#[test]
fn the_most_assured_allows_for_rules_that_tie_the_cases() {
    let draft = Draft::new([2.0, 10.0], &[[9.0, 11.0], [14.0, 6.0]], &[&[0.13, 0.46]]);
    let judge = Judge::new(["no", "yes"], Confusion::counts(vec![vec![5.0, 5.0], vec![4.0, 6.0]]));
    let terms =
        Terms::default().with_monotone(true).with_min_payment(-10.0).with_max_payment(Some(12.0));
    let problem =
        draft.problem(Shape::Finite).with_judge(judge).unwrap().with_terms(terms).unwrap();
    let problem = problem.with_audit(Audit::new(1.0, vec![0.3, 0.1])).unwrap();
    let found =
        papu::solve(&problem, &Settings::default().with_assure(Assure::Share(1.0))).unwrap();
    let reached = Judged(&problem).assured(found.contract.payments().unwrap());
    let most = found.deal.unwrap().most_assured;
    assert!(most >= 5.3779 && (reached - most).abs() < 1e-3 * most, "{reached} {most}");
}

#[test]
fn a_fallback_comes_off_the_rewards_behind_the_cases() {
    let problem = support_at(0.1).with_deal(Deal::default().with_fallback(1.0)).unwrap();
    let lowered = support_at(0.1).with_rewards(&[-1.0, 4.0]).unwrap();
    for class in [Class::Linear, Class::Deterministic] {
        let settings = Settings::new(class).with_objective(Objective::WorstCase);
        let [own, other] =
            [&problem, &lowered].map(|one| certified::solve(one, &settings).unwrap());
        assert!(
            own.contract == other.contract
                && (own.value.lower - other.value.lower - 1.0).abs() < 1e-9
        );
    }
}

#[test]
fn the_studies_give_contracts_by_case() {
    let (problem, settings) = (
        &support_at(0.1),
        &Settings::default().with_time_limit(std::time::Duration::from_secs(20)),
    );
    let mut all = Vec::new();
    let comparison = papu::compare(problem, &settings.clone().with_gap(0.2)).unwrap();
    all.extend(comparison.rows.into_iter().map(|row| (row.contract, row.regret.upper)));
    all.extend(
        papu::sweep(problem, settings, 1, None)
            .unwrap()
            .points
            .pop()
            .map(|at| (at.contract, at.regret.upper)),
    );
    all.extend(
        papu::sweep_assure(problem, settings, 2)
            .unwrap()
            .points
            .into_iter()
            .map(|at| (at.contract, at.regret.upper)),
    );
    for row in papu::compare_objectives(problem, settings).unwrap().rows {
        all.push((row.contract, row.judged[&Objective::Regret].value.upper));
    }
    let plain = Judged(problem).by_hand();
    for (contract, regret) in all {
        let found = papu::evaluate(&plain, &Judged(problem).spread(&contract)).unwrap();
        assert!(found.regret.lower <= regret + 1e-6, "{contract:?}: {found:?} against {regret}");
    }
    let [own, written] = [problem.clone(), problem.plain().unwrap()]
        .map(|one| papu::solve(&one, &cautious()).unwrap().value);
    holds(own, written.lower, 1e-3).unwrap();
}

#[test]
fn with_no_cap_rare_audits_pay_a_fortune_and_a_note_says_so() {
    let problem = support_at(0.001).with_terms(Terms::default()).unwrap();
    let found = papu::solve(&problem, &cautious()).unwrap();
    assert!(found.contract.largest_payment() > 100.0);
    let warns = |notes: &[String]| {
        notes.iter().any(|note| note.contains("Set a cap") && note.contains("loses money on up to"))
    };
    assert!(
        warns(&found.notes)
            && warns(&papu::sweep_audit(&problem, &cautious(), None).unwrap().notes)
    );
    assert!(!warns(&papu::solve(&support_at(0.001), &cautious()).unwrap().notes));
}

fn period_of(problem: &Problem, action: usize, tasks: usize, seed: u64) -> Vec<f64> {
    let mut counts = vec![0.0; problem.cases().len()];
    Judged(problem).simulate(action, tasks, &mut seeded(seed), |case, _| counts[case] += 1.0);
    counts
}

/// The truth is drawn from the counts' posterior, and the buyer audits less than it said.
#[test]
fn a_review_of_cases_catches_the_gamer_and_seldom_an_honest_agent() {
    const RUNS: u64 = 300;
    let (problem, contract) =
        (&support_at(0.1), Contract::deterministic(vec![-25.0, 0.0, 1.2, 2.0]));
    let fits = |action: usize, name: &str, seed: u64| {
        let truth = Judged(&support_at(0.06)).drawn_truth(true, &mut seeded(!seed));
        let found =
            papu::review(problem, &contract, &Seen::counts(period_of(&truth, action, 1_000, seed)))
                .unwrap();
        found.fits.iter().any(|own| own == name)
    };
    let count =
        |action: usize, name: &str| (0..RUNS).filter(|&seed| fits(action, name, seed)).count();
    assert!(count(2, "large model with tools") >= 294 && count(3, "deflect and close") >= 294);
    assert!(count(3, "large model with tools") <= 3);
}

/// The agent's choice in a period follows from the audit rate that it had then.
#[test]
fn a_period_keeps_its_audit_rate_when_the_problems_changes() {
    let problem = support_at(0.1);
    let period = Period::new(vec![-25.0, 0.0, 0.5, 2.0], period_of(&problem, 2, 20_000, 0));
    let known = problem.clone().with_period(period).unwrap();
    let gap = |problem: &Problem| problem.central_costs()[2] - problem.central_costs()[1];
    assert!(known.warnings().is_empty() && known.central_costs() != problem.central_costs());
    for rate in [0.0, 0.3, 1.0] {
        let later = known.clone().with_audit(Audit::new(4.0, vec![0.0, rate])).unwrap();
        let later = Problem::from_json(&later.to_json()).unwrap();
        assert_eq!((gap(&later), later.warnings().len()), (gap(&known), 0));
    }
    let [first, renewal] =
        [&problem, &known].map(|one| papu::solve(one, &Settings::default()).unwrap().regret);
    assert!(renewal.upper <= first.upper);
}

#[test]
fn a_pilot_leads_to_the_renewal_that_it_names() {
    let own = support_at(0.1)
        .with_costs(CostSet::boxed(vec![0.02, 0.1, 0.25, 0.02], vec![0.06, 0.9, 1.6, 0.06]));
    let problem = own
        .unwrap()
        .with_terms(Terms::default().with_min_payment(vec![-25.0, 0.0, 0.0, 0.0]))
        .unwrap();
    let problem = problem.with_counts_times(20.0).unwrap();
    let found = papu::pilot(&problem, &Settings::default(), 2_000).unwrap();
    assert!(found.helps && found.cases == problem.cases() && found.regret < found.without);
    for branch in
        found.branches.iter().filter(|branch| branch.actions.len() == 1 && !branch.declines)
    {
        let action =
            problem.actions().iter().position(|one| one.name == branch.actions[0]).unwrap();
        let seen = Seen::counts(period_of(&problem, action, 2_000, 1));
        let review = papu::review(&problem, &found.contract, &seen).unwrap();
        let renewed = problem.clone().with_period(review.period()).unwrap();
        assert!(
            review.as_expected
                && papu::evaluate(&renewed, &branch.contract).unwrap().regret.lower
                    <= branch.regret + 1e-9
        );
    }
}

#[test]
fn what_a_judge_does_not_go_with_is_refused_by_name() {
    let (problem, settings) = (&support_at(1.0), Settings::default());
    assert!(
        refusal(papu::solve(problem, &settings.clone().with_method(Method::Linearize)))
            .contains("with a judge")
    );
    assert!(
        refusal(papu::sweep_audit(&example("vendor", None), &settings, None))
            .contains("has no judge")
    );
    assert!(
        refusal(papu::sweep_audit(
            problem,
            &settings.clone().with_assure(Assure::Share(0.9)),
            None
        ))
        .contains("assures no profit")
    );
    let result = papu::solve(problem, &settings.with_certify(true)).unwrap();
    let other = problem.clone().with_audit(Audit::new(4.0, vec![1.0, 0.0])).unwrap();
    assert!(papu::verify(problem, &result).verified && !papu::verify(&other, &result).verified);
    assert!(
        !papu::verify(
            &problem
                .clone()
                .with_audit(Audit::new(4.5, vec![0.0, 1.0]))
                .unwrap()
                .with_rewards(&[0.0, 9.0])
                .unwrap(),
            &result
        )
        .verified
    );
}
