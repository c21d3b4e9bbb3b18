//! Charts as inline SVG.

mod axis;
mod bars;
mod canvas;
mod figure;
mod lines;

pub use figure::Figure;
