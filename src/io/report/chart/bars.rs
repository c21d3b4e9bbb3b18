//! Named rows of horizontal bars and marks. A name stands above its row, where it has room.

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::axis::Axis;
use super::{Canvas, Drawn, Figure, GRID, Ink, labels_across};
use crate::Result;
use crate::io::prose::words;

/// In pixels.
const ROW_HEIGHT: u32 = 44;
const AXIS_HEIGHT: u32 = 46;
const CHARACTER_WIDTH: u32 = 8;

#[derive(Debug, Clone, Copy)]
pub enum Mark {
    /// From 0. A pale bar is broader, so that it shows behind another.
    Bar(Ink, f64),
    Dot(Ink, f64),
    Tick(f64),
}

pub struct Row {
    pub name: String,
    /// Shown at the right.
    pub note: String,
    pub marks: Vec<Mark>,
}

pub struct Bars<'a> {
    pub measure: &'a str,
    pub unit: &'a str,
    pub rows: Vec<Row>,
    pub legend: Vec<(Mark, &'static str)>,
}

impl Bars<'_> {
    pub fn figure(&self, label: &'static str) -> Result<Figure> {
        let key = |&(mark, name): &(Mark, &'static str)| match mark {
            Mark::Bar(ink, _) => ink.key("bar", name),
            Mark::Dot(ink, _) => ink.key("dot", name),
            Mark::Tick(_) => Ink::Best.key("tick", name),
        };
        let height = ROW_HEIGHT * self.rows.len() as u32 + AXIS_HEIGHT;
        Figure::draw(label, self.legend.iter().map(key).collect(), height, |c| self.paint(c))
    }

    fn paint(&self, canvas: &Canvas) -> Drawn {
        let value = |&(Mark::Bar(_, x) | Mark::Dot(_, x) | Mark::Tick(x)): &Mark| x;
        let values = self.rows.iter().flat_map(|row| &row.marks).map(value).chain([0.0]);
        let axis = Axis::new(values, 0.03, self.measure, Some(self.unit));
        let mut chart = ChartBuilder::on(canvas)
            .margin_left(8)
            .margin_right(16)
            .x_label_area_size(AXIS_HEIGHT)
            .build_cartesian_2d(axis.range.clone(), 0.0..self.rows.len() as f64)?;
        chart
            .configure_mesh()
            .disable_y_mesh()
            .max_light_lines(0)
            .bold_line_style(GRID)
            .label_style(Ink::Best.text())
            .x_labels(labels_across(canvas))
            .x_label_formatter(&|&tick| axis.label(tick))
            .x_desc(&axis.title)
            .draw()?;
        let plot = chart.plotting_area();
        for (index, row) in self.rows.iter().rev().enumerate() {
            let (middle, top) = (index as f64 + 0.36, index as f64 + 0.64);
            let room = (canvas.dim_in_pixel().0 / CHARACTER_WIDTH) as usize;
            let name = words::within(&row.name, room.saturating_sub(row.note.len() + 2).max(12));
            let style = |side| Ink::Best.text().pos(Pos::new(side, VPos::Bottom));
            plot.draw(&Text::new(name, (axis.range.start, top), style(HPos::Left)))?;
            plot.draw(&Text::new(&*row.note, (axis.range.end, top), style(HPos::Right)))?;
            for mark in &row.marks {
                let x = axis.place(value(mark));
                match *mark {
                    Mark::Bar(ink, _) => {
                        let half = if ink == Ink::Pale { 0.24 } else { 0.15 };
                        let corners = [(0.0, middle - half), (x, middle + half)];
                        plot.draw(&Rectangle::new(corners, ink.color().filled()))?;
                    }
                    Mark::Dot(ink, _) => {
                        plot.draw(&Circle::new((x, middle), 6, WHITE.filled()))?;
                        plot.draw(&Circle::new((x, middle), 5, ink.color().filled()))?;
                    }
                    Mark::Tick(_) => {
                        let ends = [(x, middle - 0.25), (x, middle + 0.25)];
                        plot.draw(&PathElement::new(ends, Ink::Best.color().stroke_width(2)))?;
                    }
                }
            }
        }
        Ok(())
    }
}
