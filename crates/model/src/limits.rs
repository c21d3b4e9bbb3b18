//! The largest inputs that papu accepts. Past one, it refuses and names the limit.

use crate::{Result, require};

/// Actions in a problem.
pub const ACTIONS: usize = 1_000;
/// Outcomes in a problem.
pub const OUTCOMES: usize = 500;
/// Scenarios in a finite cost set.
pub const SCENARIOS: usize = 200_000;
/// Constraints of a polytope.
pub const CONSTRAINTS: usize = 2_000;
/// Actions times outcomes.
pub const PROBABILITIES: usize = 50_000;
/// Actions times outcomes times the scenarios that have probabilities or counts of their own.
pub const TYPE_PROBABILITIES: usize = 2_000_000;
/// Actions times scenarios.
pub const COSTS: usize = 5_000_000;
/// Payment vectors in a contract, over all its lotteries.
pub const PAYMENT_VECTORS: usize = 20_000;
/// Payment vectors in a contract, times the different matrices of probabilities that the scenarios
/// have, times ten more than the actions. It does not apply where all have the same.
pub const TYPE_PAYS: usize = 50_000_000;
/// Cost vectors in an ε-cover. The two randomized classes take a tenth of this.
pub const COVER: usize = 20_000;
/// Tasks in a deal's volume, or in one invoice.
pub const VOLUME: u64 = 1_000_000_000_000_000;
/// Periods in a history.
pub const PERIODS: usize = 500;
/// Convex pieces of a set that a history has narrowed. A period that would pass this limit, or one
/// of the next two, is left out with a warning.
pub const PIECES: usize = 1_000;
/// Those pieces, times the square of the number of actions.
pub const PIECE_PAIRS: usize = 20_000_000;
/// The constraints of all those pieces, times the actions.
pub const PIECE_COEFFICIENTS: usize = 2_000_000;
/// Different dates in the log of a period.
pub const DAYS: usize = 10_000;
/// Actions times the different matrices of probabilities, for a pilot.
pub const PILOT_ANSWERS: usize = 2_000;
/// Steps of a sweep.
pub const SWEEP_STEPS: usize = 1_000;
/// The confidence of a figure that allows for sampling error. The least is 0.5.
pub const CONFIDENCE: f64 = 0.9999;
/// The seed of the simulation behind such a figure. Every reader of JSON keeps a number up to it.
pub const SEED: u64 = (1 << 53) - 1;
/// The size of any reward, cost or payment.
pub const AMOUNT: f64 = 1e100;
/// The least scale (largest absolute reward), other than 0.
pub const SMALLEST_SCALE: f64 = 1e-100;
/// The size of a `min_payment`, as a multiple of the largest absolute reward.
pub const FLOOR_PER_REWARD: f64 = 1e4;
/// The risk aversion `γ` of a power utility.
pub const RELATIVE_AVERSION: f64 = 50.0;
/// Digits after the decimal point, in a table for a paper.
pub const DECIMALS: u32 = 120;
/// Bytes in an input file, or on standard input. A log in CSV, TSV, JSON Lines or a JSON list may
/// be of any size, and this is then the limit on one of its rows.
pub const FILE_BYTES: usize = 64 << 20;
/// How many times its own size a file in gzip may unpack to, once it is past [`FILE_BYTES`].
pub const GZIP_RATIO: u64 = 400;
/// Numbers in a JSON file.
pub const JSON_NUMBERS: usize = 12_000_000;
/// Lists, objects, keys and texts in a JSON file. In a log that is read in batches, in one record.
pub const JSON_PARTS: usize = 1_000_000;
/// Cells in a table. Empty ones count where the file spells them out.
pub const TABLE_CELLS: usize = 6_000_000;
/// Columns in a table.
pub const TABLE_COLUMNS: usize = SCENARIOS + OUTCOMES + 100;
/// Trials in a log. A row that stands for several counts once.
pub const TRIALS: usize = 100_000_000;
/// Trials that one row stands for, and that all the rows of an action do.
pub const COUNT: f64 = 1e15;
/// Tasks in a log whose repeats share a trial, counted once for each action.
pub const TASKS: usize = 5_000_000;
/// Levels of lists and objects in a file of records, and of brackets in a formula.
pub const DEPTH: usize = 64;
/// Bytes in a Markdown page.
pub const MARKDOWN_BYTES: usize = 4 << 20;
/// Keys and values in a YAML file.
pub const YAML_VALUES: usize = 1_000_000;
/// Values that a YAML file's anchors and aliases copy.
pub const YAML_ALIASED: usize = 1_000_000;
/// Names, numbers, operators and brackets in a formula.
pub const FORMULA_PARTS: usize = 1_000;
/// Bytes in a workbook, once it is unpacked.
pub const WORKBOOK_BYTES: usize = 16 << 20;
/// The sheets that are searched for the table, times the bytes in the workbook's largest part.
pub const WORKBOOK_SEARCH_BYTES: usize = 256 << 20;
/// Files packed in a workbook.
pub const WORKBOOK_PARTS: usize = 5_000;
/// Sheets in a workbook.
pub const WORKBOOK_SHEETS: usize = 250;
/// Cell styles, fonts, fills and borders in a workbook.
pub const WORKBOOK_STYLES: usize = 70_000;
/// Columns in a sheet's merged cells, added up over its merged areas.
pub const WORKBOOK_MERGED: usize = 2_000_000;
/// Bytes in one tag of a workbook's styles or links.
pub const WORKBOOK_TAG_BYTES: usize = 8_192;
/// Bytes in the steps of a certificate.
pub const PROOF_BYTES: usize = 48 << 20;
/// Bytes in one step.
pub const PROOF_STEP_BYTES: usize = 8 << 20;
/// Digits in one number of a certificate, and zeros after them.
pub const PROOF_NUMBER_DIGITS: usize = 10_000;
/// Digits in all the numbers of a proof's steps, with their zeros.
pub const PROOF_DIGITS: usize = 300_000_000;
/// Digits in the common denominator of a problem's probabilities, for it to have a certificate.
pub const PROOF_CHANCE_DIGITS: usize = 2_000;
/// Cases of a proof that are open at once.
pub const PROOF_DEPTH: usize = 2_000;
/// Bytes that those cases hold.
pub const PROOF_OPEN_BYTES: usize = 1 << 30;
/// Bytes in the whole numbers that stand for a proof's costs, or for its pays.
pub const PROOF_AMOUNT_BYTES: usize = 256 << 20;
/// Terms in the rows of one sum.
pub const PROOF_SUM_TERMS: usize = 5_000_000;
/// Digits in a bound that a proof derives, or in one of its lists of fractions.
pub const PROOF_DERIVED_DIGITS: usize = 100_000;

#[doc(hidden)]
pub fn check(count: usize, limit: usize, what: &str) -> Result<()> {
    require!(count <= limit, "there are {count} {what}, and the limit is {limit}");
    Ok(())
}

/// Checks the size of a problem's matrix.
#[doc(hidden)]
pub fn check_matrix(actions: usize, outcomes: usize) -> Result<()> {
    check(outcomes, OUTCOMES, "outcomes")?;
    check(actions, ACTIONS, "actions")?;
    check(actions * outcomes, PROBABILITIES, "probabilities (actions times outcomes)")
}

/// Checks the size of a list of scenarios, for a number of actions that is within its limit.
#[doc(hidden)]
pub fn check_scenarios(scenarios: usize, actions: usize) -> Result<()> {
    check(scenarios, SCENARIOS, "scenarios")?;
    check(scenarios * actions, COSTS, "costs (actions times scenarios)")
}

#[doc(hidden)]
pub fn check_seed(seed: u64) -> Result<()> {
    require!(seed <= SEED, "the seed is {seed}, and the limit is {SEED}");
    Ok(())
}

/// Checks that a number is finite and within [`AMOUNT`]. `what` names it, only when needed.
#[doc(hidden)]
pub fn check_amount(value: f64, what: impl Fn() -> String) -> Result<()> {
    require!(value.is_finite(), "{} is {value}, which is not a finite number", what());
    require!(
        value.abs() <= AMOUNT,
        "{} is {value:e}, and the limit on amounts is {AMOUNT:e}",
        what()
    );
    Ok(())
}

/// As [`check_amount`], for a number that may not be negative.
#[doc(hidden)]
pub fn check_not_negative(value: f64, what: impl Fn() -> String) -> Result<()> {
    check_amount(value, &what)?;
    require!(value >= 0.0, "{} is {value}, but it may not be negative", what());
    Ok(())
}
