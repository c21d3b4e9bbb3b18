//! From a file or an example to what the page shows next: a draft, a table whose columns are to be
//! picked, or a contract to try.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::draft::Draft;
use super::fault::{Checked, Fault};
use super::offer::{self, Vector};
use super::store::{self, Held, Store};
use crate::{Contract, Problem, Result};
use papu_core::present::page;
use papu_model::io::editing::{Choices, Preview, Previewed, preview};
use papu_model::io::{KNOWN_EXACTLY, TableOptions, safe};

/// The file that was named on the command line.
pub struct Given {
    pub name: String,
    pub held: Arc<Held>,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Opened {
    Problem {
        draft: Draft,
        /// What reading the file had to say.
        warnings: Vec<String>,
    },
    Table(Box<Picking>),
    Contract(Vec<Vector>),
}

#[derive(Serialize)]
pub struct Picking {
    /// The key of the stored file.
    file: String,
    choices: Choices,
    tables: Vec<String>,
    preview: Option<Preview>,
    /// What the choices give, or else why they give nothing.
    understood: Option<String>,
    fault: Option<Fault>,
    warnings: Vec<String>,
}

/// The user's choices for a stored table.
#[derive(Deserialize)]
pub struct Picked {
    file: String,
    choices: Choices,
    step: Step,
}

#[derive(Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
enum Step {
    /// Replace the choices of columns with the likeliest.
    Guess,
    Preview,
    /// Make the draft.
    Accept,
}

pub fn file(bytes: Vec<u8>, store: &Store) -> Checked<Opened> {
    let error = match Problem::from_bytes(&bytes, &TableOptions::default()) {
        Ok(found) => return Ok(problem(&found, store)?),
        Err(error) => error,
    };
    if let Ok(contract) = Contract::from_bytes(&bytes) {
        return Ok(Opened::Contract(offer::vectors(&contract)));
    }
    let found = preview(&bytes, Choices::default(), true);
    match found.has_table() {
        true => Ok(picking(store.add(Arc::new(Held::Table(bytes)))?, found)),
        false => Err(error.into()),
    }
}

pub fn held(held: &Arc<Held>, store: &Store) -> Checked<Opened> {
    if let Held::Problem(found) = &**held {
        return Ok(problem(found, store)?);
    }
    let file = store.add(Arc::clone(held))?;
    pick(Picked { file, choices: Choices::default(), step: Step::Guess }, store)
}

pub fn problem(problem: &Problem, store: &Store) -> Result<Opened> {
    drafted(problem, store).map(|(draft, warnings)| Opened::Problem { draft, warnings })
}

fn drafted(problem: &Problem, store: &Store) -> Result<(Draft, Vec<String>)> {
    let (draft, mut warnings) = (Draft::of(problem, store)?, warnings(problem));
    if !draft.sheet.holds(problem) {
        let cause = "a grid drops stray spaces from names, and takes lone trials for certainties";
        warnings.push(format!("this is not quite the problem in the file: {cause}"));
    }
    Ok((draft, warnings))
}

pub fn pick(Picked { file, choices, step }: Picked, store: &Store) -> Checked<Opened> {
    let Held::Table(bytes) = &*store.get(&file)? else { return Err(store::gone().into()) };
    let found = preview(bytes, choices, step == Step::Guess);
    if step == Step::Accept {
        let problem = found.problem?;
        let (mut draft, warnings) = drafted(&problem, store)?;
        draft.lacks_rewards = found.lacks_rewards;
        if found.lacks_costs {
            draft.sheet.clear_costs();
        }
        // A published cost is rarely the agent's own, so the page starts with room for doubt.
        if problem.costs().only_costs().is_some() && !problem.has_types() {
            draft.set("uncertainty", "spread");
        }
        return Ok(Opened::Problem { draft, warnings });
    }
    Ok(picking(file, found))
}

fn picking(file: String, found: Previewed) -> Opened {
    Opened::Table(Box::new(Picking {
        file,
        choices: found.choices,
        tables: found.tables,
        preview: found.preview,
        understood: found.problem.as_ref().ok().map(page::understood),
        warnings: found.problem.as_ref().map(warnings).unwrap_or_default(),
        fault: found.problem.err().map(Fault::from),
    }))
}

/// Whether the costs are known is for the draft to say, since a control changes that.
fn warnings(problem: &Problem) -> Vec<String> {
    let lasting = problem.warnings().iter().filter(|text| !text.starts_with(KNOWN_EXACTLY));
    lasting.map(|text| safe(text).into()).collect()
}
