//! The 6809 back end. This file lays out the ROM and the RAM of the user's board.
//!
//! A word is worked out in D, and a byte in B, with X for addresses. Arguments are pushed on U in
//! the order of their declaration, and the routine takes them off. Y is the frame, under the
//! arguments. S has return addresses and waiting operands. Every routine can be re-entered.

mod routines;
mod words;

use std::sync::LazyLock;

use isa::asm::{Layout, Library};
use isa::m6809::{FIRST_VECTOR, Instr, VECTORS};

use crate::Board;
use crate::assembly::{Assembly, Item, Named, Number, references};
use crate::debug::Note;
use crate::diagnostic::{Code, Report};
use crate::dialect::setting;
use crate::ir::{self, Frames, Passing, Policy};
use crate::program::{Job, Program, Usage};
use crate::symbols::Meaning;

pub(crate) const USUAL_ROM: u16 = 0x8000;
/// What lies under this is left for `at` variables.
const USUAL_RAM: u16 = 0x0500;
const USUAL_CONSOLE: u16 = 0xFF00;
/// The runtime's own word comes before the variables.
const LIMIT_BYTES: u16 = 2;
/// What is kept free under the last checked frame on each stack, for the library and for handlers.
const S_MARGIN: u16 = 0x60;
const U_MARGIN: u16 = 0x180;

static RUNTIME: LazyLock<Library<Instr>> =
    LazyLock::new(|| Library::read(include_str!("runtime.asm")).expect("the runtime assembles"));

/// The board. The top of RAM is S's, and U grows down from there towards the heap.
struct Map {
    rom: std::ops::Range<u16>,
    ram: std::ops::Range<u16>,
    console: u16,
}

impl Map {
    fn of(job: &Job) -> Result<Map, String> {
        let address = |asked: Option<u16>, key: &str, usual: u16| match (
            asked,
            setting(job.sources[crate::FileId::MAIN].text(), key),
        ) {
            (None, Some(text)) => {
                crate::parse_address(text).map_err(|reason| format!("{key} in the `retroide:` comment: {reason}"))
            }
            _ => Ok(asked.unwrap_or(usual)),
        };
        let Board { rom_start, ram_start, ram_end, console } = job.options.board;
        let (rom, console) =
            (address(rom_start, "rom-start", USUAL_ROM)?, address(console, "console-at", USUAL_CONSOLE)?);
        let ram = address(ram_start, "ram-start", USUAL_RAM)?
            ..address(ram_end, "ram-end", rom.min(USUAL_ROM).saturating_sub(1))?.saturating_add(1);
        match () {
            _ if rom >= USUAL_CONSOLE => {
                Err(format!("the ROM must start below ${USUAL_CONSOLE:04X}, where the devices are"))
            }
            _ if ram.is_empty() || ram.end > rom => Err("the RAM must end after it starts, and before the ROM".into()),
            _ if ram.contains(&console) || console >= FIRST_VECTOR - 1 => {
                Err(format!("the console at ${console:04X} lies in the RAM or the vectors"))
            }
            _ => Ok(Map {
                rom: rom..if console >= rom { console.min(USUAL_CONSOLE) } else { USUAL_CONSOLE },
                ram,
                console,
            }),
        }
    }

    fn u_top(&self) -> u16 {
        self.ram.end.saturating_sub((self.ram.len() as u16 / 8).max(2 * S_MARGIN))
    }
}

pub(crate) fn generate(job: &Job, report: &mut Report) -> Program {
    let (symbols, nothing) = (&job.tree.symbols, Program::from_image(Default::default(), job.target));
    let map = match Map::of(job) {
        Ok(_) if job.options.is_partial => return nothing,
        Ok(map) => map,
        Err(message) => return (report.error(Code::BadMemory, symbols[job.tree.main].span, message), nothing).1,
    };
    let mut module = ir::build(
        job,
        &ir::Traits { is_reentrant: true, has_own: &|_, name| name == "switch", roots: Some(&["trap"]) },
    );
    // Whoever calls a thunk does not know its parameters, and pushes words.
    let passed: Vec<_> = module
        .procs
        .iter()
        .filter(|proc| symbols[proc.routine].is_thunk)
        .flat_map(|proc| proc.receives.clone())
        .collect();
    passed.into_iter().for_each(|slot| module.slots[slot.0].size = 2);
    let frames = Frames::assign(
        &mut module,
        symbols,
        &Policy { passing: &|_, _| Some(Passing::Pushed(1)), direct: 0..0, reach: usize::MAX },
    );
    let mut assembly = Assembly::new(job, &module, &frames, &RUNTIME);
    assembly.variables = (map.ram.start + LIMIT_BYTES).into();
    routines::translate(&mut assembly, map.console);
    assembly.add_constants();
    let handler = |name: &str| {
        symbols.routine_ids().find(|&id| symbols[id].vector == Some(name)).map(|id| assembly.label(Named::Entry(id)))
    };
    let vectors = VECTORS
        .map(|name| handler(name).unwrap_or(assembly.runtime(if name == "reset" { "start" } else { "unhandled" })));
    assembly.add_runtime(references(&assembly.items).chain(vectors).collect());
    assembly.note(Note::Hidden(false));

    let variables = usize::from(LIMIT_BYTES) + frames.statics;
    let numbers = [
        ("limit", map.ram.start),
        ("free", map.ram.start.wrapping_add(variables as u16)),
        ("u_margin", U_MARGIN),
        ("u_top", map.u_top()),
        ("s_limit", map.u_top().wrapping_add(S_MARGIN)),
        ("s_top", map.ram.end),
    ];
    numbers.into_iter().for_each(|(name, number)| assembly.define(name, number.into()));
    let Some(&Meaning::Routine(trap)) = job.tree.in_library("trap", job.target.dialect) else {
        unreachable!("the library has it")
    };
    [("main", job.tree.main), ("trap", trap)]
        .into_iter()
        .for_each(|(name, id)| assembly.define(name, Number::from(assembly.label(Named::Entry(id)))));

    let code =
        Layout::new(&mut assembly.items, map.rom.start).addresses[assembly.items.len()] - usize::from(map.rom.start);
    let usage = vec![
        Usage { name: "ROM", used: code, capacity: map.rom.len() },
        Usage {
            name: "RAM",
            used: variables,
            capacity: map.u_top().saturating_sub(map.ram.start).saturating_sub(U_MARGIN).into(),
        },
    ];
    for (Usage { name, used, capacity }, more) in usage.iter().zip([0, frames.largest()]) {
        if let Some(excess @ 1..) = (used + more).checked_sub(*capacity) {
            let message =
                format!("the program needs {excess} bytes more than the {capacity} that it can have of the {name}");
            return (report.error(Code::TooBig, symbols[job.tree.main].span, message), nothing).1;
        }
    }
    assembly.items.push(Item::Origin(FIRST_VECTOR));
    assembly.items.extend(vectors.map(|label| Item::Word(label.plus(0))));
    let layout = Layout::new(&mut assembly.items, map.rom.start);
    let mut program = Program {
        debug: assembly.debug_info(&layout),
        usage,
        ..Program::from_image(layout.image(&assembly.items), job.target)
    };
    program.image.entry = layout.address(assembly.runtime("start")) as u16;
    program.hardware.clock_hz = job.options.clock_hz;
    program.hardware.board = Board { rom_start: Some(map.rom.start), console: Some(map.console), ..job.options.board };
    program
}
