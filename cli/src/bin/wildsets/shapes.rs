//! What `count --by-shape` and `jobs count --by-shape` share.

use std::io::Write;
use std::sync::Arc;

use wildsets::{Ending, Error, Plan, Runner, Style, count_text};

/// Counts on one graph. A count that was cut short has only a bound on its total, and no table of CSV.
pub(crate) fn answer(
    plan: &Arc<Plan>,
    runner: &Runner,
    by_vertex: bool,
    style: Style,
    out: &mut impl Write,
) -> anyhow::Result<Ending> {
    match runner.by_shape(plan, by_vertex) {
        Ok(counts) => Ok(counts.write(plan.window(), style, out).map(|()| Ending::Complete)?),
        Err(Error::Stopped { ending, .. }) if style == Style::Csv => Ok(ending),
        Err(Error::Stopped { ending, found, .. }) => {
            count_text::write((style == Style::Json, false), &found, plan.window(), false, out)?;
            Ok(ending)
        }
        Err(error) => Err(error.into()),
    }
}
