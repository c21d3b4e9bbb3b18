//! Curves against two axes.

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::axis::Axis;
use super::canvas::{AXIS_HEIGHT, Canvas, Drawn, GRID, color, font, label_count};
use super::legend::{LegendEntry, Shape};
use crate::present::document::{Lines, Role, Series, Span};

/// In pixels.
pub const HEIGHT: u32 = 320;
/// The room beside the curves, as a share of the horizontal axis.
const X_MARGIN: f64 = 0.015;
/// The room beyond the curves, as a share of the vertical axis. A span's name stands there.
const Y_MARGIN: f64 = 0.12;

pub fn legend(lines: &Lines) -> Vec<LegendEntry> {
    let entry = |series: &Series| {
        let line = if series.role == Role::Reference { Shape::Dashes } else { Shape::Line };
        LegendEntry::new(if series.dotted { Shape::Dot } else { line }, series.role, &series.name)
    };
    lines.series.iter().rev().map(entry).collect()
}

pub fn paint(lines: &Lines, canvas: &Canvas) -> Drawn {
    let ends = lines.span.iter().flat_map(|span| [(span.at, span.from), (span.at, span.to)]);
    let points = lines.series.iter().flat_map(|series| series.points.iter().copied()).chain(ends);
    let x = Axis::new(points.clone().map(|at| at.0), X_MARGIN, &lines.x);
    let y = Axis::new(points.map(|at| at.1).chain([0.0]), Y_MARGIN, &lines.y);
    let mut chart = ChartBuilder::on(canvas)
        .margin_top(8)
        .margin_left(6)
        .margin_right(16)
        .x_label_area_size(AXIS_HEIGHT)
        .y_label_area_size(64)
        .build_cartesian_2d(x.range.clone(), y.range.clone())?;
    chart
        .configure_mesh()
        .max_light_lines(0)
        .bold_line_style(GRID)
        .label_style(font(Role::Reference))
        .x_labels(label_count(canvas))
        .y_labels(8)
        .x_label_formatter(&|&tick| x.label(tick))
        .y_label_formatter(&|&tick| y.label(tick))
        .x_desc(&x.title)
        .y_desc(&y.title)
        .draw()?;
    let place = |&(across, up): &(f64, f64)| (x.place(across), y.place(up));
    for Series { role, points, dotted, .. } in &lines.series {
        let (points, color) = (points.iter().map(place), color(*role));
        match (dotted, role) {
            (true, _) => chart.draw_series(points.map(|at| Circle::new(at, 2, color.filled()))),
            (_, Role::Reference) => {
                chart.draw_series(DashedLineSeries::new(points, 6, 4, color.stroke_width(2)))
            }
            _ => chart.draw_series(LineSeries::new(points, color.stroke_width(3))),
        }?;
    }
    let Some(Span { ref name, at, from, to }) = lines.span else { return Ok(()) };
    let (plot, color) = (chart.plotting_area(), color(Role::Worst));
    let ends = [(at, from), (at, to)].map(|end| place(&end));
    plot.draw(&PathElement::new(ends, color.stroke_width(2)))?;
    ends.iter().try_for_each(|&end| plot.draw(&Circle::new(end, 4, color.filled())))?;
    let left_half = 2.0 * ends[1].0 < x.range.start + x.range.end;
    let (side, shift) = if left_half { (HPos::Left, 4) } else { (HPos::Right, -4) };
    let style = font(Role::Worst).pos(Pos::new(side, VPos::Bottom));
    plot.draw(&(EmptyElement::at(ends[1]) + Text::new(name.clone(), (shift, -6), style)))
}
