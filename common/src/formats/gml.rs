//! GML: nested lists of keys and values.

use std::borrow::Cow;

use super::Options;
use super::builder::{Builder, Draft};
use super::decode::line_at;
use super::error::{Fault, Result, refuse, shown};
use super::numbers::is_weight;
use super::roster::Roster;
use super::xml::unescaped;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Token<'a> {
    Word(&'a str),
    Text(&'a str),
    Open,
    Close,
    End,
}

struct Parser<'a> {
    text: &'a str,
    rest: &'a str,
}

pub(super) fn sniff(text: &str) -> bool {
    let mut parser = Parser { text, rest: text };
    let pairs = std::iter::from_fn(|| parser.pair(true).ok()?).take(8);
    pairs
        .into_iter()
        .find(|(_, value)| *value == Token::Open)
        .is_some_and(|(key, _)| key.eq_ignore_ascii_case("graph"))
}

pub(super) fn read(text: &str, options: &Options) -> impl Iterator<Item = Result<Draft>> {
    let mut parser = Parser { text, rest: text };
    std::iter::from_fn(move || {
        parser.next_graph(options).map_err(|fault| fault.on(parser.line(parser.rest))).transpose()
    })
}

impl<'a> Parser<'a> {
    fn line(&self, rest: &str) -> usize {
        line_at(self.text.as_bytes(), self.text.len() - rest.len())
    }

    fn token(&mut self) -> Result<Token<'a>> {
        self.rest = self.rest.trim_start();
        while self.rest.starts_with('#') {
            self.rest = self.rest.split_once('\n').map_or("", |(_, rest)| rest.trim_start());
        }
        let (token, length) = match self.rest.as_bytes() {
            [] => (Token::End, 0),
            [b'[', ..] => (Token::Open, 1),
            [b']', ..] => (Token::Close, 1),
            [b'"', ..] => {
                // The format has no escapes, but some writers put `\"` inside a string.
                let is_escaped = |end: usize| {
                    let after = self.rest[end + 1..].trim_start_matches([' ', '\t']);
                    self.rest[..end].ends_with('\\') && !after.is_empty() && !after.starts_with(['\n', ']'])
                };
                let mut quotes = self.rest.match_indices('"').skip(1).map(|(end, _)| end);
                let Some(end) = quotes.find(|&end| !is_escaped(end)) else {
                    refuse!("a quote is not closed")
                };
                (Token::Text(&self.rest[1..end]), end + 1)
            }
            bytes => {
                let ends = |byte: &u8| byte.is_ascii_whitespace() || b"[]\"".contains(byte);
                let length = bytes.iter().position(ends).unwrap_or(bytes.len());
                (Token::Word(&self.rest[..length]), length)
            }
        };
        self.rest = &self.rest[length..];
        Ok(token)
    }

    /// The next key and the start of its value, or `None` at the end of the list.
    fn pair(&mut self, is_outermost: bool) -> Result<Option<(&'a str, Token<'a>)>> {
        let key = match self.token()? {
            Token::End if is_outermost => return Ok(None),
            Token::Close if !is_outermost => return Ok(None),
            Token::End => refuse!("a list is not closed: the file is cut short"),
            Token::Word(key) => key,
            Token::Text(text) => refuse!("expected a key, but found the string {}", shown(text)),
            _ => refuse!("expected a key, but found a bracket"),
        };
        match self.token()? {
            Token::End => refuse!("{} has no value: the file is cut short", shown(key)),
            Token::Close => refuse!("{} has no value", shown(key)),
            value => Ok(Some((key, value))),
        }
    }

    /// Passes over the rest of a value, at any depth and without recursion.
    fn skip(&mut self, value: Token<'_>) -> Result<()> {
        let mut depth = usize::from(value == Token::Open);
        while depth > 0 {
            match self.token()? {
                Token::Open => depth += 1,
                Token::Close => depth -= 1,
                Token::End => refuse!("a list is not closed: the file is cut short"),
                _ => {}
            }
        }
        Ok(())
    }

    /// The values of `keys` in the list that has just been opened.
    fn values<const N: usize>(&mut self, keys: [&str; N]) -> Result<[Option<Cow<'a, str>>; N]> {
        let mut values = [const { None }; N];
        while let Some((key, value)) = self.pair(false)? {
            match (keys.iter().position(|wanted| wanted.eq_ignore_ascii_case(key)), value) {
                (Some(place), Token::Word(word)) => _ = values[place].get_or_insert(plain(word)),
                (Some(place), Token::Text(text)) => _ = values[place].get_or_insert(unescaped(text)),
                _ => self.skip(value)?,
            }
        }
        Ok(values)
    }

    /// The value of `key` in the list that has just been opened, which is then still to be read.
    fn peek(&self, key: Option<&str>) -> Result<Option<Cow<'a, str>>> {
        let Some(key) = key else { return Ok(None) };
        Parser { ..*self }.values([key]).map(|[value]| value)
    }

    fn next_graph(&mut self, options: &Options) -> Result<Option<Draft>> {
        while let Some((key, value)) = self.pair(true)? {
            if value == Token::Open && key.eq_ignore_ascii_case("graph") {
                return self.graph(options).map(Some);
            }
            if value == Token::Open && ["node", "edge"].contains(&key) {
                refuse!("this {key} stands outside the graph: a bracket before it closes too much");
            }
            self.skip(value)?;
        }
        Ok(None)
    }

    fn graph(&mut self, options: &Options) -> Result<Draft> {
        let (mut roster, mut builder, mut early) = (Roster::new(0), Builder::default(), Vec::new());
        while let Some((key, value)) = self.pair(false)? {
            if value == Token::Open && key.eq_ignore_ascii_case("node") {
                let score = self.peek(options.score_attribute.as_deref())?;
                let [id, label, name] = self.values(["id", "label", "name"])?;
                let label = label.or(name);
                let Some(id) = id.as_ref().or(label.as_ref()) else { refuse!("a node has no id") };
                builder.attributes.vertex(roster.declare(id, label.as_deref())?, score.as_deref())?;
            } else if value == Token::Open && key.eq_ignore_ascii_case("edge") {
                let score = self.peek(options.edge_score_attribute.as_deref())?;
                let [Some(source), Some(target), weight, value] =
                    self.values(["source", "target", "weight", "value"])?
                else {
                    refuse!("an edge needs a source and a target");
                };
                let (u, v) = (roster.mention(&source)?, roster.mention(&target)?);
                builder.edge(u, v)?;
                builder.score_edge(score.as_deref())?;
                builder.weighted |= is_weight(weight.or(value).as_deref());
                let undeclared =
                    [(u, source), (v, target)].into_iter().filter(|(end, _)| !roster.is_declared(*end));
                early.extend(undeclared.map(|(end, id)| (end, id, self.rest)));
            } else {
                builder.directed |= key.eq_ignore_ascii_case("directed") && value == Token::Word("1");
                self.skip(value)?;
            }
        }
        if let Some((_, id, rest)) = early.iter().find(|(end, ..)| !roster.is_declared(*end)) {
            return Err(Fault::new(format_args!("no node has the id {}", shown(id))).on(self.line(rest)));
        }
        roster.finish(builder)
    }
}

/// A word as it names a vertex. `+7` and `007` are the integer 7.
fn plain(word: &str) -> Cow<'_, str> {
    let is_padded = word.len() > 1 && word.starts_with(['+', '0']);
    is_padded
        .then(|| word.parse::<u64>().ok())
        .flatten()
        .map_or(word.into(), |number| number.to_string().into())
}
