//! The options of the manual's section 10, as they stand in `(*$...*)` comments.

use crate::diagnostic::{Code, Report};
use crate::{FileId, Sources, Span};
use isa::mcs48::Chip;

/// One option. `None` restores the setting before.
#[derive(Clone, Debug, PartialEq)]
pub enum Setting {
    Boundaries(Option<bool>),
    Columns(Option<usize>),
    RamBytes(usize),
    CrystalHz(f64),
    Origin(Origin),
    RomBytes(usize),
    /// One of those that shape only the listing: its letter, and what follows that.
    Listing(char, String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    NextPage,
    At(u16),
}

/// Everything that the options say about the code.
pub struct Options {
    pub ram_bytes: usize,
    pub rom_bytes: usize,
    pub crystal_hz: f64,
    pub origins: Vec<(Span, Origin)>,
    /// Where the mending of page boundaries is turned on or off.
    boundaries: Vec<(Span, bool)>,
}

impl Options {
    pub fn read(program: &crate::typed::Program, sources: &Sources, report: &mut Report) -> Options {
        let mut options = Options {
            ram_bytes: 64,
            rom_bytes: 1024,
            crystal_hz: 5_990_400.0,
            origins: Vec::new(),
            boundaries: Vec::new(),
        };
        let mut earlier = Vec::new();
        let stated = |key: &str| super::super::choose::setting(sources[FileId::MAIN].text(), key);
        let mut refuse = |reason: String| {
            _ = report.error(Code::BadOption, Span::default(), format!("in the `retroide:` comment: {reason}"))
        };
        let chip = program.options.chip.or_else(|| stated("chip")?.parse().map_err(&mut refuse).ok());
        let clock_hz = program.options.clock_hz.or_else(|| parse_clock(stated("clock")?).map_err(&mut refuse).ok());
        for &written in &program.directives {
            let span = if written.file == FileId::MAIN { written } else { Span::default() };
            for setting in parse(sources.text(written)) {
                match setting {
                    Ok(Setting::Columns(_)) if span != written => {
                        _ = report.error(Code::BadOption, written, "option C works only in a comment")
                    }
                    Ok(Setting::Boundaries(Some(on))) => {
                        earlier.push(options.mends_at(span));
                        options.boundaries.push((span, on));
                    }
                    Ok(Setting::Boundaries(None)) => options.boundaries.push((span, earlier.pop().unwrap_or(true))),
                    Ok(Setting::RamBytes(bytes)) => options.ram_bytes = bytes,
                    Ok(Setting::RomBytes(bytes)) => options.rom_bytes = bytes,
                    Ok(Setting::CrystalHz(hz)) => options.crystal_hz = hz,
                    Ok(Setting::Origin(origin)) => options.origins.push((span, origin)),
                    Ok(Setting::Columns(_) | Setting::Listing(..)) => {}
                    Err(Refusal::Unknown(message)) => _ = report.warning(Code::BadOption, written, message),
                    Err(Refusal::Wrong(message)) => _ = report.error(Code::BadOption, written, message),
                }
            }
        }
        if let Some(Chip { rom_bytes, ram_bytes }) = chip {
            // The language has no way into the second bank.
            (options.rom_bytes, options.ram_bytes) = (rom_bytes.min(2048), ram_bytes);
        }
        options.crystal_hz = clock_hz.unwrap_or(options.crystal_hz);
        options
    }

    /// Whether page boundaries are mended for the code at `span`.
    pub fn mends_at(&self, span: Span) -> bool {
        self.boundaries.iter().rfind(|(at, _)| *at <= span).is_none_or(|(_, on)| *on)
    }

    pub fn always_mends(&self) -> bool {
        self.boundaries.iter().all(|(_, on)| *on)
    }
}

pub enum Refusal {
    /// It may be no option at all, so it is only worth a warning.
    Unknown(String),
    Wrong(String),
}

/// The options in a comment. They end at the first blank outside quotes.
pub fn parse(comment: &str) -> Vec<Result<Setting, Refusal>> {
    let (mut settings, mut start, mut quoted) = (Vec::new(), 0, false);
    for (at, c) in comment.char_indices().chain([(comment.len(), ' ')]) {
        quoted ^= c == '\'';
        if !quoted && (c == ',' || c.is_whitespace()) {
            settings.extend((start < at).then(|| setting(&comment[start..at])));
            start = at + 1;
            if c != ',' {
                break;
            }
        }
    }
    settings
}

fn setting(text: &str) -> Result<Setting, Refusal> {
    let mut chars = text.chars();
    let (letter, argument) = (chars.next().unwrap_or_default().to_ascii_uppercase(), chars.as_str());
    let number = super::value_of(argument).ok().map(|(number, _)| number);
    let crystal = if argument.contains('.') {
        argument.parse().ok().map(|mhz: f64| mhz * 1e6)
    } else {
        number.map(|hz| hz as f64)
    };
    let wrong = |rule: &str| Err(Refusal::Wrong(format!("option {text} is wrong: {rule}")));
    Ok(match (letter, argument, number) {
        ('B', "+" | "-", _) => Setting::Boundaries(Some(argument == "+")),
        ('B', "=", _) => Setting::Boundaries(None),
        ('B', ..) => return wrong("write B+, B- or B="),
        ('C', "+", _) => Setting::Columns(Some(80)),
        ('C', "-", _) => Setting::Columns(Some(72)),
        ('C', "=", _) => Setting::Columns(None),
        ('C', _, Some(width @ 10..=120)) => Setting::Columns(Some(width as usize)),
        ('C', ..) => return wrong("write C+, C-, C= or a width from 10 to 120"),
        ('D', _, Some(blocks @ 1..=4)) => Setting::RamBytes(blocks as usize * 64),
        ('D', ..) => return wrong("there are 1 to 4 blocks of 64 bytes"),
        ('M', ..) => match crystal {
            Some(hz @ 1e4..=1e8) => Setting::CrystalHz(hz),
            _ => return wrong("a crystal is 0.01 to 100.0 MHz, written as M6.0 or M6000000"),
        },
        ('O', "+", _) => Setting::Origin(Origin::NextPage),
        ('O', _, Some(address @ 0..0x800)) => Setting::Origin(Origin::At(address as u16)),
        ('O', ..) => return wrong("write O+ or an address from 0 to 2047"),
        ('R', "+", _) => Setting::RomBytes(2048),
        ('R', "-", _) => Setting::RomBytes(1024),
        ('R', ..) => return wrong("write R+ or R-"),
        ('A' | 'H' | 'I' | 'L' | 'P' | 'T' | 'W' | 'X', "+" | "-" | "=", _)
        | ('H' | 'L', "*", _)
        | ('H', "", _)
        | ('P', _, Some(11..=1000)) => Setting::Listing(letter, argument.into()),
        ('L', ..) if argument.starts_with('\'') => Setting::Listing(letter, argument.into()),
        ('P', ..) => return wrong("write P+, P-, P= or 11 to 1000 lines"),
        _ => return Err(Refusal::Unknown(format!("{text} is not an option, and is ignored"))),
    })
}

/// A crystal, as in `6MHz`, `400kHz` or `6000000`. A bare number below 1000 is in MHz.
pub fn parse_clock(text: &str) -> Result<f64, String> {
    let lower = text.to_ascii_lowercase();
    let (number, unit) = lower.split_at(lower.find(|c: char| c.is_ascii_alphabetic()).unwrap_or(lower.len()));
    let hertz = number.trim().parse().ok().and_then(|number: f64| match unit {
        "mhz" | "m" => Some(number * 1e6),
        "khz" | "k" => Some(number * 1e3),
        "" if number < 1000.0 => Some(number * 1e6),
        "" | "hz" => Some(number),
        _ => None,
    });
    hertz
        .filter(|hertz| (1e4..=1e8).contains(hertz))
        .ok_or(format!("a crystal is 0.01 to 100 MHz, written as 6MHz, not `{text}`"))
}
