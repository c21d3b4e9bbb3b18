//! Plots as files of their own.

use crate::present::document::{Block, Document};
use crate::present::render::svg;
use crate::present::style::Style;
use crate::present::topics::{assurance, audit, comparison, sweep};
use crate::{AssuredSweep, AuditSweep, Class, Comparison, Error, Result, Sweep};

/// A class counts as the best if it is within this share of the best value.
const AS_GOOD: f64 = 1e-3;

/// A plot as an SVG file, with its legend. A [`Report`](crate::Report) has its own, and a study's is
/// made here, with any `unit` for its axis, such as `USD`.
///
/// ```
/// let problem = papu::examples::get("vendor", None)?;
/// let sweep = papu::sweep(&problem, &papu::Settings::default(), 4, None)?;
/// assert!(papu::Plot::of_sweep(&sweep, Some("USD"))?.svg.starts_with("<svg"));
/// # Ok::<(), papu::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Plot {
    /// A short name that suits a file, such as `payments`.
    pub name: String,
    /// What it shows, as for a caption.
    pub title: String,
    /// The whole file.
    pub svg: String,
}

impl Plot {
    /// The value of each class.
    pub fn of_comparison(found: &Comparison, unit: Option<&str>) -> Result<Self> {
        let value = comparison::best_value(found);
        let best = comparison::simplest_best(found, AS_GOOD * value.abs());
        let style = Style::plot(found.objective, value, unit);
        let class = best.map_or(Class::default(), |best| best.0);
        Self::one("classes", |doc| comparison::chart(doc, &style, found, class))
    }

    /// The best value against the uncertainty about the costs.
    pub fn of_sweep(found: &Sweep, unit: Option<&str>) -> Result<Self> {
        Self::one("sweep", |doc| sweep::plot(doc, &Style::plot(found.objective, 0.0, unit), found))
    }

    /// The best value against the assured profit.
    pub fn of_assured_sweep(found: &AssuredSweep, unit: Option<&str>) -> Result<Self> {
        let style = Style::plot(found.objective, 0.0, unit);
        Self::one("assurance", |doc| assurance::plot(doc, &style, found))
    }

    /// The worst-case profit against the audit rate.
    pub fn of_audit_sweep(found: &AuditSweep, unit: Option<&str>) -> Result<Self> {
        let style = Style::plot(found.objective, 0.0, unit);
        Self::one("audits", |doc| audit::chart(doc, &style, found))
    }

    fn one(name: &str, draw: impl FnOnce(&mut Document)) -> Result<Self> {
        let mut doc = Document::default();
        draw(&mut doc);
        Self::all_in(name, &doc)?.pop().ok_or_else(|| Error::Failure("there is no plot".into()))
    }

    /// A document's charts. Those after the first have a number in their name.
    pub(super) fn all_in(name: &str, doc: &Document) -> Result<Vec<Self>> {
        let charts = doc.blocks().iter().filter_map(|block| match block {
            Block::Chart(chart) => Some(chart),
            _ => None,
        });
        let plots = charts.zip(1..).map(|(chart, number): (_, usize)| {
            let name = if number == 1 { name.into() } else { format!("{name}-{number}") };
            Ok(Self { name, title: chart.label.clone(), svg: svg::standalone(chart)? })
        });
        plots.collect()
    }
}
