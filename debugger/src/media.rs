//! The host's files that stand for a machine's tape, printer and disk.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use compiler::Program;

use crate::files::cannot;
use crate::{Medium, Project, Session};

impl Project {
    /// A link is refused, since it could lead out of the folder.
    fn path_of(&self, medium: &Medium, program: &Program) -> Result<Option<PathBuf>, String> {
        let name = match medium {
            Medium::File(name) => name,
            Medium::Tape => return Ok(self.tape.clone()),
            Medium::Printer => return Ok(self.printer.clone()),
            Medium::Sound => return Ok(self.wav.clone()),
            Medium::Sectors => return Ok(self.disk_image.clone()),
            _ => return Ok(None),
        };
        let own = program.debug.sources.iter().next().and_then(|(_, source)| Path::new(source.path()).parent());
        let folder = self.disk.as_deref().or(own).unwrap_or(Path::new(""));
        match self.files.find(folder, name).unwrap_or(folder.join(name)) {
            path if self.files.is_link(&path) => {
                Err(cannot("open", &path, "a program's file cannot be a symbolic link"))
            }
            path => Ok(Some(path)),
        }
    }

    /// `None` if there is no such thing. A tape or an image that was named and does not exist is blank.
    pub fn read_medium(&self, medium: &Medium, program: &Program) -> Result<Option<Vec<u8>>, String> {
        let Some(path) = self.path_of(medium, program)? else { return Ok(None) };
        if self.files.read(&path).is_err_and(|error| error.kind() == ErrorKind::NotFound) {
            return Ok((!matches!(medium, Medium::File(_))).then(Vec::new));
        }
        self.files.read_bytes(&path).map(Some)
    }

    /// Puts what the program has stored, and the trace, into the host's files: all that can be, if one cannot.
    pub fn write_media(&self, session: &Session) -> Result<(), String> {
        let write = |(medium, bytes): (Medium, Vec<u8>)| {
            self.path_of(&medium, session.program())?.map_or(Ok(()), |path| self.files.write_bytes(&path, &bytes))
        };
        let trace = self.vcd.as_ref().map_or(Ok(()), |path| self.files.write_bytes(path, session.vcd().as_bytes()));
        let remove = |medium: Medium| match self
            .path_of(&medium, session.program())?
            .map(|path| (self.files.remove(&path), path))
        {
            Some((Err(error), path)) if error.kind() != ErrorKind::NotFound => Err(cannot("delete", &path, error)),
            _ => Ok(()),
        };
        let machine = session.machine();
        machine
            .written()
            .into_iter()
            .map(write)
            .chain(machine.removed().into_iter().map(remove))
            .fold(trace, Result::and)
    }
}
