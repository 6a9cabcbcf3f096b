//! A machine's files. They are copies, which the host fills when they are first wanted and takes
//! back at the end, so that running a stretch again changes nothing outside.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::Medium;

pub const LONGEST_FILE: usize = 1 << 20;

#[derive(Clone, Default, PartialEq)]
struct Contents {
    /// As the host has them. `None` if there is no such thing.
    bytes: Option<Arc<Vec<u8>>>,
    is_changed: bool,
}

#[derive(Clone, Default, PartialEq)]
pub struct Media {
    known: BTreeMap<Medium, Contents>,
    pub wanted: Option<Medium>,
}

impl Media {
    pub fn mount(&mut self, medium: Medium, bytes: Option<Arc<Vec<u8>>>) {
        self.known.insert(medium, Contents { bytes, is_changed: false });
        self.wanted = None;
    }

    /// The file of that name in any case, unless the name could lead out of a folder.
    pub fn file(&self, name: &str) -> Option<Medium> {
        let is_plain = name.chars().all(|c| c.is_ascii_alphanumeric() || ":.-_".contains(c));
        let known =
            self.known.keys().find(|known| matches!(known, Medium::File(own) if own.eq_ignore_ascii_case(name)));
        (is_plain && !name.is_empty() && !name.starts_with('.'))
            .then(|| known.cloned().unwrap_or(Medium::File(name.into())))
    }

    /// The error is the medium itself, if the host is yet to be asked for it.
    pub fn read(&self, medium: &Medium) -> Result<Option<&[u8]>, Medium> {
        Ok(self.known.get(medium).ok_or_else(|| medium.clone())?.bytes.as_ref().map(|bytes| &bytes[..]))
    }

    pub fn change(&mut self, medium: Medium) -> &mut Vec<u8> {
        let contents = self.known.entry(medium).or_default();
        contents.is_changed = true;
        Arc::make_mut(contents.bytes.get_or_insert_default())
    }

    pub fn remove(&mut self, medium: Medium) {
        self.known.insert(medium, Contents { bytes: None, is_changed: true });
    }

    fn changed(&self) -> impl Iterator<Item = (&Medium, Option<&Arc<Vec<u8>>>)> {
        self.known
            .iter()
            .filter(|(_, contents)| contents.is_changed)
            .map(|(medium, contents)| (medium, contents.bytes.as_ref()))
    }

    pub fn written(&self) -> Vec<(Medium, Vec<u8>)> {
        self.changed().filter_map(|(medium, bytes)| Some((medium.clone(), bytes?.to_vec()))).collect()
    }

    pub fn removed(&self) -> Vec<Medium> {
        self.changed().filter(|(_, bytes)| bytes.is_none()).map(|(medium, _)| medium.clone()).collect()
    }
}
