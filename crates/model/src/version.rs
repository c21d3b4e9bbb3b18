//! The version that a result names.

/// For the `papu_version` of a result that is made now.
pub fn papu_version() -> Option<String> {
    Some(env!("CARGO_PKG_VERSION").into())
}
