//! The tokens of DOT.

use std::borrow::Cow;

use crate::formats::error::{Result, refuse, shown};

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Token<'a> {
    Id(Cow<'a, str>),
    /// In lower case.
    Keyword(&'static str),
    /// `--`, or `->` if it is directed.
    Edge {
        directed: bool,
    },
    Mark(char),
    End,
}

const KEYWORDS: [&str; 6] = ["strict", "graph", "digraph", "subgraph", "node", "edge"];

fn is_letter(c: char) -> bool {
    c.is_ascii_alphabetic() || c == '_' || !c.is_ascii()
}

/// Passes over blanks and comments.
fn skip(rest: &mut &str) -> Result<()> {
    loop {
        *rest = rest.trim_start();
        if rest.starts_with('#') || rest.starts_with("//") {
            *rest = rest.split_once('\n').map_or("", |(_, after)| after);
        } else if let Some(comment) = rest.strip_prefix("/*") {
            let Some((_, after)) = comment.split_once("*/") else { refuse!("a comment is not closed") };
            *rest = after;
        } else {
            return Ok(());
        }
    }
}

/// Takes the next token off `rest`.
pub(super) fn next<'a>(rest: &mut &'a str) -> Result<Token<'a>> {
    skip(rest)?;
    let text = *rest;
    let run = |from: usize, test: fn(char) -> bool| {
        text[from..].find(|c| !test(c)).map_or(text.len(), |end| from + end)
    };
    let (token, length) = match text.as_bytes() {
        [] => (Token::End, 0),
        [b'-', second @ (b'-' | b'>'), ..] => (Token::Edge { directed: *second == b'>' }, 2),
        [b'"', ..] => return quoted(rest).map(Token::Id),
        [b'<', ..] => {
            let mut depth = 0usize;
            let end = text.bytes().position(|byte| {
                depth = depth + usize::from(byte == b'<') - usize::from(byte == b'>');
                depth == 0
            });
            let Some(end) = end else { refuse!("an HTML string is not closed") };
            (Token::Id(text[1..end].into()), end + 1)
        }
        [b'0'..=b'9', ..] | [b'-' | b'.', b'0'..=b'9', ..] | [b'-', b'.', b'0'..=b'9', ..] => {
            // Graphviz would split `1a` into two vertices, with a warning. Whoever wrote it meant one.
            let end = run(1, |c| c.is_ascii_digit() || c == '.' || is_letter(c));
            (Token::Id(text[..end].into()), end)
        }
        _ if text.starts_with(is_letter) => {
            let word = &text[..run(0, |c| is_letter(c) || c.is_ascii_digit())];
            let keyword = KEYWORDS.into_iter().find(|keyword| keyword.eq_ignore_ascii_case(word));
            (keyword.map_or(Token::Id(word.into()), Token::Keyword), word.len())
        }
        [mark, ..] => (Token::Mark(char::from(*mark)), 1),
    };
    *rest = &text[length..];
    if let (Token::Id(id), [b'-' | b'.', b'0'..=b'9', ..]) = (&token, rest.as_bytes()) {
        refuse!(
            "{} and the number after it may be one name (quote it), or two (put a space between them)",
            shown(id)
        );
    }
    Ok(token)
}

/// Quoted strings that `+` joins. A backslash escapes only a quote or a line end.
fn quoted<'a>(rest: &mut &'a str) -> Result<Cow<'a, str>> {
    let mut joined = Cow::from("");
    loop {
        let mut escaped = false;
        let end = rest.bytes().skip(1).position(|byte| {
            let closes = byte == b'"' && !escaped;
            escaped = byte == b'\\' && !escaped;
            closes
        });
        let Some(end) = end else { refuse!("a quote is not closed") };
        let part = &rest[1..=end];
        joined += if part.contains('\\') {
            part.replace("\\\"", "\"").replace("\\\n", "").into()
        } else {
            Cow::from(part)
        };
        *rest = &rest[end + 2..];

        let mut after = *rest;
        skip(&mut after)?;
        let Some(mut after) = after.strip_prefix('+') else { return Ok(joined) };
        skip(&mut after)?;
        if !after.starts_with('"') {
            refuse!("expected a quoted string after `+`");
        }
        *rest = after;
    }
}
