//! What the IDE keeps from one start to the next, in the user's state folder.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use etcetera::BaseStrategy;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::document::Cursor;
use crate::layout::Sizes;

/// Of both kinds of file.
pub const VERSION: u32 = 1;

/// How a program was left.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Workspace {
    pub version: u32,
    pub cursor: Cursor,
    pub tab: String,
    pub sizes: Sizes,
    pub debugger: debugger::Saved,
}

/// A text that has not been saved. The process that edits it holds a lock on this file.
#[derive(Serialize, Deserialize)]
pub struct Recovery {
    pub version: u32,
    pub path: String,
    pub text: String,
}

/// The one name of a file that may not exist yet.
pub fn real(path: &Path) -> PathBuf {
    let whole = std::path::absolute(path).unwrap_or_default();
    let in_folder = || Some(whole.parent()?.canonicalize().ok()?.join(whole.file_name()?));
    whole.canonicalize().ok().or_else(in_folder).unwrap_or(whole)
}

fn folder(kind: &str) -> Option<PathBuf> {
    Some(etcetera::choose_base_strategy().ok()?.state_dir()?.join("retroide").join(kind))
}

/// The name has the FNV-1a hash of the whole path, which no release of Rust can change.
fn place(kind: &str, path: &Path, suffix: &str) -> Option<PathBuf> {
    let real = real(path);
    let bytes = real.as_os_str().as_encoded_bytes().iter();
    let hash =
        bytes.fold(0xCBF2_9CE4_8422_2325, |hash: u64, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01B3));
    let name: String = real.file_name()?.to_string_lossy().chars().take(40).collect();
    Some(folder(kind)?.join(format!("{name}-{hash:016x}{suffix}.toml")))
}

/// `Err` if the file is damaged, or from a later release.
fn read<T: DeserializeOwned>(text: &str) -> Result<T, String> {
    let table: toml::Table = text.parse().map_err(|_| "it is damaged")?;
    match table.get("version").and_then(toml::Value::as_integer) {
        Some(version) if version > VERSION.into() => Err("it is from a later retroide".into()),
        _ => table.try_into().map_err(|_| "it is damaged".into()),
    }
}

impl Workspace {
    pub fn place(program: &Path) -> Option<PathBuf> {
        place("workspaces", program, "")
    }

    pub fn load(program: &Path) -> Result<Workspace, String> {
        let Some((text, place)) = Workspace::place(program).and_then(|place| Some((fs::read(&place).ok()?, place)))
        else {
            return Ok(Workspace::default());
        };
        read(&String::from_utf8_lossy(&text))
            .map_err(|reason| format!("{reason}, so it is left alone: {}", place.display()))
    }
}

impl Recovery {
    /// `instance` keeps apart the processes that have one file open.
    pub fn place(path: &Path, instance: &str) -> Option<PathBuf> {
        place("recovery", path, &format!("-{instance}"))
    }

    /// Those whose process has gone, the newest first.
    pub fn orphans() -> Vec<(PathBuf, Recovery)> {
        let entries = folder("recovery").and_then(|folder| fs::read_dir(folder).ok()).into_iter().flatten().flatten();
        let mut entries: Vec<_> =
            entries.filter(|entry| entry.path().extension().is_some_and(|kind| kind == "toml")).collect();
        entries.sort_by_key(|entry| std::cmp::Reverse(entry.metadata().and_then(|data| data.modified()).ok()));
        let orphan = |entry: fs::DirEntry| {
            let file = File::open(entry.path()).ok()?;
            let is_held = matches!(file.try_lock_shared(), Err(fs::TryLockError::WouldBlock));
            Some((entry.path(), read(&io::read_to_string(file).ok().filter(|_| !is_held)?).ok()?))
        };
        entries.into_iter().filter_map(orphan).collect()
    }
}

/// Replaces the file whole. Only its owner can read it, and it is locked until the result is dropped.
pub fn write(path: &Path, text: &str) -> io::Result<File> {
    let folder = path.parent().unwrap_or(path);
    fs::create_dir_all(folder)?;
    let mut file = tempfile::NamedTempFile::new_in(folder)?;
    file.as_file_mut().write_all(text.as_bytes())?;
    _ = file.as_file().try_lock();
    file.as_file().sync_data()?;
    file.persist(path).map_err(|failure| failure.error)
}
