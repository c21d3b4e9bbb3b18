//! `papu ui`: a page on the loopback address. The browser holds the user's work, and sends it with
//! each request. `server` has the routes, and `guard` what every request must pass. `opening` turns
//! files into a `draft`, `solving` answers for one, and `page/` has the files that the browser
//! runs.

mod assets;
mod draft;
mod fault;
mod guard;
mod jobs;
mod offer;
mod opening;
mod search;
mod server;
mod shared;
mod solving;
mod store;

use std::net::{Ipv4Addr, TcpListener};
use std::path::PathBuf;
use std::sync::Arc;

use guard::Guard;
use opening::Given;
use store::Held;

use super::flags::{ReadingFlags, read_problem};
use super::process::{console, interrupt, source};
use crate::{Error, Problem, Result};
use papu_model::io::editing::{Source, Worksheet};
use papu_model::io::files;
use papu_model::require;

#[derive(clap::Args)]
#[command(after_help = "\
The first line of output is the page's address. Keep it to yourself: it has the
token that opens your data. Ctrl-C ends the page.

Examples:
  papu ui
  papu ui leaderboard.csv --port 8080 --no-open")]
pub struct Args {
    /// A problem or a table to start from, or - for standard input
    problem: Option<PathBuf>,
    /// The port to listen on [default: any free one]
    #[arg(long, value_name = "N")]
    port: Option<u16>,
    /// Print the address, and open no browser
    #[arg(long)]
    no_open: bool,
    #[command(flatten)]
    reading: ReadingFlags,
}

impl Args {
    pub fn run(self) -> Result<()> {
        interrupt::listen();
        let given = self.given()?;
        let port = self.port.unwrap_or(0);
        let bound = TcpListener::bind((Ipv4Addr::LOCALHOST, port));
        let (listener, port) = bound
            .and_then(|listener| listener.local_addr().map(|own| (listener, own.port())))
            .map_err(|error| {
                let cause = files::cause(&error);
                Error::Input(format!("--port {port} cannot be used: {cause}"))
            })?;
        let guard = Guard::new(port)?;
        console::print(&format!("{}\n", guard.address()))?;
        console::tell("papu's page is at that address, for this computer alone. Ctrl-C ends it.");
        if !self.no_open {
            open_browser(&guard.address());
        }
        server::serve(listener, guard, given)
    }

    /// The file on the command line, which is read once. With no flags, a table that papu cannot
    /// read as it stands is left for the user to pick its columns.
    fn given(&self) -> Result<Option<Given>> {
        let has_flags = self.reading != ReadingFlags::default();
        let Some(path) = &self.problem else {
            require!(!has_flags, "the flags for a table, an agent or rules need a problem's file");
            return Ok(None);
        };
        let held = read_problem(path, |bytes| {
            match Problem::from_bytes(bytes, &self.reading.options()) {
                Err(error) if !has_flags => Source::open(bytes).map(Held::Table).ok_or(error),
                read => read.map(|problem| Held::Problem(Box::new(problem))),
            }
        })?;
        let held = match held {
            Held::Problem(problem) => {
                let problem = self.reading.apply(*problem)?;
                self.reading.check_risk_neutral(&problem)?;
                Worksheet::check_shown(&problem)?;
                Held::Problem(Box::new(problem))
            }
            table => table,
        };
        let name = path.file_name().filter(|_| !source::is_stream(path));
        let name = name.map_or_else(|| source::name(path), |name| name.to_string_lossy().into());
        Ok(Some(Given { name, held: Arc::new(held) }))
    }
}

/// Starts the browser that `BROWSER` names, or else the system's, and does not wait for it.
fn open_browser(address: &str) {
    let named = std::env::var("BROWSER").ok().filter(|name| !name.is_empty());
    let started = named.and_then(|name| open::with_detached(address, name).ok());
    if started.is_none() && open::that_detached(address).is_err() {
        console::tell("No browser could be started, so open the address in one yourself.");
    }
}
