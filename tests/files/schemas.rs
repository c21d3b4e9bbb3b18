//! The published schemas are current. The Python tests hold files to them.

use std::fs;
use std::path::Path;

use papu::io::{Document, schema};

#[test]
fn the_published_schemas_are_those_of_the_types() {
    for &document in Document::ALL {
        let name = format!("schema/{}.json", document.name());
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(&name);
        if std::env::var_os("UPDATE_SCHEMAS").is_some() {
            fs::write(&path, schema(document)).unwrap();
        }
        assert!(
            fs::read_to_string(path).unwrap().lines().eq(schema(document).lines()),
            "{name} is stale; run UPDATE_SCHEMAS=1 cargo test --test files schemas"
        );
    }
}
