//! Runs the binary in a scratch folder.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub const BINARY: &str = env!("CARGO_BIN_EXE_retroide");

pub fn project_file(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn example(name: &str) -> String {
    std::fs::read_to_string(project_file("examples").join(name)).unwrap()
}

/// A session in this process, for tests that take many steps. `name` is a dialect's or a target's.
pub fn session(name: &str, text: &str, optimise: bool) -> debugger::Session {
    let target = compiler::Target::all().find(|target| target.name == name || target.dialect.name == name).unwrap();
    let mut options = compiler::Options::default();
    options.optimise = optimise;
    let compilation = compiler::compile(compiler::Source::new("a.pas", text), target, &options, &compiler::NoFiles);
    let program = compilation.program.unwrap_or_else(|| panic!("{:?}\n{text}", compilation.diagnostics));
    debugger::Session::new(program.into(), Default::default()).unwrap()
}

/// Gives `command` to the session, and waits for it to stop.
pub fn obey(session: &mut debugger::Session, command: &str) -> Vec<debugger::Output> {
    session.execute(command).unwrap_or_else(|reason| panic!("{command}: {reason}"));
    while session.is_moving() {
        session.resume(debugger::Cycles(1_000_000));
    }
    session.take_output()
}

#[derive(Debug)]
pub struct Outcome {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Outcome {
    /// Standard output, of a run that must have gone well.
    #[track_caller]
    pub fn ok(self) -> String {
        assert_eq!(self.status, 0, "{self:?}");
        self.out
    }

    #[track_caller]
    pub fn fails(self, status: i32, words: &str) {
        assert!(self.status == status && self.err.contains(words), "wanted {status} and {words:?}: {self:?}");
    }
}

pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Folder {
        Folder(tempfile::tempdir().unwrap())
    }

    /// With `text` as `a.pas`. The dialect is stated on its first line, so no line moves.
    pub fn with_program(dialect: &str, text: &str) -> Folder {
        let comment = if dialect == "r65" {
            "{ retroide: dialect=r65 }".into()
        } else {
            format!("(* retroide: dialect={dialect} *)")
        };
        Folder::new().with("a.pas", format!("{comment} {text}"))
    }

    pub fn with(self, name: &str, contents: impl AsRef<[u8]>) -> Folder {
        std::fs::create_dir_all(self.path().join(name).parent().unwrap()).unwrap();
        std::fs::write(self.path().join(name), contents).unwrap();
        self
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path().join(name)).unwrap()
    }

    pub fn run(&self, arguments: &str) -> Outcome {
        self.run_typing(arguments, b"")
    }

    pub fn run_typing(&self, arguments: &str, input: &[u8]) -> Outcome {
        self.run_program(BINARY, &arguments.split_whitespace().collect::<Vec<_>>(), input)
    }

    pub fn run_program(&self, program: &str, arguments: &[&str], input: &[u8]) -> Outcome {
        let mut command = Command::new(program);
        command.args(arguments).current_dir(self.path());
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        _ = child.stdin.take().unwrap().write_all(input);
        let done = child.wait_with_output().unwrap();
        let latin1 = |bytes: Vec<u8>| {
            String::from_utf8(bytes).unwrap_or_else(|e| e.into_bytes().into_iter().map(char::from).collect())
        };
        Outcome { status: done.status.code().unwrap_or(-1), out: latin1(done.stdout), err: latin1(done.stderr) }
    }

    /// Gives `commands`, which `;` separates, to the debugger.
    pub fn debug_with(&self, arguments: &str, commands: &str) -> Outcome {
        let mut words: Vec<&str> = ["debug"].into_iter().chain(arguments.split_whitespace()).collect();
        words.extend(commands.split(';').flat_map(|command| ["-ex", command.trim()]));
        self.run_program(BINARY, &words, b"")
    }

    /// The debugger's answers must hold each of `lines`, in order.
    #[track_caller]
    pub fn check_debug(&self, commands: &str, lines: &[&str]) {
        assert_in_order(&self.debug_with("a.pas", commands).ok(), lines);
    }
}

#[track_caller]
pub fn assert_in_order(text: &str, lines: &[&str]) {
    let mut rest = text.lines();
    for line in lines {
        assert!(rest.any(|own| own == *line), "no line {line:?} in its place in:\n{text}");
    }
}

/// The lines of a port log.
pub fn port_writes(log: &str) -> Vec<(u64, String)> {
    log.lines()
        .map(|line| line.split_once(' ').map(|(at, write)| (at.parse().unwrap(), write.into())).unwrap())
        .collect()
}

/// A line of `--stats`.
pub fn figure(report: &str, name: &str) -> f64 {
    report.lines().find_map(|line| line.strip_prefix(name)).unwrap().trim().parse().unwrap()
}
