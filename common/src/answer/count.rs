//! One part of a count, saved as a line of JSON for `merge`.

use std::io::{self, Write};

use serde::{Deserialize, Serialize};

use super::{ByShape, Fingerprint, Footer, Part, Stamp, Style, VERSION, fields, shapes};
use crate::formats::error::{Fault, Result, refuse};
use crate::rows::Tally;
use crate::{BigUint, Family, Graph, Query, Window};

/// How the whole count was asked for, and so how `merge` prints it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum CountForm {
    /// The bare number.
    Number,
    /// A line for each size.
    BySize,
    /// The total and the counts by size, in JSON.
    Json,
    /// The footer of the rows, in JSON.
    Summary,
    /// A table of CSV, which only counts by shape have.
    Csv,
}

impl CountForm {
    /// The style that it is written in.
    pub fn style(self) -> Style {
        match self {
            Self::Number | Self::BySize => Style::Text,
            Self::Json | Self::Summary => Style::Json,
            Self::Csv => Style::Csv,
        }
    }
}

/// The totals of one part of a search.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct PartCount {
    /// The graph that the count is about.
    pub fingerprint: Fingerprint,
    /// The family.
    pub family: Family,
    /// The sizes counted.
    pub window: Window,
    /// Which part of which job this is.
    pub stamp: Stamp,
    /// How the count was asked for.
    pub form: CountForm,
    /// Whether the part was searched to its end.
    pub complete: bool,
    /// The number of its rows.
    pub rows: u64,
    /// The number of its sets of each size from 0 to `window.max`, but for those of `without_size`.
    pub by_size: Vec<BigUint>,
    /// The number of its sets whose sizes were not worked out, which only a count of the bare number can have.
    pub without_size: BigUint,
    /// Its counts by shape, if those were asked for and it is complete.
    pub by_shape: Option<ByShape>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Saved {
    format: String,
    version: u32,
    fingerprint: Fingerprint,
    family: Family,
    min_size: usize,
    max_size: usize,
    part: Part,
    job: Fingerprint,
    form: CountForm,
    complete: bool,
    rows: u64,
    sets: String,
    by_size: Vec<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    without_size: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    shapes: Option<shapes::Saved>,
}

impl PartCount {
    /// The names of its formats. A release that lacks the later ones refuses them by name.
    pub(super) const FORMATS: [&str; 3] = ["wildsets-count", "wildsets-shapes", "wildsets-total"];

    fn format(has_shapes: bool, lacks_sizes: bool) -> &'static str {
        Self::FORMATS[if has_shapes { 1 } else { 2 * usize::from(lacks_sizes) }]
    }

    /// The totals of the rows in `tally`.
    pub fn new(
        graph: &Graph,
        query: &Query,
        stamp: Stamp,
        form: CountForm,
        tally: &Tally,
        complete: bool,
    ) -> Self {
        let (fingerprint, family, window) = (Fingerprint::of(graph), query.family, query.window(graph));
        let (rows, by_size) = (tally.rows(), tally.by_size(window));
        let without_size = tally.swept().filter(|(size, _)| size.is_none()).map(|(_, sets)| sets).sum();
        Self {
            fingerprint,
            family,
            window,
            stamp,
            form,
            complete,
            rows,
            by_size,
            without_size,
            by_shape: None,
        }
    }

    /// The number of its sets.
    pub fn sets(&self) -> BigUint {
        self.by_size.iter().chain([&self.without_size]).sum()
    }

    /// The same totals, as the last line of the rows would give them.
    pub fn footer(&self) -> Footer {
        Footer { complete: self.complete, rows: self.rows, sets: self.sets(), part: None }
    }

    /// Writes the line.
    pub fn write(&self, out: &mut impl Write) -> io::Result<()> {
        let without_size = (self.without_size != BigUint::ZERO).then(|| self.without_size.to_string());
        let saved = Saved {
            format: Self::format(self.by_shape.is_some(), without_size.is_some()).into(),
            version: VERSION,
            fingerprint: self.fingerprint,
            family: self.family,
            min_size: self.window.min,
            max_size: self.window.max,
            part: self.stamp.part,
            job: self.stamp.job,
            form: self.form,
            complete: self.complete,
            rows: self.rows,
            sets: self.sets().to_string(),
            by_size: self.by_size.iter().map(BigUint::to_string).collect(),
            without_size,
            shapes: self.by_shape.as_ref().map(ByShape::saved),
        };
        writeln!(out, "{}", serde_json::to_string(&saved)?)
    }

    pub(super) fn from_json(line: &[u8]) -> Result<Self> {
        let saved: Saved = serde_json::from_slice(line).map_err(fields::damaged)?;
        let Saved { fingerprint, family, part, job, form, complete, rows, .. } = saved;
        let by_size = saved.by_size.iter().map(|count| count.parse().map_err(Fault::new));
        let by_size = by_size.collect::<Result<Vec<BigUint>>>()?;
        let without_size = saved.without_size.as_deref().unwrap_or("0").parse().map_err(Fault::new)?;
        if by_size.len().checked_sub(1) != Some(saved.max_size)
            || by_size.iter().chain([&without_size]).sum::<BigUint>().to_string() != saved.sets
        {
            refuse!("the counts by size do not give the total: the line has been changed");
        }
        let by_shape = saved.shapes.and_then(|shapes| ByShape::from_saved(shapes, &by_size));
        if saved.format != Self::format(by_shape.is_some(), saved.without_size.is_some()) {
            refuse!("the counts by shape do not give the total: the line has been changed");
        }
        let (window, stamp) = (Window { min: saved.min_size, max: saved.max_size }, Stamp { part, job });
        Ok(Self { fingerprint, family, window, stamp, form, complete, rows, by_size, without_size, by_shape })
    }
}
