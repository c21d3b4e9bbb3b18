//! `papu schema`: the JSON Schema of a kind of file.

use super::flags::values;
use super::process::console;
use crate::Result;
use crate::io::{self, Document};

#[derive(clap::Args)]
#[command(after_help = "\
Example:
  papu schema problem > problem.schema.json")]
pub struct Args {
    /// The kind of file
    #[arg(default_value = "problem", value_parser = values::one_of(Document::ALL, Document::name))]
    kind: Document,
}

impl Args {
    pub fn run(self) -> Result<()> {
        console::print(&io::schema(self.kind))
    }
}
