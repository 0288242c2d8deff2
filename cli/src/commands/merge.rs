//! `wildsets merge`: joins the parts of a job.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result, bail, ensure};
use wildsets_common::answer::{
    CountForm, Fingerprint, Footer, Line, PartCount, Reader, Start, Style, Writer,
};
use wildsets_common::rows::Tally;
use wildsets_common::search::Stamp;
use wildsets_common::{Family, Window};

use crate::args::row_style;
use crate::output::{Output, start_rows};

/// Join the parts that `rows --part` or `count --part` wrote
///
/// Prints what the command would have printed without --part. Parts that are missing, repeated, cut short or
/// from another job are refused.
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  \
    for i in 0 1 2; do wildsets count examples/karate.edges --part $i/3 > part-$i; done\n  \
    wildsets merge part-*")]
pub(crate) struct Args {
    /// The files of all parts, in any order
    #[arg(value_name = "PART", required = true)]
    parts: Vec<PathBuf>,

    /// Write JSON, whichever way the parts were asked for
    #[arg(long)]
    json: bool,

    /// Write the rows as CSV
    #[arg(long, conflicts_with = "json")]
    csv: bool,

    /// Write the rows as text that names only their ones and twos
    #[arg(long, conflicts_with_all = ["json", "csv"])]
    sparse: bool,

    /// Write to FILE instead of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub(crate) fn run(args: &Args) -> Result<ExitCode> {
    // The parts of a file of graphs are read side by side, and there may be thousands.
    let _ = rlimit::increase_nofile_limit(args.parts.len() as u64 + 64);
    // A refusal writes nothing. A pipe cannot be read twice, and then a refusal leaves the totals out.
    if args.parts.iter().all(|path| path.is_file() || path != "-" && !path.exists()) {
        merge(args, None)?;
    }
    let mut out = Output::beside(args.output.as_deref(), &args.parts)?.unguarded();
    merge(args, Some(&mut out))?;
    out.finish()?;
    Ok(ExitCode::SUCCESS)
}

/// Joins the answers for each graph in turn. Without an output, it only checks them.
fn merge(args: &Args, mut out: Option<&mut Output>) -> Result<()> {
    let mut readers = args.parts.iter().map(Reader::open).collect::<Result<Vec<_>, _>>()?;
    loop {
        let mut whole: Option<Whole> = None;
        let mut ended = None;
        for reader in &mut readers {
            let Some(start) = reader.start()? else {
                ended = Some(reader.name().to_owned());
                continue;
            };
            let whole = match &mut whole {
                Some(whole) => whole,
                None => whole.insert(Whole::new(args, &start, reader.name(), out.as_deref_mut())?),
            };
            whole.add(start, reader, out.as_deref_mut())?;
        }
        match (whole, ended) {
            (None, _) => return Ok(()),
            (Some(_), Some(name)) => bail!("{name} is cut short: the other parts go on to another graph"),
            (Some(whole), None) => whole.finish(args, out.as_deref_mut())?,
        }
    }
}

/// What the parts of one job have in common, from the plainest difference to the least plain.
struct Job {
    has_rows: bool,
    graph: Fingerprint,
    family: Family,
    window: Window,
    stamp: Stamp,
}

impl Job {
    fn of(start: &Start, name: &str) -> Result<Self> {
        let (has_rows, graph, family, window, stamp) = match start {
            Start::Rows(header, _) => {
                (true, header.fingerprint, header.query.family, header.window(), header.stamp)
            }
            Start::Count(count) => (false, count.fingerprint, count.family, count.window, Some(count.stamp)),
            _ => bail!("{name} holds neither rows nor a count"),
        };
        let stamp =
            stamp.with_context(|| format!("{name} is a whole answer, not one written with --part"))?;
        Ok(Self { has_rows, graph, family, window, stamp })
    }

    fn difference(&self, other: &Self) -> Option<&'static str> {
        let differences = [
            (self.has_rows != other.has_rows, "one holds rows, and the other a count"),
            (self.graph != other.graph, "their graphs differ"),
            (self.family != other.family, "their families differ"),
            (self.window != other.window, "their sizes differ"),
            (self.stamp.part.count() != other.stamp.part.count(), "their numbers of parts differ"),
            (self.stamp.job != other.stamp.job, "their queries differ, or the releases that made them"),
        ];
        differences.into_iter().find_map(|(differs, how)| differs.then_some(how))
    }
}

/// The answer for one graph, as far as its parts have been read.
struct Whole {
    job: Job,
    /// The file of each part.
    files: Vec<Option<String>>,
    first: String,
    writer: Option<(Writer, Style)>,
    tally: Tally,
    count: Option<PartCount>,
}

impl Whole {
    fn new(args: &Args, start: &Start, name: &str, out: Option<&mut Output>) -> Result<Self> {
        let job = Job::of(start, name)?;
        ensure!(job.has_rows || !args.csv, "--csv is for rows, but {name} holds a count");
        ensure!(job.has_rows || !args.sparse, "--sparse is for rows, but {name} holds a count");
        let mut writer = None;
        if let (Start::Rows(header, style), Some(out)) = (start, out) {
            let Args { json, csv, sparse, .. } = *args;
            let style = if json || csv || sparse { row_style(json, csv, sparse) } else { *style };
            let mut header = header.clone();
            header.stamp = None;
            writer = Some((start_rows(&header, style, out)?, style));
        }
        let files = vec![None; job.stamp.part.count() as usize];
        Ok(Self { job, files, first: name.into(), writer, tally: Tally::default(), count: None })
    }

    fn add(&mut self, start: Start, reader: &mut Reader<'_>, mut out: Option<&mut Output>) -> Result<()> {
        let name = reader.name().to_owned();
        let job = Job::of(&start, &name)?;
        if let Some(how) = self.job.difference(&job) {
            bail!("{} and {name} are not parts of one job: {how}", self.first);
        }
        let part = job.stamp.part;
        if let Some(earlier) = self.files[part.index() as usize].replace(name.clone()) {
            bail!("part {part} is repeated: {earlier} and {name} both hold it");
        }
        let complete = match (start, &mut self.count) {
            (Start::Count(count), None) => self.count.insert(count).complete,
            (Start::Count(count), Some(sum)) => {
                sum.rows = sum.rows.checked_add(count.rows).context("the parts state too many rows")?;
                sum.by_size.iter_mut().zip(count.by_size).for_each(|(sum, sets)| *sum += sets);
                count.complete
            }
            _ => loop {
                match reader.advance()? {
                    Line::End(footer) => break footer.complete,
                    Line::Row(row) => {
                        self.tally.add(row.ones.len(), row.twos.len(), 1);
                        if let (Some((writer, _)), Some(out)) = (&mut self.writer, &mut out) {
                            writer.row(row, out)?;
                        }
                    }
                }
            },
        };
        ensure!(complete, "{name} is partial: part {part} was stopped early, so run it again");
        Ok(())
    }

    fn finish(self, args: &Args, out: Option<&mut Output>) -> Result<()> {
        let missing: Vec<_> = (0..self.files.len()).filter(|&part| self.files[part].is_none()).collect();
        if !missing.is_empty() {
            let shown: Vec<_> = missing.iter().take(50).map(usize::to_string).collect();
            let more = if missing.len() > shown.len() { ",..." } else { "" };
            bail!("missing {} of {} parts: {}{more}", missing.len(), self.files.len(), shown.join(","));
        }
        match (out, self.writer, self.count) {
            (Some(out), Some((_, style)), _) => {
                Footer::new(&self.tally, self.job.window, true).write(style, out)?
            }
            (Some(out), _, Some(count)) => write_count(&count, args.json, out)?,
            _ => {}
        }
        Ok(())
    }
}

fn write_count(count: &PartCount, json: bool, out: &mut impl Write) -> io::Result<()> {
    if count.form == CountForm::Summary {
        return count.footer().write(Style::Json, out);
    }
    let (json, by_size) = (json || count.form == CountForm::Json, count.form == CountForm::BySize);
    super::count::write_sizes(&count.by_size, count.window, json, by_size, out)
}
