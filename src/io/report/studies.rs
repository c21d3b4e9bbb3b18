//! The other classes of contract, and regret against uncertainty.

use super::Subject;
use super::blocks::Section;
use super::chart::{Bars, Ink, Lines, Mark, Row, Series};
use crate::io::prose::{outline, percent, words};
use crate::{Class, ComparisonRow, CostSet, Result, SweepPoint};

const FLOOR: &str = "floor: none of this kind has less";

fn kind(row: &ComparisonRow) -> &'static str {
    match (row.name.parse(), &*row.name) {
        (Ok(Class::Linear), _) => "A share of the reward",
        (Ok(Class::Deterministic), _) => "One contract",
        (Ok(Class::Menu), _) => "A menu of contracts",
        (Ok(Class::Randomized), _) => "A lottery of contracts",
        (Ok(Class::RandomizedMenu), _) => "A menu of lotteries",
        (Err(_), "linearized") => "The guess, plus a share",
        (Err(_), _) => "The central guess",
    }
}

pub fn classes(subject: &Subject) -> Result<Section> {
    let mut section = Section::new("Other kinds of contract");
    let Some(comparison) = &subject.brief.comparison else { return Ok(section.unfinished()) };
    section.say(
        "Less regret is better. From a menu the agent picks one contract, and from a lottery one is \
         drawn by lot. The central guess is the contract that would be best if the costs were at \
         their center.",
    );
    let (digits, class) = (subject.digits, |row: &ComparisonRow| row.name.parse::<Class>().ok());
    let bar = |row: &ComparisonRow| {
        let ink = match class(row) {
            Some(class) if class == subject.brief.solution.class => Ink::Chosen,
            Some(_) => Ink::Other,
            None => Ink::Guess,
        };
        let floor = class(row).map(|_| Mark::Tick(row.regret.lower));
        let marks = [Mark::Bar(ink, row.regret.upper)].into_iter().chain(floor).collect();
        Row { name: kind(row).into(), note: digits.up(row.regret.upper), marks }
    };
    let legend = vec![
        (Mark::Bar(Ink::Chosen, 0.0), "the kind recommended"),
        (Mark::Bar(Ink::Other, 0.0), "the best found of another kind"),
        (Mark::Bar(Ink::Guess, 0.0), "made from the guess"),
        (Mark::Tick(0.0), FLOOR),
    ];
    let rows = comparison.rows.iter().map(bar).collect();
    let bars = Bars { measure: "Worst-case regret", unit: subject.unit(), rows, legend };
    section.plot(bars.figure("The regret of each kind of contract")?);
    let cells = |row: &ComparisonRow| {
        let proved =
            class(row).map(|_| [digits.down(row.regret.lower), words::status(row.status).into()]);
        let [floor, status] = proved.unwrap_or_default();
        vec![kind(row).into(), digits.up(row.regret.upper), floor, status, outline(&row.contract)]
    };
    section.table(["Kind", "Regret", "Floor", "Search", "Pays"], comparison.rows.iter().map(cells));
    if subject.settings.round.is_some() {
        section.say("This comparison and the next allow payments that are not rounded.");
    }
    Ok(section)
}

/// There is no such section where the costs are known.
pub fn uncertainty(subject: &Subject) -> Result<Option<Section>> {
    let mut section = Section::new("What knowing the costs better is worth");
    let Some(sweep) = &subject.brief.sweep else {
        let (low, high) = subject.problem.costs().kind().extent();
        return Ok((low != high).then(|| section.unfinished()));
    };
    let mut text = String::from(
        "At 100% the costs are as uncertain as stated, and at 0% they are known to be at their center.",
    );
    if matches!(subject.problem.costs(), CostSet::Finite(_)) {
        text += " Scenarios that move closer can be harder to tell apart, so the regret may rise.";
    }
    let half = sweep.points.iter().rfind(|point| point.delta > 0.0 && point.delta <= 0.5);
    if let Some(half) = half.filter(|half| half.regret.upper < subject.brief.solution.regret.lower)
    {
        text += &format!(
            " Narrowing the uncertainty to {} would bring the regret down to {} or less.",
            percent(half.delta),
            subject.amount(subject.digits.up(half.regret.upper))
        );
    }
    section.say(text);
    let series = |name, ink, bound: fn(&SweepPoint) -> f64| Series {
        name,
        ink,
        points: sweep.points.iter().map(|point| (100.0 * point.delta, bound(point))).collect(),
        dotted: false,
    };
    let most = sweep.points.iter().fold(0.0, |most, point| point.regret.upper.max(most));
    let apart = sweep.points.iter().any(|at| at.regret.upper - at.regret.lower > 0.005 * most);
    let floor = apart.then(|| series(FLOOR, Ink::Best, |point| point.regret.lower));
    let found =
        series("regret of the best contract found", Ink::Chosen, |point| point.regret.upper);
    let lines = Lines {
        across: ("Uncertainty about the costs".into(), Some("%")),
        up: ("Regret", subject.unit()),
        series: floor.into_iter().chain([found]).collect(),
        span: None,
    };
    section.plot(lines.figure("The least regret against the uncertainty about the costs")?);
    Ok(Some(section))
}
