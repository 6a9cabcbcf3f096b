//! Which dialect a text is in, and which machine it is for.

use super::{DIALECTS, Dialect, Target};
use crate::diagnostic::Report;
use crate::{Loader, Source, Sources, check};

/// The comment that states the dialect is looked for in so many lines.
const HEAD_LINES: usize = 5;

#[derive(Clone)]
#[non_exhaustive]
pub struct Choice {
    pub target: &'static Target,
    /// Whether only the text itself suggested the dialect.
    pub guessed: bool,
    /// The other dialects that fitted as well.
    pub rivals: Vec<&'static Dialect>,
}

impl Choice {
    /// What the user, or else the source's own comment, asks for.
    pub fn stated(text: &str, dialect: Option<&str>, target: Option<&str>) -> Result<Option<Choice>, String> {
        let from_user = find(dialect, target)?;
        let from_text = find(setting(text, "dialect"), setting(text, "target"));
        let target = match (from_user, from_text) {
            (Some(asked), Ok(Some(own))) if target.is_none() && asked.dialect.name == own.dialect.name => Some(own),
            (Some(asked), _) => Some(asked),
            (None, own) => own.map_err(|reason| format!("in the `retroide:` comment: {reason}"))?,
        };
        Ok(target.map(|target| Choice { target, guessed: false, rivals: Vec::new() }))
    }
}

/// What is stated, or else the dialect in which `source` has the fewest errors.
pub fn choose(
    source: &Source,
    dialect: Option<&str>,
    target: Option<&str>,
    loader: &dyn Loader,
) -> Result<Choice, String> {
    if let Some(choice) = Choice::stated(source.text(), dialect, target)? {
        return Ok(choice);
    }
    let errors_in = |dialect: &&'static Dialect| {
        let mut report = Report::new(dialect);
        check::program(
            dialect,
            &mut Sources::new(source.clone()),
            &crate::Options { is_partial: true, ..Default::default() },
            loader,
            &mut report,
        );
        report.errors()
    };
    let errors = crate::on_deep_stacks(DIALECTS.iter().map(|dialect| move || errors_in(dialect)));
    let fewest = errors.iter().min();
    let mut best: Vec<_> = DIALECTS.iter().zip(&errors).filter(|d| Some(d.1) == fewest).map(|d| *d.0).collect();
    Ok(Choice { target: best.remove(0).targets[0], guessed: true, rivals: best })
}

/// Whether the text is a MODULE, which runs only as a part of a program.
pub fn is_module(text: &str) -> bool {
    // Most texts need not be read at all.
    if !text.as_bytes().windows(6).any(|word| word.eq_ignore_ascii_case(b"module")) {
        return false;
    }
    let tokens =
        crate::syntax::lex(text, crate::FileId::MAIN, &DIALECTS[0].lexis, &mut Report::new(DIALECTS[0])).tokens;
    tokens[0].tok == crate::syntax::Tok::Module
}

/// What follows `key=` in the `retroide:` comment, split at its commas.
pub(crate) fn settings<'t>(text: &'t str, key: &str) -> Vec<&'t str> {
    let list = text.lines().take(HEAD_LINES).find_map(|line| {
        let lower = line.to_ascii_lowercase();
        let comment = lower.find("retroide:")?;
        let rest = &line[comment + lower[comment..].find(key)? + key.len()..];
        rest.trim_start()
            .strip_prefix('=')?
            .trim_start()
            .split(|c: char| !c.is_ascii_alphanumeric() && !"-._$,".contains(c))
            .next()
    });
    list.into_iter()
        .flat_map(|list| list.trim_end_matches(',').split(','))
        .map(|value| value.trim_end_matches('.'))
        .collect()
}

pub(crate) fn setting<'t>(text: &'t str, key: &str) -> Option<&'t str> {
    settings(text, key).first().copied()
}

/// As in `$E000`, `0xE000` or `57344`.
pub fn parse_address(text: &str) -> Result<u16, String> {
    let hex = text.strip_prefix('$').or(text.strip_prefix("0x"));
    u16::from_str_radix(hex.unwrap_or(text), if hex.is_some() { 16 } else { 10 })
        .map_err(|_| format!("`{text}` is no address; write one as in 0xE000"))
}

fn find(dialect: Option<&str>, target: Option<&str>) -> Result<Option<&'static Target>, String> {
    let list = |names: Vec<&str>| names.join(", ");
    let targets: Vec<&Target> = match dialect {
        None if target.is_none() => return Ok(None),
        None => Target::all().collect(),
        Some(name) => match DIALECTS.iter().find(|dialect| dialect.name.eq_ignore_ascii_case(name)) {
            Some(dialect) => dialect.targets.to_vec(),
            None => {
                let known = list(DIALECTS.iter().map(|dialect| dialect.name).collect());
                return Err(format!("there is no dialect `{name}`; the dialects are {known}"));
            }
        },
    };
    let found = targets.iter().find(|t| target.is_none_or(|name| t.name.eq_ignore_ascii_case(name)));
    found.map(|target| Some(*target)).ok_or_else(|| {
        let (name, known) = (target.unwrap_or_default(), list(targets.iter().map(|t| t.name).collect()));
        let whose = dialect.map(|dialect| format!(" for {dialect}")).unwrap_or_default();
        format!("there is no target `{name}`{whose}; the targets are {known}")
    })
}
