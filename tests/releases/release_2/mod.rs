//! What release 2 offered beyond release 1.

#[cfg(feature = "cli")]
mod command;
mod library;
mod outputs;
#[cfg(feature = "cli")]
mod page;
mod saved;
mod signatures;
mod types;

fn fixture(name: &str) -> std::path::PathBuf {
    crate::fixtures(2).join(name)
}
