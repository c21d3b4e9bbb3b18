//! A whole chart: for a page, or as a file.

use maud::html;
use plotters::prelude::*;

use super::canvas::{Canvas, Drawn, NARROW, WIDE};
use super::legend::{self, LegendEntry};
use super::{bars, lines};
use crate::present::document::{Chart, Plot};
use crate::{Error, Result};

/// The room under a chart that is a file, in pixels.
const FOOT: u32 = 8;

/// A chart drawn twice, for a page and for a phone, so that its text keeps a readable size. The SVG
/// backend has escaped the text in `wide` and `narrow`.
pub struct Figure {
    pub label: String,
    pub wide: String,
    pub narrow: String,
    pub legend: Vec<LegendEntry>,
}

impl Figure {
    pub fn draw(chart: &Chart) -> Result<Self> {
        let (legend, height) = legend_and_height(&chart.plot);
        let at = |width| svg((width, height), |canvas| paint(&chart.plot, canvas));
        Ok(Self { label: chart.label.clone(), wide: at(WIDE)?, narrow: at(NARROW)?, legend })
    }
}

/// A chart that needs no page around it: it has its legend, its title and a white ground.
pub fn standalone(chart: &Chart) -> Result<String> {
    let (entries, height) = legend_and_height(&chart.plot);
    let drawn = svg((WIDE, height + legend::height(&entries) + FOOT), |canvas| {
        canvas.fill(&WHITE)?;
        let (above, below) = canvas.split_vertically(legend::height(&entries));
        legend::paint(&entries, &above)
            .and_then(|()| paint(&chart.plot, &below.margin(0, FOOT, 0, 0)))
    })?;
    let title = html! { title { (chart.label) } };
    Ok(drawn.replacen('>', &format!(">\n{}", title.into_string()), 1))
}

fn legend_and_height(plot: &Plot) -> (Vec<LegendEntry>, u32) {
    match plot {
        Plot::Bars(plot) => (bars::legend(plot), bars::height(plot)),
        Plot::Lines(plot) => (lines::legend(plot), lines::HEIGHT),
    }
}

fn svg(size: (u32, u32), draw: impl FnOnce(&Canvas) -> Drawn) -> Result<String> {
    let mut svg = String::new();
    let canvas = SVGBackend::with_string(&mut svg, size).into_drawing_area();
    let drawn = draw(&canvas).and_then(|()| canvas.present());
    drop(canvas);
    drawn.map_err(|error| Error::Failure(format!("a plot could not be drawn: {error}")))?;
    Ok(svg)
}

fn paint(plot: &Plot, canvas: &Canvas) -> Drawn {
    match plot {
        Plot::Bars(plot) => bars::paint(plot, canvas),
        Plot::Lines(plot) => lines::paint(plot, canvas),
    }
}
