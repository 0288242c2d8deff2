//! A head with its own folder and address, and the processes around it.

mod process;
mod proxy;

use std::fs;
use std::io::{Read, Write};
use std::net::TcpStream;
use std::path::PathBuf;
use std::process::Command;
use std::sync::atomic::{AtomicU32, Ordering};

pub use process::{Process, wait_until};
pub use proxy::Proxy;
use serde_json::Value;
use tempfile::TempDir;

use crate::{binary, example};

/// `wildsets` with these arguments, run in `examples/` and blind to the caller's settings.
pub fn command(line: &str) -> Command {
    let mut command = crate::wildsets();
    command.args(line.split_whitespace()).current_dir(example("")).env_clear();
    command
}

/// The lines of an answer, in an order that does not depend on who found them.
pub fn sorted(answer: &str) -> Vec<&str> {
    let mut lines: Vec<_> = answer.lines().collect();
    lines.sort_unstable();
    lines
}

/// Checks that `answer` has exactly the lines of `expected`, without printing megabytes if it has not.
#[track_caller]
pub fn assert_same(answer: &str, expected: &str) {
    assert_eq!(answer.lines().last(), expected.lines().last());
    assert!(sorted(answer) == sorted(expected), "the answers end alike, but differ in their lines");
}

/// The output of a command that runs on one thread of this machine.
#[track_caller]
pub fn local(line: &str) -> String {
    Process::start(command(line).args(["--threads", "1"])).succeed()
}

/// A head, which may be stopped and started again at the same address.
pub struct Cluster {
    /// The head's process, while it is up.
    pub head: Option<Process>,
    /// The head's address.
    pub url: String,
    /// The loopback address that it listens on.
    pub host: String,
    folder: TempDir,
}

impl Default for Cluster {
    /// A cluster whose head has not started yet.
    fn default() -> Self {
        // On an address of its own, nobody can take a head's port while it is down.
        static CLUSTERS: AtomicU32 = AtomicU32::new(0);
        let [.., high, low] = std::process::id().to_be_bytes();
        let number = CLUSTERS.fetch_add(1, Ordering::Relaxed) % 250 + 2;
        let host =
            if cfg!(target_os = "linux") { format!("127.{high}.{low}.{number}") } else { "127.0.0.1".into() };
        Self { head: None, url: format!("http://{host}:0"), host, folder: tempfile::tempdir().unwrap() }
    }
}

impl Cluster {
    /// Starts a head with these flags.
    pub fn start(flags: &str) -> Self {
        let mut cluster = Self::default();
        cluster.restart(flags);
        cluster
    }

    /// Kills the head if it is up, and starts another on its folder.
    pub fn restart(&mut self, flags: &str) {
        self.launch(&mut command("head"), flags);
    }

    /// Like [`Cluster::restart`], with a head that can make no file longer than so many blocks of 512 bytes.
    pub fn restart_cramped(&mut self, blocks: u32) {
        self.restart_after(&format!("ulimit -f {blocks}"), "");
    }

    /// Like [`Cluster::restart`], in a shell that has run `setting`.
    pub fn restart_after(&mut self, setting: &str, flags: &str) {
        let mut shell = Command::new("sh");
        shell.arg("-c").arg(format!(r#"{setting} && exec "$0" head "$@""#)).arg(binary("wildsets"));
        self.launch(shell.env_clear(), flags);
    }

    /// Like [`Cluster::restart`], with the caller's own command for the head.
    pub fn launch(&mut self, head: &mut Command, flags: &str) {
        self.head = None;
        let address = self.path("address");
        let _ = fs::remove_file(&address);
        head.args(["--listen", self.address(), "--state-dir", "state", "--address-file", "address"]);
        let mut head = Process::start(head.args(flags.split_whitespace()).current_dir(self.folder.path()));
        wait_until("the head listens", || address.exists() || !head.is_running());
        self.url = fs::read_to_string(address).expect("the head should have started").trim().to_owned();
        self.head = Some(head);
    }

    /// The head, which must be up.
    pub fn head(&self) -> &Process {
        self.head.as_ref().unwrap()
    }

    /// The head's host and port.
    pub fn address(&self) -> &str {
        self.url.split_once("://").unwrap().1
    }

    /// A path in the head's working folder. Its state is under `state`.
    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// The files that hold the graphs and rows of jobs.
    pub fn logs(&self) -> Vec<PathBuf> {
        fs::read_dir(self.path("state/logs")).unwrap().map(|entry| entry.unwrap().path()).collect()
    }

    /// `wildsets` with these arguments, aimed at the head.
    pub fn command(&self, line: &str) -> Command {
        command(&format!("{line} --head {}", self.url))
    }

    /// Starts a command that is aimed at the head.
    pub fn spawn(&self, line: &str) -> Process {
        Process::start(&mut self.command(line))
    }

    /// The output of a command that is aimed at the head.
    #[track_caller]
    pub fn run(&self, line: &str) -> String {
        self.spawn(line).succeed()
    }

    /// Starts a satellite of one thread, and waits until it has joined.
    pub fn satellite(&self) -> Process {
        join(&self.url)
    }

    /// Like [`Cluster::satellite`], behind a proxy that passes about so many bytes.
    pub fn satellite_behind_proxy(&self, bytes: usize) -> (Process, Proxy) {
        let proxy = self.proxy(bytes);
        (join(&proxy.url), proxy)
    }

    /// A way to the head that passes about so many bytes.
    pub fn proxy(&self, bytes: usize) -> Proxy {
        Proxy::new(self.address(), bytes)
    }

    /// The response to an HTTP/1.1 request, which has this method and path, these lines of headers, and this body.
    pub fn http(&self, start: &str, headers: &[&str], body: &[u8]) -> String {
        let (headers, length) = (headers.join("\r\n"), body.len());
        let head =
            format!("{start} HTTP/1.1\r\nContent-Length: {length}\r\nConnection: close\r\n{headers}\r\n\r\n");
        let (mut stream, mut response) = (TcpStream::connect(self.address()).unwrap(), Vec::new());
        stream.write_all(&[head.as_bytes(), body].concat()).unwrap();
        stream.read_to_end(&mut response).unwrap();
        String::from_utf8_lossy(&response).into()
    }

    /// The bytes that count against the head's `--max-memory`.
    pub fn claimed_memory(&self) -> u64 {
        let metrics = self.http("GET /metrics", &["Host: localhost"], &[]);
        metrics.lines().find_map(|line| line.strip_prefix("wildsets_memory_bytes ")).unwrap().parse().unwrap()
    }

    /// What `jobs list` says of each job.
    pub fn jobs(&self) -> Vec<Value> {
        self.run("jobs list --json").lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    /// What `jobs show` says of a job.
    pub fn job(&self, id: &str) -> Value {
        serde_json::from_str(&self.run(&format!("jobs show {id} --json"))).unwrap()
    }

    /// Waits until a job is in this state, and returns it.
    #[track_caller]
    pub fn wait_for_state(&self, id: &str, state: &str) -> Value {
        wait_until(&format!("job {id} is {state}"), || self.job(id)["state"] == state);
        self.job(id)
    }
}

fn join(url: &str) -> Process {
    let satellite = Process::start(&mut command(&format!("satellite --threads 1 --head {url}")));
    satellite.wait_for("joined the head");
    satellite
}
