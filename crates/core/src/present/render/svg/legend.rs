//! A chart's legend. A page lays it out itself, and a file has it drawn.

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::canvas::{Canvas, Drawn, class, color, font};
use crate::present::document::Role;

/// The height of a line, in pixels.
const LINE_HEIGHT: i32 = 18;
/// Where a sample starts and ends, and where its name starts, in pixels.
const COLUMNS: [i32; 3] = [10, 30, 38];

#[derive(Clone, Copy)]
pub enum Shape {
    Bar,
    Dot,
    Tick,
    Line,
    Dashes,
}

pub struct LegendEntry {
    shape: Shape,
    role: Role,
    pub name: String,
}

impl LegendEntry {
    pub fn new(shape: Shape, role: Role, name: &str) -> Self {
        Self { shape, role, name: name.into() }
    }

    /// The classes of its sample in the style sheet.
    pub fn classes(&self) -> String {
        let shape = match self.shape {
            Shape::Bar => "bar",
            Shape::Dot => "dot",
            Shape::Tick => "tick",
            Shape::Line => "line",
            Shape::Dashes => "dashes",
        };
        format!("{shape} {}", class(self.role))
    }
}

/// In pixels, with a line for each entry.
pub fn height(entries: &[LegendEntry]) -> u32 {
    LINE_HEIGHT as u32 * (entries.len() as u32 + 1)
}

pub fn paint(entries: &[LegendEntry], canvas: &Canvas) -> Drawn {
    let [left, right, text] = COLUMNS;
    for (entry, line) in entries.iter().zip(1..) {
        let (middle, y, fill) =
            ((left + right) / 2, line * LINE_HEIGHT, color(entry.role).filled());
        let block =
            |from, to, half| canvas.draw(&Rectangle::new([(from, y - half), (to, y + half)], fill));
        match entry.shape {
            Shape::Bar => block(left, right, 5),
            Shape::Dot => canvas.draw(&Circle::new((middle, y), 5, fill)),
            Shape::Tick => block(middle - 1, middle + 1, 7),
            Shape::Line => block(left, right, 2),
            Shape::Dashes => block(left, middle - 2, 1).and(block(middle + 2, right, 1)),
        }?;
        let style = font(Role::Reference).pos(Pos::new(HPos::Left, VPos::Center));
        canvas.draw(&Text::new(&*entry.name, (text, y), style))?;
    }
    Ok(())
}
