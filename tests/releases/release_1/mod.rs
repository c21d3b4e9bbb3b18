//! What release 1 offered.

#[cfg(feature = "cli")]
mod command;
mod library;
mod outputs;
mod remarks;
mod signatures;
mod types;

fn fixture(name: &str) -> std::path::PathBuf {
    crate::fixtures(1).join(name)
}
