//! The check on the names of outcomes, actions and scenarios.

use std::collections::HashSet;

use crate::{Result, require};

/// Every name must have some text, and differ from the others.
pub(super) fn check_names<'a>(names: impl Iterator<Item = &'a String>, kind: &str) -> Result<()> {
    let mut seen = HashSet::new();
    for (index, name) in names.enumerate() {
        require!(!name.trim().is_empty(), "{kind} {} has no name", index + 1);
        require!(seen.insert(name), "two {kind}s are named \"{name}\"; each needs its own name");
    }
    Ok(())
}
