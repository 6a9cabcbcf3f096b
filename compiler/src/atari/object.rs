//! Modules that are compiled one by one. The names of the runtime start with `$`, and the linker
//! builds as much of it as they ask for.

use std::collections::BTreeMap;

use isa::asm::{Instruction, Label, Layout, Reference};
use isa::atari::Instr;
use isa::atari::link::{Map, link};
use isa::atari::object::{INTERMEDIATE, Kind, NATIVE, Object, Piece, SECTIONS, Symbol, UNKNOWN, VARIABLES};
use isa::m6502::Mode;
use rustc_hash::FxHashMap;

use super::{Assembly, Plan, RUNTIME, surround};
use crate::assembly::{Item, Named, references};
use crate::diagnostic::Report;
use crate::dialect::atari::ATARI;
use crate::ir::Home;
use crate::program::{Job, Program};
use crate::symbols::Linkage;
use crate::{NoFiles, Options, Source, Sources, check};

/// Each label that another module may have or want, with its name, and whether others may see ours.
fn names(assembly: &Assembly) -> BTreeMap<Label, (String, Kind, bool)> {
    let (symbols, dialect) = (&assembly.job.tree.symbols, assembly.job.target.dialect);
    let spelt = |name: &str, is_library: bool| format!("{}{name}", if is_library { "$" } else { "" });
    let mut names: BTreeMap<_, _> = RUNTIME
        .names()
        .map(|(name, label)| (label, (spelt(name, true), Kind::Procedure { parameters: UNKNOWN }, true)))
        .collect();
    for (id, routine) in symbols.routine_ids().zip(&symbols.routines).filter(|(_, routine)| !routine.is_thunk) {
        let parameters = symbols.formals(id).len() as u8;
        let result = routine.result.map(|result| dialect.size(&symbols[result].ty).min(255) as u8);
        let kind = result.map_or(Kind::Procedure { parameters }, |result| Kind::Function { parameters, result });
        names.insert(
            assembly.label(Named::Entry(id)),
            (spelt(&routine.name, routine.hidden), kind, routine.hidden || routine.linkage == Linkage::Public),
        );
    }
    for (id, variable) in symbols.variable_ids().zip(&symbols.variables) {
        let is_library = variable.owner.is_some_and(|owner| symbols[owner].hidden && symbols[owner].parent.is_none());
        let kind = Kind::Data { size: dialect.size(&variable.ty) as u32 };
        names.insert(
            assembly.label(Named::Import(id)),
            (spelt(&variable.name, is_library), kind, is_library || variable.linkage == Linkage::Public),
        );
    }
    names
}

/// An instruction with an address in it. Where that goes is found by trying two.
fn relocated(instr: Instr, base: u16, offset: u32) -> Vec<Piece> {
    let [plain, marked] = [0, 0x0102].map(|number| instr.with_number(number).encode(0).unwrap_or_default());
    let pieces = plain.iter().zip(marked).map(|(&plain, marked)| match marked.wrapping_sub(plain) {
        0 => Piece::Bytes(vec![plain]),
        which => Piece::Sum { base, offset, part: u8::from(which == 1) },
    });
    pieces.collect()
}

fn pieces(items: &[Item<Instr>], layout: &Layout, places: &FxHashMap<Label, (u16, u32)>) -> Vec<Piece> {
    let sum = |Reference { label, offset, .. }: Reference| {
        (places[&label].0, (places[&label].1 + u32::from(offset)) & 0xFFFF)
    };
    let is_near =
        |instr: Instr| matches!(instr, Instr::Native(own) if own.mode == Mode::Relative && own.lengthened().is_some());
    let mut pieces: Vec<Piece> = Vec::new();
    for (item, &address) in items.iter().zip(&layout.addresses) {
        let own = match *item {
            Item::Op(instr, Some(to)) if !is_near(instr) => relocated(instr, sum(to).0, sum(to).1),
            Item::Op(instr, to) => to
                .map_or(instr, |to| instr.with_number(layout.value(to)))
                .encode(address as u16)
                .map(Piece::Bytes)
                .into_iter()
                .collect(),
            Item::Word(to) => vec![Piece::Sum { base: sum(to).0, offset: sum(to).1, part: 2 }],
            Item::Bytes(ref bytes) => vec![Piece::Bytes(bytes.clone())],
            _ => Vec::new(),
        };
        for piece in own {
            match (pieces.last_mut(), piece) {
                (Some(Piece::Bytes(run)), Piece::Bytes(more)) if run.len() < 0x4000 => run.extend(more),
                (_, piece) => pieces.push(piece),
            }
        }
    }
    pieces
}

/// With `roots` it is the runtime, and has those names in it.
pub(super) fn compile(job: &Job, roots: Option<&[&str]>, report: &mut Report) -> Object {
    let plan = Plan::of(job, roots);
    let mut assembly = Assembly::new(job, &plan.module, &plan.frames, &RUNTIME);
    let intermediate = plan.translate(&mut assembly, report);
    if let Some(roots) = roots {
        surround(&mut assembly, references(&intermediate).chain(roots.iter().filter_map(|name| RUNTIME.label(name))));
    }
    let mut sections = [(NATIVE, std::mem::take(&mut assembly.items)), (INTERMEDIATE, intermediate)]
        .map(|(base, mut items)| (base, Layout::new(&mut items, 0), items));
    let mut object = Object { name: job.tree.symbols[job.tree.main].name.clone(), ..Object::default() };
    object.sizes[usize::from(VARIABLES)] = plan.frames.statics as u32;

    let mut places: FxHashMap<Label, (u16, u32)> =
        assembly.variables.label.map(|label| (label, (VARIABLES, 0))).into_iter().collect();
    for (base, layout, items) in &mut sections {
        places.extend(items.iter().filter_map(|item| {
            if let &Item::Label(label) = item { Some((label, (*base, layout.address(label) as u32))) } else { None }
        }));
        object.sizes[usize::from(*base)] = layout.addresses[items.len()] as u32;
    }
    for (id, home) in job.tree.symbols.variable_ids().zip(&plan.module.homes) {
        if let Some(Home::Static(offset)) = home.map(|slot| plan.frames.home(slot)) {
            places.insert(assembly.label(Named::Import(id)), (VARIABLES, offset as u32));
        }
    }
    object.start = places.get(&assembly.label(Named::Entry(job.tree.main))).copied();
    let used: rustc_hash::FxHashSet<Label> = sections.iter().flat_map(|section| references(&section.2)).collect();
    for (label, (name, kind, is_public)) in names(&assembly) {
        match places.get(&label) {
            Some(&(base, offset)) if is_public => object.entries.push(Symbol { name, kind, base, offset }),
            None if used.contains(&label) => {
                let base = (SECTIONS + object.externals.len()) as u16;
                places.insert(label, (base, 0));
                object.externals.push(Symbol { name, kind, base, offset: 0 });
            }
            _ => {}
        }
    }
    sections
        .iter()
        .for_each(|(base, layout, items)| object.sections[usize::from(*base)] = pieces(items, layout, &places));
    object
}

/// Joins `objects` and their runtime. Gives every error.
pub fn link_objects(objects: Vec<Object>) -> Result<(Program, Map), Vec<String>> {
    let has = |base: u16| objects.iter().any(|object| !object.sections[usize::from(base)].is_empty());
    let (target, library) =
        (ATARI.targets[usize::from(!has(INTERMEDIATE))], ATARI.targets[usize::from(has(NATIVE) || !has(INTERMEDIATE))]);
    let wanted = objects.iter().flat_map(|object| &object.externals).filter_map(|symbol| symbol.name.strip_prefix('$'));
    let roots: Vec<&str> = wanted.chain(["trap"]).collect();
    let runtime = crate::on_deep_stack(|| {
        let (mut sources, mut report) =
            (Sources::new(Source::new("runtime", "module runtime; modend.")), Report::new(&ATARI));
        let options = Options { is_partial: true, ..Options::default() };
        let tree = check::program(&ATARI, &mut sources, &options, &NoFiles, &mut report);
        let job = Job { tree: &tree, sources: &sources, target: library, options: &options };
        compile(&job, Some(&roots), &mut report)
    });
    let (image, map) = link(&[vec![runtime], objects].concat())?;
    Ok((Program::from_image(image, target), map))
}
