//! The programs and the commands in the README and the manual. The tutorial's session is in `history`.

use crate::support::{Folder, project_file};
use crate::terminal::Terminal;

/// Each page's blocks in `language`.
fn blocks(language: &str) -> Vec<String> {
    let pages = std::fs::read_dir(project_file("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .chain([project_file("README.md")]);
    let of_page = |text: String| {
        text.split("```")
            .filter_map(|block| Some(block.strip_prefix(language)?.strip_prefix('\n')?.to_owned()))
            .collect::<Vec<_>>()
    };
    let blocks: Vec<String> = pages.flat_map(|page| of_page(std::fs::read_to_string(page).unwrap())).collect();
    assert!(!blocks.is_empty());
    blocks
}

#[test]
fn every_command_succeeds() {
    for block in blocks("sh") {
        let examples = std::fs::read_dir(project_file("examples")).unwrap().map(Result::unwrap);
        let folder = examples.fold(Folder::new(), |folder, file| {
            folder.with(&format!("examples/{}", file.file_name().display()), std::fs::read(file.path()).unwrap())
        });
        for line in block.lines().map(|line| line.split('#').next().unwrap()) {
            if let Some(arguments) = line.strip_prefix("retroide ") {
                folder.run(arguments).ok();
            } else if let Some(file) = line.strip_prefix("cargo run --release -- ") {
                Terminal::open(&folder, file.trim(), 80, 24).see("No errors.").press("^Q").ends();
            }
        }
    }
}

#[test]
fn every_program_runs() {
    for block in blocks("pascal") {
        let text = if block.contains("dialect=") {
            block
        } else {
            format!("(* retroide: dialect=pascal48 *)\n{block} PROGRAM P; BEGIN END.")
        };
        let outcome = Folder::new().with("a.pas", &text).run("run a.pas --for 10ms");
        assert!(outcome.status == 0 && !outcome.err.contains("error"), "{text}{outcome:?}");
    }
}

#[test]
fn the_stimulus_and_the_settings_are_taken() {
    let folder = Folder::with_program("pascal48", "PROGRAM P; BEGIN WHILE T0 DO END.");
    let folder = folder.with("a.stim", &blocks("stimulus")[0]).with(".config/retroide/config.toml", &blocks("toml")[0]);
    folder.run("run a.pas --stimulus a.stim").ok();
    assert!(!Terminal::open(&folder, "a.pas", 120, 40).see("No errors.").screen().contains("config.toml"));
}
