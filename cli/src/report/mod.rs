//! A family in pictures: the graph with its largest rows, and the counts by size and by vertex.

mod chart;
mod drawing;
mod layout;
mod page;
mod survey;
mod untangle;

use std::sync::Arc;

use self::drawing::{Drawing, MAX_EDGES, MAX_VERTICES};
use self::survey::Survey;
use crate::{Ending, Error, Graph, Method, Plan, Runner};

/// A few seconds' worth of rows.
const LIMIT: u64 = 10_000_000;

/// What a report shows.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// What the page calls the graph.
    pub name: String,
    /// How many of the largest rows it shows: at least 1, and 25 by default.
    pub top: usize,
    /// They are sought among about so many rows: by default 10 million, or all if counts use [`Method::Rows`].
    pub limit: Option<u64>,
    /// Whether to draw only the largest row, as SVG, in place of a page of HTML.
    pub svg: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { name: "a graph".into(), top: 25, limit: None, svg: false }
    }
}

impl Options {
    /// Checks, without a search, that there can be such a report on `graph`.
    pub fn validate(&self, graph: &Graph) -> Result<(), Error> {
        if self.top == 0 {
            Err(Error::Invalid("a report shows at least one row".into()))
        } else if self.svg && !Drawing::fits(graph) {
            Err(Error::Invalid(format!(
                "only graphs of 1 to {MAX_VERTICES} vertices and at most {MAX_EDGES} edges are drawn: write a .html page"
            )))
        } else {
            Ok(())
        }
    }
}

/// A finished report.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// One HTML or SVG file, which loads nothing else.
    pub text: String,
    /// Why the runner stopped, if it did. The page then shows lower bounds, and says so.
    pub stopped: Option<Ending>,
}

impl Runner {
    /// The page that `wildsets report` writes.
    pub fn report(&self, plan: &Arc<Plan>, options: &Options) -> Result<Report, Error> {
        self.refuse_part("a report")?;
        options.validate(plan.graph())?;
        let drawing = Drawing::new(plan.graph());
        let usual = if self.count_options()?.method == Method::Rows { u64::MAX } else { LIMIT };
        let mut survey = Survey::of_rows(plan, self, options.top, options.limit.unwrap_or(usual))?;
        let text = if let Some(drawing) = drawing.as_ref().filter(|_| options.svg) {
            let no_row = || Error::Invalid("no row was found, so there is none to draw".into());
            let largest = survey.largest.first().ok_or_else(no_row)?;
            format!("{}\n", drawing.row(largest.row(), &page::caption(plan, &survey, 0)).into_string())
        } else {
            survey.complete_counts(plan, self)?;
            page::render(&options.name, plan, &survey, drawing.as_ref())
        };
        Ok(Report { text, stopped: survey.ending.ends_run().then_some(survey.ending) })
    }
}
