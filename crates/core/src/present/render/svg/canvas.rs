//! What every kind of chart is drawn with: its sizes, colors and font.

use plotters::coord::Shift;
use plotters::prelude::*;

use crate::present::document::Role;

/// The width of a plot on a page, in pixels.
pub const WIDE: u32 = 720;
/// The width of a plot on a phone, in pixels.
pub const NARROW: u32 = 340;
/// The room for the horizontal axis, in pixels.
pub const AXIS_HEIGHT: u32 = 46;
/// The SVG backend divides a size by 1.24, so this is 13 pixels.
const FONT_SIZE: f64 = 16.12;
/// The color of the lines of the grid.
pub const GRID: RGBColor = RGBColor(0xe4, 0xe7, 0xeb);

pub type Canvas<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

/// Each role's class in a style sheet, and its color on a light page and on a dark one. Blue and
/// orange stay apart in color blindness and in grey print.
fn palette(role: Role) -> (&'static str, u32, u32) {
    match role {
        Role::Chosen => ("chosen", 0x0b5cad, 0x5fb0ff),
        Role::Guess => ("guess", 0xe68a00, 0xf0a238),
        Role::Reference => ("reference", 0x333b45, 0xc9d1da),
        Role::Other => ("other", 0x8fb4d9, 0x46698c),
        Role::Background => ("background", 0xcfd5dc, 0x454e59),
        Role::Worst => ("worst", 0xc01c28, 0xff8088),
    }
}

const ROLES: [Role; 6] =
    [Role::Chosen, Role::Guess, Role::Reference, Role::Other, Role::Background, Role::Worst];

pub fn color(role: Role) -> RGBColor {
    let [_, red, green, blue] = palette(role).1.to_be_bytes();
    RGBColor(red, green, blue)
}

/// The style rules that color a legend.
pub fn legend_colors() -> String {
    let rule = |(class, light, _)| format!(".legend .{class} {{ color: #{light:06x}; }}\n");
    ROLES.map(palette).map(rule).concat()
}

/// The style rules that recolor charts for a dark page. They know a mark by its light color.
pub fn dark_colors() -> String {
    let recolored = |light: u32, dark: String| {
        let rule = |part| format!("figure [{part}=\"#{light:06x}\" i] {{ {part}: {dark}; }}\n");
        ["fill", "stroke"].map(rule).concat()
    };
    let role = |(class, light, dark): (&str, u32, u32)| {
        let dark = format!("#{dark:06x}");
        format!(".legend .{class} {{ color: {dark}; }}\n") + &recolored(light, dark)
    };
    let grid = u32::from_be_bytes([0, GRID.0, GRID.1, GRID.2]);
    let frame = [(grid, "var(--rule)"), (0x000000, "var(--ink)"), (0xffffff, "var(--paper)")];
    let frame = frame.map(|(light, dark)| recolored(light, dark.into()));
    ROLES.map(palette).map(role).concat() + &frame.concat()
}

pub fn font(role: Role) -> TextStyle<'static> {
    ("sans-serif", FONT_SIZE).into_font().color(&color(role))
}

/// How many labels fit on the horizontal axis.
pub fn label_count(canvas: &Canvas) -> usize {
    if canvas.dim_in_pixel().0 < WIDE { 5 } else { 10 }
}

/// A role's class in the style sheet.
pub fn class(role: Role) -> &'static str {
    palette(role).0
}
