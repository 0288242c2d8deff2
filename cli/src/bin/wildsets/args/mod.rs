//! The groups of flags that commands share. Each is parsed raw, and then resolved once.

mod checkpoint;
mod graph;
mod head;
mod method;
mod objective;
mod part;
mod query;
mod runner;
mod vertices;

pub(crate) use checkpoint::{CheckpointArgs, Form};
pub(crate) use graph::{GraphArgs, format_names, with_warning};
#[cfg(feature = "service")]
pub(crate) use head::HeadArgs;
pub(crate) use method::MethodArgs;
pub(crate) use objective::ObjectiveArgs;
pub(crate) use part::PartArgs;
pub(crate) use query::QueryArgs;
pub(crate) use runner::WhereArgs;
pub(crate) use vertices::named;
use wildsets_common::answer::Style;
pub(crate) use wildsets_support::units::duration;

/// The style that a `--json` flag asks for.
pub(crate) fn style(json: bool) -> Style {
    if json { Style::Json } else { Style::Text }
}

/// The style that `--json` or `--csv` asks for.
pub(crate) fn table_style(json: bool, csv: bool) -> Style {
    if csv { Style::Csv } else { style(json) }
}

/// The style of rows that `--json`, `--csv` or `--sparse` asks for.
pub(crate) fn row_style(json: bool, csv: bool, sparse: bool) -> Style {
    if sparse { Style::Sparse } else { table_style(json, csv) }
}
