//! Takes the answer of a job that was submitted earlier.

use std::io::Write;
use std::ops::ControlFlow::Continue;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, ensure};
use wildsets::client::Client;
use wildsets::{Ending, Runner};
use wildsets_common::answer::{Footer, Header};
use wildsets_common::counting::VertexTally;
use wildsets_common::rows::Tally;
use wildsets_common::search::Keep;

use crate::args::row_style;
use crate::commands::count::write_vertices;
use crate::output::Output;
use crate::runner::{self, executor};
use crate::{exit, shapes};

/// Write a job's rows as `wildsets rows` does, and follow it to its end
///
/// Stopping this command leaves the job running.
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  wildsets jobs stream first --from 1000 -o rest.rows")]
pub(super) struct StreamArgs {
    /// The job's id
    id: String,

    /// Leave out the first N rows. Rows keep their order for good. The last line then says "partial"
    #[arg(long, value_name = "N", default_value_t = 0)]
    from: u64,

    /// Write CSV: a column for each vertex, and min_size and max_size where they rule out sets
    #[arg(long)]
    csv: bool,

    /// Write text that names only the ones and twos of each row, with a | between them: for large graphs
    #[arg(long, conflicts_with = "csv")]
    sparse: bool,

    /// Write to FILE instead of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl StreamArgs {
    pub(super) fn run(&self, client: Client, json: bool) -> anyhow::Result<ExitCode> {
        let Self { id, from, csv, sparse, output } = self;
        ensure!(!(json && *csv), "--json cannot be used with --csv");
        ensure!(!(json && *sparse), "--json cannot be used with --sparse");
        let style = row_style(json, *csv, *sparse);
        let job = client.job(id)?;
        ensure!(!job.best, "job {id} keeps no rows: use `wildsets jobs best {id}`");
        ensure!(!job.count_only, "job {id} keeps no rows: use `wildsets jobs count {id}`");
        let plan = client.plan(id)?;
        let mut out = Output::create(output.as_deref())?;
        let runner = out.streaming_from(following(client, id.clone(), *from));
        let mut writer = runner.start_rows(&Header::new(plan.graph(), plan.query()), style, &mut out)?;
        let mut tally = Tally::default();
        let ending = runner.stream(&plan, Keep::Rows, |batch| {
            batch.rows.iter().try_for_each(|row| writer.row(row, &mut out))?;
            tally.merge(&batch.tally);
            out.tick().map(Continue)
        });
        let complete = matches!(ending, Ok(Ending::Complete)) && *from == 0;
        Footer::new(&tally, plan.window(), complete).write(style, &mut out)?;
        out.finish()?;
        exit::warn(ending?);
        Ok(ExitCode::SUCCESS)
    }
}

/// Wait for a job to end, and write its count as `wildsets count` does
///
/// Stopping this command leaves the job running.
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  wildsets jobs count first --by-size")]
pub(super) struct CountArgs {
    /// The job's id
    id: String,

    /// Write a line for each size, with the size and its count, and then the total
    #[arg(long)]
    by_size: bool,

    /// Write a line for each shape. The job must keep its rows, or have been submitted with --by-shape
    #[arg(long, conflicts_with = "by_size")]
    by_shape: bool,

    /// Write a line for each vertex, with the number of members that hold it, or with --by-shape its counts by
    /// orbit. The job must count those, or keep its rows
    #[arg(long, conflicts_with = "by_size")]
    by_vertex: bool,

    /// With --by-shape: write CSV, with a heading and no total
    #[arg(long, requires = "by_shape", conflicts_with = "by_size")]
    csv: bool,
}

impl CountArgs {
    pub(super) fn run(&self, client: Client, json: bool) -> anyhow::Result<ExitCode> {
        let plan = client.plan(&self.id)?;
        let id = self.id.clone();
        let runner = match json || self.by_size || self.by_shape || self.by_vertex {
            true => following(client, id, 0),
            false => runner::new(Some(1), None)
                .on(executor(move |plan, _, sink| Ok(client.follow_total(plan, &id, sink)?))),
        };
        if self.by_shape {
            ensure!(!(json && self.csv), "--json cannot be used with --csv");
            let (style, mut out) = (row_style(json, self.csv, false), Output::stdout());
            let ending = shapes::answer(&plan, &runner, self.by_vertex, style, &mut out)?;
            out.flush()?;
            return Ok(exit::status(exit::warn(ending)));
        }
        let mut tally = Tally::default();
        let mut vertices =
            self.by_vertex.then(|| VertexTally::new(plan.graph().vertex_count(), plan.window()));
        let ending =
            runner.stream(&plan, if self.by_vertex { Keep::Vertices } else { Keep::Sizes }, |batch| {
                tally.merge(&batch.tally);
                vertices.iter_mut().for_each(|vertices| vertices.add(batch));
                Ok(Continue(()))
            })?;
        let mut out = Output::stdout();
        let layout = (json, self.by_size);
        match vertices.filter(|_| ending.is_complete()) {
            Some(vertices) => write_vertices(&vertices.finish(), plan.graph().names(), json, &mut out)?,
            None => {
                wildsets::count_text::write(layout, &tally, plan.window(), ending.is_complete(), &mut out)?
            }
        }
        out.flush()?;
        Ok(exit::status(exit::warn(ending)))
    }
}

/// Writes the best sets of the job `id`.
pub(super) fn best(client: &Client, id: &str, json: bool) -> anyhow::Result<ExitCode> {
    let (plan, runner, mut out) = (client.plan(id)?, runner::new(Some(1), None), Output::stdout());
    let best = client.follow_best(&plan, id, &|| runner.poll().map_break(drop))?;
    let best = best.context("interrupted before the head had answered")?;
    let ending = crate::commands::best::write(&best, plan.graph().names(), json, &runner, &mut out)?;
    out.finish()?;
    Ok(exit::status(exit::warn(ending)))
}

/// A runner whose search is the job `id`, from the row numbered `from` on.
fn following(client: Client, id: String, from: u64) -> Runner {
    runner::new(Some(1), None)
        .on(executor(move |plan, keep, sink| Ok(client.follow(plan, &id, from, keep, sink)?)))
}
