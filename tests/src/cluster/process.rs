//! A child process whose output goes to files, and which dies with its test.

use std::fs::{self, File};
use std::path::PathBuf;
use std::process::{Child, ChildStdout, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use tempfile::TempDir;

/// Only a test that has already gone wrong waits this long.
const TIMEOUT: Duration = Duration::from_secs(180);

/// Waits until `condition` holds.
#[track_caller]
pub fn wait_until(what: &str, mut condition: impl FnMut() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < TIMEOUT, "gave up waiting until {what}");
        std::thread::sleep((start.elapsed() / 8).clamp(Duration::from_millis(2), Duration::from_millis(100)));
    }
}

/// A running process. Dropping it is `kill -9`.
pub struct Process {
    child: Child,
    folder: TempDir,
}

impl Process {
    /// Starts `command`, with its output in a file.
    pub fn start(command: &mut Command) -> Self {
        Self::spawn(command, |path| File::create(path).unwrap().into())
    }

    /// Starts `command`, with its output in a pipe.
    pub fn piped(command: &mut Command) -> (Self, ChildStdout) {
        let mut process = Self::spawn(command, |_| Stdio::piped());
        let pipe = process.child.stdout.take().unwrap();
        (process, pipe)
    }

    fn spawn(command: &mut Command, stdout: impl FnOnce(PathBuf) -> Stdio) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let log = File::create(folder.path().join("log")).unwrap();
        command.stdin(Stdio::null()).stdout(stdout(folder.path().join("output"))).stderr(log);
        Self { child: command.spawn().unwrap(), folder }
    }

    /// What it has written to standard output so far.
    pub fn output(&self) -> String {
        fs::read_to_string(self.folder.path().join("output")).unwrap_or_default()
    }

    /// What it has written to standard error so far.
    pub fn log(&self) -> String {
        fs::read_to_string(self.folder.path().join("log")).unwrap()
    }

    /// Waits until its standard error holds `text`.
    #[track_caller]
    pub fn wait_for(&self, text: &str) {
        wait_until(&format!("a log says {text:?}"), || self.log().contains(text));
    }

    /// Its process id.
    pub fn id(&self) -> u32 {
        self.child.id()
    }

    /// Sends it a signal, such as `TERM`.
    pub fn signal(&self, name: &str) {
        let kill = format!("kill -s {name} {}", self.child.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    }

    /// Whether it has not ended yet.
    pub fn is_running(&mut self) -> bool {
        self.child.try_wait().unwrap().is_none()
    }

    /// Waits for its end.
    #[track_caller]
    pub fn wait(&mut self) -> ExitStatus {
        wait_until("a process ends", || !self.is_running());
        self.child.wait().unwrap()
    }

    /// Waits for it to succeed, and returns its output.
    #[track_caller]
    pub fn succeed(mut self) -> String {
        assert!(self.wait().success());
        self.output()
    }

    /// Waits for it to fail cleanly, and returns its last words.
    #[track_caller]
    pub fn fail(mut self) -> String {
        assert_eq!(self.wait().code(), Some(1));
        self.log().lines().last().unwrap_or_default().to_owned()
    }

    /// The most memory that it has held, in bytes, as Linux tells it.
    pub fn peak_memory(&self) -> u64 {
        let status = fs::read_to_string(format!("/proc/{}/status", self.child.id())).unwrap();
        let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap();
        line.trim_end_matches("kB").trim().parse::<u64>().unwrap() << 10
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
        if std::thread::panicking() {
            eprintln!("--- standard error of process {}\n{}", self.child.id(), self.log());
        }
    }
}
