//! The conformance cases in `tests/corpus`, whose README gives their form.

use std::path::{Path, PathBuf};

use crate::support::{Folder, Outcome, port_writes, project_file};

pub fn cases(dialect: &str) -> Vec<PathBuf> {
    let files =
        std::fs::read_dir(project_file("tests/corpus").join(dialect)).unwrap().map(|entry| entry.unwrap().path());
    let expects = |case: &PathBuf| ["out", "err", "ports"].iter().any(|kind| case.with_extension(kind).exists());
    let mut cases: Vec<_> = files.filter(|path| path.extension().is_some_and(|e| e == "pas")).filter(expects).collect();
    cases.sort();
    assert!(cases.len() > 20);
    cases
}

fn sibling(case: &Path, extension: &str) -> Option<String> {
    std::fs::read(case.with_extension(extension)).ok().map(|bytes| String::from_utf8_lossy(&bytes).into_owned())
}

fn check_case(case: &Path, options: &str) {
    let name = case.file_name().unwrap().to_str().unwrap();
    let (error, ports) = (sibling(case, "err"), sibling(case, "ports"));
    let mut folder = Folder::new();
    for file in sibling(case, "with").unwrap_or_default().split_whitespace().chain([name]) {
        folder = folder.with(file, std::fs::read(case.with_file_name(file)).unwrap());
    }
    let runs = error.as_ref().is_none_or(|error| error.starts_with("runtime"));
    let mut arguments = format!("{} {name} --message-format short {options}", if runs { "run" } else { "check" });
    for module in sibling(case, "with").unwrap_or_default().split_whitespace().filter(|file| file.ends_with(".mod")) {
        arguments += &format!(" {module}");
    }
    if ports.is_some() {
        arguments += " --log-ports";
    }
    if let Some(stimulus) = sibling(case, "stim") {
        folder = folder.with("a.stim", stimulus);
        arguments += " --stimulus a.stim";
    }
    let outcome = folder.run_typing(&arguments, sibling(case, "in").unwrap_or_default().as_bytes());
    check_report(name, error.as_deref().unwrap_or("none"), &outcome);
    if let Some(ports) = ports {
        check_ports(name, &ports, &outcome.out, &sibling(case, "pas").unwrap());
    } else if let Some(output) = sibling(case, "out").filter(|_| runs) {
        assert_eq!(outcome.out, output, "{name} {options}");
    }
}

fn check_report(name: &str, wanted: &str, outcome: &Outcome) {
    let (kind, line) = wanted.trim().split_once(" line ").unwrap_or((wanted.trim(), ""));
    let (kind, number) = kind.split_once(' ').unwrap_or((kind, ""));
    let number = if number.is_empty() { String::new() } else { format!("{number:0>2}") };
    let first = |word: &str| outcome.err.lines().find(|line| line.contains(word)).unwrap_or_default();
    let (status, report, place) = match kind {
        "compile" => (1, first(": error["), first(": error[").split(':').nth(1)),
        "warning" => (0, first(": warning["), first(": warning[").split(':').nth(1)),
        "runtime" => (3, first("runtime error"), first("#0 ").rsplit(':').next()),
        _ => (0, "none", None),
    };
    let is_numbered =
        number.is_empty() || report.contains(&format!("[{number}]")) || report.contains(&format!(" {number}:"));
    let is_right = !report.is_empty() && is_numbered && (line.is_empty() || place == Some(line));
    assert!(outcome.status == status && is_right, "{name}: wanted {wanted}: {outcome:?}");
}

fn check_ports(name: &str, wanted: &str, log: &str, source: &str) {
    let crystal = source.split("(*$M").nth(1).map_or("5.9904", |rest| rest.split(['*', ',', ' ']).next().unwrap());
    let cycles_per_ms = crystal.parse::<f64>().unwrap() * if crystal.contains('.') { 1e6 } else { 1.0 } / 15e3;
    let writes = port_writes(log);
    assert_eq!(writes.len(), wanted.lines().count(), "{name}");
    for (n, line) in wanted.lines().enumerate() {
        let (write, gap) = line.split_once(" +").unwrap_or((line, ""));
        assert_eq!(writes[n].1, write, "{name}, write {n}");
        if let Ok(gap) = gap.trim_end_matches("ms").parse::<f64>() {
            let found = (writes[n].0 - writes[n - 1].0) as f64 / cycles_per_ms;
            assert!((found / gap - 1.0).abs() <= 0.02, "{name}, write {n}: after {found} ms");
        }
    }
}

fn check_target(dialect: &str, options: &str) {
    for case in cases(dialect) {
        check_case(&case, options);
        check_case(&case, &format!("{options} -O0"));
    }
}

fn check_dialect(dialect: &str) {
    check_target(dialect, "");
}

#[test]
fn pascal48() {
    check_dialect("pascal48");
}

#[test]
fn nascom() {
    check_dialect("nascom");
}

#[test]
fn r65() {
    check_dialect("r65");
}

#[test]
fn atari_pcode() {
    check_target("atari", "--target atari-pcode");
}

#[test]
fn atari_6502() {
    check_target("atari", "--target 6502");
}

#[test]
fn omegasoft() {
    check_dialect("omegasoft");
}
