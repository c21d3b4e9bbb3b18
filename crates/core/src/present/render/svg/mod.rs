//! Charts as inline SVG.

mod axis;
mod bars;
mod canvas;
mod figure;
mod lines;

pub use canvas::{dark_colors, legend_colors};
pub use figure::Figure;
