//! The listing of the manual's Appendix B, under the options of its section 10.

mod assembly;
mod messages;
mod pages;
mod tables;

use super::options::{self, Setting};
use crate::{Compilation, FileId, Severity, typed};
use pages::Pages;

pub fn finish(tree: &typed::Program, compilation: &mut Compilation) {
    let sources = compilation.sources.clone();
    // Each listing option with its line. Those of the command line come before the first.
    let mut settings: Vec<(u32, char, String)> = Vec::new();
    for &span in &tree.directives {
        let line = if span.file == FileId::MAIN { sources.line(span) } else { 0 };
        let listing = |setting| {
            if let Ok(Setting::Listing(letter, argument)) = setting { Some((line, letter, argument)) } else { None }
        };
        settings.extend(options::parse(sources.text(span)).into_iter().filter_map(listing));
    }
    let warns_at = |line: u32| {
        let mut pages = Pages::default();
        settings
            .iter()
            .filter(|setting| setting.0 <= line)
            .for_each(|(_, letter, argument)| pages.set(*letter, argument));
        pages.is_on('W')
    };
    compilation
        .diagnostics
        .retain(|diagnostic| diagnostic.severity == Severity::Error || warns_at(sources.line(diagnostic.span)));
    if tree.options.listing {
        let rows = compilation.program.as_ref().map(assembly::rows).unwrap_or_default();
        compilation.listing = Some(listing(tree, compilation, &settings, &rows));
        compilation.assembly = compilation.program.as_ref().map(|_| assembly::source(&rows));
    }
}

fn listing(
    tree: &typed::Program,
    compilation: &Compilation,
    settings: &[(u32, char, String)],
    rows: &[assembly::Row],
) -> String {
    let (sources, mut pages, mut settings) = (&compilation.sources, Pages::default(), settings.iter().peekable());
    let statements = compilation.program.iter().flat_map(|program| &program.debug.statements);
    let starts: std::collections::BTreeMap<u32, u16> =
        statements.rev().filter(|own| own.code.start >= 9).map(|own| (own.line, own.code.start)).collect();
    for (number, text) in (1..).zip(sources[FileId::MAIN].text().lines()) {
        while let Some((_, letter, argument)) = settings.next_if(|setting| setting.0 <= number) {
            pages.set(*letter, argument);
        }
        let told: Vec<_> = compilation.diagnostics.iter().filter(|own| sources.line(own.span) == number).collect();
        if pages.is_on('L') || !told.is_empty() {
            let address = starts.range(number..).next().map_or("   ".into(), |(_, address)| format!("{address:03X}"));
            pages.line(&format!("{address} {number:>5}  {text}"));
        }
        for diagnostic in told {
            pages.line(&format!("{:>width$}", "^", width = 11 + sources.position(diagnostic.span).column as usize));
            messages::lines(diagnostic, sources).iter().for_each(|line| pages.line(line));
        }
    }
    settings.for_each(|(_, letter, argument)| pages.set(*letter, argument));
    if pages.is_on('X') {
        pages.section("SYMBOLIC CROSS REFERENCE MAP", tables::cross_reference(tree, compilation));
        pages.section("PROCEDURE LIST - INDENTATION INDICATES LEVEL OF NEST", tables::procedures(tree));
        pages.section("RAM DATA MAP", tables::ram_map(tree, compilation));
    }
    if let Some(program) = &compilation.program {
        if pages.is_on('I') {
            pages.section("ROM IMAGE", tables::rom_image(&program.image));
        }
        if pages.is_on('A') {
            pages.section("ASSEMBLY LISTING", assembly::listing(rows));
        }
    }
    let errors = compilation.errors();
    pages.line("");
    pages.line(&format!("{errors} ERRORS, {} WARNINGS", compilation.diagnostics.len() - errors));
    pages.text
}
