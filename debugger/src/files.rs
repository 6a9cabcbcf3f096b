//! The file system, as the binary lends it to the rest.

use std::io;
use std::path::{Path, PathBuf};

use compiler::text::{self, Style};

pub trait Files: Send + Sync {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>>;

    /// Replaces the file whole, or not at all.
    fn write(&self, path: &Path, bytes: &[u8]) -> io::Result<()>;

    fn remove(&self, path: &Path) -> io::Result<()>;

    /// The names in a folder. Those of folders end in `/`.
    fn list(&self, folder: &Path) -> io::Result<Vec<String>>;

    fn is_link(&self, path: &Path) -> bool;
}

impl dyn Files + '_ {
    pub fn read_bytes(&self, path: &Path) -> Result<Vec<u8>, String> {
        self.read(path).map_err(|error| cannot("read", path, reason(&error)))
    }

    pub fn read_text(&self, path: &Path) -> Result<(String, Style), String> {
        text::decode(&self.read_bytes(path)?).map_err(|error| cannot("read", path, error))
    }

    pub fn write_bytes(&self, path: &Path, bytes: &[u8]) -> Result<(), String> {
        self.write(path, bytes).map_err(|error| cannot("write", path, reason(&error)))
    }

    /// The file in `folder` that is called `name`, in that case or else in any.
    pub fn find(&self, folder: &Path, name: &str) -> Option<PathBuf> {
        let names = self.list(folder).ok()?;
        let found = names.iter().find(|n| *n == name).or(names.iter().find(|n| n.eq_ignore_ascii_case(name)));
        found.map(|name| folder.join(name))
    }
}

pub(crate) fn cannot(verb: &str, path: &Path, reason: impl std::fmt::Display) -> String {
    format!("cannot {verb} {}: {reason}", path.display())
}

/// The system's words, without its number.
pub fn reason(error: &io::Error) -> String {
    error.to_string().split(" (os error").next().unwrap_or_default().to_lowercase()
}
