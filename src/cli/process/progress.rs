//! A run that the user can watch and interrupt.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::interrupt;
use crate::cli::view::Digits;
use crate::{Problem, Progress, Result, Settings};

/// A run that is shorter than this shows no line.
const MOMENT: Duration = Duration::from_millis(500);
const FRAME: Duration = Duration::from_millis(100);

/// Does `work` so that Ctrl-C cancels it, with a progress line if standard error is a terminal.
pub fn watch<T>(
    problem: &Problem,
    settings: &Settings,
    work: impl FnOnce(&Settings) -> Result<T>,
) -> Result<T> {
    interrupt::redirect(&settings.cancel);
    settings.check()?;
    // With this thread among the workers, one fewer is started, and none is woken to hand work over.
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
    if !goes_on_after(MOMENT) {
        return;
    }
    let line = ProgressBar::new_spinner();
    if let Ok(style) = ProgressStyle::with_template("{spinner} {wide_msg}") {
        line.set_style(style);
    }
    loop {
        latest = updates.try_iter().last().or(latest);
        let limit = match settings.time_limit.as_secs_f64() {
            ..1e6 => format!(" of {}", settings.time_limit.as_secs_f64()),
            _ => String::new(),
        };
        let state = latest.filter(|now| now.upper.is_finite()).map(|now| bounds(problem, &now));
        let state = state.as_deref().unwrap_or("searching");
        line.set_message(format!("{}{limit} s  {state}", start.elapsed().as_secs()));
        line.tick();
        if !goes_on_after(FRAME) {
            return line.finish_and_clear();
        }
    }
}

fn bounds(problem: &Problem, now: &Progress) -> String {
    let (digits, lower) = (Digits::new(problem, now.upper), now.lower.max(0.0));
    let gap = digits.up((now.upper - lower).max(0.0));
    format!("{}: regret {} to {}, gap {gap}", now.class, digits.down(lower), digits.up(now.upper))
}
