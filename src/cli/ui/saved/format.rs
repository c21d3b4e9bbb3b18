//! The format `papu-work/1`, which `docs/formats.md` describes. Every later release must open it. The
//! page's `model.js` gives the texts their meaning, and this checks their shape.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::cli::ui::shared::Key;
use crate::cli::ui::store::Encoded;
use crate::{Error, Result, limits};
use papu_model::io::editing::{Choices, LogChoices};
use papu_model::io::json::documents::check_not_newer;
use papu_model::io::text::Text;
use papu_model::require;

pub const FORMATS: &[&str] = &["papu-work/1"];

#[derive(Serialize, Deserialize)]
pub struct SavedWork {
    format: String,
    pub name: String,
    /// When it was saved, in milliseconds since 1970.
    #[serde(default)]
    pub time: u64,
    #[serde(default)]
    pub revision: Revision,
    /// None until the columns of a new table are picked.
    work: Option<Work>,
    /// The columns that are being picked.
    picking: Option<Source>,
    /// In a download, the files that the keys stand for.
    #[serde(default, skip_serializing)]
    pub attached: BTreeMap<Key, Vec<Encoded>>,
}

/// Which page saved it, and how many times that page had saved by then.
#[derive(Default, PartialEq, Serialize, Deserialize)]
pub struct Revision {
    pub writer: String,
    pub number: u64,
}

#[derive(Serialize, Deserialize)]
struct Work {
    #[serde(flatten)]
    model: Model,
    /// The model as it was read from the source, before any edit.
    base: Option<Model>,
    source: Option<Source>,
    /// The key of the problem that has the costs, if no grid holds them.
    stored: Option<Key>,
    log: Option<Log>,
    /// What reading the source had to say.
    notes: Vec<Note>,
}

#[derive(Serialize, Deserialize)]
struct Model {
    lists: Lists,
    costs: CostForm,
    texts: BTreeMap<String, String>,
    /// The number in the next identity.
    next: u64,
}

/// Identities, in order.
#[derive(Serialize, Deserialize)]
struct Lists {
    outcomes: Vec<String>,
    actions: Vec<String>,
    types: Vec<String>,
    scenarios: Vec<String>,
    verdicts: Vec<String>,
    periods: Vec<String>,
    vectors: Vec<String>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum CostForm {
    One,
    Range,
    Scenarios,
    Stored,
}

#[derive(Serialize, Deserialize)]
struct Attachment {
    name: String,
    file: Key,
}

#[derive(Serialize, Deserialize)]
struct Source {
    file: Key,
    choices: Choices,
    prices: Option<Attachment>,
}

#[derive(Serialize, Deserialize)]
struct Log {
    name: String,
    file: Key,
    choices: LogChoices,
}

#[derive(Serialize, Deserialize)]
struct Note {
    kind: String,
    parts: Vec<Value>,
}

#[derive(Deserialize)]
struct Label {
    format: String,
}

/// Whether a file is of this kind, in any version. One that was cut short is known by its start.
pub fn is_work(bytes: &[u8]) -> bool {
    let Ok(text) = Text::of_document(bytes) else { return false };
    let text = text.as_str().trim_start_matches('\u{feff}');
    text.starts_with(r#"{"format":"papu-work/"#)
        || serde_json::from_str(text).is_ok_and(|own: Label| own.format.starts_with("papu-work/"))
}

impl SavedWork {
    pub fn read(bytes: &[u8]) -> Result<Self> {
        let damaged =
            |error: serde_json::Error| Error::Input(format!("this work is damaged: {error}"));
        let text = Text::of_document(bytes)?;
        let text = text.as_str().trim_start_matches('\u{feff}');
        let Label { format } = serde_json::from_str(text).map_err(damaged)?;
        check_not_newer(&format, FORMATS)?;
        let found: Self = serde_json::from_str(text).map_err(damaged)?;
        found.check().map(|()| found)
    }

    pub fn check(&self) -> Result<()> {
        require!(FORMATS.contains(&&*self.format), "this is not papu's saved work");
        require!(self.work.is_some() || self.picking.is_some(), "this work is empty");
        let models = self.work.iter().flat_map(|work| work.base.iter().chain([&work.model]));
        models.map(|model| &model.lists).try_for_each(Lists::check)
    }

    /// The keys of the files that it needs.
    pub fn keys(&self) -> BTreeSet<&Key> {
        let sources = self.work.iter().flat_map(|work| &work.source).chain(&self.picking);
        let tables =
            sources.flat_map(|own| own.prices.iter().map(|list| &list.file).chain([&own.file]));
        let others =
            self.work.iter().flat_map(|own| own.log.iter().map(|log| &log.file).chain(&own.stored));
        tables.chain(others).collect()
    }
}

impl Lists {
    fn check(&self) -> Result<()> {
        let Self { outcomes, actions, types, scenarios, verdicts, periods, vectors } = self;
        let all = [outcomes, actions, types, scenarios, verdicts, periods, vectors];
        let (mut ids, mut seen) = (all.into_iter().flatten(), BTreeSet::new());
        require!(
            ids.all(|id| !id.is_empty() && !id.contains(' ') && seen.insert(id))
                && [outcomes, actions, vectors].iter().all(|list| !list.is_empty()),
            "this work is damaged: it needs outcomes, actions and vectors, each with an identity of its own"
        );
        // The page lays out every cell. A grid that is a little past papu's limits must still open.
        let cells = actions.len() * types.len().max(1) * (outcomes.len() + scenarios.len());
        limits::check(
            cells.max(verdicts.len() * outcomes.len()),
            limits::TYPE_PROBABILITIES,
            "cells",
        )
    }
}
