//! The command as a process: its streams, its files, Ctrl-C and its exit status.

pub mod console;
pub mod destination;
pub mod exit;
pub mod interrupt;
pub mod progress;
pub mod source;
