//! Where saved work lies: in a folder that only its owner can read, or else in memory. Each piece of
//! work has a folder of its own.

use std::collections::BTreeMap;
use std::fs::{self, DirBuilder, File};
use std::io::{ErrorKind, Result, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use crate::cli::ui::shared::{Key, lock};

pub enum Shelf {
    Folder(PathBuf),
    Memory(Mutex<BTreeMap<Key, BTreeMap<String, Vec<u8>>>>),
}

/// None in the place of a file or a folder that is not there.
fn if_present<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
            Ok(None)
        }
        other => other.map(Some),
    }
}

/// Makes a folder if it is missing, and closes it to all but its owner.
fn make_private(folder: &Path) -> Result<()> {
    let mut builder = DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder.recursive(true).create(folder)?;
    #[cfg(unix)]
    fs::set_permissions(folder, std::os::unix::fs::PermissionsExt::from_mode(0o700))?;
    Ok(())
}

impl Shelf {
    /// Keeps every other papu from changing the folder, until this is dropped.
    pub fn reserve(&self) -> Result<Option<File>> {
        let Self::Folder(root) = self else { return Ok(None) };
        make_private(root)?;
        let file = File::create(root.join("lock"))?;
        file.lock().map(|()| Some(file))
    }

    pub fn ids(&self) -> Result<Vec<Key>> {
        match self {
            Self::Memory(all) => Ok(lock(all).keys().cloned().collect()),
            Self::Folder(root) => {
                let entries = if_present(fs::read_dir(root))?.into_iter().flatten();
                let names = entries.filter_map(|entry| entry.ok()?.file_name().into_string().ok());
                Ok(names.filter_map(|name| name.try_into().ok()).collect())
            }
        }
    }

    pub fn has(&self, id: &Key, name: &str) -> bool {
        match self {
            Self::Memory(all) => lock(all).get(id).is_some_and(|own| own.contains_key(name)),
            Self::Folder(root) => root.join(id.as_str()).join(name).exists(),
        }
    }

    pub fn read(&self, id: &Key, name: &str) -> Result<Option<Vec<u8>>> {
        match self {
            Self::Memory(all) => Ok(lock(all).get(id).and_then(|own| own.get(name)).cloned()),
            Self::Folder(root) => if_present(fs::read(root.join(id.as_str()).join(name))),
        }
    }

    /// The file is whole on the disk before it takes the place of an earlier one.
    pub fn write(&self, id: &Key, name: &str, bytes: Vec<u8>) -> Result<()> {
        match self {
            Self::Memory(all) => {
                lock(all).entry(id.clone()).or_default().insert(name.into(), bytes);
            }
            Self::Folder(root) => {
                let folder = root.join(id.as_str());
                make_private(&folder)?;
                let mut file = tempfile::NamedTempFile::new_in(&folder)?;
                file.write_all(&bytes)?;
                file.as_file().sync_all()?;
                file.persist(folder.join(name))?;
            }
        }
        Ok(())
    }

    pub fn remove(&self, id: &Key) -> Result<()> {
        match self {
            Self::Memory(all) => drop(lock(all).remove(id)),
            Self::Folder(root) => drop(if_present(fs::remove_dir_all(root.join(id.as_str())))?),
        }
        Ok(())
    }
}
