//! GEXF. Nested nodes are flattened, and a dynamic graph has everything that it has at any time.

use super::Options;
use super::builder::{Builder, Draft};
use super::error::{Result, refuse};
use super::numbers::is_weight;
use super::roster::Roster;
use super::xml::{Document, ScoreKey, required};
use crate::Vertex;

struct Parser<'a> {
    document: Document<'a>,
    roster: Roster,
    builder: Builder,
    score_keys: [ScoreKey<'a>; 2],
}

/// The node or the edge whose element is being read.
#[derive(Clone, Copy)]
enum Owner {
    Node(Vertex),
    Edge(usize),
}

pub(super) fn read(text: &str, options: &Options) -> Result<Draft> {
    let (document, roster) = (Document::new(text), Roster::new(text.len() / 8));
    let mut parser =
        Parser { document, roster, builder: Builder::default(), score_keys: ScoreKey::both(options) };
    match parser.contents(false, None, false).map_err(|fault| parser.document.blame(fault))? {
        0 => refuse!("the file holds no graph"),
        1 => {}
        graphs => parser.builder.note(format!("joined {graphs} slices into one graph")),
    }
    parser.roster.finish(parser.builder)
}

impl Parser<'_> {
    /// Reads to the end of the current element, and returns the number of graphs in it.
    fn contents(&mut self, directed: bool, owner: Option<Owner>, mut has_score: bool) -> Result<usize> {
        let mut graphs = 0;
        while let Some(element) = self.document.child()? {
            let (mut directed, mut inner, mut is_scored) = (directed, None, false);
            match (element.name(), owner) {
                ("gexf" | "nodes" | "edges", _) => {}
                ("graph", _) => {
                    let [default, mode] = element.attributes(["defaultedgetype", "mode"])?;
                    directed = default.as_deref() == Some("directed");
                    if mode.as_deref() == Some("dynamic") {
                        self.builder.drop("times");
                    }
                    graphs += 1;
                }
                ("node", _) => {
                    let [id, label] = element.attributes(["id", "label"])?;
                    let v = self.roster.declare(required(&id, "the id of a node")?, label.as_deref())?;
                    inner = Some(Owner::Node(v));
                }
                ("edge", _) => {
                    let [source, target, kind, weight] =
                        element.attributes(["source", "target", "type", "weight"])?;
                    let u = self.roster.mention(required(&source, "the source of an edge")?)?;
                    inner = Some(Owner::Edge(self.builder.edge_count()));
                    self.builder
                        .edge(u, self.roster.mention(required(&target, "the target of an edge")?)?)?;
                    self.builder.directed |= kind.map_or(directed, |kind| kind == "directed");
                    self.builder.weighted |= is_weight(weight.as_deref());
                    is_scored = weight.is_some() && self.score_keys[0].name == Some("weight");
                    self.builder.score_edge(weight.as_deref().filter(|_| is_scored))?;
                }
                ("attributes", _) => {
                    self.declarations(element.attributes(["class"])?[0].as_deref() == Some("node"))?;
                    continue;
                }
                ("attvalues", Some(owner)) => {
                    has_score |= self.values(owner)?;
                    continue;
                }
                _ => {
                    self.document.skip_unknown(&element)?;
                    continue;
                }
            }
            graphs += self.contents(directed, inner, is_scored)?;
        }
        if let Some(owner) = owner.filter(|_| !has_score) {
            self.score(owner, self.score_key(owner).default.clone().as_deref())?;
        }
        Ok(graphs)
    }

    /// Leaves the list of the attributes of nodes, or of edges.
    fn declarations(&mut self, of_nodes: bool) -> Result<()> {
        while let Some(element) = self.document.child()? {
            let [id, title] = element.attributes(["id", "title"])?;
            let default = self.document.default_value()?;
            self.score_keys[usize::from(of_nodes)].declare(
                id.as_deref(),
                title.as_deref(),
                default.as_deref(),
            );
        }
        Ok(())
    }

    /// Leaves the values of a node or an edge, and returns whether they hold its score.
    fn values(&mut self, owner: Owner) -> Result<bool> {
        if self.score_key(owner).ids.is_empty() {
            return self.document.skip().map(|()| false);
        }
        let mut has_score = false;
        while let Some(element) = self.document.child()? {
            // Version 1.0 says `id`.
            let [key, id, value] = element.attributes(["for", "id", "value"])?;
            if self.score_key(owner).has(key.or(id).as_deref()) {
                self.score(owner, value.as_deref())?;
                has_score = true;
            }
            self.document.skip()?;
        }
        Ok(has_score)
    }

    fn score_key(&self, owner: Owner) -> &ScoreKey<'_> {
        &self.score_keys[usize::from(matches!(owner, Owner::Node(_)))]
    }

    fn score(&mut self, owner: Owner, value: Option<&str>) -> Result<()> {
        match owner {
            Owner::Node(v) => self.builder.attributes.vertex(v, value),
            Owner::Edge(position) => self.builder.attributes.edge(position, value),
        }
    }
}
