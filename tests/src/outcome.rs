//! Runs `wildsets` to its end, and keeps what it said.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Output, Stdio};

use serde_json::Value;

/// What a finished process left behind.
#[derive(Debug)]
pub struct Outcome {
    /// The exit status, unless a signal ended the process.
    pub status: Option<i32>,
    /// Standard output.
    pub out: String,
    /// Standard error.
    pub err: String,
}

impl From<Output> for Outcome {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).expect("the output is UTF-8");
        Self { status: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
    }
}

impl Outcome {
    /// The output of a process that must have succeeded.
    #[track_caller]
    pub fn ok(self) -> String {
        assert_eq!(self.status, Some(0), "{self:?}");
        self.out
    }

    /// Each line of that output, as JSON.
    #[track_caller]
    pub fn json(self) -> Vec<Value> {
        self.ok().lines().map(|line| serde_json::from_str(line).expect("a line of JSON")).collect()
    }

    /// The process must have failed with no output, and with one line that holds each of `causes`.
    #[track_caller]
    pub fn assert_refused(&self, causes: &[&str]) {
        assert!(matches!(self.status, Some(1 | 2)) && self.out.is_empty(), "{self:?}");
        assert!(self.err.starts_with("wildsets: ") && self.err.lines().count() == 1, "{self:?}");
        assert!(causes.iter().all(|cause| self.err.contains(cause)), "{self:?} should say {causes:?}");
    }
}

/// `wildsets` in the root of the repository, with the arguments that spaces separate in `line`.
pub fn command(line: &str) -> Command {
    let mut command = crate::wildsets();
    command.args(line.split_whitespace()).current_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(".."));
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

/// Runs [`command`] with `input` as its standard input.
pub fn run(line: &str, input: &str) -> Outcome {
    let mut child = command(line).spawn().expect("wildsets starts");
    let mut stdin = child.stdin.take().expect("a piped input");
    std::thread::scope(|scope| {
        // A command that refuses its flags reads nothing.
        scope.spawn(move || stdin.write_all(input.as_bytes()).ok());
        child.wait_with_output().expect("wildsets ends").into()
    })
}
