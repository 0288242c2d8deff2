//! Checkpoints: a local run that can be continued after it was stopped or killed.
//!
//! A checkpoint holds the pending rows of the search, the tally of its final rows, and how much output had been
//! written. A continued run takes the same steps as a fresh one. Graphs that are done are skipped, and the search
//! that was under way starts from its stored rows, having first shown the sink their tally.

mod output;

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::ops::ControlFlow::{Break, Continue};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use wildsets_common::checkpoint::{Checkpoint, Inputs, MAGIC, Stage};
use wildsets_common::executor::with_writer;
use wildsets_common::search::{Batch, Keep, Pending, Plan, Sink};
use wildsets_support::files::sync_name;

use self::output::Output;
pub use self::output::Target;
use crate::Runner;

/// Checkpoints are this fraction of the run's age apart, within these bounds.
const SAVES_PER_AGE: u32 = 4;
const SAVE_AFTER: (Duration, Duration) = (Duration::from_millis(50), Duration::from_secs(10));
/// On a slow disk they are further apart: this many times as long as one takes.
const WORK_PER_SAVE: u32 = 10;

/// Saves and restores the checkpoint of a run.
pub(crate) struct Checkpointer {
    path: PathBuf,
    command: String,
    /// Whether the command lists rows or sets.
    lists: bool,
    output: Output,
    inputs: Inputs,
    /// The checkpoint of an earlier run, until this one has caught up with it.
    earlier: Option<Checkpoint>,
    /// Where the next search starts, if not at the beginning.
    resumed: Option<Stage>,
    /// The first search of a run gets ahead even if time is up, so that short runs add up.
    searched: bool,
    started: Instant,
    due: Instant,
}

impl Checkpointer {
    /// Reads the checkpoint at `path`, and opens the output that goes with it. Nothing is overwritten
    /// until the graphs have turned out to be those of the checkpoint.
    pub(crate) fn open(
        path: &Path,
        command: String,
        target: Target<'_>,
        lists: bool,
    ) -> Result<(Self, Output)> {
        let earlier = read(path).with_context(|| unusable(path))?;
        if let Some(Checkpoint { command: theirs, .. }) = &earlier {
            ensure!(*theirs == command, "{}: it was made by `{theirs}`, not `{command}`", unusable(path));
        }
        let file = if let Target::File(file) = target { Some(file) } else { None };
        let out = Output::open(target)?;
        if let Some(output) = file {
            let is_output = |own: &Path| own.canonicalize().ok() == output.canonicalize().ok();
            ensure!(
                !is_output(path) && !is_output(&draft(path)),
                "the checkpoint and the output need a file each"
            );
        }
        let (path, inputs, now) = (path.to_owned(), Inputs::default(), Instant::now());
        Ok((
            Self {
                path,
                command,
                lists,
                output: out.clone(),
                inputs,
                earlier,
                resumed: None,
                searched: false,
                started: now,
                due: now,
            },
            out,
        ))
    }

    /// Comes to the next graph, and returns whether its answer has yet to be written.
    pub(crate) fn begin(&mut self, plan: &Plan, notify: &dyn Fn(&str)) -> Result<bool> {
        self.inputs.push(plan);
        match self.earlier.take_if(|earlier| earlier.inputs.graphs <= self.inputs.graphs) {
            Some(earlier) => {
                self.resume(earlier).with_context(|| unusable(&self.path))?;
                notify(&format!("continuing from {}", self.path.display()));
            }
            None if self.earlier.is_some() => return Ok(false),
            None => {
                self.resumed = None;
                if self.inputs.graphs == 1 {
                    self.output.rewind(None)?;
                }
                if Instant::now() >= self.due {
                    self.save(None)?;
                }
            }
        }
        Ok(true)
    }

    fn resume(&mut self, earlier: Checkpoint) -> Result<()> {
        ensure!(earlier.inputs == self.inputs, "it was made for another graph or query");
        self.output.rewind(Some(&earlier.written))?;
        self.resumed = earlier.stage;
        // The output has the listing's header already. A count may come about without a search.
        self.output.mute(self.lists && self.resumed.is_some());
        Ok(())
    }

    /// The search that an earlier run has left, if the next one is to continue it.
    pub(crate) fn resumed(&self) -> Option<&Stage> {
        self.resumed.as_ref()
    }

    /// Has `runner` search the `rows` that stand for `origin`, or what an earlier run has left of those, and returns
    /// whether none is left.
    pub(crate) fn search(
        &mut self,
        runner: &Runner,
        plan: &Arc<Plan>,
        (origin, mut rows): (Vec<Pending>, Vec<Pending>),
        keep: Keep,
        sink: &mut dyn Sink,
    ) -> Result<bool> {
        self.output.mute(false);
        let counted = if keep.counts_shapes(plan.window()) { keep } else { Keep::Tally };
        let mut found = Batch::new(counted);
        if let Some(stage) = self.resumed.take() {
            (found, rows) = stage.restore(plan, &origin, counted).with_context(|| unusable(&self.path))?;
        }
        let share = |rows: &[Pending]| rows.iter().map(Pending::share).sum::<f64>();
        found.share = share(&origin) - share(&rows);
        let mut sink_broke = sink.take(&found).is_break();
        let mut stopped = sink_broke || runner.poll().is_break();
        loop {
            if !std::mem::replace(&mut self.searched, true) || !stopped {
                let mut until_due = with_writer(sink.writer(), |batch| {
                    found.tally.merge(&batch.tally);
                    found.shapes.merge(&batch.shapes);
                    sink_broke |= sink.take(batch).is_break();
                    if sink_broke || Instant::now() >= self.due { Break(()) } else { Continue(()) }
                });
                rows = runner.search_here(plan, rows, keep, &mut until_due)?;
            }
            // A sink that breaks may have left rows unwritten, and then only the previous checkpoint is right.
            if rows.is_empty() || sink_broke && keep == Keep::Rows {
                return Ok(rows.is_empty());
            }
            stopped = sink_broke || runner.poll().is_break();
            self.save(Some(Stage::new(plan, &origin, &found, &rows)))?;
            if stopped {
                return Ok(false);
            }
        }
    }

    /// Ends a run that has answered every graph.
    pub(crate) fn end(&mut self) -> Result<()> {
        ensure!(self.earlier.is_none(), "{}: it was made for a file of more graphs", unusable(&self.path));
        if self.inputs.graphs == 0 {
            return self.output.rewind(None);
        }
        self.output.sync().context("cannot write the output")?;
        fs::remove_file(&self.path).with_context(|| format!("cannot remove {}", self.path.display()))
    }

    /// The output reaches the disk first, so a checkpoint never points past it.
    fn save(&mut self, stage: Option<Stage>) -> Result<()> {
        let start = Instant::now();
        let written = self.output.sync().context("cannot write the output")?;
        let checkpoint = Checkpoint { command: self.command.clone(), inputs: self.inputs, written, stage };
        replace(&self.path, &checkpoint.to_bytes())
            .with_context(|| format!("cannot write the checkpoint {}", self.path.display()))?;
        let usual = (self.started.elapsed() / SAVES_PER_AGE).clamp(SAVE_AFTER.0, SAVE_AFTER.1);
        self.due = Instant::now() + usual.max(WORK_PER_SAVE * start.elapsed());
        Ok(())
    }
}

fn unusable(path: &Path) -> String {
    format!("cannot continue from {}", path.display())
}

/// A file that is missing, or empty as `mktemp` leaves it, starts a fresh run.
fn read(path: &Path) -> Result<Option<Checkpoint>> {
    if !path.exists() {
        return Ok(None);
    }
    ensure!(path.is_file(), "it is not a regular file");
    // A mistyped flag may name a huge file of rows.
    let (mut file, mut bytes) = (File::open(path)?, Vec::new());
    (&mut file).take(MAGIC.len() as u64).read_to_end(&mut bytes)?;
    if bytes == MAGIC {
        file.read_to_end(&mut bytes)?;
    }
    Ok((!bytes.is_empty()).then(|| Checkpoint::from_bytes(&bytes)).transpose()?)
}

fn draft(path: &Path) -> PathBuf {
    path.with_added_extension("wildsets-draft")
}

/// After a crash at any point, the file holds either its old bytes or the new.
fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut file = File::create(draft(path))?;
    file.write_all(bytes)?;
    file.sync_data()?;
    fs::rename(draft(path), path)?;
    sync_name(path)
}
