//! `--from FILE`: a saved answer in place of a search.

use std::io;
use std::ops::ControlFlow::{self, Break};
use std::path::PathBuf;

use anyhow::{Result, bail, ensure};
use wildsets::{Ending, Runner};
use wildsets_common::answer::{Header, Line, Reader, Start};
use wildsets_common::rows::Row;
use wildsets_common::search::{Batch, Keep};
use wildsets_common::{Graph, Query, Vertex, Window};

use crate::args::QueryArgs;

/// Rows between two looks at the clock.
const BATCH: usize = 4096;

#[derive(Debug, clap::Args)]
pub(crate) struct FromArgs {
    /// Use the answer that `rows` saved in FILE, and do not search. Sizes, --include and --exclude narrow it
    #[arg(long, value_name = "FILE", help_heading = "Input", conflicts_with_all = ["GraphArgs", "path", "family", "engine", "weights"])]
    pub(crate) from: Option<PathBuf>,
}

impl FromArgs {
    pub(crate) fn open<'a>(&self, flags: &'a QueryArgs) -> Result<Option<Saved<'a>>> {
        let Some(path) = &self.from else { return Ok(None) };
        Ok(Some(Saved {
            reader: Reader::open(path)?,
            flags,
            asked: Query::default(),
            window: Window { min: 0, max: 0 },
        }))
    }

    /// First reads a plain file to its end, so that a command that streams writes nothing of a faulty one.
    pub(crate) fn open_checked<'a>(&self, flags: &'a QueryArgs) -> Result<Option<Saved<'a>>> {
        if let Some(path) = self.from.as_ref().filter(|path| path.is_file()) {
            let mut reader = Reader::open(path)?;
            while whole_answer(&mut reader)?.is_some() {
                while next_row(&mut reader, |_| ())? {}
            }
        }
        self.open(flags)
    }
}

/// The complete answers of a file, one for each graph, narrowed by the QUERY flags.
pub(crate) struct Saved<'a> {
    reader: Reader<'static>,
    flags: &'a QueryArgs,
    asked: Query,
    window: Window,
}

impl Saved<'_> {
    /// The header of the next answer, with the sizes that were asked for.
    pub(crate) fn next_answer(&mut self) -> Result<Option<Header>> {
        let Some(mut header) = whole_answer(&mut self.reader)? else { return Ok(None) };
        let (asked, saved) = (self.flags.resolve(&Graph::new(header.names.clone(), &[])?)?, header.window());
        ensure!(
            asked.weights.is_none(),
            "--from cannot add a bound on weight: search again, with the graph in place of --from"
        );
        let (min, max) =
            (asked.min_size.max(saved.min), asked.max_size.unwrap_or(saved.max).min(header.names.len()));
        let beyond = (1..saved.min).contains(&asked.min_size)
            || (1..=header.names.len()).contains(&min) && min > saved.max;
        if beyond || max > saved.max || asked.max_size.is_some_and(|max| max < saved.min) {
            bail!(
                "{} holds only sizes {} to {}: search again, with the graph in place of --from",
                self.reader.name(),
                saved.min,
                saved.max
            );
        }
        (header.query.min_size, header.query.max_size) = (min, Some(max));
        (self.asked, self.window) = (asked, header.window());
        Ok(Some(header))
    }

    /// Like [`Runner::stream`], for the rows of that answer. It fails if they turn out not to be all there.
    pub(crate) fn stream(
        &mut self,
        runner: &Runner,
        keep: Keep,
        mut sink: impl FnMut(&Batch) -> io::Result<ControlFlow<Ending>>,
    ) -> Result<Ending> {
        let (mut batch, mut more) = (Batch::new(keep), true);
        while more {
            if let Break(ending) = runner.poll() {
                return Ok(ending);
            }
            batch.clear();
            for _ in 0..BATCH {
                more = next_row(&mut self.reader, |row| narrow(row, &self.asked, self.window, &mut batch))?;
                if !more || batch.is_full() {
                    break;
                }
            }
            if let Break(ending) = sink(&batch)? {
                return Ok(ending);
            }
        }
        Ok(Ending::Complete)
    }
}

fn whole_answer(reader: &mut Reader<'_>) -> Result<Option<Header>> {
    match reader.start()? {
        None => Ok(None),
        Some(Start::Rows(header, _)) if header.stamp.is_none() => Ok(Some(header)),
        Some(_) => bail!("{} is one part of a job: join the parts with `wildsets merge`", reader.name()),
    }
}

/// Shows `take` the next row. False at the end of a complete answer.
fn next_row(reader: &mut Reader<'_>, take: impl FnOnce(Row<'_>)) -> Result<bool> {
    match reader.advance()? {
        Line::Row(row) => take(row),
        Line::End(footer) if footer.complete && footer.part.is_none() => return Ok(false),
        Line::End(_) => bail!("{} is partial: its search was stopped early", reader.name()),
    }
    Ok(true)
}

/// Batches what is left of `row` with the included vertices in and the excluded ones out.
fn narrow(row: Row<'_>, asked: &Query, window: Window, batch: &mut Batch) {
    let mut push = |ones: &[Vertex], twos: &[Vertex]| {
        if !window.room(ones.len(), twos.len()).is_empty() {
            batch.push(ones, twos);
        }
    };
    if asked.include.is_empty() && asked.exclude.is_empty() {
        return push(row.ones, row.twos);
    }
    let has = |list: &[Vertex], v: &Vertex| list.binary_search(v).is_ok();
    if asked.include.iter().all(|v| has(row.ones, v) || has(row.twos, v))
        && !asked.exclude.iter().any(|v| has(row.ones, v))
    {
        let twos = row.twos.iter().filter(|v| !has(&asked.exclude, v));
        let (mut ones, twos): (Vec<Vertex>, Vec<Vertex>) = twos.partition(|v| has(&asked.include, v));
        ones.extend(row.ones);
        ones.sort_unstable();
        push(&ones, &twos);
    }
}
