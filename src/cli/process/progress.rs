//! Work that the user can watch: a search, which Ctrl-C ends early, and the reading of a log.

use std::io::{self, IsTerminal, Read};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::interrupt;
use crate::present::command;
use crate::{Problem, Progress, Result, Settings};

/// A run that is shorter than this shows no line.
const DELAY: Duration = Duration::from_millis(500);
const FRAME: Duration = Duration::from_millis(100);
/// A time limit of this many seconds or more is as good as none, and is not shown.
const ENDLESS_SECONDS: f64 = 1e6;

/// Does `work` so that Ctrl-C cancels it, with a progress line if standard error is a terminal.
pub fn watch<T>(
    problem: &Problem,
    settings: &Settings,
    work: impl FnOnce(&Settings) -> Result<T>,
) -> Result<T> {
    interrupt::redirect(&settings.cancel);
    settings.check()?;
    // Making this thread one of the workers saves starting a thread and handing the work over to
    // it. If a global pool exists already, the search gets the number of threads and makes its own.
    let pool = rayon::ThreadPoolBuilder::new().num_threads(settings.threads.unwrap_or(0));
    let threads = pool.use_current_thread().build_global().err().and(settings.threads);
    let settings = &Settings { threads, ..settings.clone() };
    if !io::stderr().is_terminal() {
        return work(settings);
    }
    thread::scope(|scope| {
        let (sender, updates) = mpsc::channel();
        let (ending, ended) = mpsc::channel::<()>();
        scope.spawn(move || draw(problem, settings, &updates, &ended));
        let result = work(&settings.clone().with_progress(move |&now| {
            let _ = sender.send(now);
        }));
        drop(ending);
        result
    })
}

fn draw(problem: &Problem, settings: &Settings, updates: &Receiver<Progress>, end: &Receiver<()>) {
    let (start, mut latest) = (Instant::now(), None);
    let goes_on_after = |pause| end.recv_timeout(pause) == Err(RecvTimeoutError::Timeout);
    if !goes_on_after(DELAY) {
        return;
    }
    let line = ProgressBar::new_spinner();
    if let Ok(style) = ProgressStyle::with_template("{spinner} {wide_msg}") {
        line.set_style(style);
    }
    loop {
        latest = updates.try_iter().last().or(latest);
        let limit = match settings.time_limit.as_secs_f64() {
            ..ENDLESS_SECONDS => format!(" of {}", settings.time_limit.as_secs_f64()),
            _ => String::new(),
        };
        let state = command::progress(problem, latest.as_ref());
        line.set_message(format!("{}{limit} s  {state}", start.elapsed().as_secs()));
        line.tick();
        if !goes_on_after(FRAME) {
            return line.finish_and_clear();
        }
    }
}

/// An input that shows how much of it is read, if standard error is a terminal and that takes long.
pub struct Watched<R> {
    source: R,
    length: Option<u64>,
    read: u64,
    start: Instant,
    bar: Option<ProgressBar>,
}

impl<R> Watched<R> {
    pub fn new(source: R, length: Option<u64>) -> Self {
        Self { source, length, read: 0, start: Instant::now(), bar: None }
    }
}

impl<R: Read> Read for Watched<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.source.read(buffer)?;
        self.read += count as u64;
        if self.start.elapsed() >= DELAY {
            let bar = self.bar.get_or_insert_with(|| {
                let template = match self.length {
                    Some(_) => "reading {wide_bar} {bytes} of {total_bytes}, {eta} left",
                    None => "reading {bytes}, {elapsed}",
                };
                let style = ProgressStyle::with_template(template);
                let bar = ProgressBar::new(self.length.unwrap_or(0)).with_position(self.read);
                bar.reset_eta();
                bar.with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
                    .with_elapsed(self.start.elapsed())
            });
            bar.set_position(self.read);
        }
        Ok(count)
    }
}

impl<R> Drop for Watched<R> {
    fn drop(&mut self) {
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
    }
}
