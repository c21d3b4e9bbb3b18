//! Plots as inline SVG. Each is drawn twice, for a page and for a phone, so that its text keeps a
//! readable size.

mod axis;
mod bars;
mod lines;

use plotters::coord::Shift;
use plotters::prelude::*;
use serde::Serialize;

pub use self::bars::{Bars, Mark, Row};
pub use self::lines::{Lines, Series, Span};
use crate::{Error, Result};

const WIDE: u32 = 720;
const NARROW: u32 = 340;
const GRID: RGBColor = RGBColor(0xe4, 0xe7, 0xeb);

type Canvas<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = std::result::Result<(), DrawingAreaErrorKind<std::io::Error>>;

/// A colour, by its meaning. Blue and orange stay apart in colour blindness and in grey print.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Ink {
    Chosen,
    Guess,
    Best,
    Other,
    Pale,
    Worst,
}

impl Ink {
    fn color(self) -> RGBColor {
        match self {
            Self::Chosen => RGBColor(0x0b, 0x5c, 0xad),
            Self::Guess => RGBColor(0xe6, 0x8a, 0x00),
            Self::Best => RGBColor(0x33, 0x3b, 0x45),
            Self::Other => RGBColor(0x8f, 0xb4, 0xd9),
            Self::Pale => RGBColor(0xcf, 0xd5, 0xdc),
            Self::Worst => RGBColor(0xc0, 0x1c, 0x28),
        }
    }

    /// `shape` is a class of the style sheet.
    fn key(self, shape: &'static str, name: &'static str) -> Key {
        let RGBColor(red, green, blue) = self.color();
        Key { shape, color: format!("#{red:02x}{green:02x}{blue:02x}"), name }
    }

    /// The SVG backend divides a size by 1.24, so this is 13 pixels.
    fn text(self) -> TextStyle<'static> {
        ("sans-serif", 16.12).into_font().color(&self.color())
    }
}

/// An entry of a legend.
#[derive(Serialize)]
struct Key {
    shape: &'static str,
    color: String,
    name: &'static str,
}

/// A plot at both widths. The SVG backend has escaped the text in it.
#[derive(Serialize)]
pub struct Figure {
    /// What a screen reader says.
    label: &'static str,
    wide: String,
    narrow: String,
    legend: Vec<Key>,
}

impl Figure {
    fn draw(
        label: &'static str,
        legend: Vec<Key>,
        height: u32,
        paint: impl Fn(&Canvas) -> Drawn,
    ) -> Result<Self> {
        let at = |width: u32| -> Result<String> {
            let mut svg = String::new();
            let canvas = SVGBackend::with_string(&mut svg, (width, height)).into_drawing_area();
            let drawn = paint(&canvas).and_then(|()| canvas.present());
            drop(canvas);
            drawn.map_err(|error| Error::Failure(format!("a plot could not be drawn: {error}")))?;
            Ok(svg)
        };
        Ok(Self { label, wide: at(WIDE)?, narrow: at(NARROW)?, legend })
    }
}

/// How many labels fit on the horizontal axis.
fn labels_across(canvas: &Canvas) -> usize {
    if canvas.dim_in_pixel().0 < WIDE { 5 } else { 10 }
}
