//! A price list beside the table whose columns are being picked.

use std::cmp::Reverse;
use std::collections::HashSet;

use serde::Serialize;

use super::choices::{Choices, given};
use super::parsed::Format;
use super::source::{File, Source};
use crate::diagnostic::{Diagnostic, Result, option};
use crate::io::advice::tried;
use crate::io::sheet::Table;
use crate::io::sheet::labels::name_key;
use crate::io::wording::listed_in_flag;
use crate::{require, say};

/// How many columns of each table are tried as the ones that must agree.
const COLUMNS_TRIED: usize = 50;

/// What can be chosen of a price list.
#[derive(Default, Serialize)]
pub struct PriceList {
    titles: Vec<String>,
    tables: Vec<String>,
}

impl Source {
    /// The [`Format::join`] for these choices. Columns that are not picked yet are guessed.
    pub(super) fn joined_to(
        &self,
        prices: &Self,
        choices: &mut Choices,
    ) -> (Result<(File, String, Option<String>)>, PriceList) {
        let sheet = given(&choices.join_sheet);
        let parsed = prices.parsed(Format { sheet: sheet.clone(), ..Format::default() });
        let mut list = PriceList { tables: parsed.tables.clone(), ..PriceList::default() };
        let mut join = || {
            let about = |fault: &Diagnostic| {
                fault.clone().with_option_renamed("sheet", "join-sheet").at("the price list")
            };
            let table = parsed.found.as_ref().map_err(about)?.0.borrowed();
            list.titles = table.titles().into_iter().map(String::from).collect();
            if choices.on.is_empty()
                && choices.join_on.is_empty()
                && let Ok((own, _)) = &self.parsed(choices.format()).found
            {
                (choices.on, choices.join_on) =
                    agreeing(&own.borrowed(), &table).unwrap_or_default();
            }
            require!(
                !choices.on.is_empty() && !choices.join_on.is_empty(),
                "pick the columns that must agree with the price list, under {}",
                option("on")
            );
            let [file] = &prices.files[..] else { return Err(say!("a price list is one file")) };
            let on = listed_in_flag([format!("{}={}", choices.on, choices.join_on)]);
            Ok((file.clone(), on, sheet.clone().or(parsed.chosen.clone())))
        };
        (join(), list)
    }
}

/// The title in each table of the two columns that share the most words.
fn agreeing(own: &Table<'_>, prices: &Table<'_>) -> Option<(String, String)> {
    let (own, prices) = (words(own), words(prices));
    let pairs = own.iter().flat_map(|one| prices.iter().map(move |other| (one, other)));
    let shared = pairs.map(|(one, other)| (one.1.intersection(&other.1).count(), &one.0, &other.0));
    let (_, one, other) = shared.filter(|pair| pair.0 > 0).min_by_key(|pair| Reverse(pair.0))?;
    Some((one.clone(), other.clone()))
}

/// Each column's title, with its values that are no numbers.
fn words(table: &Table<'_>) -> Vec<(String, HashSet<String>)> {
    // The rows come from all parts of the table, since each file may have one action.
    let rows = || table.body.iter().step_by(table.body.len().div_ceil(tried::ROWS).max(1));
    let titled = table.columns.iter().filter(|column| !column.title.is_empty());
    let (rows_own, added): (Vec<_>, Vec<_>) = titled.partition(|column| column.is_own());
    let columns = added.into_iter().chain(rows_own).take(COLUMNS_TRIED);
    let of_column = |index: u32| {
        let cells = rows().filter_map(|row| row.get(index)).filter(|cell| !cell.is_number());
        cells.map(|cell| name_key(&cell.text())).collect()
    };
    columns.map(|column| (column.title.clone(), of_column(column.index))).collect()
}
