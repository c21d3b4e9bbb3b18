//! The problem: its file, how to read it if it is a table, and its agent, deal and rules.

use std::mem::take;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::deal::DealFlags;
use super::flags_for;
use super::judge::JudgeFlags;
use super::values::{self, Names};
use crate::cli::process::{console, source};
use crate::{Error, Problem, Result, Settings, Utility, examples};
use papu_model::diagnostic::{Diagnostic, Kind, Mention, Voice};
use papu_model::io::read::{self, Input};
use papu_model::io::{
    Amounts, Costs, DecimalMark, JudgeOptions, JudgeSource, Rewards, RuleOptions, TableOptions,
    TableSource, files, parse_names, parse_scaled, parse_spread,
};
use papu_model::require;

/// Reading a file counts toward the time limit, unless it takes longer than this.
const LONGEST_READING: Duration = Duration::from_secs(2);

pub const TABLE: &str = "Reading a table (a formula, such as tasks-solved, may stand for a column)";
const AGENT: &str = "The agent, in place of what the file says";
const RULES: &str = "Rules, which replace those in the file";

#[derive(clap::Args)]
pub struct ProblemFlags {
    /// A problem in JSON, a table (CSV, TSV, xlsx, Markdown, JSON Lines, JSON or YAML), or - for
    /// standard input
    problem: PathBuf,
    #[command(flatten)]
    reading: ReadingFlags,
}

// All but the file.
#[derive(clap::Args, Default, PartialEq)]
pub struct ReadingFlags {
    /// The agent may ignore a gain of less than this, and then does what is worst for you
    #[arg(long, value_name = "AMOUNT", help_heading = AGENT)]
    #[arg(value_parser = values::number, allow_hyphen_values = true)]
    margin: Option<f64>,
    /// What the agent gets by declining
    #[arg(long, value_name = "AMOUNT", help_heading = AGENT)]
    #[arg(value_parser = values::number, allow_hyphen_values = true)]
    outside_option: Option<f64>,
    // Only `optimal` shows this and takes it. The others have it so as to refuse it by name.
    #[arg(long, value_name = "U", hide = true)]
    utility: Option<Utility>,
    #[command(flatten)]
    rules: RuleFlags,
    #[command(flatten)]
    deal: DealFlags,
    #[command(flatten)]
    judge: JudgeFlags,
    /// Use only the latest so many periods of the history, or none with 0
    #[arg(long, value_name = "N", help_heading = AGENT)]
    #[arg(value_parser = values::whole, allow_hyphen_values = true)]
    last: Option<u64>,
    #[command(flatten)]
    columns: ColumnFlags,
    #[command(flatten)]
    format: FormatFlags,
}

flags_for!(RuleOptions => #[derive(Default, PartialEq)] struct RuleFlags {
    /// The least that an outcome pays: 5 for a base fee, or by outcome or case, as in
    /// late=5,lost=-10. Below 0 it allows a penalty
    #[arg(long, value_name = "AMOUNT", allow_hyphen_values = true, help_heading = RULES)]
    min_payment: Option<Amounts>,
    /// The most that an outcome may pay: 80, or by outcome, as in late=40,early=80
    #[arg(long, value_name = "AMOUNT", allow_hyphen_values = true, help_heading = RULES)]
    max_payment: Option<Amounts>,
    /// Outcomes that must pay alike; may repeat
    #[arg(long, value_name = "A,B,…", value_parser = parse_names, help_heading = RULES)]
    same_pay: Option<Vec<Names>>,
    /// An outcome listed later never pays less
    #[arg(long, num_args = 0, default_missing_value = "true", help_heading = RULES)]
    monotone: Option<bool>,
});

flags_for!(TableOptions => #[derive(Default, PartialEq)] struct ColumnFlags {
    /// The outcomes, in order: each a column, or NAME=FORMULA
    #[arg(long, value_name = "A,B,…", value_parser = parse_names, help_heading = TABLE)]
    outcomes: Option<Names>,
    /// What each outcome is worth: 0,100 or late=0,early=100. With one more reward than outcomes,
    /// the first is for what they leave of 100% or of --total
    #[arg(long, value_name = "LIST", allow_hyphen_values = true, help_heading = TABLE)]
    rewards: Option<Rewards>,
    /// The trials behind each row: a column, or one number
    #[arg(long, value_name = "COLUMN", help_heading = TABLE)]
    total: Option<String>,
    /// Add up the rows of each action, and average their costs by their trials
    #[arg(long, help_heading = TABLE)]
    sum: bool,
    /// The column of costs, or LOW..HIGH for two columns
    #[arg(long, value_name = "COLUMN", help_heading = TABLE)]
    cost: Option<String>,
});

impl ProblemFlags {
    pub fn path(&self) -> &Path {
        &self.problem
    }

    /// The files that are read, which no output may replace: the problem's, any judge's, and any that
    /// is joined.
    pub fn inputs(&self) -> Vec<&Path> {
        let table = match self.reading.judge.source() {
            Some(JudgeSource::File(path)) => Some(&**path),
            _ => None,
        };
        [self.path()].into_iter().chain(table).chain(self.reading.format.joined()).collect()
    }

    /// Reads the problem, prints its warnings, and applies the agent and the rules.
    pub fn load(&self) -> Result<Problem> {
        let problem = self.load_quietly()?;
        self.reading.check_risk_neutral(&problem)?;
        console::warn(problem.warnings());
        Ok(problem)
    }

    /// As [`ProblemFlags::load`], and starts the time limit for all that the command does.
    pub fn load_within(&self, settings: Settings) -> Result<(Problem, Settings)> {
        let start = Instant::now();
        let problem = self.load()?;
        // A pipe may have waited for its writer, and a log may be of any length.
        let counts = self.path().is_file() && start.elapsed() < LONGEST_READING;
        Ok((problem, settings.counted_from(if counts { start } else { Instant::now() })))
    }

    /// As [`ProblemFlags::load`], for a caller that prints the warnings.
    pub fn load_quietly(&self) -> Result<Problem> {
        self.read(|bytes| self.parse(bytes, &self.reading.options()))
    }

    /// As [`ProblemFlags::load_quietly`], with more files for the same table.
    pub fn load_with_files(&self, more: &[PathBuf]) -> Result<Problem> {
        if more.is_empty() {
            return self.load_quietly();
        }
        let paths =
            Vec::from_iter([self.path()].into_iter().chain(more.iter().map(PathBuf::as_path)));
        let open = source::opener(&paths);
        self.reading.apply(read::problem_files(&paths, open, &self.reading.options())?)
    }

    fn parse(&self, bytes: &[u8], options: &TableOptions) -> Result<Problem> {
        let path = Some(self.path()).filter(|path| !source::is_stream(path));
        Ok(read::problem(Input::Bytes(bytes), path, options)?)
    }

    /// As [`ProblemFlags::load`], after the same problem with all its periods, whatever `--last` says.
    pub fn load_with_whole_history(&mut self) -> Result<(Problem, Problem)> {
        let last = self.reading.last.take();
        let whole = self.load_quietly()?;
        self.reading.check_risk_neutral(&whole)?;
        let problem = latest(whole.clone(), last);
        console::warn(problem.warnings());
        Ok((whole, problem))
    }

    /// Takes out the agent's utility, for the one command that has a use for it.
    pub fn take_utility(&mut self) -> Option<Utility> {
        self.reading.utility.take()
    }

    /// Takes out the flags that any table may need, for a log to use in the problem's place.
    pub fn take_format(&mut self) -> TableOptions {
        let (own, mut options) = (&mut self.reading.format, TableOptions::default());
        (options.filters, options.skip_missing) =
            (take(&mut own.filters), take(&mut own.skip_missing));
        (options.sheet, options.encoding) = (own.sheet.take(), own.encoding.take());
        options.decimal_mark = own.decimal_mark.take();
        (options.join, options.on) = (own.join.take(), own.on.take());
        options.join_sheet = own.join_sheet.take();
        options
    }

    /// As [`ProblemFlags::load`], where `--costs` are the known costs: they go beside a problem
    /// that has its own, and complete a table that lacks some.
    pub fn load_with_known_costs(&self) -> Result<(Problem, Option<&Costs>)> {
        let (options, known) = (self.reading.options(), self.reading.format.costs.as_ref());
        let problem = self.read(|bytes| {
            let mut without = options.clone();
            without.costs = None;
            match self.parse(bytes, &without) {
                Err(_) if known.is_some() => self.parse(bytes, &options),
                own => own,
            }
        })?;
        let warnings = problem.diagnostics().iter().filter(|one| one.kind != Kind::KnownCosts);
        console::warn(&Vec::from_iter(warnings.map(|one| one.worded(Voice::Command))));
        Ok((problem, known))
    }

    fn read(&self, parse: impl Fn(&[u8]) -> Result<Problem>) -> Result<Problem> {
        self.reading.apply(read(&self.problem, parse)?)
    }
}

/// Reads the file of a problem, or standard input. Errors name it.
pub fn read<T>(path: &Path, parse: impl Fn(&[u8]) -> Result<T>) -> Result<T> {
    let mut examples = examples::list().iter().map(|example| example.name);
    let read = source::read(path, |path| files::load(path, &parse), &parse);
    read.map_err(|error| match examples.find(|&name| path == Path::new(name)) {
        // The user gave an example's name for a file's.
        Some(name) if !path.exists() => Error::Input(format!(
            "{error}; for the built-in problem, pipe in `papu example {name}` and give - as the \
             file"
        )),
        _ => error,
    })
}

fn latest(problem: Problem, last: Option<u64>) -> Problem {
    problem.with_last(last.and_then(|last| last.try_into().ok()).unwrap_or(usize::MAX))
}

impl ReadingFlags {
    pub fn options(&self) -> TableOptions {
        self.columns.set(self.format.set(TableOptions::default()))
    }

    /// Refuses a negative outside option.
    pub fn check_risk_neutral(&self, problem: &Problem) -> Result<()> {
        let place = |error: Error| match self.outside_option {
            Some(_) => error.at("--outside-option"),
            None => error,
        };
        problem.agent().check_risk_neutral().map_err(place)
    }

    /// The problem with the agent, the history, the deal and the rules of these flags.
    pub fn apply(&self, problem: Problem) -> Result<Problem> {
        require!(
            self.utility.is_none(),
            "--utility is only for `papu optimal`, where the costs are known; every other command \
             takes the agent to be risk neutral"
        );
        let agent = problem.agent().with_margin(self.margin.unwrap_or(problem.agent().margin));
        let problem = problem.with_agent(agent).map_err(|error| error.at("--margin"))?;
        let agent = agent.with_outside_option(self.outside_option.unwrap_or(agent.outside_option));
        let problem = problem.with_agent(agent).map_err(|error| error.at("--outside-option"))?;
        let (rules, judge) =
            (self.rules.set(RuleOptions::default()), self.judge.set(JudgeOptions::default()));
        // A rule that a flag replaces must not be carried to the cases, or conflict there.
        let problem =
            if judge == JudgeOptions::default() { problem } else { rules.make_way(problem) };
        let problem = self.deal.apply(judge.apply(latest(problem, self.last))?)?;
        let given = Mention::joined(rules.given(), ", ");
        Ok(rules.apply(problem).map_err(|error| Diagnostic::from(error).at(given))?)
    }
}

// What a table of any kind may need, a log included.
flags_for!(TableOptions => #[derive(Default, PartialEq)] pub struct FormatFlags {
    /// Costs that the table lacks: 1,20 or small=1,large=20
    #[arg(long, value_name = "LIST", allow_hyphen_values = true, help_heading = TABLE)]
    costs: Option<Costs>,
    /// Each cost may be off by this share, such as 20%
    #[arg(long, value_name = "SHARE", help_heading = TABLE)]
    #[arg(value_parser = parse_spread, allow_hyphen_values = true)]
    spread: Option<f64>,
    /// All costs move by one factor, such as 0.5..2
    #[arg(long, value_name = "LOW..HIGH", help_heading = TABLE)]
    #[arg(value_parser = parse_scaled, allow_hyphen_values = true)]
    scaled: Option<(f64, f64)>,
    /// The column that names the actions, or A,B for several
    #[arg(long, value_name = "COLUMN", help_heading = TABLE)]
    action: Option<String>,
    /// Read only the rows for which this holds, such as "cost>0 and region='EU'"; may repeat
    #[arg(long = "where", value_name = "FORMULA", help_heading = TABLE)]
    filters: Vec<String>,
    /// Leave out rows that lack a number; in a log, a trial with no cost keeps its outcome
    #[arg(long, help_heading = TABLE)]
    skip_missing: bool,
    /// The sheet of a workbook, the heading of a table, or the path to the records, such as
    /// results.results; * takes every key
    #[arg(long, value_name = "NAME", help_heading = TABLE)]
    sheet: Option<String>,
    /// A second table, such as a price list, whose columns each row gains
    #[arg(long, value_name = "FILE", help_heading = TABLE)]
    join: Option<TableSource>,
    /// Join the row whose B is this row's A
    #[arg(long, value_name = "A=B", help_heading = TABLE)]
    on: Option<String>,
    /// As --sheet, for the second table
    #[arg(long, value_name = "NAME", help_heading = TABLE)]
    join_sheet: Option<String>,
    /// The encoding of the text, such as windows-1252
    #[arg(long, value_name = "NAME", help_heading = TABLE)]
    encoding: Option<String>,
    /// point or comma, if the numbers do not show which
    #[arg(long, value_name = "MARK", help_heading = TABLE)]
    decimal_mark: Option<DecimalMark>,
});

impl FormatFlags {
    /// The file of the second table, if there is one.
    pub fn joined(&self) -> Option<&Path> {
        match &self.join {
            Some(TableSource::File(path)) => Some(path),
            _ => None,
        }
    }
}
