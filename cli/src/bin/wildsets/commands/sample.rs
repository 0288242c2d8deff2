//! `wildsets sample`: members, or rows, drawn uniformly.

use std::hash::{BuildHasher, RandomState};
use std::io::{self, Write};
use std::ops::ControlFlow::{self, Break, Continue};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Context;
use wildsets::{Ending, Error, Runner};
use wildsets_common::Vertex;
use wildsets_common::answer::{Header, Labels, Style};
use wildsets_common::rows::Row;
use wildsets_common::sampling::{self, Draws, Reservoir};
use wildsets_common::search::Keep;

use crate::args::{GraphArgs, MethodArgs, QueryArgs, WhereArgs, row_style};
use crate::exit;
use crate::lister::Lister;
use crate::output::Output;
use crate::saved::{FromArgs, Saved};

/// Draw members of a family, exactly uniformly
///
/// Draws are independent, so a set may come twice. A seed gives the same sample on any number of threads and
/// through a head. Small sets of a large graph are drawn by rejection, with no count. Other families are counted
/// first, so a run that is cut short may have drawn nothing.
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  wildsets sample examples/grid-10.edges --size 30 -n 5 --seed 1")]
pub(crate) struct Args {
    #[command(flatten)]
    graph: Option<GraphArgs>,

    #[command(flatten)]
    from: FromArgs,

    /// Draw N times from each graph
    #[arg(short = 'n', long = "draws", value_name = "N", default_value_t = 1, allow_negative_numbers = true)]
    draws: u64,

    /// Seed the draws with S [default: a new one, shown on standard error]
    #[arg(long, value_name = "S", allow_negative_numbers = true)]
    seed: Option<u64>,

    /// Draw final rows, all equally likely however many sets they hold
    #[arg(long, conflicts_with_all = ["method", "memory"])]
    rows: bool,

    /// Write each set as a JSON array of names, or each row as its ones and twos
    #[arg(long)]
    json: bool,

    /// Write each set as a row of CSV
    #[arg(long, conflicts_with_all = ["json", "rows"])]
    csv: bool,

    /// With --rows, name only the ones and twos of each row, with a | between them
    #[arg(long, requires = "rows", conflicts_with_all = ["json", "csv"])]
    sparse: bool,

    /// Write to FILE instead of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    #[command(flatten)]
    query: QueryArgs,

    #[command(flatten)]
    method: MethodArgs,

    #[command(flatten)]
    runner: WhereArgs,
}

pub(crate) fn run(args: &Args) -> anyhow::Result<ExitCode> {
    let runner = args.method.apply(args.runner.resolve()?);
    let (ending, out) = match args.from.open(&args.query)? {
        Some(saved) => from_saved(args, saved, &runner)?,
        None => from_graphs(args, args.graph.as_ref().context("give a GRAPH, or --from FILE")?, &runner)?,
    };
    out.finish()?;
    Ok(exit::status(exit::warn(ending)))
}

fn from_graphs(args: &Args, graphs: &GraphArgs, runner: &Runner) -> anyhow::Result<(Ending, Output)> {
    let plans = graphs.plans(&args.query)?;
    let out = Output::beside(args.output.as_deref(), &graphs.inputs(&args.query))?;
    let mut writer = SampleWriter::new(args, runner, out);
    for plan in plans {
        let (plan, draws) = (plan?, writer.next_graph()?);
        let header = Header::new(plan.graph(), plan.query());
        let ending = match args.rows {
            true => writer
                .rows(&header, |each| runner.explain(sampling::sample_rows(&plan, draws, runner, each)))?,
            false => writer.sets(&header, |each| runner.sample_each(&plan, draws, each))?,
        };
        if !ending.is_complete() {
            return Ok((ending, writer.out));
        }
    }
    Ok((Ending::Complete, writer.out))
}

fn from_saved(args: &Args, mut saved: Saved<'_>, runner: &Runner) -> anyhow::Result<(Ending, Output)> {
    let out = Output::beside(args.output.as_deref(), args.from.from.as_slice())?;
    let mut writer = SampleWriter::new(args, runner, out);
    while let Some(header) = saved.next_answer()? {
        let mut reservoir = Reservoir::new(header.window(), writer.next_graph()?);
        let read = saved.stream(runner, Keep::Rows, |batch| {
            reservoir.add(batch);
            Ok(Continue(()))
        })?;
        let ending = match read {
            Ending::Complete if args.rows => {
                writer.rows(&header, |each| runner.explain(reservoir.rows(each)))?
            }
            Ending::Complete => writer.sets(&header, |each| runner.explain(reservoir.members(each)))?,
            stopped => stopped,
        };
        if !ending.is_complete() {
            return Ok((ending, writer.out));
        }
    }
    Ok((Ending::Complete, writer.out))
}

/// Short enough to type.
pub(super) fn new_seed() -> u64 {
    RandomState::new().hash_one(()) >> 16
}

type EachSet<'a> = &'a mut dyn FnMut(&[Vertex]) -> ControlFlow<()>;
type EachRow<'a> = &'a mut dyn FnMut(Row<'_>) -> ControlFlow<()>;

/// Writes the sample of each graph in turn.
struct SampleWriter<'a> {
    runner: &'a Runner,
    out: Output,
    style: Style,
    draws: Draws,
    graphs: u64,
}

impl<'a> SampleWriter<'a> {
    fn new(args: &Args, runner: &'a Runner, out: Output) -> Self {
        let seed = args.seed.unwrap_or_else(new_seed);
        if args.seed.is_none() {
            exit::say(format_args!("drawing with --seed {seed}"));
        }
        let (style, draws) = (row_style(args.json, args.csv, args.sparse), Draws { count: args.draws, seed });
        Self { runner, out, style, draws, graphs: 0 }
    }

    /// The draws for one more graph, which are independent of those before.
    fn next_graph(&mut self) -> io::Result<Draws> {
        let seed = self.draws.seed ^ self.graphs.reverse_bits();
        self.graphs += 1;
        self.out.tick()?;
        self.out.announce_graph(self.graphs, self.style)?;
        Ok(Draws { seed, ..self.draws })
    }

    fn sets(
        &mut self,
        header: &Header,
        draw: impl FnOnce(EachSet) -> Result<(), Error>,
    ) -> anyhow::Result<Ending> {
        let mut lines = Lister::new(Labels::new(&header.names, self.style), None, self.runner);
        let mut last = Ok(Continue(()));
        let drawn = draw(&mut |set| note(&mut last, lines.write(set, &mut self.out)));
        self.ending(last, drawn)
    }

    /// Rows may repeat, so they get neither the header nor the footer of an answer.
    fn rows(
        &mut self,
        header: &Header,
        draw: impl FnOnce(EachRow) -> Result<(), Error>,
    ) -> anyhow::Result<Ending> {
        let (mut writer, mut last) =
            (self.runner.start_rows(header, self.style, &mut io::sink())?, Ok(Continue(())));
        if self.style == Style::Text {
            let all: Vec<_> = (0..header.names.len() as Vertex).collect();
            writeln!(self.out, "# vertices: {}", Labels::new(&header.names, Style::Text).list(&all))?;
        }
        let drawn =
            draw(&mut |row| note(&mut last, writer.row(row, &mut self.out).map(|()| self.runner.poll())));
        self.ending(last, drawn)
    }

    fn ending(&self, last: Written, drawn: Result<(), Error>) -> anyhow::Result<Ending> {
        let last = last?.break_value();
        let ending = match drawn {
            Ok(()) => Ending::Complete,
            Err(Error::Stopped { ending, .. }) => ending,
            Err(error) if self.graphs > 1 => return Err(error).context(format!("graph {}", self.graphs)),
            Err(error) => return Err(error.into()),
        };
        Ok(last.unwrap_or(ending))
    }
}

type Written = io::Result<ControlFlow<Ending>>;

/// Keeps how the latest write went, and says whether to draw on.
fn note(last: &mut Written, written: Written) -> ControlFlow<()> {
    *last = written;
    if matches!(last, Ok(Continue(()))) { Continue(()) } else { Break(()) }
}
