//! Work on other threads, while the calling one listens for signals and reports progress.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use papu::{Error, Progress, Settings};
use pyo3::prelude::*;

use crate::errors::raised;

/// How often signals are checked and progress is reported.
const POLL: Duration = Duration::from_millis(50);
/// As much stack as a program's main thread has, on which the command searches.
const STACK_BYTES: usize = 8 << 20;

/// Ends the runs that share it, from any thread.
#[pyclass(frozen, module = "papu._papu")]
pub struct Cancel(pub papu::Cancel);

#[pymethods]
impl Cancel {
    #[new]
    fn new() -> Self {
        Self(papu::Cancel::new())
    }

    fn cancel(&self) {
        self.0.cancel();
    }
}

/// What the work gave, and the exception from a signal or from the callback that cut it short.
pub type Ended<T> = PyResult<(Option<T>, Option<PyErr>)>;

/// Each call has threads of its own, since a shared pool would hang in a forked process.
pub fn watch<T: Send>(
    py: Python<'_>,
    settings: &Settings,
    callback: Option<&Py<PyAny>>,
    work: impl FnOnce(&Settings) -> papu::Result<T> + Send,
) -> Ended<T> {
    let mut settings = settings.clone();
    let pool = rayon::ThreadPoolBuilder::new().num_threads(settings.threads.take().unwrap_or(0));
    let pool = pool.stack_size(STACK_BYTES).build().map_err(|error| {
        raised(Error::Failure(format!("papu's threads could not start: {error}")))
    })?;
    let latest = Arc::new(Mutex::new(None));
    if callback.is_some() {
        let latest = Arc::clone(&latest);
        settings = settings.with_progress(move |progress| {
            *latest.lock().unwrap_or_else(PoisonError::into_inner) = Some(*progress);
        });
    }
    let poll = |py: Python<'_>| -> PyResult<()> {
        py.check_signals()?;
        let news = latest.lock().unwrap_or_else(PoisonError::into_inner).take();
        if let Some((callback, now)) = callback.zip(news) {
            let Progress { class, objective, lower, upper, elapsed, .. } = now;
            let seconds = elapsed.as_secs_f64();
            callback.call1(py, (class.name(), lower, upper, seconds, objective.name()))?;
        }
        Ok(())
    };

    let (settings, mut stop) = (&settings, None);
    let done = py.detach(|| {
        let (sender, receiver) = mpsc::channel();
        pool.in_place_scope(|scope| {
            scope.spawn(move |_| drop(sender.send(without_panics(|| work(settings)))));
            loop {
                match receiver.recv_timeout(POLL) {
                    Ok(done) => return done,
                    Err(RecvTimeoutError::Disconnected) => return Err(fault("no result")),
                    Err(RecvTimeoutError::Timeout) if stop.is_some() => {}
                    Err(RecvTimeoutError::Timeout) => {
                        stop = Python::try_attach(poll).and_then(Result::err);
                        stop.iter().for_each(|_| settings.cancel.cancel());
                    }
                }
            }
        })
    });
    match (done, stop.or_else(|| poll(py).err())) {
        (Err(error), None) => Err(raised(error)),
        (done, stop) => Ok((done.ok(), stop)),
    }
}

fn without_panics<T>(work: impl FnOnce() -> papu::Result<T>) -> papu::Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        Err(fault(text.or_else(|| panic.downcast_ref::<&str>().copied()).unwrap_or("no details")))
    })
}

fn fault(details: &str) -> Error {
    Error::Failure(format!(
        "papu hit a fault of its own. Please report it, with your problem ({details})"
    ))
}
