//! What a saved answer says about its graph and its query.

use std::fmt;
use std::hash::Hasher;
use std::io::{self, Write};

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Labels, SPARSE_VERSION, Stamp, Style, VERSION};
use crate::graph::Names;
use crate::query::Engine;
use crate::{Graph, Query, Vertex, Window};

/// Tells graphs apart by their names, in order, and their edges. It guards against mix-ups, not forgery.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Fingerprint(pub(crate) u64);

impl Fingerprint {
    /// XXH64, with seed 0, of: the number of vertices; each name's length and bytes; the ends of each edge,
    /// in the order of [`Graph::edges`]. Numbers take four bytes, the least first.
    pub fn of(graph: &Graph) -> Self {
        let mut hasher = twox_hash::XxHash64::with_seed(0);
        hasher.write(&graph.vertices().end.to_le_bytes());
        for name in graph.names().iter() {
            hasher.write(&(name.len() as u32).to_le_bytes());
            hasher.write(name.as_bytes());
        }
        for (u, v) in graph.edges() {
            hasher.write(&(u64::from(u) | u64::from(v) << 32).to_le_bytes());
        }
        Self(hasher.finish())
    }
}

impl fmt::Display for Fingerprint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:016x}", self.0)
    }
}

impl Serialize for Fingerprint {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Fingerprint {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        u64::from_str_radix(&String::deserialize(deserializer)?, 16)
            .map(Self)
            .map_err(serde::de::Error::custom)
    }
}

/// The start of a saved answer.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Header {
    /// The vertices, in the order of a text row's digits.
    pub names: Names,
    /// The graph that the answer is about.
    pub fingerprint: Fingerprint,
    /// The whole query.
    pub query: Query,
    /// Which part of which job the rows are, unless they are the whole.
    pub stamp: Option<Stamp>,
}

impl Header {
    /// The header of an answer to `query`, which is valid on `graph`.
    pub fn new(graph: &Graph, query: &Query) -> Self {
        Self {
            names: graph.names().clone(),
            fingerprint: Fingerprint::of(graph),
            query: query.clone(),
            stamp: None,
        }
    }

    /// The sizes that the rows stand for.
    pub fn window(&self) -> Window {
        Window {
            min: self.query.min_size,
            max: self.query.max_size.unwrap_or(usize::MAX).min(self.names.len()),
        }
    }

    /// The window, if it leaves out any size. A row of CSV means nothing without it.
    pub(super) fn bounds(&self) -> Option<Window> {
        Some(self.window()).filter(|window| window.min > 0 || window.max < self.names.len())
    }

    /// Text and JSON have the same fields. Those that say nothing are left out.
    pub(super) fn write(&self, style: Style, labels: &Labels, out: &mut impl Write) -> io::Result<()> {
        let query = &self.query;
        let word = |word: &dyn fmt::Display| match style {
            Style::Text | Style::Sparse | Style::Csv => word.to_string(),
            Style::Json => format!("\"{word}\""),
        };
        let everything: Vec<_> = (0..self.names.len() as Vertex).collect();
        if style == Style::Csv {
            let bounds = if self.bounds().is_some() { ",min_size,max_size" } else { "" };
            return writeln!(out, "{}{bounds}", labels.list(&everything));
        }
        let max_size = query.max_size.unwrap_or(self.names.len().max(query.min_size));
        let mut fields = vec![
            ("vertices", labels.list(&everything)),
            ("fingerprint", word(&self.fingerprint)),
            ("family", word(&query.family)),
            ("min_size", query.min_size.to_string()),
            ("max_size", max_size.to_string()),
        ];
        for (key, set) in [("include", &query.include), ("exclude", &query.exclude)] {
            fields.extend((!set.is_empty()).then(|| (key, labels.list(set))));
        }
        if let Some(weights) = &query.weights {
            let each: Vec<_> = weights.of.iter().map(|weight| word(weight)).collect();
            let list = if style == Style::Json { format!("[{}]", each.join(",")) } else { each.join(" ") };
            fields.extend([("weights", list), ("max_weight", word(&weights.max))]);
        }
        if query.engine == Engine::Superclause {
            fields.push(("engine", word(&"superclause")));
        }
        if let Some(Stamp { part, job }) = &self.stamp {
            fields.extend([("part", word(part)), ("job", word(job))]);
        }

        if style == Style::Json {
            write!(out, r#"{{"format":"wildsets-rows","version":{VERSION}"#)?;
            fields.iter().try_for_each(|(key, value)| write!(out, r#","{key}":{value}"#))?;
            writeln!(out, "}}")
        } else {
            let version = if style == Style::Sparse { word(&SPARSE_VERSION) } else { word(&VERSION) };
            writeln!(out, "# wildsets-rows version {version}")?;
            fields.iter().try_for_each(|(key, value)| writeln!(out, "# {key}: {value}"))
        }
    }
}
