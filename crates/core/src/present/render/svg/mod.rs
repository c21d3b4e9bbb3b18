//! Charts as SVG, within a page or as files.

mod axis;
mod bars;
mod canvas;
mod figure;
mod legend;
mod lines;

pub use canvas::{dark_colors, legend_colors};
pub use figure::{Figure, standalone};
