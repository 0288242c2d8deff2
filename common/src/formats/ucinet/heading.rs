//! The words of a DL file, and what it states before `DATA:`.

use crate::formats::error::{Result, refuse, shown};
use crate::formats::numbers::{order, whole};

/// A word, and where it stands.
#[derive(Debug, Clone, Copy)]
pub(super) struct Word<'a> {
    pub text: &'a str,
    pub line: usize,
    /// Whether a colon follows it.
    opens: bool,
}

impl Word<'_> {
    fn is(self, keyword: &str) -> bool {
        self.text.eq_ignore_ascii_case(keyword)
    }
}

/// Blanks, commas, equals signs and line ends part the words, unless they are in quotes.
#[derive(Debug, Clone)]
pub(super) struct Words<'a> {
    rest: &'a str,
    /// The line of the last word.
    pub line: usize,
    /// Whether a colon ends a word, as it does up to `DATA:`.
    in_heading: bool,
}

impl<'a> Words<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { rest: text, line: 1, in_heading: true }
    }

    pub fn peek(&self) -> Option<Word<'a>> {
        self.clone().next()
    }

    fn eat(&mut self, keyword: &str) -> bool {
        self.peek().is_some_and(|word| word.is(keyword)) && self.next().is_some()
    }

    fn text(&mut self) -> Option<&'a str> {
        self.next().map(|word| word.text)
    }
}

impl<'a> Iterator for Words<'a> {
    type Item = Word<'a>;

    fn next(&mut self) -> Option<Word<'a>> {
        let is_gap = |c: char| c.is_whitespace() || c == ',' || c == '=';
        let start = self.rest.trim_start_matches(is_gap);
        if start.is_empty() {
            return None;
        }
        self.line += self.rest[..self.rest.len() - start.len()].matches('\n').count();
        let quoted = start.strip_prefix('"').and_then(|inside| inside.split_once('"'));
        let (text, rest) = quoted.filter(|(inside, _)| !inside.contains('\n')).unwrap_or_else(|| {
            let (word, _) = start.split_at(start.find(is_gap).unwrap_or(start.len()));
            let keyword = word.split_once(':').filter(|(keyword, _)| self.in_heading && is_keyword(keyword));
            start.split_at(keyword.map_or(word.len(), |(keyword, _)| keyword.len()))
        });
        let after_colon = rest.trim_start_matches(' ').strip_prefix(':').filter(|_| self.in_heading);
        self.rest = after_colon.unwrap_or(rest);
        Some(Word { text, line: self.line, opens: after_colon.is_some() })
    }
}

pub(super) fn is_keyword(word: &str) -> bool {
    const KEYWORDS: &str =
        "n nr nc nm format diagonal labels embedded data row col column matrix level title";
    KEYWORDS.split(' ').any(|keyword| keyword.eq_ignore_ascii_case(word))
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Layout {
    #[default]
    Full,
    Upper,
    Lower,
    Edges,
    Neighbours,
    /// A line for each row in turn, with its degree and then its neighbours.
    Degrees,
}

/// The rows, or the columns.
#[derive(Debug, Default)]
pub(super) struct Side<'a> {
    pub count: Option<usize>,
    pub labels: Vec<&'a str>,
    /// Whether the labels stand among the data.
    pub is_embedded: bool,
}

#[derive(Debug, Default)]
pub(super) struct Heading<'a> {
    pub layout: Layout,
    pub sides: [Side<'a>; 2],
    pub matrices: u64,
    pub lacks_diagonal: bool,
    /// Whether the layout says that rows and columns are different things.
    pub is_two_mode: bool,
    /// Whether rows and columns were counted apart.
    pub has_two_counts: bool,
}

impl<'a> Heading<'a> {
    /// Reads up to the data.
    pub fn read(words: &mut Words<'a>) -> Result<Self> {
        let mut heading = Self { matrices: 1, ..Self::default() };
        if !words.eat("dl") {
            refuse!("UCINET DL starts with the word DL");
        }
        loop {
            let Some(word) = words.next() else {
                refuse!("the UCINET DL file has no `DATA:`: it is cut short")
            };
            match word.text.to_ascii_lowercase().as_str() {
                "data" => break,
                "n" => {
                    let count = order(words.text())?;
                    heading.sides.iter_mut().for_each(|side| side.count = Some(count));
                }
                key @ ("nr" | "nc") => {
                    heading.sides[usize::from(key == "nc")].count = Some(order(words.text())?);
                    heading.has_two_counts = true;
                }
                "nm" => heading.matrices = whole(words.text(), "the number of matrices")?,
                "format" => heading.set_layout(words.text().unwrap_or_default())?,
                "diagonal" if words.eat("present") || words.eat("yes") => {}
                "diagonal" if words.eat("absent") || words.eat("no") => heading.lacks_diagonal = true,
                "labels" => labels(words, &mut heading.sides),
                "embedded" => heading.sides.iter_mut().for_each(|side| side.is_embedded = true),
                "row" if words.eat("labels") => labels(words, &mut heading.sides[..1]),
                "col" | "column" if words.eat("labels") => labels(words, &mut heading.sides[1..]),
                "matrix" | "level" if words.eat("labels") => labels(words, &mut []),
                "title" => labels(words, &mut []),
                "datafile" => refuse!("the data are kept in another file, which is not followed"),
                _ => refuse!("{} is no keyword of UCINET DL that is read", shown(word.text)),
            }
        }
        words.in_heading = false;
        Ok(heading)
    }

    fn set_layout(&mut self, name: &str) -> Result<()> {
        self.is_two_mode = name.ends_with('2');
        self.layout = match name.to_ascii_lowercase().as_str() {
            "fullmatrix" | "fm" => Layout::Full,
            "upperhalf" | "uh" => Layout::Upper,
            "lowerhalf" | "lh" => Layout::Lower,
            "edgelist" | "edgelist1" | "el1" | "edgelist2" | "el2" => Layout::Edges,
            "nodelist" | "nodelist1" | "nl1" | "nodelist2" | "nl2" => Layout::Neighbours,
            "nodelist1b" | "nl1b" => Layout::Degrees,
            _ => refuse!("the DL format {} is not read: export the data as a full matrix", shown(name)),
        };
        Ok(())
    }
}

/// Reads what follows the word `LABELS`. A label may be a keyword, so only a whole phrase ends the list.
fn labels<'a>(words: &mut Words<'a>, sides: &mut [Side<'a>]) {
    if words.eat("embedded") {
        return sides.iter_mut().for_each(|side| side.is_embedded = true);
    }
    let starts_phrase = |mut words: Words<'_>| {
        let Some(word) = words.next().filter(|word| is_keyword(word.text)) else { return false };
        word.opens
            || words.rest.trim_start_matches(' ').starts_with('=')
            || ["row", "col", "column", "matrix", "level"].iter().any(|side| word.is(side))
                && words.eat("labels")
            || ["embedded", "present", "absent"].iter().any(|next| words.eat(next))
    };
    while !starts_phrase(words.clone())
        && let Some(label) = words.text()
    {
        sides.iter_mut().for_each(|side| side.labels.push(label));
    }
}
