//! The bounds of a running search.

use papu_model::Family;

use crate::present::document::{AxisTitle, Document, Lines, Plot, Role, Series};
use crate::present::objective;
use crate::present::render::html;
use crate::present::style::Style;
use crate::present::topics::{bounds, classes};
use crate::{Objective, Problem, Progress, Result, Settings, Value};

/// The most points in the plot. Past it, every other one is dropped.
const POINTS: usize = 400;

/// The bounds so far on the best contract of the class that was asked for. They only ever close.
#[derive(Clone)]
pub struct History {
    family: Family,
    points: Vec<Progress>,
}

impl History {
    pub fn new(settings: &Settings) -> Self {
        Self { family: settings.family(), points: Vec::new() }
    }

    /// A search goes through other classes on its way. A contract of one within this class is also
    /// of this one, and a bound on one around it holds here too.
    pub fn record(&mut self, mut now: Progress) {
        let (is_within, is_around) =
            (self.family.contains(now.family), now.family.contains(self.family));
        let (keeps_lower, keeps_upper) = match now.objective.is_maximized() {
            true => (is_within, is_around),
            false => (is_around, is_within),
        };
        let least = if now.objective == Objective::Regret { 0.0 } else { f64::NEG_INFINITY };
        let (lower, upper) =
            self.points.last().map_or((least, f64::INFINITY), |at| (at.lower, at.upper));
        now.lower = if keeps_lower { now.lower.max(lower) } else { lower };
        now.upper = if keeps_upper { now.upper.min(upper) } else { upper };
        (now.class, now.family) = (self.family.class, self.family);
        if self.points.len() >= POINTS {
            self.points = self.points.iter().copied().step_by(2).collect();
        }
        self.points.push(now);
    }

    /// Where a search stands after `seconds`: in words, and as a plot of the bounds that it has had.
    pub fn show(&self, problem: &Problem, seconds: f64) -> Result<(String, String)> {
        let history = &self.points;
        let (text, doc) =
            (bounds::so_far(problem, history.last(), classes::noun), &mut Document::default());
        let bounded = || history.iter().filter(|at| at.lower.is_finite() && at.upper.is_finite());
        if let Some(last) = bounded().next_back() {
            let style = Style::page(problem, last.objective, last.upper, None);
            let series = |name: &str, role, bound: fn(Value, Objective) -> f64| {
                let value = |at: &Progress| bound(objective::standing(at), at.objective);
                // A bound holds until the next one is found.
                let ends = bounded().skip(1).map(|at| at.elapsed.as_secs_f64()).chain([seconds]);
                let step = |(at, end): (&Progress, f64)| {
                    [at.elapsed.as_secs_f64(), end].map(|time| (time, value(at)))
                };
                Series::line(name, role, bounded().zip(ends).flat_map(step))
            };
            let lines = Lines {
                x: AxisTitle::new("Seconds", None),
                y: AxisTitle::new(style.words().axis, None),
                series: vec![
                    series(
                        &format!(
                            "{} for a {}",
                            style.words().side.limit,
                            classes::noun(last.class)
                        ),
                        Role::Reference,
                        Value::limit,
                    ),
                    series("the best contract so far", Role::Chosen, Value::reached),
                ],
                span: None,
            };
            doc.chart("The two bounds as the search goes on", Plot::Lines(lines));
        }
        Ok((text, html::elements(doc)?))
    }
}

#[cfg(test)]
mod tests {
    use std::sync::{Arc, Mutex};

    use super::*;
    use crate::Class;

    #[test]
    fn only_bounds_that_hold_for_the_class_are_kept() {
        // No other crate can make a `Progress`, so one comes from a real search.
        let seen = Arc::new(Mutex::new(None));
        let kept = Arc::clone(&seen);
        let settings =
            Settings::default().with_progress(move |now| *kept.lock().unwrap() = Some(*now));
        crate::solve(&crate::examples::get("vendor", None).unwrap(), &settings).unwrap();
        let mut now = seen.lock().unwrap().unwrap();

        let mut history = History::new(&Settings::new(Class::Menu));
        let steps = [
            (Class::Deterministic, 8.0, 9.0),
            (Class::RandomizedMenu, 3.0, 4.0),
            (Class::Linear, 11.0, 12.0),
            (Class::Menu, 5.0, 7.0),
        ];
        for (class, lower, upper) in steps {
            (now.family, now.lower, now.upper) = (class.into(), lower, upper);
            history.record(now);
        }
        let bounds = Vec::from_iter(history.points.iter().map(|at| (at.lower, at.upper)));
        assert_eq!(bounds, [(0.0, 9.0), (3.0, 9.0), (3.0, 9.0), (5.0, 7.0)]);
    }
}
