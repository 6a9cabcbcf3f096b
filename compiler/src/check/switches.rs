//! The options that comments such as `{$R-}` turn on and off.

use crate::{Sources, Span};

/// Each with where it stands, or `None` if it was given outside the text.
#[derive(Clone, Default)]
pub(crate) struct Switches(Vec<(Option<Span>, char, bool)>);

impl Switches {
    pub fn read(directives: &[Span], sources: &Sources) -> Switches {
        let mut switches = Vec::new();
        for &span in directives {
            for option in sources.text(span).split(',') {
                if let [letter, sign @ (b'+' | b'-'), ..] = *option.trim().as_bytes() {
                    let place = Some(span).filter(|_| !sources[span.file].is_built_in());
                    switches.push((place, letter.to_ascii_uppercase().into(), sign == b'+'));
                }
            }
        }
        Switches(switches)
    }

    /// One holds to the end of its file.
    pub fn is_on(&self, letter: char, at: Span, at_first: bool) -> bool {
        let mut earlier =
            self.0.iter().filter(|(place, ..)| place.is_none_or(|place| place.file == at.file && place < at));
        earlier.rfind(|switch| switch.1 == letter).map_or(at_first, |switch| switch.2)
    }
}
