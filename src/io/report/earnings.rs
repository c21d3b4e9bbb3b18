//! What the contract earns as the costs vary.

use super::Subject;
use super::blocks::Section;
use super::chart::{Bars, Figure, Ink, Lines, Mark, Row, Series, Span};
use crate::io::prose::words;
use crate::study::earnings::{Earnings, Line, Sample};
use crate::{CostSet, Result, WorstCase};

/// Up to this many scenarios each get a row with their name.
const SCENARIOS_NAMED: usize = 12;
const LABEL: &str = "What each contract earns, against the best possible";
const BEST: &str = "best possible, if you knew the costs";
const CHOSEN: &str = "recommended contract";
const GUESS: &str = "contract for the central guess";

pub fn section(subject: &Subject) -> Result<Section> {
    let mut section = Section::new("What you earn as the costs vary");
    let (Some(earnings), Some((_, guess))) = (&subject.brief.earnings, &subject.brief.guess) else {
        return Ok(section.unfinished());
    };
    let worst = &subject.brief.solution.worst_case;
    let [utility, best] =
        [worst.utility, worst.best_possible].map(|x| subject.amount(subject.digits.near(x)));
    section.say(format!(
        "Earnings are the average reward less the average payment. In the worst case you earn \
         {utility}, where knowing the costs would earn {best}."
    ));
    match earnings {
        Earnings::Scenarios(samples) if samples.is_empty() => return Ok(section.unfinished()),
        Earnings::Scenarios(samples) => scenarios(subject, &mut section, samples)?,
        Earnings::Lines(_, lines) => {
            for line in lines {
                let worst = if line.of_guess { &guess.worst_case } else { worst };
                along(subject, &mut section, line, worst)?;
            }
        }
    }
    Ok(section)
}

fn along(subject: &Subject, section: &mut Section, line: &Line, worst: &WorstCase) -> Result<()> {
    let name = &subject.problem.actions()[line.action].name;
    let whose =
        if line.of_guess { "the worst case of the central guess" } else { "that worst case" };
    section.say(format!(
        "The plot moves all the costs in step, on a straight line through their center and {whose}. \
         It shows the cost of {}.",
        words::quoted(name)
    ));
    let points = Vec::from_iter(line.samples.iter().map(|sample| (sample.place, sample)));
    let across = (format!("Cost of {}", words::within(name, 22)), Some(subject.unit()));
    section.plot(curves(subject, across, &points, span(worst.costs[line.action], worst))?);
    Ok(())
}

fn span(at: f64, worst: &WorstCase) -> Span {
    Span { at, from: worst.utility, to: worst.best_possible, name: "worst case" }
}

fn curves(
    subject: &Subject,
    across: (String, Option<&str>),
    points: &[(f64, &Sample)],
    worst: Span,
) -> Result<Figure> {
    let series = |name, ink, height: fn(&Sample) -> f64| Series {
        name,
        ink,
        points: points.iter().map(|&(at, sample)| (at, height(sample))).collect(),
        // Scenarios have nothing between them.
        dotted: across.1.is_none() && ink != Ink::Best,
    };
    let series = vec![
        series(BEST, Ink::Best, |sample| sample.chosen.best_possible),
        series(GUESS, Ink::Guess, |sample| sample.guess.utility),
        series(CHOSEN, Ink::Chosen, |sample| sample.chosen.utility),
    ];
    Lines { across, up: ("You earn", subject.unit()), series, span: Some(worst) }.figure(LABEL)
}

fn scenarios(subject: &Subject, section: &mut Section, samples: &[Sample]) -> Result<()> {
    let worst = &subject.brief.solution.worst_case;
    let (count, names, worst_index) = match subject.problem.costs() {
        CostSet::Finite(set) => (
            set.scenarios.len(),
            set.names.as_deref(),
            set.scenarios.iter().position(|costs| *costs == worst.costs),
        ),
        _ => (1, None, Some(0)),
    };
    let is_worst = |sample: &Sample| Some(sample.place as usize) == worst_index;
    let name = |k: usize| names.map_or(format!("scenario {}", k + 1), |names| names[k].clone());
    if count <= SCENARIOS_NAMED {
        let row = |sample: &Sample| Row {
            name: name(sample.place as usize),
            note: if is_worst(sample) && count > 1 { "worst case".into() } else { String::new() },
            marks: vec![
                Mark::Bar(Ink::Pale, sample.chosen.best_possible),
                Mark::Bar(
                    Ink::Chosen,
                    if is_worst(sample) { worst.utility } else { sample.chosen.utility },
                ),
                Mark::Dot(Ink::Guess, sample.guess.utility),
            ],
        };
        let legend = vec![
            (Mark::Bar(Ink::Pale, 0.0), BEST),
            (Mark::Bar(Ink::Chosen, 0.0), CHOSEN),
            (Mark::Dot(Ink::Guess, 0.0), GUESS),
        ];
        let rows = samples.iter().map(row).collect();
        section
            .plot(Bars { measure: "You earn", unit: subject.unit(), rows, legend }.figure(LABEL)?);
        return Ok(());
    }
    if let Some(k) = worst_index {
        let shown =
            if samples.len() < count { format!("{} of ", samples.len()) } else { "".into() };
        section.say(format!(
            "That case is {}. The plot has {shown}the {count} scenarios, in order of what knowing \
             the costs would earn.",
            if names.is_some() { words::quoted(&name(k)) } else { name(k) }
        ));
    }
    let mut ranked = Vec::from_iter(samples);
    ranked.sort_by(|a, b| b.chosen.best_possible.total_cmp(&a.chosen.best_possible));
    let rank = ranked.iter().filter(|at| at.chosen.best_possible > worst.best_possible).count();
    let rank = ranked.iter().position(|sample| is_worst(sample)).unwrap_or(rank);
    let points =
        Vec::from_iter(ranked.into_iter().zip(1..).map(|(at, rank)| (f64::from(rank), at)));
    let across = ("Scenarios, from the most favourable".into(), None);
    section.plot(curves(subject, across, &points, span(rank as f64 + 1.0, worst))?);
    Ok(())
}
