//! A family in pictures: the graph with its largest rows, and the counts by size, by vertex and by shape.

mod chart;
mod drawing;
mod layout;
mod page;
mod shapes;
mod survey;
mod untangle;

use std::sync::Arc;

use self::drawing::{Drawing, MAX_EDGES, MAX_VERTICES};
use self::shapes::Shapes;
use self::survey::Survey;
use crate::{Ending, Error, Graph, Method, Plan, Runner, Shape};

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
    /// The page shows the shapes of up to so many vertices: at most 8, and none for 0. The default is 5, or less
    /// on a graph where that would take long.
    pub shapes: Option<usize>,
}

impl Default for Options {
    fn default() -> Self {
        Self { name: "a graph".into(), top: 25, limit: None, svg: false, shapes: None }
    }
}

impl Options {
    /// Checks, without a search, that there can be such a report on `graph`.
    pub fn validate(&self, graph: &Graph) -> Result<(), Error> {
        if self.top == 0 {
            Err(Error::Invalid("a report shows at least one row".into()))
        } else if self.shapes > Some(Shape::MAX_SIZE) {
            Err(Error::Invalid(format!("a report shows shapes of at most {} vertices", Shape::MAX_SIZE)))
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
        let usual = if self.count_options().method == Method::Rows { u64::MAX } else { LIMIT };
        let mut survey = Survey::of_rows(plan, self, options.top, options.limit.unwrap_or(usual))?;
        let mut stopped = None;
        let text = if let Some(drawing) = drawing.as_ref().filter(|_| options.svg) {
            let no_row = || Error::Invalid("no row was found, so there is none to draw".into());
            let largest = survey.largest.first().ok_or_else(no_row)?;
            format!("{}\n", drawing.row(largest.row(), &page::caption(plan, &survey, 0)).into_string())
        } else {
            survey.complete_counts(plan, self)?;
            let shapes = match survey.ending.is_complete().then(|| Shapes::count(plan, self, options.shapes))
            {
                Some(Err(Error::Stopped { ending, .. })) => {
                    stopped = Some(ending);
                    Some(Shapes::cut_short())
                }
                shapes => shapes.transpose()?.flatten().as_ref().map(Shapes::section),
            };
            page::render(&options.name, plan, &survey, drawing.as_ref(), shapes.as_ref())
        };
        Ok(Report { text, stopped: survey.ending.ends_run().then_some(survey.ending).or(stopped) })
    }
}
