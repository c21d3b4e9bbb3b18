//! Charts as data, in the problem's units.

pub struct Chart {
    /// What a screen reader says.
    pub label: String,
    pub plot: Plot,
}

pub enum Plot {
    Bars(Bars),
    Lines(Lines),
}

/// What a mark or a curve stands for. A renderer gives each role its color.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Role {
    /// The recommended contract.
    Chosen,
    /// A contract that is made from the central guess.
    Guess,
    /// Any other contract.
    Other,
    /// What contracts are measured against, such as a bound.
    Reference,
    /// A bar that stands behind another.
    Background,
    /// The worst case.
    Worst,
}

pub struct AxisTitle {
    pub measure: String,
    pub unit: Option<String>,
}

impl AxisTitle {
    pub fn new(measure: impl Into<String>, unit: Option<String>) -> Self {
        Self { measure: measure.into(), unit }
    }
}

/// Named rows of marks along one axis.
pub struct Bars {
    pub axis: AxisTitle,
    pub rows: Vec<BarRow>,
    /// A sample of each kind of mark, and its meaning.
    pub legend: Vec<(Mark, &'static str)>,
}

pub struct BarRow {
    pub name: String,
    /// Shown at the right.
    pub note: String,
    pub marks: Vec<Mark>,
}

#[derive(Debug, Clone, Copy)]
pub enum Mark {
    /// From 0 to the value.
    Bar(Role, f64),
    Dot(Role, f64),
    Tick(f64),
}

/// Curves against two axes. Later series are drawn over earlier ones.
pub struct Lines {
    pub x: AxisTitle,
    pub y: AxisTitle,
    pub series: Vec<Series>,
    pub span: Option<Span>,
}

pub struct Series {
    pub name: String,
    pub role: Role,
    pub points: Vec<(f64, f64)>,
    /// Whether the points stand alone, with no line through them.
    pub dotted: bool,
}

impl Series {
    /// A line through the points.
    pub fn line(name: &str, role: Role, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self { name: name.into(), role, points: points.into_iter().collect(), dotted: false }
    }
}

/// A named vertical distance.
pub struct Span {
    pub name: String,
    pub at: f64,
    pub from: f64,
    pub to: f64,
}
