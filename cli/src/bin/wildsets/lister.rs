//! Writes lists of vertices, one a line, up to a limit.

use std::io::{self, Write};
use std::ops::ControlFlow::{self, Break, Continue};

use wildsets::{Ending, Runner};
use wildsets_common::Vertex;
use wildsets_common::answer::Labels;

use crate::output::Output;

/// One row can hold more sets than there is time to write, so the runner is polled after so many bytes.
const POLL_BYTES: usize = 256 << 10;

pub(crate) struct Lister<'a> {
    labels: Labels,
    runner: &'a Runner,
    room: u64,
    unpolled: usize,
    line: Vec<u8>,
}

impl<'a> Lister<'a> {
    pub(crate) fn new(labels: Labels, limit: Option<u64>, runner: &'a Runner) -> Self {
        Self { labels, runner, room: limit.unwrap_or(u64::MAX), unpolled: 0, line: Vec::new() }
    }

    /// Writes `list`, or says why it is left out.
    pub(crate) fn write(&mut self, list: &[Vertex], out: &mut Output) -> io::Result<ControlFlow<Ending>> {
        if self.room == 0 {
            return Ok(Break(Ending::Limit));
        }
        if self.unpolled >= POLL_BYTES {
            self.unpolled = 0;
            if let Break(ending) = self.runner.poll() {
                return Ok(Break(ending));
            }
        }
        self.line.clear();
        self.labels.push_list(list, &mut self.line);
        self.line.push(b'\n');
        self.room -= 1;
        self.unpolled += self.line.len();
        out.write_all(&self.line).map(Continue)
    }
}
