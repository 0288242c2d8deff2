//! QUERY: which vertex sets are asked for.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use anyhow::ensure;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use wildsets_common::formats::{Options, ReadError, WeightTable};
use wildsets_common::query::{Decimal, Engine, Weights};
use wildsets_common::search::Plan;
use wildsets_common::{Family, Graph, Query};

use super::vertices::named_set;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Query")]
pub(crate) struct QueryArgs {
    /// The family of vertex sets
    #[arg(long, default_value = "metric", value_parser = families())]
    family: Family,

    /// Only sets of at least A vertices; 1 leaves out the empty set
    #[arg(long, value_name = "A", value_parser = size, allow_negative_numbers = true)]
    min_size: Option<usize>,

    /// Only sets of at most B vertices
    #[arg(long, value_name = "B", value_parser = size, allow_negative_numbers = true)]
    max_size: Option<usize>,

    /// Only sets of exactly K vertices
    #[arg(long, value_name = "K", value_parser = size, allow_negative_numbers = true)]
    #[arg(conflicts_with_all = ["min_size", "max_size"])]
    size: Option<usize>,

    /// Only sets that hold all these vertices
    #[arg(long, value_name = "V,..", allow_negative_numbers = true)]
    include: Vec<String>,

    /// Only sets that hold none of these vertices; geodesics still run through them
    #[arg(long, value_name = "V,..", allow_negative_numbers = true)]
    exclude: Vec<String>,

    /// Give the vertices weights: FILE has a name and a positive decimal on each line
    #[arg(long, value_name = "FILE", requires = "max_weight")]
    pub(super) weights: Option<PathBuf>,

    /// Only sets whose weights add up to at most W, exactly
    #[arg(long, value_name = "W", requires = "weights", allow_negative_numbers = true)]
    max_weight: Option<Decimal>,

    /// The algorithm: superclause is the paper's own, which lists all paths first
    #[arg(long, default_value = "default", value_parser = engines())]
    engine: Engine,

    #[arg(skip)]
    table: OnceLock<Result<WeightTable, ReadError>>,
}

fn size(text: &str) -> Result<usize, &'static str> {
    text.parse().map_err(|_| "expected a number of vertices, such as 0 or 5")
}

fn families() -> impl TypedValueParser<Value = Family> {
    PossibleValuesParser::new(Family::ALL.iter().map(|family| family.name())).try_map(|name| name.parse())
}

fn engines() -> impl TypedValueParser<Value = Engine> {
    PossibleValuesParser::new(Engine::ALL.iter().map(|engine| engine.name())).try_map(|name| name.parse())
}

impl QueryArgs {
    /// The query on `graph`, checked.
    pub(crate) fn resolve(&self, graph: &Graph) -> anyhow::Result<Query> {
        let mut query = Query::new(self.family);
        query.min_size = self.size.or(self.min_size).unwrap_or(0);
        query.max_size = self.size.or(self.max_size);
        query.include = named_set(graph, "--include", &self.include)?;
        query.exclude = named_set(graph, "--exclude", &self.exclude)?;
        if let Some((table, max)) = self.weight_table(&Options::default())?.zip(self.max_weight) {
            query.weights = Some(Weights::from_decimals(&table.weights(graph.names())?, max)?);
        }
        query.engine = self.engine;
        query.validate(graph)?;
        Ok(query)
    }

    /// The file of `--weights`. The first call reads it, since it may be a pipe.
    pub(super) fn weight_table(&self, options: &Options) -> Result<Option<&WeightTable>, ReadError> {
        let read = |path| self.table.get_or_init(|| WeightTable::open(path, options));
        self.weights.as_ref().map(|path| read(path).as_ref().map_err(Clone::clone)).transpose()
    }

    /// Refuses a query that has no superclauses to trace.
    pub(crate) fn ensure_superclauses(&self) -> anyhow::Result<()> {
        ensure!(self.engine == Engine::Superclause, "--trace needs --engine superclause");
        ensure!(
            self.family != Family::Accessible,
            "--trace shows superclauses, and accessible sets have none"
        );
        Ok(())
    }

    /// The search for the query on `graph`.
    pub(crate) fn plan(&self, graph: Graph) -> anyhow::Result<Arc<Plan>> {
        let query = self.resolve(&graph)?;
        Ok(Plan::new(Arc::new(graph), query)?)
    }
}
