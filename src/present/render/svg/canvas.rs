//! What every kind of chart is drawn with: its sizes, colors and font.

use plotters::coord::Shift;
use plotters::prelude::*;
use serde::Serialize;

use crate::present::document::Role;

/// In pixels: the width on a page and on a phone, and the room for the horizontal axis.
pub const WIDE: u32 = 720;
pub const NARROW: u32 = 340;
pub const AXIS_HEIGHT: u32 = 46;
/// The SVG backend divides a size by 1.24, so this is 13 pixels.
const FONT_SIZE: f64 = 16.12;
pub const GRID: RGBColor = RGBColor(0xe4, 0xe7, 0xeb);

pub type Canvas<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

/// Blue and orange stay apart in color blindness and in grey print.
pub fn color(role: Role) -> RGBColor {
    match role {
        Role::Chosen => RGBColor(0x0b, 0x5c, 0xad),
        Role::Guess => RGBColor(0xe6, 0x8a, 0x00),
        Role::Reference => RGBColor(0x33, 0x3b, 0x45),
        Role::Other => RGBColor(0x8f, 0xb4, 0xd9),
        Role::Background => RGBColor(0xcf, 0xd5, 0xdc),
        Role::Worst => RGBColor(0xc0, 0x1c, 0x28),
    }
}

pub fn font(role: Role) -> TextStyle<'static> {
    ("sans-serif", FONT_SIZE).into_font().color(&color(role))
}

/// How many labels fit on the horizontal axis.
pub fn label_count(canvas: &Canvas) -> usize {
    if canvas.dim_in_pixel().0 < WIDE { 5 } else { 10 }
}

#[derive(Serialize)]
pub struct LegendEntry {
    shape: &'static str,
    color: String,
    name: String,
}

impl LegendEntry {
    /// `shape` is a class of the style sheet.
    pub fn new(shape: &'static str, role: Role, name: &str) -> Self {
        let RGBColor(red, green, blue) = color(role);
        Self { shape, color: format!("#{red:02x}{green:02x}{blue:02x}"), name: name.into() }
    }
}
