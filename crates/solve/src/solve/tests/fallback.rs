//! Clarabel in place of the kernel.

use crate::{Class, Settings, Status, examples};
use papu_lp::{FORCE_FALLBACK, totals};

/// The problem is too small for other threads, so Clarabel solves every one of its programs.
#[test]
fn the_fallback_alone_finds_the_papers_values() {
    let problem = examples::get("hard", Some(0.02)).unwrap();
    FORCE_FALLBACK.set(true);
    for &class in &Class::ALL[1..] {
        let (before, least) = (totals().fallbacks, if class.is_randomized() { 0.05 } else { 0.1 });
        let found = crate::solve::solve(&problem, &Settings::new(class), None).unwrap();
        assert!(totals().fallbacks > before, "{class}");
        assert!(
            found.regret.lower <= least + 1e-9 && least - 1e-9 <= found.regret.upper,
            "{found:?}"
        );
        assert_eq!(found.status, Status::Optimal, "{found:?}");
    }
}
