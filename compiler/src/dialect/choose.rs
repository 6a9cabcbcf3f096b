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
        check::program(dialect, &mut Sources::new(source.clone()), &Default::default(), loader, &mut report);
        report.errors()
    };
    let errors: Vec<usize> = crate::on_deep_stack(|| DIALECTS.iter().map(errors_in).collect());
    let fewest = errors.iter().min();
    let mut best: Vec<_> = DIALECTS.iter().zip(&errors).filter(|d| Some(d.1) == fewest).map(|d| *d.0).collect();
    Ok(Choice { target: best.remove(0).targets[0], guessed: true, rivals: best })
}

/// The value of `key=` in the `retroide:` comment.
pub(super) fn setting<'t>(text: &'t str, key: &str) -> Option<&'t str> {
    text.lines().take(HEAD_LINES).find_map(|line| {
        let lower = line.to_ascii_lowercase();
        let comment = lower.find("retroide:")?;
        let rest = &line[comment + lower[comment..].find(key)? + key.len()..];
        let value = rest.trim_start().strip_prefix('=')?.trim_start();
        value
            .split(|c: char| !c.is_ascii_alphanumeric() && !"-.".contains(c))
            .next()
            .map(|value| value.trim_end_matches('.'))
    })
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
