//! The fields of a saved header, as both styles give them.

use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::Value;

use super::words::words;
use super::{Fingerprint, Header, Part, SPARSE_VERSION, Stamp, VERSION};
use crate::formats::error::{Fault, Result, refuse, shown};
use crate::formats::index::Index;
use crate::query::{Engine, Weights};
use crate::{Family, Query, Vertex};

pub(super) const FOREIGN: &str =
    "this is not a saved answer: write one with `wildsets rows`, as text or JSON";

/// A field that is not known might narrow the query, so it is refused.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Fields {
    #[serde(default, rename = "format")]
    _format: IgnoredAny,
    #[serde(default, rename = "version")]
    _version: IgnoredAny,
    vertices: Vec<String>,
    fingerprint: Fingerprint,
    family: Family,
    min_size: usize,
    max_size: usize,
    #[serde(default)]
    include: Vec<String>,
    #[serde(default)]
    exclude: Vec<String>,
    weights: Option<Vec<String>>,
    max_weight: Option<String>,
    #[serde(default)]
    engine: Engine,
    part: Option<Part>,
    job: Option<Fingerprint>,
}

impl Fields {
    pub(super) fn from_json(line: &[u8]) -> Result<Self> {
        serde_json::from_str(utf8(line)?).map_err(damaged)
    }

    /// The header, and the vertex of each of its names.
    pub(super) fn resolve(self) -> Result<(Header, Index)> {
        let mut index = Index::new(16 * self.vertices.len());
        for (name, v) in self.vertices.iter().zip(0..) {
            if index.vertex(name)? != v {
                refuse!("the header names vertex {} twice", shown(name));
            }
        }
        let set = |names: &[String]| {
            let mut set = names.iter().map(|name| vertex(&index, name)).collect::<Result<Vec<_>>>()?;
            set.sort_unstable();
            set.dedup();
            Ok::<_, Fault>(set)
        };
        let number = |word: &String| word.parse().map_err(|_| Fault::new("a weight is not a whole number"));
        let weights = match (&self.weights, &self.max_weight) {
            (None, None) => None,
            (Some(of), Some(max)) if of.len() == self.vertices.len() => {
                Some(Weights { of: of.iter().map(number).collect::<Result<_>>()?, max: number(max)? })
            }
            _ => refuse!("the header needs a weight for each vertex, and their bound"),
        };
        let stamp = match (self.part, self.job) {
            (None, None) => None,
            (Some(part), Some(job)) => Some(Stamp { part, job }),
            _ => refuse!("the header of a part needs both `part` and `job`"),
        };
        let query = Query {
            min_size: self.min_size,
            max_size: Some(self.max_size),
            include: set(&self.include)?,
            exclude: set(&self.exclude)?,
            weights,
            engine: self.engine,
            ..Query::new(self.family)
        };
        let names = self.vertices.iter().collect();
        Ok((Header { names, fingerprint: self.fingerprint, query, stamp }, index))
    }
}

pub(super) fn utf8(line: &[u8]) -> Result<&str> {
    str::from_utf8(line).map_err(|_| {
        Fault::new("the answer is cut short, or was saved again in a code page: it must be UTF-8")
    })
}

/// The `format` of a line of JSON, once its `version` is known to be readable.
pub(super) fn format_of(line: &[u8]) -> Result<String> {
    #[derive(Deserialize)]
    struct Mark {
        format: Option<String>,
        version: Option<Value>,
    }
    let mark = serde_json::from_slice(line).map_err(damaged)?;
    let Mark { format: Some(format), version: Some(version) } = mark else { refuse!("{FOREIGN}") };
    check_version(&version.to_string()).map(|()| format)
}

pub(super) fn check_version(version: &str) -> Result<()> {
    if !version.parse().is_ok_and(|version| (1..=VERSION).contains(&version)) {
        refuse!(
            "the answer has version {}, and this wildsets reads \"{VERSION}\" and \"{SPARSE_VERSION}\"",
            shown(version)
        );
    }
    Ok(())
}

/// What JSON would hold for a comment of the text style.
pub(super) fn text_value(key: &str, text: &str) -> Result<Value> {
    match key {
        "min_size" | "max_size" => serde_json::from_str(text).map_err(damaged),
        "vertices" | "include" | "exclude" | "weights" => words(text).map(|word| Ok(word?.name())).collect(),
        _ => Ok(text.into()),
    }
}

pub(super) fn vertex(index: &Index, name: &str) -> Result<Vertex> {
    index.get(name).ok_or_else(|| Fault::new(format_args!("the header has no vertex {}", shown(name))))
}

pub(super) fn damaged(error: serde_json::Error) -> Fault {
    let state = if error.is_eof() { "cut short" } else { "damaged" };
    let cause = error.to_string();
    Fault::new(format_args!("the answer is {state}: {}", cause.split(" at line ").next().unwrap_or_default()))
}
