//! A chart, drawn twice: for a page and for a phone, so that its text keeps a readable size.

use plotters::prelude::*;

use super::canvas::{Canvas, Drawn, LegendEntry, NARROW, WIDE};
use super::{bars, lines};
use crate::present::document::{Chart, Plot};
use crate::{Error, Result};

/// The SVG backend has escaped the text in `wide` and `narrow`.
pub struct Figure {
    pub label: String,
    pub wide: String,
    pub narrow: String,
    pub legend: Vec<LegendEntry>,
}

impl Figure {
    pub fn draw(chart: &Chart) -> Result<Self> {
        let (legend, height) = match &chart.plot {
            Plot::Bars(plot) => (bars::legend(plot), bars::height(plot)),
            Plot::Lines(plot) => (lines::legend(plot), lines::HEIGHT),
        };
        let at = |width| svg(&chart.plot, (width, height));
        Ok(Self { label: chart.label.clone(), wide: at(WIDE)?, narrow: at(NARROW)?, legend })
    }
}

fn svg(plot: &Plot, size: (u32, u32)) -> Result<String> {
    let mut svg = String::new();
    paint(plot, &SVGBackend::with_string(&mut svg, size).into_drawing_area())
        .map_err(|error| Error::Failure(format!("a plot could not be drawn: {error}")))?;
    Ok(svg)
}

fn paint(plot: &Plot, canvas: &Canvas) -> Drawn {
    match plot {
        Plot::Bars(plot) => bars::paint(plot, canvas),
        Plot::Lines(plot) => lines::paint(plot, canvas),
    }?;
    canvas.present()
}
