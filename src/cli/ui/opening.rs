//! From files or an example to what the page shows next: a draft, a table whose columns are to be
//! picked, a contract, or saved work.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::draft::Draft;
use super::draft::payments::{self, Vector};
use super::fault::{Checked, Fault, Warned};
use super::saved::{SavedWork, is_work};
use super::store::{Held, Store};
use crate::{Contract, Problem, Result};
use papu_core::present::page;
use papu_model::io::editing::{Choices, Preview, PriceList};
use papu_model::io::{TableOptions, read};
use papu_model::say;

/// The file that was named on the command line.
pub struct Given {
    pub name: String,
    pub content: Content,
}

pub enum Content {
    /// As it was read with flags.
    Problem(Box<Problem>),
    File(Arc<Held>),
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Opened {
    Problem(Box<Drafted>),
    Table(Box<Picking>),
    Work(Box<SavedWork>),
    #[serde(untagged)]
    Contract {
        contract: Vec<Vector>,
        /// With a judge, what a result says its payments are for.
        cases: Vec<String>,
    },
    /// The key of files that were only stored.
    #[serde(untagged)]
    Stored {
        file: String,
    },
}

#[derive(Serialize)]
pub struct Drafted {
    draft: Draft,
    /// What reading the file had to say. What a control can change is for the draft to say.
    #[serde(flatten)]
    warned: Warned,
    /// The table that it was read from with no choices, so that others can be made.
    source: Option<Origin>,
}

#[derive(Serialize)]
struct Origin {
    file: String,
    choices: Choices,
    tables: Vec<String>,
}

#[derive(Serialize)]
pub struct Picking {
    /// The key of the stored file.
    file: String,
    choices: Choices,
    tables: Vec<String>,
    preview: Option<Preview>,
    price_list: Option<PriceList>,
    /// What the choices give, or else why they give nothing.
    understood: Option<String>,
    fault: Option<Fault>,
    /// The outcomes from worst to best, unless the table has rewards that settle that.
    ranked: Vec<String>,
    #[serde(flatten)]
    warned: Warned,
}

/// The user's choices for a stored table.
#[derive(Deserialize)]
pub struct Picked {
    file: String,
    choices: Choices,
    step: Step,
    /// The key of a price list.
    join: Option<String>,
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

pub fn files(held: &Arc<Held>, store: &Store) -> Checked<Opened> {
    let Some(bytes) = held.only() else {
        held.source.check()?;
        return table(held, store);
    };
    if is_work(bytes) {
        return Ok(work(bytes, store)?);
    }
    let error = match read::problem(read::Input::Bytes(bytes), None, &TableOptions::default()) {
        Ok(found) => {
            let origin = |(tables, sheet): (Vec<String>, String)| -> Result<Origin> {
                let sheet = if tables.len() > 1 { sheet } else { String::new() };
                let choices = Choices { sheet, ..Choices::default() };
                Ok(Origin { file: store.add(Arc::clone(held))?, choices, tables })
            };
            let source = held.source.tables().map(origin).transpose()?;
            return Ok(Opened::Problem(Box::new(Drafted { source, ..drafted(&found, store)? })));
        }
        Err(error) => error,
    };
    if let Some(found) = contract(bytes) {
        return Ok(found);
    }
    held.source.check().map_err(|_| error)?;
    table(held, store)
}

/// Stores a log or a price list. A contract is opened.
pub fn attach(held: Arc<Held>, store: &Store) -> Checked<Opened> {
    match held.only().and_then(contract) {
        Some(found) => Ok(found),
        None => Ok(Opened::Stored { file: store.add(held)? }),
    }
}

fn contract(bytes: &[u8]) -> Option<Opened> {
    let (found, cases) = Contract::with_cases(bytes).ok()?;
    Some(Opened::Contract {
        contract: payments::vectors(None, &found),
        cases: cases.unwrap_or_default(),
    })
}

fn work(bytes: &[u8], store: &Store) -> Result<Opened> {
    let mut work = SavedWork::read(bytes)?;
    for (key, files) in std::mem::take(&mut work.attached) {
        if work.keys().contains(&key) {
            store.put(key, Held::decoded(files)?);
        }
    }
    Ok(Opened::Work(Box::new(work)))
}

fn table(held: &Arc<Held>, store: &Store) -> Checked<Opened> {
    let file = store.add(Arc::clone(held))?;
    pick(Picked { file, choices: Choices::default(), step: Step::Guess, join: None }, store)
}

pub fn problem(problem: &Problem, store: &Store) -> Result<Opened> {
    drafted(problem, store).map(|found| Opened::Problem(Box::new(found)))
}

fn drafted(problem: &Problem, store: &Store) -> Result<Drafted> {
    let (draft, mut warnings) = (Draft::of(problem, store)?, problem.diagnostics().to_vec());
    if !draft.sheet.holds(problem) {
        let cause = "a grid drops stray spaces from names, and takes lone trials for certainties";
        warnings.push(say!("this is not quite the problem in the file: {cause}"));
    }
    Ok(Drafted { draft, warned: Warned::of_file(&warnings), source: None })
}

pub fn pick(Picked { file, choices, step, join }: Picked, store: &Store) -> Checked<Opened> {
    let (held, prices) = (store.get(&file)?, join.map(|key| store.get(&key)).transpose()?);
    let prices = prices.as_ref().map(|held| &held.source);
    let found = held.source.preview(choices, prices, step == Step::Guess);
    if step == Step::Accept {
        let problem = found.problem?;
        let mut drafted = drafted(&problem, store)?;
        let draft = &mut drafted.draft;
        draft.lacks_rewards = found.lacks_rewards;
        if found.lacks_costs {
            draft.sheet.clear_costs();
        }
        // A published cost is rarely the agent's own, so the page starts with room for doubt.
        if problem.only_costs().is_some() && !problem.has_types() && found.lacks_rewards {
            draft.set("uncertainty", "spread");
        }
        return Ok(Opened::Problem(Box::new(drafted)));
    }
    let problem = found.problem.as_ref();
    Ok(Opened::Table(Box::new(Picking {
        file,
        choices: found.choices,
        tables: found.tables,
        preview: found.preview,
        price_list: found.price_list,
        understood: problem.ok().map(page::understood),
        ranked: problem.ok().filter(|_| found.lacks_rewards).map(page::ranked).unwrap_or_default(),
        warned: Warned::of_file(problem.map_or(&[], Problem::diagnostics)),
        fault: found.problem.err().map(Fault::from),
    })))
}
