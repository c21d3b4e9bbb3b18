//! A run that the user can watch and interrupt.

use std::io::{self, IsTerminal};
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
