//! Which titles the flags may mention, before the table's own are known.

use std::collections::HashMap;

use super::syntax::{Formula, split_name};
use crate::io::parse_names;
use crate::io::sheet::labels::value_key;
use crate::io::sheet::titles::Role;
use crate::io::wording::folded;

#[derive(Default)]
pub(in crate::io) struct Roles(HashMap<String, Role>);

fn key(title: &str) -> String {
    if title.starts_with(|c: char| c.is_ascii_digit()) {
        folded(&value_key(title))
    } else {
        folded(title)
    }
}

impl Roles {
    /// Takes in the values of flags, in each way that they may be read. A title keeps its first
    /// role.
    pub fn add(&mut self, role: Role, texts: impl IntoIterator<Item = impl AsRef<str>>) {
        for text in texts {
            let text = text.as_ref();
            let ends = text.split("..").map(String::from);
            for part in
                parse_names(text).unwrap_or_default().into_iter().chain(ends).chain([text.into()])
            {
                let formulas = split_name(&part).map(|named| named.1).into_iter().chain([&*part]);
                let within = formulas.filter_map(|text| Formula::parse(text).ok());
                for title in within.flat_map(|formula| formula.titles).chain([part.clone()]) {
                    self.0.entry(key(&title)).or_insert(role);
                }
            }
        }
    }

    pub fn of(&self, title: &str) -> Role {
        self.0.get(&key(title)).copied().unwrap_or(Role::Unused)
    }
}
