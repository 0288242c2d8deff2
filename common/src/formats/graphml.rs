//! GraphML. Nested graphs are flattened, and each outermost one is a graph of the file.

use std::collections::HashSet;

use super::Options;
use super::builder::{Builder, Draft};
use super::error::{Result, refuse};
use super::numbers::is_weight;
use super::roster::Roster;
use super::xml::{Document, Element, ScoreKey, required};

struct Parser<'a> {
    document: Document<'a>,
    /// The ids of the keys whose data label a node or weigh an edge.
    label_keys: HashSet<String>,
    weight_keys: HashSet<String>,
    score_keys: [ScoreKey<'a>; 2],
}

pub(super) fn read<'a>(text: &'a str, options: &'a Options) -> impl Iterator<Item = Result<Draft>> {
    let mut parser = Parser {
        document: Document::new(text),
        label_keys: HashSet::new(),
        weight_keys: HashSet::new(),
        score_keys: ScoreKey::both(options),
    };
    let mut in_root = false;
    std::iter::from_fn(move || {
        parser.next_graph(&mut in_root).map_err(|fault| parser.document.blame(fault)).transpose()
    })
}

impl Parser<'_> {
    fn next_graph(&mut self, in_root: &mut bool) -> Result<Option<Draft>> {
        loop {
            let Some(element) = self.document.child()? else {
                if std::mem::take(in_root) {
                    continue;
                }
                return Ok(None);
            };
            match element.name() {
                "graphml" if !*in_root => *in_root = true,
                "key" => self.key(&element)?,
                "graph" => {
                    let (mut roster, mut builder) = (Roster::new(0), Builder::default());
                    self.graph(&element, &mut roster, &mut builder)?;
                    roster.prefer_ids();
                    return roster.finish(builder).map(Some);
                }
                "node" | "edge" => refuse!("a node or an edge stands outside the graph"),
                _ => self.document.skip()?,
            }
        }
    }

    fn key(&mut self, key: &Element<'_>) -> Result<()> {
        let [id, name, drawing, owner] = key.attributes(["id", "attr.name", "yfiles.type", "for"])?;
        let default = self.document.default_value()?;
        for (scores, kind) in self.score_keys.iter_mut().zip(["edge", "node"]) {
            if owner.as_deref().is_none_or(|owner| owner == kind || owner == "all") {
                scores.declare(id.as_deref(), name.as_deref(), default.as_deref());
            }
        }
        let name = name.or(drawing).or(id.clone()).unwrap_or_default().to_ascii_lowercase();
        match name.as_str() {
            "label" | "name" | "nodegraphics" => self.label_keys.extend(id.map(String::from)),
            "weight" => self.weight_keys.extend(id.map(String::from)),
            _ => {}
        }
        Ok(())
    }

    fn graph(&mut self, graph: &Element<'_>, roster: &mut Roster, builder: &mut Builder) -> Result<()> {
        let [default] = graph.attributes(["edgedefault"])?;
        while let Some(element) = self.document.child()? {
            match element.name() {
                "node" => {
                    let [id] = element.attributes(["id"])?;
                    let id = required(&id, "the id of a node")?;
                    let v = roster.declare(id, None)?;
                    let [label, score] = self.contents(true, roster, builder)?;
                    builder.attributes.vertex(v, score.as_deref())?;
                    roster.label(v, label.as_deref())?;
                }
                "edge" => {
                    let [source, target, directed] = element.attributes(["source", "target", "directed"])?;
                    let u = roster.mention(required(&source, "the source of an edge")?)?;
                    builder.edge(u, roster.mention(required(&target, "the target of an edge")?)?)?;
                    builder.directed |=
                        matches!(directed.as_deref().or(default.as_deref()), Some("true" | "1" | "directed"));
                    let position = builder.edge_count() - 1;
                    let [weight, score] = self.contents(false, roster, builder)?;
                    builder.attributes.edge(position, score.as_deref())?;
                    builder.weighted |= is_weight(weight.as_deref());
                }
                "hyperedge" => refuse!("a hyperedge has no place in a simple graph"),
                "locator" => refuse!("the graph is kept in another file, which is not followed"),
                "key" => self.key(&element)?,
                _ => self.document.skip_unknown(&element)?,
            }
        }
        Ok(())
    }

    /// Leaves a node or an edge, and returns its label or its weight, and its score.
    fn contents(
        &mut self,
        is_node: bool,
        roster: &mut Roster,
        builder: &mut Builder,
    ) -> Result<[Option<String>; 2]> {
        let (mut found, mut score) = (None, self.score_keys[usize::from(is_node)].default.clone());
        while let Some(element) = self.document.child()? {
            let keys = if is_node { &self.label_keys } else { &self.weight_keys };
            match element.name() {
                "data" => {
                    let [key] = element.attributes(["key"])?;
                    let is_found = found.is_none() && key.as_deref().is_some_and(|key| keys.contains(key));
                    let is_score = self.score_keys[usize::from(is_node)].has(key.as_deref());
                    if !is_found && !is_score {
                        self.document.skip()?;
                        continue;
                    }
                    let text = Some(self.document.text()?).filter(|text| !text.is_empty());
                    score = if is_score { text.clone() } else { score };
                    found = if is_found { text } else { found };
                }
                "graph" => {
                    builder.drop("the nesting of graphs (a group is a vertex too)");
                    self.graph(&element, roster, builder)?;
                }
                "node" | "edge" => refuse!("a node or an edge stands inside another, with no graph between"),
                _ => self.document.skip()?,
            }
        }
        Ok([found, score])
    }
}
