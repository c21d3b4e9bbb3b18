//! Counts of solves and fallbacks in this process.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

static SOLVES: AtomicU64 = AtomicU64::new(0);
static FALLBACKS: AtomicU64 = AtomicU64::new(0);

/// What the kernels that this process has dropped so far did.
#[derive(Debug, Clone, Copy)]
pub struct Totals {
    /// Programs solved.
    pub solves: u64,
    /// Programs that went to Clarabel because the kernel's answer failed its check.
    pub fallbacks: u64,
}

/// The counts so far.
pub fn totals() -> Totals {
    Totals { solves: SOLVES.load(Relaxed), fallbacks: FALLBACKS.load(Relaxed) }
}

/// One kernel's counts. They join the totals when it is dropped, so threads share nothing.
#[derive(Debug, Default)]
pub(crate) struct Tally {
    pub solves: u64,
    pub fallbacks: u64,
}

impl Clone for Tally {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl Drop for Tally {
    fn drop(&mut self) {
        SOLVES.fetch_add(self.solves, Relaxed);
        FALLBACKS.fetch_add(self.fallbacks, Relaxed);
    }
}
