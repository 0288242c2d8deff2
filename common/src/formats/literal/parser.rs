//! Parses the brackets of JSON, Python, NumPy, Sage, MATLAB and Mathematica into one kind of tree.

use super::signs;
use super::tree::{Kind, Node};
use crate::formats::decode::line_at;
use crate::formats::error::{Fault, Result, refuse, shown};
use crate::formats::limits;

/// The text after any blanks and comments.
pub(super) fn skip(mut text: &str) -> &str {
    loop {
        text = text.trim_start();
        text = match text.as_bytes() {
            [b'#' | b'%', ..] | [b'/', b'/', ..] => text.split_once('\n').map_or("", |(_, rest)| rest),
            [b'(', b'*', b' ', ..] => text.split_once("*)").map_or("", |(_, rest)| rest),
            _ => return text,
        };
    }
}

/// Words that may stand before the name of a variable.
const DECLARATIONS: [&str; 5] = ["const ", "let ", "var ", "int ", "bool "];

/// The name and the rest of a text that starts like `edges =`, `int g[5][5] =` or `Out[3]=`.
fn assignment(text: &str) -> Option<(&str, &str)> {
    let declared = DECLARATIONS.iter().find_map(|word| text.strip_prefix(word));
    let start = declared.unwrap_or(text);
    let mut after = start.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_' || c == '.');
    let name = &start[..start.len() - after.len()];
    if declared.is_some() || name == "Out" {
        after = after.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || "[]/".contains(c));
    }
    let after = after.trim_start_matches(' ');
    let value = ["=", ":=", "<-"].iter().find_map(|sign| after.strip_prefix(sign));
    let value = value.or(after.strip_prefix(':').filter(|_| text.starts_with("Out[")))?;
    name.starts_with(char::is_alphabetic).then(|| (name, skip(value)))
}

/// The text after such a start, if it has one.
pub(super) fn skip_assignment(text: &str) -> &str {
    let text = skip(text);
    assignment(text).map_or(text, |(_, value)| value)
}

/// The nodes of a list of all the values in `text`, or of a map of its variables if it assigns to several.
/// `noun` is what messages call the text.
pub(super) fn parse(text: &str, noun: &str) -> Result<Vec<Node>> {
    limits::bytes(text.len() as u64 + 1)?;
    let assigns_again = |(_, rest): (_, &str)| rest.lines().skip(1).any(|line| assignment(line).is_some());
    let is_script = assignment(skip(text)).is_some_and(assigns_again);
    let rest = if is_script { skip(text) } else { skip_assignment(text) };
    let mut parser = Parser { text, rest, nodes: Vec::new(), noun };
    let root = parser.open(if is_script { Kind::Map } else { Kind::List });
    let parsed = if is_script { parser.variables() } else { parser.items(root, None, 0) };
    parsed.map_err(|fault| fault.on(line_at(text.as_bytes(), parser.place() as usize)))?;
    parser.close(root);
    Ok(parser.nodes)
}

struct Parser<'a> {
    text: &'a str,
    rest: &'a str,
    nodes: Vec<Node>,
    noun: &'a str,
}

impl Parser<'_> {
    fn place(&self) -> u32 {
        (self.text.len() - self.rest.len()) as u32
    }

    fn open(&mut self, kind: Kind) -> usize {
        self.nodes.push(Node { kind, starts_row: false, start: self.place(), end: 0, below: 0 });
        self.nodes.len() - 1
    }

    fn close(&mut self, node: usize) {
        (self.nodes[node].end, self.nodes[node].below) = (self.place(), (self.nodes.len() - node - 1) as u32);
    }

    fn eat(&mut self, mark: char) -> bool {
        skip(self.rest).strip_prefix(mark).map(|rest| self.rest = rest).is_some()
    }

    fn cut_short(&self) -> Fault {
        Fault::new(format_args!("the {} is cut short: a bracket or a quote is not closed", self.noun))
    }

    fn unexpected(&mut self, wanted: &str) -> Fault {
        self.rest = skip(self.rest);
        self.rest.lines().next().map_or(self.cut_short(), |line| {
            Fault::new(format_args!(
                "the {} is damaged: expected {wanted}, but found {}",
                self.noun,
                shown(line)
            ))
        })
    }

    /// Reads names and their values by turns.
    fn variables(&mut self) -> Result<()> {
        while !self.rest.is_empty() {
            let Some((name, value)) = assignment(self.rest) else {
                return Err(self.unexpected("an assignment"));
            };
            self.rest =
                DECLARATIONS.iter().find_map(|word| self.rest.strip_prefix(word)).unwrap_or(self.rest);
            let key = self.open(Kind::Word);
            self.rest = &self.rest[name.len()..];
            self.close(key);
            self.rest = value;
            self.value(false, 0)?;
            self.eat(';');
            self.rest = skip(self.rest);
        }
        Ok(())
    }

    /// Reads the children of `parent` and its closing bracket. Commas, semicolons or blanks separate them.
    fn items(&mut self, parent: usize, closer: Option<char>, depth: usize) -> Result<()> {
        let (mut count, mut has_commas, mut has_blanks) = (0, false, false);
        loop {
            let before = self.rest;
            let comma = count > 0 && self.eat(',');
            let semicolon = count > 0 && self.eat(';');
            // MATLAB's way to go on in the next line.
            let continued = self.rest.trim_start_matches(' ').strip_prefix("...\n").filter(|_| semicolon);
            self.rest = skip(continued.unwrap_or(self.rest));
            if closer.map_or(self.rest.is_empty(), |closer| self.eat(closer)) {
                return Ok(());
            }
            let breaks = !comma && before[..before.len() - self.rest.len()].contains('\n');
            has_commas |= comma;
            has_blanks |= count > 0 && !comma && !semicolon && !breaks;
            if has_commas && has_blanks && self.nodes[parent].kind != Kind::Call {
                return Err(self.unexpected("commas throughout, and quotes around names with spaces"));
            }
            let (child, in_braces) = (self.nodes.len(), closer == Some('}'));
            self.item(in_braces, depth)?;
            self.nodes[child].starts_row = count > 0 && (semicolon || breaks);
            let is_key = in_braces && self.eat(':');
            if is_key && count == 0 {
                self.nodes[parent].kind = Kind::Map;
            }
            if is_key != (self.nodes[parent].kind == Kind::Map) {
                return Err(self.unexpected("a colon after every key"));
            }
            if is_key {
                self.item(true, depth)?;
            }
            count += 1;
        }
    }

    /// A value, or two that a sign joins.
    fn item(&mut self, in_braces: bool, depth: usize) -> Result<()> {
        let first = self.nodes.len();
        self.value(in_braces, depth)?;
        let after = self.rest.trim_start();
        let (kind, length) = match signs::leading(after) {
            Some((length, is_directed)) => (if is_directed { Kind::Arc } else { Kind::Edge }, length),
            None if after.starts_with("- ") => (Kind::Edge, 1),
            None if after.starts_with('=') => (Kind::Keyword, 1),
            None => return Ok(()),
        };
        self.rest = &after[length..];
        self.nodes.insert(first, Node { kind, ..self.nodes[first] });
        self.value(in_braces, depth)?;
        self.close(first);
        Ok(())
    }

    fn value(&mut self, in_braces: bool, depth: usize) -> Result<()> {
        self.rest = skip(self.rest);
        if let [b'u' | b'b', b'\'' | b'"', ..] = self.rest.as_bytes() {
            self.rest = &self.rest[1..];
        }
        let node = self.open(Kind::Word);
        match self.rest.as_bytes() {
            [b'(' | b'[' | b'{', ..] => self.brackets(node, Kind::List, depth)?,
            [quote @ (b'"' | b'\''), inside @ ..] => {
                let mut escaped = false;
                let end = inside.iter().position(|byte| {
                    let ends = byte == quote && !escaped || *byte == b'\n';
                    escaped = *byte == b'\\' && !escaped;
                    ends
                });
                let end = end.filter(|&end| inside[end] == *quote).ok_or_else(|| self.cut_short())?;
                (self.nodes[node].kind, self.rest) = (Kind::Quoted, &self.rest[end + 2..]);
            }
            _ => {
                let word = self.word(in_braces)?;
                if self.rest.starts_with(['(', '[']) && word.starts_with(char::is_alphabetic) {
                    self.brackets(node, Kind::Call, depth)?;
                    self.close(node);
                    self.simplify_call(node, word);
                    return Ok(());
                }
            }
        }
        self.close(node);
        Ok(())
    }

    fn brackets(&mut self, node: usize, kind: Kind, depth: usize) -> Result<()> {
        let is_closed = || self.text.trim_end().ends_with([')', ']', '}']);
        limits::depth(depth + 1).map_err(|fault| if is_closed() { fault } else { self.cut_short() })?;
        let closer = match self.rest.as_bytes()[0] {
            b'(' => ')',
            b'[' => ']',
            _ => '}',
        };
        self.rest = &self.rest[1..];
        self.nodes[node].kind =
            if closer == '}' && skip(self.rest).starts_with('}') { Kind::Map } else { kind };
        self.items(node, Some(closer), depth + 1)
    }

    /// `np.int64(3)` is a number, `frozenset({1, 2})` a list, and `UndirectedEdge[1, 2]` an edge.
    fn simplify_call(&mut self, node: usize, function: &str) {
        let is_number =
            |name: &str| ["int", "uint", "float", "str_"].iter().any(|kind| name.starts_with(kind));
        match function {
            "UndirectedEdge" | "TwoWayRule" => self.nodes[node].kind = Kind::Edge,
            "DirectedEdge" | "Rule" => self.nodes[node].kind = Kind::Arc,
            "frozenset"
                if self.nodes.get(node + 1).is_some_and(|list| list.below + 1 == self.nodes[node].below) =>
            {
                self.nodes.remove(node);
            }
            _ if self.nodes[node].below == 1 && function.strip_prefix("np.").is_some_and(is_number) => {
                self.nodes.remove(node);
            }
            _ => {}
        }
    }
}

impl<'a> Parser<'a> {
    fn word(&mut self, in_braces: bool) -> Result<&'a str> {
        let ends = |&(place, c): &(usize, char)| {
            !c.is_ascii_alphanumeric()
                && (c.is_whitespace()
                    || ",;()[]{}\"=".contains(c)
                    || c == ':' && in_braces
                    || signs::leading(&self.rest[place..]).is_some())
        };
        let (word, rest) =
            self.rest.split_at(self.rest.char_indices().find(ends).map_or(self.rest.len(), |(end, _)| end));
        if word.is_empty() {
            return Err(self.unexpected("a value"));
        }
        if matches!(word, "..." | "…" | "⋮") || word.starts_with("<<") {
            refuse!(
                "{} stands for values that were left out when this was printed: save all of it to a file",
                shown(word)
            );
        }
        self.rest = rest;
        Ok(word)
    }
}
