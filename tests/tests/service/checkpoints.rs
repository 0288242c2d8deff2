//! A local run with `--checkpoint` continues to the output of one that was never stopped.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use tempfile::TempDir;
use wildsets_tests::cluster::{Process, assert_same, command, local, sorted, wait_until};

use crate::{ANSWER, ENDLESS, SEARCH, rows};

struct Run(TempDir);

impl Run {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn output(&self) -> String {
        fs::read_to_string(self.path("output")).unwrap_or_default()
    }

    fn command(&self, line: &str) -> Command {
        let mut command = command(line);
        command.arg("--checkpoint").arg(self.path("checkpoint"));
        if !line.starts_with("count") && !line.contains("--summary") {
            command.arg("-o").arg(self.path("output"));
        }
        command
    }

    fn start(&self, line: &str) -> Process {
        Process::start(&mut self.command(line))
    }

    /// Runs in stints that grow until one finishes, and returns that one's answer.
    fn in_short_runs(&self, line: &str) -> String {
        for stint in 0.. {
            let mut run = self.start(&format!("{line} --time-limit {}ms", 1.5f64.powi(stint) as u64 - 1));
            assert!(matches!(run.wait().code(), Some(0 | 3)));
            if !self.path("checkpoint").exists() {
                assert!(run.log().contains("continuing from"));
                return run.output() + &self.output();
            }
        }
        unreachable!()
    }
}

#[test]
fn every_command_continues_to_the_same_output() {
    for line in [
        format!("rows {SEARCH}"),
        format!("rows {SEARCH} --summary"),
        format!("count {SEARCH} --by-size"),
        format!("rows {SEARCH} --part 1/2"),
        format!("count {SEARCH} --part 0/2"),
        "rows grid-20.edges --max-size 6 --json".into(),
    ] {
        assert_same(&Run::new().in_short_runs(&format!("{line} --threads 2")), &local(&line));
    }
}

/// A list of sets has no closing line, and its order is fixed only on one thread.
#[test]
fn a_list_of_sets_continues_to_the_same_sets() {
    let line = "sets gr-40-100.edges --max-size 9";
    let expected = local(line);
    assert!(Run::new().in_short_runs(&format!("{line} --threads 1")) == expected);
    assert!(sorted(&Run::new().in_short_runs(&format!("{line} --threads 2"))) == sorted(&expected));
}

#[test]
fn a_file_of_many_graphs_continues_at_the_right_one() {
    let folder = Run::new();
    // Graphs on 7 vertices, in graph6.
    let graph = |n: u32| {
        format!(
            "F{}_\n",
            [1, 7, 49].map(|by| char::from(63 + (n * by % 61) as u8)).iter().collect::<String>()
        )
    };
    fs::write(folder.path("many.g6"), (0..2000).map(graph).collect::<String>()).unwrap();
    for verb in ["rows", "sets", "count"] {
        let line = format!("{verb} {}", folder.path("many.g6").display());
        assert!(Run::new().in_short_runs(&format!("{line} --threads 1")) == local(&line), "{verb}");
    }
}

#[test]
fn neither_kill_nor_ctrl_c_costs_a_row() {
    let (run, line) = (Run::new(), format!("rows {SEARCH}"));
    let length = || fs::metadata(run.path("output")).map_or(0, |file| file.len() as usize);
    for (signal, fifths) in [("KILL", 1), ("INT", 2), ("KILL", 3)] {
        let mut stint = run.start(&line);
        wait_until("more rows are written", || length() > ANSWER.len() * fifths / 5 || !stint.is_running());
        if stint.is_running() {
            stint.signal(signal);
        }
        stint.wait();
    }
    run.start(&line).succeed();
    assert_same(&run.output(), &ANSWER);
    assert_eq!(fs::read_dir(run.path("")).unwrap().count(), 1);
}

#[test]
fn a_partial_output_counts_the_rows_of_earlier_runs() {
    let (run, mut found) = (Run::new(), 0);
    for limit in ["50ms", "0", "50ms"] {
        run.start(&format!("rows {ENDLESS} --time-limit {limit}")).succeed();
        let output = run.output();
        assert!(rows(&output).len() >= found);
        found = rows(&output).len();
        assert_eq!(output.matches("# partial: ").count(), 1);
        assert!(output.contains(&format!("# partial: {found} rows")));
    }
}

#[test]
fn what_does_not_match_is_refused_and_left_alone() {
    let (run, line) = (Run::new(), format!("rows {ENDLESS} --time-limit 0"));
    run.start(&line).succeed();
    let files = || ["output", "checkpoint"].map(|name| fs::read(run.path(name)).unwrap());
    let refusal = |line: &str| {
        let before = files();
        let words = run.start(line).fail();
        assert!(files() == before, "{line}");
        words
    };
    assert!(refusal(&format!("{line} --max-size 9")).ends_with("it was made for another graph or query"));
    assert!(refusal("rows paper.edges --family connected").ends_with("another graph or query"));
    assert!(refusal(&format!("{line} --json")).ends_with("it was made by `rows`, not `rows --json`"));

    let mut checkpoint = files()[1].clone();
    fs::write(run.path("output"), run.output().replacen('0', "1", 1)).unwrap();
    assert!(refusal(&line).ends_with("or has changed"));

    *checkpoint.last_mut().unwrap() ^= 1;
    fs::write(run.path("checkpoint"), checkpoint).unwrap();
    assert!(refusal(&line).ends_with("it is damaged: the checksum does not match"));
    fs::write(run.path("checkpoint"), "1 2\n").unwrap();
    assert!(refusal(&line).ends_with("it is not a checkpoint"));

    let piped = Process::start(command("rows paper.edges --checkpoint").arg(run.path("other"))).fail();
    assert!(piped.contains("--checkpoint needs --output FILE"));
}
