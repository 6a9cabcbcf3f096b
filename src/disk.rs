//! The real file system.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;

use debugger::Files;

/// More than any loader takes, so that a huge file or an endless device is refused quickly.
const LARGEST_READ: u64 = 32 << 20;

pub struct Disk;

fn or_current(folder: &Path) -> &Path {
    if folder.as_os_str().is_empty() { Path::new(".") } else { folder }
}

impl Files for Disk {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        File::open(path)?.take(LARGEST_READ).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    /// Writes beside the file and renames, keeping its mode, and following a link to it.
    fn write(&self, path: &Path, bytes: &[u8]) -> io::Result<()> {
        let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let mut builder = tempfile::Builder::new();
        let permissions = match fs::metadata(&path) {
            Ok(old) if !old.is_file() => return fs::write(&path, bytes),
            Ok(old) if old.permissions().readonly() => return Err(io::Error::other("it is read-only")),
            Ok(old) => Some(old.permissions()),
            Err(_) => None,
        };
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        let mut file = builder.tempfile_in(or_current(path.parent().unwrap_or(&path)))?;
        file.as_file_mut().write_all(bytes)?;
        permissions.map_or(Ok(()), |permissions| file.as_file().set_permissions(permissions))?;
        file.as_file().sync_all()?;
        file.persist(&path).map(drop).map_err(|failure| failure.error)
    }

    fn remove(&self, path: &Path) -> io::Result<()> {
        fs::remove_file(path)
    }

    fn is_link(&self, path: &Path) -> bool {
        path.is_symlink()
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<String>> {
        let name = |entry: fs::DirEntry| {
            format!("{}{}", entry.file_name().to_string_lossy(), if entry.path().is_dir() { "/" } else { "" })
        };
        let mut names: Vec<String> = fs::read_dir(or_current(folder))?.flatten().map(name).collect();
        names.sort();
        Ok(names)
    }
}
