//! Lists of vertex names in flags.

use std::collections::HashMap;

use anyhow::bail;
use wildsets_common::{Graph, Vertex};

/// The vertices that the values of `flag` name, in the order given.
///
/// A value is a list separated by commas. Names may hold commas too, so the longest name that fits is taken.
pub(crate) fn named(graph: &Graph, flag: &str, values: &[String]) -> anyhow::Result<Vec<Vertex>> {
    if values.is_empty() {
        return Ok(Vec::new());
    }
    let index: HashMap<&str, Vertex> = graph.names().iter().zip(0..).collect();
    let most_commas = graph.names().iter().map(|name| name.matches(',').count()).max().unwrap_or(0);
    let find = |name: &str| index.get(name).or_else(|| index.get(name.trim())).copied();

    let mut vertices = Vec::new();
    for value in values {
        let parts: Vec<_> = value.split(',').collect();
        let mut rest = &parts[..];
        while let [first, ..] = rest {
            let mut lengths = (1..=rest.len().min(most_commas + 1)).rev();
            let found = lengths.find_map(|length| Some((find(&rest[..length].join(","))?, length)));
            if found.is_none() && !first.trim().is_empty() {
                bail!("{flag}: the graph has no vertex {:?}", first.trim());
            }
            vertices.extend(found.map(|(vertex, _)| vertex));
            rest = &rest[found.map_or(1, |(_, length)| length)..];
        }
    }
    Ok(vertices)
}

/// The same vertices, in order and without repeats.
pub(crate) fn named_set(graph: &Graph, flag: &str, values: &[String]) -> anyhow::Result<Vec<Vertex>> {
    let mut set = named(graph, flag, values)?;
    set.sort_unstable();
    set.dedup();
    Ok(set)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_may_hold_commas_and_spaces() {
        let graph = Graph::new(["a", "b c", "(0, 1)", "(0, 2)"].iter().collect(), &[]).unwrap();
        let named = |value: &str| named(&graph, "--set", &[value.into()]).map_err(|error| error.to_string());
        assert_eq!(named("(0, 2),a, b c,(0, 1),"), Ok(vec![3, 0, 1, 2]));
        assert_eq!(named(""), Ok(vec![]));
        assert_eq!(named("a,z"), Err("--set: the graph has no vertex \"z\"".into()));
    }
}
