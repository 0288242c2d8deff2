//! Splits a line of a saved answer into the words that [`super::Labels`] wrote.

use std::borrow::Cow;

use super::fields::damaged;
use crate::formats::error::Result;

/// A name, as it stood on the line.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Word<'a> {
    Plain(&'a str),
    /// It was a JSON string, so it cannot be a mark of the format.
    Quoted(String),
}

impl<'a> Word<'a> {
    pub(super) fn name(self) -> Cow<'a, str> {
        match self {
            Self::Plain(name) => name.into(),
            Self::Quoted(name) => name.into(),
        }
    }
}

/// The words of `line`, up to the first that is damaged. Any blanks separate them, since no plain word holds one.
pub(super) fn words(mut line: &str) -> impl Iterator<Item = Result<Word<'_>>> {
    std::iter::from_fn(move || {
        let text = std::mem::take(&mut line).trim_start();
        if text.starts_with('"') {
            let mut strings = serde_json::Deserializer::from_str(text).into_iter();
            let name = strings.next()?.inspect(|_| line = &text[strings.byte_offset()..]);
            return Some(name.map(Word::Quoted).map_err(damaged));
        }
        let word = text.split_whitespace().next()?;
        line = &text[word.len()..];
        Some(Ok(Word::Plain(word)))
    })
}
