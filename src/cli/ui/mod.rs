//! `papu ui`: a page on the loopback address. The browser holds the user's work, has it `saved`, and
//! sends a `draft` of it with each request. `routes` has those, and `guard` what each must pass.
//! `page/` has the files that the browser runs.

mod after_signing;
mod assets;
mod bodies;
mod draft;
mod fault;
mod guard;
mod jobs;
mod opening;
mod routes;
mod saved;
mod search;
mod server;
mod shared;
mod solving;
mod store;
mod trying;

use std::net::{Ipv4Addr, TcpListener};
use std::path::PathBuf;

use guard::Guard;
use opening::{Content, Given};
use routes::App;
use saved::{Saved, SavedWork, is_work};
use store::Held;

use super::flags::{ReadingFlags, read_problem};
use super::process::{console, interrupt, source};
use crate::{Error, Problem, Result};
use papu_model::io::files;
use papu_model::require;

#[derive(clap::Args)]
#[command(after_help = "\
The first line of output is the page's address. Keep it to yourself: it has the
token that opens your data. Ctrl-C ends the page. Your work is saved as you go,
under PAPU_HOME if that is set, and the next start lists it.

Examples:
  papu ui
  papu ui leaderboard.csv --port 8080 --no-open")]
pub struct Args {
    /// A problem, a table or downloaded work to start from, or - for standard input
    problem: Option<PathBuf>,
    /// The port to listen on [default: any free one]
    #[arg(long, value_name = "N")]
    port: Option<u16>,
    /// Print the address, and open no browser
    #[arg(long)]
    no_open: bool,
    /// Write nothing to the disk. Your work then ends with papu, unless you download it
    #[arg(long)]
    no_save: bool,
    #[command(flatten)]
    reading: ReadingFlags,
}

impl Args {
    pub fn run(self) -> Result<()> {
        interrupt::listen();
        let given = self.given()?;
        let saved = self.saved();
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
        server::serve(listener, guard, App::new(given, saved))
    }

    fn saved(&self) -> Saved {
        if self.no_save {
            return Saved::in_memory();
        }
        Saved::on_disk().unwrap_or_else(|| {
            console::warn(&["there is no home folder, so work is not saved; set PAPU_HOME".into()]);
            Saved::in_memory()
        })
    }

    /// The file on the command line, which is read once. With no flags, a table that papu cannot
    /// read as it stands is left for the user to pick its columns.
    fn given(&self) -> Result<Option<Given>> {
        let has_flags = self.reading != ReadingFlags::default();
        let Some(path) = &self.problem else {
            require!(!has_flags, "the flags for a table, an agent or rules need a problem's file");
            return Ok(None);
        };
        let name = path.file_name().filter(|_| !source::is_stream(path));
        let name = name.map_or_else(|| source::name(path), |name| name.to_string_lossy().into());
        let content = read_problem(path, |bytes| {
            let held = Held::of_bytes(&name, bytes);
            if !has_flags && is_work(bytes) {
                return SavedWork::read(bytes).map(|_| Content::File(held));
            }
            match Problem::from_bytes(bytes, &self.reading.options()) {
                Ok(problem) if has_flags => Ok(Content::Problem(Box::new(problem))),
                Ok(problem) => {
                    self.reading.check_risk_neutral(&problem).map(|()| Content::File(held))
                }
                Err(_) if !has_flags && held.source.check().is_ok() => Ok(Content::File(held)),
                Err(error) => Err(error),
            }
        })?;
        let content = match content {
            Content::Problem(problem) => {
                let problem = self.reading.apply(*problem)?;
                self.reading.check_risk_neutral(&problem)?;
                Content::Problem(Box::new(problem))
            }
            file => file,
        };
        Ok(Some(Given { name, content }))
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
