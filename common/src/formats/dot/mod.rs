//! Graphviz's DOT. Vertices are named by their ids, as in the file's edges.

mod lexer;

use std::borrow::Cow;
use std::collections::HashMap;
use std::ops::Range;

use self::lexer::Token;
use super::builder::{Builder, Draft};
use super::decode::line_at;
use super::error::{Result, refuse, shown};
use super::index::Index;
use super::numbers::is_weight;
use super::{Options, limits};
use crate::Vertex;

pub(super) fn sniff(mut text: &str) -> bool {
    let tokens: Vec<_> = (0..4).map_while(|_| lexer::next(&mut text).ok()).collect();
    let tokens = tokens.strip_prefix(&[Token::Keyword("strict")]).unwrap_or(&tokens);
    matches!(
        tokens,
        [Token::Keyword("graph" | "digraph"), Token::Mark('{'), ..]
            | [Token::Keyword("graph" | "digraph"), _, Token::Mark('{'), ..]
    ) && tokens.get(3) != Some(&Token::Mark('\''))
}

pub(super) fn read<'a>(text: &'a str, options: &'a Options) -> impl Iterator<Item = Result<Draft>> {
    let mut rest = text;
    std::iter::from_fn(move || {
        let mut parser = Parser {
            rest,
            options,
            token: Token::End,
            index: Index::new(if rest.len() == text.len() { text.len() } else { 0 }),
            builder: Builder::default(),
            mentions: Vec::new(),
            subgraphs: vec![Group::new()],
            named: HashMap::new(),
            latest: HashMap::new(),
            parent: 0,
            expanded: 0,
        };
        let found = parser
            .graph()
            .map_err(|fault| fault.on(line_at(text.as_bytes(), text.len() - parser.rest.len())));
        rest = parser.rest;
        found.map(|found| found.then(|| parser.index.sorted(parser.builder))).transpose()
    })
}

/// Stretches of [`Parser::mentions`].
type Group = Vec<Range<usize>>;

struct Parser<'a> {
    rest: &'a str,
    options: &'a Options,
    /// The token before `rest`.
    token: Token<'a>,
    index: Index,
    builder: Builder,
    /// Every vertex each time it is named. A subgraph is a stretch of these, so nesting copies nothing.
    mentions: Vec<Vertex>,
    /// The graph, and then its subgraphs. One that is opened again has the vertices that it had.
    subgraphs: Vec<Group>,
    /// Subgraphs by their parent and their name. Under two parents, one name means two subgraphs.
    named: HashMap<(usize, Cow<'a, str>), usize>,
    /// The last subgraph of each name, for old files that refer to one without braces.
    latest: HashMap<Cow<'a, str>, usize>,
    /// The subgraph that is being read.
    parent: usize,
    expanded: u64,
}

/// The end of an edge.
enum Operand {
    Stretch(Range<usize>),
    Named(usize),
}

impl<'a> Parser<'a> {
    fn advance(&mut self) -> Result<Token<'a>> {
        Ok(std::mem::replace(&mut self.token, lexer::next(&mut self.rest)?))
    }

    fn eat(&mut self, mark: char) -> Result<bool> {
        if self.token == Token::Mark(mark) { self.advance().map(|_| true) } else { Ok(false) }
    }

    fn unexpected<T>(&self, wanted: &str) -> Result<T> {
        match &self.token {
            Token::End => refuse!("expected {wanted}, but the file ends: it is cut short"),
            Token::Id(id) => refuse!("expected {wanted}, but found {}", shown(id)),
            Token::Keyword(word) => refuse!("expected {wanted}, but found the keyword `{word}`"),
            Token::Edge { .. } => refuse!("expected {wanted}, but found an edge"),
            Token::Mark(mark) => refuse!("expected {wanted}, but found {mark:?}"),
        }
    }

    fn optional_id(&mut self) -> Result<Option<Cow<'a, str>>> {
        let Token::Id(id) = &mut self.token else { return Ok(None) };
        let id = std::mem::take(id);
        self.advance().map(|_| Some(id))
    }

    fn id(&mut self) -> Result<Cow<'a, str>> {
        self.optional_id()?.map_or_else(|| self.unexpected("a name"), Ok)
    }

    /// Reads up to the closing brace of the next graph, if there is one.
    fn graph(&mut self) -> Result<bool> {
        self.advance()?;
        self.eat(';')?;
        if self.token == Token::Keyword("strict") {
            self.advance()?;
        }
        match self.token {
            Token::End => return Ok(false),
            Token::Keyword("graph" | "digraph") => self.advance()?,
            _ => return self.unexpected("`graph` or `digraph`"),
        };
        self.optional_id()?;
        self.block(0).map(|()| true)
    }

    /// Reads from an opening brace up to its closing one.
    fn block(&mut self, depth: usize) -> Result<()> {
        limits::depth(depth)?;
        if !self.eat('{')? {
            return self.unexpected("`{`");
        }
        while self.token != Token::Mark('}') {
            if !self.eat(';')? && !self.eat(',')? {
                self.statement(depth)?;
            }
        }
        Ok(())
    }

    fn statement(&mut self, depth: usize) -> Result<()> {
        if let Token::Keyword(kind @ ("graph" | "node" | "edge")) = self.token {
            self.advance()?;
            if self.token != Token::Mark('[') {
                return self.unexpected("`[`");
            } else if let Some((key, _)) = self.attributes(kind == "edge")?.filter(|_| kind != "graph") {
                refuse!(
                    "{} has a default, which is not taken for a score: give it to each {kind}",
                    shown(&key)
                );
            }
            return Ok(());
        }
        let id = self.optional_id()?;
        if id.is_some() && self.eat('=')? {
            return self.id().map(drop);
        }
        let (mut tail, mut joined) = (self.operand(id, depth)?, Vec::new());
        while let Token::Edge { directed } = self.token {
            self.advance()?;
            let id = self.optional_id()?;
            let head = self.operand(id, depth)?;
            let start = self.builder.edge_count();
            self.join(&tail, &head)?;
            joined.push(start..self.builder.edge_count());
            self.builder.directed |= directed;
            tail = head;
        }
        let Some((_, score)) = self.attributes(!joined.is_empty())? else { return Ok(()) };
        if joined.is_empty() {
            let vertices = self.vertices(&tail)?;
            return vertices.into_iter().try_for_each(|v| self.builder.attributes.vertex(v, Some(&score)));
        }
        joined.into_iter().flatten().try_for_each(|edge| self.builder.attributes.edge(edge, Some(&score)))
    }

    /// A list of vertices that starts with `id`, or else a subgraph.
    fn operand(&mut self, mut id: Option<Cow<'a, str>>, depth: usize) -> Result<Operand> {
        let start = self.mentions.len();
        if id.is_none() {
            return self.subgraph(depth);
        }
        while let Some(name) = id.take() {
            self.mentions.push(self.index.vertex(&name)?);
            // Ports only say where an edge is drawn.
            while self.eat(':')? {
                self.id()?;
            }
            if self.eat(',')? {
                id = self.optional_id()?;
            }
        }
        Ok(Operand::Stretch(start..self.mentions.len()))
    }

    fn subgraph(&mut self, depth: usize) -> Result<Operand> {
        let (start, mut name) = (self.mentions.len(), None);
        if self.token == Token::Keyword("subgraph") {
            self.advance()?;
            name = self.optional_id()?;
        } else if self.token != Token::Mark('{') {
            return self.unexpected("a vertex or a subgraph");
        }
        let has_body = name.is_none() || self.token == Token::Mark('{');
        let known = name.as_ref().and_then(|name| {
            let sibling = self.named.get(&(self.parent, name.clone()));
            sibling.or(self.latest.get(name).filter(|_| !has_body)).copied()
        });
        let subgraph = known.unwrap_or(self.subgraphs.len());
        self.subgraphs.extend(known.is_none().then(Group::new));
        if has_body {
            let parent = std::mem::replace(&mut self.parent, subgraph);
            self.block(depth + 1)?;
            self.parent = parent;
            self.advance()?;
        }
        let stretch = start..self.mentions.len();
        let Some(name) = name else { return Ok(Operand::Stretch(stretch)) };
        if known.is_none() {
            self.named.insert((self.parent, name.clone()), subgraph);
            self.latest.insert(name, subgraph);
        }
        self.subgraphs[subgraph].extend((!stretch.is_empty()).then_some(stretch));
        Ok(Operand::Named(subgraph))
    }

    fn vertices(&mut self, operand: &Operand) -> Result<Vec<Vertex>> {
        let stretches = match operand {
            Operand::Stretch(stretch) => std::slice::from_ref(stretch),
            Operand::Named(subgraph) => &self.subgraphs[*subgraph],
        };
        self.expanded += stretches.iter().map(|stretch| stretch.len() as u64).sum::<u64>();
        limits::expansion(self.expanded)?;
        let mut vertices: Vec<_> =
            stretches.iter().flat_map(|stretch| &self.mentions[stretch.clone()]).copied().collect();
        vertices.sort_unstable();
        vertices.dedup();
        Ok(vertices)
    }

    /// Joins each vertex of one operand to each of the other.
    fn join(&mut self, tail: &Operand, head: &Operand) -> Result<()> {
        if let (Operand::Stretch(tail), Operand::Stretch(head)) = (tail, head)
            && let ([u], [v]) = (&self.mentions[tail.clone()], &self.mentions[head.clone()])
        {
            return self.builder.edge(*u, *v);
        }
        let (tails, heads) = (self.vertices(tail)?, self.vertices(head)?);
        self.expanded += tails.len() as u64 * heads.len() as u64;
        limits::expansion(self.expanded)?;
        tails.iter().try_for_each(|&u| heads.iter().try_for_each(|&v| self.builder.edge(u, v)))
    }

    /// Returns the key and the value of the score, if it is among them.
    fn attributes(&mut self, of_edges: bool) -> Result<Option<(Cow<'a, str>, Cow<'a, str>)>> {
        let wanted =
            if of_edges { &self.options.edge_score_attribute } else { &self.options.score_attribute };
        let mut score = None;
        while self.eat('[')? {
            while !self.eat(']')? {
                if self.eat(',')? || self.eat(';')? {
                    continue;
                }
                let key = self.id()?;
                if self.eat('=')? {
                    let value = self.id()?;
                    self.builder.weighted |= of_edges && key == "weight" && is_weight(Some(&value));
                    if wanted.as_deref() == Some(&key) {
                        score = Some((key, value));
                    }
                }
            }
        }
        Ok(score)
    }
}
