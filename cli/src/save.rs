//! Writes an answer in its saved form: the rows between a header and a footer, or only their totals.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::ops::ControlFlow::{Break, Continue};
use std::path::Path;
use std::sync::{Arc, Once};

use same_file::Handle;
use wildsets_common::answer::{CountForm, Header, PartCount, Writer};
use wildsets_common::rows::Tally;
use wildsets_common::search::task::Detail;
use wildsets_common::search::{Assignment, Batch, Keep};

use crate::checkpoint::Target;
use crate::{Ending, Error, Executor, Footer, Plan, Runner, Style};

/// From so many vertices on, a digit for each makes rows long enough to warn of.
const LARGE_GRAPH: usize = 1000;

/// What is written of a search.
#[derive(Clone, Copy)]
pub enum Product {
    /// Its rows.
    Rows(Style),
    /// Its totals. Only a part has any other form than the summary.
    Count(CountForm),
}

impl Runner {
    /// Writes the rows to the file `output` as `wildsets rows` does, and returns their totals. If the runner is
    /// stopped, the file's last line says that it is partial.
    ///
    /// With a `checkpoint`, the state is saved in that file as the search goes, and a later call continues from
    /// there. It is removed once the answer is whole. [`Runner::merge`] joins the files of all parts.
    pub fn save_rows(
        &self,
        plan: &Arc<Plan>,
        output: impl AsRef<Path>,
        style: Style,
        checkpoint: Option<&Path>,
    ) -> Result<Footer, Error> {
        if self.part.is_some() && style == Style::Csv {
            return Err(Error::Invalid("a part cannot be CSV, which is not read back".into()));
        }
        let command = match style {
            Style::Json => "rows --json",
            Style::Csv => "rows --csv",
            Style::Sparse => "rows --sparse",
            _ => "rows",
        };
        let (runner, mut out) = match checkpoint {
            Some(path) => self.clone().with_checkpoint(path, command, Target::File(output.as_ref()), true)?,
            None => (self.clone(), Box::new(BufWriter::new(create(output.as_ref())?)) as _),
        };
        runner.only_graph(plan, || {
            let (ending, found) = runner.write(plan, Product::Rows(style), None, &mut out, |_| Ok(()))?;
            out.flush()?;
            let footer = runner.footer(plan, &found, ending);
            if ending.is_complete() { Ok(footer) } else { Err(Error::Stopped { ending, found }) }
        })
    }

    /// Searches, and writes `product` for up to `limit` rows. `tick` is called between whole lines.
    #[doc(hidden)]
    pub fn write<W: Write>(
        &self,
        plan: &Arc<Plan>,
        product: Product,
        limit: Option<u64>,
        out: &mut W,
        tick: fn(&mut W) -> io::Result<()>,
    ) -> Result<(Ending, Tally), Error> {
        let keep = match product {
            Product::Count(CountForm::Summary) if limit.is_none() => Keep::Tally,
            Product::Rows(_) | Product::Count(CountForm::Summary) => Keep::Rows,
            Product::Count(form) => return self.write_part_count(plan, form, out),
        };
        let assignment = self.assignment(plan, keep);
        let (stamp, mut writer) = (assignment.as_ref().map(|assignment| assignment.stamp), None);
        if let Product::Rows(style) = product {
            let mut header = Header::new(plan.graph(), plan.query());
            header.stamp = stamp;
            writer = Some(Arc::new(self.start_rows(&header, style, out)?));
        }

        let mut tally = Tally::default();
        let mut room = limit.map_or(usize::MAX, |limit| limit.try_into().unwrap_or(usize::MAX));
        let mut write = |batch: &Batch| {
            tally.merge(&batch.tally);
            writer.iter().try_for_each(|writer| writer.batch(batch, out))?;
            tick(out)
        };
        let ending = self.stream_assigned(plan, assignment, keep, writer.clone(), |batch| {
            // Only a row beyond the limit shows that the answer is partial.
            if let Some(left) = room.checked_sub(batch.rows.len()) {
                room = left;
                return write(batch).map(Continue);
            }
            let mut last = Batch::new(Keep::Rows);
            batch.rows.iter().take(room).for_each(|row| last.push(row.ones, row.twos));
            write(&last).map(|()| Break(Ending::Limit))
        })?;
        match (product, stamp) {
            (Product::Rows(style), _) => self.footer(plan, &tally, ending).write(style, out),
            (Product::Count(_), None) => self.footer(plan, &tally, ending).write(Style::Json, out),
            (Product::Count(form), Some(stamp)) => {
                PartCount::new(plan.graph(), plan.query(), stamp, form, &tally, ending.is_complete())
                    .write(out)
            }
        }?;
        Ok((ending, tally))
    }

    /// Counts the runner's part, and writes it for `merge`.
    fn write_part_count(
        &self,
        plan: &Arc<Plan>,
        form: CountForm,
        out: &mut impl Write,
    ) -> Result<(Ending, Tally), Error> {
        // Where it is cheap, a bare number has its sizes too, for `merge --json`.
        let detail = if form == CountForm::Number { Detail::Affordable } else { Detail::Sizes };
        let (mut tally, stamp) = (Tally::default(), |assignment: &Assignment| assignment.stamp);
        let (stamp, ending) = self.watched(plan, detail, |runner| match runner.count_assignment(plan) {
            Err(Error::Stopped { ending, .. }) => {
                Ok((self.assignment(plan, Keep::Sizes).as_ref().map(stamp), ending))
            }
            assignment => {
                let assignment = assignment?;
                Ok((assignment.as_ref().map(stamp), runner.add_up(plan, assignment, &mut tally)?))
            }
        })?;
        let stamp = stamp.ok_or_else(|| Error::Invalid("there is no part".into()))?;
        PartCount::new(plan.graph(), plan.query(), stamp, form, &tally, ending.is_complete()).write(out)?;
        Ok((ending, tally))
    }

    /// Like [`Writer::start`]. Once in a process, it says if the rows will be much longer than they need be.
    #[doc(hidden)]
    pub fn start_rows(&self, header: &Header, style: Style, out: &mut impl Write) -> io::Result<Writer> {
        static WARNING: Once = Once::new();
        let vertices = header.names.len();
        if matches!(style, Style::Text | Style::Csv) && vertices >= LARGE_GRAPH {
            let advice = "--sparse names only its ones and twos";
            WARNING.call_once(|| {
                self.warn(&format!("each row takes a digit for all {vertices} vertices: {advice}"))
            });
        }
        Writer::start(header, style, out)
    }

    fn footer(&self, plan: &Plan, tally: &Tally, ending: Ending) -> Footer {
        let mut footer = Footer::new(tally, plan.window(), ending.is_complete());
        footer.part = self.part;
        footer
    }
}

/// Like [`File::create`], with the file's name in the error.
pub fn create(path: &Path) -> io::Result<File> {
    File::create(path)
        .map_err(|cause| io::Error::new(cause.kind(), format!("cannot write {}: {cause}", path.display())))
}

/// Refuses an `output` that is one of the `inputs`, under whatever name.
pub fn protect(inputs: &[impl AsRef<Path>], output: Option<&Path>) -> Result<(), Error> {
    // Opening a pipe could wait for ever, and only regular files have anything to lose.
    let handle = |path: &Path| path.is_file().then(|| Handle::from_path(path).ok())?;
    let Some((path, output)) = output.and_then(|path| Some((path, handle(path)?))) else { return Ok(()) };
    let inputs = inputs.iter().map(AsRef::as_ref);
    let mut inputs =
        inputs.filter_map(|input| if input == "-" { Handle::stdin().ok() } else { handle(input) });
    match inputs.any(|input| input == output) {
        true => {
            Err(Error::Invalid(format!("{} is an input: choose another file for the output", path.display())))
        }
        false => Ok(()),
    }
}
