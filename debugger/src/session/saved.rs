//! The breakpoints and the displayed expressions, in the form in which they outlive the process.

use std::path::Path;

use compiler::Source;
use compiler::debug::Radix;
use serde::{Deserialize, Serialize};

use super::{Display, Place, Session};

const FORMATS: [(&str, Radix); 4] =
    [("d", Radix::Natural), ("x", Radix::Hex), ("t", Radix::Binary), ("c", Radix::Character)];

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Saved {
    breakpoints: Vec<SavedBreakpoint>,
    /// Each expression after the letter of its format.
    displays: Vec<(String, String)>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct SavedBreakpoint {
    #[serde(flatten)]
    place: SavedPlace,
    enabled: bool,
    condition: Option<String>,
    logs: Vec<String>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(tag = "on", rename_all = "lowercase")]
enum SavedPlace {
    /// The file is named from the program's folder. The line's text finds it again if it has moved.
    Line {
        file: String,
        line: u32,
        text: String,
    },
    Routine {
        name: String,
    },
    Address {
        address: u16,
    },
    Interrupt {
        name: Option<String>,
    },
    Watch {
        text: String,
        routine: Option<String>,
        reads: bool,
    },
}

impl Session {
    /// `text_of` gives a line of a file as it is now.
    pub fn save(&self, folder: &Path, text_of: impl Fn(&str, u32) -> Option<String>) -> Saved {
        let place = |place: Place| match place {
            Place::Line { path, line } => SavedPlace::Line {
                file: Path::new(&path).strip_prefix(folder).map_or(path.clone(), |name| name.to_string_lossy().into()),
                line,
                text: text_of(&path, line).unwrap_or_default().trim().into(),
            },
            Place::Routine(name) => SavedPlace::Routine { name },
            Place::Address(address) => SavedPlace::Address { address },
            Place::Interrupt(name) => SavedPlace::Interrupt { name: name.map(String::from) },
            Place::Watch { text, routine, reads } => SavedPlace::Watch { text, routine, reads },
        };
        let breakpoints = self.breakpoints.iter().map(|own| SavedBreakpoint {
            place: place(own.place.clone()),
            enabled: own.enabled,
            condition: own.condition.clone(),
            logs: own.logs.clone(),
        });
        let letter = |radix: Radix| FORMATS.iter().find(|format| format.1 == radix).map_or("d", |format| format.0);
        let displays = self.displays.iter().map(|display| (letter(display.radix).into(), display.text.clone()));
        Saved { breakpoints: breakpoints.collect(), displays: displays.collect() }
    }

    /// Takes the place of all that is set. `sources` are the program's files as they are now.
    pub fn reinstate(&mut self, saved: Saved, folder: &Path, sources: &[Source]) {
        (self.breakpoints, self.numbered) = (Vec::new(), 0);
        for SavedBreakpoint { place, enabled, condition, logs } in saved.breakpoints {
            let place = match place {
                SavedPlace::Line { file, line, text } => {
                    let path = folder.join(file).to_string_lossy().into_owned();
                    let lines =
                        sources.iter().filter(|source| source.path() == path).flat_map(|source| source.text().lines());
                    let alike = (1..).zip(lines).filter(|(_, own)| !text.is_empty() && own.trim() == text);
                    let line =
                        alike.map(|(number, _)| number).min_by_key(|number| line.abs_diff(*number)).unwrap_or(line);
                    Place::Line { path, line }
                }
                SavedPlace::Routine { name } => Place::Routine(name),
                SavedPlace::Address { address } => Place::Address(address),
                SavedPlace::Interrupt { name } => Place::Interrupt(
                    self.description().interrupts.iter().copied().find(|own| Some(*own) == name.as_deref()),
                ),
                SavedPlace::Watch { text, routine, reads } => Place::Watch { text, routine, reads },
            };
            let mut breakpoint = self.unresolved(place, condition);
            (breakpoint.enabled, breakpoint.logs) = (enabled, logs);
            self.keep(breakpoint);
        }
        let radix =
            |letter: String| FORMATS.iter().find(|format| format.0 == letter).map_or(Radix::Natural, |format| format.1);
        self.displays =
            saved.displays.into_iter().map(|(letter, text)| Display { text, radix: radix(letter) }).collect();
        self.resolve_breakpoints();
    }
}
