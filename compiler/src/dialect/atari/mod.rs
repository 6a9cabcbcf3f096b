//! Atari Pascal: Jensen and Wirth's, with bytes, words, strings, named files and modules.

pub(super) mod builtins;

use isa::atari::map;
use isa::float::Float;
use isa::image::{ATARI_PCODE, Memory, XEX};

use super::standard::{COMMON, Singles, library, system};
use super::{Dialect, Library, Standard, Target};

const MEMORY: Memory = Memory { origin: map::ORIGIN, size: 0x1_0000 };
const REALS: Singles = Singles(Float::Ieee, false);

static INTERMEDIATE: Target = Target {
    name: "atari-pcode",
    title: "P-code",
    dialect: &ATARI,
    formats: &[&ATARI_PCODE],
    memory: MEMORY,
    generate: crate::atari::generate,
};
static NATIVE: Target = Target {
    name: "6502",
    title: "6502",
    dialect: &ATARI,
    formats: &[&XEX],
    memory: MEMORY,
    generate: crate::atari::generate,
};
static SYSTEM: Dialect = system(&REALS, false, &SYSTEM);

static LIBRARY: Library = Library::new(library!("layout.pas", "devices.pas"));

pub static ATARI: Dialect = Dialect {
    name: "atari",
    title: "Atari Pascal",
    targets: &[&INTERMEDIATE, &NATIVE],
    template: include_str!("template.pas"),
    reference: &[include_str!("reference.txt"), include_str!("../standard/reference.txt")],
    standard: Some(Standard {
        exact_types: false,
        low_level: false,
        big_endian: false,
        longest_string: 255,
        heap_tag: 1,
        subrange_switch: ('R', true),
        system: &SYSTEM,
    }),
    reals: Some(&REALS),
    builtins: builtins::ROUTINES,
    library: Some(&LIBRARY),
    ..COMMON
};
