//! Reads graph files, whose format is told from their name and content.
//!
//! ```
//! use wildsets_common::formats::{self, Options};
//!
//! let mut graphs = formats::read(&b"a b\nb c\nc b\n"[..], "path.edges", &Options::default())?;
//! let loaded = graphs.next().expect("a file holds a graph, or is refused")?;
//! assert_eq!((loaded.graph.vertex_count(), loaded.graph.edge_count()), (3, 2));
//! assert!(loaded.warning.is_some_and(|warning| warning.contains("1 repeated edge")));
//! # Ok::<(), formats::ReadError>(())
//! ```

mod builder;
pub(crate) mod decode;
mod detect;
mod dimacs;
mod dot;
pub(crate) mod error;
mod format;
mod gexf;
mod gml;
mod graphml;
pub(crate) mod index;
pub(crate) mod input;
mod json;
mod limits;
mod market;
mod metis;
mod nauty;
mod numbers;
mod pajek;
mod plain;
mod roster;
#[cfg(test)]
mod tests;
mod xml;

use std::io::{self, Read};
use std::path::Path;

pub use error::ReadError;
pub use format::{Format, UnknownFormat};
pub use plain::scores::ScoreTable;
pub use plain::weights::WeightTable;

use crate::Graph;
use builder::Draft;
use error::{Result, refuse};
use input::Input;

/// What a caller knows about a file. The default leaves everything to detection.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// The format.
    pub format: Option<Format>,
    /// The text encoding, by a label such as `windows-1250`. A byte-order mark outranks it.
    pub encoding: Option<String>,
    /// Whether the first row of a table is a header, of headings or of counts.
    pub header: Option<bool>,
    /// The two columns of a table that hold the ends of its edges, by heading or by number from 1.
    pub columns: Option<[String; 2]>,
    /// What parts the cells of a table. A space stands for any run of spaces and tabs.
    pub delimiter: Option<char>,
}

/// One graph of a file.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Loaded {
    /// The graph. Its vertices are in the order declared; or else in numeric order if all names are
    /// integers; or else in order of first appearance.
    pub graph: Graph,
    /// One line that names the file, and says what was dropped or assumed.
    pub warning: Option<String>,
}

type Drafts<'a> = Box<dyn Iterator<Item = Result<Draft>> + Send + 'a>;

/// The graphs of a file, in order. A stream is read as they are asked for. Nothing follows an error.
pub struct Graphs<'a> {
    name: String,
    format: Format,
    drafts: Drafts<'a>,
}

impl Graphs<'_> {
    /// The format that the file is read in.
    pub fn format(&self) -> Format {
        self.format
    }
}

impl Iterator for Graphs<'_> {
    type Item = Result<Loaded, ReadError>;

    fn next(&mut self) -> Option<Self::Item> {
        let loaded = self.drafts.next()?.and_then(|draft| draft.finish(&self.name));
        if loaded.is_err() {
            self.drafts = Box::new(std::iter::empty());
        }
        Some(loaded.map_err(|fault| fault.in_file(&self.name)))
    }
}

/// Reads the file at `path`, or standard input for `-`.
pub fn open(path: impl AsRef<Path>, options: &Options) -> Result<Graphs<'static>, ReadError> {
    let (input, name) = Input::open(path.as_ref())?;
    graphs(input, &name, options).map_err(|fault| fault.in_file(&name))
}

/// Reads any source of bytes. `name` stands in messages, and its extension helps to tell the format.
pub fn read<'a>(
    source: impl Read + Send + 'a,
    name: &str,
    options: &Options,
) -> Result<Graphs<'a>, ReadError> {
    let input = Input::new(source, None);
    input.and_then(|input| graphs(input, name, options)).map_err(|fault| fault.in_file(name))
}

fn graphs<'a>(mut input: Input<'a>, name: &str, options: &Options) -> Result<Graphs<'a>> {
    let graphs = |format, drafts| Ok(Graphs { name: name.into(), format, drafts });
    let is_streamed = |format: &Format| matches!(format, Format::Graph6 | Format::Sparse6);
    let hint = if options.format.is_some() { options.format } else { detect::by_name(name)? };
    let head = input.head()?;
    let early = options.format.or_else(|| detect::streamed(head, hint));
    if let Some(format) = early.filter(|format| is_streamed(format) && decode::wide(head).is_none()) {
        return graphs(format, Box::new(nauty::Stream::new(input.into_reader())));
    }

    let (text, note) = decode::text(input.into_bytes()?, options.encoding.as_deref())?;
    let format = if options.format.is_some() { options.format } else { detect::by_content(&text, hint)? };
    if let Some(format) = format.filter(is_streamed) {
        return graphs(format, Box::new(nauty::Stream::new(io::Cursor::new(text))));
    }
    let (format, mut drafts) = parse(&text, format, hint, options)?;
    let Some(first) = drafts.first_mut() else { refuse!("the file holds no graph") };
    note.into_iter().for_each(|note| first.builder.note(note));
    graphs(format, Box::new(drafts.into_iter().map(Ok)))
}

fn parse(
    text: &str,
    format: Option<Format>,
    hint: Option<Format>,
    options: &Options,
) -> Result<(Format, Vec<Draft>)> {
    let drafts = match format {
        Some(Format::Dimacs | Format::Pace) => vec![dimacs::read(text)?],
        Some(Format::Metis) => vec![metis::read(text)?],
        Some(Format::MatrixMarket) => vec![market::read(text)?],
        Some(Format::Gexf) => vec![gexf::read(text)?],
        Some(Format::Pajek) => within_limits(pajek::read(text))?,
        Some(Format::Gml) => within_limits(gml::read(text))?,
        Some(Format::GraphMl) => within_limits(graphml::read(text))?,
        Some(Format::Dot) => within_limits(dot::read(text))?,
        Some(Format::Json) => within_limits(json::read(&json::standard(text)))?,
        _ => return plain::read(text, hint, options).map(|(format, draft)| (format, vec![draft])),
    };
    Ok((format.unwrap_or(Format::EdgeList), drafts))
}

/// The graphs of a file that is held in memory share the limits.
fn within_limits(drafts: impl Iterator<Item = Result<Draft>>) -> Result<Vec<Draft>> {
    let (mut vertices, mut edges) = (0, 0);
    let counted = drafts.map(|draft| {
        let draft = draft?;
        vertices = limits::vertices(vertices as u64 + draft.names.len() as u64)?;
        edges = limits::edges(edges as u64 + draft.builder.edge_count() as u64)?;
        Ok(draft)
    });
    counted.collect()
}
