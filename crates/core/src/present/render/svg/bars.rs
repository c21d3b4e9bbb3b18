//! Named rows of horizontal bars and marks. A name stands above its row, where it has room.

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::axis::Axis;
use super::canvas::{AXIS_HEIGHT, Canvas, Drawn, GRID, color, font, label_count};
use super::legend::{LegendEntry, Shape};
use crate::present::document::{Bars, Mark, Role};
use crate::present::words;

/// The height of a row, in pixels.
const ROW_HEIGHT: u32 = 44;
/// The width allowed for a character, in pixels.
const CHARACTER_WIDTH: u32 = 8;
/// A name is never shortened to fewer characters than this.
const SHORTEST_NAME: usize = 12;
/// The room beyond the longest bar, as a share of the axis.
const MARGIN: f64 = 0.03;

/// Where a row's marks are centered, as a share of its height.
const MARK_LEVEL: f64 = 0.36;
/// Where a row's text stands, as a share of its height.
const TEXT_LEVEL: f64 = 0.64;
/// Half the thickness of a bar, as a share of a row's height.
const HALF_BAR: f64 = 0.15;
/// The same for a bar in the background, which is thicker so that it shows behind another.
const HALF_BACKGROUND_BAR: f64 = 0.24;
/// Half the length of a tick, as a share of a row's height.
const HALF_TICK: f64 = 0.25;

pub fn height(bars: &Bars) -> u32 {
    ROW_HEIGHT * bars.rows.len() as u32 + AXIS_HEIGHT
}

pub fn legend(bars: &Bars) -> Vec<LegendEntry> {
    let entry = |&(mark, name): &(Mark, &'static str)| match mark {
        Mark::Bar(role, _) => LegendEntry::new(Shape::Bar, role, name),
        Mark::Dot(role, _) => LegendEntry::new(Shape::Dot, role, name),
        Mark::Tick(_) => LegendEntry::new(Shape::Tick, Role::Reference, name),
    };
    bars.legend.iter().map(entry).collect()
}

pub fn paint(bars: &Bars, canvas: &Canvas) -> Drawn {
    let value = |&(Mark::Bar(_, x) | Mark::Dot(_, x) | Mark::Tick(x)): &Mark| x;
    let values = bars.rows.iter().flat_map(|row| &row.marks).map(value).chain([0.0]);
    let axis = Axis::new(values, MARGIN, &bars.axis);
    let mut chart = ChartBuilder::on(canvas)
        .margin_left(8)
        .margin_right(16)
        .x_label_area_size(AXIS_HEIGHT)
        .build_cartesian_2d(axis.range.clone(), 0.0..bars.rows.len() as f64)?;
    chart
        .configure_mesh()
        .disable_y_mesh()
        .max_light_lines(0)
        .bold_line_style(GRID)
        .label_style(font(Role::Reference))
        .x_labels(label_count(canvas))
        .x_label_formatter(&|&tick| axis.label(tick))
        .x_desc(&axis.title)
        .draw()?;
    let plot = chart.plotting_area();
    for (index, row) in bars.rows.iter().rev().enumerate() {
        let (middle, top) = (index as f64 + MARK_LEVEL, index as f64 + TEXT_LEVEL);
        let room = (canvas.dim_in_pixel().0 / CHARACTER_WIDTH) as usize;
        let name =
            words::within(&row.name, room.saturating_sub(row.note.len() + 2).max(SHORTEST_NAME));
        let style = |side| font(Role::Reference).pos(Pos::new(side, VPos::Bottom));
        plot.draw(&Text::new(name, (axis.range.start, top), style(HPos::Left)))?;
        plot.draw(&Text::new(&*row.note, (axis.range.end, top), style(HPos::Right)))?;
        for mark in &row.marks {
            let x = axis.place(value(mark));
            match *mark {
                Mark::Bar(role, _) => {
                    let half =
                        if role == Role::Background { HALF_BACKGROUND_BAR } else { HALF_BAR };
                    let corners = [(0.0, middle - half), (x, middle + half)];
                    plot.draw(&Rectangle::new(corners, color(role).filled()))?;
                }
                Mark::Dot(role, _) => {
                    plot.draw(&Circle::new((x, middle), 6, WHITE.filled()))?;
                    plot.draw(&Circle::new((x, middle), 5, color(role).filled()))?;
                }
                Mark::Tick(_) => {
                    let ends = [(x, middle - HALF_TICK), (x, middle + HALF_TICK)];
                    plot.draw(&PathElement::new(ends, color(Role::Reference).stroke_width(2)))?;
                }
            }
        }
    }
    Ok(())
}
