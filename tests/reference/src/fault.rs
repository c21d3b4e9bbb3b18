//! A broken promise.

use std::fmt;

pub struct Fault {
    /// Which promise, in the same words wherever it is broken.
    pub kind: &'static str,
    pub detail: String,
}

pub type Checked<T = ()> = Result<T, Fault>;

impl fmt::Debug for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.kind, self.detail)
    }
}

impl From<papu::Error> for Fault {
    fn from(error: papu::Error) -> Self {
        Self { kind: "papu refuses valid input", detail: error.to_string() }
    }
}

/// Returns a fault of this kind, which shows the named values, unless the condition holds.
#[macro_export]
macro_rules! ensure {
    ($holds:expr, $kind:expr $(, $value:expr)* $(,)?) => {{
        let holds: bool = $holds;
        if !holds {
            let values: &[String] = &[$(format!("{} = {:?}", stringify!($value), $value)),*];
            return Err($crate::fault::Fault { kind: $kind, detail: values.join(", ") });
        }
    }};
}
pub use ensure;
