//! Compares papu with the tests' reference on many random small problems. See docs/testing.md.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::ExitCode;
use std::time::Instant;

use papu::{Class, CostSet, Objective, Status};
use reference::draft::Shape;
use reference::fault::{Checked, Fault};
use reference::game::Game;
use reference::judge::Judged;
use reference::model::Model;
use reference::program::Engine;
use reference::sized::{self, Size};
use reference::trial::{self, Trial};
use reference::witness::Bound;
use reference::{audit, best, certified, history};

const USAGE: &str = "usage: soak [--certificates] [KIND] COUNT [FIRST_SEED]
       soak [KIND] --replay SEED
KIND:  [--continuous] [--imperfect | --terms | --objectives | --deals | --histories | --judges]";

/// How many seeds are shown for each kind of finding.
const SHOWN: usize = 20;

const UNCONFIRMED: &str = "unconfirmed: the reference can neither prove nor refute lower";

const UNSEARCHED: &str =
    "status: approximate, in whole steps or for a menu of lotteries under a margin";

const LOOSE: &str = "status: approximate, for a ratio that may be 0 or less";

const WIDENED: &str = "widened: the certificate proves much less than the search found";

const VERIFIED: &str = "verified: the certificate proves the bounds";

const UNION: &str = "union: the history leaves several pieces";

const OPTIMAL: &str = "status: optimal";

/// Whether nothing promises that the gap closes.
fn is_unsearched(Trial { problem, settings, .. }: &Trial) -> bool {
    let is_richest = Size::class(settings).0 == Class::RandomizedMenu;
    settings.round.is_some() || (is_richest && problem.agent().margin > 0.0)
}

fn main() -> ExitCode {
    let mut arguments: Vec<String> = std::env::args().skip(1).collect();
    let mut flag = |name: &str| arguments.extract_if(.., |given| given == name).count() > 0;
    let shapes: &[Shape] = if flag("--continuous") { &Shape::CONTINUOUS } else { &[Shape::Finite] };
    let (has_history, has_judge) = (flag("--histories"), flag("--judges"));
    let make = match (flag("--deals"), flag("--objectives"), flag("--terms"), flag("--imperfect")) {
        _ if has_history => Trial::with_history,
        _ if has_judge => Trial::with_judge,
        (true, ..) => Trial::with_deal,
        (_, true, ..) => Trial::with_objective,
        (_, _, true, _) => Trial::with_terms,
        (.., true) => Trial::imperfect,
        _ => Trial::new,
    };
    let trial = |seed: u64| make(seed, shapes);
    let (replaying, has_reference) = (flag("--replay"), !flag("--certificates"));
    let run = |seed: u64| run(&trial(seed), has_reference);
    let numbers: Result<Vec<u64>, _> = arguments.iter().map(|text| text.parse()).collect();
    let agreed = match (replaying, numbers.as_deref()) {
        (true, Ok(&[seed])) => replay(&trial(seed)),
        (false, Ok(&[count])) => soak(0..count, trial, run),
        (false, Ok(&[count, first])) => soak(first..first.saturating_add(count), trial, run),
        _ => {
            eprintln!("{USAGE}");
            return ExitCode::from(2);
        }
    };
    if agreed { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

/// The groups that a result is counted in.
type Verdict = Checked<Vec<String>>;

fn run(trial: &Trial, has_reference: bool) -> Verdict {
    let Trial { problem, settings, .. } = trial;
    let compare = || {
        let (found, mut groups) = (papu::solve(problem, settings)?, Vec::new());
        let is_narrowed = !problem.history().is_empty();
        if is_narrowed {
            let bound = history::solution(problem, settings, &found)?;
            groups.extend((bound == Bound::Unconfirmed).then(|| UNCONFIRMED.into()));
            let is_union = problem.cut_region().is_some_and(|region| !region.pieces.is_empty());
            groups.extend(is_union.then(|| UNION.into()));
        } else if problem.judge().is_some() {
            let bound = Judged(problem).check(settings, &found)?;
            groups.extend((bound == Bound::Unconfirmed).then(|| UNCONFIRMED.into()));
        } else if found.deal.is_some() {
            trial::check_deal(problem, settings, &found)?;
        } else if has_reference {
            let bound = audit::solution(problem, settings, &found)?;
            best::bounds(problem, settings, &found)?;
            groups.extend((bound == Bound::Unconfirmed).then(|| UNCONFIRMED.into()));
        }
        if certified::is_covered(problem) && found.deal.is_none() && !is_narrowed {
            let proved = certified::solve(problem, settings)?;
            certified::agrees(problem, &found, &proved)?;
            groups.push(VERIFIED.into());
            groups.extend(proved.uncertified.map(|_| WIDENED.into()));
        }
        let is_loose = || best::may_be_loose(problem, settings.objective, found.value);
        groups.push(match found.status {
            Status::Approximate if is_unsearched(trial) => UNSEARCHED.into(),
            Status::Approximate if is_loose() => LOOSE.into(),
            status => format!("status: {status}"),
        });
        Ok(groups)
    };
    catch_unwind(AssertUnwindSafe(compare))
        .unwrap_or_else(|_| Err(Fault { kind: "a panic", detail: "see above".into() }))
}

/// Prints the problem to standard output, and the result and the verdict to standard error.
fn replay(trial: &Trial) -> bool {
    print!("{}", trial.problem.to_json());
    let settings = &trial.settings;
    eprintln!("{}, gap {:?}", trial.label(), settings.gap);
    if let Ok(solution) = papu::solve(&trial.problem, settings) {
        eprint!("{}", solution.to_json());
    }
    let by_hand = trial.problem.judge().map(|_| Judged(&trial.problem).by_hand());
    let problem = by_hand.as_ref().unwrap_or(trial.problem.narrowed());
    if let (CostSet::Finite(set), false) =
        (problem.costs(), is_unsearched(trial) || settings.assure.is_some())
    {
        let model = Model::new(problem);
        let game = Game::on(settings.objective, &model, set);
        let least = match Size::class(settings) {
            (class, false) => Some(game.least(class, Engine::Exact)),
            _ => sized::least(&game, Size::of(settings), Engine::Exact),
        };
        let unit = if settings.objective == Objective::Ratio {
            1.0
        } else {
            reference::float(&model.unit)
        };
        let sign = if settings.objective.is_maximized() { -1.0 } else { 1.0 };
        let best = least.map(|least| sign * unit * (least - game.level(0.0)));
        eprintln!("the reference's best value is {best:?}");
    }
    let verdict = run(trial, true);
    match &verdict {
        Ok(groups) => eprintln!("agrees\n{}", groups.join("\n")),
        Err(fault) => eprintln!("{fault:?}"),
    }
    verdict.is_ok()
}

fn soak(
    seeds: std::ops::Range<u64>,
    trial: impl Fn(u64) -> Trial,
    run: impl Fn(u64) -> Verdict + Sync,
) -> bool {
    let start = Instant::now();
    // Plain threads, since a rayon worker that waits for a solve would start another meanwhile.
    let queue = std::sync::Mutex::new(seeds);
    let next = || queue.lock().unwrap().next();
    let work = || std::iter::from_fn(next).map(|seed| (seed, run(seed))).collect();
    let mut results: Vec<(u64, Verdict)> = std::thread::scope(|scope| {
        let workers: Vec<std::thread::ScopedJoinHandle<Vec<_>>> =
            (0..rayon::current_num_threads()).map(|_| scope.spawn(work)).collect();
        workers.into_iter().flat_map(|worker| worker.join().unwrap()).collect()
    });
    results.sort_by_key(|&(seed, _)| seed);
    let mut groups = BTreeMap::<String, Vec<u64>>::new();
    for (seed, result) in &results {
        let mut count = |name: String| groups.entry(name).or_default().push(*seed);
        match result {
            Ok(own) => own.iter().cloned().for_each(count),
            Err(fault) => count(format!("disagreement: {}", fault.kind)),
        }
    }
    println!("{} problems in {:.0} s", results.len(), start.elapsed().as_secs_f64());
    for (name, seeds) in groups {
        println!("{:>8}  {name}", seeds.len());
        let is_usual = [OPTIMAL, VERIFIED, UNION, UNSEARCHED, LOOSE].contains(&&*name);
        for &seed in seeds.iter().take(if is_usual { 0 } else { SHOWN }) {
            println!("{:10}seed {seed}: {}", "", trial(seed).label());
        }
    }
    let disagreements = results.iter().filter(|(_, result)| result.is_err()).count();
    println!("{disagreements:>8}  disagreements in all");
    disagreements == 0
}
