//! SCORES: what makes one set better than another.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Result, ensure};
use clap::builder::RangedU64ValueParser;
use wildsets::formats::{Loaded, ScoreTable};
use wildsets::{Objective, Plan};

use super::{GraphArgs, QueryArgs};

#[derive(Debug, Default, PartialEq, clap::Args)]
#[command(next_help_heading = "Scores")]
pub(crate) struct ObjectiveArgs {
    /// Score the vertices: FILE has a name and a decimal of either sign on each line [default: 1 each, or 0 if
    /// edges have scores]
    #[arg(long, value_name = "FILE")]
    scores: Option<PathBuf>,

    /// Score the edges that a set induces: FILE has two names and a decimal on each line. Other edges score 0
    #[arg(long, value_name = "FILE")]
    edge_scores: Option<PathBuf>,

    /// Take the vertices' scores from this attribute of GRAPH, or with --scores from this column of FILE
    #[arg(long, value_name = "NAME")]
    score_attribute: Option<String>,

    /// Take the edges' scores from this attribute or column of GRAPH, or with --edge-scores of FILE
    #[arg(long, value_name = "NAME")]
    edge_score_attribute: Option<String>,

    /// Find the N best sets [default: 1]
    #[arg(long, value_name = "N")]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(1..=Objective::MAX_TOP as u64))]
    top: Option<usize>,

    /// Lower scores are better
    #[arg(long)]
    minimize: bool,
}

impl ObjectiveArgs {
    #[cfg(feature = "service")]
    pub(crate) fn is_given(&self) -> bool {
        *self != Self::default()
    }

    /// The files that are read for these scores, the graph and the query.
    pub(crate) fn inputs<'a>(&'a self, graph: &'a GraphArgs, query: &'a QueryArgs) -> Vec<&'a Path> {
        let own = [&self.scores, &self.edge_scores].into_iter().flatten().map(PathBuf::as_path);
        graph.inputs(query).into_iter().chain(own).collect()
    }

    /// The plan and the objective of each graph.
    pub(crate) fn problems(
        &self,
        graph: &GraphArgs,
        query: &QueryArgs,
    ) -> Result<impl Iterator<Item = Result<(Arc<Plan>, Objective)>>> {
        let piped = self.inputs(graph, query).into_iter().filter(|&path| path == "-");
        ensure!(
            piped.count() < 2,
            "only one of GRAPH, --weights, --scores and --edge-scores can be standard input"
        );
        graph.read_weights(query)?;
        let mut options = graph.options();
        options.score_attribute = self.score_attribute.clone();
        options.edge_score_attribute = self.edge_score_attribute.clone();
        let open = |path: &Option<PathBuf>| path.as_ref().map(|path| ScoreTable::open(path, &options));
        let (vertices, edges) = (open(&self.scores).transpose()?, open(&self.edge_scores).transpose()?);
        options.score_attribute.take_if(|_| vertices.is_some());
        options.edge_score_attribute.take_if(|_| edges.is_some());
        graph.resolved_with(options, move |Loaded { graph, scores, edge_scores, .. }| {
            let mut objective = Objective::default();
            objective.vertices =
                vertices.as_ref().map(|table| table.vertices(graph.names())).transpose()?.or(scores);
            objective.edges = edges.as_ref().map(|table| table.edges(&graph)).transpose()?.or(edge_scores);
            (objective.top, objective.minimize) = (self.top.unwrap_or(1), self.minimize);
            let query = query.resolve(&graph)?;
            Ok((Plan::for_best(Arc::new(graph), query)?, objective))
        })
    }
}
