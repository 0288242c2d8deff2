//! Reads graph files, whose format is told from their name and content.
//!
//! Bytes become text (`input`, `unpack`, `decode`, `workbook`, `console`), and `detect` looks for the mark of a
//! format. Text without one is a table (`plain`) or a nested literal (`literal`), whose shape says what it means.
//! Every reader hands its edges to one `builder`.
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

mod attributes;
mod builder;
mod console;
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
mod limits;
mod literal;
mod market;
mod metis;
mod nauty;
mod numbers;
mod pajek;
mod plain;
#[doc(hidden)]
pub mod reading;
mod roster;
mod showg;
mod spatial;
#[cfg(test)]
mod tests;
mod two_mode;
mod ucinet;
mod unpack;
mod workbook;
#[doc(hidden)]
pub mod write;
mod xml;

use std::io::{self, Read};
use std::path::Path;

pub use error::ReadError;
pub use format::{Format, UnknownFormat};
pub use plain::scores::ScoreTable;
pub use plain::weights::WeightTable;

use crate::objective::Score;
use crate::{Graph, Vertex};
use builder::Draft;
use error::{Result, refuse};
use input::Input;
use reading::{Reading, Storage};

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
    /// What separates the cells of a table. A space stands for any run of spaces and tabs.
    pub delimiter: Option<char>,
    /// The column of a table whose zeros say that a row is no edge, by heading or by number from 1.
    pub tie_column: Option<String>,
    /// Whether every row of a table is an edge, even if a column looks like that one.
    pub every_row: bool,
    /// The sheet of a workbook, by name or by number from 1.
    pub sheet: Option<String>,
    /// The attribute of the vertices that gives [`Loaded::scores`].
    pub score_attribute: Option<String>,
    /// The attribute of the edges, or the column of a table, that gives [`Loaded::edge_scores`].
    pub edge_score_attribute: Option<String>,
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
    /// The score of each vertex, if the options name an attribute.
    pub scores: Option<Vec<Score>>,
    /// The ends and the score of each edge that has one, if the options name an attribute.
    pub edge_scores: Option<Vec<(Vertex, Vertex, Score)>>,
    #[doc(hidden)]
    pub reading: Reading,
}

type Drafts<'a> = Box<dyn Iterator<Item = Result<Draft>> + Send + 'a>;

/// The graphs of a file, in order. A stream is read as they are asked for. Nothing follows an error.
pub struct Graphs<'a> {
    name: String,
    format: Format,
    storage: Storage,
    options: Options,
    drafts: Drafts<'a>,
}

impl Graphs<'_> {
    /// The format that the file is read in.
    pub fn format(&self) -> Format {
        self.format
    }

    #[doc(hidden)]
    pub fn storage(&self) -> &Storage {
        &self.storage
    }
}

impl Iterator for Graphs<'_> {
    type Item = Result<Loaded, ReadError>;

    fn next(&mut self) -> Option<Self::Item> {
        let loaded = self.drafts.next()?.and_then(|draft| draft.finish(&self.name, &self.options));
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
    let compression = input.compression.map(unpack::Compression::name);
    let mut storage = Storage { compression, sheet: None, encoding: "UTF-8" };
    let graphs = |format, storage, drafts| {
        Ok(Graphs { name: name.into(), format, storage, options: options.clone(), drafts })
    };
    let is_streamed = |format: &Format| matches!(format, Format::Graph6 | Format::Sparse6);
    let hint = if options.format.is_some() { options.format } else { detect::by_name(name)? };
    let (mut options, mut is_table) = (options.clone(), false);
    let (text, note) = if input.is_zip() {
        let sheet = workbook::read(&input.into_binary()?, options.sheet.as_deref())?;
        (storage.sheet, is_table) = (Some(sheet.name), sheet.has_columns);
        options.delimiter = if is_table { Some(',') } else { options.delimiter };
        (sheet.text, sheet.note)
    } else if options.sheet.is_some() {
        refuse!("--sheet is for workbooks, and this file is not one");
    } else {
        let head = input.head()?;
        let early = options.format.or_else(|| detect::streamed(head, hint));
        if let Some(format) = early.filter(|format| is_streamed(format) && decode::wide(head).is_none()) {
            return graphs(format, storage, Box::new(nauty::Stream::new(input.into_reader())));
        }
        let (text, encoding, note) = decode::text(input.into_bytes()?, options.encoding.as_deref())?;
        storage.encoding = encoding;
        (text, note)
    };
    let text = console::value(&text, options.format)?.unwrap_or(text);

    let format =
        if options.format.is_some() || is_table { options.format } else { detect::by_content(&text, hint)? };
    if let Some(format) = format.filter(is_streamed) {
        return graphs(format, storage, Box::new(nauty::Stream::new(io::Cursor::new(text))));
    }
    let (format, mut drafts) = parse(&text, format, hint.or(is_table.then_some(Format::Csv)), &options)?;
    let Some(first) = drafts.first_mut() else { refuse!("the file holds no graph") };
    if options.tie_column.is_some() && first.builder.columns.is_none() {
        refuse!("--tie-column is for tables of edges, but this is read as {format}");
    }
    note.into_iter().for_each(|note| first.builder.note(note));
    graphs(format, storage, Box::new(drafts.into_iter().map(Ok)))
}

fn parse(
    text: &str,
    format: Option<Format>,
    hint: Option<Format>,
    options: &Options,
) -> Result<(Format, Vec<Draft>)> {
    let is_shape =
        matches!(format, Some(Format::EdgeList | Format::AdjacencyList | Format::Matrix | Format::TwoMode));
    let Some(format) = format else { return plain::read(text, hint, options) };
    let drafts = match format {
        Format::Dimacs | Format::Pace => vec![dimacs::read(text)?],
        Format::Metis => vec![metis::read(text)?],
        Format::MatrixMarket => vec![market::read(text, false)?],
        Format::TwoMode if market::sniff(text) => vec![market::read(text, true)?],
        Format::Gexf => vec![gexf::read(text, options)?],
        Format::Gal => vec![spatial::read_gal(text)?],
        Format::Gwt => vec![spatial::read_gwt(text)?],
        Format::Dl => ucinet::read(text)?,
        Format::Showg => within_limits(showg::read(text))?,
        Format::Pajek => within_limits(pajek::read(text))?,
        Format::Gml => within_limits(gml::read(text, options))?,
        Format::GraphMl => within_limits(graphml::read(text, options))?,
        Format::Dot => within_limits(dot::read(text, options))?,
        Format::Json | Format::Literal => literal::read(text, options)?,
        _ if is_shape && literal::sniff(text).is_some() => literal::read(text, options)?,
        _ => return plain::read(text, hint, options),
    };
    Ok((format, drafts))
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
