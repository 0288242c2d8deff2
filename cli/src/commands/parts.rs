//! `--part I/N`: one share of a `rows` or `count` job, saved for `merge`.

use std::ops::ControlFlow::{Break, Continue};
use std::process::ExitCode;
use std::sync::Arc;

use wildsets_common::answer::{CountForm, Footer, Header, PartCount, Style};
use wildsets_common::rows::Tally;
use wildsets_common::search::{Assignment, Batch, Keep, Part, Plan};

use crate::exit;
use crate::output::{Output, start_rows};
use crate::runner::{Ending, Runner};
use crate::stream::{SMALL_LIST, Stream};

#[derive(Debug, clap::Args)]
pub(crate) struct PartArgs {
    /// Do only part I of N, from 0/N on, and write it for `wildsets merge`
    #[arg(long, value_name = "I/N", help_heading = "Where", conflicts_with = "head")]
    pub(crate) part: Option<Part>,
}

/// What a part saves.
#[derive(Clone, Copy)]
pub(crate) enum Product {
    Rows(Style),
    Count(CountForm),
}

impl Product {
    pub(crate) fn count(json: bool, by_size: bool) -> Self {
        Self::Count(match (json, by_size) {
            (true, _) => CountForm::Json,
            (false, true) => CountForm::BySize,
            (false, false) => CountForm::Number,
        })
    }

    fn keep(self) -> Keep {
        match self {
            Self::Rows(_) => Keep::Rows,
            Self::Count(CountForm::Summary) => Keep::Tally,
            Self::Count(_) => Keep::Sizes,
        }
    }
}

/// Saves `part` of each graph's search. A part that is cut short fails, so that a batch engine sees it.
pub(crate) fn run(
    part: Part,
    product: Product,
    stream: Stream<'_>,
    runner: &Runner,
    mut out: Output,
) -> anyhow::Result<ExitCode> {
    let ending = stream.answer(runner, &mut out, SMALL_LIST, |plan, _, runner, out| {
        save(plan, part.assignment(plan, product.keep()), product, runner, out)
    })?;
    out.finish()?;
    Ok(if ending.is_complete() { ExitCode::SUCCESS } else { exit::PARTIAL.into() })
}

fn save(
    plan: &Arc<Plan>,
    assignment: Assignment,
    product: Product,
    runner: &Runner,
    out: &mut Output,
) -> anyhow::Result<Ending> {
    let mut writer = None;
    if let Product::Rows(style) = product {
        let mut header = Header::new(plan.graph(), plan.query());
        header.stamp = Some(assignment.stamp);
        writer = Some(start_rows(&header, style, out)?);
    }
    let mut tally = Tally::default();
    let mut take = |batch: &Batch| {
        tally.merge(&batch.tally);
        writer.iter_mut().try_for_each(|writer| batch.rows.iter().try_for_each(|row| writer.row(row, out)))
    };
    take(&assignment.found)?;

    let mut written = Ok(());
    let ending = runner.search_from(plan, assignment.pending, product.keep(), &mut |batch: &Batch| {
        if written.is_ok() {
            written = take(batch);
        }
        if written.is_ok() { Continue(()) } else { Break(()) }
    })?;
    written?;

    match product {
        Product::Rows(style) => {
            let mut footer = Footer::new(&tally, plan.window(), ending.is_complete());
            footer.part = Some(assignment.stamp.part);
            footer.write(style, out)?;
        }
        Product::Count(form) => {
            PartCount::new(plan.graph(), plan.query(), assignment.stamp, form, &tally, ending.is_complete())
                .write(out)?
        }
    }
    Ok(ending)
}
