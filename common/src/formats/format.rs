//! The formats, and their names.

use std::fmt;
use std::str::FromStr;

/// A format of graph files.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// An edge a line, as SNAP and KONECT write it. Further columns are dropped.
    EdgeList,
    /// A table of edges, separated by commas, semicolons or tabs, with or without a header.
    Csv,
    /// A vertex a line, and then its neighbours.
    AdjacencyList,
    /// An adjacency matrix, with or without labels.
    Matrix,
    /// nauty's graph6, a graph a line. Lines of sparse6 and digraph6 may be mixed in.
    Graph6,
    /// nauty's sparse6, read as [`Format::Graph6`] is.
    Sparse6,
    /// The format of the DIMACS challenges.
    Dimacs,
    /// The format of the PACE challenges.
    Pace,
    /// The format of METIS and Chaco.
    Metis,
    /// Matrix Market.
    MatrixMarket,
    /// A Pajek network or project.
    Pajek,
    /// The Graph Modelling Language.
    Gml,
    /// GraphML.
    GraphMl,
    /// Gephi's GEXF.
    Gexf,
    /// Graphviz's DOT.
    Dot,
    /// Cytoscape's Simple Interaction Format.
    Sif,
    /// JSON: nodes and links, or any shape that a [`Format::Literal`] may have.
    Json,
    /// Edges, neighbours or a matrix as a program prints them, or a list such as `1-2, 2-3`.
    Literal,
    /// An incidence matrix, whose rows and columns are the two sides of a bipartite graph.
    TwoMode,
    /// The lists of spatial neighbours of GeoDa and PySAL.
    Gal,
    /// Their weighted pairs of neighbours.
    Gwt,
    /// UCINET's DL.
    Dl,
    /// What nauty's `showg` prints.
    Showg,
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] = &[
        Self::EdgeList,
        Self::Csv,
        Self::AdjacencyList,
        Self::Matrix,
        Self::Graph6,
        Self::Sparse6,
        Self::Dimacs,
        Self::Pace,
        Self::Metis,
        Self::MatrixMarket,
        Self::Pajek,
        Self::Gml,
        Self::GraphMl,
        Self::Gexf,
        Self::Dot,
        Self::Sif,
        Self::Json,
        Self::Literal,
        Self::TwoMode,
        Self::Gal,
        Self::Gwt,
        Self::Dl,
        Self::Showg,
    ];

    /// The name used in flags and output.
    pub fn name(self) -> &'static str {
        match self {
            Self::EdgeList => "edgelist",
            Self::Csv => "csv",
            Self::AdjacencyList => "adjlist",
            Self::Matrix => "matrix",
            Self::Graph6 => "graph6",
            Self::Sparse6 => "sparse6",
            Self::Dimacs => "dimacs",
            Self::Pace => "pace",
            Self::Metis => "metis",
            Self::MatrixMarket => "mtx",
            Self::Pajek => "pajek",
            Self::Gml => "gml",
            Self::GraphMl => "graphml",
            Self::Gexf => "gexf",
            Self::Dot => "dot",
            Self::Sif => "sif",
            Self::Json => "json",
            Self::Literal => "literal",
            Self::TwoMode => "two-mode",
            Self::Gal => "gal",
            Self::Gwt => "gwt",
            Self::Dl => "dl",
            Self::Showg => "showg",
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// A name that no format has.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("unknown format {0:?}: choose from {names}", names = Format::ALL.iter().map(|f| f.name()).collect::<Vec<_>>().join(", "))]
pub struct UnknownFormat(String);

impl FromStr for Format {
    type Err = UnknownFormat;

    fn from_str(name: &str) -> Result<Self, UnknownFormat> {
        let known = Self::ALL.iter().copied().find(|format| format.name().eq_ignore_ascii_case(name));
        known.ok_or_else(|| UnknownFormat(name.into()))
    }
}
