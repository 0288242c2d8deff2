//! Joins the saved parts of a job, and checks that they are all there, each once.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use wildsets_common::answer::{
    CountForm, Fingerprint, Footer, Line, PartCount, Reader, Start, Style, Writer,
};
use wildsets_common::rows::Tally;
use wildsets_common::search::Stamp;
use wildsets_common::{BigUint, Family, Window};

use crate::save::{create, protect};
use crate::{Error, Runner, count_text};

/// The runner is polled after so many lines of a part.
const POLL_LINES: u64 = 4096;

impl Runner {
    /// Joins the files of all parts, in any order, into the file `output`, as if the job had not been cut up. The
    /// style is that of the parts, unless one is given.
    ///
    /// Parts that are missing, repeated, partial or of another job are refused, before `output` is touched.
    pub fn merge(
        &self,
        parts: &[impl AsRef<Path>],
        output: impl AsRef<Path>,
        style: Option<Style>,
    ) -> Result<(), Error> {
        protect(parts, Some(output.as_ref()))?;
        let open = || Ok(BufWriter::new(create(output.as_ref())?));
        Ok(self.merge_into(parts, style, open)?.flush()?)
    }

    /// Like [`Runner::merge`], into the output that `open` gives.
    #[doc(hidden)]
    pub fn merge_into<W: Write>(
        &self,
        parts: &[impl AsRef<Path>],
        style: Option<Style>,
        open: impl FnOnce() -> Result<W, Error>,
    ) -> Result<W, Error> {
        if parts.is_empty() {
            return Err(Error::Invalid("there are no parts to merge".into()));
        }
        // A refusal writes nothing. A pipe cannot be read twice, and then a refusal leaves the totals out.
        if parts.iter().map(AsRef::as_ref).all(|path| path.is_file() || path != "-" && !path.exists()) {
            merge(self, parts, style, None::<&mut W>).map_err(Error::from_chain)?;
        }
        let mut out = open()?;
        merge(self, parts, style, Some(&mut out)).map_err(Error::from_chain)?;
        Ok(out)
    }
}

/// Joins the answers for each graph in turn. Without an output, it only checks them.
fn merge(
    runner: &Runner,
    parts: &[impl AsRef<Path>],
    style: Option<Style>,
    mut out: Option<&mut impl Write>,
) -> Result<()> {
    let mut readers = parts.iter().map(Reader::open).collect::<Result<Vec<_>, _>>()?;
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
                None => whole.insert(Whole::new(runner, style, &start, reader.name(), out.as_deref_mut())?),
            };
            whole.add(runner, start, reader, out.as_deref_mut())?;
        }
        match (whole, ended) {
            (None, _) => return Ok(()),
            (Some(_), Some(name)) => bail!("{name} is cut short: the other parts go on to another graph"),
            (Some(whole), None) => whole.finish(style, out.as_deref_mut())?,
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
    fn new(
        runner: &Runner,
        style: Option<Style>,
        start: &Start,
        name: &str,
        out: Option<&mut impl Write>,
    ) -> Result<Self> {
        let job = Job::of(start, name)?;
        let has_table = job.has_rows || matches!(start, Start::Count(count) if count.by_shape.is_some());
        ensure!(has_table || style != Some(Style::Csv), "--csv is for rows, but {name} holds a count");
        ensure!(
            job.has_rows || style != Some(Style::Sparse),
            "--sparse is for rows, but {name} holds a count"
        );
        let mut writer = None;
        if let (Start::Rows(header, saved), Some(out)) = (start, out) {
            let style = style.unwrap_or(*saved);
            let mut header = header.clone();
            header.stamp = None;
            writer = Some((runner.start_rows(&header, style, out)?, style));
        }
        let files = vec![None; job.stamp.part.count() as usize];
        Ok(Self { job, files, first: name.into(), writer, tally: Tally::default(), count: None })
    }

    fn add(
        &mut self,
        runner: &Runner,
        start: Start,
        reader: &mut Reader<'_>,
        mut out: Option<&mut impl Write>,
    ) -> Result<()> {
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
                sum.without_size += count.without_size;
                let is_alike = match (&mut sum.by_shape, count.by_shape) {
                    (Some(sum), Some(counts)) => sum.add(counts).is_some(),
                    (sum, counts) => sum.is_none() && counts.is_none(),
                };
                let how = "they are not counted by shape alike";
                ensure!(
                    is_alike || !count.complete,
                    "{} and {name} are not parts of one job: {how}",
                    self.first
                );
                count.complete
            }
            _ => loop {
                if (reader.line() as u64).is_multiple_of(POLL_LINES)
                    && let Some(ending) = runner.poll().break_value()
                {
                    bail!(Error::Stopped { ending, found: Tally::default() });
                }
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

    fn finish(self, style: Option<Style>, out: Option<&mut impl Write>) -> Result<()> {
        let missing: Vec<_> = (0..self.files.len()).filter(|&part| self.files[part].is_none()).collect();
        if !missing.is_empty() {
            let shown: Vec<_> = missing.iter().take(50).map(usize::to_string).collect();
            let more = if missing.len() > shown.len() { ",..." } else { "" };
            bail!("missing {} of {} parts: {}{more}", missing.len(), self.files.len(), shown.join(","));
        }
        if let Some(count) = self.count.as_ref().filter(|count| count.without_size != BigUint::ZERO) {
            ensure!(
                count.form == CountForm::Number && style != Some(Style::Json),
                "the parts hold only the total: leave out --json, or count them again with --json"
            );
        }
        match (out, self.writer, self.count) {
            (Some(out), Some((_, style)), _) => {
                Footer::new(&self.tally, self.job.window, true).write(style, out)?
            }
            (Some(out), _, Some(count)) => write_count(&count, style, out)?,
            _ => {}
        }
        Ok(())
    }
}

fn write_count(count: &PartCount, style: Option<Style>, out: &mut impl Write) -> io::Result<()> {
    let style = style.unwrap_or(count.form.style());
    match (&count.by_shape, count.form) {
        (Some(by_shape), _) => by_shape.write(count.window, style, out),
        (None, CountForm::Summary) => count.footer().write(Style::Json, out),
        (None, CountForm::Number) if style != Style::Json => writeln!(out, "{}", count.sets()),
        (None, form) => {
            let (json, by_size) =
                (style == Style::Json || form == CountForm::Json, form == CountForm::BySize);
            count_text::write_sizes(&count.by_size, count.window, json, by_size, out)
        }
    }
}
