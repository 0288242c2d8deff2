//! Tables of scores: a vertex or an edge, and a decimal of either sign, on each line.

use std::path::Path;

use rustc_hash::FxHashMap;

use super::keyed::{self, Column, File};
use crate::formats::Options;
use crate::formats::error::{ReadError, Result, refuse, shown};
use crate::graph::Names;
use crate::objective::{ObjectiveError, Score};
use crate::{Graph, Vertex};

/// A file that gives scores to vertices, or to edges.
///
/// It has just the names and the scores, or else a header that calls one of its columns `score`, or as the options say.
#[derive(Debug, Clone)]
pub struct ScoreTable {
    file: File,
    options: Options,
}

impl ScoreTable {
    /// Reads the file at `path`, or standard input for `-`. Of the options, only the encoding and the
    /// attributes count, which name its column.
    pub fn open(path: impl AsRef<Path>, options: &Options) -> Result<Self, ReadError> {
        File::open(path.as_ref(), options).map(|file| Self { file, options: options.clone() })
    }

    /// The score of each vertex. The file must name every one of them once, and no other.
    pub fn vertices(&self, names: &Names) -> Result<Vec<Score>, ReadError> {
        self.file.read(|text| keyed::by_vertex(text, column(&self.options.score_attribute), names, score))
    }

    /// The ends and the score on each line. The file may name each edge once, from either end.
    pub fn edges(&self, graph: &Graph) -> Result<Vec<(Vertex, Vertex, Score)>, ReadError> {
        self.file.read(|text| edges(text, column(&self.options.edge_score_attribute), graph))
    }
}

fn column(heading: &Option<String>) -> Column<'_> {
    Column { noun: "score", heading: heading.as_deref() }
}

fn edges(text: &str, column: Column<'_>, graph: &Graph) -> Result<Vec<(Vertex, Vertex, Score)>> {
    let (mut edges, mut lines) = (Vec::new(), FxHashMap::default());
    keyed::each_line(text, column, graph.names(), |[u, v], cell, line| {
        let ends = || format!("{} and {}", shown(&graph.names()[u]), shown(&graph.names()[v]));
        if !graph.adjacent(u, v) {
            refuse!("the graph has no edge between {}", ends());
        } else if let Some(earlier) = lines.insert((u.min(v), u.max(v)), line) {
            refuse!("the edge between {} has a score on line {earlier} already", ends());
        }
        edges.push((u, v, score(cell)?));
        Ok(())
    })?;
    Ok(edges)
}

pub(in crate::formats) fn score(cell: &str) -> Result<Score> {
    match keyed::with_point(cell)?.parse() {
        Ok(score) => Ok(score),
        Err(ObjectiveError::TooManyDigits) => refuse!("the score {} has too many digits", shown(cell)),
        Err(_) => refuse!("a score is a decimal, such as 3, -0.25 or 1e-6, and {} is not", shown(cell)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn path() -> Graph {
        Graph::new(["a", "b", "c"].iter().collect(), &[(0, 1), (1, 2)]).unwrap()
    }

    fn of_vertices(text: &str) -> Result<Vec<Score>, String> {
        keyed::by_vertex(text, column(&None), path().names(), score)
            .map_err(|fault| fault.in_file("s").to_string())
    }

    fn of_edges(text: &str) -> Result<Vec<(Vertex, Vertex, Score)>, String> {
        edges(text, column(&None), &path()).map_err(|fault| fault.in_file("s").to_string())
    }

    #[test]
    fn scores_of_either_sign_are_read_as_weights_are() {
        let half = "-0.5".parse().unwrap();
        for text in
            ["a -.5\nc 2e1\nb 0", "gene;z\nb;0\na;-0,5\nc;20\n", "p,Score,name\n1,-0.5,a\n1,0,b\n1,20,c\n"]
        {
            assert_eq!(of_vertices(text), Ok(vec![half, 0.into(), 20.into()]), "{text}");
        }
        for text in ["c b -0.5", "u,v,error\nc,b,-0.5\n", "id,score,source,target\n7,-0.5,c,b\n"] {
            assert_eq!(of_edges(text), Ok(vec![(2, 1, half)]), "{text}");
        }
    }

    #[test]
    fn an_error_names_its_line() {
        for (error, cause) in [
            (of_vertices("a 1\nb 2\n").err(), "vertex \"c\" has no score"),
            (of_vertices("z -1\na 1\n").err(), "line 1: the graph has no vertex \"z\""),
            (of_vertices("a 1\nb 2\na 1\n").err(), "line 3: vertex \"a\" has a score on line 1 already"),
            (of_vertices("a 1\nb NaN\n").err(), "line 2: a score is a decimal"),
            (of_vertices("a;-1,250\n").err(), "line 1: the comma in"),
            (of_edges("a b 1\na c 1\n").err(), "line 2: the graph has no edge between \"a\" and \"c\""),
            (
                of_edges("a b 1\nb a 1\n").err(),
                "line 2: the edge between \"b\" and \"a\" has a score on line 1",
            ),
            (of_edges("a b 1\nb z 1\n").err(), "line 2: the graph has no vertex \"z\""),
            (of_edges("a b 1\nb c\n").err(), "line 2: a score is a decimal"),
            (of_edges("a 1\n").err(), "no line has the two ends of an edge"),
        ] {
            assert!(error.as_ref().is_some_and(|error| error.contains(cause)), "{error:?}");
        }
    }
}
