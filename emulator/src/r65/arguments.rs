//! The command line, as the R65's system leaves it for ARGLIB.

use isa::r65::map;

use super::R65;

pub const NAME_LENGTH: u16 = 16;
/// The words of the list.
const ROOM: u16 = 31;

/// `name [ "." cycle ] [ "," drive ]`
pub struct FileSpec<'t> {
    pub name: &'t str,
    cycle: Option<i16>,
    drive: Option<i16>,
}

impl FileSpec<'_> {
    /// A dot that no hex number follows is part of the name.
    pub fn parse(text: &str) -> FileSpec<'_> {
        let mut fields = text.split(',');
        let (name, drive) = (fields.next().unwrap_or_default(), fields.next().and_then(|drive| drive.parse().ok()));
        let numbered =
            name.rsplit_once('.').and_then(|(name, cycle)| Some((name, u8::from_str_radix(cycle, 16).ok()?.into())));
        FileSpec { name: numbered.map_or(name, |(name, _)| name), cycle: numbered.map(|(_, cycle)| cycle), drive }
    }
}

impl R65 {
    pub(super) fn set_name(&mut self, address: u16, name: &str) {
        (address..address + NAME_LENGTH)
            .zip(name.bytes().chain(std::iter::repeat(b' ')))
            .for_each(|(at, code)| self[at] = code);
    }

    /// A number takes one word. Anything else is a file's name, and takes eight, its cycle and its drive.
    pub(super) fn pass_arguments(&mut self, words: &[String]) -> Result<(), String> {
        let mut next = 0;
        for word in words {
            let number = word
                .strip_prefix('$')
                .map_or(word.parse().ok(), |hex| u16::from_str_radix(hex, 16).ok().map(|n| n as i16));
            let mut numbers = vec![number];
            if number.is_none() && !word.is_empty() {
                let FileSpec { name, cycle, drive } = FileSpec::parse(word);
                self[map::ARGTYPE + next] = b's';
                self.set_name(map::ARGLIST + 2 * next, name);
                (next, numbers) = (next + NAME_LENGTH / 2, vec![cycle, drive]);
            }
            for number in numbers {
                self[map::ARGTYPE + next] = if number.is_some() { b'i' } else { b'd' };
                self.set_word(map::ARGLIST + 2 * next, number.unwrap_or(0) as u16);
                next += 1;
            }
            if next > ROOM {
                return Err(format!(
                    "there is no room for the argument `{word}`: the R65 takes {ROOM} words, and a name is ten"
                ));
            }
        }
        self[map::NUMARG] = next as u8;
        Ok(())
    }
}
