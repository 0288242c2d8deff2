//! Streams of graphs, saved answers and parts, through the real command.

mod parts;
mod saved;
mod streams;

use tempfile::TempDir;
use wildsets_tests::{Outcome, command, example};

/// A folder to run commands in, with some examples under their bare names.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        for name in ["paper", "karate", "gr-80-300"] {
            std::fs::copy(example(&format!("{name}.edges")), folder.path().join(name)).unwrap();
        }
        Self(folder)
    }

    fn run(&self, line: &str) -> Outcome {
        command(line).current_dir(self.0.path()).output().unwrap().into()
    }

    fn write(&self, name: &str, text: &str) {
        std::fs::write(self.0.path().join(name), text).unwrap();
    }

    /// Keeps the output of a command in a file, and returns it.
    fn save(&self, name: &str, line: &str) -> String {
        let text = self.run(line).ok();
        self.write(name, &text);
        text
    }
}

fn sorted(text: &str) -> Vec<&str> {
    let mut lines: Vec<_> = text.lines().collect();
    lines.sort_unstable();
    lines
}
