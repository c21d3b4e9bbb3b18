//! Curves against two axes.

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::axis::Axis;
use super::{Canvas, Drawn, Figure, GRID, Ink, labels_across};
use crate::Result;

const HEIGHT: u32 = 320;

pub struct Series {
    pub name: &'static str,
    pub ink: Ink,
    pub points: Vec<(f64, f64)>,
    /// Whether the points stand alone, with no line through them.
    pub dotted: bool,
}

/// A named vertical distance.
pub struct Span {
    pub name: &'static str,
    pub at: f64,
    pub from: f64,
    pub to: f64,
}

/// Each axis has a measure and a unit. Later series are drawn over earlier ones.
pub struct Lines<'a> {
    pub across: (String, Option<&'a str>),
    pub up: (&'a str, &'a str),
    pub series: Vec<Series>,
    pub span: Option<Span>,
}

impl Lines<'_> {
    pub fn figure(&self, label: &'static str) -> Result<Figure> {
        let key = |series: &Series| {
            let line = if series.ink == Ink::Best { "dashes" } else { "line" };
            series.ink.key(if series.dotted { "dot" } else { line }, series.name)
        };
        let legend = self.series.iter().rev().map(key).collect();
        Figure::draw(label, legend, HEIGHT, |canvas| self.paint(canvas))
    }

    fn paint(&self, canvas: &Canvas) -> Drawn {
        let ends = self.span.iter().flat_map(|span| [(span.at, span.from), (span.at, span.to)]);
        let points =
            self.series.iter().flat_map(|series| series.points.iter().copied()).chain(ends);
        let x = Axis::new(points.clone().map(|at| at.0), 0.015, &self.across.0, self.across.1);
        let y = Axis::new(points.map(|at| at.1).chain([0.0]), 0.12, self.up.0, Some(self.up.1));
        let mut chart = ChartBuilder::on(canvas)
            .margin_top(8)
            .margin_left(6)
            .margin_right(16)
            .x_label_area_size(46)
            .y_label_area_size(64)
            .build_cartesian_2d(x.range.clone(), y.range.clone())?;
        chart
            .configure_mesh()
            .max_light_lines(0)
            .bold_line_style(GRID)
            .label_style(Ink::Best.text())
            .x_labels(labels_across(canvas))
            .y_labels(8)
            .x_label_formatter(&|&tick| x.label(tick))
            .y_label_formatter(&|&tick| y.label(tick))
            .x_desc(&x.title)
            .y_desc(&y.title)
            .draw()?;
        let place = |&(across, up): &(f64, f64)| (x.place(across), y.place(up));
        for Series { ink, points, dotted, .. } in &self.series {
            let (points, color) = (points.iter().map(place), ink.color());
            match (dotted, ink) {
                (true, _) => chart.draw_series(points.map(|at| Circle::new(at, 2, color.filled()))),
                (_, Ink::Best) => {
                    chart.draw_series(DashedLineSeries::new(points, 6, 4, color.stroke_width(2)))
                }
                _ => chart.draw_series(LineSeries::new(points, color.stroke_width(3))),
            }?;
        }
        let Some(Span { name, at, from, to }) = self.span else { return Ok(()) };
        let (plot, color) = (chart.plotting_area(), Ink::Worst.color());
        let ends = [(at, from), (at, to)].map(|end| place(&end));
        plot.draw(&PathElement::new(ends, color.stroke_width(2)))?;
        ends.iter().try_for_each(|&end| plot.draw(&Circle::new(end, 4, color.filled())))?;
        let left_half = 2.0 * ends[1].0 < x.range.start + x.range.end;
        let (side, shift) = if left_half { (HPos::Left, 4) } else { (HPos::Right, -4) };
        let style = Ink::Worst.text().pos(Pos::new(side, VPos::Bottom));
        plot.draw(&(EmptyElement::at(ends[1]) + Text::new(name, (shift, -6), style)))
    }
}
