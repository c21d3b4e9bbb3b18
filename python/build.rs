//! Names the solver by a hash of all that it is built from, for the results that a batch saves.
//!
//! A version number serves only if no one forgets to raise it. A hash of the binary would differ
//! between a laptop and a cluster that run the same release.

use std::path::Path;
use std::{fs, io};

const SOURCES: [&str; 4] = ["../crates", "../src", "../Cargo.lock", "src"];

/// FNV-1a with 128 bits. The standard library's hash may change with the compiler.
struct Hash(u128);

impl Hash {
    const START: u128 = 0x6c62272e07bb014262b821756295c58d;
    const PRIME: u128 = 0x0000000001000000000000000000013b;

    fn add(&mut self, bytes: &[u8]) {
        // Git may check the same lines out with carriage returns. The zero ends this part.
        for &byte in bytes.iter().filter(|&&byte| byte != b'\r').chain(&[0]) {
            self.0 = (self.0 ^ u128::from(byte)).wrapping_mul(Self::PRIME);
        }
    }

    fn add_tree(&mut self, path: &Path) -> io::Result<()> {
        if !path.is_dir() {
            return fs::read(path).map(|bytes| self.add(&bytes));
        }
        let entries = fs::read_dir(path)?.map(|entry| entry.map(|entry| entry.file_name()));
        let mut names = entries.collect::<io::Result<Vec<_>>>()?;
        names.sort();
        // Hidden files are an editor's or the system's.
        for name in names.iter().filter(|name| !name.as_encoded_bytes().starts_with(b".")) {
            self.add(name.as_encoded_bytes());
            self.add_tree(&path.join(name))?;
        }
        Ok(())
    }
}

fn main() {
    let mut hash = Hash(Hash::START);
    for source in SOURCES {
        println!("cargo::rerun-if-changed={source}");
        if let Err(error) = hash.add_tree(Path::new(source)) {
            println!("cargo::error={source} cannot be read: {error}");
        }
    }
    println!("cargo::rustc-env=PAPU_SOLVER={:032x}", hash.0);
}
