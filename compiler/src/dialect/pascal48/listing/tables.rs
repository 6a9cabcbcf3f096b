//! The cross reference, the procedure list, and the maps of RAM and ROM.

use isa::Space;
use isa::image::Image;

use crate::dialect::pascal48::PASCAL48;
use crate::symbols::{RoutineId, ScopeId, Storage};
use crate::typed::Program;
use crate::{Compilation, Entity};

/// The line that declares it, and those that use it.
fn lines(entity: &Entity, compilation: &Compilation) -> String {
    let line = |span: &crate::Span| format!("{:>5}", compilation.sources.line(*span));
    let uses: String = entity.mentions.iter().filter(|&&span| Some(span) != entity.declaration).map(line).collect();
    format!("{:>5} {uses}", entity.declaration.as_ref().map(line).unwrap_or_default())
}

fn significant(name: &str) -> String {
    PASCAL48.lexis.key(name)
}

pub fn cross_reference(tree: &Program, compilation: &Compilation) -> Vec<String> {
    let modules = tree.symbols.routines.iter().map(|routine| (routine.scope, significant(&routine.name)));
    let mut table = Vec::new();
    for (scope, module) in [(ScopeId::PREDECLARED, "(PREDECLARED)".into())].into_iter().chain(modules) {
        table.extend([
            format!("MODULE {module}"),
            format!("  {:<12}{:<14}{:>5}  REFERENCES", "VARIABLE", "TYPE-LENGTH", "DEC"),
        ]);
        for entity in
            compilation.index.entities().iter().filter(|entity| entity.scope == scope && !entity.mentions.is_empty())
        {
            let kind = match entity.variable.map(|id| &tree.symbols[id]) {
                Some(variable) => {
                    let (element, length) = variable.ty.components();
                    let class = match variable.storage {
                        Storage::Placed(Space::Ram, Some(..8)) => "REG",
                        Storage::Placed(space, _) => space.name(),
                        _ => "PRE",
                    };
                    let letter =
                        if *element == crate::types::Type::Typeless { "T".into() } else { PASCAL48.type_name(element) };
                    format!("{letter:.1}({class},{length:>3})")
                }
                None if entity.about.starts_with("CONST") => "(LIT,  1)".into(),
                None => "PROCEDURE".into(),
            };
            table.push(format!("  {:<12}{kind:<14}{}", significant(&entity.name), lines(entity, compilation)));
        }
        table.push(String::new());
    }
    table
}

pub fn procedures(tree: &Program) -> Vec<String> {
    let outer = |&id: &RoutineId| tree.symbols[id].parent;
    let line = |id: RoutineId| {
        format!(
            "{}{}",
            "  ".repeat(std::iter::successors(outer(&id), outer).count()),
            significant(&tree.symbols[id].name)
        )
    };
    tree.symbols.routine_ids().map(line).collect()
}

pub fn ram_map(tree: &Program, compilation: &Compilation) -> Vec<String> {
    let row = |entity: &Entity| {
        let variable = &tree.symbols[entity.variable?];
        let Storage::Placed(Space::Ram, Some(address)) = variable.storage else { return None };
        let (module, (element, length)) = (significant(&tree.symbols[variable.owner?].name), variable.ty.components());
        let (name, ty) = (significant(&variable.name), PASCAL48.type_name(element));
        Some(format!("{address:02X}   {module:<12}{name:<12}{ty:<8}{length:>4}{}", lines(entity, compilation)))
    };
    let mut rows: Vec<String> = compilation.index.entities().iter().filter_map(row).collect();
    rows.sort();
    [vec!["RAM  MODULE      VARIABLE    TYPE     LEN  DEC  REFERENCES".into()], rows].concat()
}

pub fn rom_image(image: &Image) -> Vec<String> {
    let cell = |address: u16| image.get(address).map_or(" --".into(), |byte| format!(" {byte:02X}"));
    let starts =
        (0..image.end() as u16).step_by(16).filter(|&start| (start..start + 16).any(|at| image.get(at).is_some()));
    starts.map(|start| format!("{start:03X} {}", (start..start + 16).map(cell).collect::<String>())).collect()
}
