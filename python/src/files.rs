//! Saved rows, merged parts and reports.

use std::path::PathBuf;

use pyo3::prelude::*;
use wildsets::{BigUint, Style};

use crate::answers::answer;
use crate::errors::{invalid, late};
use crate::plan::Plan;
use crate::settings::Settings;

fn parse_style(name: &str) -> PyResult<Style> {
    match name {
        "text" => Ok(Style::Text),
        "json" => Ok(Style::Json),
        "csv" => Ok(Style::Csv),
        "sparse" => Ok(Style::Sparse),
        _ => Err(invalid(format_args!("unknown style {name:?}: choose text, json, csv or sparse"))),
    }
}

/// Returns the numbers of rows and of sets.
#[pyfunction]
pub(crate) fn save_rows(
    py: Python<'_>,
    plan: &Plan,
    settings: Settings,
    output: PathBuf,
    style: &str,
    checkpoint: Option<PathBuf>,
) -> PyResult<(u64, BigUint)> {
    let (plan, style) = (plan.0.clone(), parse_style(style)?);
    let footer =
        answer(py, settings, move |runner| runner.save_rows(&plan, output, style, checkpoint.as_deref()))?;
    Ok((footer.rows, footer.sets))
}

#[pyfunction]
pub(crate) fn merge(
    py: Python<'_>,
    settings: Settings,
    parts: Vec<PathBuf>,
    output: PathBuf,
    style: Option<&str>,
) -> PyResult<()> {
    let style = style.map(parse_style).transpose()?;
    answer(py, settings, move |runner| runner.merge(&parts, output, style))
}

#[pyfunction]
pub(crate) fn report(
    py: Python<'_>,
    plan: &Plan,
    settings: Settings,
    name: String,
    top: usize,
    limits: (Option<u64>, Option<usize>),
    svg: bool,
) -> PyResult<String> {
    let (plan, mut options) = (plan.0.clone(), wildsets::report::Options::default());
    (options.name, options.top, (options.limit, options.shapes), options.svg) = (name, top, limits, svg);
    let report = answer(py, settings, move |runner| runner.report(&plan, &options))?;
    report.stopped.map_or(Ok(report.text), |_| Err(late()))
}
